//! The trampoline: it bounces the fast loop, and does all that the loop stops for.

use num_bigint::BigInt;
use smallvec::SmallVec;

use super::chain::Forcing;
use super::code::Code;
use super::execute::execute;
use super::heap::Roots;
use super::inspect::{self, Visit};
use super::mark::Marker;
use super::pins::Pins;
use super::stack::{Depth, Link, Stack};
use super::{
    Arithmetic, Collection, Header, Heap, Instruction, Note, Objects, Op, Overflow, Pc, Pin, Reg,
    Service, Tag, ThunkState, Unit, Word,
};
use crate::diagnostic::{Fallible, Problem};
use crate::limits::decimal::checked_size;
use crate::limits::{Budget, Limited, Stop};
use crate::text::Span;

/// Steps between two looks at the clock.
const SLICE: u64 = 4096;

/// The front end's part in running a program. It never runs the machine itself.
pub trait Host {
    fn call(
        &mut self,
        machine: &mut Machine,
        service: Service,
        arguments: &[Word],
        span: Span,
    ) -> Fallible<Reply>;

    /// Gives the error for a fault, or the value that the failed operation has instead.
    fn fault(&mut self, machine: &mut Machine, fault: Fault, span: Span) -> Fallible<Word>;
}

pub type Words = SmallVec<[Word; 8]>;

pub enum Reply {
    Return(Word),
    /// Make a tail call, which is a step. The closure must take just these arguments.
    Enter(Word, Words),
}

#[derive(Clone, Copy, Debug)]
pub enum Fault {
    NotAnInteger(Word),
    DivisionByZero,
    NoHead(Word),
    NoTail(Word),
    NotData(Word),
    NeedsItself,
    /// A failure cut a thunk short after it had given up its closure to save memory.
    Abandoned,
}

pub struct Machine {
    pub heap: Heap,
    state: State,
    overflow: Overflow,
    forcing: Forcing,
}

struct State {
    stack: Stack,
    code: Code,
    pins: Pins,
    /// Unused stack beyond this many bytes is given back.
    spare_stack: usize,
}

impl Machine {
    pub fn new(memory_limit: usize, collection: Collection, overflow: Overflow) -> Self {
        let (stack, code, pins) = (Stack::new(), Code::new(), Pins::default());
        let state = State { stack, code, pins, spare_stack: memory_limit / 16 };
        Self { heap: Heap::new(memory_limit, collection), state, overflow, forcing: Forcing::Final }
    }

