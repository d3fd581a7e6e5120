//! The intermediate form.
//!
//! Continuations are named and second-class, so each function keeps its own in a flat list rather
//! than in a nest of binders. A million statements in a row then need no recursion.
//!
//! Invariants:
//! - Each variable is bound once, and its binding dominates its uses.
//! - Continuation 0 is the entry. Nothing jumps to it, and its parameters are the function's.
//! - Control goes to a later continuation, except in the `Jump` that repeats a loop.
//! - The target of a branch or of a call has no other predecessor. (`thread` breaks this for
//!   branches, and `simplify` restores it.)

use std::ops::{Index, IndexMut};

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::machine::{Arithmetic, Kind, Pin, Service, Tag, Word};
use crate::text::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FunId(pub(super) u32);

/// A continuation of the current function.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Label(pub(super) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Atom {
    Var(Var),
    /// Never a pointer: those come from `Prim::Constant`.
    Const(Word),
}

pub type Args = SmallVec<[Atom; 2]>;
pub type Params = SmallVec<[Var; 4]>;

pub struct Program {
    /// Passes leave dead functions here; `Census::funs` lists the live ones.
    pub(super) funs: Vec<Fun>,
    pub(super) var_count: u32,
    pub(super) operands: Operands,
    pub(super) is_optimised: bool,
    /// Source names, kept only for listings.
    pub(super) names: FxHashMap<Var, String>,
}

/// What the front end promises about the operands of primitives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operands {
    /// Arithmetic gets integers, and `Head` and `Tail` get lists.
    WellTyped,
    Unchecked,
}

#[derive(Clone)]
pub struct Fun {
    pub name: Var,
    pub conts: Vec<Cont>,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    /// It only adapts its arguments for a worker, and is inlined wherever it is called.
    Wrapper,
    /// A further entry of the function that has its name.
    Entry,
}

#[derive(Clone)]
pub struct Cont {
    pub params: Params,
    pub body: Vec<Stmt>,
    pub exit: Exit,
}

#[derive(Clone)]
pub enum Stmt {
    /// Operands that the primitive does not take are `Atom::UNIT`.
    Let { var: Var, prim: Prim, args: [Atom; 2], span: Span },
    /// Functions that may refer to each other. Closure conversion replaces this by `Closure`s.
    Funs(SmallVec<[FunId; 4]>),
    /// Without `captures`, the closure's `size` fields start blank.
    Closure { var: Var, fun: FunId, size: usize, captures: Vec<Atom> },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Prim {
    Copy,
    Constant(Pin),
    Arithmetic(Arithmetic),
    Wrap32,
    Cons,
    Pair,
    Cell,
    Record(Kind),
    /// A record of this many zeros.
    Vector(u32),
    /// A word of an object that never changes. The object must be known to have it.
    Field(u32),
    Load(u32),
    Store(u32),
    /// Faults unless the operand is a cons, as `Tail` does.
    Head,
    Tail,
    /// Faults if the operand is a procedure.
    Data,
    /// A thunk's value; any other operand as it is.
    Force,
}

#[derive(Clone)]
pub enum Exit {
    Jump {
        to: Label,
        args: Args,
        span: Span,
    },
    /// Invokes the function's return continuation.
    Return(Atom),
    Branch {
        test: Test,
        args: [Atom; 2],
        yes: Label,
        no: Label,
    },
    /// Without `then`, the callee gets this function's return continuation: a tail call.
    Call {
        callee: Callee,
        args: Args,
        then: Option<Label>,
        span: Span,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Test {
    /// Of two integers.
    Less,
    /// The same word.
    Same,
    /// The same structure.
    Equal,
    Is(Class),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    SmallInt,
    Symbol,
    Builtin,
    Tag(Tag),
    Kind(Kind),
    /// A closure that takes this many arguments.
    Arity(u8),
    /// Of a closure: it does nothing until it has this many curried arguments.
    Takes(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Callee {
    /// A closure that takes just the arguments given.
    Value(Atom),
    /// A closure that `Takes` the arguments given.
    Curried(Atom),
    /// Made by closure conversion. If the function has a closure, that is the last argument.
    Direct(FunId),
    Host(Service),
}

impl Atom {
    pub const UNIT: Self = Self::Const(Word::UNIT);
    pub const NIL: Self = Self::Const(Word::NIL);

    pub const fn int(value: i64) -> Self {
        Self::Const(Word::wrapping_int(value))
    }

    pub(super) fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) => Some(var),
            Self::Const(_) => None,
        }
    }

    pub(super) fn word(self) -> Option<Word> {
        match self {
            Self::Var(_) => None,
            Self::Const(word) => Some(word),
        }
    }

    pub(super) fn as_int(self) -> Option<i64> {
        self.word()?.as_int()
    }
}

impl From<Var> for Atom {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl From<Word> for Atom {
    fn from(word: Word) -> Self {
        debug_assert!(!word.is_pointer());
        Self::Const(word)
    }
}

impl Label {
    pub(super) const ENTRY: Self = Self(0);

    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        (0..count as u32).map(Self)
    }
}

impl Program {
    pub(super) const MAIN: FunId = FunId(0);

