//! All that is known of a SimPL text before it runs. Every command reads this.

mod errors;
mod infer;
mod names;
mod program;
mod trace;

use super::syntax::{self, Ast, Injections, Kind};
use super::types::Table;
use crate::diagnostic::{Fallible, Sink};
use crate::explain::Derivation;
use crate::language::{Phase, Stats};
use crate::limits::Limited;
use crate::text::Text;
use infer::{Inference, Purpose, Typing};
pub use names::{Names, Target};
use program::Resolved;
pub use program::Surroundings;

pub struct Analysis<'a, 't> {
    pub ast: Ast<'a>,
    pub names: Names,
    pub typing: Typing,
    pub syntax_errors: Sink,
    /// The types are in the session's table, until its next inference unless they are kept.
    pub table: &'t mut Table,
    pub around: Surroundings<'t>,
}

impl<'a, 't> Analysis<'a, 't> {
    pub fn of(
        text: Text<'a>,
        table: &'t mut Table,
        around: Surroundings<'t>,
        stats: &mut Stats,
    ) -> Limited<Self> {
        let written = Self::read(text, Injections::Names, table, around, stats)?;
        if written.has_second_reading() { written.better_reading(stats) } else { Ok(written) }
    }

    fn read(
        text: Text<'a>,
        injections: Injections,
        table: &'t mut Table,
        around: Surroundings<'t>,
        stats: &mut Stats,
    ) -> Limited<Self> {
        let Surroundings { globals, options, budget, .. } = around;
        let parse = |grammar: syntax::Grammar| syntax::parse(text, grammar, budget);
        let (ast, syntax_errors) =
            stats.timed(Phase::Parse, || around.with_grammar(injections, parse))?;
        stats.timed(Phase::Infer, || {
            let names = Names::resolve(&ast, globals, options.strict, budget)?;
            let program = Resolved { ast: &ast, names: &names, around };
            let typing = Inference::run(program, table, Purpose::Report)?;
            Ok(Self { ast, names, typing, syntax_errors, table, around })
        })
    }

    /// Some interpreters read `f inl x` as `f (inl x)`. That is tried for a text with type errors.
    fn has_second_reading(&self) -> bool {
        let is_ambiguous = |window: &[syntax::Token]| {
            (window[0].kind.ends_operand() || matches!(window[0].kind, Kind::Prefix(_)))
                && matches!(self.ast.text.at(window[1].span), "inl" | "inr")
                && window[2].kind.starts_operand()
        };
        !self.typing.faults.is_empty() && self.ast.tokens.windows(3).any(is_ambiguous)
    }

    /// The reading with fewer errors, or else the one that gets further before its first.
    fn better_reading(self, stats: &mut Stats) -> Limited<Self> {
        let badness = |analysis: &Self| {
            let faults = &analysis.typing.faults;
            (faults.len(), std::cmp::Reverse(faults.first().map(|&id| analysis.ast.span(id).end)))
        };
        let (text, around, as_written) = (self.ast.text, self.around, badness(&self));
        let second = Self::read(text, Injections::Prefixes, self.table, around, stats)?;
        if badness(&second) < as_written {
            return Ok(second);
        }
        Self::read(text, Injections::Names, second.table, around, stats)
    }

    /// Fails unless the text may be run.
    pub fn verdict(&self) -> Fallible<()> {
        self.syntax_errors.verdict().and_then(|()| self.typing.errors.verdict())
    }

    /// Infers again, rule by rule, up to the first that fails.
    pub fn derivation(self) -> Limited<Derivation> {
        let program = Resolved { ast: &self.ast, names: &self.names, around: self.around };
        let typing = Inference::run(program, self.table, Purpose::Derive)?;
        Ok(typing.trace.finish(program, &typing.schemes, self.table))
    }
}
