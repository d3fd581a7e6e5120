//! The calculi's repair rules. `docs/rules.md` is made from these lists.

use std::ops::Range;

use crate::calculus::parser::COMMAND_WORDS;
use crate::diagnostic::Code;
use crate::repair::{self, Builder, Class, Edit, Found, require, respelling};

pub const TAGS: [&str; 3] = ["lam", "ski", "dyn"];

pub type Rule = repair::Rule<fn(&Builder) -> Found>;

#[rustfmt::skip]
pub static FOR_ERRORS: &[Rule] = &[
    Rule::translation("ascii", "a script is written in ASCII").coded(Code::StrayCharacter).finds(|site| site.in_ascii())
        .examples(&["lam （x）; ⟹ lam (x);"]),
    Rule::translation("val", "a name is bound with `val x = …`")
        .rewrites(&[("let¦def¦define $name =", "val @1 ="), ("val $name :=", "val @1 =")])
        .finds(|site| Some(vec![site.write(&site.matching(command(site).start, "$name =")?, "val @1 =")?]))
        .examples(&["let k = ski K; ⟹ val k = ski K;", "k = ski K; ⟹ val k = ski K;"]),
    Rule::translation("command-word", "the words are `normalize` and `lam`")
        .rewrites(&[("normalise¦eval¦evaluate", "normalize"), ("lambda", "lam")])
        .examples(&["normalise lam x; ⟹ normalize lam x;"]),
    Rule::guess("square-brackets", "terms are grouped with `(` and `)`").coded(Code::ForeignSyntax)
        .rewrites(&[("[¦{ $any ]¦}", "(@1)")])
        .examples(&["lam f [g x]; ⤳ lam f (g x);"]),
    Rule::translation("abstraction", r"a function is written `\x.body`")
        .finds(|site| Some(near(site).filter_map(|at| abstraction(site, at)).collect()))
        .examples(&[r"lam λx y.x; ⟹ lam \x.\y.x;", r"lam \f.\x f.f x; ⤳ lam \f.\x.\f.f x;"]),
    Rule::translation("tag", "a term starts with its calculus: `lam`, `ski` or `dyn`")
        .coded(Code::UnexpectedToken).finds(tag)
        .examples(&[
            "val k = ski K;¶normalize k a b; ⟹ val k = ski K;¶normalize ski k a b;",
            r"lam \n.n + 1; ⟹ dyn \n.n + 1;",
            "val k = ski K;¶ski S; k a; ⤳ val k = ski K;¶ski S; ski k a;", "compile",
        ]),
    Rule::measured("misspelt-command", "a command is misspelt").coded(Code::UnexpectedToken).finds(misspelt_command)
        .examples(&["redcue lam x; ⟹ reduce lam x;", "lma x; ⟹ lam x;"]),
    Rule::measured("missing-mark", "a `;`, `.`, `=` or `,` is missing").coded(Code::UnexpectedToken).finds(missing_mark)
        .examples(&["val k = ski K¶ski k; ⟹ val k = ski K;¶ski k;", "dyn 1 + 3 3¶ski K; ⤳ dyn 1 + 3 3;¶ski K;"]),
    Rule::guess("unclosed-bracket", "a `)` is missing").coded(Code::Unclosed).finds(unclosed)
        .examples(&["lam f (g (h x); ⤳ lam f (g (h x));"]),
    Rule::guess("surplus-mark", "a `)` or a `;` is one too many").coded(Code::UnexpectedToken).finds(surplus_mark)
        .examples(&["ski S (K S) K); ⤳ ski S (K S) K;"]),
];

#[rustfmt::skip]
pub static FOR_WARNINGS: &[Rule] = &[
    Rule::guess("joined-names", "letters that touch are one name")
        .finds(|site| {
            let mark = if site.word_before(site.error) == "\\" { ".\\" } else { " " };
            let letters = Vec::from_iter(site.word(site.error).chars().map(String::from));
            Some(vec![Edit::replace(site.here(), letters.join(mark))])
        })
        .examples(&["ski SKK; ⤳ ski S K K;", r"lam \f.\x.f(fx); ⤳ lam \f.\x.f(f x);", r"lam \xy.x; ⤳ lam \x.\y.x;"]),
];

/// The error's command, without its `;`.
fn command(site: &Builder) -> Range<usize> {
    const LONGEST: usize = 200;
    let (earliest, is_end) = (site.error.saturating_sub(LONGEST), |&at: &_| site.word(at) == ";");
    let start = (earliest..site.error).rfind(is_end).map_or(earliest, |at| at + 1);
    start..(site.error..site.end()).find(is_end).unwrap_or(site.end())
}

pub fn near(site: &Builder) -> Range<usize> {
    const REACH: usize = 48;
    command(site).start.max(site.error.saturating_sub(REACH))..(site.error + 1).min(site.end())
}