    pub(super) fn fresh(&mut self) -> Var {
        self.var_count += 1;
        Var(self.var_count - 1)
    }

    pub(super) fn fresh_like(&mut self, original: Var) -> Var {
        let var = self.fresh();
        if let Some(name) = self.names.get(&original) {
            self.names.insert(var, name.clone());
        }
        var
    }

    pub(super) fn add(&mut self, fun: Fun) -> FunId {
        self.funs.push(fun);
        FunId(self.funs.len() as u32 - 1)
    }

    /// Whether a primitive can be dropped when its result is unused.
    pub(super) fn is_pure(&self, prim: Prim, args: &[Atom; 2]) -> bool {
        match prim {
            Prim::Arithmetic(_) if self.operands == Operands::Unchecked => false,
            Prim::Arithmetic(Arithmetic::Divide | Arithmetic::Remainder) => {
                args[1].as_int().is_some_and(|divisor| divisor != 0)
            }
            Prim::Store(_) | Prim::Head | Prim::Tail | Prim::Data | Prim::Force => false,
            _ => true,
        }
    }

    /// A function and those within it, unless they have more than `most` statements in all.
    pub(super) fn family(&self, id: FunId, most: usize) -> Option<SmallVec<[FunId; 4]>> {
        let (mut family, mut size) = (SmallVec::from_slice(&[id]), 0);
        for at in 0.. {
            let Some(member) = family.get(at).map(|&member| &self[member]) else { break };
            size += if member.conts.len() > most { member.conts.len() } else { member.size() };
            if size > most {
                return None;
            }
            family.extend(member.children());
        }
        Some(family)
    }

    /// The function that this one gives, if it does nothing else.
    pub(super) fn returned_function(&self, id: FunId, uses: &VarMap<u32>) -> Option<FunId> {
        let [Cont { body, exit: Exit::Return(Atom::Var(result)), .. }] = &self[id].conts[..] else {
            return None;
        };
        let [Stmt::Funs(funs)] = &body[..] else { return None };
        let [inner] = funs[..] else { return None };
        let Fun { name, role, .. } = self[inner];
        (name == *result && uses[name] == 1 && role == Role::Plain).then_some(inner)
    }

    /// Whether nothing in the program can run more than once.
    pub fn runs_once(&self) -> bool {
        self.funs.len() == 1 && !self[Self::MAIN].has_loop()
    }
}

impl Index<FunId> for Program {
    type Output = Fun;

    fn index(&self, id: FunId) -> &Fun {
        &self.funs[id.0 as usize]
    }
}

impl IndexMut<FunId> for Program {
    fn index_mut(&mut self, id: FunId) -> &mut Fun {
        &mut self.funs[id.0 as usize]
    }
}

impl Fun {
    pub(super) fn params(&self) -> &[Var] {
        &self.conts[0].params
    }

    pub(super) fn stmts(&self) -> impl Iterator<Item = &Stmt> {
        self.conts.iter().flat_map(|cont| &cont.body)
    }

    /// The functions defined directly in this one.
    pub(super) fn children(&self) -> impl Iterator<Item = FunId> {
        self.stmts().flat_map(Stmt::funs).copied()
    }

    pub(super) fn has_loop(&self) -> bool {
        let mut exits = Label::all(self.conts.len()).zip(&self.conts);
        exits.any(|(label, cont)| matches!(cont.exit, Exit::Jump { to, .. } if to <= label))
    }

    /// Statements and exits, not counting those of nested functions.
    pub(super) fn size(&self) -> usize {
        self.conts.iter().map(|cont| cont.body.len() + 1).sum()
    }
}

impl Cont {
    pub(super) fn new(params: Params) -> Self {
        Self { params, body: Vec::new(), exit: Exit::Return(Atom::UNIT) }
    }

    /// The parameters, and what the statements bind other than `Funs`.
    pub(super) fn bound(&self) -> impl Iterator<Item = Var> {
        self.params.iter().copied().chain(self.body.iter().filter_map(Stmt::var))
    }

