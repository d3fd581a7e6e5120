//! What the indentation of a program says, where that differs from what its grammar says.

use smallvec::{SmallVec, smallvec};

use super::syntax::{Ast, BinaryOp, Expr, ExprId, Kind, Map, Token};
use crate::text::Span;

/// A form whose last part reaches over a `;`, though what follows is indented as if it did not.
pub struct Swallowing {
    pub form: ExprId,
    /// `else`, `do` or `=>`.
    pub keyword: Span,
    /// The last statement that belongs to the form, and the first that does not.
    pub last: ExprId,
    pub swallowed: ExprId,
}

/// The parts of a form that end only where something around them does, or at an `else`.
pub fn open_parts(expr: &Expr) -> SmallVec<[ExprId; 2]> {
    match *expr {
        Expr::If(_, yes, no) => smallvec![yes, no],
        Expr::While(_, body) | Expr::Fn(_, body) => smallvec![body],
        Expr::Case(_, ref arms) => smallvec![arms[1].body],
        _ => smallvec![],
    }
}

/// The first `;` that each `else` reaches over, where most languages would end the branch, and each
/// keyword that reaches further than the indentation says.
pub fn overreaches(ast: &Ast, swallowings: &[Swallowing]) -> Vec<Span> {
    let split = |id| match ast[id] {
        Expr::Binary(BinaryOp::Sequence, before, _, semicolon) => Some((before, semicolon)),
        _ => None,
    };
    let semicolons = ast.ids().filter_map(|id| {
        let Expr::If(.., branch) = ast[id] else { return None };
        Some(std::iter::successors(split(branch), |&(before, _)| split(before)).last()?.1)
    });
    semicolons.chain(swallowings.iter().map(|it| it.keyword)).collect()
}

pub fn swallowings(ast: &Ast) -> Vec<Swallowing> {
    let is_sequence = |id| matches!(ast[id], Expr::Binary(BinaryOp::Sequence, ..));
    let (mut found, mut parents) = (Vec::new(), None);
    for form in ast.ids() {
        for part in open_parts(&ast[form]).into_iter().filter(|&part| is_sequence(part)) {
            found.extend(swallowing(ast, form, part, parents.get_or_insert_with(|| ast.parents())));
        }
    }
    found
}

fn swallowing(
    ast: &Ast,
    form: ExprId,
    part: ExprId,
    parents: &Map<ExprId, Option<ExprId>>,
) -> Option<Swallowing> {
    let (text, statements) = (ast.text, ast.statements(part));
    let first = ast.span(statements[0]);
    let keyword = ast.tokens
        [ast.tokens.partition_point(|token| token.span.start < first.start).checked_sub(1)?]
    .span;
    let is_bracketed = match (&ast[form], parents[form].map(|parent| &ast[parent])) {
        (Expr::Fn(..), Some(Expr::Apply(..) | Expr::Binary(BinaryOp::Assign, ..))) => false,
        (Expr::Fn(..), _) => return None,
        (Expr::While(..), Some(Expr::Group(_))) => true,
        _ => false,
    };
    let brackets = text.line_before(keyword).trim_start().chars().take_while(|&c| c == '(').count();
    let margin = text.indentation(keyword) + brackets;
    let is_outside = |span: Span| {
        let column = text.column(span);
        match text.starts_line(first) {
            true => column < text.column(first) && column <= margin,
            false => !is_bracketed && (column <= margin || column == text.column(ast.span(form))),
        }
    };
    let pair = statements
        .windows(2)
        .find(|pair| text.starts_line(ast.span(pair[1])) && is_outside(ast.span(pair[1])))?;
    Some(Swallowing { form, keyword, last: pair[0], swallowed: pair[1] })
}

/// The tokens that start a line too far to the left for the bracket or `let` that they are in.
pub fn outdented(ast: &Ast) -> Vec<usize> {
    let (text, mut found) = (ast.text, Vec::new());
    // The least column for a line inside each open form, and for the token that closes it.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (at, &Token { kind, span }) in ast.tokens.iter().enumerate() {
        // A form in parentheses may have its `else` under the `(`.
        let is_closer = matches!(kind, Kind::Close | Kind::In | Kind::End | Kind::And | Kind::Else);
        if let Some(&(inside, closer)) =
            open.last().filter(|_| kind != Kind::EndOfText && text.starts_line(span))
        {
            // One line often has the `end`s of a whole chain of `let`s.
            let is_shared = kind == Kind::End && ast.tokens[at + 1].kind == Kind::End;
            if !is_shared && text.column(span) < if is_closer { closer } else { inside } {
                found.push(at);
            }
        }
        match kind {
            Kind::Open | Kind::Let => {
                open.push((text.indentation(span) + 1, text.indentation(span)))
            }
            Kind::In if let Some((inside, closer)) = open.last_mut() => {
                let next = ast.tokens[at + 1].span;
                *inside = if text.starts_line(next) { text.column(next) } else { *closer };
            }
            Kind::Close | Kind::End => _ = open.pop(),
            _ => {}
        }
    }
    found
}

/// How often the layout speaks against the tree.
pub fn penalty(ast: &Ast, swallowings: &[Swallowing]) -> usize {
    let text = ast.text;
    let is_misaligned = |&id: &ExprId| {
        let Expr::Binary(BinaryOp::Sequence, before, next, _) = ast[id] else { return false };
        let previous = if let Expr::Binary(BinaryOp::Sequence, _, last, _) = ast[before] {
            last
        } else {
            before
        };
        let spans = [ast.span(previous), ast.span(next)];
        spans.iter().all(|&span| text.starts_line(span))
            && text.column(spans[0]) != text.column(spans[1])
    };
    // `f (n) - 1`, but not `f(n)`.
    let is_idle_bracket = |&id: &ExprId| {
        matches!(ast[id], Expr::Group(inner) if ast[inner].children().is_empty())
            && text.line_before(ast.span(id)).ends_with(' ')
    };
    // `(a; b) := c`
    let cuts_a_statement = |&id: &ExprId| matches!(ast[id], Expr::Binary(op, left, ..) if op != BinaryOp::Sequence && matches!(ast.bare(left), Expr::Binary(BinaryOp::Sequence, ..)));
    ast.ids().filter(cuts_a_statement).count()
        + ast.ids().filter(is_idle_bracket).count()
        + outdented(ast).len()
        + swallowings.len()
        + ast.ids().filter(is_misaligned).count()
}
