//! The host's side of both dialects: what compiled code asks for, and compiling at run time.

use std::sync::Arc;

use crate::cps::Naming;
use crate::diagnostic::Fallible;
use crate::explain::Stage;
use crate::language::{Context, Phase};
use crate::limits::{Length, Limited, Stopwatch};
use crate::machine::{Fault, Host, Machine, Objects, Printer, Reply, Service, Unit, Word};
use crate::runaway::Sight;
use crate::scheme::analysis::Analysis;
use crate::scheme::lower::{Environment, Lowered, Lowering, Occasion, Task};
use crate::scheme::recompile::{Procedure, ProcedureId};
use crate::scheme::runtime::site::{Origin, Site};
use crate::scheme::runtime::tracer::{START, describe};
use crate::scheme::syntax::{Id, Tree};
use crate::scheme::top_level::TopLevel;
use crate::text::Span;

/// What a dialect does in its own way.
pub struct Rules {
    pub lower: fn(&mut Lowering) -> Fallible<()>,
    pub serve: fn(&mut Services, &mut Machine, Service, &[Word], Span) -> Fallible<Reply>,
    pub fault: fn(&Services, &mut Machine, Fault, Span) -> Fallible<Word>,
}

/// What the top-level loop does to get a form's value.
pub type Step<'a> =
    &'a mut dyn FnMut(&mut Services, &mut Machine, &mut Arc<Analysis>, Id) -> Fallible<Word>;

pub struct Services<'a, 'b> {
    pub rules: &'static Rules,
    pub top_level: &'a mut TopLevel,
    pub context: &'a mut Context<'b>,
}

impl Host for Services<'_, '_> {
    fn call(
        &mut self,
        machine: &mut Machine,
        service: Service,
        arguments: &[Word],
        span: Span,
    ) -> Fallible<Reply> {
        if self.top_level.tracer.is_some() && self.trace(machine, service, arguments, span)? {
            return Ok(Reply::Return(Word::NIL));
        }
        if let (START, Some(watch)) = (service, &mut self.context.watch) {
            let (top_level, budget) = (&*self.top_level, self.context.budget);
            let sight = |objects: Objects, list| {
                let (function, call) = describe(objects, list, &top_level.notation(), budget)?;
                Ok(Sight::Call { function, call })
            };
            watch.call(machine, (span, arguments[0]), &sight, budget)?;
            return Ok(Reply::Return(Word::NIL));
        }
        (self.rules.serve)(self, machine, service, arguments, span)
    }

    fn fault(&mut self, machine: &mut Machine, fault: Fault, span: Span) -> Fallible<Word> {
        (self.rules.fault)(self, machine, fault, span)
    }
}

impl Environment for Services<'_, '_> {
    fn top_level(&self) -> &TopLevel {
        self.top_level
    }

    fn top_level_mut(&mut self) -> &mut TopLevel {
        self.top_level
    }
}

impl Services<'_, '_> {
    #[cold]
    pub fn trace(
        &mut self,
        machine: &Machine,
        service: Service,
        arguments: &[Word],
        span: Span,
    ) -> Limited<bool> {
        let (values, budget) =
            ((machine.objects(), &self.top_level.notation()), self.context.budget);
        self.top_level
            .tracer
            .as_mut()
            .map_or(Ok(false), |it| it.serve(service, arguments, span, values, budget))
    }

    fn top_level_task(&self, form: Id) -> Task {
        let origin = Origin { moment: self.top_level.globals.now(), generation: 0 };
        Task { form, origin, occasion: Occasion::TopLevel }
    }

    /// Gives a closure of the code's main function.
    fn compile(
        &mut self,
        machine: &mut Machine,
        analysis: &mut Arc<Analysis>,
        task: Task,
    ) -> Fallible<Word> {
        let (budget, lower, started) = (self.context.budget, self.rules.lower, Stopwatch::start());
        budget.scoped(|| {
            let Lowered { program, arity, pins, provenance } =
                Lowering::run(analysis, task, Naming::Anonymous, machine, self, budget, lower)?;
            self.context.stats.add_time(Phase::Lower, started.elapsed());
            let attachment = provenance.map(|it| it as _);
            let unit = self.context.compile(program).map(|unit| Unit { attachment, ..unit });
            let code = unit.and_then(|unit| machine.install(unit, arity));
            pins.into_iter().for_each(|pin| _ = machine.release(pin));
            Ok(code?)
        })
    }

