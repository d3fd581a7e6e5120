//! Recording an evaluation's calls, with curried arguments together.

use super::display::DEEPEST;
use super::{Evaluator, Val, Value};
use crate::diagnostic::Fallible;
use crate::explain::{Position, one_line};
use crate::ml::syntax::{Expr, ExprId};

impl Evaluator<'_> {
    /// What the program calls a closure, or the call that made it.
    pub(super) fn known_name(&self, closure: Val) -> Option<String> {
        let (tracer, closure) = (self.tracer.as_ref()?, self.state.resolved(closure));
        let Value::Closure(.., body) = self.state[closure] else { return None };
        let own = tracer.names[body].map(|binder| one_line(self.ast.spelling_of(binder)));
        own.or_else(|| tracer.makers.get(&closure).map(|call| one_line(call)))
    }

    /// A function that only gives another is waiting for more arguments, and is not yet called.
    #[cold]
    pub(super) fn traced(
        &mut self,
        id: ExprId,
        body: ExprId,
        function: Val,
        argument: Val,
    ) -> Fallible<Val> {
        let (span, is_partial) = (self.ast.span(id), matches!(self.ast.bare(body), Expr::Fn(..)));
        let name =
            self.known_name(function).unwrap_or_else(|| self.operand_text(function, DEEPEST));
        let call = format!("{name} {}", self.operand_text(argument, DEEPEST));
        self.budget.charge(2 * (call.len() + size_of::<[usize; 12]>()))?;
        let mut position = None;
        if let Some(tracer) = self.tracer.as_mut().filter(|_| !is_partial) {
            tracer.calls.enter(call.clone(), *position.insert(tracer.positions[id]), span);
        }
        let result = self.apply(function, argument, span)?;
        let shown = (position == Some(Position::Inner)).then(|| self.show(result, DEEPEST));
        if let Some(tracer) = &mut self.tracer {
            shown.into_iter().for_each(|shown| tracer.calls.leave(shown));
            // A closure that is only handed on keeps the description that it has, or none.
            if matches!(self.state[result], Value::Closure(..)) && result > argument.max(function) {
                tracer.makers.entry(result).or_insert(call);
            }
        }
        Ok(result)
    }
}
