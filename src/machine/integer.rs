//! Integer arithmetic beyond the fast path.

use num_bigint::{BigInt, Sign};

use super::{Header, Heap, Kind, Objects, Word};
use crate::limits::Limited;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Truncates towards zero.
    Divide,
    /// Takes the dividend's sign.
    Remainder,
}

/// What becomes of a result that needs more than 63 bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Overflow {
    Grows,
    Wraps,
}

impl Arithmetic {
    /// The result, if it and both operands are small integers.
    pub fn of_words(self, a: Word, b: Word) -> Option<Word> {
        Word::int(self.of_small(a.as_int()?, b.as_int()?)?.try_into().ok()?)
    }

    /// The exact result, or `None` for a division by zero.
    pub(super) fn of_small(self, a: i64, b: i64) -> Option<i128> {
        let (a, b) = (i128::from(a), i128::from(b));
        match self {
            Self::Add => Some(a + b),
            Self::Subtract => Some(a - b),
            Self::Multiply => Some(a * b),
            Self::Divide => a.checked_div(b),
            Self::Remainder => a.checked_rem(b),
        }
    }

    /// The exact result, or `None` for a division by zero.
    pub fn of_big(self, a: BigInt, b: BigInt) -> Option<BigInt> {
        match self {
            Self::Add => Some(a + b),
            Self::Subtract => Some(a - b),
            Self::Multiply => Some(a * b),
            Self::Divide => (b.sign() != Sign::NoSign).then(|| a / b),
            Self::Remainder => (b.sign() != Sign::NoSign).then(|| a % b),
        }
    }
}

impl Objects<'_> {
    pub fn is_integer(self, word: Word) -> bool {
        word.is_int() || self.kind(word) == Some(Kind::BIG)
    }

    pub fn is_negative(self, word: Word) -> bool {
        let is_big = self.kind(word) == Some(Kind::BIG);
        word.as_int().map_or(is_big && self.field(word, 1) != Word::ZERO, i64::is_negative)
    }

    pub fn integer(self, word: Word) -> Option<BigInt> {
        if self.kind(word) != Some(Kind::BIG) {
            return word.as_int().map(BigInt::from);
        }
        let [_, sign, digits @ ..] = self.words(word) else { return None };
        let halves = digits.iter().flat_map(|&digit| [digit as u32, (digit >> 32) as u32]);
        Some(BigInt::new(if *sign == 0 { Sign::Plus } else { Sign::Minus }, halves.collect()))
    }
}

impl Heap {
    /// An integer that fits a word is always one, so equal integers have equal representations.
    pub fn integer(&mut self, integer: &BigInt) -> Limited<Word> {
        if let Some(small) = i64::try_from(integer).ok().and_then(Word::int) {
            return Ok(small);
        }
        let digits = integer.iter_u64_digits();
        let big = self.blank(Header::record(Kind::BIG, 1 + digits.len()))?;
        let sign = u64::from(integer.sign() == Sign::Minus);
        let fields = self.words[big.address() + 1..].iter_mut();
        fields.zip([sign].into_iter().chain(digits)).for_each(|(field, digit)| *field = digit);
        Ok(big)
    }
}
