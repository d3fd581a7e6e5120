//! SimPL: parse, infer, lower, run. `spec/simpl.md` defines the language.

mod builtin;
mod globals;
mod lower;
mod reference;
mod runtime;
mod syntax;
mod types;

use crate::cps::{Naming, Program};
use crate::frontend::explain::{Derivation, Explanation, Stage};
use crate::frontend::{Context, Engine, Entry, Frontend, Mode, Options, Phase, Type, unsupported};
use crate::machine::{Machine, Overflow, Printer, Word};
use crate::source::{Budget, ErrorKind, Fallible, Text};
use builtin::Builtin;
use globals::Globals;
use reference::Evaluator;
use runtime::{Services, Style};
use syntax::{Ast, Goal, Grammar, Injections, Phrase};
use types::{Globals as _, Inference, Namer, Scheme, Table, Trace};

/// How far `explain eval` runs a program to find the values in the part that it shows.
const EXPLAINED_STEPS: u64 = 1_000_000;

pub struct Simpl {
    globals: Globals,
    types: Table,
    machine: Machine,
    is_strict: bool,
}

/// A phrase, and the scheme of its value or of each name that it declares.
struct Typed<'a> {
    ast: Ast<'a>,
    schemes: Vec<Scheme>,
}

/// What becomes of the types of a successful inference.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Afterwards {
    Keep,
    Undo,
}

impl Simpl {
    pub fn new(options: &Options) -> Self {
        let machine = Machine::new(options.limits.memory, options.collection, Overflow::Grows);
        Self {
            globals: Globals::default(),
            types: Table::new(),
            machine,
            is_strict: options.strict,
        }
    }

    fn entry_goal(&self) -> Goal {
        if self.globals.awaits_body() { Goal::EntryAfterDeclaration } else { Goal::Entry }
    }

    fn with_grammar<T>(
        &self,
        goal: Goal,
        injections: Injections,
        parse: impl FnOnce(Grammar) -> T,
    ) -> T {
        parse(Grammar {
            goal,
            is_strict: self.is_strict,
            injections,
            is_global: &|name| self.globals.pin(name).is_some(),
        })
    }

