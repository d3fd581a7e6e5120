//! An instruction: its registers and operands, and how it is listed.

use std::fmt;

use super::{Header, Op, Pc, Tag, Word};
use crate::text::Span;

/// A slot of the current frame. Slot 0 holds the return address and the arguments follow it.
///
/// Every `u8` names a slot of the frame's window, so register access needs no bounds check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reg(pub u8);

impl Reg {
    /// No instruction has it as an input.
    pub const LINK: Self = Self(0);
}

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

/// What the collector and diagnostics need to know about an instruction.
#[derive(Clone, Copy, Debug, Default)]
pub struct Note {
    /// The registers that hold values which the instruction, or a later one, reads.
    pub live: RegSet,
    pub span: Span,
}

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    /// The result's, and then the inputs'. Each is read through the name that it has in the
    /// instruction at hand.
    regs: [Reg; 6],
    /// Of a branch: it jumps if its test fails.
    is_negated: bool,
    /// A constant, a header, a field's index, or the link that a call writes.
    pub(super) operand: u64,
    pub target: Pc,
    /// The register that was written last, if it is the same on every way here. See `forward`.
    pub(super) latest: Reg,
}

macro_rules! name_registers {
    ($($(#[$doc:meta])* $name:ident = $place:literal,)*) => {
        impl Instruction {
            $(
                $(#[$doc])*
                #[inline(always)]
                pub fn $name(&self) -> Reg {
                    self.regs[$place]
                }
            )*

            fn named(&self, name: &str) -> Option<Reg> {
                match name { $(stringify!($name) => Some(self.$name()),)* _ => None }
            }
        }
    };
}

name_registers! {
    // Of an instruction that computes a value.
    result = 0,
    source = 1,
    left = 1,
    right = 2,
    // Of the later moves in `Moves`.
    second = 2,
    second_source = 3,
    third = 4,
    third_source = 5,
    // Of a test, a return or a halt.
    subject = 1,
    other = 2,
    // Of a store.
    object = 1,
    content = 2,
    // Of a call.
    /// Where its result goes.
    answer = 0,
    callee = 1,
    /// Where the callee's frame starts.
    frame = 2,
    /// Where the callee finds its own closure.
    itself = 3,
    /// The register after a host function's arguments.
    end = 1,
}

impl Instruction {
    /// An instruction with these registers, in the order of their places.
    pub fn new(op: Op, regs: &[Reg]) -> Self {
        let regs = std::array::from_fn(|place| regs.get(place).copied().unwrap_or_default());
        Self { op, regs, is_negated: false, operand: 0, target: Pc(0), latest: Reg::LINK }
    }

    /// An instruction that has no result.
    pub fn reading<const N: usize>(op: Op, inputs: [Reg; N]) -> Self {
        let mut instruction = Self::new(op, &[]);
        instruction.regs[1..=N].copy_from_slice(&inputs);
        instruction
    }

    pub fn call(op: Op, frame: Reg, answer: Reg, callee: Reg, itself: Reg) -> Self {
        Self::new(op, &[answer, callee, frame, itself])
    }

    /// An input's register, from 1. For a new closure or record, that is the field's number.
    #[inline(always)]
    pub(super) fn input(&self, place: usize) -> Reg {
        self.regs[place]
    }

    pub fn with_left(mut self, left: Reg) -> Self {
        self.regs[1] = left;
        self
    }

    pub fn with_frame(mut self, frame: Reg) -> Self {
        self.regs[2] = frame;
        self
    }

    pub fn with_number(self, number: u32) -> Self {
        Self { operand: number.into(), ..self }
    }

    #[inline(always)]
    pub(super) fn number(&self) -> usize {
        self.operand as usize
    }

    pub fn with_tag_bits(self, (mask, pattern): (u8, u8)) -> Self {
        self.with_number(u32::from_le_bytes([pattern, mask, 0, 0]))
    }

    #[inline(always)]
    pub(super) fn tag_bits(&self) -> (u8, u8) {
        ((self.operand >> 8) as u8, self.operand as u8)
    }

    /// A branch that jumps just when this one does not. One instruction for both senses halves
    /// the number of superinstructions that are worth having.
    pub fn negated(self) -> Self {
        Self { is_negated: !self.is_negated, ..self }
    }

    #[inline(always)]
    pub(super) fn jumps(&self, test_holds: bool) -> bool {
        test_holds != self.is_negated
    }

    /// A function of several curried arguments has a table of jumps just before its entry. The one
    /// that lies this far back leads to the code for this many more arguments.
    pub fn with_further_arguments(self, count: usize) -> Self {
        Self { target: Pc(count as u32), ..self }
    }

    #[inline(always)]
    pub(super) fn further_arguments(&self) -> u32 {
        self.target.0
    }

    /// Where a `TailClosure` is likely to go. It is a copy of `target`, made when the code is
    /// installed. With only one, LLVM would see that a right guess is the entry, and use that.
    #[inline(always)]
    pub(super) fn guess(&self) -> Pc {
        Pc(self.operand as u32)
    }

    pub fn with_word(self, word: Word) -> Self {
        Self { operand: word.0, ..self }
    }

    #[inline(always)]
    pub(super) fn word(&self) -> Word {
        Word(self.operand)
    }

    /// `None` unless the divisor is positive and its word fits 32 bits.
    pub fn with_divisor(self, divisor: Word) -> Option<Self> {
        let doubled = u32::try_from(divisor.0).ok().filter(|&bits| bits > 0 && divisor.is_int())?;
        Some(Self { operand: u64::MAX / u64::from(doubled) + 1, target: Pc(doubled), ..self })
    }

    #[inline(always)]
    pub(super) fn divisor(&self) -> Word {
        Word(self.target.0.into())
    }

    /// 2⁶⁴ divided by the divisor's word, and rounded up.
    #[inline(always)]
    pub(super) fn reciprocal(&self) -> u64 {
        self.operand
    }

    /// A closure's header gets its entry from `target`, when the code is installed.
    pub fn with_header(self, header: Header) -> Self {
        Self { operand: header.0, ..self }
    }

    #[inline(always)]
    pub(super) fn header(&self) -> Header {
        Header(self.operand)
    }

    pub(super) fn makes_closure(&self) -> bool {
        self.op.may_make_closure() && self.header().tag() == Tag::Closure
    }

    /// Whether `target` is a position in the code.
    pub(super) fn has_target(&self) -> bool {
        self.makes_closure()
            || self.op.is_branch()
            || matches!(self.op, Op::Jump | Op::Loop | Op::Call | Op::TailClosure)
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut pieces = self.op.description().split('$');
        f.write_str(pieces.next().unwrap_or_default())?;
        for piece in pieces {
            let length = piece.find(|c: char| !c.is_ascii_lowercase() && c != '_');
            let (name, rest) = piece.split_at(length.unwrap_or(piece.len()));
            match name {
                _ if let Some(reg) = self.named(name) => write!(f, "r{}", reg.0),
                "captured" => {
                    let fields = 1..self.header().size();
                    let regs: Vec<_> = fields.map(|at| format!("r{}", self.input(at).0)).collect();
                    f.write_str(&regs.join(", "))
                }
                "if" => f.write_str(if self.jumps(true) { "if" } else { "unless" }),
                "count" => write!(f, "{}", self.further_arguments() + 1),
                "number" => write!(f, "{}", self.operand),
                "divisor" => write!(f, "{:?}", self.divisor()),
                "word" => write!(f, "{:?}", self.word()),
                "header" if self.has_target() => write!(f, "closure @{}", self.target.0),
                "header" => write!(f, "record#{}", self.header().kind().number()),
                _ => write!(f, "@{}", self.target.0),
            }?;
            f.write_str(rest)?;
        }
        Ok(())
    }
}
