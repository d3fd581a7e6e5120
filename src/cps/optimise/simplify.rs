//! Shrinking reductions and inlining, in one walk that rebuilds each function.
//!
//! A function is left alone until something needs it. If that is its only use and a call, its body
//! moves there. If not, it is simplified where it stands, and a small one is then copied into calls.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::facts::Facts;
use super::pass::Progress;
use crate::cps::builder::{Body, Edges};
use crate::cps::census::Census;
use crate::cps::copy::Copier;
use crate::cps::ir::{Args, Cont, Exit, Label, Params, Role, Stmt, VarMap};
use crate::cps::{Atom, Callee, FunId, Prim, Program, Var};
use crate::limits::{Budget, Limited};
use crate::text::Span;

/// The largest function that is copied into its calls.
pub const SMALL_SIZE: usize = 20;
/// The same for a call that passes a known function, which the copy can then inline in turn.
pub const SPECIALISED_SIZE: usize = 80;
/// How deeply copies may be made within copies.
const COPY_DEPTH: usize = 12;

pub fn run(program: &mut Program, census: Census, budget: &Budget) -> Limited<Progress> {
    let mut simplifier = Simplifier {
        program,
        budget,
        uses: census.uses,
        known: VarMap::default(),
        functions: Vec::new(),
        outputs: Vec::new(),
        renamed: FxHashMap::default(),
        allowance: 2000 + census.size / 4,
        copy_depth: 0,
        progress: Progress::None,
    };
    simplifier.declare(Program::MAIN);
    simplifier.function(Program::MAIN)?;
    Ok(simplifier.progress)
}

pub(super) struct Simplifier<'a> {
    pub program: &'a mut Program,
    budget: &'a Budget,
    uses: VarMap<u32>,
    pub known: VarMap<Known>,
    functions: Vec<Function>,
    /// The functions being rebuilt, the innermost last.
    outputs: Vec<Output>,
    renamed: FxHashMap<Var, Var>,
    /// How many more statements may be added, by copies and by comparisons that are spelt out.
    pub(super) allowance: usize,
    copy_depth: usize,
    progress: Progress,
}

#[derive(Clone, Copy, Default)]
pub(super) enum Known {
    #[default]
    Nothing,
    /// The variable is gone, and this stands for it.
    Alias(Atom),
    Function(FunId),
    Result(Prim, [Atom; 2]),
}

#[derive(Clone, Copy, Default)]
struct Function {
    state: State,
    arity: usize,
    /// The output in which it is bound.
    depth: usize,
    is_recursive: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    /// No output mentions it, so it may yet be moved, or turn out dead.
    #[default]
    Untouched,
    Queued,
    InProgress,
    Done {
        size: usize,
    },
}

pub(super) struct Output {
    pub body: Body,
    pub facts: Facts,
    pub calls: u32,
    /// Counts the places so far where memory may have changed.
    pub writes: u32,
    role: Role,
    /// Functions bound here that must be simplified before this one is done.
    queue: Vec<FunId>,
}

/// Where the results of the body being walked go.
enum Results<'a> {
    Return,
    Into(&'a mut Edges),
}

/// What a walk knows about a continuation that it has not reached, or that is a loop.
#[derive(Default)]
struct Pending {
    edges: Edges,
    /// For a loop: one bit for each parameter that some turn changes.
    varying: Option<u32>,
    header: Label,
}

