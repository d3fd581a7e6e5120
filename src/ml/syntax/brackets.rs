//! Where an expression needs parentheses, judged by tokens alone, since its text may not parse.

use super::{Associativity, Kind, Precedence, UnaryOp, lexer};
use crate::text::Text;

/// How well an expression holds together, from worst to best.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tightness {
    /// It has words of another language.
    Unknown,
    Operation(Precedence),
    Call,
    Operand,
}

/// Whether an expression would fall apart between the text before it and the text after it.
pub fn needs_brackets(before: &str, expression: &str, after: &str) -> bool {
    let (tightness, is_open) = shape(expression);
    let gives_way = |neighbour: Kind, side| match neighbour {
        Kind::Infix(op) => {
            let (level, associativity) = op.fixity();
            let own = Tightness::Operation(level);
            tightness < own || tightness == own && associativity != side
        }
        Kind::Foreign => tightness < Tightness::Call,
        _ => false,
    };
    let on_the_left = kinds(before).last().is_some_and(|kind| match kind {
        _ if kind.ends_operand() => tightness < Tightness::Operand || is_open,
        Kind::Prefix(_) => tightness < Tightness::Operand,
        _ => gives_way(kind, Associativity::Right),
    });
    let on_the_right = kinds(after).next().is_some_and(|kind| match kind {
        _ if kind.starts_operand() => tightness < Tightness::Call || is_open,
        Kind::Infix(_) | Kind::Foreign => is_open || gives_way(kind, Associativity::Left),
        _ => false,
    });
    on_the_left || on_the_right
}

/// Its loosest part, and whether it ends in a form that would take in whatever follows.
fn shape(expression: &str) -> (Tightness, bool) {
    let (mut tightness, mut depth, mut follows_operand) = (Tightness::Operand, 0_usize, false);
    for kind in kinds(expression) {
        if depth == 0 {
            tightness = tightness.min(match kind {
                Kind::Infix(op) => Tightness::Operation(op.fixity().0),
                Kind::Foreign => Tightness::Unknown,
                Kind::Prefix(UnaryOp::Not | UnaryOp::Ref) => Tightness::Call,
                _ if follows_operand => Tightness::Call,
                _ => Tightness::Operand,
            });
        }
        match kind {
            Kind::Fn | Kind::Rec | Kind::If | Kind::While | Kind::Case if depth == 0 => {
                return (tightness, true);
            }
            Kind::Open | Kind::Let => depth += 1,
            Kind::Close | Kind::End => depth = depth.saturating_sub(1),
            _ => {}
        }
        follows_operand = kind.ends_operand();
    }
    (tightness, false)
}

/// The tokens as they will be once other languages' words are translated.
fn kinds(text: &str) -> impl Iterator<Item = Kind> {
    let text = Text::detached(text);
    let tokens = lexer::tokens(text).filter(|token| token.kind != Kind::EndOfText);
    tokens.map(move |token| match text.at(token.span) {
        "[" | "{" => Kind::Open,
        "]" | "}" => Kind::Close,
        "and" | "or" => Kind::Foreign,
        "case" => Kind::Case,
        "of" => Kind::Of,
        "->" => Kind::Arrow,
        _ => token.kind,
    })
}
