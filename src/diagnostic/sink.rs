//! Where a pass leaves its problems, so that it can go on.

use super::{Diagnostic, Fallible, Problem};

#[derive(Clone, Default)]
pub struct Sink(Vec<Problem>);

impl Sink {
    /// One more than are shown, to tell that there are more. A message can be costly to work out.
    pub const CAPACITY: usize = Diagnostic::MOST_SHOWN + 1;

    pub fn report(&mut self, problem: impl FnOnce() -> Problem) {
        if self.0.len() < Self::CAPACITY {
            self.0.push(problem());
        }
    }

    pub fn problems(&self) -> &[Problem] {
        &self.0
    }

    /// Fails with the first problem.
    pub fn verdict(&self) -> Fallible<()> {
        self.0.first().cloned().map_or(Ok(()), Err)
    }
}
