//! SimPL, as a session sees it. `spec/simpl.md` defines the language.

mod analysis;
mod builtin;
#[cfg(feature = "self-checks")]
pub mod checks;
mod endless;
mod entry;
mod explain;
mod export;
mod failure;
pub mod generate;
mod globals;
mod layout;
mod lower;
pub mod oracle;
mod outline;
mod probe;
mod reference;
pub mod repair;
mod run;
mod runtime;
mod steps;
pub mod syntax;
mod types;
mod warnings;

use crate::diagnostic::{ErrorKind, Fallible, Problem};
use crate::explain::{Explanation, Stage};
use crate::language::{Comments, Context, Entry, Facts, Frontend, Mode, Options, Outline, Type};
use crate::limits::Budget;
use crate::machine::{Machine, Overflow};
use crate::repair::{Repairs, Request};
use crate::text::{Span, Text};
use analysis::{Analysis, Inputs};
use builtin::Builtin;
use globals::Globals;
use run::TopLevel;
use syntax::{Goal, Injections, Kind};
use types::{Namer, Table};

pub const FACTS: Facts = Facts {
    name: "simpl",
    title: "SimPL",
    extension: "spl",
    keywords: || syntax::keywords().collect(),
    name_marks: "_'",
    comments: Comments::Nested("(*", "*)"),
    views: Stage::ALL,
    sample: "1",
    assignment: Some(":="),
    has_scripts: false,
    has_formatter: true,
    is_scheme: false,
    start: |options| Box::new(Simpl::new(options)),
};

pub struct Simpl {
    top_level: TopLevel,
    options: Options,
}

impl Simpl {
    pub fn new(options: &Options) -> Self {
        let machine = Machine::new(options.limits.memory, options.collection, Overflow::Grows);
        let top_level = TopLevel { globals: Globals::default(), types: Table::new(), machine };
        Self { top_level, options: options.clone() }
    }

    fn goal(&self, mode: Mode) -> Goal {
        match mode {
            Mode::Entry if self.top_level.globals.awaits_body() => Goal::EntryAfterDeclaration,
            Mode::Entry => Goal::Entry,
            Mode::Program | Mode::LastProgram => Goal::Program,
        }
    }

    /// Analyses a whole program, and binds nothing.
    fn analyse<T>(
        &mut self,
        text: Text,
        context: &mut Context,
        read: impl FnOnce(Analysis, &Machine, &mut Context) -> Fallible<T>,
    ) -> Fallible<T> {
        let TopLevel { globals, types, machine } = &mut self.top_level;
        let Context { options, budget, .. } = *context;
        let inputs = Inputs { goal: Goal::Program, globals, options, budget };
        read(Analysis::of(text, types, inputs, context.stats)?, machine, context)
    }
}

impl Frontend for Simpl {
    fn run(&mut self, text: Text, mode: Mode, context: &mut Context) -> Fallible<()> {
        let goal = self.goal(mode);
        self.top_level.run(text, goal, context).map_err(|error| {
            if error.kind() != ErrorKind::Runtime || !context.wants_advice() {
                return error;
            }
            let TopLevel { globals, types, .. } = &mut self.top_level;
            let Context { options, budget, .. } = *context;
            explain::with_calls(error, text, types, Inputs { goal, globals, options, budget })
        })
    }

    fn next_entry(&self, text: Text, budget: &Budget) -> Entry {
        let (goal, globals) = (self.goal(Mode::Entry), &self.top_level.globals);
        Inputs { goal, globals, options: &self.options, budget }
            .with_grammar(Injections::Names, |grammar| entry::next_entry(text, grammar, budget))
    }

    fn names(&self) -> Vec<String> {
        Builtin::names().chain(self.top_level.globals.names()).map(String::from).collect()
    }

    fn may_use_bindings(&self, text: Text) -> bool {
        let mut tokens = syntax::lexer::tokens(text).take_while(|it| it.kind != Kind::EndOfText);
        tokens.any(|token| self.top_level.globals.find(text.at(token.span)).is_some())
    }

    fn check(&mut self, text: Text, context: &mut Context) -> Fallible<Option<Type>> {
        self.analyse(text, context, |mut analysis, _, context| {
            repair::verdict(&mut analysis)?;
            if context.wants_warnings() {
                context.warn(warnings::warnings(&mut analysis));
            }
            Ok(Some(Type(Namer::for_results().whole(analysis.table, analysis.typing.result)?)))
        })
    }

    fn repair(&mut self, text: Text, request: Request, context: &mut Context) -> Option<Repairs> {
        let search = |analysis: Analysis, _: &Machine, _: &mut Context| {
            Ok(repair::search(text, analysis.table, analysis.inputs, request))
        };
        self.analyse(text, context, search).ok()?
    }

    fn recognises(&mut self, text: Text, context: &mut Context) -> bool {
        let is_typical = |analysis: Analysis, _: &Machine, _: &mut Context| {
            let has_form = analysis
                .ast
                .tokens
                .iter()
                .any(|token| matches!(token.kind, Kind::Let | Kind::Fn | Kind::Then));
            Ok(has_form && analysis.is_parsed())
        };
        self.analyse(text, context, is_typical).unwrap_or(false)
    }

    fn explain(
        &mut self,
        text: Text,
        stage: Stage,
        context: &mut Context,
    ) -> Fallible<Explanation> {
        self.analyse(text, context, |analysis, machine, context| {
            explain::explain(analysis, stage, machine, context)
        })
    }

    fn format(&mut self, text: Text, context: &mut Context) -> Fallible<String> {
        let (globals, Context { options, budget, .. }) = (&self.top_level.globals, &*context);
        let inputs = Inputs { goal: Goal::Program, globals, options, budget };
        let (ast, errors) =
            inputs.with_grammar(Injections::Names, |it| syntax::parse(text, it, budget))?;
        if !errors.problems().is_empty() {
            self.check(text, context)?;
        }
        Problem::join(errors.problems().into())?;
        Ok(ast.formatted(context.budget)?)
    }

    fn outline(
        &mut self,
        text: Text,
        place: Option<Span>,
        context: &mut Context,
    ) -> Fallible<Outline> {
        self.analyse(text, context, |mut analysis, _, _| {
            Ok(outline::outline(&mut analysis, place)?)
        })
    }

    fn machine(&self) -> Option<&Machine> {
        Some(&self.top_level.machine)
    }
}
