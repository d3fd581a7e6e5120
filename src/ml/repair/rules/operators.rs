//! Operators and numbers as other languages write them.

use crate::diagnostic::Code;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{Arithmetic, BinaryOp, Expr, ExprId, Kind};
use crate::repair::{Class, Edit};

pub static RULES: &[Rule] = &[
    Rule::translation("ascii", "a program is written in ASCII")
        .coded(Code::StrayCharacter)
        .finds(AtSyntaxError(|site| Vec::from_iter(site.in_ascii(site.error))))
        .examples(&["（1 ＋ 2） ⟹ (1 + 2)"]),
    Rule::translation("equality", "equality is written `=`")
        .rewrites(&[("===¦==", "=")])
        .examples(&["1 == 2 ⟹ 1 = 2", "1===2 ⟹ 1=2"]),
    Rule::translation("inequality", "inequality is written `<>`")
        .rewrites(&[("!==¦!=¦~=¦=/=", "<>")])
        .finds(NearError(haskell_inequality))
        .examples(&["1 != 2 ⟹ 1 <> 2", "1 /= 2 ⟹ 1 <> 2"]),
    Rule::translation("split-symbol", "a symbol is written in one piece")
        .rewrites(&[
            ("=<", "<="),
            ("< =", "<="),
            ("> =", ">="),
            ("= >", "=>"),
            (": =", ":="),
            ("< >", "<>"),
            ("( )", "()"),
        ])
        .examples(&["1 < = 2 ⟹ 1 <= 2", "print ( ) ⟹ print ()"]),
    Rule::translation("conjunction", "conjunction is written `andalso`")
        .rewrites(&[("&&¦&", "andalso"), ("& &", "andalso"), ("and also", "andalso")])
        .finds(NearError(conjunction))
        .examples(&["true && false ⟹ true andalso false", "true and false ⟹ true andalso false"]),
    Rule::translation("disjunction", "disjunction is written `orelse`")
        .rewrites(&[("or else", "orelse"), ("||¦or", "orelse")])
        .examples(&["true or false ⟹ true orelse false", "1==2||3!=4 ⟹ 1=2 orelse 3<>4"]),
    Rule::translation("remainder", "the remainder is written `%`")
        .rewrites(&[("`mod`¦`rem`¦mod¦rem¦modulo", "%"), ("mod¦rem $operand $operand", "$1 % $2")])
        .examples(&["7 mod 2 ⟹ 7 % 2", "3 * mod 7 2 ⟹ 3 * (7 % 2)"]),
    Rule::translation("division", "division is written `/`")
        .rewrites(&[("`div`¦div", "/"), ("div $operand $operand", "$1 / $2")])
        .finds(NearError(floor_division))
        .examples(&["7 div 2 ⟹ 7 / 2", "7 // 2 ⤳ 7 / 2"]),
    Rule::translation("negation", "a negative number is written with `~`")
        .rewrites(&[("<-", "< ~")])
        .finds(NearError(negation))
        .examples(&["5 - -3 ⟹ 5 - ~3", "-succ 1 ⟹ ~(succ 1)", "(- 1) ⤳ (~1)", "-7 mod 2 ⟹ ~7 % 2"]),
    Rule::measured("negative-argument", "a negative argument is written with `~`")
        .finds(AtSuspect(negative_argument))
        .examples(&["succ -3 ⟹ succ ~3", "succ - 3"]),
    Rule::translation("digit-separator", "a number is written with digits alone")
        .finds(NearError(digit_separator))
        .examples(&["10_000 + 1 ⟹ 10000 + 1"]),
    Rule::translation("chained-comparison", "comparisons cannot be chained")
        .coded(Code::ChainedOperators)
        .finds(AtSyntaxError(|site| Vec::from_iter(chained_comparison(site))))
        .examples(&[
            "fn x => 0 < x < 3 ⟹ fn x => 0 < x andalso x < 3",
            "0 < succ 1 < 3 ⟹ let v2 = succ 1 in 0 < v2 andalso v2 < 3 end",
        ]),
    Rule::guess("implied-product", "a product needs its `*`")
        .finds(AtSuspect(implied_product))
        .examples(&["fn x => 2x + 1 ⤳ fn x => 2 * x + 1", "0x10"]),
];

