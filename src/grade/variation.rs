//! The habits that change the answers of many programs at once, and what each program then gives.

use std::fmt;

use super::case::{Answer, Case, Outcome};
use super::oracle::Oracle;
use crate::language::Edition;
use crate::ml::generate::{Form, Tree};
use crate::ml::oracle::Operand;

/// A common way to depart from the specification. It is reported once, costs only the marks of its
/// own rules, and can be [allowed](super::Grader::allow).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Variation {
    /// A text that breaks the grammar is refused, but not with `syntax error`.
    SyntaxException,
    /// A reference prints as its address, and not as its content.
    ReferenceAddress,
    /// An argument, a binding or a part of a pair or a list is evaluated only when it is needed.
    Lazy,
    /// `;` or `while` is typed as in the other edition.
    OtherEdition,
    /// A name that `let` binds has one type. Edition 4.2 permits this.
    MonomorphicLet,
    /// `fst`, `snd`, `hd` and `tl` have one type each. Edition 4.2 permits this.
    MonomorphicLibrary,
}

impl Variation {
    /// Every variation. A later release may add some.
    pub const ALL: &[Self] = &[
        Self::SyntaxException,
        Self::ReferenceAddress,
        Self::Lazy,
        Self::OtherEdition,
        Self::MonomorphicLet,
        Self::MonomorphicLibrary,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::SyntaxException => "syntax-exception",
            Self::ReferenceAddress => "ref-address",
            Self::Lazy => "lazy",
            Self::OtherEdition => "other-edition",
            Self::MonomorphicLet => "monomorphic-let",
            Self::MonomorphicLibrary => "monomorphic-library",
        }
    }

    /// What the interpreter does, in a few words.
    pub fn summary(self) -> &'static str {
        match self {
            Self::SyntaxException => "a syntax error does not print `syntax error`",
            Self::ReferenceAddress => "a reference prints its address",
            Self::Lazy => "evaluation is lazy",
            Self::OtherEdition => "`;` or `while` is typed as in the other edition",
            Self::MonomorphicLet => "`let` is not polymorphic",
            Self::MonomorphicLibrary => "a predefined function works at only one type",
        }
    }

    /// The change that makes an interpreter follow this edition.
    pub fn remedy(self, edition: Edition) -> &'static str {
        match (self, edition) {
            (Self::SyntaxException, _) => {
                "Catch every exception that the parser throws, and print `syntax error`."
            }
            (Self::ReferenceAddress, _) => {
                "After `ref@`, print the value that the memory holds at that address."
            }
            (Self::Lazy, _) => {
                "Evaluate arguments, `let` bindings and the parts of pairs and lists at once, even if they are never used."
            }
            (Self::OtherEdition, Edition::V4_2) => {
                "Let the left side of `;` and the body of a loop have any type."
            }
            (Self::OtherEdition, _) => {
                "Require the left side of `;` and the body of a loop to have type `unit`."
            }
            (Self::MonomorphicLet, _) => {
                "Generalise the type of what `let` binds, and give each use fresh type variables."
            }
            (Self::MonomorphicLibrary, _) => {
                "Give each use of `fst`, `snd`, `hd` and `tl` fresh type variables."
            }
        }
    }

    /// Those that are no fault in an edition, because it counts their opposite as a bonus.
    pub(super) fn within(edition: Edition) -> &'static [Self] {
        if edition == Edition::V4_2 {
            &[Self::MonomorphicLet, Self::MonomorphicLibrary]
        } else {
            &[]
        }
    }

    /// The rules whose marks it costs. Their programs that it disturbs are its probes.
    pub(super) fn rules(self) -> &'static [&'static str] {
        match self {
            Self::SyntaxException | Self::ReferenceAddress => &["R-LINE"],
            Self::Lazy => &["E-APP", "E-LET", "E-PAIR", "E-CONS"],
            Self::OtherEdition => &["T-SEQ", "T-LOOP"],
            Self::MonomorphicLet => &["T-LET"],
            Self::MonomorphicLibrary => &["T-NAME"],
        }
    }

    /// A program of the suite that is like the probes, and that it leaves alone. An interpreter
    /// that fails this too has some wider fault.
    pub(super) fn control(self) -> &'static str {
        match self {
            Self::SyntaxException => "42",
            Self::ReferenceAddress => "!(ref 1)",
            Self::Lazy => "let r = ref 1 in r := 2; r := (!r) + 1; (!r) end",
            Self::OtherEdition => "true + 1",
            Self::MonomorphicLet => "let x = 1 in x + x end",
            Self::MonomorphicLibrary => "hd (1 :: 2 :: nil)",
        }
    }

    pub(super) fn disturbs(self, oracle: &Oracle, case: &Case) -> bool {
        !self.answers(oracle, case).is_empty()
    }

    /// The wrong answers that it may lead to.
    pub(super) fn answers(self, oracle: &Oracle, case: &Case) -> Vec<Answer> {
        use Operand::{Argument, Binding, Part};
        const KINDS_OF_LAZINESS: [&[Operand]; 5] =
            [&[Binding], &[Argument], &[Part], &[Binding, Argument], Operand::ALL];
        let Case { program, expected, outcome, .. } = case;
        let changed = |answer: Option<String>| answer.filter(|it| it != expected).map(Answer::Line);
        let refused_as = |rewrite: fn(&Tree) -> String| {
            let is_refused = case.tree.as_ref().is_some_and(|it| !oracle.is_typed(&rewrite(it)));
            Vec::from_iter(is_refused.then_some(Answer::Any(Outcome::TypeError)))
        };
        match (self, outcome) {
            (Self::SyntaxException, Outcome::SyntaxError) => {
                Outcome::STRAY_EXCEPTION.map(Answer::Any).into()
            }
            (Self::SyntaxException, _) | (_, Outcome::SyntaxError) => Vec::new(),
            (Self::OtherEdition, _) => {
                Vec::from_iter(changed(oracle.by_the_other_edition(program)))
            }
            (_, Outcome::TypeError) => Vec::new(),
            (Self::ReferenceAddress, _) => {
                let before = expected.split_once("ref@").map(|(before, _)| format!("{before}ref@"));
                Vec::from_iter(before.map(Answer::Address))
            }
            (Self::Lazy, _) => {
                let answers = KINDS_OF_LAZINESS.map(|delayed| oracle.by_need(program, delayed));
                answers.into_iter().filter_map(changed).collect()
            }
            (Self::MonomorphicLet, _) => refused_as(|tree| without_let(tree).to_string()),
            (Self::MonomorphicLibrary, _) => refused_as(with_one_library),
        }
    }
}

impl fmt::Display for Variation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

/// A parameter is never generalised.
fn without_let(tree: &Tree) -> Tree {
    let mut parts: Vec<_> = tree.parts.iter().map(without_let).collect();
    match &tree.form {
        Form::Let(name) => Form::Fn(name.clone()).of(parts.split_off(1)).applied(parts.remove(0)),
        form => form.clone().of(parts),
    }
}

/// The four functions are parameters, and share their type variables, as they often do then.
fn with_one_library(tree: &Tree) -> String {
    let sharing = "fn p => fn l => (snd p, fst p :: hd l :: tl l)";
    format!("(fn fst => fn snd => fn hd => fn tl => ({sharing}, {tree})) fst snd hd tl")
}
