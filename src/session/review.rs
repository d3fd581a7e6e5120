//! Finding and repairing a program's mistakes without running it for its result.

use std::time::Duration;

use super::Session;
use super::wrong_language::{are_akin, likelier_language, suggest_language};
use crate::diagnostic::{Diagnostic, Error, ErrorKind, Problem};
use crate::language::{Event, Options, Type, Wanted};
use crate::repair::{Effort, Repairs, Request, Trial};
use crate::text::Source;

/// What [`Session::review`] finds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Review {
    /// The errors, or else the principal type if the language has types.
    pub outcome: Result<Option<Type>, Error>,
    /// None unless [`Options::warnings`](crate::Options::warnings) asks for them.
    pub warnings: Vec<Diagnostic>,
}

/// What [`Session::repair`] makes of a program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Repair {
    /// The text after the edits, under the same name.
    pub source: Source,
    /// The mistakes that those mend, placed in the text before them.
    pub mended: Vec<Diagnostic>,
    /// The review of the new text.
    pub review: Review,
}

/// What [`Session::repair_with`] may do, and what it knows.
#[derive(Clone, Default)]
#[must_use]
pub struct RepairOptions<'a> {
    guess: bool,
    stated_result: Option<&'a dyn Fn(&Source) -> bool>,
}

impl<'a> RepairOptions<'a> {
    /// Only sure edits, and no stated result.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the guesses as well. [`Diagnostic::is_sure`] tells them apart.
    pub fn guess(self, guess: bool) -> Self {
        Self { guess, ..self }
    }

    /// Chooses between edits by a test of whether a program gives the result that it should. The
    /// test is made many times, so it should run the program under a limit.
    pub fn stated_result(self, gives_it: &'a dyn Fn(&Source) -> bool) -> Self {
        Self { stated_result: Some(gives_it), ..self }
    }
}

impl std::fmt::Debug for RepairOptions<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("RepairOptions").field("guess", &self.guess).finish_non_exhaustive()
    }
}

impl Session {
    /// Finds the errors and warnings of a program in any language. Nothing is run or bound.
    ///
    /// ```
    /// use simpl::{Code, Options, Session, Source};
    ///
    /// let source = Source::new("f.spl", "fn n => succ n-1");
    /// let review = Session::new(Options::new().warnings(true)).review(&source);
    /// assert_eq!(review.outcome?.unwrap().as_str(), "int -> int");
    /// assert_eq!(review.warnings[0].code(), Code::MisleadingSpaces);
    /// # Ok::<(), simpl::Error>(())
    /// ```
    pub fn review(&mut self, source: &Source) -> Review {
        let mut warnings = Vec::new();
        let mut sink = |event| {
            if let Event::Warning(warning) = event {
                warnings.push(warning);
            }
        };
        let outcome =
            self.read(source, &mut sink, |frontend, text, context| frontend.check(text, context));
        let outcome = outcome.map_err(|mut error| {
            suggest_language(&mut error, source, &self.options);
            error
        });
        Review { outcome, warnings }
    }

    /// Makes the edits to a program that are [sure](Diagnostic::is_sure).
    ///
    /// A Scheme program is also tried for a bounded number of steps, and is left alone if it works.
    ///
    /// ```
    /// let source = simpl::Source::new("f.spl", "hd tl [1, 2]");
    /// let repair = simpl::Session::default().repair(&source);
    /// assert_eq!(repair.source.text(), "hd (tl (1 :: 2 :: nil))");
    /// assert_eq!(repair.mended.len(), 2);
    /// ```
    pub fn repair(&mut self, source: &Source) -> Repair {
        self.repair_with(source, &RepairOptions::new())
    }

