//! Turns each continuation into a block of instructions.

use std::ops::Range;

use smallvec::SmallVec;

use super::registers::{Registers, Tables};
use super::select::{self, Operand};
use crate::cps::ir::{Cont, Exit, Label, Stmt};
use crate::cps::liveness::Liveness;
use crate::cps::{Atom, Callee, FunId, Prim, Test};
use crate::limits::{Budget, Limited};
use crate::machine::{Header, Instruction, Note, Op, Pc, Pin, Reg, RegSet};
use crate::text::Span;

/// Registers from here up hold constants, and a value during a cycle of moves. Nothing that they
/// hold is ever a root.
const FIRST_SCRATCH: u8 = 248;

#[derive(Clone, Copy)]
pub struct Line {
    pub instruction: Instruction,
    pub note: Note,
    pub reference: Reference,
}

/// What an instruction's target or literal still has to be given.
#[derive(Clone, Copy)]
pub enum Reference {
    None,
    Function(FunId),
    Constant(Pin),
    Block(Label),
}

pub struct Blocks {
    pub lines: Vec<Line>,
    /// By label, and then the stubs of host calls.
    pub blocks: Vec<Block>,
}

pub struct Block {
    pub lines: Range<usize>,
    pub ending: Ending,
    /// It calls the host, which front ends do for what is rare.
    pub is_cold: bool,
}

pub enum Ending {
    /// The last line leaves the function.
    Leave,
    /// The last line is a call, and this block must come next.
    Then(Label),
    Goto(Label, Note),
    Branch(Branch),
}

pub struct Branch {
    pub if_yes: Instruction,
    pub yes: Label,
    pub no: Label,
    pub live: RegSet,
    /// Whether, for lack of a better guess, the test is taken to fail.
    pub is_unlikely: bool,
}

pub fn function(
    id: FunId,
    conts: &[Cont],
    liveness: &Liveness,
    arities: &[usize],
    tables: &mut Tables,
    budget: &Budget,
) -> Limited<Blocks> {
    let registers = Registers::new(conts, liveness, tables);
    let mut emitter =
        Emitter { id, conts, arities, registers, lines: Vec::new(), stubs: Vec::new() };
    let mut blocks = Vec::with_capacity(conts.len());
    for (label, cont) in Label::all(conts.len()).zip(conts) {
        let start = emitter.lines.len();
        emitter.registers.enter(label);
        cont.body.iter().enumerate().for_each(|(index, stmt)| emitter.statement(index, stmt));
        let ending = emitter.exit(&cont.exit);
        let is_cold = matches!(cont.exit, Exit::Call { callee: Callee::Host(_), .. });
        blocks.push(Block { lines: start..emitter.lines.len(), ending, is_cold });
        budget.tick()?;
    }
    let Emitter { mut lines, stubs, .. } = emitter;
    for stub in stubs {
        lines.push(stub);
        blocks.push(Block {
            lines: lines.len() - 1..lines.len(),
            ending: Ending::Leave,
            is_cold: true,
        });
    }
    Ok(Blocks { lines, blocks })
}

type Moves = SmallVec<[(Reg, Operand); 4]>;

struct Emitter<'a> {
    id: FunId,
    conts: &'a [Cont],
    arities: &'a [usize],
    registers: Registers<'a>,
    lines: Vec<Line>,
    stubs: Vec<Line>,
}

