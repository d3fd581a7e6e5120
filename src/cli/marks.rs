//! Results in the forms that autograders read.

use std::io;

use clap::ValueEnum;
use quick_xml::Writer;
use quick_xml::events::{BytesDecl, BytesText, Event};
use serde_json::json;

use super::visible::visible;

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum ReportFormat {
    #[default]
    Text,
    /// Gradescope's `results.json`
    Gradescope,
    /// JUnit's XML
    Junit,
}

pub struct Mark {
    pub name: String,
    pub earned: usize,
    /// None are possible for what is optional.
    pub possible: usize,
    pub standing: Standing,
    pub details: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Passed,
    Failed,
    /// It failed, and that costs nothing.
    Excused,
}

fn paragraph(lines: &[String]) -> String {
    lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n")
}

/// `None` for text, which each command writes in its own way. The notes are about the whole run.
pub fn written(
    format: ReportFormat,
    title: &str,
    marks: &[Mark],
    notes: &[String],
) -> io::Result<Option<String>> {
    match format {
        ReportFormat::Text => Ok(None),
        ReportFormat::Gradescope => Ok(Some(gradescope(marks, notes))),
        ReportFormat::Junit => junit(title, marks, notes).map(Some),
    }
}

fn gradescope(marks: &[Mark], notes: &[String]) -> String {
    let test = |mark: &Mark| {
        let mut test = json!({
            "name": visible(&mark.name), "name_format": "text", "score": mark.earned, "max_score": mark.possible,
            "output": paragraph(&mark.details), "output_format": "text", "visibility": "visible",
        });
        if mark.standing != Standing::Excused {
            test["status"] =
                if mark.standing == Standing::Passed { "passed" } else { "failed" }.into();
        }
        test
    };
    let score: usize = marks.iter().map(|mark| mark.earned).sum();
    let mut results = json!({ "score": score, "tests": Vec::from_iter(marks.iter().map(test)) });
    if !notes.is_empty() {
        results["output"] = paragraph(notes).into();
        results["output_format"] = "text".into();
    }
    results.to_string()
}

fn junit(title: &str, marks: &[Mark], notes: &[String]) -> io::Result<String> {
    let count =
        |standing| marks.iter().filter(|mark| mark.standing == standing).count().to_string();
    let (tests, failures, skipped) =
        (marks.len().to_string(), count(Standing::Failed), count(Standing::Excused));
    let totals = [
        ("name", title),
        ("tests", &tests),
        ("failures", &failures),
        ("errors", "0"),
        ("skipped", &skipped),
    ];
    let case = |xml: &mut Writer<_>, mark: &Mark| {
        let name = visible(&mark.name);
        let case =
            xml.create_element("testcase").with_attributes([("classname", title), ("name", &name)]);
        let tag = match mark.standing {
            Standing::Passed => return case.write_empty().map(drop),
            Standing::Failed => "failure",
            Standing::Excused => "skipped",
        };
        let text = paragraph(&mark.details);
        let message = ("message", text.lines().next().unwrap_or_default());
        case.write_inner_content(|xml| {
            xml.create_element(tag)
                .with_attribute(message)
                .write_text_content(BytesText::new(&text))
                .map(drop)
        })
        .map(drop)
    };
    let mut xml = Writer::new_with_indent(Vec::new(), b' ', 2);
    xml.write_event(Event::Decl(BytesDecl::new("1.0", Some("UTF-8"), None)))?;
    xml.create_element("testsuites").with_attributes(totals).write_inner_content(|xml| {
        let suite = xml.create_element("testsuite").with_attributes(totals);
        let content = |xml: &mut Writer<_>| {
            marks.iter().try_for_each(|mark| case(xml, mark))?;
            if !notes.is_empty() {
                xml.create_element("system-out")
                    .write_text_content(BytesText::new(&paragraph(notes)))?;
            }
            Ok(())
        };
        suite.write_inner_content(content).map(drop)
    })?;
    Ok(String::from_utf8_lossy(&xml.into_inner()).into_owned())
}
