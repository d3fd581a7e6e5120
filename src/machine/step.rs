//! What each instruction does on the fast path.
//!
//! An instruction that cannot finish here stops before it has changed anything, and the trampoline
//! takes over.

use super::chain::{Forcing, Shared, Threaded, Window, chunk};
use super::forward::Forwarded;
use super::stack::Link;
use super::{Header, Instruction, Kind, Op, Pc, Reg, Tag, ThunkState, Word};

/// How an instruction that did not stop hands on control.
pub enum Flow {
    /// To the instruction that `fuse` expects.
    Straight,
    Elsewhere,
}

/// A handler's view of the machine.
pub struct Core<'s, 'a> {
    shared: &'s mut Shared<'a>,
    regs: &'a Window,
    /// The code from the next instruction on.
    ahead: &'a [Threaded],
    /// The word that was written last.
    latest: Word,
    /// Whether this handler has computed that word as a small integer. The compiler knows this too.
    is_latest_small: bool,
}

/// A word that an instruction reads.
#[derive(Clone, Copy)]
struct Input {
    word: Word,
    is_known_small: bool,
}

impl Input {
    #[inline(always)]
    fn is_small(self) -> bool {
        self.is_known_small || self.word.is_int()
    }

    /// The integer, doubled.
    #[inline(always)]
    fn small(self) -> Option<i64> {
        self.is_small().then_some(self.word.0 as i64)
    }
}

impl<'s, 'a> Core<'s, 'a> {
    #[inline(always)]
    pub fn new(
        shared: &'s mut Shared<'a>,
        ahead: &'a [Threaded],
        regs: &'a Window,
        latest: Word,
    ) -> Self {
        Self { shared, regs, ahead, latest, is_latest_small: false }
    }

    #[inline(always)]
    pub fn dispatch(self) {
        (self.ahead[0].handler)(self.shared, self.ahead, self.regs, self.latest);
    }

    /// Leaves the fast path at the first of these instructions.
    #[inline(always)]
    pub fn stop(self, op: Op, at: &'a [Threaded]) {
        match op {
            Op::IfEqual => compare_objects(self.shared, at, self.regs, self.latest),
            _ => self.shared.stop(&at[0]),
        }
    }