    /// Compiles a top-level form for `explain`.
    pub fn list(
        &mut self,
        machine: &mut Machine,
        analysis: &mut Arc<Analysis>,
        form: Id,
        stage: Stage,
    ) -> Fallible<String> {
        let (task, budget, lower) =
            (self.top_level_task(form), self.context.budget, self.rules.lower);
        let lowered = Lowering::run(analysis, task, Naming::Named, machine, self, budget, lower)?;
        lowered.pins.into_iter().for_each(|pin| _ = machine.release(pin));
        self.context.list(lowered.program, stage).map(|part| part + "\n")
    }

    /// Compiles and runs a top-level form.
    pub fn evaluate(
        &mut self,
        machine: &mut Machine,
        analysis: &mut Arc<Analysis>,
        form: Id,
    ) -> Fallible<Word> {
        let (closure, budget) =
            (self.compile(machine, analysis, self.top_level_task(form))?, self.context.budget);
        let Self { rules, top_level, context } = self;
        let result = context.timed(Phase::Run, |context| {
            machine.run(closure, &[Word::NIL], &mut Services { rules, top_level, context }, budget)
        });
        result.map_err(|error| error.in_form(analysis.tree.span(form)))
    }

    /// Goes on with the code that a site has for `key`, or else compiles `form` for it. `None` if
    /// the form is not code.
    pub fn enter(
        &mut self,
        machine: &mut Machine,
        [site, key, form, environment]: [Word; 4],
        span: Span,
    ) -> Fallible<Option<Reply>> {
        let (site, budget, dialect) = (Site(site), self.context.budget, self.top_level.dialect);
        site.renew(self.top_level.epoch, &mut machine.heap);
        if let Some(closure) = site.cached(key, machine.objects(), budget)? {
            return Ok(Some(Reply::Enter(closure, [environment].into_iter().collect())));
        }
        budget.poll()?;
        budget.scoped(|| {
            let mut tree = Tree::default();
            let Some(form) = tree.unquote(dialect, machine.objects(), form, span, budget)? else {
                return Ok(None);
            };
            let (locals, origin) = site.context(dialect, machine.objects());
            let globals = self.top_level.globals.at(origin.moment);
            let analysis = Analysis::of_value((tree, form), &locals, dialect, globals, budget)?;
            analysis.check_runnable(&self.top_level.symbols)?;
            let task = Task { form, origin, occasion: Occasion::Eval };
            let closure = self.compile(machine, &mut Arc::new(analysis), task)?;
            site.cache(key, closure, &mut machine.heap);
            Ok(Some(Reply::Enter(closure, [environment].into_iter().collect())))
        })
    }

    /// Gives a stale procedure new code, on what is known now.
    pub fn recompile(&mut self, machine: &mut Machine, id: ProcedureId) -> Fallible<Word> {
        let Procedure { ref provenance, lambda, cell, .. } = *self.top_level.procedures.get(id);
        let provenance = provenance.upgrade().expect("its guard is running");
        let origin = Origin { moment: provenance.moment, generation: 0 };
        let task = Task { form: lambda, origin, occasion: Occasion::Recompile(id) };
        let code = self.compile(machine, &mut provenance.analysis.clone(), task)?;
        machine.heap.set_field(machine.pinned(cell), 0, code);
        Ok(code)
    }

    pub fn print(&self, machine: &Machine, word: Word, length: Length) -> Limited<String> {
        Printer::print(
            machine.objects(),
            word,
            &self.top_level.notation(),
            length,
            self.context.budget,
        )
    }

    pub fn answer(&mut self, machine: &Machine, word: Word) -> Fallible<()> {
        let text = self.print(machine, word, self.context.options.length)?;
        self.answer_with(text, machine, word)
    }

    pub fn answer_with(&mut self, text: String, machine: &Machine, word: Word) -> Fallible<()> {
        self.context
            .answer(text, None, (machine.objects(), word), |_| self.top_level.notation().into())
    }
}
