//! What a stopped run was doing, in words. It accuses a program only where there is a proof.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::watch::{Activity, SHOWN, Sight, Watch};
use crate::diagnostic::{Backtrace, Problem};
use crate::text::Span;

pub const NEVER_ENDS: &str = "it never ends";

/// A stack of so many calls is a recursion, and not just a program's helpers.
const DEEP: usize = 1000;
/// A longer list of calls is broken.
const WIDEST_LINE: usize = 105;

/// The recursion or the loop in which a watched run has spent its time.
pub struct Account<'a> {
    watch: &'a Watch,
    /// Its calls in order, with those of the functions that call it back; or the one loop.
    activities: Vec<&'a Activity>,
    sites: Vec<Span>,
}

impl<'a> Account<'a> {
    /// `None` unless the run that was stopped at this error was doing the same.
    pub fn of(watch: &'a Watch, error: &Problem, backtrace: &Backtrace) -> Option<Self> {
        // For each site: its first probe on the path, and its latest.
        let mut stretches = IndexMap::<_, _, FxBuildHasher>::default();
        for it in &watch.path {
            stretches.entry(it.site).or_insert((it.first, it.latest)).1 = it.latest;
        }
        let longest = stretches.values().map(|(first, latest)| latest - first).max()?;
        stretches.retain(|_, (first, latest)| 2 * (*latest - *first) > longest);
        let (_, &(start, _)) = stretches.first()?;
        let is_loop = |it: &Activity| matches!(it.sights.first(), Some(Sight::Turn { .. }));
        let mut activities =
            Vec::from_iter(watch.path.iter().filter(|it| stretches.contains_key(&it.site)));
        match activities.iter().all(|it| is_loop(it)) {
            true => activities.truncate(1),
            false => activities.retain(|it| !is_loop(it)),
        }
        let account = Self { watch, activities, sites: stretches.into_keys().collect() };
        let is_in_progress = |place: Span| {
            watch.sites.iter().any(|(span, site)| span.contains(place) && site.last_seen >= start)
        };
        let is_as_deep = backtrace.depth(|_| true) < DEEP || account.frames() >= DEEP / 2;
        let agrees = is_as_deep && error.span().is_some_and(is_in_progress);
        (agrees || watch.repetition.is_proved).then_some(account)
    }

    /// How many frames its calls take.
    fn frames(&self) -> usize {
        1 + self.activities.windows(2).filter(|pair| pair[0].frame != pair[1].frame).count()
    }

    pub fn tell(&self, error: Problem, backtrace: &Backtrace) -> Problem {
        let sights = Vec::from_iter(self.activities.iter().flat_map(|it| &it.sights).take(SHOWN));
        let notes = match sights.first() {
            Some(Sight::Call { function, .. }) => self.recursion(function, &sights, backtrace),
            Some(Sight::Turn { test, reads }) => looping(test, reads.len(), &sights),
            None => Vec::new(),
        };
        let proof = format!("{NEVER_ENDS}, as it comes back to a state that it was in before");
        let notes = notes.into_iter().chain(self.watch.repetition.is_proved.then_some(proof));
        let site = self.activities[0].site;
        let is_elsewhere =
            !error.span().is_some_and(|place| self.sites.iter().any(|it| it.contains(place)));
        let error = if is_elsewhere { error.at(site, "it was inside this") } else { error };
        notes.fold(error, Problem::note)
    }

    fn recursion(&self, function: &str, sights: &[&Sight], backtrace: &Backtrace) -> Vec<String> {
        let depth = backtrace.depth(|place| self.sites.iter().any(|site| site.contains(place)));
        let doing = match (self.frames(), depth) {
            (1, _) => "was making tail calls, so the stack was not growing".into(),
            (_, 0 | 1) => "was in a recursion".into(),
            _ => format!("was at least {} calls deep", grouped(depth)),
        };
        let calls = sights.iter().filter_map(|sight| match sight {
            Sight::Call { call, .. } => Some(format!("`{call}`")),
            Sight::Turn { .. } => None,
        });
        let mut first = String::from("its first calls were");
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
