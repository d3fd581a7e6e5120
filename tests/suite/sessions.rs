//! Principal types, and what one entry leaves for the next.

use simpl::{ErrorKind, Language, Options, Session};

#[track_caller]
fn check(language: Language, dialogue: &[(&str, &str)]) {
    let mut session = Session::new(Options::new().language(language).max_steps(100_000));
    for &(entry, expected) in dialogue {
        let line = session.enter(entry).unwrap_or_else(|error| error.verdict().into());
        assert_eq!(line, expected, "{entry}");
    }
}

#[test]
fn principal_types() {
    for (program, expected) in [
        (
            "rec map => fn f => fn l => if l = nil then nil else f (hd l) :: map f (tl l)",
            "('a -> 'b) -> 'a list -> 'b list",
        ),
        ("fn a => fn b => (a, 1) = b", "''a -> ''a * int -> bool"),
        (
            "((1, true), (succ, ref nil :: nil))",
            "(int * bool) * ((int -> int) * '_a list ref list)",
        ),
        ("fn x => ref x", "'a -> 'a ref"),
        ("fn s => case s of inl x => lazy x | inr y => shd y", "'a + 'a lazy stream -> 'a lazy"),
    ] {
        assert_eq!(simpl::check(program).unwrap().as_str(), expected);
    }
}

#[test]
fn a_refused_entry_fixes_no_weak_variable() {
    check(
        Language::Simpl,
        &[
            ("let r = ref nil", "val r = ref [] : '_a list ref"),
            ("r := 1 :: nil; 1 + true", "type error"),
            ("r := true :: nil", "() : unit"),
            ("r", "ref [true] : bool list ref"),
        ],
    );
}

#[test]
fn a_failed_entry_binds_nothing_but_its_assignments_stand() {
    check(
        Language::Simpl,
        &[
            ("let r = ref nil", "val r = ref [] : '_a list ref"),
            ("let x = (r := 1 :: nil; 1 / 0)", "runtime error"),
            ("x", "type error"),
            ("r := true :: nil", "type error"),
            ("!r", "[1] : int list"),
        ],
    );
}

#[test]
fn a_lazy_value_that_failed_can_be_forced_again() {
    check(
        Language::Simpl,
        &[
            ("let r = ref 0", "val r = ref 0 : int ref"),
            ("let x = lazy (6 / !r)", "val x = lazy : int lazy"),
            ("force x", "runtime error"),
            ("r := 2; force x", "3 : int"),
        ],
    );
}

#[test]
fn an_extension_word_is_a_keyword_until_it_is_bound() {
    check(
        Language::Simpl,
        &[
            ("lazy 1", "lazy : int lazy"),
            ("let lazy = 2", "val lazy = 2 : int"),
            ("lazy", "2 : int"),
        ],
    );
}

#[test]
fn a_failed_scheme_definition_binds_nothing() {
    check(
        Language::Scheme3110,
        &[
            ("(define x (car 1))", "runtime error"),
            ("x", "runtime error"),
            ("(define x 1)", "()"),
            ("(define x (car 1))", "runtime error"),
            ("x", "1"),
        ],
    );
}

#[test]
fn a_session_outlives_a_limit() {
    let mut session = Session::new(Options::new().max_memory(2 << 20));
    session.enter("let kept = 1 :: 2 :: nil").unwrap();
    let error = session.run("(rec f => fn l => f (0 :: l)) kept").unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::Limit(_)));
    assert_eq!(session.enter("kept").unwrap(), "[1, 2] : int list");
}

#[test]
fn an_error_gives_its_place() {
    let error: Box<dyn std::error::Error + Send + Sync> =
        simpl::run("1 +\n true").unwrap_err().into();
    let error = error.downcast::<simpl::Error>().unwrap();
    assert_eq!((error.kind(), error.span()), (ErrorKind::Type, Some(5..9)));
}

#[test]
fn a_later_in_takes_the_declaration_back() {
    check(
        Language::Simpl,
        &[
            ("let x = 1", "val x = 1 : int"),
            ("let x = true", "val x = true : bool"),
            ("in x + 1 end", "type error"),
            ("in not x end", "false : bool"),
            ("x", "1 : int"),
            ("in x end", "syntax error"),
        ],
    );
}

#[test]
fn each_weak_variable_has_a_name_of_its_own() {
    check(
        Language::Simpl,
        &[
            ("let r = ref nil", "val r = ref [] : '_a list ref"),
            ("let s = ref nil", "val s = ref [] : '_b list ref"),
            ("(s, (r, nil))", "(ref [], (ref [], [])) : '_b list ref * ('_a list ref * 'c list)"),
            ("(nil, r)", "([], ref []) : 'b list * '_a list ref"),
            ("r := !s; s", "ref [] : '_a list ref"),
        ],
    );
}

#[test]
fn a_negative_operand_is_bracketed() {
    let program = "(ref ~2, (inl ~(65536 * 65536 * 65536 * 65536), ~1))";
    let pretty = simpl::run(program).unwrap().pretty();
    assert!(pretty.starts_with("(ref (-2), (inl (-18446744073709551616), -1))"), "{pretty}");
}

#[test]
fn a_stream_that_an_entry_consumes_is_freed() {
    let mut session = Session::new(Options::new().max_memory(2 << 20));
    let definitions = "let rec from = fn n => n ::: from (n + 1)
        let rec keep = fn p => fn s => if p (shd s) then shd s ::: keep p (stl s) else keep p (stl s)
        let rare = keep (fn n => n % 100000 = 0) (from 0)";
    session.enter(definitions).unwrap();
    for stream in ["rare", "(keep (fn n => n % 100000 = 0) (from 0))"] {
        let items = session.enter(&format!("stake 3 {stream}")).unwrap();
        assert_eq!(items, "[0, 100000, 200000] : int list");
    }
    // The price: what let go of its start cannot start again.
    session.enter("let s = keep (fn n => 1 / (200000 - n) = 0 andalso n = 0) (from 0)").unwrap();
    assert_eq!(session.enter("stl s").unwrap_err().message(), "division by zero");
    assert!(session.enter("stl s").unwrap_err().message().contains("cannot start again"));
}
