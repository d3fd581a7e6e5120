//! Terms of the three calculi. Free and bound variables share a few names, to invite capture.

use simpl::calculus::{Calculus, Term};

use super::choices::Choices;

pub fn generate(choices: &mut Choices, calculus: Calculus) -> Term {
    let text = text(choices, calculus, 6);
    Term::parse(calculus, &text).unwrap_or_else(|error| panic!("{text}\n{error:?}"))
}

fn text(choices: &mut Choices, calculus: Calculus, depth: usize) -> String {
    let name = choices.pick(&["x", "y", "z", "x'"]);
    let choice = if depth == 0 { choices.below(2) } else { choices.below(12) };
    let mut part = || text(choices, calculus, depth - 1);
    match (choice, calculus) {
        (0, _) | (1, Calculus::Lambda) => name.into(),
        (1, Calculus::Dyn) => choices.pick(&["0", "5", "nil"]).into(),
        (1..=3, Calculus::Ski) => choices.pick(&["S", "K", "I"]).into(),
        (2..=5, Calculus::Lambda | Calculus::Dyn) => format!("(\\{name}.{})", part()),
        (6, Calculus::Dyn) => format!("({} + {})", part(), part()),
        (7..=9, Calculus::Dyn) => {
            let forms =
                [("cons", 2), ("car", 1), ("cdr", 1), ("ifz", 3), ("cond", 3), ("isnil", 1)];
            let (word, arity) = choices.pick(&forms);
            let parts: Vec<_> = (0..arity).map(|_| text(choices, calculus, depth - 1)).collect();
            format!("{word}({})", parts.join(", "))
        }
        _ => format!("({} {})", part(), part()),
    }
}
