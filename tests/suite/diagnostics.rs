//! Mistakes beside what is said of them. After a deliberate change, `cargo insta review`.

use simpl::{Colour, Edition, Language, Options, Session, Source};

fn rendered(options: Options, programs: &[&str]) -> String {
    let render = |program: &&str| {
        let error = Session::new(options.clone()).run(program).expect_err(program);
        format!("{program}\n\n{}\n\n", error.render(Colour::Never))
    };
    programs.iter().map(render).collect::<Vec<_>>().join("----\n")
}

#[test]
fn syntax() {
    let programs = [
        "",
        "let x = 1 in\n  x + 2",
        "let x = -1 in x end",
        "1 == 2",
        "1 != 2",
        "true && false",
        "fun x => x",
        "[1,2]",
        "let Total = 1 in Total end",
        "let f x = x in f end",
        "if true then 1",
        "if true thne 1 else 2",
        "1 < 2 < 3",
        "(1, 2, 3)",
        "4294967296",
        "(* (* *) 1",
        "1 ＋ 2",
        "case nil of nil => 1",
        "let rec x = 1 in x end",
    ];
    insta::assert_snapshot!(rendered(Options::new(), &programs));
}

#[test]
fn types() {
    let programs = [
        "let length = 1 in lenght end",
        "let f = fn n => f n in f end",
        "let r = ref 1 in r + 1 end",
        "let x = 1 in x := 2 end",
        "1; 2",
        "let r = ref nil in\n  r := 1 :: nil;\n  r := true :: nil\nend",
        "if 1 then 2 else 3",
        "if true then 2 else false",
        "let f = fn x => x + 1 in\n  f true\nend",
        "let f = fn x => fn y => x + y in f 1 + 2 end",
        "succ -1",
        "1 :: 2",
        "fn x => x x",
        "succ = succ",
        "5 mod 2",
        "case inl 1 of inl x => x | inr y => true",
        "let r = ref 0 in while !r < 1 do r := 1; !r end",
        "let zero = true in\nlet add = fn a => fn b => a + b in\nadd zero 1 + add 2 zero end end",
        "let p = (succ :: nil, (ref (1, 2), (nil, 1))) in\nif true then p else\n(fn q => q) (succ :: nil, (ref (1, 2), (nil, true))) end",
    ];
    insta::assert_snapshot!(rendered(Options::new(), &programs));
}

#[test]
fn runtime() {
    let programs = [
        "let f = fn x => 10 / x in\n  f 0\nend",
        "1 + hd (tl (1 :: nil))",
        "let rec x = lazy (1 + force x) in force x end",
        "while true do ()",
    ];
    insta::assert_snapshot!(rendered(Options::new().max_steps(100), &programs));
}

#[test]
fn strict() {
    let programs = [
        "let rec f = fn x => x in f end",
        "1 ::: nil",
        "lazy 1",
        "case nil of nil => 1 | h :: t => 2",
        "print 1",
        "succ :: nil = nil",
    ];
    insta::assert_snapshot!(rendered(Options::new().strict(true), &programs));
}

#[test]
fn scheme3110() {
    let programs = [
        "(car (cons 1 2)",
        "(if #t 1)",
        "(lambda (x x) x)",
        "(define length 1)\n(+ lenght 1)",
        "(+ 1 'a)",
        "((lambda (x) x) 1 2)",
        "(1 2)",
        "(define square (x) (* x x))",
        "(lambda () 1)",
        "(cond (#t 1) (else 2))",
    ];
    insta::assert_snapshot!(rendered(Options::new().language(Language::Scheme3110), &programs));
}

#[test]
fn mp5() {
    let programs = [
        "(+ 1 2))",
        "(define f (x) (+ x y))\n(f 1)",
        "(car 1)",
        ",x",
        "(define x 1)",
        "(cond ((< 1 2) 3) (else 4))",
    ];
    insta::assert_snapshot!(rendered(Options::new().language(Language::Mp5), &programs));
}

#[test]
fn calculus() {
    let programs = [
        "\\x.x;",
        "lam \\x x;",
        "ski \\x.x;",
        "lam \\x y.x;",
        "normalize dyn 1 + nil;",
        "assert_true aequiv_lam(x, y);",
    ];
    insta::assert_snapshot!(rendered(Options::new().language(Language::Calculus), &programs));
}

#[test]
fn warnings() {
    let program = "\
let total = ref 0 in
let add = fn totla =>
  if !total < 9 then total := succ !total*2 else ();
  !total = 0; ()
in add 1 end end";
    let options = Options::new().edition(Edition::V4_2).warnings(true);
    let review = Session::new(options).review(&Source::new("add.spl", program));
    insta::assert_snapshot!(
        review.warnings.iter().map(|it| it.render(Colour::Never) + "\n\n").collect::<String>()
    );
}
