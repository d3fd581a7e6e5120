//! The oracle: what the specification says of a small program, outside any session.

use super::analysis::{Analysis, Inputs, Target, typing_rule};
use super::generate::Tree;
pub use super::reference::Operand;
use super::reference::{Coverage, Evaluator, Form};
use super::syntax::Expr;
use super::types::{Namer, Table};
use crate::diagnostic::{ErrorKind, Problem};
use crate::language::{Options, Stats};
use crate::limits::Length;
use crate::text::Text;

pub struct Evaluation {
    /// The result line, or the kind of error.
    pub answer: Result<String, ErrorKind>,
    /// `None` if the text cannot be read.
    pub tree: Option<Tree>,
    pub tokens: usize,
    /// Those of the program's forms, and the features of its shape.
    pub static_rules: Vec<&'static str>,
    pub coverage: Coverage,
}

/// Two bindings have one name.
const SHADOWING: &str = "shadowing";
/// A name has no binding.
pub const UNBOUND: &str = "unbound name";
/// Two operators meet with no bracket between them.
const PRECEDENCE: &str = "S-PRECEDENCE";

/// `None` if a limit is reached.
fn analysed<T>(
    text: &str,
    options: &Options,
    read: impl FnOnce(&mut Analysis) -> Option<T>,
) -> Option<T> {
    let (text, table) = (Text::detached(text), &mut Table::new());
    Inputs::standalone(options, |inputs| {
        read(&mut Analysis::of(text, table, inputs, &mut Stats::default()).ok()?)
    })
}

fn tree(analysis @ Analysis { ast, .. }: &Analysis) -> Option<Tree> {
    analysis.is_parsed().then(|| Tree::from_syntax(ast, ast.root))?
}

pub fn parse_tree(text: &str) -> Option<Tree> {
    analysed(text, &Options::new(), |analysis| tree(analysis))
}

/// The error that stops a program before it runs, if any does.
pub fn refusal(text: &str, options: &Options) -> Option<ErrorKind> {
    analysed(text, options, |analysis| analysis.errors().first().map(Problem::kind))
}

/// `None` if a limit is reached.
pub fn evaluate(text: &str, options: &Options, delayed: &'static [Operand]) -> Option<Evaluation> {
    analysed(text, options, |analysis| {
        let mut output = |_| Ok(());
        let mut evaluator = Evaluator::new(analysis, &mut output);
        (evaluator.coverage, evaluator.delayed) = (Some(Coverage::default()), delayed);
        let answer = match analysis.errors().into_iter().next() {
            Some(error) => Err(error),
            None => evaluator.program().and_then(|value| {
                Ok(evaluator.state.print(
                    value,
                    Form::ResultLine,
                    Length::Whole,
                    analysis.inputs.budget,
                )?)
            }),
        };
        let answer = answer.map_err(|error| error.kind());
        (!matches!(answer, Err(ErrorKind::Limit(_)))).then(|| Evaluation {
            static_rules: if answer == Err(ErrorKind::Syntax) {
                Vec::new()
            } else {
                static_rules(analysis)
            },
            answer,
            tree: tree(analysis),
            tokens: analysis.ast.tokens.len() - 1,
            coverage: evaluator.coverage.unwrap_or_default(),
        })
    })
}

fn static_rules(Analysis { ast, names, .. }: &Analysis) -> Vec<&'static str> {
    let mut rules: Vec<_> = ast.within(ast.root).map(|id| typing_rule(&ast[id])).collect();
    let is_infix = |id| matches!(ast[id], Expr::Binary(..));
    let meets_another = |id| is_infix(id) && ast[id].children().into_iter().any(is_infix);
    rules.extend(ast.ids().any(meets_another).then_some(PRECEDENCE));
    let is_unbound =
        |id| matches!(ast[id], Expr::Name(_)) && matches!(names.target(id), Target::Unbound);
    rules.extend(ast.ids().any(is_unbound).then_some(UNBOUND));
    let mut is_bound = ast.per_name(false);
    let mut names = ast.binders().map(|binder| ast.name_of(binder));
    rules.extend(
        names.any(|name| std::mem::replace(&mut is_bound[name], true)).then_some(SHADOWING),
    );
    rules
}

pub fn is_typed(text: &str) -> bool {
    analysed(text, &Options::new(), |analysis| Some(analysis.is_sound())) == Some(true)
}

pub fn type_of(text: &str) -> Option<String> {
    analysed(text, &Options::new(), |it| {
        Namer::for_results().whole(it.table, it.typing.result).ok()
    })
}
