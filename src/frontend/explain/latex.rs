//! An explanation as a LaTeX document.
//!
//! A tree too large for the page is split: a premise is replaced by a name, and shown after it.

use super::{Derivation, StepId};

/// In characters and in rules.
const PAGE_WIDTH: usize = 170;
const PAGE_HEIGHT: usize = 24;
/// The most that `bussproofs` can put over one bar.
const MAX_PREMISES: usize = 5;
const INFERENCES: [&str; MAX_PREMISES] = ["Unary", "Binary", "Trinary", "Quaternary", "Quinary"];

pub fn listing(listing: &str) -> String {
    let mut body = String::from("\\ttfamily\n");
    for line in listing.lines() {
        let characters: Vec<_> = line.chars().collect();
        let rows: Vec<_> =
            characters.chunks(PAGE_WIDTH).map(|row| escape(row.iter().copied())).collect();
        body += &format!("\\mbox{{}}{}\\par\n", rows.join("\\par\n"));
    }
    document(&body)
}

pub fn derivation(derivation: &Derivation) -> String {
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
    document(&body)
}

/// Decides which steps are shown apart from their conclusions.
fn split(derivation: &Derivation) -> Vec<bool> {
    const NAME: (usize, usize) = (6, 1);
    let mut is_apart = vec![false; derivation.steps.len()];
    let mut sizes = vec![NAME; derivation.steps.len()];
    for (index, step) in derivation.steps.iter().enumerate().rev() {
        let mut widest_first = step.premises.clone();
        widest_first.sort_by_key(|premise| std::cmp::Reverse(sizes[premise.0]));
        let width = |sizes: &[(usize, usize)]| {
            step.premises.iter().map(|premise| sizes[premise.0].0 + 3).sum::<usize>()
        };
        for premise in widest_first {
            if width(&sizes) > PAGE_WIDTH
                || sizes[premise.0].1 >= PAGE_HEIGHT
                || step.premises.len() > MAX_PREMISES
            {
                (is_apart[premise.0], sizes[premise.0]) = (true, NAME);
            }
        }
        let height = step.premises.iter().map(|premise| sizes[premise.0].1).max().unwrap_or(0);
        sizes[index] =
            (width(&sizes).max(step.conclusion().chars().count()) + step.rule.len(), height + 1);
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
    format!(
        "{}\\RightLabel{{\\scriptsize {}{}}}\n\\{}InfC{{\\texttt{{{}}}}}\n",
        premises.concat(),
        step.rule,
        if derivation.fails_at(id) { " \\textbf{fails}" } else { "" },
        INFERENCES[premises.len() - 1],
        escape(step.conclusion().chars()),
    )
}

fn document(body: &str) -> String {
    format!(
        "\\documentclass{{article}}\n\\usepackage[a3paper,landscape,margin=15mm]{{geometry}}\n\
         \\usepackage{{bussproofs}}\n\\setlength{{\\parindent}}{{0pt}}\n\\pagestyle{{empty}}\n\
         \\begin{{document}}\n{body}\\end{{document}}\n"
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
