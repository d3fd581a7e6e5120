//! The fast path: one loop that calls nothing.
//!
//! An instruction that cannot finish here stops before it has changed anything, and the trampoline
//! takes over. So the loop's state fits in the processor's registers.

use std::cell::Cell;
use std::slice;

use super::code::Code;
use super::fused::{Opcode, with_runs};
use super::instruction::with_ops;
use super::stack::{Link, Stack, WINDOW};
use super::{Header, Heap, Instruction, Kind, Op, Pc, Reg, Tag, ThunkState, Word};

/// What a `Running` thunk holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Forcing {
    /// Its closure, so that it can be forced again after a failure.
    Retryable,
    /// Nothing, so that what the closure captured can be collected while it runs.
    Final,
}

/// How an instruction that did not stop hands on control.
enum Flow {
    /// To the instruction that `fuse` expects.
    Straight,
    Elsewhere,
}

struct Core<'a> {
    code: &'a [Instruction],
    next: slice::Iter<'a, Instruction>,
    /// The stack, as cells so that `regs` can be a window into it.
    slots: &'a [Cell<u64>],
    base: usize,
    regs: &'a [Cell<u64>; WINDOW],
    heap: &'a mut [u64],
    young_top: usize,
    young_limit: usize,
    nursery: usize,
    remembered: &'a mut Vec<usize>,
    fuel: u64,
    forcing: Forcing,
}

/// Runs until an instruction stops, and leaves the stack at it. Returns the fuel that is left.
#[inline(never)]
pub fn execute(
    code: &Code,
    stack: &mut Stack,
    heap: &mut Heap,
    fuel: u64,
    forcing: Forcing,
) -> u64 {
    let slots = Cell::from_mut(stack.slots.as_mut_slice()).as_slice_of_cells();
    let mut core = Core {
        code: &code.instructions,
        next: code.instructions[stack.pc.0 as usize..].iter(),
        slots,
        base: stack.base,
        regs: window(slots, stack.base).expect("the running frame has its window"),
        young_top: heap.young_top,
        young_limit: heap.young_limit,
        nursery: heap.nursery,
        heap: &mut heap.words,
        remembered: &mut heap.remembered,
        fuel,
        forcing,
    };
    macro_rules! dispatch {
        (plain { $($op:ident $description:literal,)* } fused { $($run:ident = $($part:ident)+,)* }) => {
            loop {
                let Some(first) = core.next.as_slice().first() else { break };
                match first.opcode {
                    $(Opcode::$op => step!($op),)*
                    $(Opcode::$run => { $(step!($part);)+ })*
                }
            }
        };
    }
    macro_rules! step {
        ($op:ident) => {{
            let Some(instruction) = core.next.next() else { break };
            match core.step::<{ Op::$op as u8 }>(instruction) {
                Some(Flow::Straight) => {}
                Some(Flow::Elsewhere) => continue,
                None => break,
            }
        }};
    }
    with_runs!(dispatch);
    stack.pc = Pc((core.code.len() - core.next.len() - 1) as u32);
    stack.base = core.base;
    heap.young_top = core.young_top;
    core.fuel
}

macro_rules! list_ops {
    (plain { $($op:ident $description:literal,)* }) => { &[$(Op::$op),*] };
}
const OPS: &[Op] = with_ops!(list_ops! {});

#[inline(always)]
fn window(slots: &[Cell<u64>], base: usize) -> Option<&[Cell<u64>; WINDOW]> {
    // The cast lets the compiler see that the sum cannot overflow, and check only its end.
    let base = base & (usize::MAX >> 1);
    slots.get(base..base + WINDOW)?.try_into().ok()
}