    /// [`Session::repair`], with guesses or with a result that the program should give.
    ///
    /// ```
    /// use simpl::{RepairOptions, Session, Source};
    ///
    /// let gives_9 = |it: &Source| simpl::run(it.text()).is_ok_and(|it| it.as_int() == Some(9));
    /// let options = RepairOptions::new().stated_result(&gives_9);
    /// let repair = Session::default().repair_with(&Source::new("f.spl", "2 * (1 + 3 + 1"), &options);
    /// assert_eq!(repair.source.text(), "2 * (1 + 3) + 1");
    /// ```
    pub fn repair_with(&mut self, source: &Source, options: &RepairOptions) -> Repair {
        let (mut repaired, mut mended, left) = self.search(source, options);
        if !mended.is_empty() && self.is_best_left_alone(source, options) {
            (repaired, mended) = (source.clone(), Vec::new());
        }
        let mut review = self.review(&repaired);
        if review.outcome.is_err() && self.can_judge(options) {
            // What is offered should agree with what the runs have shown.
            let left = left.or_else(|| self.search(&repaired, &options.clone().guess(false)).2);
            review.outcome = left.map_or(review.outcome, Err);
        }
        if review.outcome.is_ok()
            && let Some(Err(failure)) = trial(&self.options, &repaired)
        {
            review.warnings.retain(|warning| warning.code() != failure.chief().code());
            review.outcome = Err(failure);
        }
        Repair { source: repaired, mended, review }
    }

    /// The repaired text and the edits in it. If there are none, also the errors that it has.
    fn search(
        &mut self,
        source: &Source,
        options: &RepairOptions,
    ) -> (Source, Vec<Diagnostic>, Option<Error>) {
        let (known, settings) = (self.sources.len(), self.options.clone());
        let judge = |text: &str| match (options.stated_result, source.with_runnable(text)) {
            (Some(gives_it), text) if gives_it(&text) => Trial::Confirms,
            (None, text) if !matches!(trial(&settings, &text), Some(Err(_))) => Trial::SaysNothing,
            _ => Trial::Refutes,
        };
        let trial = self.can_judge(options).then_some(&judge as &dyn Fn(&str) -> Trial);
        let request = Request { effort: Effort::Thorough, makes_guesses: options.guess, trial };
        let found = self.with_context(Wanted::Text, &mut |_| (), |frontend, context| {
            frontend.repair(context.sources.add(source).ok()?, request, context)
        });
        let result = match found {
            Some(Repairs { made, left, .. }) if made.is_empty() => {
                let errors =
                    Problem::join(left.into_iter().filter(|it| !it.is_warning()).collect());
                (source.clone(), Vec::new(), errors.err().map(|it| Error::new(it, &self.sources)))
            }
            Some(Repairs { made, repaired, .. }) => {
                let made = made.into_iter().map(|problem| Diagnostic::new(problem, &self.sources));
                (source.with_runnable(&repaired), made.collect(), None)
            }
            None => (source.clone(), Vec::new(), None),
        };
        self.sources.truncate(known);
        result
    }

    fn can_judge(&self, options: &RepairOptions) -> bool {
        options.stated_result.is_some() || self.options.language.facts().is_scheme
    }

    /// Whether a program is in another language, or does what it should as it is.
    fn is_best_left_alone(&self, source: &Source, options: &RepairOptions) -> bool {
        let other = likelier_language(source, &self.options);
        other.is_some_and(|other| !are_akin(other, self.options.language))
            || match options.stated_result {
                Some(gives_it) => gives_it(source),
                None => !options.guess && matches!(trial(&self.options, source), Some(Ok(()))),
            }
    }
}

/// How a short run of a Scheme program ends, which has no types to vouch for it. `None` for another
/// language, or if the run does not end.
fn trial(options: &Options, source: &Source) -> Option<Result<(), Error>> {
    const STEPS: u64 = 1_000_000;
    // One step with huge integers can take long.
    const TIME: Duration = Duration::from_secs(1);
    options.language.facts().is_scheme.then_some(())?;
    let steps = options.limits.steps.map_or(STEPS, |limit| limit.min(STEPS));
    let time = options.limits.time.map_or(TIME, |limit| limit.min(TIME));
    let mut failure = None;
    Session::new(options.clone().max_steps(steps).timeout(time).warnings(false)).finish(
        source,
        |event| {
            if let Event::Failure(error) = event {
                failure.get_or_insert(error);
            }
        },
    );
    match failure {
        Some(error) if matches!(error.kind(), ErrorKind::Limit(_)) => None,
        failure => Some(failure.map_or(Ok(()), Err)),
    }
}
