//! An explanation as a LaTeX document.
//!
//! A tree too large for the page is split: a premise is replaced by a name, and shown after it.

use super::derivation::Step;
use super::steps::{Line, Mark, Marked};
use super::{Derivation, Explanation, Moment, StepId, Steps, text};

/// In characters of the typewriter font, and in lines.
const PAGE_WIDTH: usize = 185;
const PAGE_HEIGHT: usize = 30;
/// A longer conclusion is broken over lines, and cut after so many.
const LINE: usize = 130;
const MOST_LINES: usize = 6;
/// The most that `bussproofs` can put over one bar.
const MAX_PREMISES: usize = 5;
const INFERENCES: [&str; MAX_PREMISES] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

pub fn document(explanation: &Explanation, error: Option<String>) -> String {
    let error = error.map(|error| listing(&error) + "\\bigskip\n").unwrap_or_default();
    let body = match explanation {
        Explanation::Derivation(it) => derivation(it),
        Explanation::Steps(it) => steps(it),
        _ => listing(&text::of(explanation)),
    };
    let packages =
        if let Explanation::Steps(_) = explanation { "" } else { "\\usepackage{bussproofs}\n" };
    format!(
        "\\documentclass{{article}}\n\\usepackage[a3paper,landscape,margin=15mm]{{geometry}}\n\
         {packages}\\setlength{{\\parindent}}{{0pt}}\n\\pagestyle{{empty}}\n\
         \\begin{{document}}\n{error}{body}\\end{{document}}\n"
    )
}

fn listing(listing: &str) -> String {
    let mut body = String::from("{\\ttfamily\n");
    for line in listing.lines() {
        let characters: Vec<_> = line.chars().collect();
        let rows: Vec<_> =
            characters.chunks(PAGE_WIDTH).map(|row| escape(row.iter().copied())).collect();
        body += &format!("\\mbox{{}}{}\\par\n", rows.join("\\par\n"));
    }
    body + "}\n"
}

fn steps(steps: &Steps) -> String {
    let plain = |text: &str| paragraph(vec![(Mark::None, text.into())], "");
    let moment = |it: &Moment| {
        let asides: String = it.asides().map(|it| plain(&it)).collect();
        let [arrow, gap] = [it.arrow(), "    "].map(|text| vec![(Mark::None, text.into())]);
        let line = [arrow, it.marked_expression(), gap, it.marked_cells()].concat();
        asides + &paragraph(line, it.rule.unwrap_or_default())
    };
    let lines = steps.lines().into_iter().map(|line| match line {
        Line::Moment(it) => moment(it),
        Line::Gap(gap) => plain(&gap),
    });
    let all = steps.introduction().map(|it| plain(&it)).into_iter().chain(lines);
    format!(
        "{{\\ttfamily\\raggedright\n{}{}}}\n",
        all.collect::<String>(),
        plain(&steps.conclusion)
    )
}

/// Each word is marked by itself, so that a line can be broken at any space.
fn paragraph(pieces: Marked, rule: &str) -> String {
    let words = pieces.iter().flat_map(|(mark, text)| {
        text.split_inclusive(' ').map(move |word| match (mark, escape(word.chars())) {
            (Mark::None, word) => word,
            (Mark::Redex, word) => format!("\\underline{{\\strut {word}}}"),
            (Mark::Change, word) => format!("\\underline{{\\underline{{\\strut {word}}}}}"),
        })
    });
    let words = words.collect::<Vec<_>>().join("\\allowbreak%\n");
    format!("\\hangindent=2em\\mbox{{}}{words}\\quad{{\\scriptsize {rule}}}\\par\\smallskip\n")
}

fn derivation(derivation: &Derivation) -> String {
    let mut names = vec![None; derivation.steps.len()];
    let mut apart = vec![StepId(0)];
    let is_apart = split(derivation);
    for index in (1..names.len()).filter(|&index| is_apart[index]) {
        names[index] = Some(format!("$\\mathcal{{D}}_{{{}}}$", apart.len()));
        apart.push(StepId(index));
    }
    let mut body = derivation.notice().map_or(String::new(), |notice| notice + "\n\n");
    for root in apart.into_iter().take(names.len()) {
        let title = names[root.0].as_ref().map_or(String::new(), |name| format!("{name}:\\quad"));
        body += &format!(
            "{}\\begin{{center}}{title}\\DisplayProof\\end{{center}}\n\n",
            proof(derivation, root, &names)
        );
    }
    body
}

/// The room that a tree takes. `bussproofs` centres a conclusion under the conclusions of its
/// premises, so a tree can be wider than both.
#[derive(Clone, Copy)]
struct Shape {
    width: usize,
    height: usize,
    /// Where the conclusion starts and ends.
    conclusion: (usize, usize),
}

impl Shape {
    const NAME: Self = Self { width: 6, height: 1, conclusion: (0, 6) };
    const GAP: usize = 3;

