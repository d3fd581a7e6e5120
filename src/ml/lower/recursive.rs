//! Lowering `rec` and `let rec`.

use super::{Lowering, Meaning};
use crate::cps::{Atom, Callee, Prim};
use crate::limits::Limited;
use crate::ml::syntax::{Binder, Expr, ExprId};
use crate::text::Span;

impl Lowering<'_> {
    #[inline(never)]
    pub(super) fn recursion(&mut self, own: Binder, body: ExprId, span: Span) -> Limited<Atom> {
        if self.ast.is_repeated(body) {
            return self
                .repeated(own, body)
                .map(|body| self.cps.call(Callee::Value(body), &[], span));
        }
        self.declare_group(&[(own, body)])?;
        Ok(self.read(self.meanings[own], span))
    }

    /// A function of no arguments that evaluates the body.
    #[inline(never)]
    pub(super) fn repeated(&mut self, own: Binder, body: ExprId) -> Limited<Atom> {
        self.function(|this, fun| {
            this.meanings[own] = Meaning::Repeated(this.cps.value_of(fun));
            this.define_suspended(fun, body)
        })
    }

    /// A member that is not a `fn` starts as a thunk, so the members can use each other in any
    /// order, and one that needs itself is caught.
    #[inline(never)]
    pub(super) fn declare_group(&mut self, bindings: &[(Binder, ExprId)]) -> Limited<()> {
        let mut funs = Vec::new();
        let mut thunks = Vec::new();
        for &(binder, value) in bindings {
            let fun = self.cps.declare(self.ast.spelling_of(binder));
            funs.push(fun);
            let meaning = if let Expr::Fn(..) = self.ast.bare(value) {
                Meaning::Value(self.cps.value_of(fun))
            } else {
                let thunk = self.thunk_of(Atom::UNIT);
                thunks.push((binder, thunk, self.cps.value_of(fun)));
                Meaning::Delayed(thunk)
            };
            self.meanings[binder] = meaning;
        }
        for (&(_, value), &fun) in bindings.iter().zip(&funs) {
            match *self.ast.bare(value) {
                Expr::Fn(param, body) => self.define_fn(fun, param, body)?,
                _ => self.define_suspended(fun, value)?,
            }
        }
        self.cps.bind(&funs);
        for &(_, thunk, closure) in &thunks {
            self.cps.prim(Prim::Store(2), &[thunk, closure], Span::NONE);
        }
        for (binder, thunk, _) in thunks.into_iter().filter(|_| !self.options.is_lazy()) {
            let value = self.cps.prim(Prim::Force, &[thunk], self.ast.place_of(binder));
            self.bind(binder, value);
        }
        Ok(())
    }
}
