//! The top-level environment. It only grows, so code can remember how much of it was in scope.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::syntax::Symbol;
use crate::machine::{Machine, Pin, Word};

/// How many definitions had been made at some moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub u32);

/// `None` takes the name away.
type Definition = (Moment, Option<Pin>);

#[derive(Default)]
pub struct Globals {
    definitions: FxHashMap<Symbol, SmallVec<[Definition; 1]>>,
    now: Moment,
    /// The latest moment that any code has remembered, to compile more code in later.
    remembered: Moment,
}

/// The globals of some moment.
#[derive(Clone, Copy)]
pub struct View<'a>(&'a Globals, Moment);

impl View<'_> {
    pub fn get(self, name: Symbol) -> Option<Pin> {
        let definitions = self.0.definitions.get(&name)?;
        let earlier = &definitions[..definitions.partition_point(|&(made, _)| made < self.1)];
        earlier.last()?.1
    }
}

impl Globals {
    pub fn now(&self) -> Moment {
        self.now
    }

    pub fn remember(&mut self, moment: Moment) {
        self.remembered = self.remembered.max(moment);
    }

    pub fn at(&self, moment: Moment) -> View<'_> {
        View(self, moment)
    }

    pub fn present(&self) -> View<'_> {
        self.at(self.now)
    }

    /// With `None`, takes the name away. The definition before is dropped if no code can see it.
    pub fn define(&mut self, name: Symbol, value: Option<Word>, machine: &mut Machine) {
        let all = self.definitions.entry(name).or_default();
        if all.last().is_some_and(|&(made, _)| made >= self.remembered)
            && let Some((_, Some(unseen))) = all.pop()
        {
            machine.release(unseen);
        }
        all.push((self.now, value.map(|word| machine.pin(word))));
        self.now.0 += 1;
    }

    /// The latest definition of each name, the newest first.
    pub fn current(&self) -> Vec<(Symbol, Pin)> {
        let latest = self.definitions.iter().filter_map(|(&name, all)| Some((name, *all.last()?)));
        let mut all = Vec::from_iter(latest);
        all.sort_unstable_by_key(|&(_, (made, _))| std::cmp::Reverse(made));
        all.into_iter().filter_map(|(name, (_, pin))| Some((name, pin?))).collect()
    }

    pub fn release(self, machine: &mut Machine) {
        let pins = self.definitions.into_values().flatten().filter_map(|(_, pin)| pin);
        pins.for_each(|pin| _ = machine.release(pin));
    }
}