    pub fn objects(&self) -> Objects<'_> {
        self.heap.objects()
    }

    pub fn pin(&mut self, word: Word) -> Pin {
        self.state.pins.pin(word)
    }

    pub fn pinned(&self, pin: Pin) -> Word {
        self.state.pins.get(pin)
    }

    pub fn release(&mut self, pin: Pin) -> Word {
        self.state.pins.release(pin)
    }

    pub fn peak_stack_bytes(&self) -> usize {
        self.state.stack.peak * size_of::<Word>()
    }

    /// For the host, about the frame that has called it.
    pub fn visit_caller(&mut self) -> Visit {
        inspect::visit(&mut self.state.stack, &self.state.code)
    }

    /// For the host. If a frame has the same state twice without returning, it never will.
    pub fn caller_state(&self) -> impl Iterator<Item = u64> {
        let State { stack, code, pins, .. } = &self.state;
        inspect::state((stack, code, pins), self.objects())
    }

    /// To be called once thunks can outlive a run, as one that a failure cut short is then forced again.
    pub fn make_thunks_retryable(&mut self) {
        self.forcing = Forcing::Retryable;
    }

    /// Gives a closure of the unit's main function, which takes `arity` arguments.
    pub fn install(&mut self, unit: Unit, arity: usize) -> Limited<Word> {
        let entry = self.state.code.install(unit, &self.state.pins)?;
        self.heap.blank(Header::closure(entry, arity, 0))
    }

    /// Collects if that is due. Only pinned values survive, so call it between runs.
    pub fn tidy(&mut self, budget: &Budget) -> Limited<()> {
        if self.heap.is_due() || self.heap.is_crowded_by(self.state.bytes(), budget) {
            return self.heap.collect(&mut self.state, budget);
        }
        budget.set_resident(self.heap.bytes() + self.state.bytes());
        Ok(())
    }

    /// Calls a closure. The result is valid until the next collection.
    pub fn run(
        &mut self,
        closure: Word,
        arguments: &[Word],
        host: &mut dyn Host,
        budget: &Budget,
    ) -> Fallible<Word> {
        let stack = &mut self.state.stack;
        stack.base = Link::OUTERMOST.distance();
        stack.slots[stack.base] = Link::OUTERMOST.0;
        self.enter(closure, arguments);
        let result = self.bounce(host, budget).map_err(|error| self.unwind(error));
        (self.state.stack.base, self.state.stack.pc) = (0, Pc::HALT);
        self.state.stack.trim(self.state.spare_stack);
        result
    }

    fn bounce(&mut self, host: &mut dyn Host, budget: &Budget) -> Fallible<Word> {
        self.tidy(budget)?;
        loop {
            let fuel = budget.steps_left().min(SLICE);
            let State { code, stack, .. } = &mut self.state;
            let left = u64::from(execute(code, stack, &mut self.heap, fuel as u32, self.forcing));
            budget.take_steps(fuel - left)?;
            budget.report_place(code.notes[stack.pc.0 as usize].span);
            let i = code.instruction(stack.pc);
            match i.op {
                Op::Halt => return Ok(stack.get(i.subject())),
                Op::Host => self.call_host(i, host, budget)?,
                Op::Force if self.is_running_thunk(i.callee()) => {
                    let content = self.heap.objects().field(self.state.stack.get(i.callee()), 2);
                    let is_abandoned = content == Word::MISSING;
                    let fault = if is_abandoned { Fault::Abandoned } else { Fault::NeedsItself };
                    let value = self.report(fault, host)?;
                    self.finish(i.answer(), value);
                }
                Op::Loop
                | Op::Call
                | Op::CallClosure
                | Op::TailClosure
                | Op::CallCurried
                | Op::TailCurried
                | Op::Force => {
                    self.prepare_step(left, budget)?;
                }
                _ => self.emulate(i, host, budget)?,
            }
        }
    }

    fn is_running_thunk(&self, reg: Reg) -> bool {
        self.objects().field(self.state.stack.get(reg), 1) == ThunkState::Running.word()
    }

    /// A call or a loop stopped for want of fuel or of stack.
    fn prepare_step(&mut self, fuel: u64, budget: &Budget) -> Limited<()> {
        if fuel == 0 && budget.steps_left() == 0 {
            budget.take_steps(1)?;
        }
        if self.state.stack.make_room()? {
            self.tidy(budget)?;
        }
        budget.poll()
    }

    fn call_host(&mut self, i: Instruction, host: &mut dyn Host, budget: &Budget) -> Fallible<()> {
        self.heap.leave_room_for_host(budget);
        self.tidy(budget)?;
        let arguments: Words = (1..i.end().0).map(|reg| self.state.stack.get(Reg(reg))).collect();
        match host.call(self, Service(i.number() as u8), &arguments, self.span())? {
            Reply::Return(result) => self.state.stack.pop_frame(result),
            Reply::Enter(closure, arguments) => {
                budget.take_steps(1)?;
                self.enter(closure, &arguments);
            }
        }
        Ok(())
    }

    fn enter(&mut self, closure: Word, arguments: &[Word]) {
        for (reg, &word) in (1..).map(Reg).zip(arguments.iter().chain([&closure])) {
            self.state.stack.set(reg, word);
        }
        self.state.stack.pc = self.objects().header(closure).entry();
    }

    /// Runs an instruction in full, where the loop does only its common case.
    fn emulate(&mut self, i: Instruction, host: &mut dyn Host, budget: &Budget) -> Fallible<()> {
        use Op::*;
        if i.op.allocates() || self.heap.is_due() {
            self.heap.collect(&mut self.state, budget)?;
        }
        let [subject, source, left, right] =
            [i.subject(), i.source(), i.left(), i.right()].map(|reg| self.state.stack.get(reg));
        let mut arithmetic =
            |operation, right| match self.arithmetic(operation, left, right, budget)? {
                Ok(result) => Ok(result),
                Err(fault) => self.report(fault, host),
            };
        let result = match i.op {
            Add => arithmetic(Arithmetic::Add, right)?,
            AddK => arithmetic(Arithmetic::Add, i.word())?,
            Sub => arithmetic(Arithmetic::Subtract, right)?,
            Mul => arithmetic(Arithmetic::Multiply, right)?,
            MulK => arithmetic(Arithmetic::Multiply, i.word())?,
            Div => arithmetic(Arithmetic::Divide, right)?,
            DivK => arithmetic(Arithmetic::Divide, i.divisor())?,
            Rem => arithmetic(Arithmetic::Remainder, right)?,
            RemK => arithmetic(Arithmetic::Remainder, i.divisor())?,
            Wrap32 => Word::wrapping_int(i64::from(low_bits(
                &self.objects().integer(source).unwrap_or_default(),
            ) as i32)),
            Part if i.number() == 0 => self.report(Fault::NoHead(source), host)?,
            Part => self.report(Fault::NoTail(source), host)?,
            Data => self.report(Fault::NotData(subject), host)?,
            Cons => self.heap.cons(left, right)?,
            Pair => self.heap.object(Tag::Pair, [left, right])?,
            Cell => self.heap.object(Tag::Cell, [source])?,
            Blank => self.heap.blank(i.header())?,
            Record | Closure0 | Closure1 | Closure2 | Closure3 | Closure4 | Closure5 => {
                let object = self.heap.blank(i.header())?;
                for field in 1..i.header().size() {
                    self.heap.set_field(object, field, self.state.stack.get(i.input(field)));
                }
                object
            }
            Store | FinishThunk => {
                return self.heap.remembered.try_reserve(1).map_err(|_| Stop::refused().into());
            }
            _ => return self.branch(i, budget),
        };
        self.finish(i.result(), result);
        Ok(())
    }

    fn finish(&mut self, reg: Reg, result: Word) {
        self.state.stack.set(reg, result);
        self.state.stack.pc.0 += 1;
    }

    fn branch(&mut self, i: Instruction, budget: &Budget) -> Fallible<()> {
        let [a, b] = [i.subject(), i.other()].map(|reg| self.state.stack.get(reg));
        let objects = self.objects();
        let holds = match i.op {
            Op::IfLess => objects.integer(a) < objects.integer(b),
            Op::IfLessK => objects.integer(a) < objects.integer(i.word()),
            Op::IfEqual => objects.equal(a, b, budget)?,
            op => unreachable!("{op:?} never stops"),
        };
        let stack = &mut self.state.stack;
        stack.pc.0 = if i.jumps(holds) { i.target.0 } else { stack.pc.0 + 1 };
        Ok(())
    }

    fn arithmetic(
        &mut self,
        operation: Arithmetic,
        a: Word,
        b: Word,
        budget: &Budget,
    ) -> Limited<Result<Word, Fault>> {
        if let (Some(a), Some(b), Overflow::Wraps) = (a.as_int(), b.as_int(), self.overflow) {
            let result = operation.of_small(a, b).map(|exact| Word::wrapping_int(exact as i64));
            return Ok(result.ok_or(Fault::DivisionByZero));
        }
        let Some(left) = self.objects().integer(a) else { return Ok(Err(Fault::NotAnInteger(a))) };
        let Some(right) = self.objects().integer(b) else { return Ok(Err(Fault::NotAnInteger(b))) };
        if left.bits() + right.bits() > 1 << 12 {
            budget.poll()?;
        }
        match operation.of_big(left, right) {
            Some(result) => self.heap.integer(&checked_size(result)?).map(Ok),
            None => Ok(Err(Fault::DivisionByZero)),
        }
    }

    fn report(&mut self, fault: Fault, host: &mut dyn Host) -> Fallible<Word> {
        host.fault(self, fault, self.span())
    }

    /// The source of the running instruction, or else of the nearest call that has one.
    fn span(&self) -> Span {
        let State { stack, code, .. } = &self.state;
        let own = code.notes[stack.pc.0 as usize].span;
        if own != Span::NONE {
            return own;
        }
        let calls = stack.frames().skip(1).map(|(_, resume)| resume.0 - 1);
        let mut spans = calls.map(|pc| code.notes[pc as usize].span);
        spans.find(|&span| span != Span::NONE).unwrap_or_default()
    }

    /// Locates an error, and makes the thunks that it cut short pending again.
    fn unwind(&mut self, error: Problem) -> Problem {
        for thunk in self.state.running_thunks() {
            if self.objects().field(thunk, 2).is_pointer() {
                self.heap.set_field(thunk, 1, ThunkState::Pending.word());
            } else {
                self.heap.set_field(thunk, 2, Word::MISSING);
            }
        }
        let State { stack, code, .. } = &self.state;
        match error.or_at(self.span()) {
            stop if stop.is_stop() => stop.with_backtrace(inspect::backtrace(stack, code)),
            error => error,
        }
    }
}

