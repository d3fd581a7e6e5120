//! The result that a program states, as evidence for `simpl fix`.

use std::path::Path;
use std::time::Duration;

use simpl::Source;

use super::expectation::Expectation;
use super::trial::Trial;
use crate::cli::arguments::Settings;
use crate::cli::files::Files;

/// Many edits are tried, and a wrong one may well loop.
const STEPS: u64 = 10_000_000;
/// One step with huge integers can take long.
const TIME: Duration = Duration::from_secs(1);

pub struct StatedResult<'a> {
    path: Option<&'a Path>,
    settings: &'a Settings,
}

impl<'a> StatedResult<'a> {
    pub fn find(path: Option<&'a Path>, source: &Source, settings: &'a Settings) -> Option<Self> {
        let this = Self { path, settings };
        this.expectation(source).map(|_| this)
    }

    /// Whether `simpl test` would pass the program.
    pub fn is_given_by(&self, source: &Source) -> bool {
        let expectation = self.expectation(source);
        let (path, program) = (self.path.unwrap_or(Path::new("")), (source.clone(), Vec::new()));
        let mut trial = Trial::of(path, expectation, program, Files::default(), self.settings);
        trial.options = trial
            .options
            .max_steps(self.settings.max_steps.unwrap_or(STEPS))
            .timeout(TIME.min(self.settings.time_for_a_test()));
        trial.judge().is_pass()
    }

    /// An edit moves the comments, so each text is read anew.
    fn expectation(&self, source: &Source) -> Option<Expectation> {
        Expectation::find(self.path, source, self.settings.language(self.path), &Files::default())
            .ok()?
    }
}
