//! Operators and numbers as other languages write them.

use super::prelude::*;

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("ascii", "a program is written in ASCII")
        .coded(Code::StrayCharacter).finds(AtSyntaxError(|site| site.in_ascii()))
        .examples(&["（1 ＋ 2） ⟹ (1 + 2)"]),
    Rule::translation("equality", "equality is written `=`").rewrites(&[("===¦==", "=")])
        .examples(&["1 == 2 ⟹ 1 = 2", "1===2 ⟹ 1=2"]),
    Rule::translation("inequality", "inequality is written `<>`").rewrites(&[("!==¦!=¦/=¦~=¦=/=", "<>")])
        .examples(&["1 != 2 ⟹ 1 <> 2", "1 /= 2 ⟹ 1 <> 2"]),
    Rule::translation("at-most", "the `<` comes before the `=`").rewrites(&[("=<", "<=")]).examples(&["1 =< 2 ⟹ 1 <= 2"]),
    Rule::translation("split-symbol", "a symbol is written in one piece")
        .rewrites(&[
            ("< =", "<="), ("> =", ">="), ("= >", "=>"), (": =", ":="), ("< >", "<>"), ("( )", "()"),
        ])
        .examples(&["1 < = 2 ⟹ 1 <= 2", "print ( ) ⟹ print ()"]),
    Rule::translation("conjunction", "conjunction is written `andalso`").finds(Near("and¦&", conjunction))
        .rewrites(&[("&&", "andalso"), ("& &", "andalso"), ("and also", "andalso")])
        .examples(&["true && false ⟹ true andalso false", "true and false ⟹ true andalso false"]),
    Rule::translation("disjunction", "disjunction is written `orelse`")
        .rewrites(&[("or else", "orelse"), ("||¦or", "orelse")])
        .examples(&["true or false ⟹ true orelse false", "1==2||3!=4 ⟹ 1=2 orelse 3<>4"]),
    Rule::translation("remainder", "the remainder is written `%`")
        .rewrites(&[("`rem`¦rem", "%"), ("mod¦rem $operand $operand", "$1 % $2")])
        .finds(Near("`mod`¦mod¦modulo", |site, it| rounded_down(site, it, "%")))
        .examples(&["7 mod 2 ⟹ 7 % 2", "3 * mod 7 2 ⟹ 3 * (7 % 2)", "~7 mod 2 ⤳ ~7 % 2"]),
    Rule::translation("division", "division is written `/`")
        .finds(Near("//¦div¦`div`", |site, it| rounded_down(site, it, "/")))
        .rewrites(&[("div $operand $operand", "$1 / $2")])
        .examples(&["7 div 2 ⟹ 7 / 2", "7 // 2 ⤳ 7 / 2", "7 // 2 # half ⤳ 7 / 2 (* half *)", "~7 div 2 ⤳ ~7 / 2"]),
    Rule::translation("operator-value", "an operator is not a value; write a function")
        .finds(Near("( $+¦-¦*¦/¦=¦<¦>¦<=¦>=¦<>¦:: )", |site, it| {
            let [a, b] = ["a", "b"].map(|name| site.fresh(name));
            site.write(it, &format!("(fn {a} => fn {b} => {a} @1 {b})"))
        }))
        .examples(&["(+) 1 2 ⟹ (fn a => fn b => a + b) 1 2"]),
    Rule::translation("negation", "a negative number is written with `~`")
        .rewrites(&[("<-", "< ~")]).finds(Near("- $operand", negation))
        .examples(&["5 - -3 ⟹ 5 - ~3", "-succ 1 ⟹ ~(succ 1)", "(- 1) ⤳ (~1)", "-7 rem 2 ⟹ ~7 % 2"]),
    Rule::guess("negative-argument", "a negative argument is written with `~`").finds(AtSuspect(negative_argument))
        .examples(&["succ -3 ⤳ succ ~3", "succ - 3"]),
    Rule::translation("digit-separator", "a number is written with digits alone")
        .finds(Near("$number $name", |site, it| {
            let source = site.source(it.whole.clone());
            site.write(it, &source.replace('_', "").parse::<u32>().ok()?.to_string())
        }))
        .examples(&["10_000 + 1 ⟹ 10000 + 1"]),
    Rule::translation("chained-comparison", "comparisons cannot be chained")
        .coded(Code::ChainedOperators).finds(AtSyntaxError(chained_comparison))
        .examples(&[
            "fn x => 0 < x < 3 ⟹ fn x => 0 < x andalso x < 3",
            "0 < succ 1 < 3 ⟹ let v2 = succ 1 in 0 < v2 andalso v2 < 3 end", "while 2 > 1 > do 3",
        ]),
    Rule::guess("implied-product", "a product needs its `*`").finds(AtSuspect(implied_product))
        .examples(&["fn x => 2x + 1 ⤳ fn x => 2 * x + 1", "fn n => n(n + 1) ⤳ fn n => n * (n + 1)", "0x10"]),
];