/// The low 64 bits of an integer's two's complement.
fn low_bits(integer: &BigInt) -> u64 {
    let magnitude = integer.iter_u64_digits().next().unwrap_or(0);
    if *integer < BigInt::ZERO { magnitude.wrapping_neg() } else { magnitude }
}

impl State {
    fn running_thunks(&self) -> impl Iterator<Item = Word> {
        let forcing = Pc::FORCE.0 + 1..=Pc::FORCING.0;
        let frames = self.stack.frames().filter(move |(_, pc)| forcing.contains(&pc.0));
        frames.map(|(base, _)| Word(self.stack.slots[base + 1]))
    }

    /// Marks what the stack and the pins reach.
    fn trace(
        (stack, pins): (&mut Stack, &mut Pins),
        notes: &[Note],
        marker: &mut Marker,
        mut found_code: impl FnMut(Pc),
    ) -> Limited<()> {
        let mut result = Ok(());
        let mut trace = |root: Word| {
            if root.is_pointer()
                && let Err(error) = marker.trace(root, &mut found_code)
            {
                result = Err(error);
            }
            root
        };
        stack.visit(notes, Depth::All, &mut trace);
        pins.all().visit_all(trace);
        result
    }
}

impl Roots for State {
    fn visit_recent(&mut self, mut visit: impl FnMut(Word) -> Word) {
        self.stack.visit(&self.code.notes, Depth::SinceLastCollection, &mut visit);
        self.code.visit_recent(&mut visit);
        self.pins.visit_recent(visit);
    }

