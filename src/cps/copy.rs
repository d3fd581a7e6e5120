//! Copying a function, with new names for all that it binds.

use rustc_hash::FxHashMap;

use crate::cps::ir::{Cont, Fun, Stmt, VarMap};
use crate::cps::{Atom, FunId, Program, Var};

pub struct Copier<'a> {
    pub program: &'a mut Program,
    /// The copy's uses are added to these.
    pub uses: &'a mut VarMap<u32>,
    pub renamed: &'a mut FxHashMap<Var, Var>,
}

impl Copier<'_> {
    /// Only small functions are copied, so the recursion is shallow.
    pub fn conts(&mut self, original: FunId) -> Vec<Cont> {
        let mut conts = self.program[original].conts.clone();
        for cont in &mut conts {
            cont.params.iter_mut().for_each(|param| *param = self.rebind(*param));
            for stmt in &mut cont.body {
                stmt.operands_mut().iter_mut().for_each(|atom| self.rename(atom));
                match stmt {
                    Stmt::Let { var, .. } | Stmt::Closure { var, .. } => *var = self.rebind(*var),
                    Stmt::Funs(group) => self.group(group),
                }
            }
            cont.exit.operands_mut().for_each(|atom| self.rename(atom));
        }
        conts
    }

    fn group(&mut self, group: &mut [FunId]) {
        group.iter().for_each(|&fun| _ = self.rebind(self.program[fun].name));
        for fun in group {
            let (name, role) = (self.renamed[&self.program[*fun].name], self.program[*fun].role);
            let conts = self.conts(*fun);
            *fun = self.program.add(Fun { name, conts, role });
        }
    }

    fn rebind(&mut self, var: Var) -> Var {
        let fresh = self.program.fresh_like(var);
        self.renamed.insert(var, fresh);
        fresh
    }

    fn rename(&mut self, atom: &mut Atom) {
        if let Atom::Var(var) = atom {
            *var = self.renamed.get(var).copied().unwrap_or(*var);
            self.uses[*var] += 1;
        }
    }
}
