//! What must hold of the parser and of the analysis, for the fuzzer.

use super::analysis::{Analysis, Inputs, Target};
use super::syntax::{self, Ast, Expr, Injections, Kind};
use super::types::{Namer, Table};
use crate::diagnostic::Problem;
use crate::language::{Options, Stats};
use crate::text::characters::skip_blanks;
use crate::text::{Span, Text};

/// Any text gives a tree. Unless it has an error, that has no error node, and its spans nest.
pub fn recovery_ends_within_the_text(text: &str, options: &Options) {
    let text = Text::detached(text);
    let parsed = Inputs::standalone(options, |inputs| {
        inputs.with_grammar(Injections::Names, |it| syntax::parse(text, it, inputs.budget))
    });
    let Ok((ast, errors)) = parsed else { return };
    assert_nothing_is_lost(&ast);
    errors.problems().iter().for_each(|problem| problem.assert_lies_in(text));
    for id in ast.within(ast.root) {
        text.assert_holds(ast.span(id));
        // A missing part lies at the next token, and so outside its parent.
        if errors.problems().is_empty() {
            assert!(!matches!(ast[id], Expr::Error(_)));
            let mut parts = ast[id].children().into_iter();
            assert!(parts.all(|part| ast.span(id).contains(ast.span(part))));
        }
    }
    ast.binders().for_each(|binder| text.assert_holds(ast.place_of(binder)));
}

/// Only blanks lie between the tokens and comments.
fn assert_nothing_is_lost(Ast { text, tokens, comments, .. }: &Ast) {
    let written = tokens.iter().filter(|token| token.kind != Kind::EndOfText);
    let mut spans: Vec<Span> = written.map(|it| it.span).chain(comments.iter().copied()).collect();
    spans.sort_unstable();
    if tokens.iter().all(|token| token.kind != Kind::UnclosedComment) {
        spans.push(text.whole().just_after());
    }
    let mut previous = text.whole().just_before();
    for span in spans {
        assert!(previous.end <= span.start && skip_blanks(text.between(previous, span)).is_empty());
        previous = span;
    }
}

/// Any text is analysed. Each name finds a binder of its spelling, and each fault is reported.
pub fn analysis_ends_within_the_text(text: &str, options: &Options) {
    const LONGEST_TYPE: usize = 200;
    let (text, table) = (Text::detached(text), &mut Table::new());
    Inputs::standalone(options, |inputs| {
        let Ok(analysis) = Analysis::of(text, table, inputs, &mut Stats::default()) else { return };
        let Analysis { ast, names, typing, .. } = &analysis;
        let errors: &[Problem] = typing.errors.problems();
        errors.iter().for_each(|problem| problem.assert_lies_in(text));
        assert_eq!(errors.is_empty(), typing.faults.is_empty());
        for id in ast.within(ast.root) {
            let Expr::Name(name) = ast[id] else { continue };
            match names.target(id) {
                Target::Local(binder) => assert!(ast.name_of(binder) == name),
                Target::Unbound => assert!(!analysis.is_sound()),
                _ => {}
            }
        }
        if analysis.is_sound() {
            let ty = Namer::for_results().shortened(analysis.table, typing.result, LONGEST_TYPE);
            assert!(
                ty.split([' ', '(', ')']).all(|word| word != "_"),
                "a correct program has the error type: {ty}"
            );
        }
    });
}
