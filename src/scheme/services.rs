//! The host's side of both dialects: what compiled code asks for, and compiling at run time.

use super::datum::{Id, Tree};
use super::lower::{Lowered, Lowering};
use super::site::{Site, Surroundings};
use super::{Dialect, TopLevel, mp5, scheme3110};
use crate::cps::Naming;
use crate::frontend::{Context, Phase};
use crate::machine::{Fault, Host, Length, Machine, Printer, Reply, Service, Word};
use crate::source::{Fallible, Span};

/// Applies any value to a list of arguments.
pub const APPLY: Service = Service(0);

pub struct Services<'a, 'b> {
    pub top_level: &'a mut TopLevel,
    pub context: &'a mut Context<'b>,
}

/// Whether the machine is in the middle of a run, so that a macro cannot be run to expand a form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Time {
    BetweenRuns,
    WhileRunning,
}

impl Host for Services<'_, '_> {
    fn call(
        &mut self,
        machine: &mut Machine,
        service: Service,
        arguments: &[Word],
        span: Span,
    ) -> Fallible<Reply> {
        match self.top_level.dialect {
            Dialect::Scheme3110 => scheme3110::serve(self, machine, service, arguments, span),
            Dialect::Mp5 => mp5::serve(self, machine, service, arguments, span),
        }
    }

    fn fault(&mut self, machine: &mut Machine, fault: Fault, span: Span) -> Fallible<Word> {
        match self.top_level.dialect {
            Dialect::Scheme3110 => Err(scheme3110::failure(self, machine, fault, span)),
            Dialect::Mp5 => mp5::recover(machine, fault, span),
        }
    }
}

impl Services<'_, '_> {
    pub fn lower(
        &mut self,
        machine: &mut Machine,
        (tree, form): (&mut Tree, Id),
        surroundings: Surroundings,
        time: Time,
        naming: Naming,
    ) -> Fallible<Lowered> {
        Lowering::run(tree, surroundings, naming, machine, self, |lowering| {
            match lowering.dialect() {
                Dialect::Scheme3110 => scheme3110::lower(lowering, form, time),
                Dialect::Mp5 => mp5::lower(lowering, form, time),
            }
        })
    }

    fn install(
        &mut self,
        machine: &mut Machine,
        Lowered { program, pins }: Lowered,
    ) -> Fallible<Word> {
        let closure = self.context.compile(program).and_then(|unit| machine.install(unit, 1));
        pins.into_iter().for_each(|pin| _ = machine.release(pin));
        closure
    }

    /// Compiles and runs a top-level form.
    pub fn evaluate(&mut self, machine: &mut Machine, tree: &mut Tree, form: Id) -> Fallible<Word> {
        let (budget, surroundings) =
            (self.context.budget, Surroundings::top_level(self.top_level.globals.now()));
        let closure = budget.scoped(|| {
            let started = std::time::Instant::now();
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
        let Self { top_level, context } = self;
        context.timed(Phase::Run, |context| {
            machine.run(closure, &[Word::NIL], &mut Services { top_level, context }, budget)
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

    pub fn print(&self, machine: &Machine, word: Word, length: Length) -> Fallible<String> {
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
