//! The representation of values.
//!
//! | Low bits | Sign     | Meaning                                              |
//! |----------|----------|------------------------------------------------------|
//! | `0`      | any      | a 63-bit integer                                     |
//! | a `Tag`  | positive | the address of an object, shifted left by four       |
//! | `1101`   | negative | the header of a record                               |
//! | `1111`   | negative | a constant, a symbol, a built-in or a closure header |
//!
//! Headers look like values that are not pointers, so the collector scans the heap word by word,
//! and conses, pairs and cells need no header at all.

use std::fmt;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Word(pub(super) u64);

/// What a pointer points to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// Head and tail.
    Cons = 1,
    /// First and second.
    Pair = 3,
    /// One mutable word.
    Cell = 5,
    /// A header, then the captured values.
    Closure = 7,
    /// A header, then the fields.
    Record = 9,
}

const TAG_MASK: u64 = 15;
const FORWARD_TAG: u64 = 11;
const RECORD_HEADER_TAG: u64 = 13;
const IMMEDIATE_TAG: u64 = 15;
const SIGN: u64 = 1 << 63;

#[derive(Clone, Copy)]
enum Immediate {
    Constant,
    Symbol,
    Builtin,
}

impl Word {
    pub const NIL: Self = Self::immediate(Immediate::Constant, 0);
    pub const FALSE: Self = Self::immediate(Immediate::Constant, 1);
    pub const TRUE: Self = Self::immediate(Immediate::Constant, 2);
    pub const UNIT: Self = Self::immediate(Immediate::Constant, 3);
    /// The absence of a value, which no program can get hold of.
    pub const MISSING: Self = Self::immediate(Immediate::Constant, 4);
    pub const ZERO: Self = Self(0);

    /// The bits that tell a small integer from anything else, and their value in one.
    pub const INT_BITS: (u8, u8) = (1, 0);
    /// The same for a symbol.
    pub const SYMBOL_BITS: (u8, u8) = (63, Self::symbol(0).0 as u8 & 63);
    /// The same for a built-in procedure.
    pub const BUILTIN_BITS: (u8, u8) = (63, Self::builtin(0).0 as u8 & 63);

    const fn immediate(class: Immediate, index: u32) -> Self {
        Self(!(((index as u64) << 2 | class as u64) << 4))
    }

    pub const fn symbol(index: u32) -> Self {
        Self::immediate(Immediate::Symbol, index)
    }

    pub const fn builtin(index: u32) -> Self {
        Self::immediate(Immediate::Builtin, index)
    }

    pub const fn bool(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    /// `None` if the integer needs more than 63 bits.
    pub fn int(value: i64) -> Option<Self> {
        value.checked_mul(2).map(|doubled| Self(doubled as u64))
    }

    /// The low 63 bits of an integer.
    pub const fn wrapping_int(value: i64) -> Self {
        Self((value << 1) as u64)
    }

    pub(super) const fn pointer(tag: Tag, address: usize) -> Self {
        Self((address as u64) << 4 | tag as u64)
    }

    pub const fn has_bits(self, (mask, pattern): (u8, u8)) -> bool {
        self.0 as u8 & mask == pattern
    }

    pub const fn is_int(self) -> bool {
        self.0 & 1 == 0
    }

    pub const fn as_int(self) -> Option<i64> {
        if self.is_int() { Some(self.0 as i64 >> 1) } else { None }
    }

    pub fn as_symbol(self) -> Option<u32> {
        self.has_bits(Self::SYMBOL_BITS).then_some((!self.0 >> 6) as u32)
    }

    pub fn as_builtin(self) -> Option<u32> {
        self.has_bits(Self::BUILTIN_BITS).then_some((!self.0 >> 6) as u32)
    }

    pub const fn is(self, tag: Tag) -> bool {
        self.0 & TAG_MASK == tag as u64
    }

    pub const fn is_pointer(self) -> bool {
        self.0 & (SIGN | 1) == 1
    }

    pub const fn is_procedure(self) -> bool {
        self.is(Tag::Closure) || self.has_bits(Self::BUILTIN_BITS)
    }

    pub fn tag(self) -> Option<Tag> {
        [Tag::Cons, Tag::Pair, Tag::Cell, Tag::Closure, Tag::Record]
            .into_iter()
            .find(|&t| self.is(t))
    }

    pub(super) const fn address(self) -> usize {
        (self.0 >> 4) as usize
    }

    /// Compares all 64 bits, or a header could pass for a small address where `usize` has 32.
    pub(super) const fn points_below(self, address: usize) -> bool {
        self.0 & 1 == 1 && self.0 >> 4 < address as u64
    }

    pub(super) const fn moved_to(self, address: usize) -> Self {
        Self((address as u64) << 4 | self.0 & TAG_MASK)
    }

    /// What the collector leaves in place of an object that it has moved.
    pub(super) const fn forward(address: usize) -> Self {
        Self((address as u64) << 4 | FORWARD_TAG)
    }

    pub(super) const fn is_forward(self) -> bool {
        self.0 & TAG_MASK == FORWARD_TAG
    }

    /// How many words the object has that this pointer points to, given the first of them.
    #[inline(always)]
    pub(super) const fn object_size(self, first: u64) -> usize {
        if self.0 & TAG_MASK <= Tag::Pair as u64 {
            2
        } else if self.is(Tag::Cell) {
            1
        } else {
            Header(first).size()
        }
    }

    /// How many words the collector skips on meeting this one: a big integer's digits are raw.
    #[inline(always)]
    pub(super) const fn stride(self) -> usize {
        // The call forces a branch. Without one, a scan could not read a word until it had examined
        // the one before.
        #[cold]
        #[inline(never)]
        const fn size(header: Header) -> usize {
            header.size()
        }
        if Header(self.0).is_of(Kind::BIG) { size(Header(self.0)) } else { 1 }
    }
}

impl Tag {
    /// The bits that identify such a pointer, and their value in one.
    pub const fn bits(self) -> (u8, u8) {
        (TAG_MASK as u8, self as u8)
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (*self, self.as_int(), self.as_symbol(), self.as_builtin(), self.tag()) {
            (Self::NIL, ..) => f.write_str("nil"),
            (Self::FALSE, ..) => f.write_str("false"),
            (Self::TRUE, ..) => f.write_str("true"),
            (Self::UNIT, ..) => f.write_str("()"),
            (_, Some(int), ..) => write!(f, "{int}"),
            (_, _, Some(symbol), ..) => write!(f, "symbol#{symbol}"),
            (_, _, _, Some(builtin), _) => write!(f, "builtin#{builtin}"),
            (.., Some(tag)) => write!(f, "<{tag:?}>"),
            _ => f.write_str("missing"),
        }
    }
}

/// Tells records apart. The machine has three kinds of its own; front ends define the rest.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Kind(pub(super) u8);

impl Kind {
    /// An integer beyond 63 bits: the sign, then 64-bit digits from the least significant.
    pub const BIG: Self = Self(0);
    /// A `ThunkState`, then a closure or its result.
    pub const THUNK: Self = Self(1);
    /// Any number of values.
    pub const VECTOR: Self = Self(2);

