//! The library, as the playground's script calls it. `web/src/protocol.ts` has the other side.
//!
//! A request and its answers are JSON, and their offsets count UTF-16 units.

mod offsets;
mod request;

use serde_json::{Value, json};
use simpl::ide::Document;
use simpl::{Colour, Diagnostic, ErrorKind, Event, Format, Session, Severity, Source};
use wasm_bindgen::prelude::{JsError, JsValue, wasm_bindgen};

use offsets::Offsets;
use request::{Request, Task};

/// A run gives each line to `write` as it comes, with its kind.
#[wasm_bindgen]
pub fn answer(request: &str, write: &js_sys::Function) -> Result<String, JsError> {
    let request: Request = serde_json::from_str(request)?;
    let (options, source) = (
        request.options().ok_or(JsError::new("unknown language"))?,
        Source::new("program", &request.code),
    );
    let (document, offsets) =
        (Document::new(source.clone(), options.clone()), Offsets::of(source.text()));
    let write =
        |kind: &str, text: &str| _ = write.call2(&JsValue::NULL, &kind.into(), &text.into());
    let answer = match request.task {
        Task::Run => {
            Session::new(options).finish(&source, |event| show(event, write));
            Value::Null
        }
        Task::Enter => {
            Session::new(options).interact(&source, |event| show(event, write));
            Value::Null
        }
        Task::Watch => {
            let mut account = None;
            Session::new(options).finish(&source, |event| {
                if let Event::Failure(error) = event
                    && let ErrorKind::Limit(_) = error.kind()
                {
                    account = error.diagnostics().first().map(activity);
                }
            });
            json!(account)
        }
        Task::Check => {
            match Session::new(options).check_source(&source) {
                Ok(ty) => write("answer", ty.as_str()),
                Err(error) => show(Event::Failure(error), write),
            }
            Value::Null
        }
        Task::Diagnose => document.diagnostics().iter().map(|it| diagnostic(it, &offsets)).collect(),
        Task::Format => match document.format() {
            Ok(text) => json!({ "text": text }),
            Err(error) => {
                let is_limit = matches!(error.kind(), ErrorKind::Limit(_));
                json!({ "limit": is_limit.then(|| error.message()) })
            }
        },
        Task::Hover { at } => json!(document.hover(offsets.byte(at)).ok().flatten().map(|hover| {
            json!({ "from": offsets.unit(hover.range.start), "to": offsets.unit(hover.range.end), "type": hover.ty })
        })),
        Task::Complete { at } => {
            let names = document.completions(offsets.byte(at)).unwrap_or_default();
            let options: Value = names.into_iter().map(|it| json!({ "label": it.name, "detail": it.ty.unwrap_or_default() })).collect();
            json!({ "from": offsets.unit(document.word_before(offsets.byte(at)).start), "options": options })
        }
        Task::Explain { view } => {
            let (html, error) = Session::new(options).explain(&source, view, Format::HtmlFragment);
            json!({ "html": html, "refusal": error.filter(|_| html.is_empty()).map(|error| error.message().to_owned()) })
        }
    };
    Ok(answer.to_string())
}

fn show(event: Event, write: impl Fn(&str, &str)) {
    match event {
        Event::Printed(line) => write("printed", &line),
        Event::Answer(answer) => {
            write("answer", answer.text());
            answer.ty().into_iter().for_each(|ty| write("type", ty.as_str()));
        }
        Event::Failure(error) => {
            write("verdict", error.verdict());
            write("error", &error.render(Colour::Never));
        }
        Event::Remark(error) => write("error", &error.render(Colour::Never)),
        Event::Warning(warning) => write("warning", &warning.render(Colour::Never)),
        _ => {}
    }
}

/// Where a stopped run was, and what it was doing.
fn activity(stop: &Diagnostic) -> Value {
    let line = stop.labels().first().map(|label| label.position().line);
    json!({ "line": line, "notes": stop.notes().collect::<Value>() })
}

fn diagnostic(found: &Diagnostic, offsets: &Offsets) -> Value {
    let place = found.labels().first().map_or(0..0, |label| label.span());
    let edits = found.edits().iter().map(|edit| {
        json!({ "from": offsets.unit(edit.span().start), "to": offsets.unit(edit.span().end), "insert": edit.text() })
    });
    json!({
        "from": offsets.unit(place.start),
        "to": offsets.unit(place.end),
        "severity": if found.severity() == Severity::Warning { "warning" } else { "error" },
        "message": found.summary(),
        "edits": edits.collect::<Value>(),
        "sure": found.is_sure(),
    })
}