    /// Runs the next instruction. Gives the code from it on, and `None` if it has stopped.
    ///
    /// A debug build does not inline it, or it would have a copy in each of hundreds of handlers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn step<const OP: u8>(&mut self, forwarded: Forwarded) -> (&'a [Threaded], Option<Flow>) {
        use Forwarded::*;
        let (at, i) = (self.ahead, &self.ahead[0].instruction);
        self.ahead = &self.ahead[1..];
        let first = self.input(i.left(), matches!(forwarded, First | Both));
        let second = self.input(i.right(), matches!(forwarded, Second | Both));
        (at, self.operate::<OP>(i, first, second))
    }

    #[inline(always)]
    fn input(&self, reg: Reg, is_forwarded: bool) -> Input {
        debug_assert!(!is_forwarded || self.latest == self.get(reg));
        let word = if is_forwarded { self.latest } else { self.get(reg) };
        Input { word, is_known_small: is_forwarded && self.is_latest_small }
    }

    #[inline(always)]
    fn operate<const OP: u8>(
        &mut self,
        i: &Instruction,
        first: Input,
        second: Input,
    ) -> Option<Flow> {
        let (a, b, k) = (first.word, second.word, i.operand as i64);
        match const { Op::ALL[OP as usize] } {
            Op::Move => {
                self.give(i.result(), a);
                self.is_latest_small = first.is_known_small;
                Some(Flow::Straight)
            }
            Op::Moves => {
                self.give(i.result(), a);
                self.set(i.second(), self.get(i.second_source()));
                self.set(i.third(), self.get(i.third_source()));
                Some(Flow::Straight)
            }
            Op::Literal => self.give(i.result(), i.word()),

            // Integers are held doubled, which sums, remainders and comparisons can ignore.
            Op::Add => self.give_small(i, first.small()?.checked_add(second.small()?)?),
            Op::Sub => self.give_small(i, first.small()?.checked_sub(second.small()?)?),
            Op::Mul => self.give_small(i, first.small()?.checked_mul(second.small()? >> 1)?),
            Op::Div => {
                self.give_small(i, first.small()?.checked_div(second.small()?)?.checked_mul(2)?)
            }
            Op::Rem => self.give_small(i, first.small()?.checked_rem(second.small()?)?),
            Op::AddK => self.give_small(i, first.small()?.checked_add(k)?),
            Op::MulK => self.give_small(i, first.small()?.checked_mul(k >> 1)?),
            Op::DivK => self.give_small(i, divide(first.small()?, i)?.0 * 2),
            Op::RemK => self.give_small(i, divide(first.small()?, i)?.1),
            Op::Wrap32 => self.give_small(i, i64::from((first.small()? >> 1) as i32) * 2),

            Op::Cons => self.allocate(i, Tag::Cons, [a, b]),
            Op::Pair => self.allocate(i, Tag::Pair, [a, b]),
            Op::Cell => self.allocate(i, Tag::Cell, [a]),
            Op::Record => self.allocate(i, Tag::Record, [i.word(), a, b]),
            Op::Closure0 => self.closure::<1>(i, a, b),
            Op::Closure1 => self.closure::<2>(i, a, b),
            Op::Closure2 => self.closure::<3>(i, a, b),
            Op::Closure3 => self.closure::<4>(i, a, b),
            Op::Closure4 => self.closure::<5>(i, a, b),
            Op::Closure5 => self.closure::<6>(i, a, b),
            Op::Blank => {
                const SMALL: usize = 16;
                let (header, address) =
                    (Some(i.header()).filter(|h| h.size() <= SMALL)?, self.shared.young_top);
                let words: [Word; SMALL] =
                    std::array::from_fn(|at| if at == 0 { i.word() } else { Word::ZERO });
                self.allocate(i, header.tag(), words)?;
                self.shared.young_top = address + header.size() as u32;
                Some(Flow::Straight)
            }

            Op::Field => self.give(i.result(), self.field(a, i.number())?),
            Op::Part => self.give(i.result(), self.field(tagged(a, Tag::Cons)?, i.number())?),
            Op::Store => self.store(a, i.number(), b),
            Op::Data => (!a.is_procedure()).then_some(Flow::Straight),

            Op::IfLess => self.branch(i, first.small()? < second.small()?),
            Op::IfLessK => self.branch(i, first.small()? < k),
            Op::IfSame => self.branch(i, a == b),
            Op::IfSameK => self.branch(i, a == i.word()),
            Op::IfEqual if first.is_small() || second.is_small() => self.branch(i, a == b),
            Op::IfEqual => None,
            Op::IfTag => self.branch(i, a.has_bits(i.tag_bits())),
            Op::IfKind => {
                let header = self.header(a, Tag::Record);
                self.branch(i, header.is_some_and(|header| header.kind() == Kind(i.number() as u8)))
            }
            Op::IfArity => {
                let header = self.header(a, Tag::Closure);
                self.branch(i, header.is_some_and(|header| header.arity() == i.number()))
            }
            Op::IfTakes => self.branch(i, Header(self.field(a, 0)?.0).arity() >= i.number()),

            Op::Jump => self.goto(i.target),
            Op::Loop => {
                self.burn_fuel()?;
                self.goto(i.target)
            }
            Op::Call => {
                self.push_frame(i)?;
                self.goto(i.target)
            }
            op @ (Op::CallClosure | Op::CallCurried) => {
                let (entry, callers) = (self.entry(op, i, a)?, self.regs);
                self.push_frame(i)?;
                callers[usize::from(i.itself().0)].set(a.0);
                (self.latest, self.is_latest_small) = (a, false);
                self.goto(entry)
            }
            op @ (Op::TailClosure | Op::TailCurried) => {
                let entry = self.entry(op, i, a)?;
                self.burn_fuel()?;
                self.give(i.itself(), a);
                // The processor predicts this test, and so need not wait for the closure's header.
                if op == Op::TailClosure && entry == i.guess() {
                    return self.goto(i.target);
                }
                self.goto(entry).and(Some(Flow::Elsewhere))
            }
            Op::Return => {
                let link = Link(self.regs[0].get());
                let base = self.shared.base.wrapping_sub(link.distance() as u32);
                (self.regs, self.shared.base) = (chunk(self.shared.slots, base)?, base);
                self.give(link.result(), a);
                self.goto(link.resume())
            }

            Op::Force => self.force(i, a),
            Op::StartThunk => {
                let [_, state, content] = self.shared.heap.get(a.address()..)?.first_chunk()?;
                let closure = Word(content.get());
                state.set(ThunkState::Running.word().0);
                if self.shared.forcing == Forcing::Final {
                    content.set(0);
                }
                self.give(i.result(), closure)
            }
            Op::FinishThunk => {
                self.store(a, 2, b)?;
                self.store(a, 1, ThunkState::Done.word())
            }
            Op::Host | Op::Halt => None,
        }
    }

    #[inline(always)]
    fn get(&self, reg: Reg) -> Word {
        Word(self.regs[usize::from(reg.0)].get())
    }

    #[inline(always)]
    fn set(&self, reg: Reg, word: Word) {
        self.regs[usize::from(reg.0)].set(word.0);
    }

    /// Writes an instruction's result.
    #[inline(always)]
    fn give(&mut self, reg: Reg, word: Word) -> Option<Flow> {
        self.set(reg, word);
        (self.latest, self.is_latest_small) = (word, false);
        Some(Flow::Straight)
    }

    #[inline(always)]
    fn give_small(&mut self, i: &Instruction, doubled: i64) -> Option<Flow> {
        self.give(i.result(), Word(doubled as u64));
        self.is_latest_small = true;
        Some(Flow::Straight)
    }

    #[inline(always)]
    fn allocate<const N: usize>(
        &mut self,
        i: &Instruction,
        tag: Tag,
        words: [Word; N],
    ) -> Option<Flow> {
        let address = self.shared.young_top;
        let places: &[_; N] = chunk(self.shared.young, address)?;
        // The playground's build, which is optimised for size, would not inline an iterator.
        for at in 0..N {
            places[at].set(words[at].0);
        }
        self.shared.young_top += N as u32;
        self.give(i.result(), Word::pointer(tag, address as usize))
    }

    #[inline(always)]
    fn closure<const N: usize>(&mut self, i: &Instruction, a: Word, b: Word) -> Option<Flow> {
        let [c, d, e] = [self.get(i.input(3)), self.get(i.input(4)), self.get(i.input(5))];
        self.allocate(i, Tag::Closure, *[i.word(), a, b, c, d, e].first_chunk::<N>()?)
    }

    #[inline(always)]
    fn field(&self, object: Word, index: usize) -> Option<Word> {
        self.shared.heap.get(object.address() + index).map(|word| Word(word.get()))
    }

    #[inline(always)]
    fn header(&self, word: Word, tag: Tag) -> Option<Header> {
        Some(Header(self.field(tagged(word, tag)?, 0)?.0))
    }

    #[inline(always)]
    fn store(&mut self, object: Word, index: usize, value: Word) -> Option<Flow> {
        let address = object.address() + index;
        let field = self.shared.heap.get(address)?;
        // A field that points into the nursery has been remembered already.
        if value.points_below(self.shared.nursery)
            && address >= self.shared.nursery
            && !Word(field.get()).points_below(self.shared.nursery)
        {
            if self.shared.remembered.len() == self.shared.remembered.capacity() {
                return None;
            }
            self.shared.remembered.push(address);
        }
        field.set(value.0);
        Some(Flow::Straight)
    }

    /// Decides equality if that takes no more than a look at two conses or pairs.
    #[inline(always)]
    fn shallow_equal(&self, a: Word, b: Word) -> Option<bool> {
        if !(a.is(Tag::Pair) && b.is(Tag::Pair) || a.is(Tag::Cons) && b.is(Tag::Cons)) {
            return flat_equal(a, b);
        }
        Some(
            a == b
                || flat_equal(self.field(a, 0)?, self.field(b, 0)?)?
                    && flat_equal(self.field(a, 1)?, self.field(b, 1)?)?,
        )
    }

    #[inline(always)]
    fn goto(&mut self, target: Pc) -> Option<Flow> {
        let start = target.0 as usize;
        self.ahead = self.shared.code.get(start..start + self.ahead.len())?;
        Some(Flow::Straight)
    }

    #[inline(always)]
    fn branch(&mut self, i: &Instruction, test_holds: bool) -> Option<Flow> {
        if i.jumps(test_holds) {
            self.goto(i.target).and(Some(Flow::Elsewhere))
        } else {
            Some(Flow::Straight)
        }
    }

    #[inline(always)]
    fn burn_fuel(&mut self) -> Option<()> {
        self.shared.fuel -= 1;
        (self.shared.fuel >= 0).then_some(())
    }

    #[inline(always)]
    fn entry(&self, op: Op, call: &Instruction, closure: Word) -> Option<Pc> {
        let entry = Header(self.field(closure, 0)?.0).entry();
        if matches!(op, Op::CallClosure | Op::TailClosure) {
            return Some(entry);
        }
        let jump = self.shared.code.get(entry.0.wrapping_sub(call.further_arguments()) as usize)?;
        Some(jump.instruction.target)
    }

    #[inline(always)]
    fn push_frame(&mut self, call: &Instruction) -> Option<()> {
        let base = self.shared.base + u32::from(call.frame().0);
        let regs: &Window = chunk(self.shared.slots, base)?;
        self.burn_fuel()?;
        regs[0].set(call.operand);
        (self.regs, self.shared.base) = (regs, base);
        Some(())
    }

    #[inline(always)]
    fn force(&mut self, i: &Instruction, value: Word) -> Option<Flow> {
        if !self.header(value, Tag::Record).is_some_and(|header| header.is_of(Kind::THUNK)) {
            return self.give(i.answer(), value);
        }
        let state = self.field(value, 1)?;
        if state == ThunkState::Done.word() {
            return self.give(i.answer(), self.field(value, 2)?);
        }
        if state == ThunkState::Running.word() {
            return None;
        }
        self.push_frame(i)?;
        self.give(Reg(1), value);
        self.goto(Pc::FORCE).and(Some(Flow::Elsewhere))
    }
}