    fn parse<'a>(
        &self,
        text: Text<'a>,
        goal: Goal,
        injections: Injections,
        context: &mut Context,
    ) -> Fallible<Ast<'a>> {
        context.timed(Phase::Parse, |context| {
            self.with_grammar(goal, injections, |grammar| {
                syntax::parse(text, grammar, context.budget)
            })
        })
    }

    /// Parses and infers, and lets `read` look at the types before they may be undone.
    ///
    /// Some interpreters read `f inl x` as `f (inl x)`, so a program that has no type otherwise
    /// gets a second try that way.
    fn analyse<'a, T>(
        &mut self,
        text: Text<'a>,
        goal: Goal,
        afterwards: Afterwards,
        context: &mut Context,
        read: impl Fn(&mut Table, &[Scheme]) -> Fallible<T>,
    ) -> Fallible<(Typed<'a>, T)> {
        let mut attempt = |injections| {
            let ast = self.parse(text, goal, injections, context)?;
            let checkpoint = self.types.checkpoint();
            let inferred = context.timed(Phase::Infer, |Context { options, budget, .. }| {
                let schemes = budget.scoped(|| {
                    Inference::new(&ast, &mut self.types, &self.globals, options, budget).phrase()
                })?;
                read(&mut self.types, &schemes).map(|findings| (schemes, findings))
            });
            if inferred.is_ok() && afterwards == Afterwards::Keep {
                self.types.commit(checkpoint);
            } else {
                self.types.undo(checkpoint);
            }
            inferred.map(|(schemes, findings)| (Typed { ast, schemes }, findings))
        };
        attempt(Injections::Names).or_else(|error| {
            let may_help = error.kind() == ErrorKind::Type
                && ["inl", "inr"].iter().any(|word| text.content.contains(word));
            if may_help { attempt(Injections::Prefixes).map_err(|_| error) } else { Err(error) }
        })
    }

    fn well_typed<'a>(&mut self, text: Text<'a>, context: &mut Context) -> Fallible<Ast<'a>> {
        Ok(self.analyse(text, Goal::Program, Afterwards::Undo, context, |_, _| Ok(()))?.0.ast)
    }

    fn lower(&self, ast: &Ast, naming: Naming, context: &mut Context) -> Fallible<Program> {
        let global = |name: &str| {
            let pin = self.globals.pin(name)?;
            let word = self.machine.pinned(pin);
            Some(if word.is_pointer() {
                lower::Global::Pinned(pin)
            } else {
                lower::Global::Immediate(word)
            })
        };
        context.timed(Phase::Lower, |context| {
            lower::lower(ast, &global, context.options, naming, context.budget)
        })
    }

    /// Reports the values that a declaration has computed, and only then binds them.
    fn declare(
        &mut self,
        text: Text,
        bindings: Vec<(String, Scheme, Type)>,
        values: Word,
        context: &mut Context,
    ) -> Fallible<()> {
        let words: Vec<_> = self.machine.objects().items(values).collect();
        let mut lines = Vec::new();
        for ((name, _, ty), &word) in bindings.iter().zip(&words) {
            lines.push(format!("{name} = {} : {ty}", self.print(word, Style::Readable, context)?));
        }
        let (ty, first) = (bindings[0].2.clone(), (self.machine.objects(), words[0]));
        context.answer(format!("val {}", lines.join(" and ")), Some(ty), first, |_| {
            runtime::notations()
        })?;
        let pinned = |((name, scheme, _), word)| (name, (scheme, self.machine.pin(word)));
        self.globals.declare(text.content, bindings.into_iter().zip(words).map(pinned));
        self.machine.make_thunks_retryable();
        Ok(())
    }

    fn print(&self, word: Word, style: Style, context: &mut Context) -> Fallible<String> {
        context.timed(Phase::Print, |context| {
            Printer::print(
                self.machine.objects(),
                word,
                &style,
                context.options.length,
                context.budget,
            )
        })
    }

    fn typing_derivation(&mut self, text: Text, context: &mut Context) -> Fallible<Derivation> {
        let ast = self
            .well_typed(text, context)
            .or_else(|_| self.parse(text, Goal::Program, Injections::Names, context))?;
        let checkpoint = self.types.checkpoint();
        let mut inference =
            Inference::new(&ast, &mut self.types, &self.globals, context.options, context.budget);
        inference.trace = Some(Trace::default());
        let outcome = inference.phrase();
        let derivation = inference.trace.unwrap_or_default().finish(&mut self.types);
        self.types.undo(checkpoint);
        outcome.err().into_iter().for_each(|error| context.fail(error));
        Ok(derivation)
    }

    fn evaluation_derivation(&mut self, text: Text, context: &mut Context) -> Fallible<Derivation> {
        let ast = self.well_typed(text, context)?;
        let Phrase::Expression(root) = ast.root else { return Ok(Derivation::default()) };
        let budget = context.budget;
        let mut evaluator = Evaluator::new(&ast, &mut self.machine, context);
        evaluator.derivation = Some(Derivation::default());
        let outcome = budget.within_steps(EXPLAINED_STEPS, || evaluator.program(root));
        let derivation = evaluator.derivation.unwrap_or_default();
        outcome.err().into_iter().for_each(|error| context.fail(error));
        Ok(derivation)
    }
}

