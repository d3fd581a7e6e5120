//! What Scheme3110 code may assume, going by all that the session has been given so far.
//!
//! Any global might be assigned, `+` included, and any call of one argument might be `eval`, which
//! can read and assign every variable in scope. But symbols cannot be computed, so a session can do
//! only what its text spells out.

use rustc_hash::FxHashSet;

use super::analysis::{Analysis, Usage};
use super::globals::View;
use super::reach::Reach;
use super::syntax::reader::forms;
use super::syntax::{Datum, Form, Id, Symbol, Tree};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Assumption {
    /// The global of this name keeps its present value.
    Unchanged(Symbol),
    /// No `eval` assigns a variable of this name.
    NotAssignedByEval(Symbol),
    /// The top-level form that is running is free of this.
    Without(Hazard),
    /// It is not. Code that relies on this is right anyway, but slower than it could be.
    With(Hazard),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Hazard {
    /// `eval` may be called by another name.
    PassedEval,
    /// A closure may outlive the form, through a definition or a `set!`.
    KeptClosure,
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
    /// The hazards that some text makes possible, for a form that can reach it.
    possible: FxHashSet<Hazard>,
    present: FxHashSet<Hazard>,
    reach: Reach,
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
        let mut reach = Reach::default();
        [Symbol::EVAL, Symbol::SET].into_iter().for_each(|symbol| reach.make_wild(symbol));
        Self { builtins, reach, ..Self::default() }
    }

    pub fn holds(&self, assumption: Assumption) -> bool {
        match assumption {
            Assumption::Without(hazard) => !self.present.contains(&hazard),
            Assumption::With(hazard) => self.present.contains(&hazard),
            _ => !self.refuted.contains(&assumption),
        }
    }

    /// Takes in a top-level form that is about to run, and gives the assumptions that it ends.
    pub fn start(&mut self, analysis: &Analysis, form: Id) -> Vec<Assumption> {
        let is_exposed = analysis.defined_name(form).is_some_and(|it| self.reach.is_exposed(it));
        let is_at_risk =
            !self.possible.is_empty() && (is_exposed || self.runs_wild(analysis, form));
        let mut now = if is_at_risk { self.possible.clone() } else { FxHashSet::default() };
        now.extend(analysis.computes_a_definition(form).then_some(Hazard::KeptClosure));
        let before = std::mem::replace(&mut self.present, now);
        let new = self.present.difference(&before).copied().map(Assumption::Without);
        new.chain(before.difference(&self.present).copied().map(Assumption::With)).collect()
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
                        self.possible.insert(Hazard::KeptClosure);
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
                        self.possible.insert(Hazard::PassedEval);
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
        if reliance != Reliance::ForGood || self.possible.contains(&Hazard::PassedEval) {
            forms(&analysis.phrases).for_each(|form| self.reach.add_definition(analysis, form));
        }
        // Code that will not be compiled again must be ready for every form that can run it.
        if reliance == Reliance::ForGood && self.possible.contains(&Hazard::PassedEval) {
            for form in forms(&analysis.phrases) {
                if self.runs_wild(analysis, form) {
                    self.reach.expose(analysis, form);
                }
            }
        }
        std::mem::take(&mut self.newly_refuted)
    }

    fn runs_wild(&self, analysis: &Analysis, form: Id) -> bool {
        let runs = analysis.defined_name(form).is_none() || analysis.computes_a_definition(form);
        runs && self.reach.is_wild(analysis, form)
    }

    fn refute(&mut self, assumption: Assumption) {
        if self.refuted.insert(assumption) {
            self.newly_refuted.push(assumption);
        }
    }

    fn change(&mut self, global: Symbol) {
        self.refute(Assumption::Unchanged(global));
        self.reach.make_wild(global);
        if self.builtins.contains(&global) {
            self.possible.insert(Hazard::KeptClosure);
        }
    }

    fn quote(&mut self, symbol: Symbol) {
        if self.data.insert(symbol) {
            self.new_data.push(symbol);
        }
    }

    fn assign_by_eval(&mut self, name: Symbol) {
        self.possible.insert(Hazard::KeptClosure);
        self.refute(Assumption::NotAssignedByEval(name));
        self.change(name);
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
            self.possible.insert(Hazard::PassedEval);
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
