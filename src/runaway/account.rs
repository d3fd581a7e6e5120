//! What a stopped run was doing, in words. It accuses a program only where there is a proof.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::watch::{Activity, SHOWN, Sight, Watch};
use crate::diagnostic::{Backtrace, Problem};
use crate::text::Span;

pub const NEVER_ENDS: &str = "it never ends";
const DOUBT: &str =
    "this comes from a second, shorter run, which may not have got as far as the first";

/// A stack of so many calls is a recursion, and not just a program's helpers.
const DEEP: usize = 1000;
/// A longer list of calls is broken.
const WIDEST_LINE: usize = 105;

/// Where a run was stopped.
pub struct Halt<'a> {
    pub place: Option<Span>,
    pub backtrace: &'a Backtrace,
}

/// The recursion or the loop in which a watched run has spent its time.
pub struct Account {
    notes: Vec<String>,
    /// Its function or loop, if the first run was stopped outside it.
    outer_site: Option<Span>,
    /// The first run was in this very recursion or loop, and not in a later one of the same text.
    pub is_certain: bool,
    /// The first run was stopped in its own text, and not in that of a helper or an inner loop.
    pub is_innermost: bool,
    /// It has taken a good part of the watched run.
    pub is_long: bool,
}

impl Account {
    /// `second` is the watched run's own backtrace. `None` if the first run was doing something else.
    pub fn of(watch: &Watch, second: &Backtrace, first: &Halt) -> Option<Self> {
        let culprit = Culprit::of(watch)?;
        let (start, is_proved) = (culprit.activities[0], watch.repetition.is_proved);
        let holds_the_place = |site: &Span| first.place.is_some_and(|place| site.contains(place));
        let lately = watch.sites.iter().filter(|(_, site)| site.last_seen >= start.first);
        let around = lately.map(|(&span, _)| span).filter(holds_the_place);
        let innermost = around.min_by_key(|site| site.end - site.start);
        let is_as_deep =
            first.backtrace.depth(|_| true) < DEEP || second.depth(|_| true) >= DEEP / 2;
        let agrees = innermost.is_some() && is_as_deep && first.backtrace.form == second.form;
        if !agrees && !is_proved {
            return None;
        }
        let is_certain = is_proved || has_one_way_in(start, watch, first.backtrace);
        let mut notes = culprit.notes(first.backtrace);
        let proof = format!("{NEVER_ENDS}, as it comes back to a state that it was in before");
        notes.extend(is_proved.then_some(proof));
        notes.extend((!is_certain).then(|| DOUBT.into()));
        Some(Self {
            notes,
            outer_site: (!culprit.sites.iter().any(holds_the_place)).then_some(start.site),
            is_certain,
            is_innermost: is_proved || innermost.is_some_and(|it| culprit.sites.contains(&it)),
            is_long: is_proved || 4 * (watch.count - start.first) > watch.count,
        })
    }

    pub fn tell(self, error: Problem) -> Problem {
        let error = error.at(self.outer_site.unwrap_or_default(), "it was inside this");
        self.notes.into_iter().fold(error, Problem::note)
    }
}

/// Whether the same calls lead to an activity in both runs, with nothing around it that could have
/// made them again.
fn has_one_way_in(start: &Activity, watch: &Watch, first: &Backtrace) -> bool {
    let is_shared = |call| call == Span::NONE || first.places().any(|it| it == call);
    let mut sites = FxHashSet::default();
    watch.path.iter().take_while(|it| it.first <= start.first).all(|it| {
        let repeats = !sites.insert(it.site) || is_loop(it) && it.first < start.first;
        is_shared(it.called_at) && !repeats
    })
}

fn is_loop(activity: &Activity) -> bool {
    matches!(activity.sights.first(), Some(Sight::Turn { .. }))
}

