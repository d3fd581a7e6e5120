//! Counts the uses of each variable, and on the way drops what is unused and has no effect.

use super::ir::{Cont, Exit, Label, Stmt, VarMap};
use super::{Atom, FunId, Program, Var};
use crate::limits::{Budget, Limited};

pub struct Census {
    /// Never too low. A pass that adds a use must take a new census.
    pub uses: VarMap<u32>,
    /// The live functions, each after the one that it is nested in.
    pub funs: Vec<FunId>,
    /// The statements and exits of those.
    pub size: usize,
}

impl Census {
    pub fn take(program: &mut Program, budget: &Budget) -> Limited<Self> {
        let mut functions = VarMap::default();
        for (id, fun) in (0..).map(FunId).zip(&program.funs) {
            functions[fun.name] = Some(id);
        }
        let census = Self { uses: VarMap::default(), funs: Vec::new(), size: 0 };
        let mut counter = Counter { program, budget, census, functions, newly_used: Vec::new() };
        counter.function(Program::MAIN)?;
        Ok(counter.census)
    }
}

struct Counter<'a> {
    program: &'a mut Program,
    budget: &'a Budget,
    census: Census,
    functions: VarMap<Option<FunId>>,
    /// Functions whose first use has been seen, and whose bodies have not.
    newly_used: Vec<FunId>,
}

impl Counter<'_> {
    /// Goes backwards, and so meets all the uses of a variable before its binding.
    fn function(&mut self, id: FunId) -> Limited<()> {
        self.census.funs.push(id);
        let mut conts = std::mem::take(&mut self.program[id].conts);
        let waiting = self.newly_used.len();
        let mut has_dead_params = false;
        for label in Label::all(conts.len()).rev() {
            self.budget.tick()?;
            match &conts[label.index()].exit {
                Exit::Jump { to, args, .. } if *to > label => {
                    for (&arg, &param) in args.iter().zip(&conts[to.index()].params) {
                        if self.is_used(param) {
                            self.count(arg);
                        } else {
                            has_dead_params = true;
                        }
                    }
                }
                exit => exit.operands().for_each(|atom| self.count(atom)),
            }
            self.statements(&mut conts[label.index()].body, waiting)?;
        }
        if has_dead_params {
            self.drop_dead_params(&mut conts);
        }
        self.program[id].conts = conts;
        self.census.size += self.program[id].size();
        Ok(())
    }

    fn statements(&mut self, body: &mut Vec<Stmt>, waiting: usize) -> Limited<()> {
        let mut kept = body.len();
        for at in (0..body.len()).rev() {
            self.visit_newly_used(waiting)?;
            let is_live = match &mut body[at] {
                Stmt::Let { var, prim, args, .. } => {
                    self.is_used(*var) || !self.program.is_pure(*prim, args)
                }
                Stmt::Closure { var, .. } => self.is_used(*var),
                Stmt::Funs(funs) => {
                    funs.retain(|fun| self.is_used(self.program[*fun].name));
                    !funs.is_empty()
                }
            };
            if is_live {
                body[at].operands().iter().for_each(|&atom| self.count(atom));
                kept -= 1;
                body.swap(at, kept);
            }
        }
        body.drain(..kept);
        self.visit_newly_used(waiting)
    }

    fn visit_newly_used(&mut self, waiting: usize) -> Limited<()> {
        while self.newly_used.len() > waiting
            && let Some(fun) = self.newly_used.pop()
        {
            self.budget.nested(|| self.function(fun))?;
        }
        Ok(())
    }

    fn drop_dead_params(&self, conts: &mut [Cont]) {
        let mut is_join = vec![false; conts.len()];
        for at in 0..conts.len() {
            let Exit::Jump { to, .. } = conts[at].exit else { continue };
            is_join[to.index()] = true;
            let mut params = conts[to.index()].params.clone().into_iter();
            if let Exit::Jump { args, .. } = &mut conts[at].exit {
                args.retain(|_| params.next().is_some_and(|param| self.is_used(param)));
            }
        }
        for (cont, _) in conts.iter_mut().zip(is_join).filter(|(_, is_join)| *is_join) {
            cont.params.retain(|param| self.is_used(*param));
        }
    }

    fn is_used(&self, var: Var) -> bool {
        self.census.uses[var] > 0
    }

    fn count(&mut self, atom: Atom) {
        if let Atom::Var(var) = atom {
            self.census.uses[var] += 1;
            if self.census.uses[var] == 1 {
                self.newly_used.extend(self.functions[var]);
            }
        }
    }
}
