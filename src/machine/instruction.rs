//! An instruction: its registers and operands, and how it is listed.

use std::fmt;

use super::opcode::{Op, Opcode};
use super::{Header, Pc, Word};

/// A slot of the current frame. Slot 0 holds the return address and the arguments follow it.
///
/// Every `u8` names a slot of the frame's window, so register access needs no bounds check.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Reg(pub u8);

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

/// The order of the fields lets a call read its whole return address with one load.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Instruction {
    /// What the loop dispatches on: an `Op`, or a superinstruction that starts with it.
    pub(super) opcode: Opcode,
    /// The fifth and sixth registers.
    late: [Reg; 2],
    /// The first four. Each is read through the name that it has in the instruction at hand.
    pub(super) early: [Reg; 4],
    /// A small constant, a field's index, or a call's own return position.
    pub operand: i32,
    pub target: Pc,
}

macro_rules! name_registers {
    ($($(#[$doc:meta])* $name:ident = $place:literal,)*) => {
        impl Instruction {
            $(
                $(#[$doc])*
                #[inline(always)]
                pub fn $name(&self) -> Reg {
                    self.register($place)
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
    subject = 0,
    other = 1,
    // Of a store.
    object = 0,
    content = 1,
    // Of a call. The fourth register stays zero, as it is part of the return address.
    /// Where the callee's frame starts.
    frame = 0,
    /// Where its result goes.
    answer = 1,
    callee = 2,
    /// Where the callee finds its own closure.
    itself = 4,
    /// The register after a host function's arguments.
    end = 0,
}

const _: () = assert!(size_of::<Instruction>() == 16);

impl Instruction {
    /// An instruction with these registers, in the order of their places.
    pub fn new(op: Op, regs: &[Reg]) -> Self {
        let reg = |place: usize| regs.get(place).copied().unwrap_or_default();
        let (early, late) = (std::array::from_fn(reg), [reg(4), reg(5)]);
        Self { opcode: Opcode::plain(op), early, late, operand: 0, target: Pc(0) }
    }

    pub fn call(op: Op, frame: Reg, answer: Reg, callee: Reg, itself: Reg) -> Self {
        Self::new(op, &[frame, answer, callee, Reg(0), itself])
    }

    #[inline(always)]
    fn register(&self, place: usize) -> Reg {
        if place < 4 { self.early[place] } else { self.late[place - 4] }
    }

    /// The register for one field of a new closure or record, from 1.
    #[inline(always)]
    pub(super) fn captured(&self, field: usize) -> Reg {
        self.register(field)
    }

    pub fn with_frame(mut self, frame: Reg) -> Self {
        self.early[0] = frame;
        self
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
    /// the number of superinstructions that are worth having.
    pub fn negated(mut self) -> Self {
        self.late[1].0 ^= 1;
        self
    }

    #[inline(always)]
    pub(super) fn jumps(&self, test_holds: bool) -> bool {
        u8::from(test_holds) != self.late[1].0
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
            IfLess | IfLessK | IfSame | IfSameK | IfEqual | IfTag | IfKind | IfArity | IfTakes
            | Jump | Loop | Call => true,
            _ => false,
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut pieces = self.op().description().split('$');
        f.write_str(pieces.next().unwrap_or_default())?;
        for piece in pieces {
            let length = piece.find(|c: char| !c.is_ascii_lowercase() && c != '_');
            let (name, rest) = piece.split_at(length.unwrap_or(piece.len()));
            match name {
                _ if let Some(reg) = self.named(name) => write!(f, "r{}", reg.0),
                "captured" => {
                    let fields = 1..self.header().size();
                    let regs: Vec<_> =
                        fields.map(|at| format!("r{}", self.captured(at).0)).collect();
                    f.write_str(&regs.join(", "))
                }
                "if" => f.write_str(if self.jumps(true) { "if" } else { "unless" }),
                "count" => write!(f, "{}", self.further_arguments() + 1),
                "number" => write!(f, "{}", self.operand),
                "constant" => write!(f, "{:?}", self.constant()),
                "word" => write!(f, "{:?}", self.word()),
                "header" if self.has_target() => write!(f, "closure @{}", self.header().entry().0),
                "header" => write!(f, "record#{}", self.header().kind().number()),
                _ => write!(f, "@{}", self.target.0),
            }?;
            f.write_str(rest)?;
        }
        Ok(())
    }
}
