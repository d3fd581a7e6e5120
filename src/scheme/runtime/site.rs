//! A place where code may be compiled at run time: a call of `eval` or of a macro.
//!
//! A site lives on the heap as a constant of its code, and so is collected with it. It holds the
//! names in scope and the code last compiled there. Their values come with each call, in a chain
//! of pairs `(value, outer)`.

use crate::limits::{Budget, Limited};
use crate::machine::{Header, Heap, Kind, Objects, Word};
use crate::scheme::globals::Moment;
use crate::scheme::syntax::{Dialect, Symbol};

/// A list of the local names from the innermost, which ends in the `Moment` of the globals.
const NAMES: usize = 1;
/// The operands as data, for a macro.
const OPERANDS: usize = 2;
const GENERATION: usize = 3;
/// Of the cache.
const EPOCH: usize = 4;
/// Keys and closures in turn, the latest first.
const CACHE: usize = 5;
const CACHE_ENTRIES: usize = 4;

/// Code that keeps making code would otherwise leave an endless chain of caches behind it.
const LAST_CACHING_GENERATION: u32 = 1000;

#[derive(Clone, Copy)]
pub struct Site(pub Word);

/// A stretch of time in which no assumption changes, so that cached code stays right.
#[derive(Clone, Copy, Default)]
pub struct Epoch(pub i64);

/// Where code comes from.
#[derive(Clone, Copy)]
pub struct Origin {
    /// It sees the globals of this moment.
    pub moment: Moment,
    /// How many compilations at run time led to it.
    pub generation: u32,
}

impl Site {
    pub fn new(heap: &mut Heap, names: Word, operands: Word, generation: u32) -> Limited<Self> {
        let site = heap.blank(Header::record(Kind::VECTOR, CACHE - 1 + 2 * CACHE_ENTRIES))?;
        for (field, word) in [
            (NAMES, names),
            (OPERANDS, operands),
            (GENERATION, Word::wrapping_int(generation.into())),
        ] {
            heap.set_field(site, field, word);
        }
        Ok(Self(site))
    }

    pub fn operands(self, objects: Objects) -> Word {
        objects.field(self.0, OPERANDS)
    }

    fn generation(self, objects: Objects) -> u32 {
        objects.field(self.0, GENERATION).as_int().unwrap_or_default() as u32
    }

    /// For code that is made here: the locals in scope, from the innermost, and its origin.
    pub fn context(self, dialect: Dialect, objects: Objects) -> (Vec<Symbol>, Origin) {
        let (mut locals, mut rest) = (Vec::new(), objects.field(self.0, NAMES));
        while let Some((name, outer)) = objects.as_cons(rest) {
            locals.extend(dialect.symbol_of(name));
            rest = outer;
        }
        let moment = Moment(rest.as_int().unwrap_or_default() as u32);
        (locals, Origin { moment, generation: self.generation(objects).saturating_add(1) })
    }

    /// Empties the cache if it is from another epoch.
    pub fn renew(self, epoch: Epoch, heap: &mut Heap) {
        let epoch = Word::wrapping_int(epoch.0);
        if heap.objects().field(self.0, EPOCH) != epoch {
            heap.set_field(self.0, EPOCH, epoch);
            (CACHE..CACHE + 2 * CACHE_ENTRIES).for_each(|at| heap.set_field(self.0, at, Word::NIL));
        }
    }

    pub fn cached(self, key: Word, objects: Objects, budget: &Budget) -> Limited<Option<Word>> {
        for field in (CACHE..).step_by(2).take(CACHE_ENTRIES) {
            let (known, closure) = (objects.field(self.0, field), objects.field(self.0, field + 1));
            if closure.is_pointer() && (known == key || objects.equal(known, key, budget)?) {
                return Ok(Some(closure));
            }
        }
        Ok(None)
    }

    pub fn cache(self, key: Word, closure: Word, heap: &mut Heap) {
        if self.generation(heap.objects()) > LAST_CACHING_GENERATION {
            return;
        }
        for field in (CACHE..CACHE + 2 * (CACHE_ENTRIES - 1)).rev() {
            heap.set_field(self.0, field + 2, heap.objects().field(self.0, field));
        }
        heap.set_field(self.0, CACHE, key);
        heap.set_field(self.0, CACHE + 1, closure);
    }
}
