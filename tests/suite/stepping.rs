//! `explain steps`, and the witnesses to type errors.

use simpl::{ErrorKind, Format, Options, Session, Source, Stage};

use crate::support::Case;
use crate::support::stepping::{assert_steps_keep_the_result, steps};

fn view(options: Options, program: &str, format: Format) -> String {
    Session::new(options).explain(&Source::new("t.spl", program), Stage::Steps, format).0
}

fn witness(program: &str) -> Option<String> {
    let error = simpl::check(program).unwrap_err();
    let mut notes = error.diagnostics().iter().flat_map(|it| it.notes());
    notes.find_map(|note| Some(note.split_once("; `simpl explain steps`")?.0.to_owned()))
}

#[test]
fn every_form_is_rewritten() {
    let strict = [
        "let fact = rec f => fn n => if n = 0 then 1 else n * f (n - 1) in fact 1 end",
        "let r = ref 0 in while !r < 1 do (r := !r + 1; print (r, ~1 :: nil)) end",
        "let rec from = fn n => n ::: from (n + 1) in stake 2 (from 1) end",
        "let rec s = 1 + 1 ::: s in shd (stl s) end",
        "let d = lazy (ref 0) in force d := 1; !(force d) end",
        "case inr (1, nil) of inl x => x | inr p => case snd p of nil => ~(fst p) | h :: t => h",
        "let add = fn a => fn b => a + b in let inc = add 1 in not (inc 1 = 2) orelse true end end",
        "1 + hd nil",
        "1 + (if true then nil else 2)",
        "let f = fn x => x + true in 0 end",
        "5 = nil",
        "if true then 1 else nil",
    ];
    let strict = strict.map(|it| view(Options::new(), it, Format::Text));
    let by_need = ["let x = 1 + 2 in (x * x, fst (1, 1 / 0)) end", "ref (1 + 1, 2)"];
    let by_need = by_need.map(|it| view(Options::new().lazy(true), it, Format::Text));
    insta::assert_snapshot!([&strict[..], &by_need].concat().join("\n"));
}

#[test]
fn latex() {
    insta::assert_snapshot!(view(Options::new(), "!(ref 7) % 2", Format::Latex));
}

#[test]
fn awkward_programs_keep_their_result() {
    for program in [
        "(fn g => fn hd => g hd) hd (1 :: nil)",
        "let f = fn x => 1 in let g = fn y => f y in let f = fn x => 2 in (f 0, g 0) end end end",
        "let f = fn x => 1 in (fn g => fn f => fn f' => g f + f') f 5 6 end",
        "let _ = fn x => 1 in let rec s = _ 0 + 1 ::: s in _ 0 + shd s end end",
        "let n = 65536 * 65536 in (0 - n * n, ~n) end",
        "let rec s = 1 ::: t 0 and t = fn u => 2 ::: stl s in stake 5 s end",
        "let rec d = lazy (force d + 1) in force d end",
        "let d = lazy (ref 0) in force d := 1; !(force d) end",
        "(rec x => if true then 1 else x) + (let lazy = fn x => x in lazy 1 end)",
    ] {
        for options in [Options::new(), Options::new().lazy(true), Options::new().int32(true)] {
            assert!(assert_steps_keep_the_result(&options, program) == Case::Checked, "{program}");
        }
    }
}

#[test]
fn a_call_says_where_it_returns() {
    let view = steps(&Options::new(), "let f = fn n => n + n in f 1 + f (1 + 1) end");
    let returns = view["steps"].as_array().unwrap().iter().map(|it| it["returns_at"].as_u64());
    assert_eq!(Vec::from_iter(returns), [Some(2), None, None, Some(5), None, None, None]);
}

#[test]
fn a_long_run_keeps_both_ends_and_an_endless_one_is_cut() {
    let count = "let f = rec f => fn n => if n = 0 then 1 + nil else f (n - 1) in f 500 end";
    let long = steps(&Options::new(), count);
    assert_eq!(long["outcome"], "stuck");
    assert_eq!(long["steps"][299]["number"], 299);
    assert_eq!(long["steps"][359]["expression"], "1 + nil");
    assert!(view(Options::new(), count, Format::Text).contains("… 1644 lines are cut"));
    for endless in [
        "while true do ()",
        "(rec f => fn n => f (n * n)) 2",
        "(rec f => fn p => f (hd p :: p)) (1 :: nil)",
    ] {
        let view = steps(&Options::new(), endless);
        assert_eq!(view["outcome"], "cut", "{endless}");
    }
}

#[test]
fn only_steps_have_json() {
    let source = Source::new("t.spl", "1");
    let (_, error) = Session::default().explain(&source, Stage::Eval, Format::Json);
    assert_eq!(error.unwrap().kind(), ErrorKind::Unsupported);
    assert_eq!(steps(&Options::new(), "1 +")["outcome"], "error");
}

#[test]
fn witnesses() {
    for (program, expected) in [
        ("let f = fn n => f n in 0 end", "`f 1` would reach `f`, which is not bound"),
        ("let i = 0 in i := !i + 1; !i end", "the program would reach `!0`"),
        ("true 3", "the program would reach `true 3`"),
        (
            "let sum = rec sum => fn l => if l = nil then nil else hd l + sum (tl l) in 0 end",
            "`sum (1 :: nil)` would reach `1 + nil`",
        ),
        ("let f = fn n => if n > 10 then not n else true in 0 end", "`f 11` would reach `not 11`"),
        ("let f = fn r => r := !r + 1; r + 1 in 0 end", "`f (ref 1)` would reach `(ref 2) + 1`"),
        ("let f = fn g => g 1 + 1 + g in 0 end", "`f (fn _ => 1)` would reach `2 + (fn _ => 1)`"),
        (
            "let f = fn s => shd (stl s) + s in 0 end",
            "`f (rec s => 1 ::: s)` would reach `1 + (1 ::: 1 ::: (rec s => 1 ::: s))`",
        ),
        ("let rec s = 1 ::: (2 + nil ::: s) in 0 end", "`stake 3 s` would reach `2 + nil`"),
    ] {
        assert_eq!(witness(program).as_deref(), Some(expected), "{program}");
    }
}

#[test]
fn a_witness_goes_with_the_error_that_it_shows() {
    let program = "let len = fn l => if l = nil then 0 else 1 in
                   let g = fn x => hd x + x in len 1 end end";
    let error = simpl::check(program).unwrap_err();
    let has_it = error.diagnostics().iter().map(|it| it.notes().any(|it| it.contains("`1 = nil`")));
    assert_eq!(Vec::from_iter(has_it), [false, true]);
    let unreported = "let inc = fn n => n + 1 in let g = fn x => inc x :: x in inc true end end";
    assert_eq!(witness(unreported).unwrap(), "`g 1` would reach `2 :: 1`");
    assert!(view(Options::new(), unreported, Format::Text).contains("this runs `g 1`"));
}

#[test]
fn a_program_that_cannot_get_stuck_has_no_witness() {
    for program in [
        "if true then 1 else nil",
        "let f = fn x => if x then 1 else nil in 0 end",
        // Guessing integers for both sides of `=` must not be held against `hd`.
        "let f = fn a => fn b => if a = b then hd a :: nil else false in 0 end",
        // Each comparison fills more holes.
        "let f = fn x => (1, x) = x in 0 end",
    ] {
        assert_eq!(witness(program), None, "{program}");
    }
}