    pub(super) fn used(&self) -> impl Iterator<Item = Var> {
        let operands = self.body.iter().flat_map(Stmt::operands).copied();
        operands.chain(self.exit.operands()).filter_map(Atom::var)
    }
}

impl Stmt {
    pub(super) fn unary(var: Var, prim: Prim, operand: impl Into<Atom>) -> Self {
        Self::binary(var, prim, operand, Atom::UNIT)
    }

    pub(super) fn binary(var: Var, prim: Prim, a: impl Into<Atom>, b: impl Into<Atom>) -> Self {
        Self::Let { var, prim, args: [a.into(), b.into()], span: Span::NONE }
    }

    pub(super) fn var(&self) -> Option<Var> {
        match self {
            Self::Let { var, .. } | Self::Closure { var, .. } => Some(*var),
            Self::Funs(_) => None,
        }
    }

    pub(super) fn funs(&self) -> &[FunId] {
        if let Self::Funs(funs) = self { funs } else { &[] }
    }

    pub(super) fn operands(&self) -> &[Atom] {
        match self {
            Self::Let { args, .. } => args,
            Self::Closure { captures, .. } => captures,
            Self::Funs(_) => &[],
        }
    }

    pub(super) fn operands_mut(&mut self) -> &mut [Atom] {
        match self {
            Self::Let { args, .. } => args,
            Self::Closure { captures, .. } => captures,
            Self::Funs(_) => &mut [],
        }
    }
}

impl Exit {
    pub(super) fn jump(to: Label, args: Args) -> Self {
        Self::Jump { to, args, span: Span::NONE }
    }

    pub(super) fn tail_call(callee: Var, args: impl IntoIterator<Item = Var>) -> Self {
        let args = args.into_iter().map(Atom::Var).collect();
        Self::Call { callee: Callee::Value(callee.into()), args, then: None, span: Span::NONE }
    }

    /// The function variable that this exit calls, and the arguments.
    pub(super) fn as_call(&self) -> Option<(Var, &Args)> {
        match self {
            Self::Call { callee: Callee::Value(Atom::Var(var)), args, .. } => Some((*var, args)),
            _ => None,
        }
    }

    pub(super) fn operands(&self) -> impl Iterator<Item = Atom> {
        let (first, rest): (_, &[Atom]) = match self {
            Self::Return(value) => (Some(*value), &[]),
            Self::Branch { args, .. } => (None, args),
            Self::Call {
                callee: Callee::Value(callee) | Callee::Curried(callee), args, ..
            } => (Some(*callee), args),
            Self::Call { args, .. } | Self::Jump { args, .. } => (None, args),
        };
        first.into_iter().chain(rest.iter().copied())
    }

    pub(super) fn operands_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        let (first, rest): (_, &mut [Atom]) = match self {
            Self::Return(value) => (Some(value), &mut []),
            Self::Branch { args, .. } => (None, args),
            Self::Call {
                callee: Callee::Value(callee) | Callee::Curried(callee), args, ..
            } => (Some(callee), args),
            Self::Call { args, .. } | Self::Jump { args, .. } => (None, args),
        };
        first.into_iter().chain(rest)
    }

    pub(super) fn successors(&self) -> impl Iterator<Item = Label> + use<> {
        let labels = match *self {
            Self::Jump { to, .. } => [Some(to), None],
            Self::Branch { yes, no, .. } => [Some(yes), Some(no)],
            Self::Call { then, .. } => [then, None],
            Self::Return(_) => [None, None],
        };
        labels.into_iter().flatten()
    }

    pub(super) fn relabel(&mut self, new: impl Fn(Label) -> Label) {
        match self {
            Self::Jump { to, .. } | Self::Call { then: Some(to), .. } => *to = new(*to),
            Self::Branch { yes, no, .. } => (*yes, *no) = (new(*yes), new(*no)),
            Self::Return(_) | Self::Call { .. } => {}
        }
    }
}

/// A table with an entry for every variable, also for those made after the table.
#[derive(Default)]
pub struct VarMap<T> {
    entries: Vec<T>,
    default: T,
}

impl<T> Index<Var> for VarMap<T> {
    type Output = T;

    #[inline]
    fn index(&self, var: Var) -> &T {
        self.entries.get(var.0 as usize).unwrap_or(&self.default)
    }
}

impl<T: Clone> IndexMut<Var> for VarMap<T> {
    #[inline]
    fn index_mut(&mut self, var: Var) -> &mut T {
        let index = var.0 as usize;
        if index >= self.entries.len() {
            self.entries.resize(index + 64, self.default.clone());
        }
        &mut self.entries[index]
    }
}
