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

fn small(int: i64) -> Option<i32> {
    Word::int(int)?.as_operand()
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
        Prim::Tail => unary(Op::Part).with_operand(1),
        Prim::Field(index) | Prim::Load(index) => unary(Op::Field).with_operand(index as i32),
        Prim::Cons => Instruction::new(Op::Cons, &[result, load(a), load(b)]),
        Prim::Pair => Instruction::new(Op::Pair, &[result, load(a), load(b)]),
        Prim::Record(kind) => Instruction::new(Op::Record, &[result, load(a), load(b)])
            .with_header(Header::record(kind, 2)),
        Prim::Vector(length) => Instruction::new(Op::Blank, &[result])
            .with_header(Header::record(Kind::VECTOR, length as usize)),
        Prim::Store(index) => {
            Instruction::new(Op::Store, &[load(a), load(b)]).with_operand(index as i32)
        }
        Prim::Data => Instruction::new(Op::Data, &[load(a)]),
        Prim::Force => Instruction::new(Op::Force, &[Reg::default(), result, load(a)]),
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
        let is_power = k > 0 && k.count_ones() == 1;
        let (op, k) = match operation {
            Arithmetic::Add => (Op::AddK, k),
            Arithmetic::Subtract => (Op::AddK, -k),
            Arithmetic::Multiply => (Op::MulK, k),
            Arithmetic::Divide => (if is_power { Op::DivPow2 } else { Op::DivK }, k),
            Arithmetic::Remainder => (if is_power { Op::RemPow2 } else { Op::RemK }, k),
        };
        (k > 0 || matches!(op, Op::AddK | Op::MulK)).then_some((op, small(k)?))
    });
    if let Some((op, k)) = with_constant {
        return Instruction::new(op, &[result, load(a)]).with_operand(k);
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
    let constant =
        |operand| if let Operand::Const(word) = operand { word.as_operand() } else { None };
    let mut unary = |op, operand| Instruction::new(op, &[load(operand)]);
    match (test, constant(a), constant(b)) {
        (Test::Less, _, Some(k)) => unary(Op::IfLessK, a).with_operand(k),
        (Test::Less, ..) if let Some(next) = a.int().and_then(|k| small(k + 1)) => {
            unary(Op::IfLessK, b).with_operand(next).negated()
        }
        (Test::Same | Test::Equal, _, Some(k)) => unary(Op::IfSameK, a).with_operand(k),
        (Test::Same | Test::Equal, Some(k), _) => unary(Op::IfSameK, b).with_operand(k),
        (Test::Is(Class::Kind(kind)), ..) => {
            unary(Op::IfKind, a).with_operand(kind.number().into())
        }
        (Test::Is(Class::Arity(arity)), ..) => unary(Op::IfArity, a).with_operand(arity.into()),
        (Test::Is(Class::Takes(count)), ..) => unary(Op::IfTakes, a).with_operand(count.into()),
        (Test::Is(Class::SmallInt), ..) => unary(Op::IfTag, a).with_tag_bits(Word::INT_BITS),
        (Test::Is(Class::Symbol), ..) => unary(Op::IfTag, a).with_tag_bits(Word::SYMBOL_BITS),
        (Test::Is(Class::Builtin), ..) => unary(Op::IfTag, a).with_tag_bits(Word::BUILTIN_BITS),
        (Test::Is(Class::Tag(tag)), ..) => unary(Op::IfTag, a).with_tag_bits(tag.bits()),
        (Test::Less, ..) => Instruction::new(Op::IfLess, &[load(a), load(b)]),
        (Test::Same, ..) => Instruction::new(Op::IfSame, &[load(a), load(b)]),
        (Test::Equal, ..) => Instruction::new(Op::IfEqual, &[load(a), load(b)]),
    }
}