/// Among many brackets, a guess at the one that is wrong would seldom be right.
fn has_few_brackets(site: &Builder) -> bool {
    command(site).filter(|&at| site.class(at) == Class::Open).count() <= 5
}

/// The head of a function, with whatever sign, parameters and arrow.
fn abstraction(site: &Builder, sign: usize) -> Option<Edit> {
    require(site.is(sign, &["\\", "λ", "lambda", "fn", "fun", "/", "^", "L"]))?;
    let patterns = ["« $name » $name =>¦->¦.¦:¦→", "« $name , » $name =>¦->¦.¦:¦→"];
    let found = patterns.iter().find_map(|pattern| site.matching(sign + 1, pattern))?;
    let last = found.parts[0].start;
    let is_repeated =
        |from| site.places(site.word(last)).iter().any(|it| (from..last).contains(it));
    let head = repair::Match { whole: sign..found.whole.end, ..found };
    let edit = site.write(&head, r"«\@a.»\@1.").filter(|_| !is_repeated(sign))?;
    // A last name that is bound already may be the body's first, on the wrong side of the dot.
    let several = edit.clone().sure_if(!is_repeated(command(site).start));
    let several = several.saying(r"a function has one parameter: `\x.\y.body`");
    Some(if head.rounds.is_empty() { edit } else { several })
}

/// A term means the same in each calculus that can read it, so the plainest is chosen.
fn tag(site: &Builder) -> Found {
    let (error, command) = (site.error, command(site));
    let (old, first) = ((command.start..error).find(|&at| site.is(at, &TAGS)), site.word(error));
    let has_combinator = command.clone().any(|at| site.is(at, &["S", "K", "I"]));
    let mut line = (error..command.end).take_while(|&at| at == error || !site.ends_line(at - 1));
    let is_mixed = old.is_some() && has_combinator && site.mentions(command.clone(), "\\");
    require(error < command.end && !is_mixed && !line.any(|at| site.is(at, &TAGS)))?;
    // A name that is not bound may be meant for the calculus, and a `;` within a line may be astray.
    let is_bound = site.places(first).iter().any(|&at| site.word_before(at) == "val");
    let is_term = site.word(error + 1) != "\\" && (is_bound || misspelt_command(site)?.is_empty());
    require(old.is_some() || !site.is_name(error) || is_term)?;
    let is_clear =
        (is_bound || !site.is_name(error)) && site.text.starts_line(site.span(command.start));
    let edit = |tag: &str| match old {
        Some(old) => (site.replacement(old, tag).sure_if(site.is(error, &["\\", "+"])))
            .saying(format!("this term is one of `{tag}`, not of `{}`", site.word(old))),
        None => Edit::before(site.span(error), format!("{tag} ")).sure_if(is_clear),
    };
    let order = if has_combinator { ["ski", "lam", "dyn"] } else { TAGS };
    Some((0..).zip(order).map(|(place, tag)| edit(tag).costing(Edit::MARGIN * place)).collect())
}

fn misspelt_command(site: &Builder) -> Found {
    let respelt = |meant| {
        let cost = respelling(site.word(site.error), &[site.here()], meant, None)?.cost;
        Some(site.replacement(site.error, meant).costing(cost).sure_if(cost <= Edit::MARGIN))
    };
    Some(COMMAND_WORDS.into_iter().chain(TAGS).filter_map(respelt).collect())
}

fn missing_mark(site: &Builder) -> Found {
    let last = site.error.checked_sub(1).filter(|&last| last >= command(site).start)?;
    // A last word that is repeated, or touches a `)`, may have been written for the `;`.
    let before = site.word_before(last);
    let is_odd = site.word(last) != ")"
        && (site.word(last) == before || before == ")" && site.is_tight(last));
    let is_clear = |mark| mark != "." && (mark != ";" || site.ends_line(last) && !is_odd);
    Some([";", ".", "=", ","].map(|mark| site.insertion(last, mark).sure_if(is_clear(mark))).into())
}

fn unclosed(site: &Builder) -> Found {
    let closers = ")".repeat(site.unclosed(command(site)).max(1));
    let is_place =
        |&at: &_| at < site.error && !matches!(site.class(at), Class::Other | Class::Open);
    let places = near(site).rev().filter(is_place);
    Some(places.map(|at| site.insertion(at, &closers).only_if(has_few_brackets(site))).collect())
}

fn surplus_mark(site: &Builder) -> Found {
    require(site.is(site.error, &[")", ";"]))?;
    let places = near(site).rev().filter(|&at| site.word(at) == site.word(site.error));
    Some(places.map(|at| site.deletion(at).only_if(has_few_brackets(site))).collect())
}
