//! Runs the examples of every repair rule, and keeps the manual's list of rules up to date.

use super::{RepairOptions, Session};
use crate::diagnostic::{Applicability, Diagnostic, Evidence};
use crate::language::{Language, Options};
use crate::repair::{About, Rule};
use crate::text::Source;

/// Each group has a heading, and the language of its examples.
fn groups() -> [(&'static str, Language, Vec<&'static About>); 5] {
    fn about<F>(rules: impl IntoIterator<Item = &'static Rule<F>>) -> Vec<&'static About>
    where
        F: 'static,
    {
        rules.into_iter().map(|rule| &rule.about).collect()
    }
    use crate::calculus::repair::rules::{FOR_ERRORS, FOR_WARNINGS};
    use crate::scheme::repair::rules::{MP5, SCHEME3110, SHARED};
    [
        ("SimPL", Language::Simpl, about(crate::ml::repair::rules::all())),
        ("Both Schemes", Language::Scheme3110, about(SHARED.into_iter().flatten())),
        ("Scheme3110", Language::Scheme3110, about(SCHEME3110)),
        ("MP5", Language::Mp5, about(MP5)),
        ("The calculi", Language::Calculus, about(FOR_ERRORS.iter().chain(FOR_WARNINGS))),
    ]
}

/// The text after a repair, and the edits of one rule in it.
fn repaired(
    language: Language,
    rule: &About,
    program: &str,
    guess: bool,
) -> (String, Vec<Diagnostic>) {
    let stated = program.split_once("==> ").map(|(_, rest)| rest.trim_end_matches(" *)"));
    let gives_it = |it: &Source| {
        Session::default().run(it.text()).is_ok_and(|value| Some(&*value.to_string()) == stated)
    };
    let options = RepairOptions::new().guess(guess);
    let options = if stated.is_some() { options.stated_result(&gives_it) } else { options };
    let source = Source::new("example", &program.replace('¶', "\n"));
    let mut repair = Session::new(Options::new().language(language)).repair_with(&source, &options);
    repair.mended.retain(|it| it.rule() == Some(rule.name));
    (repair.source.text().replace('\n', "¶"), repair.mended)
}

#[test]
fn each_rule_does_what_its_examples_show() {
    let mut misses = Vec::new();
    for (_, language, rules) in groups() {
        for rule in rules {
            assert!(!rule.examples.is_empty(), "{} has no example", rule.name);
            for example in rule.examples {
                let arrow = [" ⟹ ", " ⟶ ", " ⤳ "].into_iter().find(|it| example.contains(it));
                let (wrong, right) =
                    arrow.and_then(|it| example.split_once(it)).unwrap_or((example, ""));
                let is_sure = arrow.is_some_and(|it| it != " ⤳ ");
                let (text, edits) = repaired(language, rule, wrong, !is_sure);
                let holds = match edits.first() {
                    Some(edit) => text == right && edit.is_sure() == is_sure,
                    None => arrow.is_none(),
                };
                if !holds {
                    let sure = edits.first().map(Diagnostic::is_sure);
                    misses.push(format!(
                        "{}: {example}\n    gives {text} (sure: {sure:?})",
                        rule.name
                    ));
                }
            }
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

fn row(rule: &About) -> String {
    let kind = match rule.applicability {
        Applicability::Sure(Evidence::Translation) => "translation",
        Applicability::Sure(_) => "measured",
        Applicability::Guess => "guess",
        Applicability::WordsOnly => "long shot",
    };
    let (wrong, right) =
        rule.examples[0].split_once(['⟹', '⟶', '⤳']).expect("the first example has an edit");
    let [wrong, right] = [wrong, right].map(|it| it.trim().replace('|', "\\|").replace('¶', " ⏎ "));
    format!("| `{}` | {kind} | `{wrong}` | `{right}` |\n", rule.name)
}

/// `BLESS=1` writes the list anew.
#[test]
fn the_manual_lists_the_rules() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/docs/rules.md");
    let old = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let mut new = old.split("\n## ").next().unwrap().to_owned();
    for (heading, _, rules) in groups() {
        new += &format!("\n## {heading}\n\n| Rule | Kind | Before | After |\n|---|---|---|---|\n");
        new.extend(rules.into_iter().map(row));
    }
    if std::env::var_os("BLESS").is_some() {
        std::fs::write(path, &new).unwrap();
    } else {
        assert!(old == new, "docs/rules.md is out of date; run this test with BLESS=1");
    }
}
