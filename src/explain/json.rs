//! Steps as JSON. `docs/steps.md` describes the fields.

use serde_json::{Value, json};

use super::steps::{Moment, Outcome, ShownCell, Steps};
use crate::diagnostic::Error;

/// There are no steps if the program could not be read.
pub fn of(steps: Option<&Steps>, error: Option<&Error>) -> String {
    let outcome = match steps.map_or(Outcome::Error, |it| it.outcome) {
        Outcome::Value => "value",
        Outcome::Error => "error",
        Outcome::Stuck => "stuck",
        Outcome::Cut => "cut",
    };
    let object = json!({
        "steps": steps.iter().flat_map(|it| &it.moments).map(moment).collect::<Value>(),
        "outcome": outcome,
        "conclusion": steps.map(|it| &it.conclusion),
        "witness": steps.and_then(|it| it.witness.as_ref()),
        "error": error.map(Error::message),
    });
    format!("{object}\n")
}

fn cell(ShownCell { name, content, is_changed }: &ShownCell) -> Value {
    json!({ "name": name, "content": content, "changed": is_changed })
}

fn moment(moment: &Moment) -> Value {
    let characters = |bytes: usize| moment.expression[..bytes].chars().count();
    let redex = moment.redex.as_ref();
    json!({
        "number": moment.number,
        "program": moment.program,
        "definitions": moment.definitions,
        "expression": moment.expression,
        "redex": redex.map(|it| json!({ "start": characters(it.start), "end": characters(it.end) })),
        "rule": moment.rule,
        "returns_at": moment.returns_at,
        "cells": moment.cells.iter().map(cell).collect::<Value>(),
        "printed": moment.printed,
    })
}
