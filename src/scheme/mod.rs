//! Scheme3110 and MP5 Scheme: one reader, and a lowering to CPS for each.

mod datum;
mod globals;
mod listing;
mod lower;
mod mp5;
mod notation;
mod reader;
mod scheme3110;
mod services;
mod site;
mod symbols;

use crate::frontend::explain::{Explanation, Stage};
use crate::frontend::{Context, Entry, Frontend, Mode, Options, Phase, unsupported};
use crate::machine::{Machine, Overflow, Word};
use crate::source::{Budget, Fallible, Text};
use datum::{Id, Tree};
use globals::Globals;
use notation::SchemeNotation;
use reader::{Phrase, Reader};
use services::Services;
use symbols::{Symbol, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Scheme3110,
    Mp5,
}

impl Dialect {
    /// In MP5 the empty list and truth are the symbols `nil` and `t`.
    fn word_of(self, symbol: Symbol) -> Word {
        match (self, symbol) {
            (Self::Mp5, Symbol::NIL) => Word::NIL,
            (Self::Mp5, Symbol::T) => Word::TRUE,
            _ => Word::symbol(symbol.0),
        }
    }

    fn symbol_of(self, word: Word) -> Option<Symbol> {
        match (self, word) {
            (Self::Mp5, Word::NIL) => Some(Symbol::NIL),
            (Self::Mp5, Word::TRUE) => Some(Symbol::T),
            _ => word.as_symbol().map(Symbol),
        }
    }
}

pub struct Scheme {
    machine: Machine,
    top_level: TopLevel,
}

struct TopLevel {
    dialect: Dialect,
    symbols: Symbols,
    /// In Scheme3110 each is a cell; in MP5, the value itself.
    globals: Globals,
    /// What Scheme3110 may assume about the rest of the session.
    foresight: scheme3110::Foresight,
}

impl TopLevel {
    fn notation(&self) -> SchemeNotation {
        SchemeNotation { dialect: self.dialect, symbols: self.symbols.clone() }
    }
}

impl Scheme {
    pub fn new(dialect: Dialect, options: &Options) -> Self {
        let overflow = if dialect == Dialect::Mp5 { Overflow::Grows } else { Overflow::Wraps };
        let mut machine = Machine::new(options.limits.memory, options.collection, overflow);
        let mut top_level = TopLevel {
            dialect,
            symbols: Symbols::new(),
            globals: Globals::default(),
            foresight: Default::default(),
        };
        match dialect {
            Dialect::Scheme3110 => {
                scheme3110::predefine(&mut top_level, &mut machine).expect("a new heap has room")
            }
            Dialect::Mp5 => mp5::predefine(&mut top_level, &mut machine),
        }
        Self { machine, top_level }
    }

    fn read(&self, text: Text, dialect: Dialect, budget: &Budget) -> Fallible<(Tree, Vec<Phrase>)> {
        let mut reader = Reader::new(text, dialect, &self.top_level.symbols, budget);
        let phrases =
            std::iter::from_fn(|| reader.phrase().transpose()).collect::<Fallible<_>>()?;
        Ok((reader.tree, phrases))
    }

    /// Whether the text reads as MP5, and has a top-level form that only MP5 has.
    fn is_plainly_mp5(&self, text: Text, budget: &Budget) -> bool {
        let Ok((tree, phrases)) = self.read(text, Dialect::Mp5, budget) else { return false };
        let has_quasiquote = text
            .content
            .lines()
            .any(|line| line.split(';').next().is_some_and(|code| code.contains('`')));
        has_quasiquote
            || phrases.iter().any(
                |phrase| matches!(*phrase, Phrase::Form(form) if mp5::is_definition(&tree, form)),
            )
    }

    fn run_phrases(&mut self, text: Text, mode: Mode, context: &mut Context) -> Fallible<()> {
        let dialect = self.top_level.dialect;
        let (mut tree, phrases) =
            context.timed(Phase::Parse, |context| self.read(text, dialect, context.budget))?;
        let services = &mut Services { top_level: &mut self.top_level, context };
        match dialect {
            Dialect::Scheme3110 => {
                scheme3110::run(services, &mut self.machine, &mut tree, &phrases, mode, text)
            }
            Dialect::Mp5 => forms(&phrases).try_for_each(|form| {
                let value = mp5::evaluate(services, &mut self.machine, &mut tree, form)?;
                mp5::report(services, &self.machine, value)
            }),
        }
    }
}

fn forms(phrases: &[Phrase]) -> impl Iterator<Item = Id> {
    phrases
        .iter()
        .filter_map(|phrase| if let Phrase::Form(form) = phrase { Some(*form) } else { None })
}

impl Frontend for Scheme {
    fn run(&mut self, text: Text, mode: Mode, context: &mut Context) -> Fallible<()> {
        context.budget.scoped(|| self.run_phrases(text, mode, context)).map_err(|error| {
            let is_misplaced = self.top_level.dialect == Dialect::Scheme3110
                && self.is_plainly_mp5(text, context.budget);
            error.help_if(
                is_misplaced.then_some("this looks like MP5 Scheme; run it with `--lang mp5`"),
            )
        })
    }

    fn next_entry(&self, text: Text, budget: &Budget) -> Entry {
        let dialect = self.top_level.dialect;
        let mut reader = Reader::new(text, dialect, &self.top_level.symbols, budget);
        match reader.phrase() {
            Ok(None) => Entry::Blank,
            Ok(Some(Phrase::Form(form)))
                if dialect == Dialect::Mp5 && text.at(reader.tree.span(form)) == "quit" =>
            {
                Entry::Quit
            }
            Ok(Some(_)) => Entry::Complete(text.content.len() - reader.rest.len()),
            Err(_) => reader::end_of_broken_form(text).map_or(Entry::Unfinished, Entry::Complete),
        }
    }

    fn names(&self) -> Vec<String> {
        let TopLevel { dialect, symbols, globals, .. } = &self.top_level;
        let keywords: &[_] =
            if *dialect == Dialect::Mp5 { &mp5::KEYWORDS } else { &scheme3110::KEYWORDS };
        let names =
            globals.current().into_iter().map(|(name, _)| name).chain(keywords.iter().copied());
        names.map(|name| symbols.spelling(name).to_string()).collect()
    }

    /// The text is shown as a file of its own, apart from the session.
    fn explain(
        &mut self,
        text: Text,
        stage: Stage,
        context: &mut Context,
    ) -> Fallible<Explanation> {
        if !matches!(stage, Stage::Cps | Stage::Code) {
            return Err(unsupported("only `cps` and `code` can be explained for Scheme"));
        }
        let file = Self::new(self.top_level.dialect, context.options);
        file.listing(text, stage, context).map(Explanation::Listing)
    }

    fn machine(&self) -> Option<&Machine> {
        Some(&self.machine)
    }
}
