//! Noticing that a faulty program was written in another language.

use crate::diagnostic::{Code, Error, ErrorKind, Setting, SourceMap};
use crate::language::{Context, Language, Options, Stats, Wanted};
use crate::limits::{Budget, Interrupter};
use crate::text::Source;

/// Adds to an error that its program seems to be in another language, if it does.
pub fn suggest_language(error: &mut Error, source: &Source, options: &Options) {
    let is_misreading = matches!(error.kind(), ErrorKind::Syntax | ErrorKind::Type)
        || matches!(
            error.chief().code(),
            Code::UnboundName | Code::MalformedForm | Code::ForeignSyntax
        );
    let Some(other) = is_misreading.then(|| likelier_language(source, options)).flatten() else {
        return;
    };
    if !are_akin(other, options.language) {
        error.strip();
    } else if error.diagnostics().iter().all(|each| each.code() == Code::MalformedForm) {
        // The other Scheme may just be slower to notice.
        return;
    }
    error.help(format!(
        "this looks like {}; run it with {}",
        other.facts().title,
        Setting::Language(other.name())
    ));
}

/// Whether a program of the one might have been meant for the other.
pub fn are_akin(a: Language, b: Language) -> bool {
    a.facts().is_scheme && b.facts().is_scheme
}

pub fn likelier_language(source: &Source, options: &Options) -> Option<Language> {
    const LONGEST: usize = 64 << 10;
    let recognises = |language: Language| {
        let plain = Options::new().language(language);
        let budget = &Budget::new(options.limits, Interrupter::default());
        let kept = (&mut SourceMap::default(), &mut None, &mut Stats::default());
        let mut sink = |_| ();
        let context = &mut Context::new((&plain, budget), kept, Wanted::Text, &mut sink);
        let mut frontend = (language.facts().start)(&plain);
        context.sources.add(source).is_ok_and(|text| frontend.recognises(text, context))
    };
    Language::ALL
        .iter()
        .copied()
        .filter(|&other| other != options.language && source.text().len() <= LONGEST)
        .find(|&other| recognises(other))
        .filter(|_| !recognises(options.language))
}
