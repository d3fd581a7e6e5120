//! The judgements of an evaluation derivation: `{x ↦ 1}, {ℓ0 ↦ 2}; e ⇓ {ℓ0 ↦ 3}; v`.
//!
//! An empty environment or memory is left out, and so is a memory that has not changed.

use num_bigint::BigInt;

use super::Evaluator;
use super::state::{Env, Val, Value};
use crate::explain::StepId;

/// How many of the latest bindings, locations and list items are shown.
const SHOWN: usize = 4;
pub(super) const DEEPEST: usize = 3;

pub struct Opening {
    text: String,
    memory: Option<String>,
}

impl Evaluator<'_> {
    #[cold]
    pub(super) fn open_judgement(&mut self, step: StepId, env: Env) -> Opening {
        let mut seen = Vec::new();
        let visible = self.state.bindings(env).filter(|&(binder, _)| {
            let name = self.ast.name_of(binder);
            !seen.contains(&name) && {
                seen.push(name);
                true
            }
        });
        let env = mapping(visible.map(|(binder, value)| {
            format!("{} ↦ {}", self.ast.spelling_of(binder), self.show(value, DEEPEST))
        }));
        let memory = self.memory();
        let state: Vec<_> = env.into_iter().chain(memory.clone()).collect();
        let text = if state.is_empty() { String::new() } else { state.join(", ") + ";" };
        if let Some(derivation) = &mut self.derivation {
            derivation.set_judgement(step, text.clone(), "⇓ ?".into());
        }
        Opening { text, memory }
    }

    #[cold]
    pub(super) fn close_judgement(&mut self, step: StepId, opening: Opening, value: Val) {
        let changed = self.memory().filter(|memory| Some(memory) != opening.memory.as_ref());
        let after = format!(
            "⇓ {}{}",
            changed.map_or(String::new(), |memory| memory + "; "),
            self.show(value, DEEPEST)
        );
        if let Some(derivation) = &mut self.derivation {
            derivation.set_judgement(step, opening.text, after);
        }
    }

    fn memory(&self) -> Option<String> {
        let cells = self.state.memory.iter().enumerate().rev();
        mapping(cells.filter_map(|(at, content)| {
            Some(format!("ℓ{at} ↦ {}", self.show((*content)?, DEEPEST)))
        }))
    }

    /// With parentheses if an argument would need them.
    pub(super) fn operand_text(&self, value: Val, depth: usize) -> String {
        let text = self.show(value, depth);
        let is_closed = match self.state[self.state.resolved(value)] {
            Value::Integer(ref integer) => *integer >= BigInt::ZERO,
            Value::Boolean(_) | Value::Unit | Value::Nil | Value::Cons(..) | Value::Pair(..) => {
                true
            }
            _ => !text.contains(' '),
        };
        if is_closed { text } else { format!("({text})") }
    }

    pub(super) fn show(&self, value: Val, depth: usize) -> String {
        let part = |part| depth.checked_sub(1).map_or("…".into(), |depth| self.show(part, depth));
        let operand = |operand| {
            depth.checked_sub(1).map_or("…".into(), |depth| self.operand_text(operand, depth))
        };
        match self.state[self.state.resolved(value)] {
            Value::Integer(ref integer) if integer.bits() > 128 => {
                format!("<{} bits>", integer.bits())
            }
            Value::Integer(ref integer) => integer.to_string(),
            Value::Boolean(boolean) => boolean.to_string(),
            Value::Unit => "()".into(),
            Value::Nil | Value::Cons(..) => {
                let (mut items, mut rest) = (Vec::new(), self.state.resolved(value));
                while let (Value::Cons(head, tail), true) = (&self.state[rest], items.len() < SHOWN)
                {
                    items.push(part(*head));
                    rest = self.state.resolved(*tail);
                }
                items.extend((!matches!(self.state[rest], Value::Nil)).then(|| "…".into()));
                format!("[{}]", items.join(", "))
            }
            Value::Pair(first, second) => format!("({}, {})", part(first), part(second)),
            Value::Reference(location) => format!("ℓ{location}"),
            Value::Closure(..) if let Some(name) = self.known_name(value) => name,
            Value::Closure(_, param, _) => format!("fn {} => …", self.ast.spelling_of(param)),
            Value::Recursion(..) => "rec …".into(),
            Value::Builtin(builtin) => builtin.name().into(),
            Value::Taking(count) => format!("stake {}", operand(count)),
            Value::Left(content) => format!("inl {}", operand(content)),
            Value::Right(content) => format!("inr {}", operand(content)),
            Value::Stream(head, _) => format!("{} ::: …", part(head)),
            Value::Lazy(_) => "lazy …".into(),
            Value::Delayed(_) => "<delayed>".into(),
        }
    }
}

/// The entries come latest first, and are shown latest last.
fn mapping(entries: impl Iterator<Item = String>) -> Option<String> {
    let mut entries: Vec<_> = entries.take(SHOWN + 1).collect();
    if let Some(oldest) = entries.get_mut(SHOWN) {
        *oldest = "…".into();
    }
    entries.reverse();
    (!entries.is_empty()).then(|| format!("{{{}}}", entries.join(", ")))
}
