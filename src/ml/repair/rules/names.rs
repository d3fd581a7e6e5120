//! Names that are misspelt, or are another language's, or are the wrong ones.

use crate::diagnostic::{Change, Code, quoted};
use crate::ml::analysis::Target;
use crate::ml::builtin::Builtin;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{Expr, ExprId, Name, keywords};
use crate::repair::{Class, Edit, Typo};

pub static RULES: &[Rule] = &[
    Rule::translation("capital-letter", "names and keywords start in lower case")
        .finds(AtSyntaxError(capital_letter))
        .examples(&[
            "IF True THEN 1 ELSE 2 ⟹ if true then 1 else 2",
            "let N = 1 in N end ⟹ let n = 1 in n end",
            "fn n => let N = 1 in n + N end",
        ]),
    Rule::translation("unit", "the unit value is written `()`")
        .rewrites(&[("unit¦skip¦pass", "()")])
        .examples(&["if true then print 1 else skip ⟹ if true then print 1 else ()"]),
    Rule::translation("print", "`print` writes any value")
        .rewrites(&[("println¦print_int¦print_endline", "print")])
        .examples(&["print_int 1 ⟹ print 1"]),
    Rule::measured("misspelt-keyword", "a keyword is misspelt")
        .coded(Code::UnexpectedToken)
        .finds(AtSyntaxError(|site| misspelt_keywords(site, site.error.saturating_sub(200)..site.error + 2)))
        .examples(&["if true thne 1 else 2 ⟹ if true then 1 else 2", "lt x = 1 in x end ⟹ let x = 1 in x end"]),
    Rule::measured("misspelt-name", "a name like it is bound").finds(AtUnboundName(misspelt_name)).examples(&[
        "let total = 1 in totla end ⟹ let total = 1 in total end",
        "let total1 = 3 in total1 + total2 end",
        "len (1 :: nil)",
    ]),
    Rule::long_shot("wrong-name", "another name has the type that is needed")
        .finds(AtSuspect(wrong_name))
        .examples(&["case 4 :: nil of nil => 0 | h :: t => t + 1 (* ==> 5 *) ⤳ case 4 :: nil of nil => 0 | h :: t => h + 1 (* ==> 5 *)"]),
    Rule::guess("wrong-selector", "lists, pairs and streams each have their own functions")
        .finds(AtSuspect(wrong_selector))
        .examples(&["hd (1, 2) ⤳ fst (1, 2)", "fn l => hd l + hd (snd l)"]),
];

pub fn unbound(site: &Site, id: ExprId) -> Option<Name> {
    let Expr::Name(name) = site.ast[id] else { return None };
    (site.analysis.names.target(id) == Target::Unbound).then_some(name)
}

fn capital_letter(site: &Site) -> Vec<Edit> {
    let word = site.word(site.error);
    if !word.starts_with(|c: char| c.is_ascii_uppercase()) {
        return Vec::new();
    }
    let is_binder = |at: usize| {
        site.word(at + 1) == word
            && site.is(at, &["let", "fn", "rec", "and", "::", "|"])
            && site.is(at + 2, &["=", "=>", "::"])
            || site.word(at + 1) == word && site.is(at, &["let", "fn"])
    };
    let is_bound = (0..site.end()).any(is_binder);
    let (lowered, first_lowered) =
        (word.to_ascii_lowercase(), word[..1].to_ascii_lowercase() + &word[1..]);
    let is_all_capitals = !word.contains(|c: char| c.is_ascii_lowercase());
    let respelt = |name: String| {
        let edit = if is_bound {
            site.renaming(word, &name)
        } else {
            Edit::replace(site.span(site.error), &name)
        };
        edit.costing(i32::from((name == lowered) != is_all_capitals) * Edit::MARGIN)
    };
    [lowered.clone(), first_lowered].map(respelt).into()
}

fn misspelt_keywords(site: &Site, near: std::ops::Range<usize>) -> Vec<Edit> {
    let respelt = |at: usize| {
        let word = site.word(at);
        keywords().filter_map(move |keyword| {
            let words = format!("{} is not a keyword, but {} is", quoted(word), quoted(keyword));
            let edit = site.replacement(at, keyword).saying(words);
            (Typo::between(word, keyword)?.slips == 1).then_some(edit)
        })
    };
    near.rev()
        .filter(|&at| site.class(at) == Class::Unknown || Builtin::named(site.word(at)).is_some())
        .flat_map(respelt)
        .take(40)
        .collect()
}

fn misspelt_name(site: &Site, id: ExprId) -> Vec<Edit> {
    let Some(name) = unbound(site, id) else { return Vec::new() };
    let (ast, word) = (site.ast, site.ast.spelling(name));
    let uses = Vec::from_iter(
        ast.ids().filter(|&it| unbound(site, it) == Some(name)).map(|it| ast.span(it)),
    );
    let locals = site.visible(id).map(|binder| (ast.spelling_of(binder), Some(binder)));
    let others = site.analysis.inputs.globals.names().chain(Builtin::names()).chain(keywords());
    let respelt = |(known, binder): (&str, Option<_>)| {
        let typo = Typo::between(word, known)?;
        let unused = binder.filter(|&it| site.is_unused(it));
        let edit = match unused {
            Some(binder) if uses.len() > 1 => Edit::replace(ast.place_of(binder), word),
            _ => Edit::new(uses.iter().map(|&span| Change::replace(span, known)).collect()),
        };
        let edit = typo.judge(edit.at(ast.span(id)), unused.is_some());
        let edit = edit.sure_if(
            site.class(site.error) != Class::Bound && (uses.len() == 1 || unused.is_some()),
        );
        Some(if keywords().any(|it| it == known) {
            edit.saying("a keyword is spelt like it")
        } else {
            edit
        })
    };
    locals.chain(others.map(|name| (name, None))).filter_map(respelt).collect()
}

fn wrong_name(site: &Site, id: ExprId) -> Vec<Edit> {
    const NEAREST: usize = 8;
    let own = site.analysis.names.target(id);
    if !site.ast[id].children().is_empty() || matches!(own, Target::Builtin(_)) {
        return Vec::new();
    }
    let replaced = |binder| Edit::replace(site.ast.span(id), site.ast.spelling_of(binder)).lossy();
    site.visible(id).filter(|&it| Target::Local(it) != own).take(NEAREST).map(replaced).collect()
}

fn wrong_selector(site: &Site, id: ExprId) -> Vec<Edit> {
    let Target::Builtin(builtin) = site.analysis.names.target(id) else { return Vec::new() };
    let family = [["hd", "fst", "shd"], ["tl", "snd", "stl"]]
        .into_iter()
        .find(|it| it.contains(&builtin.name()));
    let others = family.into_iter().flatten().filter(|&other| other != builtin.name());
    // A parameter's type says little, since the mistake may be in what gave it that type.
    let operand = site
        .parent(id)
        .and_then(|call| site.ast.call(call).1.pop())
        .map(|it| site.ast.ungrouped(it));
    let value = operand.map(|it| site.definition(it).unwrap_or(it)).map(|it| site.ast.bare(it));
    let is_written_out = matches!(value, Some(Expr::Pair(..) | Expr::Binary(..)));
    let is_of_streams =
        |other: &str| [other, builtin.name()].iter().any(|it| ["shd", "stl"].contains(it));
    others
        .filter_map(|other| {
            Some(site.rewrite(id, other, &[])?.only_if(is_written_out || is_of_streams(other)))
        })
        .collect()
}
