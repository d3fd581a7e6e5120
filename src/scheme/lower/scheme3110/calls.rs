//! Calls, with the built-ins done in line.

use super::Transform;
use super::knowledge::Content;
use crate::cps::{Atom, Callee, Class, Destination, MAX_ARITY, Prim, Test};
use crate::diagnostic::Fallible;
use crate::machine::{Arithmetic, Tag, Word};
use crate::scheme::lower::lowering::Lower;
use crate::scheme::runtime::builtins::{BUILTINS, Builtin};
use crate::scheme::runtime::protocol::CHECK_PROCEDURE;
use crate::scheme::syntax::{Datum, Form, Id};
use crate::text::Span;

impl Transform<'_, '_> {
    #[inline(never)]
    pub fn call(
        &mut self,
        id: Id,
        operator: Id,
        operands: Id,
        destination: &mut Destination,
    ) -> Fallible<()> {
        let (operands, span) = (self.shared.parts(operands), self.shared.span(id));
        let worker =
            self.analysis.target(operator).binder().and_then(|it| self.shared.workers.get(&it));
        if let Some(&(worker, _)) = worker.filter(|&&(_, arity)| arity == operands.len()) {
            let args = self.values(operands)?;
            self.shared.call_fitting(worker, &args, span, destination);
            return Ok(());
        }
        let (callee, content) = match self.analysis.form(operator) {
            Form::Variable(name) => self.variable(name, operator)?,
            _ => (self.value(operator)?, Content::Unknown),
        };
        let (present, is_settled) = match content {
            Content::Unknown => (None, false),
            Content::Likely(word) => (Some(word), false),
            Content::Settled(word) => (Some(word), word.is_procedure()),
        };
        let expected = present.and_then(Builtin::of);
        let closure = present.filter(|word| is_settled && word.is(Tag::Closure));
        let arity = closure.map(|closure| self.shared.machine.objects().header(closure).arity());
        if !is_settled
            && operands
                .iter()
                .any(|&operand| matches!(self.analysis.tree[operand], Datum::Cons(..)))
        {
            self.check_procedure(callee, expected, span);
        }
        let args = self.values(operands)?;
        if arity == Some(args.len().min(MAX_ARITY)) {
            self.shared.call_fitting(callee, &args, span, destination);
            return Ok(());
        }
        let inlined = |builtin: &Builtin| is_inlined(*builtin, args.len());
        if let Some(builtin) = expected.filter(inlined) {
            if is_settled {
                self.inline(builtin, &args, span, destination);
                return Ok(());
            }
            self.inline_if(callee, builtin, &args, span, destination);
        }
        self.shared.call_if_fitting(callee, &args, span, destination);
        // A built-in that is passed around, as to a fold, is too common to leave to the host.
        for builtin in BUILTINS
            .map(|(_, builtin)| builtin)
            .into_iter()
            .filter(|b| present.is_none() && inlined(b))
        {
            self.inline_if(callee, builtin, &args, span, destination);
        }
        let more: &[_] = if self.exposure.evals.contains(&id) {
            let scope = self.analysis.scope(id);
            &[self.shared.site(scope, Word::NIL)?, self.shared.chain(scope)]
        } else {
            &[]
        };
        self.shared.apply_in_host(callee, &args, more, span, destination);
        Ok(())
    }

    /// The arguments must not be evaluated if the operator is no procedure.
    #[inline(never)]
    fn check_procedure(&mut self, callee: Atom, expected: Option<Builtin>, span: Span) {
        let mut likeliest_first = [Class::Tag(Tag::Closure), Class::Builtin];
        if expected.is_some() {
            likeliest_first.reverse();
        }
        let (mut fine, doubtful) = self.shared.is_any(callee, &likeliest_first);
        let cps = &mut self.shared.cps;
        cps.resume(doubtful);
        cps.call(Callee::Host(CHECK_PROCEDURE), &[callee], span);
        fine.push(cps.leave(&[]));
        cps.resume(fine);
    }

    /// Goes on where the callee is something else.
    #[inline(never)]
    fn inline_if(
        &mut self,
        callee: Atom,
        builtin: Builtin,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        let (same, other) = self.shared.cps.branch(Test::Same, callee, builtin.word().into());
        self.shared.cps.resume(same);
        self.inline(builtin, args, span, destination);
        self.shared.cps.resume(other);
    }

    fn inline(
        &mut self,
        builtin: Builtin,
        args: &[Atom],
        span: Span,
        destination: &mut Destination,
    ) {
        let cps = &mut self.shared.cps;
        let result = match builtin {
            Builtin::Car => cps.prim(Prim::Head, args, span),
            Builtin::Cdr => cps.prim(Prim::Tail, args, span),
            Builtin::Cons => {
                args.iter().for_each(|&part| _ = cps.prim(Prim::Data, &[part], span));
                cps.prim(Prim::Cons, args, span)
            }
            Builtin::Equal => {
                let paths = cps.branch(Test::Equal, args[0], args[1]);
                cps.select(paths, Word::TRUE, Word::FALSE)
            }
            _ => {
                let prim = Prim::Arithmetic(if builtin == Builtin::Add {
                    Arithmetic::Add
                } else {
                    Arithmetic::Multiply
                });
                args[1..].iter().fold(args[0], |total, &arg| cps.prim(prim, &[total, arg], span))
            }
        };
        cps.deliver(result, destination);
    }
}

fn is_inlined(builtin: Builtin, count: usize) -> bool {
    match builtin {
        Builtin::Car | Builtin::Cdr => count == 1,
        Builtin::Cons | Builtin::Equal => count == 2,
        Builtin::Add | Builtin::Multiply => count >= 2,
        Builtin::Eval => false,
    }
}
