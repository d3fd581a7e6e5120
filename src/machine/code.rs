//! The code store. Code is collected like data, or a loop through `eval` would fill the memory.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::chain::{CHAIN, Threaded};
use super::forward::find_latest;
use super::fuse;
use super::mark::Marker;
use super::pins::Pins;
use super::stack::Link;
use super::{Instruction, Note, Op, Pc, Pin, Reg, Word};
use crate::limits::{Limited, Stop};
use crate::text::Span;

/// The result of one compilation. Positions count from its start, where its main function is.
#[derive(Default)]
pub struct Unit {
    pub instructions: Vec<Instruction>,
    pub notes: Vec<Note>,
    /// `Literal` instructions, and the heap values to put in them.
    pub constants: Vec<(Pc, Pin)>,
    /// Where a call of a closure can arrive, each with the register that the closure is then in.
    pub entries: Vec<(Pc, Reg)>,
    /// Each function's start and name, in order, for listings.
    pub functions: Vec<(Pc, String)>,
    /// Something of the host's, which is dropped when this code is collected.
    pub attachment: Option<Arc<dyn Send + Sync>>,
}

impl Unit {
    pub const BYTES_PER_INSTRUCTION: usize = size_of::<Threaded>() + size_of::<Note>();

    /// The instructions as they run when the unit lies at `start`.
    fn threaded(&mut self, start: u32) -> impl Iterator<Item = Threaded> {
        find_latest(&mut self.instructions, &self.entries);
        let code = &self.instructions;
        (0..).map(Pc).zip(code).map(move |(pc, &relative)| {
            let mut instruction = relative;
            if instruction.has_target() {
                instruction.target.0 += start;
            }
            if instruction.makes_closure() {
                instruction.operand = instruction.header().with_entry(instruction.target).0;
            } else if instruction.op == Op::TailClosure {
                instruction.operand = instruction.target.0.into();
            } else if instruction.op.is_call() {
                let resume = Pc(start + pc.0 + 1);
                instruction.operand =
                    Link::new(instruction.frame(), instruction.answer(), resume).0;
            }
            Threaded { handler: fuse::handler(code, pc), instruction }
        })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let mut functions = self.functions.iter().peekable();
        let mut constants = self.constants.iter().peekable();
        for (pc, instruction) in (0..).map(Pc).zip(&self.instructions) {
            if let Some((_, name)) = functions.next_if(|(start, _)| *start == pc) {
                writeln!(f, "{name}:")?;
            }
            match constants.next_if(|(at, _)| *at == pc) {
                Some(_) => writeln!(f, "{:>6}  r{} = <constant>", pc.0, instruction.result().0)?,
                None => writeln!(f, "{:>6}  {instruction}", pc.0)?,
            }
        }
        Ok(())
    }
}

struct Installed {
    end: usize,
    constants: Vec<Pc>,
    _attachment: Option<Arc<dyn Send + Sync>>,
    is_marked: bool,
}

pub struct Code {
    /// With padding at the end, so that a whole chain can start at any position.
    pub threaded: Vec<Threaded>,
    pub notes: Vec<Note>,
    /// By their starts.
    units: BTreeMap<usize, Installed>,
    /// The gaps that collected units left.
    free: Vec<Range<usize>>,
    free_length: usize,
    /// Constants installed since the last collection.
    recent: Vec<Pc>,
}

impl Code {
    pub fn new() -> Self {
        let [r1, r2, r3] = [1, 2, 3].map(Reg);
        let stubs: [(Instruction, &[Reg]); 5] = [
            (Instruction::reading(Op::Halt, [r1]), &[r1]),
            (Instruction::new(Op::StartThunk, &[r2, r1]), &[r1]),
            (Instruction::call(Op::CallClosure, r2, r2, r2, r3), &[r1, r2]),
            (Instruction::reading(Op::FinishThunk, [r1, r2]), &[r1, r2]),
            (Instruction::reading(Op::Return, [r2]), &[r2]),
        ];
        let note = |live: &[Reg]| Note { live: live.iter().copied().collect(), span: Span::NONE };
        let instructions = stubs.map(|(instruction, _)| instruction).to_vec();
        let mut unit = Unit { instructions, entries: vec![(Pc::FORCE, r1)], ..Unit::default() };
        let mut threaded: Vec<_> = unit.threaded(0).collect();
        threaded.extend([threaded[0]; CHAIN]);
        Self {
            threaded,
            notes: stubs.map(|(_, live)| note(live)).to_vec(),
            units: BTreeMap::new(),
            free: Vec::new(),
            free_length: 0,
            recent: Vec::new(),
        }
    }

    pub fn instruction(&self, pc: Pc) -> Instruction {
        self.threaded[pc.0 as usize].instruction
    }

