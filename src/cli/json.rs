//! The objects of `--json`. `docs/command-line.md` describes them.

use serde_json::{Value, json};
use simpl::{Diagnostic, Error, ErrorKind, Label, Limit, Repair, Review, Severity, Type};

use super::transcript::Transcript;

/// What `check` prints in a language without types.
pub const NO_ERRORS: &str = "ok";

pub fn run(transcript: &Transcript) -> Value {
    let (earlier, last) = transcript.split();
    object(last, earlier, transcript.ty.as_ref(), &transcript.failures, &transcript.warnings)
}

pub fn check(Review { outcome, warnings, .. }: &Review) -> Value {
    match outcome {
        Ok(ty) => {
            object(ty.as_ref().map_or(NO_ERRORS, Type::as_str), "", ty.as_ref(), &[], warnings)
        }
        Err(error) => object(error.verdict(), "", None, std::slice::from_ref(error), warnings),
    }
}

pub fn fix(repair: &Repair) -> Value {
    let mut object = check(&repair.review);
    object["program"] = repair.source.text().into();
    object["mended"] = repair.mended.iter().map(diagnostic).collect();
    object
}

fn object(
    output: &str,
    printed: &str,
    ty: Option<&Type>,
    failures: &[Error],
    warnings: &[Diagnostic],
) -> Value {
    let errors = failures.iter().flat_map(Error::diagnostics).take(Diagnostic::MOST_SHOWN);
    let mut all: Vec<_> = errors.collect();
    let start = |each: &Diagnostic| each.labels().first().map(|label| label.span().start);
    for warning in warnings {
        let later = all.iter().position(|other| start(other) > start(warning));
        all.insert(later.unwrap_or(all.len()), warning);
    }
    json!({
        "output": output,
        "printed": printed.lines().collect::<Vec<_>>(),
        "type": ty.map(Type::as_str),
        "error": failures.first().map(error),
        "diagnostics": all.into_iter().map(diagnostic).collect::<Value>(),
    })
}

fn diagnostic(diagnostic: &Diagnostic) -> Value {
    let worded = |labels: &[Label], key: &str| -> Value {
        let each = |label: &Label| {
            let mut object = place(Some(label));
            object[key] = label.text().into();
            object
        };
        labels.iter().map(each).collect()
    };
    let mut object = place(diagnostic.labels().first());
    object["severity"] =
        if diagnostic.severity() == Severity::Warning { "warning" } else { "error" }.into();
    object["code"] = diagnostic.code().as_str().into();
    object["message"] = diagnostic.message().into();
    object["notes"] = diagnostic.notes().collect();
    object["labels"] = worded(diagnostic.labels(), "message");
    object["edits"] = worded(diagnostic.edits(), "text");
    object["sure"] = diagnostic.is_sure().into();
    object["rule"] = diagnostic.rule().into();
    object
}

fn place(label: Option<&Label>) -> Value {
    let characters = |label: &Label, bytes: usize| label.origin().text()[..bytes].chars().count();
    json!({
        "file": label.map(|label| label.origin().name()),
        "line": label.map(|label| label.position().line),
        "column": label.map(|label| label.position().column),
        "start": label.map(|label| characters(label, label.span().start)),
        "end": label.map(|label| characters(label, label.span().end)),
    })
}

fn error(error: &Error) -> Value {
    let (kind, limit) = match error.kind() {
        ErrorKind::Syntax => ("syntax", None),
        ErrorKind::Type => ("type", None),
        ErrorKind::Assertion => ("assertion", None),
        ErrorKind::Limit(limit) => ("limit", Some(limit_name(limit))),
        _ => ("runtime", None),
    };
    json!({
        "kind": kind,
        "limit": limit,
        "message": error.message(),
        "file": error.origin().map(|source| source.name()),
        "line": error.position().map(|position| position.line),
        "column": error.position().map(|position| position.column),
    })
}

fn limit_name(limit: Limit) -> &'static str {
    match limit {
        Limit::Time => "time",
        Limit::Steps => "steps",
        Limit::Memory => "memory",
        Limit::SourceSize => "source-size",
        Limit::Nesting => "nesting",
        Limit::TypeSize => "type-size",
        Limit::IntegerSize => "integer-size",
        _ => "output-size",
    }
}
