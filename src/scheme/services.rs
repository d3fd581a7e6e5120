//! The host's side of both dialects: what compiled code asks for, and compiling at run time.

use super::datum::{Id, Tree};
use super::globals::Moment;
use super::lower::{Environment, Lowered, Lowering, Time};
use super::site::{Site, Surroundings};
use super::top_level::TopLevel;
use crate::cps::Naming;
use crate::diagnostic::Fallible;
use crate::explain::Stage;
use crate::language::{Context, Phase};
use crate::limits::{Length, Limited, Stopwatch};
use crate::machine::{Fault, Host, Machine, Printer, Reply, Service, Word};
use crate::text::Span;

/// What a dialect does in its own way.
pub struct Rules {
    pub lower: fn(&mut Lowering, Id, Time) -> Fallible<()>,
    pub serve: fn(&mut Services, &mut Machine, Service, &[Word], Span) -> Fallible<Reply>,
    pub fault: fn(&Services, &mut Machine, Fault, Span) -> Fallible<Word>,
    pub is_definition: fn(&Tree, Id) -> bool,
}

/// What the top-level loop does to get a form's value.
pub type Step<'a> = &'a mut dyn FnMut(&mut Services, &mut Machine, &mut Tree, Id) -> Fallible<Word>;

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

    fn remember(&mut self, moment: Moment) {
        self.top_level.globals.remember(moment);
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

    fn lower(
        &mut self,
        machine: &mut Machine,
        (tree, form): (&mut Tree, Id),
        surroundings: Surroundings,
        time: Time,
        naming: Naming,
    ) -> Fallible<Lowered> {
        let (budget, lower) = (self.context.budget, self.rules.lower);
        Lowering::run(tree, surroundings, naming, machine, self, budget, |lowering| {
            lower(lowering, form, time)
        })
    }

    fn install(
        &mut self,
        machine: &mut Machine,
        Lowered { program, pins }: Lowered,
    ) -> Fallible<Word> {
        let closure = self.context.compile(program).and_then(|unit| machine.install(unit, 1));
        pins.into_iter().for_each(|pin| _ = machine.release(pin));
        Ok(closure?)
    }

    /// Compiles a top-level form for `explain`.
    pub fn list(
        &mut self,
        machine: &mut Machine,
        tree: &mut Tree,
        form: Id,
        stage: Stage,
    ) -> Fallible<String> {
        let surroundings = Surroundings::top_level(self.top_level.globals.now());
        let lowered =
            self.lower(machine, (tree, form), surroundings, Time::BetweenRuns, Naming::Named)?;
        lowered.pins.into_iter().for_each(|pin| _ = machine.release(pin));
        self.context.list(lowered.program, stage).map(|part| part + "\n")
    }

    /// Compiles and runs a top-level form.
    pub fn evaluate(&mut self, machine: &mut Machine, tree: &mut Tree, form: Id) -> Fallible<Word> {
        self.evaluate_at(self.top_level.globals.now(), machine, tree, form)
    }

    /// The form sees only the globals of that moment.
    pub fn evaluate_at(
        &mut self,
        moment: Moment,
        machine: &mut Machine,
        tree: &mut Tree,
        form: Id,
    ) -> Fallible<Word> {
        let (budget, surroundings) = (self.context.budget, Surroundings::top_level(moment));
        let closure = budget.scoped(|| {
            let started = Stopwatch::start();
            let lowered = self.lower(
                machine,
                (tree, form),
                surroundings,
                Time::BetweenRuns,
                Naming::Anonymous,
            )?;
            self.context.stats.add_time(Phase::Lower, started.elapsed());
            self.install(machine, lowered)
        })?;
        let Self { rules, top_level, context } = self;
        context.timed(Phase::Run, |context| {
            machine.run(closure, &[Word::NIL], &mut Services { rules, top_level, context }, budget)
        })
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
        if let Some(closure) = site.cached(key, machine.objects(), budget)? {
            return Ok(Some(Reply::Enter(closure, [environment].into_iter().collect())));
        }
        budget.poll()?;
        budget.scoped(|| {
            let mut tree = Tree::default();
            let Some(form) = tree.unquote(dialect, machine.objects(), form, span, budget)? else {
                return Ok(None);
            };
            let surroundings = site.surroundings(dialect, machine.objects());
            let lowered = self.lower(
                machine,
                (&mut tree, form),
                surroundings,
                Time::WhileRunning,
                Naming::Anonymous,
            )?;
            let closure = self.install(machine, lowered)?;
            site.cache(key, closure, &mut machine.heap);
            Ok(Some(Reply::Enter(closure, [environment].into_iter().collect())))
        })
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
