//! The heap: one vector of words, with the nursery first and the old generation after it.
//!
//! Allocation never collects, so Rust code may hold words freely until it calls `collect`.

use std::time::Duration;

use super::mark::Marker;
use super::memory::extend_zeroed;
use super::{Header, Kind, Objects, Tag, Word};
use crate::limits::{Budget, Limited, Stopwatch};

/// In words. It fits the second-level cache.
const NURSERY: usize = 64 << 10;
const SMALLEST_NURSERY: usize = 256;
/// In bytes: how much may grow old before the first major collection.
const FIRST_THRESHOLD: usize = 16 << 20;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Collection {
    #[default]
    WhenFull,
    /// Before every allocation, to bring out a missing root.
    AtEveryChance,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct HeapStats {
    pub minor_collections: u64,
    pub major_collections: u64,
    pub time: Duration,
    pub peak_bytes: usize,
}

/// What keeps objects alive. A visitor returns the word to put in place of the one it is given.
pub trait Roots {
    /// May skip roots that have not changed since the last collection.
    fn visit_recent(&mut self, visit: impl FnMut(Word) -> Word);
    fn visit_all(&mut self, visit: impl FnMut(Word) -> Word);
    fn mark(&mut self, marker: &mut Marker) -> Limited<()>;
    /// Memory outside the heap that counts towards the limit.
    fn bytes(&self) -> usize;
    /// The part of that which no collection can free.
    fn fixed_bytes(&self) -> usize {
        0
    }
    /// Lets go of what is kept only as a precaution, if that is most of the heap. Says whether it did.
    fn shed(&mut self, _: &mut Heap) -> Limited<bool> {
        Ok(false)
    }
}

impl Roots for [Word] {
    fn visit_recent(&mut self, visit: impl FnMut(Word) -> Word) {
        self.visit_all(visit);
    }

    fn visit_all(&mut self, mut visit: impl FnMut(Word) -> Word) {
        self.iter_mut().for_each(|root| *root = visit(*root));
    }

    fn mark(&mut self, marker: &mut Marker) -> Limited<()> {
        self.iter().try_for_each(|&root| marker.trace(root, |_| ()))
    }

    fn bytes(&self) -> usize {
        size_of_val(self)
    }
}

pub struct Heap {
    pub(super) words: Vec<u64>,
    /// The size of the nursery, and so the address of the first old object.
    pub(super) nursery: usize,
    pub(super) young_top: usize,
    /// Allocation in the nursery stops here.
    pub(super) young_limit: usize,
    pub(super) old_top: usize,
    /// Addresses of old words that may point into the nursery.
    pub(super) remembered: Vec<usize>,
    /// The total bytes at which the next major collection happens.
    threshold: usize,
    /// The total bytes that the last one left.
    live: usize,
    collection: Collection,
    stats: HeapStats,
}

impl Heap {
    pub fn new(memory_limit: usize, collection: Collection) -> Self {
        let nursery = match collection {
            Collection::WhenFull => (memory_limit / 64).clamp(SMALLEST_NURSERY, NURSERY),
            // It never fills, and each major collection passes over its part of the marks.
            Collection::AtEveryChance => SMALLEST_NURSERY,
        };
        Self {
            words: vec![0; nursery],
            nursery,
            young_top: 0,
            young_limit: if collection == Collection::WhenFull { nursery } else { 0 },
            old_top: nursery,
            remembered: Vec::new(),
            threshold: FIRST_THRESHOLD,
            live: 0,
            collection,
            stats: HeapStats::default(),
        }
    }

    #[inline]
    pub fn objects(&self) -> Objects<'_> {
        Objects(&self.words)
    }

    pub fn bytes(&self) -> usize {
        self.old_top * size_of::<Word>()
    }

    pub fn stats(&self) -> HeapStats {
        let used = (self.old_top - self.nursery + self.young_top) * size_of::<Word>();
        HeapStats { peak_bytes: self.stats.peak_bytes.max(used), ..self.stats }
    }

    #[inline]
    pub fn cons(&mut self, head: Word, tail: Word) -> Limited<Word> {
        self.object(Tag::Cons, [head, tail])
    }

    #[inline]
    pub fn record(&mut self, kind: Kind, first: Word, second: Word) -> Limited<Word> {
        self.object(Tag::Record, [Word(Header::record(kind, 2).0), first, second])
    }

    /// An object without a header, or one whose header is given as the first word.
    #[inline]
    pub fn object<const N: usize>(&mut self, tag: Tag, words: [Word; N]) -> Limited<Word> {
        let address = self.reserve(N)?;
        self.words[address..address + N].copy_from_slice(&words.map(|word| word.0));
        if address >= self.nursery {
            self.remembered.extend(address..address + N);
        }
        Ok(Word::pointer(tag, address))
    }

    /// A record or closure whose fields are all zero.
    pub fn blank(&mut self, header: Header) -> Limited<Word> {
        let address = self.reserve(header.size())?;
        self.words[address..address + header.size()].fill(0);
        self.words[address] = header.0;
        Ok(Word::pointer(header.tag(), address))
    }

    #[inline]
    pub fn set_field(&mut self, object: Word, index: usize, value: Word) {
        let address = object.address() + index;
        self.words[address] = value.0;
        if address >= self.nursery && value.points_below(self.nursery) {
            self.remembered.push(address);
        }
    }

    #[inline]
    fn reserve(&mut self, size: usize) -> Limited<usize> {
        if self.young_top + size > self.nursery {
            return self.reserve_old(size);
        }
        self.young_top += size;
        Ok(self.young_top - size)
    }

    #[cold]
    fn reserve_old(&mut self, size: usize) -> Limited<usize> {
        self.extend_to(self.old_top + size)?;
        self.young_limit = 0;
        self.old_top += size;
        Ok(self.old_top - size)
    }

    pub(super) fn extend_to(&mut self, length: usize) -> Limited<()> {
        extend_zeroed(&mut self.words, length)
    }

    /// Whether the owner should call `collect` as soon as it knows its roots.
    #[inline]
    pub fn is_due(&self) -> bool {
        self.young_top >= self.young_limit || self.remembered.len() > self.nursery
    }

    /// Whether memory outside the heap has grown enough to call for a major collection.
    pub(super) fn is_crowded_by(&self, bytes: usize, budget: &Budget) -> bool {
        self.bytes() + bytes > self.threshold.min(budget.room())
    }

    /// The host cannot collect while it compiles or prints, so garbage must leave it some room.
    pub(super) fn leave_room_for_host(&mut self, budget: &Budget) {
        self.threshold = self.threshold.min(self.live.midpoint(budget.room()));
    }

    /// Empties the nursery, and compacts the old generation if that has grown enough.
    pub fn collect(&mut self, roots: &mut (impl Roots + ?Sized), budget: &Budget) -> Limited<()> {
        let started = Stopwatch::start();
        self.stats = self.stats();
        self.stats.minor_collections += 1;
        self.empty_nursery(roots)?;
        let is_stressed = self.collection == Collection::AtEveryChance;
        // Room for the one instruction that is waiting.
        self.young_limit = if is_stressed { 0 } else { self.nursery };
        let is_cheap = self.old_top - self.nursery < 1024 && roots.bytes() < 256 << 10;
        let mut result = budget.poll();
        if (is_stressed && is_cheap) || self.is_crowded_by(roots.bytes(), budget) {
            result = result.and(self.collect_old(roots, budget));
        }
        budget.set_resident(self.bytes() + roots.bytes());
        self.stats.time += started.elapsed();
        result
    }

    fn collect_old(&mut self, roots: &mut (impl Roots + ?Sized), budget: &Budget) -> Limited<()> {
        // Walking a deep stack is slow, and pointless if it is nearly all that there is.
        let old = (self.old_top - self.nursery) * size_of::<Word>();
        let before = self.bytes() + roots.bytes();
        if roots.fixed_bytes() <= usable(old + roots.bytes()) {
            self.stats.major_collections += 1;
            // A little garbage is not worth moving all the rest, unless room is short.
            let is_tight =
                before > budget.room() / 2 || self.collection == Collection::AtEveryChance;
            self.compact(roots, if is_tight { 0 } else { (self.old_top - self.nursery) / 8 })?;
            if self.bytes() + roots.bytes() > budget.room() / 2 && roots.shed(self)? {
                self.compact(roots, 0)?;
            }
        }
        let live = self.bytes() + roots.bytes();
        // A program that has made next to no garbage is likely to go on so.
        let growth = if live > usable(before) { 4 } else { 2 };
        (self.live, self.threshold) = (live, live.saturating_mul(growth).max(FIRST_THRESHOLD));
        let needed = self.threshold.min(budget.room()) / size_of::<Word>() + 2 * self.nursery;
        if self.words.len() > needed.max(self.old_top) * 2 {
            self.words.truncate(needed.max(self.old_top));
            self.words.shrink_to_fit();
        }
        if live > usable(budget.room()) { Err(budget.out_of_memory()) } else { Ok(()) }
    }
}