impl Core<'_> {
    /// Runs one plain instruction, or stops with `None`.
    ///
    /// A debug build does not inline it, or the loop's Rust frame would be enormous.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<const OP: u8>(&mut self, i: &Instruction) -> Option<Flow> {
        match const { OPS[OP as usize] } {
            Op::Move => self.set(i.a, self.get(i.b)),
            Op::Literal => self.set(i.a, i.word()),

            // Integers are held doubled, which sums, remainders and comparisons can ignore.
            Op::Add => self.arithmetic(i, self.get(i.c), i64::checked_add),
            Op::Sub => self.arithmetic(i, self.get(i.c), i64::checked_sub),
            Op::Mul => self.arithmetic(i, self.get(i.c), |a, b| a.checked_mul(b >> 1)),
            Op::Div => self.arithmetic(i, self.get(i.c), |a, b| a.checked_div(b)?.checked_mul(2)),
            Op::Rem => self.arithmetic(i, self.get(i.c), i64::checked_rem),
            Op::AddK => self.arithmetic_k(i, i64::checked_add),
            Op::MulK => self.arithmetic_k(i, |a, k| a.checked_mul(k >> 1)),
            Op::DivK => self.arithmetic_k(i, |a, k| (k > 0).then(|| a / k * 2)),
            Op::RemK => self.arithmetic_k(i, |a, k| (k > 0).then(|| a % k)),
            Op::DivPow2 => self.arithmetic_k(i, |a, k| {
                Some((towards_zero(a, k) >> (k | 1 << 32).trailing_zeros()) << 1)
            }),
            Op::RemPow2 => self.arithmetic_k(i, |a, k| Some(a - (towards_zero(a, k) & -k))),
            Op::Wrap32 => self.arithmetic_k(i, |a, _| Some(i64::from((a >> 1) as i32) * 2)),

            Op::Cons => self.allocate(i.a, Tag::Cons, [self.get(i.b), self.get(i.c)]),
            Op::Pair => self.allocate(i.a, Tag::Pair, [self.get(i.b), self.get(i.c)]),
            Op::Cell => self.allocate(i.a, Tag::Cell, [self.get(i.b)]),
            Op::Record => self.allocate(i.a, Tag::Record, [i.word(), self.get(i.b), self.get(i.c)]),
            Op::Closure0 => self.closure::<1>(i),
            Op::Closure1 => self.closure::<2>(i),
            Op::Closure2 => self.closure::<3>(i),
            Op::Closure3 => self.closure::<4>(i),
            Op::Closure4 => self.closure::<5>(i),
            Op::Closure5 => self.closure::<6>(i),
            Op::Blank => {
                const SMALL: usize = 16;
                let (header, address) =
                    (Some(i.header()).filter(|h| h.size() <= SMALL)?, self.young_top);
                let words: [Word; SMALL] =
                    std::array::from_fn(|at| if at == 0 { i.word() } else { Word::ZERO });
                self.allocate(i.a, header.tag(), words)?;
                self.young_top = address + header.size();
                Some(Flow::Straight)
            }

            Op::Field => self.set(i.a, self.field(self.get(i.b), i.operand as u32 as usize)?),
            Op::Head => self.set(i.a, self.field(self.tagged(i.b, Tag::Cons)?, 0)?),
            Op::Tail => self.set(i.a, self.field(self.tagged(i.b, Tag::Cons)?, 1)?),
            Op::Store => self.store(self.get(i.a), i.operand as u32 as usize, self.get(i.b)),
            Op::Data => (!self.get(i.a).is_procedure()).then_some(Flow::Straight),

            Op::IfLess => self.branch(i, self.small_pair(i.a, i.b).map(|(a, b)| a < b)?),
            Op::IfLessEq => self.branch(i, self.small_pair(i.a, i.b).map(|(a, b)| a <= b)?),
            Op::IfLessK => self.branch(i, self.small(i.a)? < i64::from(i.operand)),
            Op::IfAtLeastK => self.branch(i, self.small(i.a)? >= i64::from(i.operand)),
            Op::IfSame => self.branch(i, self.get(i.a) == self.get(i.b)),
            Op::IfNotSame => self.branch(i, self.get(i.a) != self.get(i.b)),
            Op::IfSameK => self.branch(i, self.get(i.a) == i.constant()),
            Op::IfNotSameK => self.branch(i, self.get(i.a) != i.constant()),
            Op::IfEqual => self.branch(i, self.shallow_equal(self.get(i.a), self.get(i.b))?),
            Op::IfNotEqual => self.branch(i, !self.shallow_equal(self.get(i.a), self.get(i.b))?),
            Op::IfTag => self.branch(i, self.get(i.a).has_bits(i.tag_bits())),
            Op::IfNotTag => self.branch(i, !self.get(i.a).has_bits(i.tag_bits())),
            Op::IfNotKind => {
                let kind = self.header(i.a, Tag::Record).map(Header::kind);
                self.branch(i, kind != Some(Kind(i.operand as u8)))
            }
            Op::IfNotArity => {
                let arity = self.header(i.a, Tag::Closure).map(Header::arity);
                self.branch(i, arity != Some(i.operand as usize))
            }

            Op::Jump => self.goto(i.target),
            Op::Loop => {
                self.burn_fuel()?;
                self.goto(i.target)
            }
            Op::Call => {
                self.push_frame(i)?;
                self.goto(i.target)
            }
            Op::CallClosure => {
                let (closure, callers) = (self.get(i.c), self.regs);
                let entry = Header(self.field(closure, 0)?.0).entry();
                self.push_frame(i)?;
                callers[usize::from(i.e.0)].set(closure.0);
                self.goto(entry)
            }
            Op::TailClosure => {
                let closure = self.get(i.c);
                let entry = Header(self.field(closure, 0)?.0).entry();
                self.burn_fuel()?;
                self.set(i.e, closure);
                self.goto(entry)
            }
            Op::Return => {
                let (result, link) = (self.get(i.a), Link(self.regs[0].get()));
                let base = self.base.wrapping_sub(link.distance());
                (self.regs, self.base) = (window(self.slots, base)?, base);
                self.set(link.result(), result);
                self.goto(link.resume())
            }

            Op::Force => self.force(i),
            Op::StartThunk => {
                let address = self.get(i.b).address();
                let [state, content] = self.heap.get_mut(address + 1..)?.first_chunk_mut()?;
                let closure = Word(*content);
                *state = ThunkState::Running.word().0;
                if self.forcing == Forcing::Final {
                    *content = 0;
                }
                self.set(i.a, closure)
            }
            Op::FinishThunk => {
                self.store(self.get(i.a), 2, self.get(i.b))?;
                self.store(self.get(i.a), 1, ThunkState::Done.word())
            }
            Op::Host | Op::Halt => None,
        }
    }

    #[inline(always)]
    fn get(&self, reg: Reg) -> Word {
        Word(self.regs[usize::from(reg.0)].get())
    }

    #[inline(always)]
    fn set(&self, reg: Reg, word: Word) -> Option<Flow> {
        self.regs[usize::from(reg.0)].set(word.0);
        Some(Flow::Straight)
    }

    #[inline(always)]
    fn small(&self, reg: Reg) -> Option<i64> {
        self.get(reg).is_int().then_some(self.get(reg).0 as i64)
    }

    #[inline(always)]
    fn small_pair(&self, a: Reg, b: Reg) -> Option<(i64, i64)> {
        let (a, b) = (self.get(a).0, self.get(b).0);
        Word(a | b).is_int().then_some((a as i64, b as i64))
    }

    #[inline(always)]
    fn arithmetic(
        &self,
        i: &Instruction,
        right: Word,
        apply: impl Fn(i64, i64) -> Option<i64>,
    ) -> Option<Flow> {
        let left = self.get(i.b);
        if !Word(left.0 | right.0).is_int() {
            return None;
        }
        self.set(i.a, Word(apply(left.0 as i64, right.0 as i64)? as u64))
    }

    #[inline(always)]
    fn arithmetic_k(
        &self,
        i: &Instruction,
        apply: impl Fn(i64, i64) -> Option<i64>,
    ) -> Option<Flow> {
        self.set(i.a, Word(apply(self.small(i.b)?, i64::from(i.operand))? as u64))
    }

    #[inline(always)]
    fn allocate<const N: usize>(
        &mut self,
        result: Reg,
        tag: Tag,
        words: [Word; N],
    ) -> Option<Flow> {
        let address = self.young_top & (usize::MAX >> 1);
        if address + N > self.young_limit {
            return None;
        }
        self.heap.get_mut(address..address + N)?.copy_from_slice(&words.map(|word| word.0));
        self.young_top = address + N;
        self.set(result, Word::pointer(tag, address))
    }

    #[inline(always)]
    fn closure<const N: usize>(&mut self, i: &Instruction) -> Option<Flow> {
        let mut words = [i.word(); N];
        for (word, &reg) in words[1..].iter_mut().zip([&i.b, &i.c, &i.d, &i.e, &i.f]) {
            *word = self.get(reg);
        }
        self.allocate(i.a, Tag::Closure, words)
    }

    #[inline(always)]
    fn tagged(&self, reg: Reg, tag: Tag) -> Option<Word> {
        Some(self.get(reg)).filter(|word| word.is(tag))
    }

    #[inline(always)]
    fn field(&self, object: Word, index: usize) -> Option<Word> {
        self.heap.get(object.address() + index).copied().map(Word)
    }

    #[inline(always)]
    fn header(&self, reg: Reg, tag: Tag) -> Option<Header> {
        Some(Header(self.field(self.tagged(reg, tag)?, 0)?.0))
    }

    #[inline(always)]
    fn store(&mut self, object: Word, index: usize, value: Word) -> Option<Flow> {
        let address = object.address() + index;
        let field = self.heap.get_mut(address)?;
        // A field that points into the nursery has been remembered already.
        if value.points_below(self.nursery)
            && address >= self.nursery
            && !Word(*field).points_below(self.nursery)
        {
            if self.remembered.len() == self.remembered.capacity() {
                return None;
            }
            self.remembered.push(address);
        }
        *field = value.0;
        Some(Flow::Straight)
    }

    /// Decides equality if that takes no more than a look at two conses or pairs.
    #[inline(always)]
    fn shallow_equal(&self, a: Word, b: Word) -> Option<bool> {
        let flat =
            |a: Word, b: Word| (a == b || !a.is_pointer() || !b.is_pointer()).then_some(a == b);
        flat(a, b).or_else(|| {
            let both = |tag| a.is(tag) && b.is(tag);
            if !both(Tag::Pair) && !both(Tag::Cons) {
                return None;
            }
            let half = |index| flat(self.field(a, index)?, self.field(b, index)?);
            Some(half(0)? && half(1)?)
        })
    }

    #[inline(always)]
    fn goto(&mut self, target: Pc) -> Option<Flow> {
        self.next = self.code.get(target.0 as usize..)?.iter();
        Some(Flow::Straight)
    }

    #[inline(always)]
    fn branch(&mut self, i: &Instruction, is_taken: bool) -> Option<Flow> {
        if is_taken { self.goto(i.target).and(Some(Flow::Elsewhere)) } else { Some(Flow::Straight) }
    }

    #[inline(always)]
    fn burn_fuel(&mut self) -> Option<()> {
        self.fuel = self.fuel.checked_sub(1)?;
        Some(())
    }

    #[inline(always)]
    fn push_frame(&mut self, call: &Instruction) -> Option<()> {
        let base = self.base + usize::from(call.a.0);
        let regs = window(self.slots, base)?;
        self.burn_fuel()?;
        regs[0].set(Link::of(call).0);
        (self.regs, self.base) = (regs, base);
        Some(())
    }

    #[inline(always)]
    fn force(&mut self, i: &Instruction) -> Option<Flow> {
        let value = self.get(i.c);
        if !self.header(i.c, Tag::Record).is_some_and(|header| header.is_of(Kind::THUNK)) {
            return self.set(i.b, value);
        }
        let state = self.field(value, 1)?;
        if state == ThunkState::Done.word() {
            return self.set(i.b, self.field(value, 2)?);
        }
        if state == ThunkState::Running.word() {
            return None;
        }
        self.push_frame(i)?;
        self.set(Reg(1), value);
        self.goto(Code::FORCE).and(Some(Flow::Elsewhere))
    }
}

/// Biases a negative dividend, so that dropping its low bits divides by `power` towards zero.
#[inline(always)]
fn towards_zero(dividend: i64, power: i64) -> i64 {
    dividend + ((dividend >> 63) & (power - 1))
}