/// Before a new name or `x =`, an `and` may as well start another binding.
fn conjunction(site: &Site, at: usize) -> Option<Edit> {
    site.is(at, &["and"]).then_some(())?;
    let is_definition =
        site.word(at + 3) == "fn" || super::bindings::let_before(site, at).is_some();
    let may_bind =
        site.class(at + 1) == Class::Unknown || site.word(at + 2) == "=" && is_definition;
    Some(Edit::replace(site.span(at), "andalso").sure_if(!may_bind))
}

/// Python rounds down, and SimPL towards zero.
fn floor_division(site: &Site, at: usize) -> Option<Edit> {
    let is_infix = site.word(at) == "//" && site.follows_operand(at);
    let is_on_the_line = is_infix && !site.ends_line(at - 1);
    is_on_the_line.then(|| Edit::replace(site.span(at), "/").sure_if(false).costing(-1))
}

/// With a space after it, the `-` may as well have lost its left operand.
fn negation(site: &Site, at: usize) -> Option<Edit> {
    let is_second_dash =
        site.word_before(at) == "-" && (site.is_tight(at) || site.is_tight(at - 1));
    (site.word(at) == "-" && !site.follows_operand(at)).then_some(())?;
    // In `-n mod 2`, the unknown word is an operator.
    let operands = site.operands(at + 1).into_iter().enumerate();
    let call =
        operands.take_while(|(index, it)| *index == 0 || !site.is(it.start, &["mod", "div", "or"]));
    let operand = at + 1..call.last()?.1.end;
    let edit = site.fill(at..operand.end, "~$1", &[operand])?.at(site.span(at));
    Some(edit.sure_if(site.is_tight(at + 1) && !is_second_dash))
}

fn negative_argument(site: &Site, id: ExprId) -> Vec<Edit> {
    let Expr::Binary(BinaryOp::Arithmetic(Arithmetic::Subtract), .., minus) = site.ast[id] else {
        return Vec::new();
    };
    let is_sign = !site.is_tight(site.index(minus)) && site.is_tight(site.index(minus) + 1);
    Vec::from_iter(is_sign.then(|| Edit::replace(minus, "~").at(site.ast.span(id))))
}

fn digit_separator(site: &Site, at: usize) -> Option<Edit> {
    let digits = site.word(at + 1).strip_prefix('_')?.replace('_', "");
    let is_one_number = site.kind(at) == Kind::Integer && site.is_tight(at + 1);
    let edit = Edit::replace(site.cover(at..at + 2), format!("{}{digits}", site.word(at)));
    (is_one_number && digits.parse::<u32>().is_ok()).then_some(edit)
}

fn chained_comparison(site: &Site) -> Option<Edit> {
    let direction = |span| site.text.at(span).chars().next().filter(|c| "<>".contains(*c));
    let is_ordering = |op| op != BinaryOp::NotEqual;
    let (whole, parts, operators) = site.ast.ids().find_map(|id| {
        let Expr::Binary(outer, left, c, second) = site.ast[id] else { return None };
        let Expr::Binary(inner, a, b, first) = site.ast[left] else { return None };
        let is_chain =
            direction(first)? == direction(second)? && is_ordering(inner) && is_ordering(outer);
        (second == site.span(site.error) && is_chain).then_some((id, [a, b, c], [inner, outer]))
    })?;
    let (parts, [first, second]) =
        (parts.map(|it| site.tokens_of(it)), operators.map(BinaryOp::spelling));
    let plain = format!("$1 {first} $2 andalso $2 {second} $3");
    // If the middle is computed beforehand, so must the left side be.
    let bound = site.once(&site.once(&plain, &parts, 2), &parts, 1);
    let edit = [plain, bound].iter().find_map(|it| site.fill(site.tokens_of(whole), it, &parts))?;
    Some(edit)
}

fn implied_product(site: &Site, id: ExprId) -> Vec<Edit> {
    let Expr::Apply(left, right) = site.ast[id] else { return Vec::new() };
    let is_product = matches!(site.ast[left], Expr::Integer(_) | Expr::Group(_))
        && site.is_tight(site.tokens_of(right).start)
        && site.class(site.tokens_of(right).start) != Class::Unknown;
    Vec::from_iter(site.rewrite(id, "$1 * $2", &[left, right]).filter(|_| is_product))
}

/// After a reference, it is C's division.
fn haskell_inequality(site: &Site, at: usize) -> Option<Edit> {
    (site.word(at) == "/=" && at > 0).then_some(())?;
    let is_update = site.word_before(at - 1) != "!" && super::references::is_cell(site, at - 1);
    (!is_update).then(|| Edit::replace(site.span(at), "<>"))
}
