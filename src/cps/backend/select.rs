//! Instruction selection for primitives and tests.

use crate::cps::{Class, Prim, Test};
use crate::machine::{Arithmetic, Header, Instruction, Kind, Op, Reg, Word};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operand {
    Reg(Reg),
    Const(Word),
}

impl Operand {
    fn int(self) -> Option<i64> {
        if let Self::Const(word) = self { word.as_int() } else { None }
    }
}

/// `load` gives an operand's register, and puts a constant in a scratch register for that.
pub fn prim(
    prim: Prim,
    result: Reg,
    [a, b]: [Operand; 2],
    mut load: impl FnMut(Operand) -> Reg,
) -> Instruction {
    let mut unary = |op| Instruction::new(op, &[result, load(a)]);
    match prim {
        Prim::Copy => copy(result, a),
        Prim::Constant(_) => Instruction::new(Op::Literal, &[result]),
        Prim::Arithmetic(operation) => arithmetic(operation, result, [a, b], load),
        Prim::Wrap32 => unary(Op::Wrap32),
        Prim::Cell => unary(Op::Cell),
        Prim::Head => unary(Op::Part),
        Prim::Tail => unary(Op::Part).with_number(1),
        Prim::Field(index) | Prim::Load(index) => unary(Op::Field).with_number(index),
        Prim::Cons => Instruction::new(Op::Cons, &[result, load(a), load(b)]),
        Prim::Pair => Instruction::new(Op::Pair, &[result, load(a), load(b)]),
        Prim::Record(kind) => Instruction::new(Op::Record, &[result, load(a), load(b)])
            .with_header(Header::record(kind, 2)),
        Prim::Vector(length) => Instruction::new(Op::Blank, &[result])
            .with_header(Header::record(Kind::VECTOR, length as usize)),
        Prim::Store(index) => {
            Instruction::reading(Op::Store, [load(a), load(b)]).with_number(index)
        }
        Prim::Data => Instruction::reading(Op::Data, [load(a)]),
        Prim::Force => unary(Op::Force),
    }
}

pub fn copy(to: Reg, from: Operand) -> Instruction {
    match from {
        Operand::Reg(from) => Instruction::new(Op::Move, &[to, from]),
        Operand::Const(word) => Instruction::new(Op::Literal, &[to]).with_word(word),
    }
}

fn arithmetic(
    operation: Arithmetic,
    result: Reg,
    [mut a, mut b]: [Operand; 2],
    mut load: impl FnMut(Operand) -> Reg,
) -> Instruction {
    if matches!(operation, Arithmetic::Add | Arithmetic::Multiply) && a.int().is_some() {
        (a, b) = (b, a);
    }
    let with_constant = b.int().and_then(|k| {
        let blank = |op| Instruction::new(op, &[result]);
        match operation {
            Arithmetic::Add => Some(blank(Op::AddK).with_word(Word::int(k)?)),
            Arithmetic::Subtract => Some(blank(Op::AddK).with_word(Word::int(-k)?)),
            Arithmetic::Multiply => Some(blank(Op::MulK).with_word(Word::int(k)?)),
            Arithmetic::Divide => blank(Op::DivK).with_divisor(Word::int(k)?),
            Arithmetic::Remainder => blank(Op::RemK).with_divisor(Word::int(k)?),
        }
    });
    if let Some(instruction) = with_constant {
        return instruction.with_left(load(a));
    }
    let op = match operation {
        Arithmetic::Add => Op::Add,
        Arithmetic::Subtract => Op::Sub,
        Arithmetic::Multiply => Op::Mul,
        Arithmetic::Divide => Op::Div,
        Arithmetic::Remainder => Op::Rem,
    };
    Instruction::new(op, &[result, load(a), load(b)])
}

/// The instruction that jumps when a test holds.
pub fn test(test: Test, [a, b]: [Operand; 2], mut load: impl FnMut(Operand) -> Reg) -> Instruction {
    let constant = |operand| if let Operand::Const(word) = operand { Some(word) } else { None };
    let mut unary = |op, operand| Instruction::reading(op, [load(operand)]);
    match (test, constant(a), constant(b)) {
        (Test::Less, _, Some(k)) if k.is_int() => unary(Op::IfLessK, a).with_word(k),
        (Test::Less, ..) if let Some(next) = a.int().and_then(|k| Word::int(k + 1)) => {
            unary(Op::IfLessK, b).with_word(next).negated()
        }
        (Test::Same | Test::Equal, _, Some(k)) => unary(Op::IfSameK, a).with_word(k),
        (Test::Same | Test::Equal, Some(k), _) => unary(Op::IfSameK, b).with_word(k),
        (Test::Is(Class::Kind(kind)), ..) => unary(Op::IfKind, a).with_number(kind.number().into()),
        (Test::Is(Class::Arity(arity)), ..) => unary(Op::IfArity, a).with_number(arity.into()),
        (Test::Is(Class::Takes(count)), ..) => unary(Op::IfTakes, a).with_number(count.into()),
        (Test::Is(Class::SmallInt), ..) => unary(Op::IfTag, a).with_tag_bits(Word::INT_BITS),
        (Test::Is(Class::Symbol), ..) => unary(Op::IfTag, a).with_tag_bits(Word::SYMBOL_BITS),
        (Test::Is(Class::Builtin), ..) => unary(Op::IfTag, a).with_tag_bits(Word::BUILTIN_BITS),
        (Test::Is(Class::Tag(tag)), ..) => unary(Op::IfTag, a).with_tag_bits(tag.bits()),
        (Test::Less, ..) => Instruction::reading(Op::IfLess, [load(a), load(b)]),
        (Test::Same, ..) => Instruction::reading(Op::IfSame, [load(a), load(b)]),
        (Test::Equal, ..) => Instruction::reading(Op::IfEqual, [load(a), load(b)]),
    }
}
