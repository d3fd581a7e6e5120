//! The autograder report: results as Gradescope, JUnit or a spreadsheet has them.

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
    /// Comma-separated values, for a gradebook
    Csv,
}

pub struct TestCase {
    pub name: String,
    pub earned: usize,
    /// None are possible for what is optional.
    pub possible: usize,
    pub outcome: Outcome,
    pub details: Vec<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    Passed,
    Failed,
    /// It failed, and that costs nothing.
    Excused,
}

fn paragraph(lines: &[String]) -> String {
    lines.iter().map(|line| visible(line)).collect::<Vec<_>>().join("\n")
}

/// `None` for text, which each command writes in its own way. The notes are about the whole run.
pub fn report(
    format: ReportFormat,
    title: &str,
    cases: &[TestCase],
    notes: &[String],
) -> io::Result<Option<String>> {
    match format {
        ReportFormat::Text => Ok(None),
        ReportFormat::Gradescope => Ok(Some(gradescope(cases, notes))),
        ReportFormat::Junit => junit(title, cases, notes).map(Some),
        ReportFormat::Csv => {
            let row = |it: &TestCase| {
                csv_row([&it.name, &it.earned.to_string(), &it.possible.to_string()])
            };
            let rows =
                [csv_row(["test", "earned", "possible"])].into_iter().chain(cases.iter().map(row));
            Ok(Some(rows.collect::<Vec<_>>().join("\n")))
        }
    }
}

/// A spreadsheet would run a cell that starts like a formula, unless an apostrophe comes first.
pub fn csv_row(cells: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let cell = |text: &str| {
        let is_formula = text.trim_start().starts_with(['=', '+', '-', '@']);
        let text = format!("{}{}", if is_formula { "'" } else { "" }, visible(text));
        // Some spreadsheets part cells at a semicolon.
        if text.contains([',', ';', '"']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text
        }
    };
    cells.into_iter().map(|text| cell(text.as_ref())).collect::<Vec<_>>().join(",")
}

fn gradescope(cases: &[TestCase], notes: &[String]) -> String {
    let test = |case: &TestCase| {
        // Without a status, Gradescope shows a test with no marks to earn as passed.
        let status = if case.outcome == Outcome::Passed { "passed" } else { "failed" };
        json!({
            "name": visible(&case.name), "name_format": "text", "score": case.earned, "max_score": case.possible,
            "output": paragraph(&case.details), "output_format": "text", "visibility": "visible", "status": status,
        })
    };
    let score: usize = cases.iter().map(|case| case.earned).sum();
    let mut results = json!({ "score": score, "tests": Vec::from_iter(cases.iter().map(test)) });
    if !notes.is_empty() {
        results["output"] = paragraph(notes).into();
        results["output_format"] = "text".into();
    }
    results.to_string()
}

fn junit(title: &str, cases: &[TestCase], notes: &[String]) -> io::Result<String> {
    let count = |outcome| cases.iter().filter(|case| case.outcome == outcome).count().to_string();
    let (tests, failures, skipped) =
        (cases.len().to_string(), count(Outcome::Failed), count(Outcome::Excused));
    let totals = [
        ("name", title),
        ("tests", &tests),
        ("failures", &failures),
        ("errors", "0"),
        ("skipped", &skipped),
    ];
    let write_case = |xml: &mut Writer<_>, case: &TestCase| {
        let name = visible(&case.name);
        let element =
            xml.create_element("testcase").with_attributes([("classname", title), ("name", &name)]);
        let tag = match case.outcome {
            Outcome::Passed => return element.write_empty().map(drop),
            Outcome::Failed => "failure",
            Outcome::Excused => "skipped",
        };
        let text = paragraph(&case.details);
        let message = ("message", text.lines().next().unwrap_or_default());
        element
            .write_inner_content(|xml| {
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
            cases.iter().try_for_each(|case| write_case(xml, case))?;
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