    fn visit_all(&mut self, mut visit: impl FnMut(Word) -> Word) {
        self.stack.visit(&self.code.notes, Depth::All, &mut visit);
        self.code.visit_all(&mut visit);
        self.pins.all().visit_all(visit);
    }

    fn mark(&mut self, marker: &mut Marker) -> Limited<()> {
        self.stack.trim(self.spare_stack);
        self.code.collect(marker, |notes, marker, reached| {
            self.stack.frames().for_each(|(_, pc)| reached.keep(pc));
            Self::trace((&mut self.stack, &mut self.pins), notes, marker, |pc| reached.keep(pc))
        })
    }

    /// A running thunk keeps its closure only in case it must be forced again. That closure may
    /// hold the start of a stream which the thunk is busy walking along.
    fn shed(&mut self, heap: &mut Heap) -> Limited<bool> {
        let mut held = Vec::new();
        for thunk in self.running_thunks() {
            let closure = heap.objects().field(thunk, 2);
            if closure.is_pointer() {
                held.try_reserve(1).map_err(|_| Stop::refused())?;
                held.push((thunk, closure));
            }
        }
        if held.is_empty() {
            return Ok(false);
        }
        held.iter().for_each(|&(thunk, _)| heap.set_field(thunk, 2, Word::ZERO));
        let rest = Marker::new(&heap.words[..heap.old_top]).and_then(|mut marker| {
            Self::trace((&mut self.stack, &mut self.pins), &self.code.notes, &mut marker, drop)?;
            Ok(marker.marked_words())
        });
        let is_worth_it = rest.is_ok_and(|rest| rest < (heap.old_top - heap.nursery) / 2);
        if !is_worth_it {
            held.into_iter().for_each(|(thunk, closure)| heap.set_field(thunk, 2, closure));
        }
        Ok(is_worth_it)
    }

    fn bytes(&self) -> usize {
        self.stack.bytes() + self.code.bytes()
    }

    fn fixed_bytes(&self) -> usize {
        self.stack.base * size_of::<Word>()
    }
}
