//! Names that are misspelt, or are another language's, or are the wrong ones.

use super::prelude::*;
use crate::ml::syntax::keywords;
use crate::repair::respelling;

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("capital-letter", "names and keywords start in lower case").finds(AtSyntaxError(capital_letter))
        .examples(&[
            "IF True THEN 1 ELSE 2 ⟹ if true then 1 else 2", "let N = 1 in N end ⟹ let n = 1 in n end",
            "fn n => let N = 1 in n + N end",
        ]),
    Rule::translation("unit", "the unit value is written `()`").rewrites(&[("unit¦skip¦pass", "()")])
        .examples(&["if true then print 1 else skip ⟹ if true then print 1 else ()"]),
    Rule::translation("print", "`print` writes any value").rewrites(&[("println¦print_int¦print_endline", "print")])
        .examples(&["print_int 1 ⟹ print 1"]),
    Rule::measured("misspelt-keyword", "a keyword is misspelt")
        .coded(Code::UnexpectedToken).finds(AtSyntaxError(misspelt_keyword))
        .examples(&["if true thne 1 else 2 ⟹ if true then 1 else 2", "lt x = 1 in x end ⟹ let x = 1 in x end"]),
    Rule::measured("misspelt-name", "a name like it is bound").finds(AtUnboundName(misspelt_name))
        .examples(&[
            "let total = 1 in totla end ⟹ let total = 1 in total end",
            "let total1 = 3 in total1 + total2 end", "len (1 :: nil)",
            "let foldl = 1 in foldr end ⤳ let foldl = 1 in foldl end",
        ]),
    Rule::long_shot("wrong-name", "another name has the type that is needed").finds(AtSuspect(wrong_name))
        .examples(&["case 4 :: nil of nil => 0 | h :: t => t + 1 (* ==> 5 *) ⤳ \
                     case 4 :: nil of nil => 0 | h :: t => h + 1 (* ==> 5 *)"]),
    Rule::guess("wrong-selector", "lists, pairs and streams each have their own functions")
        .finds(AtSuspect(wrong_selector))
        .examples(&["hd (1, 2) ⤳ fst (1, 2)", "fn l => hd l + hd (snd l)"]),
];

fn capital_letter(site: &Site) -> Found {
    let (word, span) = (site.word(site.error), site.here());
    require(word.starts_with(|c: char| c.is_ascii_uppercase()))?;
    let is_binder = |&at: &usize| match site.word_before(at) {
        "rec" | "and" | "::" | "|" => site.is(at + 1, &["=", "=>", "::"]),
        before => matches!(before, "let" | "fn"),
    };
    let is_bound = site.places(word).iter().any(is_binder);
    let mut spellings = [word[..1].to_ascii_lowercase() + &word[1..], word.to_ascii_lowercase()];
    spellings.rotate_left(usize::from(word == word.to_ascii_uppercase()));
    let is_known = |it: &str| Builtin::names().chain(keywords()).any(|own| own == it);
    let [likely, other] = spellings.map(|it| match is_bound {
        true => site.renaming(word, &it),
        false => Edit::replace(span, &it).only_if(is_known(&it) || !site.places(&it).is_empty()),
    });
    Some(vec![likely, other.costing(Edit::MARGIN)])
}

fn misspelt_keyword(site: &Site) -> Found {
    let respelt = |(at, keyword)| {
        let (word, span) = (site.word(at), site.span(at));
        require(respelling(word, &[span], keyword, None)?.cost == Edit::MARGIN)?;
        let words = format!("{} is not a keyword, but `{keyword}` is", quoted(word));
        Some(Edit::replace(span, keyword).saying(words))
    };
    let is_free = |&at: &_| site.is_unknown(at) || Builtin::named(site.word(at)).is_some();
    let near = (site.error.saturating_sub(200)..site.error + 2).rev().filter(is_free);
    let pairs = near.flat_map(|at| keywords().map(move |it| (at, it)));
    Some(pairs.filter_map(respelt).take(40).collect())
}

fn misspelt_name(site: &Site, id: ExprId) -> Found {
    let (ast, name) = (&site.ast, site.ast.unbound(id)?);
    let uses = ast.ids().filter(|&it| ast.unbound(it) == Some(name));
    let uses = Vec::from_iter(uses.map(|it| ast.span(it)));
    let respelt = |(known, binder): (&str, Option<_>)| {
        let respelt = |unused| respelling(ast.spelling(name), &uses, known, unused);
        let unused = respelt(None).and(binder).filter(|&it| ast.is_unused(it));
        let edit = respelt(unused.map(|it| ast.place_of(it)))?.at(ast.span(id));
        let edit = edit.sure_if(site.class(site.error) != Class::Bound);
        let is_keyword = keywords().any(|it| it == known);
        Some(if is_keyword { edit.saying("a keyword is spelt like it") } else { edit })
    };
    let locals = ast.visible(id).map(|binder| (ast.spelling_of(binder), Some(binder)));
    let others = site.analysis.inputs.globals.names().chain(Builtin::names()).chain(keywords());
    Some(locals.chain(others.map(|name| (name, None))).filter_map(respelt).collect())
}

fn wrong_name(site: &Site, id: ExprId) -> Found {
    const NEAREST: usize = 8;
    let (ast, own) = (&site.ast, site.ast.target(id));
    require(ast[id].children().is_empty() && !matches!(own, Target::Builtin(_)))?;
    let others = ast.visible(id).filter(|&it| Target::Local(it) != own).take(NEAREST);
    Some(others.map(|it| Edit::replace(ast.span(id), ast.spelling_of(it)).lossy()).collect())
}

fn wrong_selector(site: &Site, id: ExprId) -> Found {
    const FAMILIES: [[&str; 3]; 2] = [["hd", "fst", "shd"], ["tl", "snd", "stl"]];
    let (ast, Target::Builtin(own)) = (&site.ast, site.ast.target(id)) else { return None };
    let family = FAMILIES.into_iter().find(|it| it.contains(&own.name()))?;
    // A parameter's type says little, since the mistake may be in what gave it that type.
    let operand = ast.parent(id).and_then(|call| ast.call(call).1.pop());
    let value = operand.map(|it| ast.bare(ast.definition(ast.ungrouped(it)).unwrap_or(it)));
    let is_clear =
        matches!(value, Some(Expr::Pair(..) | Expr::Binary(..))) || own.name() == family[2];
    let replaced = |it| Some(site.rewrite(id, it, &[])?.only_if(is_clear || it == family[2]));
    Some(family.into_iter().filter_map(replaced).collect())
}
