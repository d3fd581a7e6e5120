//! The fast path: a loop that calls one small handler for each instruction or superinstruction.
//!
//! An instruction that cannot finish here stops before it has changed anything, and the trampoline
//! takes over. So handlers call nothing, and the position and the frame stay in the processor's
//! registers. (In one `match` of this many arms, LLVM keeps even those in memory.)

use std::cell::Cell;

use super::code::Code;
use super::fuse::MOST_FUSED;
use super::opcode::{Opcode, with_ops};
use super::stack::{Link, Stack, WINDOW};
use super::superinstructions::with_superinstructions;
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

type Window = [Cell<u64>; WINDOW];
/// An instruction, and as many after it as a superinstruction may need.
type Ahead = [Instruction; MOST_FUSED];

/// The state that handlers share through memory.
struct Shared<'a> {
    code: &'a [Instruction],
    /// The stack, as cells so that a frame can be a window into it.
    slots: &'a [Cell<u64>],
    base: u32,
    heap: &'a mut [u64],
    young_top: u32,
    young_limit: usize,
    nursery: usize,
    remembered: &'a mut Vec<usize>,
    fuel: u64,
    forcing: Forcing,
    stopped_at: Pc,
}

/// A handler's view of the machine.
struct Core<'s, 'a> {
    shared: &'s mut Shared<'a>,
    regs: &'a Window,
    /// The next instruction.
    pc: Pc,
    /// Instructions from `pc` on that need no bounds check. The compiler knows how many.
    ahead: &'a [Instruction],
}

