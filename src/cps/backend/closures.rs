//! Closure conversion, to flat closures.
//!
//! A function that captures something gets its closure as an extra, last parameter. One that does
//! not is called without any, and nothing captures it: its closure is made where one is needed.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::cps::ir::{Cont, Exit, Fun, Role, Stmt, VarMap};
use crate::cps::{Atom, Callee, FunId, Prim, Program, Var};
use crate::limits::{Budget, Limited};

/// The most captures that one instruction can store.
const INLINE_CAPTURES: usize = 5;

pub fn by_name(program: &Program, funs: &[FunId]) -> VarMap<Option<FunId>> {
    let mut functions = VarMap::default();
    for &id in funs.iter().filter(|&&id| program[id].role != Role::Entry) {
        functions[program[id].name] = Some(id);
    }
    functions
}

/// Gives each function's arity, which does not count the closure.
pub fn convert(
    program: &mut Program,
    funs: &[FunId],
    functions: &VarMap<Option<FunId>>,
    budget: &Budget,
) -> Limited<Vec<usize>> {
    let mut arities = vec![0; program.funs.len()];
    funs.iter().for_each(|&id| arities[id.0 as usize] = program[id].params().len());
    let mut free = free_variables(program, funs, budget)?;
    let is_open = open_functions(program, funs, &free, functions);
    for &id in funs {
        let is_captured = |var: &mut Var| functions[*var].is_none_or(|fun| is_open[fun.0 as usize]);
        free[id.0 as usize].others.retain_mut(is_captured);
    }
    for &id in funs {
        let mut converter = Converter {
            program,
            functions,
            free: &free,
            id,
            closure: None,
            everywhere: FxHashMap::default(),
            here: FxHashMap::default(),
            body: Vec::new(),
        };
        converter.function();
        budget.tick()?;
    }
    Ok(arities)
}

#[derive(Clone, Default)]
struct Free {
    /// Sorted, and without the function's own name.
    others: Vec<Var>,
    mentions_itself: bool,
}

fn free_variables(program: &Program, funs: &[FunId], budget: &Budget) -> Limited<Vec<Free>> {
    let mut free = vec![Free::default(); program.funs.len()];
    let mut owners = VarMap::default();
    for &id in funs.iter().rev() {
        let fun = &program[id];
        let bound = fun.conts.iter().flat_map(Cont::bound);
        bound
            .chain(fun.children().map(|child| program[child].name))
            .for_each(|var| owners[var] = Some(id));
        let inner = fun.children().flat_map(|child| &free[child.0 as usize].others).copied();
        let used = fun.conts.iter().flat_map(Cont::used).chain(inner);
        let mut others: Vec<_> = used.filter(|&var| owners[var] != Some(id)).collect();
        others.sort_unstable();
        others.dedup();
        let mentions_itself = others.binary_search(&fun.name).map(|at| others.remove(at)).is_ok();
        // Each capture becomes a load and a store, and deep nests have quadratically many.
        budget.charge(others.len() * 3 * size_of::<Stmt>())?;
        free[id.0 as usize] = Free { others, mentions_itself };
    }
    Ok(free)
}

/// A function needs a closure if it mentions a value, or a function that needs one.
fn open_functions(
    program: &Program,
    funs: &[FunId],
    free: &[Free],
    functions: &VarMap<Option<FunId>>,
) -> Vec<bool> {
    let mut mentioned_by = vec![Vec::new(); program.funs.len()];
    let mut pending = Vec::new();
    for &id in funs {
        for &var in &free[id.0 as usize].others {
            match functions[var] {
                Some(other) => mentioned_by[other.0 as usize].push(id),
                None => pending.push(id),
            }
        }
    }
    let mut is_open = vec![false; program.funs.len()];
    while let Some(id) = pending.pop() {
        is_open[id.0 as usize] = true;
        pending.append(&mut mentioned_by[id.0 as usize]);
    }
    is_open
}

struct Converter<'a> {
    program: &'a mut Program,
    functions: &'a VarMap<Option<FunId>>,
    free: &'a [Free],
    id: FunId,
    closure: Option<Var>,
    /// Local copies of outer variables, valid throughout the function.
    everywhere: FxHashMap<Var, Var>,
    /// Those valid in the current continuation.
    here: FxHashMap<Var, Var>,
    body: Vec<Stmt>,
}

