//! The instruction set.

use std::fmt;

use super::fused::Opcode;
use super::{Header, Word};

/// A slot of the current frame. Slot 0 holds the return address and the arguments follow it.
///
/// Every `u8` names a slot of the frame's window, so register access needs no bounds check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reg(pub u8);

/// A position in the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pc(pub u32);

/// Names one of a front end's host functions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Service(pub u8);

/// A set of the registers that can hold variables.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegSet(u128);

impl RegSet {
    pub const CAPACITY: u8 = 128;

    pub fn contains(self, reg: Reg) -> bool {
        reg.0 < Self::CAPACITY && self.0 >> reg.0 & 1 == 1
    }

    pub fn with(self, reg: Reg) -> Self {
        Self(self.0 | 1 << reg.0)
    }

    pub fn without(self, reg: Reg) -> Self {
        Self(self.0 & !(1 << reg.0))
    }

    /// The lowest register outside the set, other than the return address.
    pub fn first_free(self) -> Reg {
        Reg((self.0 | 1).trailing_ones() as u8)
    }

    /// The register after all of the set and the return address.
    pub fn top(self) -> Reg {
        Reg(Self::CAPACITY - (self.0 | 1).leading_zeros() as u8)
    }

    #[inline]
    pub fn iter(mut self) -> impl Iterator<Item = Reg> {
        std::iter::from_fn(move || {
            let lowest = (self.0 != 0).then(|| Reg(self.0.trailing_zeros() as u8))?;
            self.0 &= self.0 - 1;
            Some(lowest)
        })
    }
}

impl FromIterator<Reg> for RegSet {
    fn from_iter<I: IntoIterator<Item = Reg>>(regs: I) -> Self {
        regs.into_iter().fold(Self::default(), Self::with)
    }
}

/// Each instruction, with what it does. `explain code` prints these descriptions, replacing
/// `$a` to `$f` by registers, `$n` by the operand, `$k` by the operand as a value, `$w` by the
/// wide operand as a value, `$h` by it as a header, `$t` by the target, and `$?` by "if"
/// or "unless".
macro_rules! with_ops {
    ($then:ident! { $($more:tt)* }) => { $then! { plain {
        Move "$a = $b",
        Moves "$a = $b; $c = $d; $e = $f",
        Literal "$a = $w",
        Add "$a = $b + $c",
        AddK "$a = $b + $k",
        Sub "$a = $b - $c",
        Mul "$a = $b * $c",
        MulK "$a = $b * $k",
        Div "$a = $b / $c",
        DivK "$a = $b / $k",
        DivPow2 "$a = $b / $k",
        Rem "$a = $b % $c",
        RemK "$a = $b % $k",
        RemPow2 "$a = $b % $k",
        Wrap32 "$a = low 32 bits of $b",
        Cons "$a = $b :: $c",
        Pair "$a = ($b, $c)",
        Cell "$a = cell $b",
        Record "$a = $h [$b, $c]",
        Closure0 "$a = $h",
        Closure1 "$a = $h [$b]",
        Closure2 "$a = $h [$b, $c]",
        Closure3 "$a = $h [$b, $c, $d]",
        Closure4 "$a = $h [$b, $c, $d, $e]",
        Closure5 "$a = $h [$b, $c, $d, $e, $f]",
        Blank "$a = blank $h",
        Field "$a = $b[$n]",
        Part "$a = $b[$n] if that is a cons",
        Store "$a[$n] = $b",
        Data "fail if $a is a procedure",
        IfLess "$? $a < $b goto $t",
        IfLessK "$? $a < $k goto $t",
        IfSame "$? $a is $b goto $t",
        IfSameK "$? $a is $k goto $t",
        IfEqual "$? $a = $b goto $t",
        IfTag "$? $a has tag $n goto $t",
        IfKind "$? $a is a record#$n goto $t",
        IfArity "$? $a is a closure of arity $n goto $t",
        Jump "goto $t",
        Loop "step; goto $t",
        Call "$b = call $t, frame at $a",
        CallClosure "$e = $c; $b = call $c, frame at $a",
        TailClosure "$e = $c; step; goto $c",
        Return "return $a",
        Force "$b = force $c, frame at $a",
        StartThunk "$a = start thunk $b",
        FinishThunk "finish thunk $a with $b",
        Host "return host function $n of the registers below $a",
        Halt "halt with $a",
    } $($more)* } };
}
pub(super) use with_ops;