/// Before a new name or `x =`, an `and` may as well start another binding. `&` also joins bits.
fn conjunction(site: &Site, found: &Match) -> Option<Edit> {
    let at = found.whole.start;
    let is_definition =
        site.word(at + 3) == "fn" || super::bindings::let_before(site, at).is_some();
    let may_bind = site.is_unknown(at + 1) || site.word(at + 2) == "=" && is_definition;
    let edit = site.write(found, "andalso").filter(|_| site.matching(at, "& $number").is_none())?;
    Some(edit.sure_if(!may_bind && site.word(at) == "and"))
}

/// These may round down, and SimPL towards zero. `//` may as well start a comment.
fn rounded_down(site: &Site, found: &Match, operator: &str) -> Option<Edit> {
    let (at, edit) = (found.whole.start, site.write(found, operator)?);
    require(site.follows_operand(at) && !(site.word(at) == "//" && site.ends_line(at - 1)))?;
    Some(edit.sure_if(site.word(at) != "//" && site.places("~").is_empty()).costing(-1))
}

/// With a space after it, the `-` may as well have lost its left operand.
fn negation(site: &Site, Match { whole, .. }: &Match) -> Option<Edit> {
    let at = Some(whole.start).filter(|&at| !site.follows_operand(at))?;
    let is_second_dash =
        site.word_before(at) == "-" && (site.is_tight(at) || site.is_tight(at - 1));
    // In `-n mod 2`, the unknown word is an operator.
    let arguments = site.operands(whole.end).into_iter();
    let last = arguments.take_while(|it| !site.is(it.start, &["mod", "rem", "div", "or"])).last();
    let end = last.map_or(whole.end, |it| it.end);
    let edit = site.write(&Match::of(at..end, at + 1..end), "~$1")?.at(site.span(at));
    Some(edit.sure_if(site.is_tight(at + 1) && !is_second_dash))
}

fn negative_argument(site: &Site, id: ExprId) -> Found {
    let Expr::Binary(.., minus) = site.ast[id] else { return None };
    let at = site.index(minus);
    require(site.word(at) == "-" && !site.is_tight(at) && site.is_tight(at + 1))?;
    Some(vec![Edit::replace(minus, "~").at(site.ast.span(id))])
}

fn chained_comparison(site: &Site) -> Found {
    let is_at_error = |&id: &_| matches!(site.ast[id], Expr::Binary(.., it) if it == site.here());
    let whole = site.ast.ids().find(is_at_error)?;
    let Expr::Binary(outer, left, c, _) = site.ast[whole] else { return None };
    let Expr::Binary(inner, a, b, _) = site.ast[left] else { return None };
    let (first, second) = (inner.spelling(), outer.spelling());
    require(matches!((first, second), ("<" | "<=", "<" | "<=") | (">" | ">=", ">" | ">=")))?;
    let found = site.match_of(whole, &[a, b, c]);
    let plain = format!("$1 {first} $2 andalso $2 {second} $3");
    // If the middle is computed beforehand, so must the left side be.
    let bound = site.once(&site.once(&plain, &found, 2), &found, 1);
    Some(vec![site.write(&found, &plain).or(site.write(&found, &bound))?])
}

fn implied_product(site: &Site, id: ExprId) -> Found {
    let Expr::Apply(left, right) = site.ast[id] else { return None };
    let start = site.tokens_of(right).start;
    let is_factor =
        site.is_name(start - 1) && site.mentions(site.tokens_of(right), site.word(start - 1));
    require(is_factor || matches!(site.ast[left], Expr::Integer(_) | Expr::Group(_)))?;
    require(site.is_tight(start) && !site.is_unknown(start))?;
    Some(vec![site.rewrite(id, "$1 * $2", &[left, right])?])
}
