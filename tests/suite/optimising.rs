//! Each pass does its work. Agreement with the reference cannot show that, as a pass that does
//! nothing agrees too.

use simpl::{Format, Language, Options, Session, Source, Stage};

/// What the snapshot should show, and a program for it.
const SIMPL: [(&str, &str); 12] = [
    ("constants fold", "fn x => fst (2 * 3, x) + hd (4 :: nil)"),
    ("a small function is inlined twice", "let d = fn x => x + x in fn y => d (d y) end"),
    ("no pair is built to be compared", "fn a => fn p => (a + 1, (a, 2)) = p"),
    (
        "a sum is reused, but not kept over a call",
        "fn f => fn n => f ((n + 1) * (n + 1)) + (n + 1)",
    ),
    ("a read is reused until a write", "fn r => fn s => (s := !r + !r; !r)"),
    (
        "a private reference is a variable",
        "fn n => let r = ref n in (while !r > 9 do r := !r / 2); !r end",
    ),
    (
        "a predicate branches straight on",
        "let p = fn x => x < 0 orelse x > 9 in fn y => if p y then 1 else 2 end",
    ),
    (
        "a curried self-call is a loop",
        "rec f => fn a => fn b => if a = 0 then b else f (a - 1) (b + a)",
    ),
    (
        "a pair goes as two arguments",
        "rec f => fn p => if fst p = 0 then snd p else f (fst p - 1, snd p)",
    ),
    (
        "a second argument that is a pair does too, beside one that is only handed on",
        "let f = rec f => fn q => fn p => if fst p = 0 then snd p + fst q else 1 + f q (fst p - 1, snd p) in \
         fn n => f (n, n) (n, 2) + f (2, n) (n, n) end",
    ),
    (
        "a fixed function is lifted out, and then inlined",
        "let map = rec map => fn f => fn l => if l = nil then nil else f (hd l) :: map f (tl l) in \
         fn l => map (fn x => x + 1) (map (fn x => x * 2) l) end",
    ),
    ("a function that only calls another is that one", "fn f => (fn x => f x, 1)"),
];

const LAZY: [(&str, &str); 1] =
    [("a new pair is not forced", "fn x => (fn p => snd p + 1) (x, 1)")];

const SCHEME: [(&str, &str); 2] = [
    ("a new cons needs no check", "(lambda (x) (car (cons 1 (+ x 1))))"),
    ("a self-call with too many arguments is no loop", "(letrec ((f (lambda (n) (f n n)))) f)"),
];

fn shown(options: &Options, cases: &[(&str, &str)]) -> String {
    let one = |(claim, program): &(&str, &str)| {
        let source = Source::new("test", program);
        let (view, _) = Session::new(options.clone()).explain(&source, Stage::Cps, Format::Text);
        let (_, optimised) = view.split_once("== as optimised ==").unwrap();
        format!("== {claim} ==\n{program}\n{optimised}\n")
    };
    cases.iter().map(one).collect()
}

#[test]
fn each_pass_does_its_work() {
    let views = shown(&Options::new(), &SIMPL)
        + &shown(&Options::new().lazy(true), &LAZY)
        + &shown(&Options::new().language(Language::Scheme3110), &SCHEME);
    insta::assert_snapshot!(views);
}
