//! The warnings before a run that cannot end, and the account of one that was stopped.

use simpl::{Code, Event, Language, Options, Session, Source};

use Language::{Calculus, Mp5, Scheme3110, Simpl};

fn is_warned(options: Options, program: &str) -> bool {
    let review = Session::new(options.warnings(true)).review(&Source::new("t", program));
    assert!(review.outcome.is_ok(), "{program}: {:?}", review.outcome);
    review.warnings.iter().any(|it| matches!(it.code(), Code::EndlessRecursion | Code::EndlessLoop))
}

fn in_language(language: Language) -> Options {
    Options::new().language(language)
}

#[test]
fn what_the_text_proves_is_warned_of() {
    for (language, program) in [
        (Simpl, "rec f => fn n => n * f (n - 1)"),
        (Simpl, "rec f => fn a => fn b => if a < b then f b a else 1 + f (a - 1) b"),
        (Simpl, "rec f => fn l => case l of nil => f l | h :: t => f t"),
        (Simpl, "let rec even = fn n => odd (n - 1) and odd = fn n => even (n - 1) in 0 end"),
        (Simpl, "rec x => x + 1"),
        (Simpl, "rec f => fn n => n :: f (n + 1)"),
        (Simpl, "rec f => fn l => if l = nil then 0 else hd l + f l"),
        (Simpl, "let r = ref 0 in rec f => fn u => if !r = 9 then () else (f (); r := 9) end"),
        (Simpl, "let z = fn n => n = 0 in ref 1 := 2; rec f => fn n => z n orelse f n end"),
        (Simpl, "let i = ref 0 in let s = ref 0 in while !i < 9 do s := !s + !i end end"),
        (Simpl, "fn i => let s = ref 0 in while !i < 9 do s := !s + 1 end"),
        (Simpl, "let i = 0 in while i < 9 do let i = i + 1 in print i end end"),
        (
            Simpl,
            "let s = ref 0 in let add = fn n => s := n in let i = ref 0 in i := 1; while !i < 9 do add 1 end end end",
        ),
        (Scheme3110, "(define f (lambda (n) (* n (f (+ n -1)))))"),
        (Scheme3110, "(letrec ((f (lambda (l) (if (equal? l '()) 0 (+ 1 (f l)))))) 1)"),
        (Mp5, "(define f (n) (cond ((= n 0) (f 1) 't (f (- n 1)))))"),
        (Mp5, "(define f (n) (cond ((= n 0) 1 't (* n (f n)))))"),
    ] {
        assert!(is_warned(in_language(language), program), "{program}");
    }
}

#[test]
fn what_can_end_is_not() {
    for (language, program) in [
        (Simpl, "rec f => fn n => n ::: f (n + 1)"),
        (Simpl, "rec s => 1 ::: s"),
        (Simpl, "let rec s = 1 ::: t and t = 2 ::: s in 0 end"),
        (Simpl, "rec f => fn n => lazy (force (f n) + 1)"),
        (Simpl, "rec f => fn a => fn b => let g = f a in b end"),
        (Simpl, "rec f => fn n => n = 0 orelse f (n - 1)"),
        (Simpl, "rec f => fn n => if n = 0 then 0 else let n = n - 1 in f n end"),
        (Simpl, "rec f => fn r => if !r = 0 then () else (r := !r - 1; f r)"),
        (Simpl, "fn next => rec f => fn u => if next () then f u else ()"),
        (
            Simpl,
            "let r = ref 9 in let dec = fn u => (r := !r - 1; !r) in rec f => fn u => if dec () > 0 then f u else () end end",
        ),
        (Simpl, "rec f => fn r => if !r = 0 then 0 else (fn u => (r := 0; fn x => x)) () (f r)"),
        (Simpl, "while true do ()"),
        (Simpl, "while 0 < 1 do print 1"),
        (Simpl, "let i = ref 0 in let j = i in while !i < 9 do j := !j + 1 end end"),
        (Simpl, "fn i => fn j => while !i < 9 do j := !j + 1"),
        (Simpl, "let inc = fn r => r := !r + 1 in let i = ref 0 in while !i < 9 do inc i end end"),
        (Simpl, "let i = ref 0 in let p = (fn u => i := 9, 0) in while !i < 9 do fst p () end end"),
        (Simpl, "let i = ref 0 in let d = lazy (i := 9) in while !i < 9 do force d end end"),
        (
            Simpl,
            "let i = ref 0 in let more = fn u => !i < 9 in while more () do i := !i + 1 end end",
        ),
        (Simpl, "let i = ref 0 in while (i := !i + 1; !i < 9) do () end"),
        (Simpl, "let i = ref 0 in rec x => (i := !i + 1; (while !i < 9 do x); ()) end"),
        (Simpl, "fn more => fn step => while more () do step ()"),
        (
            Scheme3110,
            "(define i 9) (define f (lambda (n) (set! i (+ i -1)) (if (equal? i 0) 0 (f n))))",
        ),
        (Scheme3110, "(define f (lambda (n) (set! f car) (f n)))"),
        (Scheme3110, "(define f (lambda (g n) (if (g 0) 0 (f g n))))"),
        (Scheme3110, "(define f (lambda (n) (eval (cons 'set! '(f car))) (f n)))"),
        (Scheme3110, "(define f (lambda (n) (cond ((equal? n 0) 0) (else (f (+ n -1))))))"),
        (
            Mp5,
            "(defmacro if (c a b) `(cond (,c ,a 't ,b))) (define f (n) (if (= n 0) 1 (f (- n 1))))",
        ),
        (
            Scheme3110,
            "(define f (lambda (n) (if (car n) 0 (f n)))) (define car (lambda (x) (set! x 1)))",
        ),
        (Mp5, "(defmacro q (x) 1) (q (define f (n) (f n)))"),
        (Mp5, "(define f (m n) (m (f m n)))"),
        (Mp5, "(define f (n) (cond ((> n 0) (f (- n 1)))))"),
    ] {
        assert!(!is_warned(in_language(language), program), "{program}");
    }
    assert!(!is_warned(Options::new().lazy(true), "rec f => fn n => n :: f (n + 1)"));
}

