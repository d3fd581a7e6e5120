//! Following a second run of a program that was stopped. Optimised code keeps no names and no
//! arguments, so this run is compiled with probes: calls to the host at functions and at loops.

use rustc_hash::FxHashMap;

use super::repetition::Repetition;
use crate::limits::{Budget, Cause, Limited, Stop};
use crate::machine::{Frame, Kind, Machine, Objects, Pin, Visit, Word};
use crate::text::Span;

/// How many calls of a function, or turns of a loop, are put into words.
pub(super) const SHOWN: usize = 8;
/// Of the later calls, the path keeps one each time the count of probes has grown by this fraction.
const SAMPLES: usize = 64;

/// Which functions and loops get probes.
#[derive(Clone)]
pub enum Probes {
    All,
    /// Those with one of these places in them. All else runs at nearly full speed.
    Around(Vec<Span>),
}

impl Probes {
    pub fn include(&self, site: Span) -> bool {
        match self {
            Self::All => true,
            Self::Around(places) => places.iter().any(|&place| site.contains(place)),
        }
    }
}

/// What a probe has seen, in its language's words.
pub enum Sight {
    Call {
        function: String,
        call: String,
    },
    /// With each thing that the test reads, and its value.
    Turn {
        test: String,
        reads: Vec<(String, String)>,
    },
}

/// Puts the list that a probe has passed into words.
type Describe<'a> = &'a dyn Fn(Objects, Word) -> Limited<Sight>;

/// A call that has not returned, or a loop that has not ended.
pub(super) struct Activity {
    pub site: Span,
    pub frame: Frame,
    pub called_at: Span,
    /// The numbers of its first and latest probes. They differ only for a loop.
    pub first: usize,
    pub latest: usize,
    pub sights: Vec<Sight>,
}

#[derive(Default)]
pub(super) struct Site {
    open: usize,
    /// The number of its latest call on the path, until one returns.
    kept: usize,
    pub last_seen: usize,
}

pub struct Watch {
    pub probes: Probes,
    /// How many more probes the run may pass. `None` while earlier entries are run.
    pub allowance: Option<usize>,
    pub(super) count: usize,
    /// The outermost first. It keeps the calls that tail calls have replaced, but only a sample
    /// of a long recursion.
    pub(super) path: Vec<Activity>,
    pub(super) sites: FxHashMap<Span, Site>,
    pub(super) repetition: Repetition,
    /// The latest call's arguments, if some were not yet evaluated, and its place in the path.
    delayed: Option<(Pin, usize)>,
}

impl Watch {
    pub fn new(probes: Probes) -> Self {
        let (path, sites, repetition) = Default::default();
        Self { probes, allowance: None, count: 0, path, sites, repetition, delayed: None }
    }

    pub fn call(
        &mut self,
        machine: &mut Machine,
        (site, list): (Span, Word),
        describe: Describe,
        budget: &Budget,
    ) -> Limited<()> {
        let Some(visit) = self.visit(machine) else { return Ok(()) };
        if let Some((pin, place)) = self.delayed.take() {
            let earlier = machine.release(pin);
            if let Some(activity) = self.path.get_mut(place) {
                activity.sights = vec![describe(machine.objects(), earlier)?];
            }
        }
        self.pass(machine, site, visit.frame)?;
        let Site { open, kept, .. } = self.sites[&site];
        if open < SHOWN || self.count - kept > self.count / SAMPLES {
            self.begin(site, visit, budget)?;
        }
        if open < SHOWN {
            let (objects, place) = (machine.objects(), self.path.len() - 1);
            self.path[place].sights.push(describe(objects, list)?);
            let is_delayed = |it| objects.kind(objects.resolved(it)) == Some(Kind::THUNK);
            let has_delayed = objects.items(list).any(is_delayed);
            self.delayed = has_delayed.then(|| (machine.pin(list), place));
        }
        Ok(())
    }

    /// A loop's test has held.
    pub fn turn(
        &mut self,
        machine: &mut Machine,
        (site, list): (Span, Word),
        describe: Describe,
        budget: &Budget,
    ) -> Limited<()> {
        let Some(visit) = self.visit(machine) else { return Ok(()) };
        self.pass(machine, site, visit.frame)?;
        if !self.is_in(site, visit.frame) {
            self.begin(site, visit, budget)?;
        }
        if let Some(activity) = self.path.last_mut() {
            activity.latest = self.count;
            if activity.sights.len() < SHOWN {
                activity.sights.push(describe(machine.objects(), list)?);
            }
        }
        Ok(())
    }

    /// A loop's test has failed.
    pub fn leave(&mut self, machine: &mut Machine, site: Span) {
        if self.visit(machine).is_some_and(|visit| self.is_in(site, visit.frame)) {
            self.end();
        }
    }

    fn is_in(&self, site: Span, frame: Frame) -> bool {
        self.path.last().is_some_and(|it| (it.site, it.frame) == (site, frame))
    }

    /// Drops what has returned since the last probe.
    fn visit(&mut self, machine: &mut Machine) -> Option<Visit> {
        self.allowance?;
        let visit = machine.visit_caller();
        self.repetition.forget_above(visit.lasting);
        while self.path.last().is_some_and(|activity| activity.frame > visit.lasting) {
            self.end();
        }
        Some(visit)
    }

    fn end(&mut self) {
        if let Some(activity) = self.path.pop() {
            let site = self.sites.entry(activity.site).or_default();
            (site.open, site.kept) = (site.open - 1, 0);
        }
    }

    fn pass(&mut self, machine: &Machine, site: Span, frame: Frame) -> Limited<()> {
        if Some(self.count) >= self.allowance {
            return Err(Stop::new(Cause::Interrupted, "the run has been followed far enough"));
        }
        self.count += 1;
        self.sites.entry(site).or_default().last_seen = self.count;
        self.repetition.visit(machine, frame);
        if self.repetition.is_proved {
            // By then, what repeats has outlasted all that came before it.
            self.allowance = self.allowance.min(Some(4 * (self.count + SHOWN)));
        }
        Ok(())
    }

    fn begin(&mut self, site: Span, visit: Visit, budget: &Budget) -> Limited<()> {
        if self.path.len() == self.path.capacity() {
            budget.charge(self.path.len() * size_of::<Activity>())?;
        }
        let (first, sights) = (self.count, Vec::new());
        let Visit { frame, called_at, .. } = visit;
        self.path.push(Activity { site, frame, called_at, first, latest: first, sights });
        let site = self.sites.entry(site).or_default();
        (site.open, site.kept) = (site.open + 1, first);
        Ok(())
    }
}
