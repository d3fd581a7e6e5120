//! Normal forms in λ and SKI, by need. Both run on the machine's heap, for its collector.

mod graph;
mod lambda;

pub use graph::normalise_combinators;
pub use lambda::normalise_lambda;

use super::arena::{Arena, Head, Id, Name};
use crate::language::Options;
use crate::limits::{Budget, Limited, Stop};
use crate::machine::{Heap, Marker, Roots, Tag, Word};

/// On the stack, a pair is an argument that waits for a function. These are the other entries.
mod frame {
    use crate::machine::Word;

    /// The entry under this one is a thunk, to be overwritten with the next value.
    pub const UPDATE: Word = Word::MISSING;
    /// The entry under this one is an argument that is still to be normalised.
    pub const NORMALISE: Word = Word::FALSE;
    /// Apply the last result but one to the last. A symbol likewise puts a λ around the last.
    pub const APPLY: Word = Word::TRUE;
}

#[derive(Default)]
struct Stack {
    words: Vec<Word>,
    /// How many at the bottom have not changed since the last collection.
    clean: usize,
}

impl Stack {
    #[inline]
    fn pop(&mut self) -> Option<Word> {
        let word = self.words.pop();
        self.clean = self.clean.min(self.words.len());
        word
    }

    #[inline]
    fn pop_if(&mut self, is_wanted: impl Fn(Word) -> bool) -> Option<Word> {
        self.words.last().is_some_and(|&top| is_wanted(top)).then(|| self.pop())?
    }
}

impl Roots for Stack {
    fn visit_recent(&mut self, visit: impl FnMut(Word) -> Word) {
        self.words[self.clean..].visit_all(visit);
        self.clean = self.words.len();
    }

    fn visit_all(&mut self, visit: impl FnMut(Word) -> Word) {
        self.words.visit_all(visit);
    }

    fn mark(&mut self, marker: &mut Marker) -> Limited<()> {
        self.words.mark(marker)
    }

    fn bytes(&self) -> usize {
        self.words.bytes()
    }
}

/// What the two normalisers share: a heap, a stack, and the normal form as far as it is built.
struct Normaliser<'a> {
    terms: &'a Arena,
    budget: &'a Budget,
    heap: Heap,
    stack: Stack,
    output: Arena,
    results: Vec<Id>,
    /// The output's nodes for the lowest indices. Sharing them halves a large normal form.
    variables: [Option<Id>; 16],
    /// How many λs of the output are open.
    depth: u32,
}

impl<'a> Normaliser<'a> {
    fn run(
        terms: &'a Arena,
        options: &Options,
        budget: &'a Budget,
        work: impl FnOnce(&mut Self) -> Limited<()>,
    ) -> Limited<(Arena, Id)> {
        let (heap, output) =
            (Heap::new(options.limits.memory, options.collection), Arena::with_names_of(terms));
        let mut normaliser = Self {
            terms,
            budget,
            heap,
            stack: Stack::default(),
            output,
            results: Vec::new(),
            variables: Default::default(),
            depth: 0,
        };
        let outcome = work(&mut normaliser);
        budget.set_resident(0);
        outcome.map(|()| (normaliser.output, normaliser.results[0]))
    }

    #[inline]
    fn pair(&mut self, first: Word, second: Word) -> Limited<Word> {
        self.heap.object(Tag::Pair, [first, second])
    }

    #[inline]
    fn overwrite(&mut self, pair: Word, (first, second): (Word, Word)) {
        self.heap.set_field(pair, 0, first);
        self.heap.set_field(pair, 1, second);
    }

    #[cold]
    fn collect(&mut self, (first, second): (Word, Word)) -> Limited<(Word, Word)> {
        self.stack.words.try_reserve(1 << 17).map_err(|_| Stop::refused())?;
        self.stack.words.extend([second, first]);
        self.heap.collect(&mut self.stack, self.budget)?;
        Ok((self.stack.pop().unwrap_or(first), self.stack.pop().unwrap_or(second)))
    }

    /// Adds the variable or combinator at the head of a normal form, and finishes what that
    /// completes. Gives the next argument to normalise, or `None` when all is done.
    #[inline]
    fn emit(&mut self, head: Head) -> Limited<Option<Word>> {
        let shared = if let Head::Bound(index) = head {
            self.variables.get_mut(index as usize)
        } else {
            None
        };
        let mut term = match shared {
            Some(&mut Some(variable)) => variable,
            Some(unmade) => *unmade.insert(self.output.add(head, &[], self.budget)?),
            None => self.output.add(head, &[], self.budget)?,
        };
        while let Some(entry) = self.stack.pop() {
            if let Some(name) = entry.as_symbol() {
                self.depth -= 1;
                term = self.output.add(Head::Lambda(Name(name)), &[term], self.budget)?;
            } else if entry == frame::APPLY {
                term =
                    self.output.apply(self.results.pop().unwrap_or_default(), term, self.budget)?;
            } else {
                self.results.push(term);
                return Ok(self.stack.pop());
            }
        }
        self.results.push(term);
        Ok(None)
    }

    /// Schedules an argument of the head that is about to be emitted. The last goes first.
    #[inline]
    fn schedule(&mut self, argument: Word) {
        self.stack.words.extend([frame::APPLY, argument, frame::NORMALISE]);
    }
}

fn word_of(id: Id) -> Word {
    Word::wrapping_int(id.0.into())
}

fn id_of(word: Word) -> Option<Id> {
    word.as_int().map(|id| Id(id as u32))
}