    fn of(step: &Step, premises: &[Self]) -> Self {
        let (mut above, mut bar) = (0, None);
        for Self { width, conclusion: (start, end), .. } in premises {
            bar = Some((bar.map_or(above + start, |(first, _)| first), above + end));
            above += width + Self::GAP;
        }
        let (lines, (start, end)) = (lines(step), bar.unwrap_or_default());
        let half = lines.iter().map(Vec::len).max().unwrap_or(0) / 2 + 2;
        let shift = half.saturating_sub(start.midpoint(end));
        let middle = shift + start.midpoint(end);
        let label = step.rule.len() + " fails".len();
        Self {
            width: (shift + above).max((shift + end).max(middle + half) + label),
            height: premises.iter().map(|premise| premise.height).max().unwrap_or(0) + lines.len(),
            conclusion: (middle - half, middle + half),
        }
    }
}

/// A step's conclusion, broken at spaces where it has them.
fn lines(step: &Step) -> Vec<Vec<char>> {
    let characters: Vec<_> = step.conclusion().chars().collect();
    let (mut rest, mut lines) = (&characters[..], Vec::new());
    while rest.len() > LINE {
        if lines.len() + 1 == MOST_LINES {
            lines.push([&['…'], &rest[rest.len() - LINE..]].concat());
            return lines;
        }
        let space = rest[LINE / 2..LINE].iter().rposition(|&c| c == ' ');
        let line;
        (line, rest) = rest.split_at(space.map_or(LINE, |at| LINE / 2 + at + 1));
        lines.push(line.to_vec());
    }
    lines.push(rest.to_vec());
    lines
}

/// Decides which steps are shown apart from their conclusions.
fn split(derivation: &Derivation) -> Vec<bool> {
    let mut is_apart = vec![false; derivation.steps.len()];
    let mut shapes = vec![Shape::NAME; derivation.steps.len()];
    for (index, step) in derivation.steps.iter().enumerate().rev() {
        let shape = |shapes: &[Shape]| {
            let premises = step.premises.iter().map(|premise| shapes[premise.0]);
            let cut = step.is_cut.then_some(Shape::NAME);
            Shape::of(step, &premises.chain(cut).take(MAX_PREMISES).collect::<Vec<_>>())
        };
        let mut widest_first = step.premises.clone();
        widest_first.sort_by_key(|premise| std::cmp::Reverse(shapes[premise.0].width));
        for premise in widest_first {
            if shape(&shapes).width > PAGE_WIDTH
                || shapes[premise.0].height >= PAGE_HEIGHT
                || step.premises.len() + usize::from(step.is_cut) > MAX_PREMISES
            {
                (is_apart[premise.0], shapes[premise.0]) = (true, Shape::NAME);
            }
        }
        shapes[index] = shape(&shapes);
    }
    is_apart
}

/// The recursion is no deeper than `PAGE_HEIGHT`.
fn proof(derivation: &Derivation, id: StepId, names: &[Option<String>]) -> String {
    let step = &derivation.steps[id.0];
    let axiom = |text: &str| format!("\\AxiomC{{{text}}}\n");
    let premise = |&premise: &StepId| match &names[premise.0] {
        Some(name) => axiom(name),
        None => proof(derivation, premise, names),
    };
    let cut = step.is_cut.then(|| axiom("$\\vdots$"));
    let mut premises: Vec<_> = step.premises.iter().map(premise).chain(cut).collect();
    if premises.len() > MAX_PREMISES {
        let (first, last) = (step.premises[0], step.premises[step.premises.len() - 1]);
        let name = |premise: StepId| names[premise.0].clone().unwrap_or_default();
        premises = vec![axiom(&format!("{} $\\cdots$ {}", name(first), name(last)))];
    } else if premises.is_empty() {
        premises.push(axiom(""));
    }
    let line = |line: Vec<char>| format!("\\texttt{{{}}}", escape(line.into_iter()));
    let conclusion = match &lines(step).into_iter().map(line).collect::<Vec<_>>()[..] {
        [only] => only.clone(),
        lines => {
            format!("\\begin{{tabular}}[b]{{@{{}}c@{{}}}}{}\\end{{tabular}}", lines.join("\\\\\n"))
        }
    };
    format!(
        "{}\\RightLabel{{\\scriptsize {}{}}}\n\\{}InfC{{{conclusion}}}\n",
        premises.concat(),
        step.rule.replace('…', "$\\vdots$"),
        if derivation.fails_at(id) { " \\textbf{fails}" } else { "" },
        INFERENCES[premises.len() - 1],
    )
}

/// For the typewriter font, which has every ASCII character.
fn escape(text: impl Iterator<Item = char>) -> String {
    let escape = |c: char| match c {
        ' ' => "\\ ".into(),
        '⊢' => "$\\vdash$".into(),
        '⇓' => "$\\Downarrow$".into(),
        '↦' => "$\\mapsto$".into(),
        '→' => "$\\to$".into(),
        '∀' => "$\\forall$".into(),
        '∘' => "$\\circ$".into(),
        '✗' => "$\\times$".into(),
        'λ' => "$\\lambda$".into(),
        'ℓ' => "$\\ell$".into(),
        '…' => "$\\ldots$".into(),
        '\'' => "{\\char13}".into(),
        '\\' | '{' | '}' | '$' | '&' | '#' | '^' | '_' | '%' | '~' | '`' => {
            format!("{{\\char{}}}", u32::from(c))
        }
        _ if c.is_ascii_graphic() => c.to_string(),
        _ => "?".into(),
    };
    text.map(escape).collect()
}
