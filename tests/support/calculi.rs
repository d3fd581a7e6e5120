//! What must hold of the terms of λ, SKI and Dyn.

use simpl::ErrorKind;
use simpl::calculus::{Calculus, Term};

use super::choices::Choices;
use super::input::{roomy, split, tight};
use super::{Case, terms};

const CALCULI: [Calculus; 3] = [Calculus::Lambda, Calculus::Ski, Calculus::Dyn];

fn any_term(bytes: &[u8]) -> Term {
    let (mut choices, body) = split(bytes);
    terms::generate(&mut Choices::new(body), choices.pick(&CALCULI))
}

fn assert_parses_back(term: &Term) {
    let parsed = Term::parse(term.calculus(), &term.to_string()).unwrap();
    assert!(parsed.is_alpha_equivalent(term), "{term:?} came back as {parsed:?}");
}

pub fn any_text_is_a_term_or_an_error(bytes: &[u8]) -> Case {
    let (mut choices, body) = split(bytes);
    let text = String::from_utf8_lossy(body);
    match Term::parse(choices.pick(&CALCULI), &text) {
        Ok(term) => assert_parses_back(&term),
        Err(error) => assert!(error.span().is_some_and(|span| text.get(span).is_some()), "{error}"),
    }
    Case::Checked
}

pub fn a_printed_term_parses_back(bytes: &[u8]) -> Case {
    let written = any_term(bytes);
    // Only reduction makes terms whose names could be captured.
    let derived = [written.reduce(&tight()), written.normalize(&tight())];
    derived.iter().flatten().chain([&written]).for_each(assert_parses_back);
    Case::Checked
}

pub fn normalize_agrees_with_repeated_reduce(bytes: &[u8]) -> Case {
    let start = any_term(bytes);
    let (mut term, normal) = (start.clone(), start.normalize(&tight()).map_err(|e| e.kind()));
    for _ in 0..20 {
        match (term.reduce(&tight()).map_err(|error| error.kind()), &normal) {
            (Err(ErrorKind::Limit(_)), _) | (_, Err(ErrorKind::Limit(_))) => break,
            (Ok(next), _) if !next.is_alpha_equivalent(&term) => term = next,
            (Ok(_), Ok(normal)) => {
                assert!(normal.is_alpha_equivalent(&term), "{start:?}: {normal:?} or {term:?}");
                return Case::Checked;
            }
            (end, _) => {
                assert_eq!(end.err(), normal.err(), "{start:?}");
                return Case::Checked;
            }
        }
    }
    Case::Skipped
}

pub fn the_way_through_ski_keeps_the_normal_form(bytes: &[u8]) -> Case {
    let term = terms::generate(&mut Choices::new(bytes), Calculus::Lambda);
    let (Ok(expected), limits) = (term.normalize(&tight()), roomy(&tight())) else {
        return Case::Skipped;
    };
    let back = term.compile(&limits).and_then(|ski| ski.compile(&limits)).unwrap();
    let actual = back.normalize(&limits).unwrap();
    assert!(actual.is_alpha_equivalent(&expected), "{term:?}: {actual:?} or {expected:?}");
    Case::Checked
}
