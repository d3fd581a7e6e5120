//! Finding and repairing a program's mistakes without running it for its result.

use super::Session;
use super::wrong_language::{are_akin, likelier_language, suggest_language};
use crate::diagnostic::{Code, Diagnostic, Error, ErrorKind};
use crate::language::{Event, Type, Wanted};
use crate::repair::Repairs;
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
    /// The text after the sure edits, under the same name.
    pub source: Source,
    /// The mistakes that those mend, placed in the text before them.
    pub mended: Vec<Diagnostic>,
    /// The review of the new text.
    pub review: Review,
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
        let known = self.sources.len();
        let found = self.with_context(Wanted::Text, &mut |_| (), |frontend, context| {
            frontend.repair(context.sources.add(source).ok()?, context)
        });
        let (mut repaired, mut mended) = (source.clone(), Vec::new());
        if let Some(Repairs { problems, repaired: Some(text) }) = found {
            repaired = source.with_runnable(&text);
            mended.extend(
                problems.into_iter().map(|problem| Diagnostic::new(problem, &self.sources)),
            );
            mended.retain(Diagnostic::is_sure);
        }
        self.sources.truncate(known);
        let mut failure = self.trial(&repaired).and_then(Result::err);
        if !mended.is_empty() {
            let language = self.options.language;
            let is_misplaced = likelier_language(source, &self.options)
                .is_some_and(|other| !are_akin(other, language));
            let is_guesswork = mended.iter().any(|mistake| mistake.code() != Code::ForeignSyntax);
            let before = self.trial(source);
            if is_misplaced || matches!(before, Some(Ok(()))) || (is_guesswork && failure.is_some())
            {
                (repaired, mended, failure) =
                    (source.clone(), Vec::new(), before.and_then(Result::err));
            }
        }
        let mut review = self.review(&repaired);
        if let (Ok(_), Some(failure)) = (&review.outcome, failure) {
            review.warnings.retain(|warning| warning.code() != failure.chief().code());
            review.outcome = Err(failure);
        }
        Repair { source: repaired, mended, review }
    }

    /// How a short run of a Scheme program ends, which has no types to vouch for it. `None` for
    /// another language, or if the run does not end.
    fn trial(&self, source: &Source) -> Option<Result<(), Error>> {
        const STEPS: u64 = 1_000_000;
        self.options.language.facts().is_scheme.then_some(())?;
        let steps = self.options.limits.steps.map_or(STEPS, |limit| limit.min(STEPS));
        let mut failure = None;
        Session::new(self.options.clone().max_steps(steps).warnings(false)).finish(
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
}
