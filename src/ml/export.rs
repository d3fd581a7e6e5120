//! The reference evaluator's result as the library hands it out, which is in the machine's layout.

use rustc_hash::FxHashMap;

use super::reference::{State, Suspension, Val, Value};
use super::runtime::{LAZY, LEFT, RIGHT, STREAM};
use crate::limits::{Budget, Limited};
use crate::machine::{Header, Heap, Kind, Pc, Tag, ThunkState, Word};

/// Builds as much of a value on the machine's heap as printing shows.
pub fn to_word(state: &State, root: Val, heap: &mut Heap, budget: &Budget) -> Limited<Word> {
    let mut built = FxHashMap::<Val, Word>::default();
    let mut pending = vec![root];
    while let Some(&value) = pending.last() {
        budget.charge(2 * size_of::<Word>())?;
        let parts = state.parts(value);
        if let Some(&unbuilt) = parts.iter().find(|part| !built.contains_key(part)) {
            pending.push(unbuilt);
            continue;
        }
        let part = |at: usize| built[&parts[at]];
        let word = match &state[value] {
            Value::Integer(integer) => heap.integer(integer)?,
            Value::Boolean(boolean) => Word::bool(*boolean),
            Value::Unit => Word::UNIT,
            Value::Nil => Word::NIL,
            Value::Cons(..) => heap.cons(part(0), part(1))?,
            Value::Pair(..) => heap.object(Tag::Pair, [part(0), part(1)])?,
            Value::Reference(_) => heap.object(Tag::Cell, [part(0)])?,
            Value::Left(_) => heap.record(LEFT, part(0), Word::UNIT)?,
            Value::Right(_) => heap.record(RIGHT, part(0), Word::UNIT)?,
            Value::Stream(..) => heap.record(STREAM, Word::UNIT, Word::UNIT)?,
            Value::Lazy(_) => heap.record(LAZY, Word::UNIT, Word::UNIT)?,
            Value::Delayed(Suspension::Done(_)) => part(0),
            Value::Delayed(_) => {
                heap.record(Kind::THUNK, ThunkState::Pending.word(), Word::UNIT)?
            }
            Value::Closure(..) | Value::Recursion(..) | Value::Builtin(_) | Value::Taking(_) => {
                heap.blank(Header::closure(Pc::default(), 1, 0))?
            }
        };
        built.insert(value, word);
        pending.pop();
    }
    Ok(built[&root])
}