macro_rules! define_op {
    (plain { $($name:ident $description:literal,)* }) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($name),* }

        impl Op {
            fn description(self) -> &'static str {
                match self { $(Self::$name => $description),* }
            }
        }
    };
}
with_ops!(define_op! {});

/// The order of the fields lets a call read its whole return address with one load.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Instruction {
    /// What the loop dispatches on: an `Op`, perhaps fused with those that follow.
    pub(super) opcode: Opcode,
    pub e: Reg,
    pub f: Reg,
    pub a: Reg,
    pub b: Reg,
    pub c: Reg,
    pub d: Reg,
    /// A small constant, a field's index, or a call's own return position.
    pub operand: i32,
    pub target: Pc,
}

const _: () = assert!(size_of::<Instruction>() == 16);

impl Instruction {
    /// An instruction whose registers are given from `a` on.
    pub fn new(op: Op, regs: &[Reg]) -> Self {
        let [a, b, c, d, e, f] =
            std::array::from_fn(|at| regs.get(at).copied().unwrap_or_default());
        Self { opcode: Opcode::plain(op), a, b, c, d, e, f, operand: 0, target: Pc(0) }
    }

    pub fn op(&self) -> Op {
        self.opcode.first()
    }

    pub fn with_operand(self, operand: i32) -> Self {
        Self { operand, ..self }
    }

    pub fn with_tag_bits(self, (mask, pattern): (u8, u8)) -> Self {
        self.with_operand(i32::from_le_bytes([pattern, mask, 0, 0]))
    }

    /// A branch that jumps just when this one does not. One instruction for both senses halves
    /// the number of runs that are worth fusing.
    pub fn negated(self) -> Self {
        Self { f: Reg(self.f.0 ^ 1), ..self }
    }

    #[inline(always)]
    pub(super) fn jumps(&self, test_holds: bool) -> bool {
        u8::from(test_holds) != self.f.0
    }

    pub fn with_word(self, word: Word) -> Self {
        Self { operand: word.0 as i32, target: Pc((word.0 >> 32) as u32), ..self }
    }

    pub fn with_header(self, header: Header) -> Self {
        self.with_word(Word(header.0))
    }

    #[inline(always)]
    pub(super) fn constant(&self) -> Word {
        Word(i64::from(self.operand) as u64)
    }

    #[inline(always)]
    pub(super) fn tag_bits(&self) -> (u8, u8) {
        ((self.operand >> 8) as u8, self.operand as u8)
    }

    #[inline(always)]
    pub(super) fn word(&self) -> Word {
        Word(u64::from(self.target.0) << 32 | u64::from(self.operand as u32))
    }

    #[inline(always)]
    pub(super) fn header(&self) -> Header {
        Header(self.word().0)
    }

    /// Whether `target` is a position in the code, which a closure's header also holds there.
    pub fn has_target(&self) -> bool {
        use Op::*;
        match self.op() {
            Closure0 | Closure1 | Closure2 | Closure3 | Closure4 | Closure5 | Blank => {
                self.header().tag() == super::Tag::Closure
            }
            IfLess | IfLessK | IfSame | IfSameK | IfEqual | IfTag | IfKind | IfArity | Jump
            | Loop | Call => true,
            _ => false,
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut pieces = self.op().description().split('$');
        f.write_str(pieces.next().unwrap_or_default())?;
        for piece in pieces {
            let (name, rest) = piece.split_at(1);
            let regs = [self.a, self.b, self.c, self.d, self.e, self.f];
            match (name, "abcdef".find(name)) {
                (_, Some(at)) => write!(f, "r{}", regs[at].0),
                ("?", _) => f.write_str(if self.jumps(true) { "if" } else { "unless" }),
                ("n", _) => write!(f, "{}", self.operand),
                ("k", _) => write!(f, "{:?}", self.constant()),
                ("w", _) => write!(f, "{:?}", self.word()),
                ("h", _) if self.has_target() => write!(f, "closure @{}", self.header().entry().0),
                ("h", _) => write!(f, "record#{}", self.header().kind().number()),
                _ => write!(f, "@{}", self.target.0),
            }?;
            f.write_str(rest)?;
        }
        Ok(())
    }
}