impl Emitter<'_> {
    fn operand(&self, atom: Atom) -> Operand {
        match atom {
            Atom::Var(var) => Operand::Reg(self.registers.of(var)),
            Atom::Const(word) => Operand::Const(word),
        }
    }

    fn push(&mut self, instruction: Instruction, live: RegSet, span: Span, reference: Reference) {
        self.lines.push(Line { instruction, note: Note { live, span }, reference });
    }

    fn loader(&mut self, live: RegSet) -> impl FnMut(Operand) -> Reg {
        let mut scratch = FIRST_SCRATCH;
        move |operand| match operand {
            Operand::Reg(reg) => reg,
            Operand::Const(_) => {
                scratch += 1;
                self.push(select::copy(Reg(scratch), operand), live, Span::NONE, Reference::None);
                Reg(scratch)
            }
        }
    }

    fn statement(&mut self, index: usize, stmt: &Stmt) {
        let Some(var) = stmt.var() else { return };
        let before = self.registers.live;
        self.registers.release(stmt.operands(), index);
        let survivors = self.registers.live;
        let result = self.registers.bind_result(var);
        let operands: SmallVec<[_; 5]> =
            stmt.operands().iter().map(|&atom| self.operand(atom)).collect();
        match *stmt {
            Stmt::Let { prim, span, .. } => {
                let mut instruction =
                    select::prim(prim, result, [operands[0], operands[1]], self.loader(before));
                if prim == Prim::Force {
                    instruction = instruction.with_frame(survivors.top());
                }
                let reference = if let Prim::Constant(pin) = prim {
                    Reference::Constant(pin)
                } else {
                    Reference::None
                };
                self.push(instruction, before, span, reference);
            }
            Stmt::Closure { fun, size, .. } => {
                use Op::*;
                let ops = [Closure0, Closure1, Closure2, Closure3, Closure4, Closure5];
                let op = if size == operands.len() { ops[size] } else { Blank };
                let regs: SmallVec<[_; 6]> = [result]
                    .into_iter()
                    .chain(operands.into_iter().map(self.loader(before)))
                    .collect();
                let header = Header::closure(Pc(0), self.arities[fun.0 as usize], size);
                self.push(
                    Instruction::new(op, &regs).with_header(header),
                    before,
                    Span::NONE,
                    Reference::Function(fun),
                );
            }
            Stmt::Funs(_) => {}
        }
    }

    fn exit(&mut self, exit: &Exit) -> Ending {
        let live = self.registers.live;
        match *exit {
            Exit::Return(value) => {
                let value = self.operand(value);
                let reg = self.loader(live)(value);
                self.push(
                    Instruction::reading(Op::Return, [reg]),
                    live,
                    Span::NONE,
                    Reference::None,
                );
                Ending::Leave
            }
            Exit::Jump { to, ref args, span } => {
                self.registers.bind_params(to, args);
                let params =
                    self.conts[to.index()].params.iter().map(|&param| self.registers.of(param));
                let moves: Moves =
                    params.zip(args).map(|(reg, &arg)| (reg, self.operand(arg))).collect();
                let live = moves
                    .iter()
                    .fold(self.registers.live_into(to), |live, &(reg, _)| live.with(reg));
                self.shuffle(moves);
                Ending::Goto(to, Note { live, span })
            }
            Exit::Branch { test, args, yes, no } => {
                let if_yes =
                    select::test(test, args.map(|arg| self.operand(arg)), self.loader(live));
                let is_builtin = args[1].word().is_some_and(|word| word.is_procedure());
                let is_unlikely = matches!(test, Test::Same | Test::Equal) && !is_builtin;
                Ending::Branch(Branch { if_yes, yes, no, live, is_unlikely })
            }
            Exit::Call { callee, ref args, then, span } => {
                self.call(callee, args, then, span);
                then.map_or(Ending::Leave, Ending::Then)
            }
        }
    }

    fn call(&mut self, callee: Callee, args: &[Atom], then: Option<Label>, span: Span) {
        let frame = then.map_or(Reg(0), |then| self.registers.frame(then));
        let end = Reg(frame.0 + 1 + args.len() as u8);
        let mut moves: Moves = (frame.0 + 1..)
            .map(Reg)
            .zip(args)
            .map(|(reg, &arg)| (reg, self.operand(arg)))
            .collect();
        let mut closure = end;
        if let Callee::Value(value) | Callee::Curried(value) = callee {
            match self.operand(value) {
                Operand::Reg(reg) if moves.iter().all(|&(to, _)| to != reg) => closure = reg,
                in_the_way => moves.push((end, in_the_way)),
            }
        }
        let survivors = then.map_or(RegSet::default(), |then| self.registers.live_into(then));
        let live = moves.iter().fold(survivors, |live, &(reg, _)| live.with(reg));
        self.shuffle(moves);

        let result = then.map_or(Reg(0), |then| {
            self.registers.bind_params(then, &[]);
            self.registers.of(self.conts[then.index()].params[0])
        });
        let op = if then.is_some() { Op::Call } else { Op::Loop };
        let direct = Instruction::new(op, &[result]).with_frame(frame);
        match callee {
            Callee::Direct(fun) => self.push(direct, live, span, Reference::Function(fun)),
            Callee::Value(_) => {
                let op = if then.is_some() { Op::CallClosure } else { Op::TailClosure };
                let call = Instruction::call(op, frame, result, closure, end);
                // Closures often wrap others of their own kind, as a map of functions does.
                let could_be_own = then.is_none()
                    && self.arities[self.id.0 as usize] == args.len()
                    && self.conts[0].params.len() == args.len() + 1;
                let guess =
                    if could_be_own { Reference::Function(self.id) } else { Reference::None };
                self.push(call, live.with(closure), span, guess);
            }
            Callee::Curried(_) => {
                let op = if then.is_some() { Op::CallCurried } else { Op::TailCurried };
                let call = Instruction::call(op, frame, result, closure, end)
                    .with_further_arguments(args.len() - 1);
                self.push(call, live.with(closure), span, Reference::None);
            }
            Callee::Host(service) => {
                let count = Reg(end.0 - frame.0);
                let instruction =
                    Instruction::reading(Op::Host, [count]).with_number(service.0.into());
                let note = Note { live: (1..count.0).map(Reg).collect(), span };
                let host = Line { instruction, note, reference: Reference::None };
                if then.is_none() {
                    return self.lines.push(host);
                }
                let stub = Label((self.conts.len() + self.stubs.len()) as u32);
                self.stubs.push(host);
                self.push(direct, live, span, Reference::Block(stub));
            }
        }
    }

    /// Makes moves as if all at once.
    fn shuffle(&mut self, mut moves: Moves) {
        moves.retain(|&mut (to, from)| from != Operand::Reg(to));
        let constants: Moves =
            moves.iter().copied().filter(|(_, from)| matches!(from, Operand::Const(_))).collect();
        moves.retain(|(_, from)| matches!(from, Operand::Reg(_)));
        let mut ordered = SmallVec::<[Reg; 8]>::new();
        while !moves.is_empty() {
            let is_read = |reg| moves.iter().any(|&(_, from)| from == Operand::Reg(reg));
            if let Some(ready) = moves.iter().position(|&(to, _)| !is_read(to)) {
                if let (to, Operand::Reg(from)) = moves.remove(ready) {
                    ordered.extend([to, from]);
                }
                continue;
            }
            let (saved, scratch) = (moves[0].0, Reg(FIRST_SCRATCH));
            let readers = moves.iter_mut().filter(|(_, from)| *from == Operand::Reg(saved));
            readers.for_each(|(_, from)| *from = Operand::Reg(scratch));
            ordered.extend([scratch, saved]);
        }
        // An unused third move copies the return address onto itself.
        let copies = ordered
            .chunks(6)
            .map(|regs| Instruction::new(if regs.len() == 2 { Op::Move } else { Op::Moves }, regs));
        for instruction in
            copies.chain(constants.into_iter().map(|(to, from)| select::copy(to, from)))
        {
            self.push(instruction, self.registers.live, Span::NONE, Reference::None);
        }
    }
}