    pub const fn custom(index: u8) -> Self {
        assert!(index < 13, "a header has four bits for the kind");
        Self(3 + index)
    }

    pub const fn number(self) -> u8 {
        self.0
    }
}

#[derive(Clone, Copy)]
pub enum ThunkState {
    Pending,
    Running,
    Done,
}

impl ThunkState {
    pub const fn word(self) -> Word {
        Word::wrapping_int(self as i64)
    }
}

/// A position in the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Pc(pub u32);

impl Pc {
    /// Where the outermost call returns to, with its result in `r1`.
    pub(super) const HALT: Self = Self(0);
    /// A function that evaluates the pending thunk that it is given.
    pub(super) const FORCE: Self = Self(1);
    /// Where that function waits for the thunk's closure, with the thunk in `r1`.
    pub(super) const FORCING: Self = Self(3);
}

/// The first word of a record or a closure.
///
/// From the low end: the tag, four bits of kind or arity, 24 bits of size, and a closure's entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub(super) u64);

impl Header {
    /// The most words that an object can have. No text within the source size limit needs more.
    pub const MAX_SIZE: usize = (1 << 24) - 1;

    pub const fn record(kind: Kind, fields: usize) -> Self {
        Self(SIGN | (fields as u64 + 1) << 8 | (kind.0 as u64) << 4 | RECORD_HEADER_TAG)
    }

    pub const fn closure(entry: Pc, arity: usize, captures: usize) -> Self {
        let shape = (captures as u64 + 1) << 8 | (arity as u64) << 4;
        Self(SIGN | (entry.0 as u64) << 32 | shape | IMMEDIATE_TAG)
    }

    /// Of a closure's header that has no entry yet.
    pub(super) const fn with_entry(self, entry: Pc) -> Self {
        Self(self.0 | (entry.0 as u64) << 32)
    }

    pub const fn size(self) -> usize {
        (self.0 >> 8) as usize & Self::MAX_SIZE
    }

    pub const fn kind(self) -> Kind {
        Kind(self.0 as u8 >> 4)
    }

    pub const fn arity(self) -> usize {
        (self.0 as u8 >> 4) as usize
    }

    pub const fn entry(self) -> Pc {
        Pc((self.0 >> 32) as u32 & (u32::MAX >> 1))
    }

    pub(super) const fn is_of(self, kind: Kind) -> bool {
        self.0 as u8 == Self::record(kind, 0).0 as u8
    }

    pub(super) const fn tag(self) -> Tag {
        if self.0 & TAG_MASK == RECORD_HEADER_TAG { Tag::Record } else { Tag::Closure }
    }
}

const _: () = assert!(size_of::<Word>() == 8);