/// The handler of an `IfEqual` that has met no small integer. As a part of the usual one, it would
/// make that run short of the processor's registers.
#[cold]
#[inline(never)]
fn compare_objects<'a>(
    shared: &mut Shared<'a>,
    at: &'a [Threaded],
    regs: &'a Window,
    latest: Word,
) {
    let [this @ Threaded { instruction: i, .. }, _, ..] = at else { return shared.pause(at) };
    let mut core = Core::new(shared, &at[1..], regs, latest);
    if let Some(holds) = core.shallow_equal(core.get(i.subject()), core.get(i.other()))
        && core.branch(i, holds).is_some()
    {
        return core.dispatch();
    }
    shared.stop(this);
}

/// Decides equality if that takes no look at the heap.
#[inline(always)]
fn flat_equal(a: Word, b: Word) -> Option<bool> {
    (a == b || !a.is_pointer() || !b.is_pointer()).then_some(a == b)
}

#[inline(always)]
fn tagged(word: Word, tag: Tag) -> Option<Word> {
    word.is(tag).then_some(word)
}

/// The quotient and the remainder by a constant. Multiplying is several times faster than dividing.
///
/// The reciprocal is rounded up, so the quotient of a dividend that is not negative is right or one
/// too large. Then the remainder is negative.
#[inline(always)]
fn divide(dividend: i64, i: &Instruction) -> Option<(i64, i64)> {
    let divisor = i.divisor().0 as i64;
    let quotient = ((u128::from(dividend as u64) * u128::from(i.reciprocal())) >> 64) as i64;
    let remainder = dividend.wrapping_sub(quotient.wrapping_mul(divisor));
    // WebAssembly has no wide multiplication.
    if dividend | remainder < 0 || cfg!(target_family = "wasm") {
        std::hint::cold_path();
        return Some((dividend.checked_div(divisor)?, dividend.checked_rem(divisor)?));
    }
    Some((quotient, remainder))
}
