//! The predefined functions, and what `--lazy` needs to compare and print, written in CPS.

use super::Lowering;
use crate::cps::{Atom, Callee, Class, Edges, Prim, Test};
use crate::limits::Limited;
use crate::machine::{Arithmetic, Tag, Word};
use crate::ml::builtin::Builtin;
use crate::ml::runtime::{LEFT, NEXT_DELAYED, PRINT, RIGHT};
use crate::text::Span;

/// The values that have delayed parts, and where those are. A stream's tail is not among them.
const CONTAINERS: [(Class, &[u32]); 4] = [
    (Class::Tag(Tag::Cons), &[0, 1]),
    (Class::Tag(Tag::Pair), &[0, 1]),
    (Class::Kind(LEFT), &[1]),
    (Class::Kind(RIGHT), &[1]),
];

impl Lowering<'_> {
    pub(super) fn define_library(&mut self) -> Limited<()> {
        if self.ast.mentions(Builtin::Stake.name()) {
            self.library.stake = Some(self.helper("stake", 2, Self::stake_body)?);
        }
        if self.options.is_lazy() {
            self.library.force_deeply =
                Some(self.helper("force_deeply", 2, Self::force_deeply_body)?);
            self.library.equal = Some(self.helper("equal", 2, Self::equal_body)?);
        }
        Ok(())
    }

    /// `body` gets the function itself and its arguments, and ends every path.
    fn helper(
        &mut self,
        name: &str,
        arity: usize,
        body: impl FnOnce(&mut Self, Callee, &[Atom]) -> Limited<()>,
    ) -> Limited<Atom> {
        self.function(|this, fun| {
            let (itself, args) = (this.cps.value_of(fun), this.cps.begin(arity));
            this.cps.name(itself, name);
            body(this, Callee::Value(itself), &args).map(|()| this.cps.end(fun))
        })
    }

    pub(super) fn builtin_value(&mut self, builtin: Builtin, span: Span) -> Limited<Atom> {
        self.helper(builtin.name(), 1, |this, _, args| {
            let is_delayed = matches!(builtin, Builtin::Inl | Builtin::Inr | Builtin::Stake);
            let argument = if is_delayed { args[0] } else { this.needed(args[0], span) };
            this.apply_builtin(builtin, argument, span).map(|result| this.cps.give(result))
        })
    }

    #[inline(never)]
    pub(super) fn apply_builtin(
        &mut self,
        builtin: Builtin,
        argument: Atom,
        span: Span,
    ) -> Limited<Atom> {
        let mut part = |prim| {
            let part = self.cps.prim(prim, &[argument], span);
            self.needed(part, span)
        };
        Ok(match builtin {
            Builtin::Fst => part(Prim::Field(0)),
            Builtin::Snd | Builtin::Shd => part(Prim::Field(1)),
            Builtin::Hd => part(Prim::Head),
            Builtin::Tl => part(Prim::Tail),
            Builtin::Stl => self.forced_field(argument, 2, span),
            Builtin::Force => self.forced_field(argument, 1, span),
            Builtin::Inl => self.cps.prim(Prim::Record(LEFT), &[argument], span),
            Builtin::Inr => self.cps.prim(Prim::Record(RIGHT), &[argument], span),
            Builtin::Pred => self.arithmetic(Arithmetic::Subtract, [argument, Atom::int(1)], span),
            Builtin::Succ => self.arithmetic(Arithmetic::Add, [argument, Atom::int(1)], span),
            Builtin::IsZero => {
                let paths = self.cps.branch(Test::Same, argument, Atom::int(0));
                self.cps.select(paths, Word::TRUE, Word::FALSE)
            }
            Builtin::Print => {
                self.force_deeply(argument, span);
                self.cps.call(Callee::Host(PRINT), &[argument], span)
            }
            Builtin::Stake => self.helper("stake", 1, |this, _, args| {
                let stake = this.library.stake.expect("the program mentions `stake`");
                let count = this.needed(argument, span);
                this.cps.tail_call(Callee::Value(stake), &[count, args[0]], span);
                Ok(())
            })?,
        })
    }

    fn forced_field(&mut self, object: Atom, index: u32, span: Span) -> Atom {
        let thunk = self.cps.field(object, index);
        self.cps.prim(Prim::Force, &[thunk], span)
    }

    /// The stream may be a thunk, so that no tail is forced beyond the last item taken.
    fn stake_body(&mut self, stake: Callee, args: &[Atom]) -> Limited<()> {
        let (some, none) = self.cps.branch(Test::Less, Atom::int(0), args[0]);
        self.cps.resume(none);
        self.cps.give(Atom::NIL);
        self.cps.resume(some);
        let stream = self.cps.prim(Prim::Force, &[args[1]], Span::NONE);
        let (head, tail) = (self.cps.field(stream, 1), self.cps.field(stream, 2));
        let fewer = self.arithmetic(Arithmetic::Subtract, [args[0], Atom::int(1)], Span::NONE);
        let rest = self.cps.call(stake, &[fewer, tail], Span::NONE);
        let list = self.cps.prim(Prim::Cons, &[head, rest], Span::NONE);
        self.cps.give(list);
        Ok(())
    }

    pub(super) fn force_deeply(&mut self, value: Atom, span: Span) {
        if let Some(force_deeply) = self.library.force_deeply {
            self.cps.call(Callee::Value(force_deeply), &[value, Atom::NIL], span);
        }
    }

    /// Takes the whole value and the list of its parts that are still to be looked at.
    fn force_deeply_body(&mut self, again: Callee, args: &[Atom]) -> Limited<()> {
        let parts = self.cps.call(Callee::Host(NEXT_DELAYED), args, Span::NONE);
        let (none, some) = self.cps.branch(Test::Same, parts, Atom::NIL);
        self.cps.resume(none);
        self.cps.give(Atom::UNIT);
        self.cps.resume(some);
        self.forced_field(parts, 0, Span::NONE);
        self.cps.tail_call(again, &[args[0], parts], Span::NONE);
        Ok(())
    }

    pub(super) fn equal(&mut self, [a, b]: [Atom; 2], span: Span) -> (Edges, Edges) {
        match self.library.equal {
            Some(equal) if matches!((a, b), (Atom::Var(_), Atom::Var(_))) => {
                let result = self.cps.call(Callee::Value(equal), &[a, b], span);
                self.is_true(result)
            }
            _ => self.cps.branch(Test::Equal, a, b),
        }
    }

    /// Forces no more of either side than it takes to find a difference.
    fn equal_body(&mut self, again: Callee, args: &[Atom]) -> Limited<()> {
        let (a, b) = (self.needed(args[0], Span::NONE), self.needed(args[1], Span::NONE));
        let mut different = Edges::new();
        for (class, fields) in CONTAINERS {
            let (yes, other_class) = self.cps.test(class, a);
            self.cps.resume(yes);
            let (yes, no) = self.cps.test(class, b);
            different.extend(no);
            self.cps.resume(yes);
            for (at, &index) in fields.iter().enumerate() {
                let parts = [self.cps.field(a, index), self.cps.field(b, index)];
                if at + 1 < fields.len() {
                    let result = self.cps.call(again, &parts, Span::NONE);
                    let (yes, no) = self.is_true(result);
                    different.extend(no);
                    self.cps.resume(yes);
                } else {
                    self.cps.tail_call(again, &parts, Span::NONE);
                }
            }
            self.cps.resume(other_class);
        }
        let (same, no) = self.cps.branch(Test::Equal, a, b);
        different.extend(no);
        let result = self.cps.select((same, different), Word::TRUE, Word::FALSE);
        self.cps.give(result);
        Ok(())
    }
}
