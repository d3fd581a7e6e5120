//! The part of `simplify` that evaluates primitives and tests whose outcome is known.

use smallvec::smallvec;

use super::facts::Question;
use super::simplify::{Known, Simplifier};
use crate::cps::builder::Edges;
use crate::cps::ir::Stmt;
use crate::cps::{Atom, Class, Operands, Prim, Test, Var};
use crate::machine::{Tag, Word};
use crate::text::Span;

/// How deeply a comparison of nested pairs is spelt out.
const PAIR_DEPTH: usize = 3;
/// The statements and continuations that each level of it adds.
const COMPARISON_SIZE: usize = 10;

impl Simplifier<'_> {
    /// Gives the primitive's value, and binds `var` to it unless it is at hand already.
    pub(super) fn prim(&mut self, var: Var, prim: Prim, args: [Atom; 2], span: Span) -> Atom {
        let prim = self.unchecked(prim, args[0]).unwrap_or(prim);
        let earlier = self.question(prim).and_then(|question| {
            let output = self.output();
            output.facts.recall(output.body.current, question, args)
        });
        if let Some(value) = earlier.or_else(|| self.evaluate(prim, args)) {
            return value;
        }
        args.into_iter().for_each(|arg| self.keep(arg));
        self.known[var] = Known::Result(prim, args);
        self.output().body.push(Stmt::Let { var, prim, args, span });
        self.output().writes += u32::from(matches!(prim, Prim::Store(_) | Prim::Force));
        match prim {
            Prim::Store(index) => self.remember(Prim::Load(index), [args[0], Atom::UNIT], args[1]),
            Prim::Cell | Prim::Pair => {
                self.remember(Prim::Load(0), [var.into(), Atom::UNIT], args[0])
            }
            _ => self.remember(prim, args, var.into()),
        }
        var.into()
    }

    /// `None` for a primitive that gives something new each time.
    fn question(&mut self, prim: Prim) -> Option<Question> {
        use Prim::*;
        let era = match prim {
            Load(_) => self.output().writes,
            Arithmetic(_) | Field(_) | Head | Tail | Force | Data => self.output().calls,
            _ => return None,
        };
        Some(Question::Value { prim, era })
    }

    fn remember(&mut self, prim: Prim, args: [Atom; 2], value: Atom) {
        if let Some(question) = self.question(prim) {
            let output = self.output();
            output.facts.learn(output.body.current, question, args, value);
        }
    }

    /// `Head` and `Tail` of what is known to be a cons need no check, and so have no effect.
    fn unchecked(&mut self, prim: Prim, list: Atom) -> Option<Prim> {
        let index = [Prim::Head, Prim::Tail].iter().position(|&checked| checked == prim)?;
        let is_cons = match self.program.operands {
            Operands::WellTyped => self.decide(Test::Same, [list, Atom::NIL]) == Some(false),
            Operands::Unchecked => {
                self.decide(Test::Is(Class::Tag(Tag::Cons)), [list, Atom::UNIT]) == Some(true)
            }
        };
        is_cons.then_some(Prim::Field(index as u32))
    }

    fn evaluate(&self, prim: Prim, [a, b]: [Atom; 2]) -> Option<Atom> {
        match (prim, self.known_of(a)) {
            (Prim::Copy, _) => Some(a),
            (Prim::Arithmetic(operation), _) => {
                operation.of_words(a.word()?, b.word()?).map(Atom::Const)
            }
            (Prim::Wrap32, _) => Some(Atom::int(i64::from(a.as_int()? as i32))),
            (Prim::Field(index), Known::Result(Prim::Pair | Prim::Cons, fields)) => {
                fields.get(index as usize).copied()
            }
            (Prim::Field(index), Known::Result(Prim::Record(_), fields)) => {
                fields.get((index as usize).checked_sub(1)?).copied()
            }
            (Prim::Force, Known::Result(Prim::Force | Prim::Arithmetic(_) | Prim::Wrap32, _)) => {
                Some(a)
            }
            (Prim::Force, _) => {
                (!self.is_of(Class::Kind(crate::machine::Kind::THUNK), a)?).then_some(a)
            }
            (Prim::Data, Known::Result(Prim::Cons | Prim::Arithmetic(_), _)) => Some(Atom::UNIT),
            (Prim::Data, _) => (!a.word()?.is_procedure()).then_some(Atom::UNIT),
            _ => None,
        }
    }

    /// Gives the paths on which the test holds, and those on which it does not.
    pub(super) fn branch(&mut self, test: Test, args: [Atom; 2]) -> (Edges, Edges) {
        self.branch_within(test, args, PAIR_DEPTH)
    }

    fn branch_within(
        &mut self,
        mut test: Test,
        mut args: [Atom; 2],
        depth: usize,
    ) -> (Edges, Edges) {
        if matches!(test, Test::Same | Test::Equal) && args.iter().any(|arg| arg.word().is_some()) {
            test = Test::Same;
            args.sort_by_key(|arg| arg.word().is_some());
        }
        if let Some(holds) = self.decide(test, args) {
            let only = smallvec![self.output().body.leave(&[])];
            return if holds { (only, Edges::new()) } else { (Edges::new(), only) };
        }
        let is_new_pair = |arg| matches!(self.known_of(arg), Known::Result(Prim::Pair, _));
        // Each round goes deeper, and a pair of shared halves doubles at each level.
        if test == Test::Equal
            && depth > 0
            && args.into_iter().any(is_new_pair)
            && let Some(left) = self.allowance.checked_sub(COMPARISON_SIZE)
        {
            self.allowance = left;
            return self.compare_halves(args, depth - 1);
        }
        args.into_iter().for_each(|arg| self.keep(arg));
        let output = self.output();
        let here = output.body.current;
        let (yes, no) = output.body.branch(test, args[0], args[1]);
        for (arm, holds) in [(yes[0].from, true), (no[0].from, false)] {
            output.facts.inherit(arm, [here].into_iter());
            output.facts.learn(arm, Question::Test(test), args, Word::bool(holds).into());
        }
        (yes, no)
    }

    fn compare_halves(&mut self, pairs: [Atom; 2], depth: usize) -> (Edges, Edges) {
        let (mut equal, mut different): (Edges, _) =
            (smallvec![self.output().body.leave(&[])], Edges::new());
        for index in 0..2 {
            if equal.is_empty() {
                break;
            }
            self.join(equal, &[]);
            let halves = pairs.map(|pair| {
                let var = self.program.fresh();
                self.prim(var, Prim::Field(index), [pair, Atom::UNIT], Span::NONE)
            });
            let (yes, no) = self.branch_within(Test::Equal, halves, depth);
            equal = yes;
            different.extend(no);
        }
        (equal, different)
    }

    fn decide(&mut self, test: Test, args @ [a, b]: [Atom; 2]) -> Option<bool> {
        let evident = match (test, a.word(), b.word()) {
            (Test::Less, ..) => a.as_int().zip(b.as_int()).map(|(a, b)| a < b),
            (Test::Is(class), ..) => self.is_of(class, a),
            (_, Some(a), Some(b)) => Some(a == b),
            (_, None, Some(_)) => self.tag_of(a).map(|_| false),
            _ => (a == b).then_some(true),
        };
        let output = self.output();
        let earlier = || output.facts.recall(output.body.current, Question::Test(test), args);
        evident.or_else(|| earlier().map(|holds| holds == Word::TRUE.into()))
    }

    fn is_of(&self, class: Class, atom: Atom) -> Option<bool> {
        if let Atom::Const(word) = atom {
            return Some(match class {
                Class::SmallInt => word.is_int(),
                Class::Symbol => word.as_symbol().is_some(),
                Class::Builtin => word.as_builtin().is_some(),
                _ => false,
            });
        }
        let tag = self.tag_of(atom)?;
        Some(match (class, self.known_of(atom)) {
            (Class::Tag(wanted), _) => tag == wanted,
            (Class::Kind(wanted), Known::Result(Prim::Record(kind), _)) => kind == wanted,
            (Class::Arity(wanted), Known::Function(fun)) => {
                self.arity_of(fun) == usize::from(wanted)
            }
            _ => false,
        })
    }

    fn tag_of(&self, atom: Atom) -> Option<Tag> {
        match self.known_of(atom) {
            Known::Function(_) => Some(Tag::Closure),
            Known::Result(Prim::Cons, _) => Some(Tag::Cons),
            Known::Result(Prim::Pair, _) => Some(Tag::Pair),
            Known::Result(Prim::Cell, _) => Some(Tag::Cell),
            Known::Result(Prim::Record(_), _) => Some(Tag::Record),
            _ => None,
        }
    }
}
