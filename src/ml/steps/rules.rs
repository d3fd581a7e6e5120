//! One rewrite for each rule of `spec/simpl.md`. A rule asks for its parts in the order of its premises.

use num_bigint::BigInt;

use super::class::Class;
use super::state::{Applied, Effect, Mismatch, Rewrite, State};
use super::store::{Cell, Progress};
use super::term::{CellId, Node, Shape, Term};
use crate::limits::decimal::checked_size;
use crate::ml::builtin::Builtin;
use crate::ml::failure::Failure;
use crate::ml::syntax::{Arithmetic, BinaryOp, Binder, Expr, ExprId, Pattern, UnaryOp};

/// The rule that puts a thunk around a part of a value.
pub const DELAY: &str = "delay";

impl State<'_, '_> {
    /// The term is closed, and is no value. It changes nothing that is in the store already.
    pub fn rewrite(&mut self, term: Term) -> Applied {
        let Node { shape, parts, span, .. } = self.terms[term].clone();
        match shape {
            Shape::Delayed(id) => match self.store.thunks[id.index()] {
                thunk if thunk.state == Progress::Pending => {
                    Rewrite::with(Effect::Enter(id), thunk.expression, "force")
                }
                thunk if let Progress::Done(value) = thunk.state => Rewrite::to(value, "force"),
                _ => Err(Failure::NeedsItself.at(span).into()),
            },
            Shape::Pair => self.build(term, 2),
            Shape::Unary(op) => self.unary(term, op),
            Shape::Binary(op) => self.binary(term, op),
            Shape::Apply => self.apply(term),
            Shape::Rec(own) if self.terms.is_function(term) => {
                Rewrite::to(self.store.define(self.terms, own, term)?, "E-REC")
            }
            Shape::Rec(own) if self.terms[parts[0]].shape == Shape::Binary(BinaryOp::Stream) => {
                Rewrite::to(
                    self.store.define_group(self.terms, &[own], &parts)?[0].1,
                    "E-RECSTREAM",
                )
            }
            Shape::Rec(own) => {
                Rewrite::to(self.terms.substitute(parts[0], &[(own, term)])?, "E-REC")
            }
            Shape::Repeat => {
                let stream = self.terms.make(Shape::Binary(BinaryOp::Stream), &[parts[0], term])?;
                Rewrite::to(stream, "E-RECSTREAM")
            }
            Shape::Let(name) => {
                let value = match parts[0] {
                    value if self.terms.is_function(value) => {
                        self.store.define(self.terms, name, value)?
                    }
                    _ => self.operand(term, 0)?,
                };
                Rewrite::to(self.terms.substitute(parts[1], &[(name, value)])?, "E-LET")
            }
            Shape::LetRec(_) => self.let_rec(&self.terms.binders(shape), &parts),
            Shape::Await => self.evaluated(term, 0).and_then(|_| Rewrite::to(parts[1], "E-LET")),
            Shape::If if self.holds(term)? => Rewrite::to(parts[1], "E-COND1"),
            Shape::If => Rewrite::to(parts[2], "E-COND2"),
            Shape::While => {
                let again =
                    self.terms.add(Shape::Binary(BinaryOp::Sequence), &[parts[1], term], span)?;
                let unit = self.terms.make(Shape::Unit, &[])?;
                Rewrite::to(self.terms.add(Shape::If, &[parts[0], again, unit], span)?, "E-LOOP")
            }
            Shape::Case(id) => self.case(term, id),
            _ => Err(Mismatch::Unbound.into()),
        }
    }

    /// Makes a value of a term whose first parts are operands, and whose others are always delayed.
    fn build(&mut self, term: Term, operands: usize) -> Applied {
        let Node { shape, mut parts, span, .. } = self.terms[term].clone();
        for (place, part) in parts.iter_mut().enumerate() {
            *part = match place < operands {
                true => self.operand(term, place)?,
                false => self.store.delay(self.terms, *part)?,
            };
        }
        if shape == Shape::Binary(BinaryOp::Cons) && self.terms[parts[1]].is_value {
            parts[1] = self.inspect(parts[1], Class::List)?;
        }
        Rewrite::to(self.terms.add(shape, &parts, span)?, DELAY)
    }

    /// Whether the first part is `true`.
    fn holds(&mut self, term: Term) -> Applied<bool> {
        let value = self.part(term, 0, Class::Boolean)?;
        Ok(self.terms[value].shape == Shape::Boolean(true))
    }