/// Gives the next position and frame.
type Handler = for<'a> fn(Pc, &'a Window, &'a Ahead, &mut Shared<'a>) -> (Pc, &'a Window);

/// A position past any code, which ends the loop by its bounds check.
const STOPPED: Pc = Pc(u32::MAX);

/// Runs until an instruction stops, and leaves the stack at it. Returns the fuel that is left.
///
/// Inlined into the trampoline, the loop would compete with it for the processor's registers.
#[inline(never)]
pub fn execute(
    code: &Code,
    stack: &mut Stack,
    heap: &mut Heap,
    fuel: u64,
    forcing: Forcing,
) -> u64 {
    let (code, slots) = (
        code.instructions.as_slice(),
        Cell::from_mut(stack.slots.as_mut_slice()).as_slice_of_cells(),
    );
    let mut shared = Shared {
        code,
        slots,
        base: stack.base as u32,
        young_top: heap.young_top as u32,
        young_limit: heap.young_limit,
        nursery: heap.nursery,
        heap: &mut heap.words,
        remembered: &mut heap.remembered,
        fuel,
        forcing,
        stopped_at: stack.pc,
    };
    let (mut pc, mut regs) =
        (stack.pc, chunk(slots, shared.base).expect("the running frame has its window"));
    #[cfg(trace_ops)]
    let mut trace = super::trace::Trace::sample();
    while let Some(ahead) = chunk::<_, MOST_FUSED>(code, pc.0) {
        #[cfg(trace_ops)]
        if let Some(trace) = &mut trace {
            trace.record(&ahead[0], pc);
        }
        (pc, regs) = HANDLERS[ahead[0].opcode as usize](pc, regs, ahead, &mut shared);
    }
    (stack.pc, stack.base, heap.young_top) =
        (shared.stopped_at, shared.base as usize, shared.young_top as usize);
    shared.fuel
}

macro_rules! handler {
    ($($op:ident)+) => {
        |pc, regs, ahead, shared| {
            let mut core = Core { shared, regs, pc, ahead };
            $(
                let pc = core.pc;
                match core.step::<{ Op::$op as u8 }>() {
                    Some(Flow::Straight) => {}
                    Some(Flow::Elsewhere) => return (core.pc, core.regs),
                    None => {
                        std::hint::cold_path();
                        core.shared.stopped_at = pc;
                        return (STOPPED, core.regs);
                    }
                }
            )+
            (core.pc, core.regs)
        }
    };
}

macro_rules! define_handlers {
    (plain { $($op:ident $description:literal,)* } superinstructions { $($fused:ident = $($part:ident)+,)* }) => {
        static HANDLERS: [Handler; [$(Opcode::$op,)* $(Opcode::$fused,)*].len()] =
            [$(handler!($op),)* $(handler!($($part)+),)*];
    };
}
with_superinstructions!(define_handlers);

macro_rules! list_ops {
    (plain { $($op:ident $description:literal,)* }) => { &[$(Op::$op),*] };
}
const OPS: &[Op] = with_ops!(list_ops! {});

/// The start has 32 bits so that the end cannot overflow, and one comparison checks both.
#[inline(always)]
fn chunk<T, const N: usize>(items: &[T], start: u32) -> Option<&[T; N]> {
    items.get(start as usize..start as usize + N)?.try_into().ok()
}

impl Core<'_, '_> {
    /// Runs one plain instruction, or stops with `None`.
    ///
    /// A debug build does not inline it, or it would have a copy in each of hundreds of handlers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn step<const OP: u8>(&mut self) -> Option<Flow> {
        if self.ahead.is_empty() {
            self.ahead = chunk::<_, MOST_FUSED>(self.shared.code, self.pc.0)?;
        }
        let i = self.ahead.split_off_first()?;
        self.pc.0 += 1;
        match const { OPS[OP as usize] } {
            Op::Move => self.set(i.result(), self.get(i.source())),
            Op::Moves => {
                self.set(i.result(), self.get(i.source()));
                self.set(i.second(), self.get(i.second_source()));
                self.set(i.third(), self.get(i.third_source()))
            }
            Op::Literal => self.set(i.result(), i.word()),

            // Integers are held doubled, which sums, remainders and comparisons can ignore.
            Op::Add => self.arithmetic(i, self.get(i.right()), i64::checked_add),
            Op::Sub => self.arithmetic(i, self.get(i.right()), i64::checked_sub),
            Op::Mul => self.arithmetic(i, self.get(i.right()), |a, b| a.checked_mul(b >> 1)),
            Op::Div => {
                self.arithmetic(i, self.get(i.right()), |a, b| a.checked_div(b)?.checked_mul(2))
            }
            Op::Rem => self.arithmetic(i, self.get(i.right()), i64::checked_rem),
            Op::AddK => self.arithmetic_k(i, i64::checked_add),
            Op::MulK => self.arithmetic_k(i, |a, k| a.checked_mul(k >> 1)),
            Op::DivK => self.arithmetic_k(i, |a, k| (k > 0).then(|| a / k * 2)),
            Op::RemK => self.arithmetic_k(i, |a, k| (k > 0).then(|| a % k)),
            Op::DivPow2 => self.arithmetic_k(i, |a, k| {
                Some((towards_zero(a, k) >> (k | 1 << 32).trailing_zeros()) << 1)
            }),
            Op::RemPow2 => self.arithmetic_k(i, |a, k| Some(a - (towards_zero(a, k) & -k))),
            Op::Wrap32 => self.arithmetic_k(i, |a, _| Some(i64::from((a >> 1) as i32) * 2)),

            Op::Cons => {
                self.allocate(i.result(), Tag::Cons, [self.get(i.left()), self.get(i.right())])
            }
            Op::Pair => {
                self.allocate(i.result(), Tag::Pair, [self.get(i.left()), self.get(i.right())])
            }
            Op::Cell => self.allocate(i.result(), Tag::Cell, [self.get(i.source())]),
            Op::Record => self.allocate(
                i.result(),
                Tag::Record,
                [i.word(), self.get(i.left()), self.get(i.right())],
            ),
            Op::Closure0 => self.closure::<1>(i),
            Op::Closure1 => self.closure::<2>(i),
            Op::Closure2 => self.closure::<3>(i),
            Op::Closure3 => self.closure::<4>(i),
            Op::Closure4 => self.closure::<5>(i),
            Op::Closure5 => self.closure::<6>(i),
            Op::Blank => {
                const SMALL: usize = 16;
                let (header, address) =
                    (Some(i.header()).filter(|h| h.size() <= SMALL)?, self.shared.young_top);
                let words: [Word; SMALL] =
                    std::array::from_fn(|at| if at == 0 { i.word() } else { Word::ZERO });
                self.allocate(i.result(), header.tag(), words)?;
                self.shared.young_top = address + header.size() as u32;
                Some(Flow::Straight)
            }

            Op::Field => {
                self.set(i.result(), self.field(self.get(i.source()), i.operand as u32 as usize)?)
            }
            Op::Part => self.set(
                i.result(),
                self.field(self.tagged(i.source(), Tag::Cons)?, i.operand as u32 as usize)?,
            ),
            Op::Store => {
                self.store(self.get(i.object()), i.operand as u32 as usize, self.get(i.content()))
            }
            Op::Data => (!self.get(i.subject()).is_procedure()).then_some(Flow::Straight),

            Op::IfLess => {
                self.branch(i, self.small_pair(i.subject(), i.other()).map(|(a, b)| a < b)?)
            }
            Op::IfLessK => self.branch(i, self.small(i.subject())? < i64::from(i.operand)),
            Op::IfSame => self.branch(i, self.get(i.subject()) == self.get(i.other())),
            Op::IfSameK => self.branch(i, self.get(i.subject()) == i.constant()),
            Op::IfEqual => {
                self.branch(i, self.shallow_equal(self.get(i.subject()), self.get(i.other()))?)
            }
            Op::IfTag => self.branch(i, self.get(i.subject()).has_bits(i.tag_bits())),
            Op::IfKind => {
                let header = self.header(i.subject(), Tag::Record);
                self.branch(i, header.is_some_and(|header| header.kind() == Kind(i.operand as u8)))
            }
            Op::IfArity => {
                let header = self.header(i.subject(), Tag::Closure);
                self.branch(i, header.is_some_and(|header| header.arity() == i.operand as usize))
            }

            Op::IfTakes => {
                let header = Header(self.field(self.get(i.subject()), 0)?.0);
                self.branch(i, header.arity() >= i.operand as usize)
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
            op @ (Op::CallClosure | Op::CallCurried) => {
                let (closure, callers) = (self.get(i.callee()), self.regs);
                let entry = self.entry(op, i, closure)?;
                self.push_frame(i)?;
                callers[usize::from(i.itself().0)].set(closure.0);
                self.goto(entry)
            }
            op @ (Op::TailClosure | Op::TailCurried) => {
                let closure = self.get(i.callee());
                let entry = self.entry(op, i, closure)?;
                self.burn_fuel()?;
                self.set(i.itself(), closure);
                self.goto(entry)
            }
            Op::Return => {
                let (result, link) = (self.get(i.subject()), Link(self.regs[0].get()));
                let base = self.shared.base.wrapping_sub(link.distance() as u32);
                (self.regs, self.shared.base) = (chunk(self.shared.slots, base)?, base);
                self.set(link.result(), result);
                self.goto(link.resume())
            }

            Op::Force => self.force(i),
            Op::StartThunk => {
                let address = self.get(i.source()).address();
                let [state, content] =
                    self.shared.heap.get_mut(address + 1..)?.first_chunk_mut()?;
                let closure = Word(*content);
                *state = ThunkState::Running.word().0;
                if self.shared.forcing == Forcing::Final {
                    *content = 0;
                }
                self.set(i.result(), closure)
            }
            Op::FinishThunk => {
                self.store(self.get(i.object()), 2, self.get(i.content()))?;
                self.store(self.get(i.object()), 1, ThunkState::Done.word())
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
        let left = self.get(i.left());
        if !Word(left.0 | right.0).is_int() {
            return None;
        }
        self.set(i.result(), Word(apply(left.0 as i64, right.0 as i64)? as u64))
    }

    #[inline(always)]
    fn arithmetic_k(
        &self,
        i: &Instruction,
        apply: impl Fn(i64, i64) -> Option<i64>,
    ) -> Option<Flow> {
        self.set(i.result(), Word(apply(self.small(i.left())?, i64::from(i.operand))? as u64))
    }

    #[inline(always)]
    fn allocate<const N: usize>(
        &mut self,
        result: Reg,
        tag: Tag,
        words: [Word; N],
    ) -> Option<Flow> {
        let address = self.shared.young_top as usize;
        if address + N > self.shared.young_limit {
            return None;
        }
        self.shared.heap.get_mut(address..address + N)?.copy_from_slice(&words.map(|word| word.0));
        self.shared.young_top += N as u32;
        self.set(result, Word::pointer(tag, address))
    }

    #[inline(always)]
    fn closure<const N: usize>(&mut self, i: &Instruction) -> Option<Flow> {
        let mut words = [i.word(); N];
        for (field, word) in words.iter_mut().enumerate().skip(1) {
            *word = self.get(i.captured(field));
        }
        self.allocate(i.result(), Tag::Closure, words)
    }

    #[inline(always)]
    fn tagged(&self, reg: Reg, tag: Tag) -> Option<Word> {
        Some(self.get(reg)).filter(|word| word.is(tag))
    }

    #[inline(always)]
    fn field(&self, object: Word, index: usize) -> Option<Word> {
        self.shared.heap.get(object.address() + index).copied().map(Word)
    }

    #[inline(always)]
    fn header(&self, reg: Reg, tag: Tag) -> Option<Header> {
        Some(Header(self.field(self.tagged(reg, tag)?, 0)?.0))
    }

    #[inline(always)]
    fn store(&mut self, object: Word, index: usize, value: Word) -> Option<Flow> {
        let address = object.address() + index;
        let field = self.shared.heap.get_mut(address)?;
        // A field that points into the nursery has been remembered already.
        if value.points_below(self.shared.nursery)
            && address >= self.shared.nursery
            && !Word(*field).points_below(self.shared.nursery)
        {
            if self.shared.remembered.len() == self.shared.remembered.capacity() {
                return None;
            }
            self.shared.remembered.push(address);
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
        (self.pc, self.ahead) = (target, &[]);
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
        self.shared.fuel = self.shared.fuel.checked_sub(1)?;
        Some(())
    }

    #[inline(always)]
    fn entry(&self, op: Op, call: &Instruction, closure: Word) -> Option<Pc> {
        let entry = Header(self.field(closure, 0)?.0).entry();
        if matches!(op, Op::CallClosure | Op::TailClosure) {
            return Some(entry);
        }
        Some(self.shared.code.get(entry.0.wrapping_sub(call.further_arguments()) as usize)?.target)
    }

    #[inline(always)]
    fn push_frame(&mut self, call: &Instruction) -> Option<()> {
        let base = self.shared.base + u32::from(call.frame().0);
        let regs: &Window = chunk(self.shared.slots, base)?;
        self.burn_fuel()?;
        regs[0].set(Link::of(call).0);
        (self.regs, self.shared.base) = (regs, base);
        Some(())
    }

    #[inline(always)]
    fn force(&mut self, i: &Instruction) -> Option<Flow> {
        let value = self.get(i.callee());
        if !self.header(i.callee(), Tag::Record).is_some_and(|header| header.is_of(Kind::THUNK)) {
            return self.set(i.answer(), value);
        }
        let state = self.field(value, 1)?;
        if state == ThunkState::Done.word() {
            return self.set(i.answer(), self.field(value, 2)?);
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
