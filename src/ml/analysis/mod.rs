//! All that is known of a SimPL text before it runs. Every command reads this.

mod constraints;
mod errors;
mod infer;
mod mismatch;
mod names;
mod program;
mod relations;
mod rules;
mod trace;

use rustc_hash::FxHashSet;

use super::syntax::{self, Ast, Expr, ExprId, Injections, Kind};
use super::types::Table;
use crate::diagnostic::{Code, Problem, Sink};
use crate::explain::{Derivation, Report};
use crate::language::{Phase, Stats};
use crate::limits::Limited;
use crate::text::{Span, Text};
use infer::Inference;
pub use infer::{Purpose, Typing};
pub use names::{Names, Target};
pub use program::Inputs;
use program::Resolved;
pub use relations::Relations;
pub use rules::typing_rule;
use trace::Trace;

/// What a search asks of an analysis.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub purpose: Purpose,
    /// The expressions within these spans are left out.
    pub excused: &'a [Span],
}

pub struct Analysis<'a, 't> {
    pub ast: Ast<'a>,
    pub names: Names,
    pub typing: Typing,
    pub syntax_errors: Sink,
    /// The types are in the session's table, until its next inference unless they are kept.
    pub table: &'t mut Table,
    pub inputs: Inputs<'t>,
}

impl<'a, 't> Analysis<'a, 't> {
    pub fn of(
        text: Text<'a>,
        table: &'t mut Table,
        inputs: Inputs<'t>,
        stats: &mut Stats,
    ) -> Limited<Self> {
        Self::for_request(
            Request { purpose: Purpose::Report, excused: &[] },
            text,
            table,
            inputs,
            stats,
        )
    }

    pub fn for_request(
        request: Request,
        text: Text<'a>,
        table: &'t mut Table,
        inputs: Inputs<'t>,
        stats: &mut Stats,
    ) -> Limited<Self> {
        let written = Self::read(request, text, Injections::Names, table, inputs, stats)?;
        if written.has_second_reading() {
            written.better_reading(request, stats)
        } else {
            Ok(written)
        }
    }

    fn read(
        request: Request,
        text: Text<'a>,
        injections: Injections,
        table: &'t mut Table,
        inputs: Inputs<'t>,
        stats: &mut Stats,
    ) -> Limited<Self> {
        let Inputs { globals, options, budget, .. } = inputs;
        let parse = |grammar: syntax::Grammar| syntax::parse(text, grammar, budget);
        let (mut ast, syntax_errors) =
            stats.timed(Phase::Parse, || inputs.with_grammar(injections, parse))?;
        leave_out(&mut ast, request.excused);
        stats.timed(Phase::Infer, || {
            let names = Names::resolve(&ast, globals, options.strict, budget)?;
            let program = Resolved { ast: &ast, names: &names, inputs };
            let typing = Inference::run(program, table, request.purpose)?;
            Ok(Self { ast, names, typing, syntax_errors, table, inputs })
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
    fn better_reading(self, request: Request, stats: &mut Stats) -> Limited<Self> {
        let badness = |analysis: &Self| {
            let faults = &analysis.typing.faults;
            (faults.len(), std::cmp::Reverse(faults.first().map(|&id| analysis.ast.span(id).end)))
        };
        let (text, inputs, as_written) = (self.ast.text, self.inputs, badness(&self));
        let second = Self::read(request, text, Injections::Prefixes, self.table, inputs, stats)?;
        if badness(&second) < as_written {
            return Ok(second);
        }
        Self::read(request, text, Injections::Names, second.table, inputs, stats)
    }

    pub fn is_sound(&self) -> bool {
        self.is_parsed() && self.typing.faults.is_empty()
    }

    /// If not, the tree is only the parser's best guess.
    pub fn is_parsed(&self) -> bool {
        self.syntax_errors.problems().is_empty()
    }

    /// The errors as one pass finds them, syntax errors first.
    pub fn errors(&self) -> Vec<Problem> {
        let (text, syntax_errors) = (self.ast.text, self.syntax_errors.problems());
        let lines = syntax_errors.iter().filter_map(Problem::span).map(|it| text.line_around(it));
        let words = lines.flat_map(|line| {
            text.at(line).split(|c: char| !c.is_alphanumeric() && !"_'".contains(c))
        });
        // A line that cannot be read may have been meant to bind any of its names.
        let doubtful = FxHashSet::from_iter(words);
        let follows = |error: &Problem| {
            error.code() == Code::UnboundName
                && error.span().is_some_and(|it| doubtful.contains(text.at(it)))
        };
        syntax_errors
            .iter()
            .chain(self.typing.errors.problems().iter().filter(|it| !follows(it)))
            .cloned()
            .collect()
    }

    /// Infers again, with one expression left out. The table then holds that inference's types.
    pub fn typing_without(&mut self, id: ExprId) -> Limited<Typing> {
        let expr = self.ast.replace(id, Expr::Hole);
        let program = Resolved { ast: &self.ast, names: &self.names, inputs: self.inputs };
        let typing = Inference::run(program, self.table, Purpose::Count);
        self.ast.replace(id, expr);
        typing
    }

    /// Infers again, rule by rule, up to the first that fails.
    pub fn derivation(self) -> Limited<Derivation> {
        let program = Resolved { ast: &self.ast, names: &self.names, inputs: self.inputs };
        let mut typing = Inference::run(program, self.table, Purpose::Derive)?;
        if let Some(trace) = typing.trace.folded() {
            typing = Inference::traced(program, self.table, Purpose::Derive, trace)?;
        }
        Ok(typing.trace.finish(program, &typing.schemes, self.table))
    }

    /// Infers again, equation by equation, up to the first that fails.
    pub fn constraints(self) -> Limited<Report> {
        let program = Resolved { ast: &self.ast, names: &self.names, inputs: self.inputs };
        let typing =
            Inference::traced(program, self.table, Purpose::Derive, Trace::with_constraints())?;
        let outcome = typing.faults.first().map_or(Ok(typing.result), |&fault| Err(fault));
        Ok(typing.trace.constraints.unwrap_or_default().report(&self.ast, self.table, outcome))
    }
}

fn leave_out(ast: &mut Ast, excused: &[Span]) {
    if excused.is_empty() {
        return;
    }
    let mut outermost = excused.to_vec();
    outermost.sort_unstable_by_key(|span| (span.start, std::cmp::Reverse(span.end)));
    outermost.dedup_by(|inner, outer| outer.contains(*inner));
    for id in ast.ids() {
        let before =
            &outermost[..outermost.partition_point(|span| span.start <= ast.span(id).start)];
        if before.last().is_some_and(|span| span.contains(ast.span(id))) {
            ast.replace(id, Expr::Hole);
        }
    }
}