    pub fn bytes(&self) -> usize {
        (self.notes.len() - self.free_length) * Unit::BYTES_PER_INSTRUCTION
            + self.units.len() * 2 * size_of::<Installed>()
    }

    pub fn install(&mut self, mut unit: Unit, pins: &Pins) -> Limited<Pc> {
        let place = self.reserve(unit.instructions.len())?;
        let start = place.start as u32;
        for &(pc, pin) in &unit.constants {
            let literal = &mut unit.instructions[pc.0 as usize];
            *literal = literal.with_word(pins.get(pin));
        }
        for (slot, threaded) in self.threaded[place.clone()].iter_mut().zip(unit.threaded(start)) {
            *slot = threaded;
        }
        self.notes[place.clone()].copy_from_slice(&unit.notes);
        let constants: Vec<_> = unit.constants.iter().map(|(pc, _)| Pc(start + pc.0)).collect();
        self.recent.extend(&constants);
        self.units.insert(
            place.start,
            Installed { end: place.end, constants, _attachment: unit.attachment, is_marked: false },
        );
        Ok(Pc(start))
    }

    fn reserve(&mut self, length: usize) -> Limited<Range<usize>> {
        // A gap that is too small is passed over until the next collection, to keep this quick.
        while let Some(gap) = self.free.last_mut() {
            if gap.len() >= length {
                gap.start += length;
                self.free_length -= length;
                return Ok(gap.start - length..gap.start);
            }
            self.free_length -= gap.len();
            self.free.pop();
        }
        let place = self.notes.len()..self.notes.len() + length;
        let granted = self.threaded.try_reserve(length).and(self.notes.try_reserve(length));
        if granted.is_err() || i32::try_from(place.end).is_err() {
            return Err(Stop::refused());
        }
        self.threaded.resize(place.end + CHAIN, self.threaded[0]);
        self.notes.resize(place.end, Note::default());
        Ok(place)
    }

    pub fn constants(&self) -> impl Iterator<Item = Word> {
        let places = self.units.values().flat_map(|unit| &unit.constants);
        places.map(|&pc| self.instruction(pc).word())
    }

    pub fn visit_recent(&mut self, mut visit: impl FnMut(Word) -> Word) {
        for pc in self.recent.drain(..) {
            visit_literal(&mut self.threaded[pc.0 as usize].instruction, &mut visit);
        }
    }

    pub fn visit_all(&mut self, mut visit: impl FnMut(Word) -> Word) {
        for pc in self.units.values().flat_map(|unit| &unit.constants) {
            visit_literal(&mut self.threaded[pc.0 as usize].instruction, &mut visit);
        }
    }

    /// Runs `find_roots`, then keeps the units that it reached and those that their constants reach.
    pub fn collect(
        &mut self,
        marker: &mut Marker,
        find_roots: impl FnOnce(&[Note], &mut Marker, &mut Reached) -> Limited<()>,
    ) -> Limited<()> {
        self.units.values_mut().for_each(|unit| unit.is_marked = false);
        let mut reached = Reached { units: &mut self.units, latest: 0..0, constants: Vec::new() };
        find_roots(&self.notes, marker, &mut reached)?;
        while let Some(pc) = reached.constants.pop() {
            marker.trace(self.threaded[pc.0 as usize].instruction.word(), |pc| reached.keep(pc))?;
        }
        self.units.retain(|_, unit| unit.is_marked);
        self.free.clear();
        let mut end = Pc::FORCING.0 as usize + 2;
        for (&start, unit) in &self.units {
            self.free.extend(Some(end..start).filter(|gap| !gap.is_empty()));
            end = unit.end;
        }
        self.free.reverse();
        self.free_length = self.free.iter().map(Range::len).sum();
        self.threaded.truncate(end + CHAIN);
        self.notes.truncate(end);
        Ok(())
    }
}

fn visit_literal(literal: &mut Instruction, visit: &mut impl FnMut(Word) -> Word) {
    *literal = literal.with_word(visit(literal.word()));
}

/// The units that a major collection has found in use so far.
pub struct Reached<'a> {
    units: &'a mut BTreeMap<usize, Installed>,
    /// Most positions in a row lie in one unit.
    latest: Range<usize>,
    constants: Vec<Pc>,
}

impl Reached<'_> {
    #[inline]
    pub fn keep(&mut self, pc: Pc) {
        let pc = pc.0 as usize;
        if self.latest.contains(&pc) {
            return;
        }
        if let Some((&start, unit)) = self.units.range_mut(..=pc).next_back() {
            self.latest = start..unit.end;
            if !std::mem::replace(&mut unit.is_marked, true) {
                self.constants.extend(&unit.constants);
            }
        }
    }
}