impl<'a> Converter<'a> {
    fn function(&mut self) {
        let free = &self.free[self.id.0 as usize];
        let loads_early = loads_early(&self.program[self.id], free);
        let mut conts = std::mem::take(&mut self.program[self.id].conts);
        if !free.others.is_empty() {
            let closure = self.program.fresh();
            conts[0].params.push(closure);
            self.closure = Some(closure);
            self.everywhere.insert(self.program[self.id].name, closure);
        }
        if loads_early {
            free.others.iter().for_each(|&var| self.localise(&mut var.into()));
            self.everywhere.extend(std::mem::take(&mut self.here));
        }
        for cont in &mut conts {
            self.body.reserve_exact(cont.body.len());
            for mut stmt in std::mem::take(&mut cont.body) {
                if let Stmt::Funs(group) = &stmt {
                    self.make_closures(group);
                } else {
                    stmt.operands_mut().iter_mut().for_each(|atom| self.localise(atom));
                    self.body.push(stmt);
                }
            }
            self.call_directly(&mut cont.exit);
            cont.exit.operands_mut().for_each(|atom| self.localise(atom));
            cont.body = std::mem::take(&mut self.body);
            if !self.here.is_empty() {
                self.here = FxHashMap::default();
            }
        }
        self.program[self.id].conts = conts;
    }

    fn captures(&self, fun: FunId) -> &'a [Var] {
        &self.free[fun.0 as usize].others
    }

    fn call_directly(&self, exit: &mut Exit) {
        if let Exit::Call { callee, args, .. } = exit
            && let Callee::Value(Atom::Var(name)) = *callee
            && let Some(fun) = self.functions[name]
        {
            *callee = Callee::Direct(fun);
            args.extend((!self.captures(fun).is_empty()).then_some(Atom::Var(name)));
        }
    }

    /// Makes an operand refer to something that this function binds.
    fn localise(&mut self, atom: &mut Atom) {
        let Atom::Var(var) = atom else { return };
        if let Some(&local) = self.everywhere.get(var).or_else(|| self.here.get(var)) {
            *var = local;
            return;
        }
        let closed = self.functions[*var].filter(|&fun| self.captures(fun).is_empty());
        let captured = self.closure.zip(self.captures(self.id).binary_search(var).ok());
        let stmt = match (closed, captured) {
            (Some(fun), _) => {
                Stmt::Closure { var: self.program.fresh(), fun, size: 0, captures: Vec::new() }
            }
            (_, Some((closure, at))) => {
                Stmt::unary(self.program.fresh(), Prim::Field(at as u32 + 1), closure)
            }
            (None, None) => return,
        };
        let local = stmt.var().unwrap_or(*var);
        self.here.insert(std::mem::replace(var, local), local);
        self.body.push(stmt);
    }

    /// What cannot be stored as a closure is made, is stored once the whole group exists.
    fn make_closures(&mut self, group: &[FunId]) {
        let mut unmade = FxHashSet::default();
        if group.len() > 1 {
            unmade.extend(group.iter().map(|&fun| self.program[fun].name));
        }
        let mut later = Vec::new();
        for &fun in group {
            let (var, wanted) = (self.program[fun].name, self.captures(fun));
            let mut captures = Vec::new();
            for (at, &capture) in wanted.iter().enumerate() {
                let mut atom = Atom::Var(capture);
                if wanted.len() > INLINE_CAPTURES || unmade.contains(&capture) {
                    later.push((var, at as u32 + 1, std::mem::replace(&mut atom, Atom::UNIT)));
                }
                if wanted.len() <= INLINE_CAPTURES {
                    self.localise(&mut atom);
                    captures.push(atom);
                }
            }
            if !wanted.is_empty() {
                self.body.push(Stmt::Closure { var, fun, size: wanted.len(), captures });
            }
            unmade.remove(&var);
        }
        for (closure, index, mut value) in later {
            self.localise(&mut value);
            self.body.push(Stmt::binary(self.program.fresh(), Prim::Store(index), closure, value));
        }
    }
}

/// Loading every capture on entry keeps loads out of loops, and lets the closure die before a
/// call, so that it holds on to nothing that is dead. Otherwise each path loads what it needs.
fn loads_early(fun: &Fun, free: &Free) -> bool {
    let has_call =
        fun.conts.iter().any(|cont| matches!(cont.exit, Exit::Call { then: Some(_), .. }))
            || fun.stmts().any(|stmt| matches!(stmt, Stmt::Let { prim: Prim::Force, .. }));
    fun.has_loop() || (has_call && !free.mentions_itself)
}