/// Of all that is under way, what has been repeating itself for longest.
struct Culprit<'a> {
    /// Its calls in order, with those of the functions that call it back; or the one loop.
    activities: Vec<&'a Activity>,
    sites: Vec<Span>,
}

impl<'a> Culprit<'a> {
    fn of(watch: &'a Watch) -> Option<Self> {
        // For each site: its first probe on the path, and its latest.
        let mut stretches = IndexMap::<_, _, FxBuildHasher>::default();
        for it in &watch.path {
            stretches.entry(it.site).or_insert((it.first, it.latest)).1 = it.latest;
        }
        let lengths = stretches.values().map(|(first, latest)| latest - first);
        let longest = lengths.max().filter(|&longest| longest > 0)?;
        stretches.retain(|_, (first, latest)| 2 * (*latest - *first) > longest);
        let mut activities =
            Vec::from_iter(watch.path.iter().filter(|it| stretches.contains_key(&it.site)));
        match activities.iter().all(|it| is_loop(it)) {
            true => activities.truncate(1),
            false => activities.retain(|it| !is_loop(it)),
        }
        Some(Self { activities, sites: stretches.into_keys().collect() })
    }

    fn notes(&self, backtrace: &Backtrace) -> Vec<String> {
        let sights = Vec::from_iter(self.activities.iter().flat_map(|it| &it.sights).take(SHOWN));
        match sights.first() {
            Some(Sight::Call { function, .. }) => self.recursion(function, &sights, backtrace),
            Some(Sight::Turn { test, reads }) => looping(test, reads.len(), &sights),
            None => Vec::new(),
        }
    }

    fn recursion(&self, function: &str, sights: &[&Sight], backtrace: &Backtrace) -> Vec<String> {
        let depth = backtrace.depth(|place| self.sites.iter().any(|site| site.contains(place)));
        let has_one_frame = self.activities.iter().all(|it| it.frame == self.activities[0].frame);
        let doing = match depth {
            _ if has_one_frame => "was making tail calls, so the stack was not growing".into(),
            0 | 1 => "was in a recursion".into(),
            _ => format!("was at least {} calls deep", grouped(depth)),
        };
        let calls = sights.iter().filter_map(|sight| match sight {
            Sight::Call { call, .. } => Some(format!("`{call}`")),
            Sight::Turn { .. } => None,
        });
        let mut first = String::from("its first unfinished calls were");
        for call in calls {
            let line = first.lines().last().unwrap_or_default();
            first += &format!(
                "{}{call},",
                if line.len() + call.len() < WIDEST_LINE { " " } else { "\n" }
            );
        }
        vec![format!("`{function}` {doing}"), first + " …"]
    }
}

fn looping(test: &str, reads: usize, turns: &[&Sight]) -> Vec<String> {
    let values = |place: usize| {
        let read = turns.iter().filter_map(|sight| match sight {
            Sight::Turn { reads, .. } => reads.get(place),
            Sight::Call { .. } => None,
        });
        let (names, values): (Vec<_>, Vec<_>) = read.map(|(name, value)| (name, &**value)).unzip();
        let values = match values.iter().all(|&value| value == values[0]) {
            true => format!("{} each time", values[0]),
            false => values.join(", ") + ", …",
        };
        format!("in its first {} turns, `{}` was {values}", names.len(), names[0])
    };
    [format!("it was in a loop, whose test is `{test}`")]
        .into_iter()
        .chain((0..reads).map(values))
        .collect()
}

/// All that can be said if no watched run has got as far as the stopped one.
pub fn with_depth(error: Problem, backtrace: &Backtrace) -> Problem {
    let (depth, call) = (backtrace.depth(|_| true), backtrace.places().next());
    let Some(call) = call.filter(|_| depth >= DEEP) else { return error };
    let error =
        if error.span() == Some(call) { error } else { error.at(call, "most calls wait here") };
    error.note(format!("it was at least {} calls deep", grouped(depth)))
}

/// `1,234,567`
fn grouped(number: usize) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}
