//! Building a program in the order in which it runs.

use std::ops::{Deref, DerefMut};

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::ir::{Args, Cont, Exit, Fun, Label, Params, Role, Stmt};
use super::{Atom, Callee, FunId, Operands, Prim, Program, Test, Var};
use crate::machine::Word;
use crate::text::Span;

/// A path of control that waits for its destination.
pub struct Edge {
    pub(super) from: Label,
    pub(super) args: Args,
}

pub type Edges = SmallVec<[Edge; 1]>;

/// The continuation of an expression.
pub enum Destination {
    Return,
    /// The paths that have reached it so far, each with one value.
    Join(Edges),
}

impl Destination {
    pub fn join() -> Self {
        Self::Join(Edges::new())
    }
}

/// The continuations of a function under construction.
pub struct Body {
    pub(super) conts: Vec<Cont>,
    pub(super) current: Label,
}

impl Body {
    pub(super) fn new(params: Params) -> Self {
        Self { conts: vec![Cont::new(params)], current: Label::ENTRY }
    }

    fn add(&mut self, params: Params) -> Label {
        self.conts.push(Cont::new(params));
        Label(self.conts.len() as u32 - 1)
    }

    pub(super) fn push(&mut self, stmt: Stmt) {
        let body = &mut self.conts[self.current.index()].body;
        if body.is_empty() {
            // Most continuations have one statement.
            body.reserve_exact(1);
        }
        body.push(stmt);
    }

    fn end(&mut self, exit: Exit) {
        self.conts[self.current.index()].exit = exit;
    }

    /// Suspends the current path, to go on at a `join`.
    pub fn leave(&mut self, args: &[Atom]) -> Edge {
        Edge { from: self.current, args: args.into() }
    }

    /// Gives the paths on which the test holds, and on which it does not.
    pub fn branch(&mut self, test: Test, a: Atom, b: Atom) -> (Edges, Edges) {
        let (yes, no) = (self.add(Params::new()), self.add(Params::new()));
        self.end(Exit::Branch { test, args: [a, b], yes, no });
        let edges = |from| smallvec![Edge { from, args: Args::new() }];
        (edges(yes), edges(no))
    }

    /// Goes on where paths meet, and gives the values that they bring. Where those differ, they
    /// are bound to `params`. One path alone simply continues.
    pub(super) fn join_as(&mut self, mut edges: Edges, params: &[Var]) -> Args {
        if let [only] = edges.as_mut_slice() {
            self.current = only.from;
            return std::mem::take(&mut only.args);
        }
        let agreed = |at: usize| {
            let first = edges.first()?.args[at];
            edges.iter().all(|edge| edge.args[at] == first).then_some(first)
        };
        let agreed: SmallVec<[_; 4]> = (0..params.len()).map(agreed).collect();
        let differing = || (0..params.len()).filter(|&at| agreed[at].is_none());
        self.current = self.add(differing().map(|at| params[at]).collect());
        for Edge { from, args } in edges {
            let args = differing().map(|at| args[at]).collect();
            self.conts[from.index()].exit = Exit::jump(self.current, args);
        }
        agreed.iter().zip(params).map(|(agreed, &param)| agreed.unwrap_or(param.into())).collect()
    }

    /// Goes on where paths that bring no values meet.
    pub fn resume(&mut self, edges: Edges) {
        self.join_as(edges, &[]);
    }

    pub(super) fn start_loop_as(&mut self, args: Args, params: Params) -> Label {
        let header = self.add(params);
        self.end(Exit::jump(header, args));
        self.current = header;
        header
    }

    /// Starts a continuation that may `repeat`.
    pub fn start_loop(&mut self) -> Label {
        self.start_loop_as(Args::new(), Params::new())
    }

    pub fn repeat(&mut self, header: Label, args: &[Atom], span: Span) {
        self.end(Exit::Jump { to: header, args: args.into(), span });
    }

    pub(super) fn call_as(&mut self, result: Var, callee: Callee, args: &[Atom], span: Span) {
        let then = self.add(smallvec![result]);
        self.end(Exit::Call { callee, args: args.into(), then: Some(then), span });
        self.current = then;
    }

    pub fn tail_call(&mut self, callee: Callee, args: &[Atom], span: Span) {
        self.end(Exit::Call { callee, args: args.into(), then: None, span });
    }

    pub fn give(&mut self, result: Atom) {
        self.end(Exit::Return(result));
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    Anonymous,
    /// Keep the source's names, for a listing.
    Named,
}

/// What front ends lower into. It dereferences to the innermost unfinished function.
pub struct Builder {
    program: Program,
    naming: Naming,
    body: Body,
    enclosing: Vec<Body>,
}

impl Builder {
    /// What to charge for each node of a syntax tree, to cover its form here and in each pass.
    pub const BYTES_PER_NODE: usize = 160;

