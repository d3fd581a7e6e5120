//! Parentheses that are missing from a text that can be read without them.

use super::prelude::*;
use crate::text::Span;

const WORDS: &str = "parentheses are missing";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::measured("call-as-argument", WORDS).finds(AtSuspect(|site, id| regroup(site, id, Shape::Call)))
        .examples(&["hd tl (1 :: 2 :: nil) ⟹ hd (tl (1 :: 2 :: nil))", "fn l => succ hd l * 2 ⤳ fn l => succ (hd l) * 2"]),
    Rule::measured("operation-as-argument", WORDS).finds(AtSuspect(|site, id| regroup(site, id, Shape::Operation)))
        .examples(&[
            "iszero 2 - 1 ⟹ iszero (2 - 1)", "not 1 = 2 ⟹ not (1 = 2)",
            "fn l => 1 + hd (2 * 3) :: l ⟹ fn l => 1 + hd (2 * 3 :: l)",
            "let g = fn a => fn b => a * b in g 2+1 3+1 end ⤳ let g = fn a => fn b => a * b in g (2+1) (3+1) end",
        ]),
    Rule::guess("missing-parentheses", WORDS).finds(AtSuspect(|site, id| regroup(site, id, Shape::Operand)))
        .examples(&["fn f => succ f 1 ⤳ fn f => succ (f 1)", "fn f => f fn x => 1 nil ⤳ fn f => f (fn x => 1) nil"]),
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
    if site.kind(stretch.start) == Kind::Fn {
        return site.follows_operand(stretch.start).then_some(Shape::Operand);
    }
    let (ast, first) = (&site.ast, stretch.start..site.operand(stretch.start)?);
    if let Kind::Prefix(op) = site.kind(stretch.start.checked_sub(1)?) {
        return Some(if op == UnaryOp::Not { Shape::Operation } else { Shape::Operand });
    }
    let node = site.node_at(first.clone()).filter(|&it| !ast.is_callee(it))?;
    let (function, before) = ast.call(ast.parent(node)?);
    let given = before.len() + site.operands(stretch.end).len();
    require(!before.is_empty() && ast.takes(function).is_none_or(|arity| arity == given))?;
    let operands = site.operands(stretch.start);
    let last = operands.get(ast.takes(node).unwrap_or(0)).filter(|it| it.end <= stretch.end);
    let last = last.unwrap_or(&first);
    // In `fold f base rev l`, the last word of `base rev` may as well start a call.
    let closing = site.node_at(stretch.end - 1..stretch.end);
    let may_call = closing.is_some_and(|it| site.types[it] == Con::Arrow) && given > before.len();
    // In `f t :: nil` or `f h :: g t`, the `::` may be meant to join lists.
    let cons = site.reach(last.end, &["::"]);
    let ends_the_call = cons + 2 == stretch.end && given == before.len();
    let may_join = cons < stretch.end && !(ends_the_call && site.is_name(cons + 1));
    match site.kind(last.end) {
        _ if last.end == stretch.end => Some(if may_call { Shape::Operand } else { Shape::Call }),
        Kind::Infix(BinaryOp::Arithmetic(_)) if may_call => None,
        Kind::Infix(BinaryOp::Cons | BinaryOp::Arithmetic(_)) if may_join => Some(Shape::Operand),
        Kind::Infix(BinaryOp::Cons | BinaryOp::Arithmetic(_)) => Some(Shape::Operation),
        Kind::Infix(_) => None,
        _ => ast.takes(function).filter(|_| site.is_name(first.start)).map(|_| Shape::Operand),
    }
}

/// Parentheses around any stretch of the operators and calls that an expression is part of.
fn regroup(site: &Site, id: ExprId, wanted: Shape) -> Found {
    const REACH: usize = 6;
    let ast = &site.ast;
    let is_call = |id| matches!(ast[id], Expr::Apply(..));
    let is_flat = |id: ExprId| match ast[id] {
        Expr::Binary(op, ..) => op != BinaryOp::Sequence,
        Expr::Fn(..) => ast.ancestors(id).find(|&it| ast.arity(it) == 0).is_some_and(is_call),
        _ => matches!(ast[id], Expr::Apply(..) | Expr::Unary(..)),
    };
    let whole = ast.ancestors(id).take(2 * REACH).take_while(|&it| is_flat(it)).last();
    let (mut pending, mut nodes, mut leaves) = (vec![whole.unwrap_or(id)], Vec::new(), Vec::new());
    while let Some(part) = pending.pop().filter(|_| nodes.len() < 200) {
        nodes.push(ast.span(part));
        match is_flat(part) {
            true => pending.extend(ast[part].children().into_iter().rev()),
            false => leaves.push(ast.span(part)),
        }
    }
    let mut starts = Vec::from_iter(nodes.iter().map(|node| node.just_before()));
    starts.dedup();
    let ends = |start: Span| leaves.iter().filter(move |leaf| leaf.end > start.start).take(REACH);
    let stretches = starts.iter().flat_map(|&start| ends(start).map(move |&last| start.to(last)));
    let grouped = |stretch: Span| {
        let (tokens, shape) = (site.within(stretch), shape(site, &site.within(stretch)));
        require(shape.unwrap_or(Shape::Operand) == wanted)?;
        let added = Edit::new(Change::around(stretch, "(", ")"));
        // The mistake is in the smallest expression that holds all of the stretch.
        let at = nodes.iter().rfind(|node| node.contains(stretch)).copied().unwrap_or(stretch);
        let edit = moved_bracket(site, &tokens).unwrap_or(added).at(at).only_if(shape.is_some());
        // `f f x` may as well have a word too many.
        let edit = edit.sure_if(site.word_before(tokens.start) != site.word(tokens.start));
        // Whoever leaves one argument bare may leave the last one bare too, as in `f n-1 k-1`.
        let last = shape.and(site.operands(tokens.end).pop()).map(|it| site.span(it.start));
        let edit = edit.costing(last.is_some().into());
        let wider =
            last.iter().flat_map(|&start| ends(start).skip(1).map(move |&end| start.to(end)));
        let wider = wider.map(|it| {
            let is_tight = !site.text.at(it).contains(' ') && !site.is_tight(site.within(it).end);
            edit.clone().and(Change::around(it, "(", ")")).costing(if is_tight { 0 } else { 2 })
        });
        Some(Vec::from_iter(wider.chain([edit.clone()])))
    };
    let is_new = |it: &Span| it.touches(ast.span(id)) && !nodes.contains(it);
    Some(stretches.filter(is_new).filter_map(grouped).flatten().collect())
}

/// In `f (a + b) :: l`, the `)` has only come too early.
fn moved_bracket(site: &Site, stretch: &Range<usize>) -> Option<Edit> {
    let Match { whole, parts, .. } = site.matching(stretch.start, "( $expr ) ::")?;
    require(whole.end < stretch.end)?;
    let parts = [parts[0].clone(), whole.end..stretch.end];
    site.write(&Match::new(stretch.clone(), parts), "($1 :: @2)")
}
