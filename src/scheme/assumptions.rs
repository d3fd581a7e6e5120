//! What Scheme3110 code may assume, going by all that the session has been given so far.
//!
//! Any global might be assigned, `+` included, and any call of one argument might be `eval`, which
//! can read and assign every variable in scope. But symbols cannot be computed, so a session can do
//! only what its text spells out.

use rustc_hash::FxHashSet;

use super::analysis::{Analysis, Usage};
use super::globals::View;
use super::syntax::{Datum, Form, Id, Symbol, Tree};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Assumption {
    /// The global of this name keeps its present value.
    Unchanged(Symbol),
    /// No `eval` assigns a variable of this name.
    NotAssignedByEval(Symbol),
    /// `eval` is called by that name alone.
    EvalIsNotPassed,
    /// No `set!` stores a procedure, so only a definition can keep one.
    OnlyDataIsAssigned,
    /// Whether a closure that is made now can outlive its top-level form.
    Closures(Lifetime),
}

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Lifetime {
    #[default]
    Temporary,
    Lasting,
}

/// How far code relies on the assumptions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reliance {
    Never,
    /// A later entry may refute them, so procedures must be ready to be compiled again.
    ForNow,
    /// No later entry will come.
    ForGood,
}

#[derive(Default)]
pub struct Assumptions {
    /// All but `eval` give data, and data cannot hold a procedure.
    builtins: Vec<Symbol>,
    refuted: FxHashSet<Assumption>,
    newly_refuted: Vec<Assumption>,
    closures: Lifetime,
    is_eval_used: bool,
    /// The symbols that a program can get hold of, and so build forms from.
    data: FxHashSet<Symbol>,
    /// Those of `data` that no assumption has had to answer for yet.
    new_data: Vec<Symbol>,
    /// The symbols in quotations that go straight to `eval`, and so are only code.
    evaluated: FxHashSet<Symbol>,
}

impl Assumptions {
    pub fn new(builtins: Vec<Symbol>) -> Self {
        Self { builtins, ..Self::default() }
    }

    pub fn holds(&self, assumption: Assumption) -> bool {
        match assumption {
            Assumption::Closures(lifetime) => lifetime == self.closures,
            _ => !self.refuted.contains(&assumption),
        }
    }

    /// Takes in a top-level form that is about to run, and gives the assumption that it ends.
    pub fn start(&mut self, analysis: &Analysis, form: Id) -> Option<Assumption> {
        let is_lasting =
            analysis.computes_a_definition(form) || !self.holds(Assumption::OnlyDataIsAssigned);
        let now = if is_lasting { Lifetime::Lasting } else { Lifetime::Temporary };
        let before = std::mem::replace(&mut self.closures, now);
        (before != now).then_some(Assumption::Closures(before))
    }

    /// Takes in a text that is about to run, and gives the assumptions that it refutes for good.
    pub fn learn(
        &mut self,
        analysis: &Analysis,
        globals: View,
        reliance: Reliance,
    ) -> Vec<Assumption> {
        let (tree, mut evaluated_operands) = (&analysis.tree, FxHashSet::default());
        let global = |id| tree.symbol(id).filter(|_| analysis.target(id).local().is_none());
        for (id, form) in analysis.all_code() {
            match form {
                Form::Set { name, value } => {
                    let is_data = match analysis.form(value) {
                        Form::Call { operator, .. } => global(operator)
                            .is_some_and(|it| it != Symbol::EVAL && self.builtins.contains(&it)),
                        form => matches!(form, Form::Constant(_)),
                    };
                    if !is_data {
                        self.refute(Assumption::OnlyDataIsAssigned);
                    }
                    global(name).into_iter().for_each(|name| self.change(name));
                }
                // Where code can be compiled again, that is done as the value changes.
                Form::Define { name: place, .. }
                    if let Some(name) = global(place)
                        && (reliance != Reliance::ForNow || self.builtins.contains(&name))
                        && (globals.get(name).is_some()
                            || analysis.usage(place) == Usage::Assigned) =>
                {
                    self.change(name)
                }
                Form::Variable(_) if global(id) == Some(Symbol::EVAL) => {
                    self.is_eval_used = true;
                    if analysis.usage(id) == Usage::Passed {
                        self.refute(Assumption::EvalIsNotPassed);
                    }
                }
                Form::Call { operator, operands } if global(operator) == Some(Symbol::EVAL) => {
                    evaluated_operands.extend(tree.parts(operands));
                }
                Form::Constant(datum) if evaluated_operands.contains(&id) => {
                    self.evaluate(tree, datum)
                }
                Form::Constant(datum) => tree.symbols_within(datum).for_each(|it| self.quote(it)),
                _ => {}
            }
        }
        self.allow_for_data();
        std::mem::take(&mut self.newly_refuted)
    }

    fn refute(&mut self, assumption: Assumption) {
        if self.refuted.insert(assumption) {
            self.newly_refuted.push(assumption);
        }
    }

    fn change(&mut self, global: Symbol) {
        self.refute(Assumption::Unchanged(global));
        if self.builtins.contains(&global) {
            self.refute(Assumption::OnlyDataIsAssigned);
        }
    }

    fn quote(&mut self, symbol: Symbol) {
        if self.data.insert(symbol) {
            self.new_data.push(symbol);
        }
    }

    fn assign_by_eval(&mut self, name: Symbol) {
        self.refute(Assumption::OnlyDataIsAssigned);
        self.refute(Assumption::NotAssignedByEval(name));
        self.refute(Assumption::Unchanged(name));
    }

    fn evaluate(&mut self, tree: &Tree, code: Id) {
        self.evaluated.extend(tree.symbols_within(code));
        let mut pending = vec![code];
        while let Some(id) = pending.pop() {
            match (&tree[id], tree.head(id)) {
                (Datum::Symbol(Symbol::EVAL), _) | (_, Some(Symbol::QUOTE)) => {
                    tree.symbols_within(id).for_each(|it| self.quote(it))
                }
                (&Datum::Cons(head, tail), keyword) => {
                    if let (Some(Symbol::SET), Some(name)) = (keyword, tree.head(tail)) {
                        self.assign_by_eval(name);
                    }
                    pending.extend([head, tail]);
                }
                _ => {}
            }
        }
    }

    /// `eval` may be given any form that can be built from the symbols in data.
    fn allow_for_data(&mut self) {
        if !self.is_eval_used {
            return;
        }
        let is_eval_quoted = self.data.contains(&Symbol::EVAL);
        if is_eval_quoted {
            self.refute(Assumption::EvalIsNotPassed);
        }
        // Under the name `eval`, some other procedure could take its operand apart.
        if is_eval_quoted || !self.holds(Assumption::Unchanged(Symbol::EVAL)) {
            std::mem::take(&mut self.evaluated).into_iter().for_each(|it| self.quote(it));
        }
        if self.data.contains(&Symbol::SET) {
            std::mem::take(&mut self.new_data).into_iter().for_each(|it| self.assign_by_eval(it));
        }
    }
}