impl Frontend for Simpl {
    fn run(&mut self, text: Text, mode: Mode, context: &mut Context) -> Fallible<()> {
        let Context { budget, options, .. } = *context;
        let goal = if mode == Mode::Entry { self.entry_goal() } else { Goal::Program };
        // Even a failing run may assign, so the weak variables that it fixes must stay fixed.
        let afterwards = if goal != Goal::Program || !self.globals.is_empty() {
            Afterwards::Keep
        } else {
            Afterwards::Undo
        };
        let show = |table: &mut Table, schemes: &[Scheme]| {
            let longest = options.length.longest().min(Namer::LONGEST / schemes.len());
            Ok(schemes
                .iter()
                .map(|scheme| Type(Namer::for_results().shortened(table, scheme.ty, longest)))
                .collect::<Vec<_>>())
        };
        // The tree and the tables are gone, and their memory given back, before the machine starts.
        let (declared, types, start) = budget.scoped(|| {
            let (Typed { ast, schemes }, types) =
                self.analyse(text, goal, afterwards, context, show)?;
            let declared = match (&ast.root, options.engine) {
                (&Phrase::Expression(root), Engine::Reference) => {
                    let value = context.timed(Phase::Run, |context| {
                        Evaluator::new(&ast, &mut self.machine, context).program(root)
                    })?;
                    return Ok((Vec::new(), types, Start::Finished(value)));
                }
                (_, Engine::Reference) => {
                    return Err(unsupported("the reference evaluator runs only whole programs"));
                }
                (Phrase::Expression(_) | Phrase::Body(_), _) => Vec::new(),
                (Phrase::Declaration(declaration), _) => {
                    let names = declaration
                        .bindings()
                        .iter()
                        .map(|(binder, _)| ast.spelling(binder.name).to_owned());
                    names
                        .zip(schemes)
                        .zip(types.clone())
                        .map(|((name, scheme), ty)| (name, scheme, ty))
                        .collect()
                }
            };
            let program = self.lower(&ast, Naming::Anonymous, context)?;
            let is_continuation = matches!(ast.root, Phrase::Body(_))
                || self.globals.is_extended_by(text.content, declared.len());
            drop(ast);
            let main = self.machine.install(context.compile(program)?, 0)?;
            // The code now holds whatever it needs of the bindings.
            if is_continuation {
                self.globals.retract(&mut self.machine);
            } else {
                self.globals.settle(&mut self.machine);
            }
            Ok((declared, types, Start::Closure(main)))
        })?;
        let value = match start {
            Start::Finished(value) => value,
            Start::Closure(main) => context.timed(Phase::Run, |context| {
                self.machine.run(main, &[], &mut Services(context), budget)
            })?,
        };
        if !declared.is_empty() {
            return self.declare(text, declared, value, context);
        }
        let ty = types.into_iter().next();
        let line = match &ty {
            Some(ty) if options.pretty || mode == Mode::Entry => {
                format!("{} : {ty}", self.print(value, Style::Readable, context)?)
            }
            _ => self.print(value, Style::Official, context)?,
        };
        context.answer(line, ty, (self.machine.objects(), value), |_| runtime::notations())
    }

    fn next_entry(&self, text: Text, budget: &Budget) -> Entry {
        self.with_grammar(self.entry_goal(), Injections::Names, |grammar| {
            syntax::next_entry(text, grammar, budget)
        })
    }

    fn names(&self) -> Vec<String> {
        let predefined = Builtin::names().chain(syntax::keywords()).map(String::from);
        predefined.chain(self.globals.names().into_iter().map(String::from)).collect()
    }

    fn check(&mut self, text: Text, context: &mut Context) -> Fallible<Type> {
        let show = |table: &mut Table, schemes: &[Scheme]| {
            Namer::for_results().whole(table, schemes[0].ty)
        };
        Ok(Type(self.analyse(text, Goal::Program, Afterwards::Undo, context, show)?.1))
    }

    fn explain(
        &mut self,
        text: Text,
        stage: Stage,
        context: &mut Context,
    ) -> Fallible<Explanation> {
        match stage {
            Stage::Ast => Ok(Explanation::Listing(
                self.parse(text, Goal::Program, Injections::Names, context)?.to_string(),
            )),
            Stage::Types => self.typing_derivation(text, context).map(Explanation::Derivation),
            Stage::Eval => self.evaluation_derivation(text, context).map(Explanation::Derivation),
            Stage::Cps | Stage::Code => {
                let ast = self.well_typed(text, context)?;
                let program = self.lower(&ast, Naming::Named, context)?;
                context.list(program, stage).map(Explanation::Listing)
            }
        }
    }

    fn machine(&self) -> Option<&Machine> {
        Some(&self.machine)
    }
}

enum Start {
    Closure(Word),
    Finished(Word),
}
