//! Parentheses that are missing from a text that can be read without them.

use std::ops::Range;

use crate::diagnostic::Change;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::ml::syntax::{BinaryOp, Expr, ExprId, Kind, UnaryOp};
use crate::repair::Edit;
use crate::text::Span;

const WORDS: &str = "parentheses are missing";

pub static RULES: &[Rule] = &[
    Rule::measured("call-as-argument", WORDS)
        .finds(AtSuspect(|site, id| regroup(site, id, Shape::Call)))
        .examples(&["hd tl (1 :: 2 :: nil) ⟹ hd (tl (1 :: 2 :: nil))"]),
    Rule::measured("operation-as-argument", WORDS)
        .finds(AtSuspect(|site, id| regroup(site, id, Shape::Operation)))
        .examples(&[
            "iszero 2 - 1 ⟹ iszero (2 - 1)",
            "not 1 = 2 ⟹ not (1 = 2)",
            "fn l => 1 + hd (2 * 3) :: l ⟹ fn l => 1 + hd (2 * 3 :: l)",
        ]),
    Rule::guess("missing-parentheses", WORDS)
        .finds(AtSuspect(|site, id| regroup(site, id, Shape::Operand)))
        .examples(&["fn f => succ f 1 ⤳ fn f => succ (f 1)"]),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// A function and as many arguments as it has parameters.
    Call,
    /// Arithmetic or `::` whose first operand was read as the whole argument.
    Operation,
    /// Another argument that makes the number of arguments right, or the operand of a prefix.
    Operand,
}

/// `None` unless it becomes an operand, and any call around it then has the right number.
fn shape(site: &Site, stretch: &Range<usize>) -> Option<Shape> {
    let (ast, first) = (site.ast, stretch.start..site.operand(stretch.start)?);
    let operator = site.kind(first.end);
    match site.kind(stretch.start.checked_sub(1)?) {
        Kind::Prefix(UnaryOp::Not) => return Some(Shape::Operation),
        Kind::Prefix(_) => return Some(Shape::Operand),
        _ => {}
    }
    let node = site.node_at(first.clone())?;
    let (function, before) = ast.call(site.parent(node).filter(|_| !site.is_callee(node))?);
    let given = before.len() + site.operands(stretch.end).len();
    (!before.is_empty() && site.arity(function).is_none_or(|arity| arity == given)).then_some(())?;
    let last = site.operands(stretch.start).get(site.arity(node).unwrap_or(0)).map(|it| it.end);
    match operator {
        Kind::Infix(BinaryOp::Arithmetic(_)) => Some(Shape::Operation),
        // In `f t :: nil` or `f h :: g t`, the `::` may be meant to join lists.
        Kind::Infix(BinaryOp::Cons)
            if stretch.end == first.end + 2 && site.is_name(first.end + 1) =>
        {
            Some(Shape::Operation)
        }
        Kind::Infix(BinaryOp::Cons) => Some(Shape::Operand),
        _ if last == Some(stretch.end) => Some(Shape::Call),
        _ => (site.arity(function).is_some()
            && !matches!(operator, Kind::Infix(_))
            && site.is_name(first.start))
        .then_some(Shape::Operand),
    }
}

/// Parentheses around any stretch of the operators and calls that an expression is part of.
fn regroup(site: &Site, id: ExprId, wanted: Shape) -> Vec<Edit> {
    const REACH: usize = 6;
    let ast = site.ast;
    let is_flat = |id: ExprId| {
        matches!(ast[id], Expr::Apply(..) | Expr::Unary(..))
            || matches!(ast[id], Expr::Binary(op, ..) if op != BinaryOp::Sequence)
    };
    let whole =
        site.ancestors(id).take(2 * REACH).take_while(|&it| is_flat(it)).last().unwrap_or(id);
    let (mut pending, mut nodes, mut ends) = (vec![whole], Vec::new(), Vec::new());
    while let Some(part) = pending.pop().filter(|_| nodes.len() < 200) {
        nodes.push(ast.span(part));
        match is_flat(part) {
            true => pending.extend(ast[part].children().into_iter().rev()),
            false => ends.push(ast.span(part).end),
        }
    }
    let mut starts = Vec::from_iter(nodes.iter().map(|node| node.start));
    starts.dedup();
    let stretches = starts.iter().flat_map(|&start| {
        ends.iter()
            .filter(move |&&end| end > start)
            .take(REACH)
            .map(move |&end| Span { start, end })
    });
    let grouped = |stretch: Span| {
        let tokens = site.within(stretch);
        let shape = shape(site, &tokens);
        (shape.unwrap_or(Shape::Operand) == wanted).then_some(())?;
        let edit =
            moved_bracket(site, &tokens).unwrap_or(Edit::new(Change::around(stretch, "(", ")")));
        // The mistake is in the smallest expression that holds all of the stretch.
        let at = nodes.iter().rfind(|node| node.contains(stretch)).copied().unwrap_or(stretch);
        // `f f x` may as well have a word too many.
        let is_doubled = site.word_before(tokens.start) == site.word(tokens.start);
        Some(edit.at(at).sure_if(!is_doubled).only_if(shape.is_some()))
    };
    stretches
        .filter(|it| it.touches(ast.span(id)) && !nodes.contains(it))
        .filter_map(grouped)
        .collect()
}

/// In `f (a + b) :: l`, the `)` has only come too early.
fn moved_bracket(site: &Site, stretch: &Range<usize>) -> Option<Edit> {
    let end =
        site.operand(stretch.start).filter(|&end| site.word(end) == "::" && end < stretch.end)?;
    let Expr::Group(inner) = site.ast[site.node_at(stretch.start..end)?] else { return None };
    site.fill(stretch.clone(), "($1 :: @2)", &[site.tokens_of(inner), end + 1..stretch.end])
}
