//! The reference evaluator's values, environments and memory. Nothing is ever freed.

use std::ops::{Index, IndexMut};

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::went_wrong;
use crate::machine::{Header, Heap, Kind, Pc, Tag, ThunkState, Word};
use crate::ml::builtin::Builtin;
use crate::ml::runtime::{LAZY, LEFT, RIGHT, STREAM};
use crate::ml::syntax::{ExprId, Name};
use crate::source::{Budget, Fallible};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Val(usize);

#[derive(Clone)]
pub enum Value {
    Integer(BigInt),
    Boolean(bool),
    Unit,
    Nil,
    Cons(Val, Val),
    Pair(Val, Val),
    Reference(usize),
    Closure(Env, Name, ExprId),
    /// The specification's `(rec, E, x, e)`. Only environments hold one.
    Recursion(Env, ExprId),
    Builtin(Builtin),
    /// `stake` with its first argument.
    Taking(Val),
    Left(Val),
    Right(Val),
    Stream(Val, Val),
    Lazy(Val),
    Delayed(Suspension),
}

#[derive(Clone, Copy)]
pub enum Suspension {
    Pending(Env, ExprId),
    Running,
    Done(Val),
}

#[derive(Clone, Copy)]
pub struct Env(Option<usize>);

impl Env {
    pub const EMPTY: Self = Self(None);
}

#[derive(Default)]
pub struct State {
    values: Vec<Value>,
    frames: Vec<(Name, Val, Env)>,
    /// A location is reserved before its content is evaluated, as rule E-REF says.
    pub memory: Vec<Option<Val>>,
}

impl State {
    pub const BYTES_PER_STEP: usize = 2 * size_of::<Value>();

    pub fn add(&mut self, value: Value) -> Val {
        self.values.push(value);
        Val(self.values.len() - 1)
    }

    pub fn extend(&mut self, env: Env, name: Name, value: Val) -> Env {
        self.frames.push((name, value, env));
        Env(Some(self.frames.len() - 1))
    }

    /// From the innermost, shadowed ones included.
    pub fn bindings(&self, env: Env) -> impl Iterator<Item = (Name, Val)> {
        let frame = |env: Env| env.0.map(|at| self.frames[at]);
        std::iter::successors(frame(env), move |&(.., outer)| frame(outer))
            .map(|(name, value, _)| (name, value))
    }

    pub fn content(&self, reference: Val) -> Val {
        let Value::Reference(location) = self[reference] else { went_wrong() };
        self.memory[location].unwrap_or_else(|| went_wrong())
    }

    pub fn assign(&mut self, reference: Val, content: Val) {
        let Value::Reference(location) = self[reference] else { went_wrong() };
        self.memory[location] = Some(content);
    }

    /// The parts of a value that printing shows.
    pub fn parts(&self, value: Val) -> Vec<Val> {
        match self[value] {
            Value::Cons(a, b) | Value::Pair(a, b) => vec![a, b],
            Value::Left(part) | Value::Right(part) | Value::Delayed(Suspension::Done(part)) => {
                vec![part]
            }
            Value::Reference(_) => vec![self.content(value)],
            _ => Vec::new(),
        }
    }

    /// Builds as much of a value on the machine's heap as printing shows.
    pub fn to_word(&self, root: Val, heap: &mut Heap, budget: &Budget) -> Fallible<Word> {
        let mut built = FxHashMap::<Val, Word>::default();
        let mut pending = vec![root];
        while let Some(&value) = pending.last() {
            budget.charge(2 * size_of::<Word>())?;
            let parts = self.parts(value);
            if let Some(&unbuilt) = parts.iter().find(|part| !built.contains_key(part)) {
                pending.push(unbuilt);
                continue;
            }
            let part = |at: usize| built[&parts[at]];
            let word = match &self[value] {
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
                Value::Closure(..)
                | Value::Recursion(..)
                | Value::Builtin(_)
                | Value::Taking(_) => heap.blank(Header::closure(Pc::default(), 1, 0))?,
            };
            built.insert(value, word);
            pending.pop();
        }
        Ok(built[&root])
    }
}

impl Index<Val> for State {
    type Output = Value;

    fn index(&self, value: Val) -> &Value {
        &self.values[value.0]
    }
}

impl IndexMut<Val> for State {
    fn index_mut(&mut self, value: Val) -> &mut Value {
        &mut self.values[value.0]
    }
}