impl Simplifier<'_> {
    fn declare(&mut self, id: FunId) {
        let fun = &self.program[id];
        self.known[fun.name] = Known::Function(id);
        self.functions.resize(self.program.funs.len(), Function::default());
        let depth = self.outputs.len().saturating_sub(1);
        self.functions[id.0 as usize] =
            Function { arity: fun.params().len(), depth, ..Function::default() };
    }

    fn function(&mut self, id: FunId) -> Limited<()> {
        self.functions[id.0 as usize].state = State::InProgress;
        let (conts, role) = (std::mem::take(&mut self.program[id].conts), self.program[id].role);
        let body = Body::new(conts[0].params.clone());
        self.outputs.push(Output {
            body,
            facts: Facts::default(),
            calls: 0,
            writes: 0,
            role,
            queue: Vec::new(),
        });
        let args = conts[0].params.iter().copied().map(Atom::Var).collect();
        self.walk(conts, args, Results::Return, Span::NONE)?;
        self.output().facts = Facts::default();
        while let Some(inner) = self.output().queue.pop() {
            if self.functions[inner.0 as usize].state == State::Queued {
                self.budget.nested(|| self.function(inner))?;
            }
        }
        self.finish(id);
        Ok(())
    }

    #[inline(never)]
    fn finish(&mut self, id: FunId) {
        let mut conts = self.outputs.pop().map(|output| output.body.conts).unwrap_or_default();
        let mut size = 0;
        for cont in &mut conts {
            cont.body.retain_mut(|stmt| {
                let Stmt::Funs(group) = stmt else { return true };
                group.retain(|inner| match self.functions[inner.0 as usize].state {
                    State::Done { size: inner } => {
                        size += inner;
                        true
                    }
                    _ => {
                        self.program[*inner].conts = Vec::new();
                        false
                    }
                });
                !group.is_empty()
            });
        }
        self.program[id].conts = conts;
        self.functions[id.0 as usize].state = State::Done { size: size + self.program[id].size() };
    }

    /// Adds a function's body to the output, at the current point. A wrapper's call has no place of
    /// its own, and takes that of the call which it replaces.
    fn walk(
        &mut self,
        conts: Vec<Cont>,
        args: Args,
        mut results: Results,
        site: Span,
    ) -> Limited<()> {
        let mut pending = find_loops(&conts);
        pending[0].edges.push(self.output().body.leave(&args));
        for (label, cont) in Label::all(conts.len()).zip(conts) {
            if !self.enter(&mut pending[label.index()], &cont.params) {
                continue;
            }
            self.budget.tick()?;
            self.statements(cont.body);
            let Exit::Call { callee, args, then, span } =
                self.exit(cont.exit, label, &mut pending, &mut results)
            else {
                continue;
            };
            let results = match (then, &mut results) {
                (Some(then), _) => Results::Into(&mut pending[then.index()].edges),
                (None, Results::Into(edges)) => Results::Into(edges),
                (None, Results::Return) => Results::Return,
            };
            let span = if span == Span::NONE { site } else { span };
            self.budget.nested(|| self.call(callee, args, results, span))?;
        }
        Ok(())
    }

    /// Goes on at a continuation and binds its parameters, unless nothing reaches it.
    #[inline(never)]
    fn enter(&mut self, pending: &mut Pending, params: &[Var]) -> bool {
        let edges = std::mem::take(&mut pending.edges);
        if edges.is_empty() {
            return false;
        }
        let Some(varying) = pending.varying else {
            let values = self.join(edges, params);
            params.iter().zip(values).for_each(|(&param, value)| self.alias(param, value));
            return true;
        };
        let firsts: Params = params.iter().map(|&param| self.program.fresh_like(param)).collect();
        let values = self.join(edges, &firsts);
        for (at, (&param, &value)) in params.iter().zip(&values).enumerate() {
            if varying >> at & 1 == 1 {
                self.keep(value);
            } else {
                self.alias(param, value);
                self.progress = Progress::Some;
            }
        }
        let output = self.output();
        let before = output.body.current;
        output.writes += 1;
        pending.header =
            output.body.start_loop_as(selected(&values, varying), selected(params, varying));
        output.facts.inherit(pending.header, [before].into_iter());
        true
    }

    pub(super) fn join(&mut self, edges: Edges, params: &[Var]) -> Args {
        if edges.len() == 1 {
            return self.output().body.join_as(edges, params);
        }
        for edge in &edges {
            edge.args.iter().for_each(|&arg| self.keep(arg));
        }
        let output = self.output();
        output
            .facts
            .inherit(Label(output.body.conts.len() as u32), edges.iter().map(|edge| edge.from));
        let values = output.body.join_as(edges, params);
        if params.iter().zip(&values).any(|(&param, &value)| value != param.into()) {
            self.progress = Progress::Some;
        }
        values
    }

    #[inline(never)]
    fn statements(&mut self, body: Vec<Stmt>) {
        for stmt in body {
            if let Stmt::Let { var, prim, args, span } = stmt {
                let value = self.prim(var, prim, args.map(|arg| self.resolve(arg)), span);
                self.alias(var, value);
            } else {
                stmt.funs().iter().for_each(|&fun| self.declare(fun));
                self.output().body.push(stmt);
            }
        }
    }

    /// Deals with any exit but a call, and hands the exit back with its operands resolved.
    #[inline(never)]
    fn exit(
        &mut self,
        mut exit: Exit,
        from: Label,
        pending: &mut [Pending],
        results: &mut Results,
    ) -> Exit {
        exit.operands_mut().for_each(|atom| *atom = self.resolve(*atom));
        match (&exit, results) {
            (Exit::Jump { to, args, span }, _) if *to <= from => {
                let Pending { varying, header, .. } = pending[to.index()];
                let args: Args = selected(args, varying.unwrap_or_default());
                args.iter().for_each(|&arg| self.keep(arg));
                self.output().body.repeat(header, &args, *span);
            }
            (Exit::Jump { to, args, .. }, _) => {
                pending[to.index()].edges.push(self.output().body.leave(args))
            }
            (&Exit::Return(value), Results::Into(edges)) => {
                edges.push(self.output().body.leave(&[value]))
            }
            (&Exit::Return(value), Results::Return) => {
                self.keep(value);
                self.output().body.give(value);
            }
            (&Exit::Branch { test, args, yes, no }, _) => {
                let (when_true, when_false) = self.branch(test, args);
                pending[yes.index()].edges.extend(when_true);
                pending[no.index()].edges.extend(when_false);
            }
            (Exit::Call { .. }, _) => {}
        }
        exit
    }

    fn call(&mut self, callee: Callee, args: Args, results: Results, span: Span) -> Limited<()> {
        if let Callee::Value(value) = callee
            && let Known::Function(id) = self.known_of(value)
            && self.arity_of(id) == args.len()
            && self.output().role == Role::Plain
        {
            let state = self.functions[id.0 as usize].state;
            if state == State::Untouched && self.uses[self.program[id].name] == 1 {
                self.progress = Progress::Some;
                let conts = std::mem::take(&mut self.program[id].conts);
                return self.walk(conts, args, results, span);
            }
            if matches!(state, State::Untouched | State::Queued) {
                self.function(id)?;
            }
            if let Some(conts) = self.copy_if_small(id, &args)? {
                self.progress = Progress::Some;
                self.copy_depth += 1;
                self.walk(conts, args, results, span)?;
                self.copy_depth -= 1;
                return Ok(());
            }
        }
        self.emit_call(callee, &args, results, span);
        Ok(())
    }

    #[inline(never)]
    fn copy_if_small(&mut self, id: FunId, args: &[Atom]) -> Limited<Option<Vec<Cont>>> {
        let Function { state: State::Done { size }, is_recursive: false, .. } =
            self.functions[id.0 as usize]
        else {
            return Ok(None);
        };
        if self.program[id].role == Role::Plain {
            let gets_function =
                args.iter().any(|&arg| matches!(self.known_of(arg), Known::Function(_)));
            let largest = if gets_function { SPECIALISED_SIZE } else { SMALL_SIZE };
            if size > largest.min(self.allowance) || self.copy_depth >= COPY_DEPTH {
                return Ok(None);
            }
            self.allowance -= size;
        }
        self.budget.charge(size * size_of::<Known>())?;
        self.renamed.clear();
        let mut copier =
            Copier { program: self.program, uses: &mut self.uses, renamed: &mut self.renamed };
        Ok(Some(copier.conts(id)))
    }

    #[inline(never)]
    fn emit_call(&mut self, callee: Callee, args: &[Atom], results: Results, span: Span) {
        if let Callee::Value(value) = callee {
            self.keep(value);
        }
        args.iter().for_each(|&arg| self.keep(arg));
        let Results::Into(edges) = results else {
            return self.output().body.tail_call(callee, args, span);
        };
        let result = self.program.fresh();
        let output = self.output();
        let before = output.body.current;
        output.body.call_as(result, callee, args, span);
        output.facts.inherit(output.body.current, [before].into_iter());
        output.calls += 1;
        output.writes += 1;
        edges.push(output.body.leave(&[result.into()]));
    }

    fn alias(&mut self, var: Var, value: Atom) {
        if value == var.into() {
            return;
        }
        self.known[var] = Known::Alias(value);
        if let Atom::Var(heir) = value {
            self.uses[heir] = self.uses[heir].saturating_add(self.uses[var]).saturating_sub(1);
            if let Some(name) = self.program.names.get(&var).cloned() {
                self.program.names.entry(heir).or_insert(name);
            }
        }
    }

    fn resolve(&self, atom: Atom) -> Atom {
        if let Known::Alias(value) = self.known_of(atom) { value } else { atom }
    }

    /// To be called for each atom that goes into the output: a function named there has to stay.
    pub(super) fn keep(&mut self, atom: Atom) {
        let Known::Function(id) = self.known_of(atom) else { return };
        let function = &mut self.functions[id.0 as usize];
        match function.state {
            State::Untouched => {
                function.state = State::Queued;
                self.outputs[function.depth].queue.push(id);
            }
            State::InProgress => function.is_recursive = true,
            State::Queued | State::Done { .. } => {}
        }
    }

    pub(super) fn known_of(&self, atom: Atom) -> Known {
        atom.var().map_or(Known::Nothing, |var| self.known[var])
    }

    pub(super) fn arity_of(&self, id: FunId) -> usize {
        self.functions[id.0 as usize].arity
    }

    pub(super) fn output(&mut self) -> &mut Output {
        self.outputs.last_mut().expect("a function is being rebuilt")
    }
}

fn find_loops(conts: &[Cont]) -> Vec<Pending> {
    let mut pending: Vec<_> = conts.iter().map(|_| Pending::default()).collect();
    for (label, cont) in Label::all(conts.len()).zip(conts) {
        if let Exit::Jump { to, args, .. } = &cont.exit
            && *to <= label
        {
            let varying = pending[to.index()].varying.get_or_insert(0);
            for (at, (&arg, &param)) in args.iter().zip(&conts[to.index()].params).enumerate() {
                *varying |= u32::from(arg != param.into()) << at;
            }
        }
    }
    pending
}

fn selected<A: smallvec::Array<Item: Copy>>(items: &[A::Item], mask: u32) -> SmallVec<A> {
    items.iter().enumerate().filter(|(at, _)| mask >> at & 1 == 1).map(|(_, &item)| item).collect()
}
