//! The objects of `--json`. `docs/command-line.md` describes them.

use serde_json::{Value, json};
use simpl::{Error, ErrorKind, Limit, Type};

use super::transcript::Transcript;

pub fn run(transcript: &Transcript) -> Value {
    let (earlier, last) = transcript.split();
    object(last, earlier, transcript.ty.as_ref(), transcript.failures.first())
}

pub fn check(result: &Result<Type, Error>) -> Value {
    match result {
        Ok(ty) => object(ty.as_str(), "", Some(ty), None),
        Err(error) => object(error.verdict(), "", None, Some(error)),
    }
}

fn object(output: &str, printed: &str, ty: Option<&Type>, failure: Option<&Error>) -> Value {
    let printed: Vec<_> = printed.lines().collect();
    json!({ "output": output, "printed": printed, "type": ty.map(Type::as_str), "error": failure.map(error) })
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