    /// Starts the main function, and gives its parameters.
    pub fn new(operands: Operands, naming: Naming, arity: usize) -> (Self, Args) {
        let program = Program {
            funs: Vec::new(),
            var_count: 0,
            operands,
            is_optimised: false,
            names: FxHashMap::default(),
        };
        let mut builder =
            Self { program, naming, body: Body::new(Params::new()), enclosing: Vec::new() };
        builder.declare("main");
        let params = builder.begin(arity);
        builder.enclosing.clear();
        (builder, params)
    }

    pub fn finish(mut self) -> Program {
        self.program[Program::MAIN].conts = self.body.conts;
        self.program
    }

    /// Makes a function that can be mentioned at once, and must be given to `end` and to `bind`.
    pub fn declare(&mut self, name: &str) -> FunId {
        let var = self.program.fresh();
        self.name(var.into(), name);
        self.program.add(Fun { name: var, conts: Vec::new(), role: Role::Plain })
    }

    pub fn value_of(&self, fun: FunId) -> Atom {
        self.program[fun].name.into()
    }

    /// Starts a function's body, and gives its parameters.
    pub fn begin(&mut self, arity: usize) -> Args {
        let params: Params = (0..arity).map(|_| self.program.fresh()).collect();
        let atoms = params.iter().copied().map(Atom::Var).collect();
        self.enclosing.push(std::mem::replace(&mut self.body, Body::new(params)));
        atoms
    }

    pub fn end(&mut self, fun: FunId) {
        let outer = self.enclosing.pop().expect("every `end` has its `begin`");
        self.program[fun].conts = std::mem::replace(&mut self.body, outer).conts;
    }

    /// Brings functions into scope here. They may refer to each other.
    pub fn bind(&mut self, funs: &[FunId]) {
        self.push(Stmt::Funs(funs.into()));
    }

    pub fn keeps_names(&self) -> bool {
        self.naming == Naming::Named
    }

    pub fn name(&mut self, atom: Atom, name: &str) {
        if let (Naming::Named, Atom::Var(var)) = (self.naming, atom)
            && !name.is_empty()
        {
            self.program.names.entry(var).or_insert_with(|| name.to_owned());
        }
    }

    pub fn prim(&mut self, prim: Prim, args: &[Atom], span: Span) -> Atom {
        let var = self.program.fresh();
        let args = std::array::from_fn(|at| args.get(at).copied().unwrap_or(Atom::UNIT));
        self.push(Stmt::Let { var, prim, args, span });
        var.into()
    }

    pub fn field(&mut self, object: Atom, index: u32) -> Atom {
        self.prim(Prim::Field(index), &[object], Span::NONE)
    }

    pub fn call(&mut self, callee: Callee, args: &[Atom], span: Span) -> Atom {
        let result = self.program.fresh();
        self.call_as(result, callee, args, span);
        result.into()
    }

    pub fn test(&mut self, class: super::Class, value: Atom) -> (Edges, Edges) {
        self.branch(Test::Is(class), value, Atom::UNIT)
    }

    /// Ends the current path by handing a value to its continuation.
    pub fn deliver(&mut self, value: Atom, destination: &mut Destination) {
        match destination {
            Destination::Return => self.give(value),
            Destination::Join(edges) => edges.push(self.leave(&[value])),
        }
    }

    /// Ends the current path with a call, which is a tail call if it can be.
    pub fn call_into(
        &mut self,
        callee: Callee,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        if let Destination::Return = destination {
            return self.tail_call(callee, args, span);
        }
        let result = self.call(callee, args, span);
        self.deliver(result, destination);
    }

    /// Goes on where the paths into a `Destination::Join` meet, and gives the value that they bring.
    pub fn arrive(&mut self, destination: Destination) -> Atom {
        let Destination::Join(edges) = destination else { return Atom::UNIT };
        let param = self.program.fresh();
        self.join_as(edges, &[param])[0]
    }

    /// The value of a test: `when_true` or `when_false`.
    pub fn select(&mut self, (yes, no): (Edges, Edges), when_true: Word, when_false: Word) -> Atom {
        let bring = |word: Word| move |edge| Edge { args: smallvec![word.into()], ..edge };
        let edges =
            yes.into_iter().map(bring(when_true)).chain(no.into_iter().map(bring(when_false)));
        self.arrive(Destination::Join(edges.collect()))
    }
}

impl Deref for Builder {
    type Target = Body;

    fn deref(&self) -> &Body {
        &self.body
    }
}

impl DerefMut for Builder {
    fn deref_mut(&mut self) -> &mut Body {
        &mut self.body
    }
}
