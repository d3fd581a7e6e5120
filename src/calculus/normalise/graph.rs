//! Graph reduction for SKI.
//!
//! An application is a pair, and a redex is overwritten with its result, so what `S` duplicates is
//! reduced only once.

use smallvec::SmallVec;

use super::{Normaliser, id_of, word_of};
use crate::calculus::arena::{Arena, Head, Id};
use crate::language::Options;
use crate::limits::{Budget, Limited};
use crate::machine::Word;

/// In place of a function: the application has been reduced to its second word.
const INDIRECTION: Word = Word::UNIT;

pub fn normalise_combinators(
    terms: &Arena,
    root: Id,
    options: &Options,
    budget: &Budget,
) -> Limited<(Arena, Id)> {
    Normaliser::run(terms, options, budget, |machine| {
        let mut next = terms.fold(root, |id, parts: &[Option<Word>]| match *parts {
            [Some(function), Some(argument)] => machine.pair(function, argument).map(Some),
            _ => Ok(Some(word_of(id))),
        })?;
        while let Some(graph) = next {
            let spine = machine.stack.words.len();
            let head = machine.unwind(graph, spine)?;
            let applications: SmallVec<[Word; 4]> =
                (spine..machine.stack.words.len()).filter_map(|_| machine.stack.pop()).collect();
            for application in applications.into_iter().rev() {
                machine.schedule(machine.heap.objects().field(application, 1));
            }
            next = machine.emit(head)?;
        }
        Ok(())
    })
}

impl Normaliser<'_> {
    fn followed(&self, mut graph: Word) -> Word {
        while graph.is_pointer() && self.heap.objects().field(graph, 0) == INDIRECTION {
            graph = self.heap.objects().field(graph, 1);
        }
        graph
    }

    /// Reduces at the head for as long as that is a redex. The applications down to the head are
    /// left on the stack, from `spine` up.
    fn unwind(&mut self, mut graph: Word, spine: usize) -> Limited<Head> {
        loop {
            if self.heap.is_due() {
                graph = self.collect((graph, Word::NIL))?.0;
            }
            graph = self.followed(graph);
            let Some(head) = id_of(graph).map(|id| self.terms[id].head) else {
                // Skipping the indirections for good keeps chains of them from growing.
                let function = self.followed(self.heap.objects().field(graph, 0));
                self.heap.set_field(graph, 0, function);
                self.stack.words.push(graph);
                graph = function;
                continue;
            };
            let count = [Head::I, Head::K, Head::S]
                .iter()
                .position(|&combinator| combinator == head)
                .map(|at| at + 1);
            let Some(count) = count.filter(|&count| self.stack.words.len() - spine >= count) else {
                return Ok(head);
            };
            self.budget.take_steps(1)?;
            let mut args = [Word::NIL; 3];
            for arg in &mut args[..count] {
                graph = self.stack.pop().unwrap_or(graph);
                *arg = self.followed(self.heap.objects().field(graph, 1));
            }
            let [a, b, c] = args;
            let result = if head == Head::S {
                (self.pair(a, c)?, self.pair(b, c)?)
            } else {
                (INDIRECTION, a)
            };
            self.overwrite(graph, result);
        }
    }
}
