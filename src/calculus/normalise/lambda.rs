//! Normalisation by evaluation, on a lazy Krivine machine.
//!
//! A thunk or a value is two words, so evaluating a thunk just overwrites it:
//!
//! | First        | Second         | Meaning                                          |
//! |--------------|----------------|--------------------------------------------------|
//! | a term       | an environment | a thunk; a value if it is a λ or a free variable |
//! | `VARIABLE`   | a depth        | the variable of a λ that is being read back      |
//! | a stuck term | a thunk        | the one applied to the other                     |

use super::{Normaliser, frame, id_of, word_of};
use crate::calculus::arena::{Arena, Head, Id};
use crate::language::Options;
use crate::limits::{Budget, Limited};
use crate::machine::{Objects, Word};

const VARIABLE: Word = Word::UNIT;

pub fn normalise_lambda(
    terms: &Arena,
    root: Id,
    options: &Options,
    budget: &Budget,
) -> Limited<(Arena, Id)> {
    Normaliser::run(terms, options, budget, |machine| {
        let mut far = FarLookups::default();
        let mut next = Some(machine.pair(word_of(root), Word::NIL)?);
        while let Some(thunk) = next {
            let start = machine.enter(thunk);
            let value = machine.evaluate(start, &mut far)?;
            next = machine.read_back(value)?;
        }
        Ok(())
    })
}

impl Normaliser<'_> {
    #[inline]
    fn enter(&mut self, thunk: Word) -> (Word, Word) {
        let (first, second) = self.heap.objects().halves(thunk);
        if id_of(first).is_some_and(|id| self.terms[id].head == Head::Apply) {
            self.stack.words.extend([thunk, frame::UPDATE]);
            // Nothing else can need the thunk meanwhile, so it may let go of its environment.
            self.heap.set_field(thunk, 1, Word::NIL);
        }
        (first, second)
    }

    /// Goes on to a weak head normal form.
    fn evaluate(&mut self, mut state: (Word, Word), far: &mut FarLookups) -> Limited<(Word, Word)> {
        loop {
            if self.heap.is_due() {
                state = self.collect(state)?;
                far.entries.clear();
            }
            let (node, environment) = (id_of(state.0).map(|id| &self.terms[id]), state.1);
            match node.map(|node| (node.head, node.parts)) {
                Some((Head::Apply, [function, argument, _])) => {
                    let thunk = match (self.terms[argument].head, self.terms[argument].reach) {
                        (Head::Bound(index), _) => {
                            far.lookup(self.heap.objects(), environment, index, self.budget)?
                        }
                        (_, reach) => self.pair(
                            word_of(argument),
                            if reach == 0 { Word::NIL } else { environment },
                        )?,
                    };
                    self.stack.words.push(thunk);
                    state.0 = word_of(function);
                }
                Some((Head::Bound(index), _)) => {
                    let thunk = far.lookup(self.heap.objects(), environment, index, self.budget)?;
                    state = self.enter(thunk);
                }
                value => {
                    match (self.stack.pop_if(|top| top.is_pointer() || top == frame::UPDATE), value)
                    {
                        (None, _) => return Ok(state),
                        (Some(frame::UPDATE), _) => {
                            if let Some(thunk) = self.stack.pop() {
                                self.overwrite(thunk, state);
                            }
                        }
                        (Some(argument), Some((Head::Lambda(_), [body, ..]))) => {
                            self.budget.take_steps(1)?;
                            state = (word_of(body), self.heap.cons(argument, environment)?);
                        }
                        (Some(argument), _) => state = (self.pair(state.0, state.1)?, argument),
                    }
                }
            }
        }
    }

    /// Starts the output for a value, and gives the next thunk to normalise.
    fn read_back(&mut self, (mut first, mut second): (Word, Word)) -> Limited<Option<Word>> {
        while first.is_pointer() {
            self.schedule(second);
            (first, second) = self.heap.objects().halves(first);
        }
        let Some(node) = id_of(first).map(|id| self.terms[id]) else {
            return self
                .emit(Head::Bound(self.depth - 1 - second.as_int().unwrap_or_default() as u32));
        };
        let Head::Lambda(name) = node.head else { return self.emit(node.head) };
        self.stack.words.push(Word::symbol(name.0));
        let variable = self.pair(VARIABLE, Word::wrapping_int(self.depth.into()))?;
        let environment = self.heap.cons(variable, second)?;
        self.depth += 1;
        self.pair(word_of(node.parts[0]), environment).map(Some)
    }
}

/// An environment is a list, so under 100,000 binders each lookup would be a long walk. This keeps
/// the links of the last environment that was walked far.
#[derive(Default)]
struct FarLookups {
    entries: Vec<Word>,
}

impl FarLookups {
    const NEAR: u32 = 64;

    #[inline]
    fn lookup(
        &mut self,
        objects: Objects,
        mut link: Word,
        index: u32,
        budget: &Budget,
    ) -> Limited<Word> {
        if index > Self::NEAR {
            budget.tick()?;
            link = self.far_link(objects, link, index as usize);
        } else {
            (0..index).for_each(|_| link = objects.field(link, 1));
        }
        Ok(objects.field(link, 0))
    }

    #[cold]
    fn far_link(&mut self, objects: Objects, start: Word, index: usize) -> Word {
        let links = |from| {
            std::iter::successors(Some(from), move |&link| {
                objects.as_cons(link).map(|(_, outer)| outer)
            })
        };
        let known = links(start)
            .take(Self::NEAR as usize)
            .position(|link| self.entries.first() == Some(&link));
        if known.is_none() {
            self.entries.clear();
            self.entries.push(start);
        }
        let (index, have) = (index - known.unwrap_or(0), self.entries.len());
        self.entries
            .extend(links(self.entries[have - 1]).skip(1).take((index + 1).saturating_sub(have)));
        self.entries[index]
    }
}
