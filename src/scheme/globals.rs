//! The top-level environment. It only grows, so code can remember how much of it was in scope.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Symbol;
use crate::machine::Pin;

/// How many definitions had been made at some moment.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment(pub u32);

#[derive(Default)]
pub struct Globals {
    definitions: FxHashMap<Symbol, SmallVec<[(Moment, Pin); 1]>>,
    now: Moment,
    /// The latest moment that any code has remembered, to compile more code in later.
    remembered: Moment,
}

impl Globals {
    pub fn now(&self) -> Moment {
        self.now
    }

    pub fn remember(&mut self, moment: Moment) {
        self.remembered = self.remembered.max(moment);
    }

    pub fn get(&self, name: Symbol, moment: Moment) -> Option<Pin> {
        let definitions = self.definitions.get(&name)?;
        definitions[..definitions.partition_point(|&(made, _)| made < moment)]
            .last()
            .map(|&(_, pin)| pin)
    }

    /// Gives back the definition that this one hides, if nothing can see that any more.
    pub fn define(&mut self, name: Symbol, pin: Pin) -> Option<Pin> {
        let is_unseen = self
            .definitions
            .get(&name)
            .and_then(|all| all.last())
            .is_some_and(|&(made, _)| made >= self.remembered);
        let hidden = if is_unseen { self.undefine(name) } else { None };
        self.definitions.entry(name).or_default().push((self.now, pin));
        self.now.0 += 1;
        hidden
    }

    pub fn undefine(&mut self, name: Symbol) -> Option<Pin> {
        self.definitions.get_mut(&name)?.pop().map(|(_, pin)| pin)
    }

    /// The latest definition of each name, the newest first.
    pub fn current(&self) -> Vec<(Symbol, Pin)> {
        let mut all: Vec<_> =
            self.definitions.iter().filter_map(|(&name, all)| Some((name, *all.last()?))).collect();
        all.sort_unstable_by_key(|&(_, (made, _))| std::cmp::Reverse(made));
        all.into_iter().map(|(name, (_, pin))| (name, pin)).collect()
    }
}
