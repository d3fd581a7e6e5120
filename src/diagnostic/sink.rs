//! Where a pass leaves its problems, so that it can go on.

use super::{Fallible, Problem};

#[derive(Clone, Default)]
pub struct Sink(Vec<Problem>);

impl Sink {
    /// Nobody reads more, and a message can be costly to work out.
    const CAPACITY: usize = 21;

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
