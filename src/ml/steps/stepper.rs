//! Finding the next redex, and putting its result back. The program is kept taken apart at the
//! redex, so a step costs no more in a deep recursion than in a shallow one.

use super::rules::DELAY;
use super::state::{Applied, Effect, Halt, Obstacle, Rewrite, State};
use super::store::{Cell, Label, Progress};
use super::term::{CellId, Shape, Term, ThunkId};
use crate::limits::Limited;

/// What waits for the value of the focus.
#[derive(Clone, Copy)]
enum Frame {
    Part(Term, usize),
    Update(ThunkId),
}

pub struct Stepper<'s, 'a> {
    pub state: State<'s, 'a>,
    pub focus: Term,
    context: Vec<Frame>,
    /// The least depth that was passed on the way to this redex.
    pub shallowest: usize,
    /// How many cells there were before the pending rewrite made any.
    pub cells: usize,
    /// The older cells that the last step changed.
    pub changed: Vec<CellId>,
}

impl<'s, 'a> Stepper<'s, 'a> {
    pub fn new(state: State<'s, 'a>, program: Term) -> Self {
        let (context, changed) = (Vec::new(), Vec::new());
        Self { state, focus: program, context, shallowest: 0, cells: 0, changed }
    }

    pub fn depth(&self) -> usize {
        self.context.len()
    }

    /// Moves the focus to the next redex. `None` if the program is a value.
    pub fn next(&mut self) -> Result<Option<Rewrite>, Halt> {
        self.shallowest = self.depth();
        loop {
            self.state.terms.work += 1;
            self.state.terms.budget.tick()?;
            self.cells = self.state.store.cells.len();
            let is_value = self.state.terms[self.focus].is_value;
            let attempt: Applied<_> = match is_value {
                true if self.ascend()? => continue,
                true => self.state.before_printing(self.focus),
                false => self.state.rewrite(self.focus).map(Some),
            };
            match attempt {
                Ok(Some(rewrite)) if self.would_look_the_same(&rewrite) => self.commit(&rewrite),
                Ok(rewrite) => return Ok(rewrite),
                Err(Obstacle::Halt(halt)) => return Err(halt),
                Err(Obstacle::Waits(path)) => {
                    for (term, place) in path {
                        self.context.push(Frame::Part(term, place));
                        self.focus = self.state.terms[term].parts[place];
                    }
                }
            }
        }
    }

    /// Takes the step that `next` has given.
    pub fn take(&mut self, rewrite: &Rewrite) {
        self.changed.clear();
        self.commit(rewrite);
    }

    fn would_look_the_same(&self, rewrite: &Rewrite) -> bool {
        match self.state.terms[self.focus].shape {
            Shape::Delayed(id) => self.state.store.thunks[id.index()].label == Label::Inline,
            _ => rewrite.rule == DELAY && self.state.store.cells.len() == self.cells,
        }
    }

    fn commit(&mut self, rewrite: &Rewrite) {
        let store = &mut self.state.store;
        match rewrite.effect {
            Effect::Assign(cell, content) => {
                store.cells[cell.index()] = Cell::Reference(content);
                self.changed.push(cell);
            }
            Effect::Enter(thunk) => {
                store.thunks[thunk.index()].state = Progress::Running;
                self.context.push(Frame::Update(thunk));
            }
            Effect::None | Effect::Call | Effect::Print(_) => {}
        }
        self.focus = rewrite.result;
    }

    /// Hands the value in focus to what waits for it, and says whether anything does.
    fn ascend(&mut self) -> Limited<bool> {
        match self.context.pop() {
            None => return Ok(false),
            Some(Frame::Part(term, place)) => {
                self.focus = self.state.terms.with_part(term, place, self.focus)?;
            }
            Some(Frame::Update(id)) => {
                let thunk = &mut self.state.store.thunks[id.index()];
                thunk.state = Progress::Done(self.focus);
                if let Label::Cell(cell) = thunk.label {
                    self.changed.push(cell);
                }
            }
        }
        self.shallowest = self.shallowest.min(self.depth());
        Ok(true)
    }

    /// The whole program, with a mark around the focus.
    pub fn marked_program(&mut self) -> Limited<Term> {
        let terms = &mut *self.state.terms;
        let marked = terms.make(Shape::Marked, &[self.focus])?;
        self.context.iter().rev().try_fold(marked, |inner, &frame| match frame {
            Frame::Part(term, place) => terms.with_part(term, place, inner),
            Frame::Update(_) => Ok(inner),
        })
    }
}
