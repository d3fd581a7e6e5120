//! The reference evaluator's values, environments and memory. Nothing is ever freed.

use std::ops::{Index, IndexMut};

use num_bigint::BigInt;

use crate::ml::builtin::Builtin;
use crate::ml::failure::went_wrong;
use crate::ml::syntax::{Binder, ExprId};

/// A later one is greater.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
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
    Closure(Env, Binder, ExprId),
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
    frames: Vec<(Binder, Val, Env)>,
    /// A location is reserved before its content is evaluated, as rule E-REF says.
    pub memory: Vec<Option<Val>>,
}

impl State {
    pub const BYTES_PER_STEP: usize = 2 * size_of::<Value>();

    pub fn add(&mut self, value: Value) -> Val {
        self.values.push(value);
        Val(self.values.len() - 1)
    }

    pub fn extend(&mut self, env: Env, binder: Binder, value: Val) -> Env {
        self.frames.push((binder, value, env));
        Env(Some(self.frames.len() - 1))
    }

    /// From the innermost, shadowed ones included.
    pub fn bindings(&self, env: Env) -> impl Iterator<Item = (Binder, Val)> {
        let frame = |env: Env| env.0.map(|at| self.frames[at]);
        std::iter::successors(frame(env), move |&(.., outer)| frame(outer))
            .map(|(binder, value, _)| (binder, value))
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