#[test]
fn a_later_entry_may_change_a_loop() {
    let mut session = Session::new(Options::new().warnings(true));
    let entries = "let i = ref 0\nlet inc = fn u => i := !i + 1\nwhile !i < 3 do inc ()\n";
    session
        .interact(&Source::new("t", entries), |event| assert!(matches!(event, Event::Answer(_))));
}

/// The notes of each error, on one line.
fn accounts(options: Options, text: &str) -> Vec<String> {
    let (mut all, source) = (Vec::new(), Source::new("t", text));
    Session::new(options.explain_stops(true)).interact(&source, |event| {
        if let Event::Failure(error) = event {
            all.push(Vec::from_iter(error.diagnostics()[0].notes()).join("; ").replace('\n', " "));
        }
    });
    all
}

#[test]
fn a_stopped_run_says_what_it_was_doing() {
    let fact = "let fact = rec f => fn n => if n = 0 then 1 else n * f (n - 1)\n";
    let texts = [
        (Simpl, format!("{fact}fact 5 + fact ~1\nfact 100000")),
        (Simpl, format!("{fact}let i = ref 1 in while !i <> 10 do i := !i + fact 2 end")),
        (Simpl, "(rec f => fn a => fn l => 1 + f (a + 1) (a :: l)) 0 nil".into()),
        (Simpl, "let rec even = fn n => n = 0 orelse odd (n - 1) and odd = fn n => even (n - 1) in even 3 end".into()),
        (Simpl, "let i = ref 1 in while !i > 0 do i := !i + 1 end\n(rec f => fn n => f (n + 1)) 0".into()),
        (Simpl, "let i = ref 1\nwhile !i > 0 do i := !i + 1\nwhile !i > 1 do ()".into()),
        (Simpl, "let i = ref 0 in let n = 5 in while !i <> n do i := (!i + 2) % 4 end end".into()),
        (Simpl, "let i = ref 0 in while !i < 3 do (i := !i + 1; while !i = 2 do ()) end".into()),
        (Simpl, "let f = fn n => n in let i = ref 0 in while f 1 = f 1 andalso !i < 99999 do i := !i + 1 end end".into()),
        (Scheme3110, "(define f (lambda (l) (cons 1 (f l))))\n(f '(a))".into()),
        (Scheme3110, "(define i 0)\n(define f (lambda (n) (set! i (+ i 1)) (f n)))\n(f 1)\n(f 2)".into()),
        (Mp5, "(defmacro if (c a b) `(cond (,c ,a 't ,b)))\n(define f (n) (if (= n 0) 1 (f (- n 2))))\n(f 4)\n(f 3)".into()),
        (Calculus, "normalize lam f ((\\y.y) ((\\x.x x) (\\x.x x)));\nnormalize ski S I I (S I I);".into()),
        (Calculus, "normalize dyn (\\x.x x) (\\x.x x);\nnormalize lam (\\x.x x x) (\\x.x x x);".into()),
    ];
    let told = texts.map(|(language, text)| {
        let accounts = accounts(in_language(language).max_steps(5000), &text);
        format!("{text}\n=> {}\n", accounts.join("\n=> "))
    });
    insta::assert_snapshot!(told.join("\n"));
}

#[test]
fn arguments_by_need_are_shown_once_they_are_known() {
    let options = Options::new().lazy(true).max_steps(5000);
    let told = accounts(options, "(rec f => fn n => if n = 0 then 0 else 1 + f (n - 2)) (1 + 2)");
    assert!(told[0].contains("`f 3`, `f 1`, `f -1`"), "{told:?}");
}

#[test]
fn a_runaway_is_found_behind_long_work_that_ends() {
    let program = "let count = rec count => fn n => if n = 0 then 7 else count (n - 1) in
                   (rec up => fn n => up (n + 1)) (count 210000) end";
    let told = accounts(Options::new().max_steps(400_000), program);
    assert!(told[0].contains("`up 7`, `up 8`") && !told[0].contains("count"), "{told:?}");
}

#[test]
fn an_earlier_call_is_not_taken_for_the_runaway() {
    let down = "let down = rec down => fn n => if n = 0 then 0 else down (n - 2) in";
    let program = format!("{down} print (down 410000); down 7 end");
    let told = &accounts(Options::new().max_steps(800_000), &program)[0];
    // A slow machine does not get as far, and then says so.
    assert!(
        told.contains("`down 7`, `down 5`") || told.contains("may not have got as far"),
        "{told}"
    );
}

#[test]
fn a_stack_that_fills_the_memory_has_its_depth_told() {
    let program = "(rec sum => fn a => fn n => if n = 0 then a else n + sum a (n - 1)) 0 9999999";
    let told = accounts(Options::new().max_memory(4 << 20), program);
    assert!(told[0].starts_with("`sum` was at least 1") && !told[0].contains("never"), "{told:?}");
}
