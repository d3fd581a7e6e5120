//! Programs that are probably wrong. Only an analysis can tell.

use super::choices::Choices;
use super::tree::{Form, Tree, atom, call};
use crate::ml::syntax::{Arithmetic, BinaryOp, UnaryOp, lexer};
use crate::text::Text;

const NAMES: [&str; 3] = ["x", "y", "f"];
const CONSTANTS: [&str; 8] = ["1", "true", "nil", "()", "fst", "snd", "hd", "tl"];

/// The same program with one part changed, so that it has the wrong type, or is unbound, or fails.
pub fn altered(choices: &mut Choices, tree: &Tree) -> Tree {
    let nodes: Vec<_> = tree.nodes().collect();
    let (place, other) = (choices.below(nodes.len()), choices.pick(&nodes));
    let new = match choices.below(6) {
        0 => atom(choices.pick(&CONSTANTS[..4])),
        1 => other.clone(),
        2 => nodes[place].clone().prefixed(choices.pick(&[UnaryOp::Ref, UnaryOp::Deref])),
        3 => call("hd", call("tl", nodes[place].clone().infix(BinaryOp::Cons, atom("nil")))),
        4 => {
            let operation = choices.pick(&[Arithmetic::Divide, Arithmetic::Remainder]);
            nodes[place].clone().infix(BinaryOp::Arithmetic(operation), atom(0))
        }
        _ => atom(choices.pick(&NAMES)),
    };
    tree.with_node(place, new)
}

/// A term with no regard to types. Its few names meet often, which is what tests unification.
pub fn untyped(choices: &mut Choices, bound: &[&'static str], depth: usize) -> Tree {
    let Some(depth) = depth.checked_sub(1) else {
        let name = choices.pick_if_any(bound).filter(|_| !choices.one_in(4));
        return atom(name.unwrap_or_else(|| choices.pick(&CONSTANTS)));
    };
    let name = choices.pick(&NAMES);
    let inner = [bound, &[name]].concat();
    let choice = if bound.is_empty() { choices.below(5) } else { choices.below(16) };
    let mut part = |scope| {
        let depth = if choices.one_in(3) { 0 } else { depth };
        untyped(choices, scope, depth)
    };
    match choice {
        0..=2 => Form::Fn(name.into()).of([part(&inner)]),
        3 | 4 => Form::Let(name.into()).of([part(bound), part(&inner)]),
        5..=8 => part(bound).applied(part(bound)),
        9 => Form::Pair.of([part(bound), part(bound)]),
        10 => Form::If.of([part(bound), part(bound), part(bound)]),
        11 => part(bound).infix(BinaryOp::Cons, part(bound)),
        12 => part(bound).infix(BinaryOp::Equal, part(bound)),
        13 => part(bound).infix(BinaryOp::Assign, part(bound)),
        14 => part(bound).prefixed(UnaryOp::Deref),
        _ => part(bound).prefixed(UnaryOp::Ref),
    }
}

/// A program's text without one of the words or brackets that hold it together, or with it twice.
pub fn broken(choices: &mut Choices, tree: &Tree) -> Option<String> {
    const STRUCTURAL: [&str; 9] = ["let", "in", "end", "if", "then", "do", "=>", "(", ")"];
    let program = tree.to_string();
    let text = Text::detached(&program);
    let spans = lexer::lexemes(text).map(|token| token.span);
    let places: Vec<_> = spans.filter(|&span| STRUCTURAL.contains(&text.at(span))).collect();
    let range = text.range(choices.pick_if_any(&places)?);
    let word = &program[range.clone()];
    let new = if choices.one_in(3) { format!("{word} {word}") } else { String::new() };
    Some([&program[..range.start], &new, &program[range.end..]].concat().trim().replace("  ", " "))
}