    fn truth(&mut self, holds: bool, rules: [&'static str; 2]) -> Applied {
        Rewrite::to(self.terms.make(Shape::Boolean(holds), &[])?, rules[usize::from(!holds)])
    }

    fn number(&mut self, mut integer: BigInt, rule: &'static str) -> Applied {
        if let Some(exact) = i64::try_from(&integer).ok().filter(|_| self.terms.options.int32) {
            integer = (exact as i32).into();
        }
        Rewrite::to(self.terms.integer(checked_size(integer)?)?, rule)
    }

    /// The cell that the first part refers to, and its content.
    fn cell(&mut self, term: Term) -> Applied<(CellId, Term)> {
        let reference = self.part(term, 0, Class::Reference)?;
        match self.terms[reference].shape {
            Shape::Location(id) if let Cell::Reference(content) = self.store.cells[id.index()] => {
                Ok((id, content))
            }
            _ => unreachable!("only `ref` makes a location"),
        }
    }

    fn unary(&mut self, term: Term, op: UnaryOp) -> Applied {
        match op {
            UnaryOp::Negate => {
                let operand = self.integer(self.evaluated(term, 0)?)?;
                self.number(-operand, "E-NEG")
            }
            UnaryOp::Not => self.holds(term).and_then(|it| self.truth(!it, ["E-NOT2", "E-NOT1"])),
            UnaryOp::Ref => {
                let content = Cell::Reference(self.evaluated(term, 0)?);
                let location = Shape::Location(self.store.allocate(content));
                Rewrite::to(self.terms.make(location, &[])?, "E-REF")
            }
            UnaryOp::Deref => Rewrite::to(self.cell(term)?.1, "E-DEREF"),
            UnaryOp::Lazy => self.build(term, 0),
        }
    }

    fn binary(&mut self, term: Term, op: BinaryOp) -> Applied {
        let [left, right] = [0, 1].map(|place| self.terms[term].parts[place]);
        match op {
            BinaryOp::Cons => self.build(term, 2),
            BinaryOp::Stream => self.build(term, 1),
            BinaryOp::Sequence => self.evaluated(term, 0).and_then(|_| Rewrite::to(right, "E-SEQ")),
            BinaryOp::AndAlso if self.holds(term)? => Rewrite::to(right, "E-ANDALSO1"),
            BinaryOp::AndAlso => Rewrite::to(left, "E-ANDALSO2"),
            BinaryOp::OrElse if self.holds(term)? => Rewrite::to(left, "E-ORELSE1"),
            BinaryOp::OrElse => Rewrite::to(right, "E-ORELSE2"),
            BinaryOp::Equal => {
                self.has_equal_sides(term).and_then(|it| self.truth(it, ["E-EQ1", "E-EQ2"]))
            }
            BinaryOp::NotEqual => {
                self.has_equal_sides(term).and_then(|it| self.truth(!it, ["E-NEQ1", "E-NEQ2"]))
            }
            BinaryOp::Assign => {
                let content = self.evaluated(term, 0).and(self.evaluated(term, 1))?;
                let effect = Effect::Assign(self.cell(term)?.0, content);
                Rewrite::with(effect, self.terms.make(Shape::Unit, &[])?, "E-ASSIGN")
            }
            _ => {
                self.evaluated(term, 0).and(self.evaluated(term, 1))?;
                let operands = (self.integer(left)?, self.integer(right)?);
                self.on_integers(term, op, operands)
            }
        }
    }

    fn on_integers(&mut self, term: Term, op: BinaryOp, (a, b): (BigInt, BigInt)) -> Applied {
        match op {
            BinaryOp::Less => self.truth(a < b, ["E-LESS1", "E-LESS2"]),
            BinaryOp::LessEq => self.truth(a <= b, ["E-LESSEQ1", "E-LESSEQ2"]),
            BinaryOp::Greater => self.truth(a > b, ["E-GREATER1", "E-GREATER2"]),
            BinaryOp::GreaterEq => self.truth(a >= b, ["E-GREATEREQ1", "E-GREATEREQ2"]),
            BinaryOp::Arithmetic(Arithmetic::Add) => self.number(a + b, "E-ADD"),
            BinaryOp::Arithmetic(Arithmetic::Subtract) => self.number(a - b, "E-SUB"),
            BinaryOp::Arithmetic(Arithmetic::Multiply) => self.number(a * b, "E-MUL"),
            _ if b == BigInt::ZERO => Err(Failure::DivisionByZero.at(self.terms[term].span).into()),
            BinaryOp::Arithmetic(Arithmetic::Divide) => self.number(a / b, "E-DIV"),
            _ => self.number(a % b, "E-MOD"),
        }
    }

    fn apply(&mut self, call: Term) -> Applied {
        let function = self.evaluated(call, 0)?;
        if !self.terms.options.is_lazy() {
            self.evaluated(call, 1)?;
        }
        let mut function = self.inspect(function, Class::Function)?;
        if let Shape::Function(id) = self.terms[function].shape {
            function = self.store.definitions[id.index()].value;
        }
        let Node { shape, parts, .. } = self.terms[function].clone();
        match shape {
            Shape::Fn(parameter) => {
                let argument = self.operand(call, 1)?;
                let body = self.terms.substitute(parts[0], &[(parameter, argument)])?;
                Rewrite::with(Effect::Call, body, "E-APP")
            }
            Shape::Constant => Rewrite::to(parts[0], "E-APP"),
            Shape::Builtin(builtin) => self.builtin(call, builtin),
            _ => self.stake(call, function),
        }
    }

    fn builtin(&mut self, call: Term, builtin: Builtin) -> Applied {
        let (class, place, rule) = match builtin {
            Builtin::Inl | Builtin::Inr | Builtin::Stake => return self.build(call, 2),
            Builtin::Print => {
                let effect = Effect::Print(self.evaluated(call, 1)?);
                let unit = self.terms.make(Shape::Unit, &[])?;
                return self
                    .before_printing(call)?
                    .map_or(Rewrite::with(effect, unit, "print"), Ok);
            }
            Builtin::IsZero | Builtin::Pred | Builtin::Succ => {
                let (n, rule) = (self.integer(self.evaluated(call, 1)?)?, builtin.name());
                return match builtin {
                    Builtin::IsZero => self.truth(n == BigInt::ZERO, [rule; 2]),
                    Builtin::Pred => self.number(n - 1, rule),
                    _ => self.number(n + 1, rule),
                };
            }
            Builtin::Fst => (Class::Pair, 0, "P-FST"),
            Builtin::Snd => (Class::Pair, 1, "P-SND"),
            Builtin::Hd => (Class::List, 0, "P-HD"),
            Builtin::Tl => (Class::List, 1, "P-TL"),
            Builtin::Shd => (Class::Stream, 0, builtin.name()),
            Builtin::Stl => (Class::Stream, 1, builtin.name()),
            Builtin::Force => (Class::Lazy, 0, builtin.name()),
        };
        let argument = self.part(call, 1, class)?;
        let failure = [Failure::NoHead, Failure::NoTail][place];
        let part = self.terms[argument].parts.get(place);
        Rewrite::to(*part.ok_or_else(|| failure.at(self.terms[call].span))?, rule)
    }

    fn let_rec(&mut self, binders: &[Binder], parts: &[Term]) -> Applied {
        let (values, body) = (&parts[..binders.len()], parts[binders.len()]);
        let names = self.store.define_group(self.terms, binders, values)?;
        let mut result = self.terms.substitute(body, &names)?;
        // The head of a stream is evaluated now, and may fail or have an effect.
        for (&(_, name), &value) in names.iter().zip(values).rev() {
            let Node { shape, parts, .. } = &self.terms[value];
            let has_work =
                *shape == Shape::Binary(BinaryOp::Stream) && !self.terms[parts[0]].is_value;
            if has_work && !self.terms.options.is_lazy() {
                result = self.terms.make(Shape::Await, &[name, result])?;
            }
        }
        Rewrite::to(result, "E-LETREC")
    }

    fn case(&mut self, term: Term, id: ExprId) -> Applied {
        let Expr::Case(_, ref arms) = self.terms.ast[id] else { unreachable!("its own node") };
        let is_on_lists = matches!(arms[0].pattern, Pattern::Nil | Pattern::Cons(..));
        let subject = self.part(term, 0, if is_on_lists { Class::List } else { Class::Sum })?;
        let parts = self.terms[subject].parts.clone();
        let is_tagged = |side| self.terms[parts[0]].shape == Shape::Builtin(side);
        let matched = |place: usize| match (arms[place].pattern, &parts[..]) {
            (Pattern::Nil, []) => Some((place, "E-CASENIL", vec![])),
            (Pattern::Cons(h, t), &[head, tail]) => {
                Some((place, "E-CASECONS", vec![(h, head), (t, tail)]))
            }
            (Pattern::Left(x), &[_, content]) if is_tagged(Builtin::Inl) => {
                Some((place, "E-CASEINL", vec![(x, content)]))
            }
            (Pattern::Right(x), &[_, content]) if is_tagged(Builtin::Inr) => {
                Some((place, "E-CASEINR", vec![(x, content)]))
            }
            _ => None,
        };
        let (place, rule, values) = matched(0).or(matched(1)).expect("a `case` has both arms");
        Rewrite::to(self.terms.substitute(self.terms[term].parts[1 + place], &values)?, rule)
    }
}