/// With more than this in use, a collection frees too little to be worth its time.
fn usable(bytes: usize) -> usize {
    bytes / 16 * 15
}

#[cfg(test)]
mod tests {
    use super::{Collection, Heap, Word};
    use crate::limits::{Budget, Interrupter, Limits};

    /// A list from 0 up, built with no collection, so that most of it is made old.
    fn heap_with_list(length: i64) -> (Heap, Word) {
        let mut heap = Heap::new(Limits::default().memory, Collection::WhenFull);
        let prepend = |tail, item| heap.cons(Word::wrapping_int(item), tail).ok();
        let list = (0..length).rev().try_fold(Word::NIL, prepend).unwrap();
        (heap, list)
    }

    fn collect(heap: &mut Heap, roots: &mut [Word]) {
        let budget = Budget::new(Limits::default(), Interrupter::default());
        assert!(heap.collect(roots, &budget).is_ok());
    }

    #[test]
    fn an_object_that_is_made_old_keeps_its_young_parts() {
        let (mut heap, list) = heap_with_list(50_000);
        let mut roots = [list];
        collect(&mut heap, &mut roots);
        heap.words[..heap.nursery].fill(0);
        let items = heap.objects().items(roots[0]).map(|item| item.as_int().unwrap());
        assert!(items.eq(0..50_000));
    }

    #[test]
    fn a_little_garbage_is_not_worth_moving_the_rest() {
        for (dead, is_moved) in [(100_000, false), (500_000, true)] {
            let (mut heap, list) = heap_with_list(1_500_000);
            let rest = (0..dead).fold(list, |list, _| heap.objects().halves(list).1);
            let (mut roots, before) = ([rest], heap.bytes());
            collect(&mut heap, &mut roots);
            assert_eq!((heap.stats().major_collections, heap.bytes() < before), (1, is_moved));
            let items = heap.objects().items(roots[0]).map(|item| item.as_int().unwrap());
            assert!(items.eq(dead..1_500_000));
        }
    }

    #[test]
    fn memory_is_given_back_once_its_objects_are_dead() {
        let (mut heap, _) = heap_with_list(3_000_000);
        let before = heap.words.len();
        collect(&mut heap, &mut []);
        assert!(heap.words.capacity() < before / 2);
    }
}
