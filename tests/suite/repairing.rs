//! Repairs, independent errors and warnings. `¶` stands for a line break.

use simpl::{Code, Edition, Language, Options, Review, Session, Source};

fn session(language: Language) -> Session {
    Session::new(Options::new().language(language).warnings(true))
}

fn source(program: &str) -> Source {
    Source::new("test", &program.replace('¶', "\n"))
}

/// Each line has a program and, after `⟹`, what it is repaired to. Without that, it is left alone.
#[track_caller]
fn repairs(language: Language, cases: &str) {
    let mut misses = Vec::new();
    for case in cases.lines().map(str::trim).filter(|case| !case.is_empty()) {
        let (wrong, expected) = case.split_once(" ⟹ ").unwrap_or((case, case));
        let repaired = session(language).repair(&source(wrong)).source.text().replace('\n', "¶");
        if repaired != expected {
            misses.push(format!("{wrong} ⟹ {repaired}"));
        }
    }
    assert!(misses.is_empty(), "{}", misses.join("\n"));
}

fn lines(review: Review) -> Vec<usize> {
    let error = review.outcome.unwrap_err();
    error.diagnostics().iter().map(|each| each.labels()[0].position().line).collect()
}

#[test]
fn other_languages_are_translated() {
    repairs(
        Language::Simpl,
        r"
        fn fold => fn a => fold (-) a ⟹ fn fold => fn a => fold (fn a1 => fn b => a1 - b) a
        1==2||3!=4 ⟹ 1=2 orelse 3<>4
        let fun f n = if n = 0 then 1 else f (n - 1) in f 5 end ⟹ let rec f = fn n => if n = 0 then 1 else f (n - 1) in f 5 end
        let val a = 1¶val b = 2¶in a + b end ⟹ let a = 1 in¶let b = 2¶in a + b end end
        let x = 1;;¶x + x;; ⟹ let x = 1 in¶x + x end
        let x = 1 and y = 2 in x + y end ⟹ let x = 1 in let y = 2 in x + y end end
        let f = fn n => g n and g = fn n => f n in 1 end ⟹ let rec f = fn n => g n and g = fn n => f n in 1 end
        (fn (a, b) => a + b) (1, 2) ⟹ (fn p => let a = fst p in let b = snd p in a + b end end) (1, 2)
        \(f : int -> int) x -> f x ⟹ fn f => fn x => f x
        fn l => match l with [] -> 0 | h :: t -> h ⟹ fn l => case l of nil => 0 | h :: t => h
        fn x => x -= 1 + 1 ⟹ fn x => x := !x - (1 + 1)
        hd [1, (* two *) -2] -- first ⟹ hd (1 :: (* two *) ~2 :: nil) (* first *)
        IF True THEN 7 mod 2 ELSE 7 ⟹ if true then 7 % 2 else 7
        fn r => while !r do r := false done; 1 ⟹ fn r => (while !r do r := false); 1
        （1 ＋ 2） ⟹ (1 + 2)
        let i = ref 1 in¶  --i;¶  !i end ⟹ let i = ref 1 in¶  i := !i - 1;¶  !i end
        fn y => y == 1 or y == 4 ⟹ fn y => y = 1 orelse y = 4
        let f = fn a => fn b => a + b in f(1, 7 mod 2) end ⟹ let f = fn a => fn b => a + b in f 1 (7 % 2) end
        let val x = 2¶fun f n = n¶in f x end ⟹ let x = 2 in¶let f = fn n => n¶in f x end end
        if true then {print 1} else {print 2}; 3 ⟹ (if true then (print 1) else (print 2)); 3
        if (true) {1} else if (false) {2} else {3} ⟹ if (true) then (1) else if (false) then (2) else (3)
        fn c => if (c) { return 1; } else { return 2; } ⟹ fn c => if (c) then (1) else (2)
        let f = fn a => fn b => a + b in f(12, -18) end ⟹ let f = fn a => fn b => a + b in f 12 ~18 end
        fn p =>¶  #1 p + #2 p ⟹ fn p =>¶  fst p + snd p
        fn v => switch v of inl(l) => (case l of nil => 0 | [h | t] => h) | inr(n) => n ⟹ fn v => case v of inl l => (case l of nil => 0 | h :: t => h) | inr n => n
        let rec f = fn n => g n and rec g = fn n => 1 in f end ⟹ let rec f = fn n => g n and g = fn n => 1 in f end
        1 == 2 // base case ⟹ 1 = 2 (* base case *)
        let f = hd in f [1; 2] ⟹ let f = hd in f (1 :: 2 :: nil) end
    ",
    );
}

#[test]
fn indentation_shows_where_a_form_ends() {
    repairs(Language::Simpl, "
        let a = 1 in¶  let b = a in¶    print b;¶  a¶end ⟹ let a = 1 in¶  let b = a in¶    print b end;¶  a¶end
        fn x =>¶  if !x < 3 then x := 5;¶  !x ⟹ fn x =>¶  (if !x < 3 then x := 5 else ());¶  !x
        fn x =>¶  while !x do¶    print 1;¶    print 2;¶  !x ⟹ fn x =>¶  (while !x do¶    print 1;¶    print 2);¶  !x
        fn x =>¶  x := 1¶  x := 2 ⟹ fn x =>¶  x := 1;¶  x := 2
        if true then print 1 else print 2¶print 3 ⟹ (if true then print 1 else print 2);¶print 3
        if true then print 1¶else if false then print 2;¶3 ⟹ (if true then print 1¶else if false then print 2 else ());¶3
        if true thne 1 else 2 ⟹ if true then 1 else 2
    ");
}

#[test]
fn types_show_the_edit() {
    repairs(Language::Simpl, "
        rec f => fn l => if l = nil then 0 else 1 + f tl l ⟹ rec f => fn l => if l = nil then 0 else 1 + f (tl l)
        let r = ref 1 in r = !r + 1; r end ⟹ let r = ref 1 in r := !r + 1; r end
        let r = ref 1 in r = r + 1; !r end ⟹ let r = ref 1 in r := !r + 1; !r end
        let x = 1 in x := 2 end ⟹ let x = ref 1 in x := 2 end
        let n = 0 in n := !n + 1; !n end ⟹ let n = ref 0 in n := !n + 1; !n end
        let f = fn n => fn b => b andalso n < 1 in f true 1 end
        let f = fn n => if n < 1 then 0 else f 0 in f end ⟹ let f = rec f => fn n => if n < 1 then 0 else f 0 in f end
        let total = 1 in totla end ⟹ let total = 1 in total end
        not 1 = 2 ⟹ not (1 = 2)
    ");
}

#[test]
fn no_repair_is_better_than_a_wrong_one() {
    repairs(
        Language::Simpl,
        "
        succ (1 + succ (2) * 3
        let width1 = 1 in let width2 = 2 in width end end
        let x = 1 in y end
        1 + true
        1 +
        2 ** 3
        [let l) x, l
        rec f => fn l => if l = nil then nil else f (tl l) :: hd l
        (define x 1)
        def f(x):¶  return x + 1¶f(1)
        let l = 1 :: nil in hd (l :: 3) end
        fn fs => let twice = fn f => fn b => fn l => f (f b l) l in let f = fn a => fn x => x a in twice f (fn y => y + 1) fs end end
        let f = fn x => x + 1 in f f 1 end
        let x = 1 in x + + 1 end
        if 1 < 2 f 1 else 2
        1 == true + 1 ⟹ 1 = true + 1
        (2 + 5) // 2  # midpoint
        fn p => 8 // fst p + snd p
        let a = 1 in let b = 2 in b // a end end
        [1, 2, 3; 4]
        let f = fn a => fn b => a * b in f 2 + 1 3 + 1 end
        while false do if true then print 1 else (); print 2 done; 3
        if true then print 1¶else if false then print 2;¶print 3
        if false then¶  if true then print 1¶else print 2
        fn n => fn m => n & m = 0
        fn i =>¶  while !i < 3:¶    i := !i + 1;¶  print (!i)
        let x = 1 in¶  let x = 10 in x¶  + x¶end
        let rec go = fn a => fn l => if l = nil then a else go a + hd l tl l in go end
        let fold = fn f => fn a => fn l => f a (hd l) in let id = fn x => x in let g = id tl in fn f => fn l => fold f id g l end end end
        let g = fn a => fn b => hd a + b in fn l => g 1 :: l 2 end
        let head l = head l in head nil end ⟹ let head = fn l => head l in head nil end
    ",
    );
}

#[test]
fn edits_do_not_go_round_in_a_circle() {
    for program in ["compile", "normalize;", "compile lam", "lam )", "dyn 1 +"] {
        let repair = session(Language::Calculus).repair(&source(program));
        let error = repair.review.outcome.unwrap_err();
        assert!(repair.mended.is_empty() && error.diagnostics().len() == 1, "{program}: {error:?}");
    }
}

#[test]
fn a_function_that_checks_is_not_bent_to_suit_a_caller() {
    let program = "let double = fn x => 2 * x in let x = ref 1 in double x end end";
    let error = simpl::check(program).unwrap_err();
    assert_eq!(error.span(), Some(54..55));
    assert_eq!(error.diagnostics()[0].edits()[0].span(), 54..54);
}

#[test]
fn no_edit_is_offered_that_does_not_fit() {
    for program in [
        "len nil",
        "min 1 2",
        "fn xs => xs[0]",
        "let xs = nil in xs [0] end",
        "if true then 1",
        "head 5",
        "None",
        "fn l => (hd l).size",
        "fn n => n & 1",
        "fn x => x + three",
        "fn x => x x",
        "rec fact => fn n => if n = 0 then 1 else n fact (n - 1)",
        "let f = fn a => fn b => a + b in f 1 true end",
    ] {
        let error = simpl::check(program).unwrap_err();
        let [only] = error.diagnostics() else { panic!("{error:?}") };
        assert!(only.edits().is_empty() && !only.summary().contains("did you mean"), "{error:?}");
    }
}

#[test]
fn advice_without_an_edit_names_the_mistake() {
    use Language::*;
    for (language, program, advice) in [
        (Simpl, "let f = succ in 3 |> f end", "there is no `|>`"),
        (Simpl, "fn l => (tl l).isEmpty", "no methods"),
        (Simpl, "1.5", "integers"),
        (Simpl, "succ . succ", "composing"),
        (Simpl, "fn a => if a | a then 1 else 2", "`orelse`"),
        (Simpl, "let f = fn l => case l of nil => 0 | h, t => f t in 1 end", "a pattern is"),
        (Simpl, "fn p => fst p + p[1]", "a pair `fst` and `snd`"),
        (Simpl, "fn x => x = 1¶succ = 2", "a line break ends nothing"),
        (Simpl, "fn l => case l of nil => 0 | [_] => 1", "the patterns for a list"),
        (Calculus, "simplify lam x;", "`normalize`"),
        (Simpl, "let a, b = 1, 2 in a + b end", "a pair needs"),
        (Scheme3110, "(define g (lambda (f x) (f x x)))¶(g - 10)", "there is no `-`"),
        (Scheme3110, "(cond (#t 1 2))", "(if c a b)"),
        (Scheme3110, "(define (f) 1)", "needs a parameter"),
        (Scheme3110, "(let ((y 1)) (define (f x) x) y)", "top level"),
        (Mp5, "(let go ((i 3)) (go i))", "its form is"),
    ] {
        let review = session(language).review(&source(program));
        let errors = review.outcome.err().map_or(Vec::new(), |it| it.diagnostics().to_vec());
        let [only] = &[errors, review.warnings].concat()[..] else { panic!("{program}") };
        assert!(only.summary().contains(advice) && only.edits().is_empty(), "{}", only.summary());
    }
}

#[test]
fn messages_name_the_function_and_the_argument() {
    let add = "let add = fn a => fn b => a + b in";
    for (body, message) in [
        ("3 * add 1", "`add` takes 2 arguments, and is given 1 here"),
        ("add 1 2 3", "`add` takes 2 arguments, and is given 3 here"),
        ("add 1 true", "the second argument of `add` must be `int`, but `true` is `bool`"),
        ("fn l => hd l :: hd l", "`::` needs a list on its right, and `hd l` is one item"),
        ("!succ 1", "`!` needs a reference, but `succ` is `int -> int`"),
        (
            "rec f => fn l => f (tl l) :: hd l",
            "`f` gives a list, but where it calls itself, the result is used as one item",
        ),
        (
            "rec f => fn a => fn l => f (tl l) + hd l + a",
            "`f` takes 2 arguments, and is given 1 here",
        ),
        ("rec f => fn g => fn x => f (g x)", "`f` takes 2 arguments, and is given 1 here"),
    ] {
        assert_eq!(simpl::check(&format!("{add} {body} end")).unwrap_err().message(), message);
    }
}

#[test]
fn recursion_is_suggested_only_for_a_function() {
    let error = simpl::check("let x = x + 1 in x end").unwrap_err();
    assert!(
        error.diagnostics()[0].summary().ends_with("a `let` cannot see its own name"),
        "{error:?}"
    );
}

#[test]
fn procedures_that_call_each_other_are_not_taken_for_misspellings() {
    let program = "(define e? (lambda (n) (o? n)))¶(define o? (lambda (n) (e? n)))";
    let review = session(Language::Scheme3110).review(&source(program));
    assert!(
        review.warnings[0].summary().contains("`letrec`") && review.warnings[0].edits().is_empty()
    );
}

#[test]
fn a_command_of_the_repl_is_reported_before_a_later_malformed_form() {
    let mut session = session(Language::Scheme3110);
    let (_, error) =
        session.explain(&source("1¶#restart¶set!"), simpl::Stage::Calls, simpl::Format::Text);
    assert_eq!(error.unwrap().position().unwrap().line, 2);
}

#[test]
fn the_other_languages_are_repaired() {
    repairs(
        Language::Scheme3110,
        "
        (define (f n) ; down¶  (- n 1))¶(f 2) ⟹ (define f (lambda (n) ; down¶  (+ n -1)))¶(f 2)
        (cond ((null? '()) 1)¶      (else 2)) ⟹ (if (equal? '() '()) 1¶      2)
        (define f (lambda (x) (* x x))¶(f 2) ⟹ (define f (lambda (x) (* x x)))¶(f 2)
        (let (a 1 b 2) (list a b)) ⟹ (let ((a 1) (b 2)) (cons a (cons b '())))
        (car (1 2)) ⟹ (car '(1 2))
        cons(1, 2) ⟹ (cons 1 2)
        (if #t 1 (null? 2))
        (< 1 2)
        (cons 1 ()
    ",
    );
    repairs(
        Language::Mp5,
        "
        (define x -1)¶(+ x 1) ⟹ (def x (- 0 1))¶(+ x 1)
        (cond ((< 1 2) 3) (else 4)) ⟹ (cond ((< 1 2) 3 't 4))
        (let* ((a 1) (b a)) b) ⟹ (let ((a 1)) (let ((b a)) b))
        (cons 1 nil)
    ",
    );
    repairs(
        Language::Calculus,
        r"
        lam \x y.x; ⟹ lam \x.\y.x;
        val k = ski K¶normalize ski k a b; ⟹ val k = ski K;¶normalize ski k a b;
        val k = ski K;¶normalize k a b; ⟹ val k = ski K;¶normalize ski k a b;
        lam λn.n + 1; ⟹ dyn \n.n + 1;
        val id = \x.x¶normalize lam id a; ⟹ val id = lam \x.x;¶normalize lam id a;
        lam f (g (h x);
    ",
    );
}

#[test]
fn the_trial_of_a_scheme_program_keeps_to_the_step_limit() {
    let late_failure =
        source("(define f (lambda (n) (if (equal? n 0) (car n) (f (+ n -1)))))¶(f 5000)");
    let is_seen = |steps| {
        let options = Options::new().language(Language::Scheme3110).max_steps(steps);
        Session::new(options).repair(&late_failure).review.outcome.is_err()
    };
    assert!(is_seen(100_000) && !is_seen(100));
}

#[test]
fn trials_do_not_use_up_the_work_for_a_long_scheme_program() {
    let program = "(define (f x) (- x 1))¶".repeat(60) + "(f 1)";
    let repair = session(Language::Scheme3110).repair(&source(&program));
    assert_eq!(repair.mended.len(), 120);
}

#[test]
fn each_independent_error_is_reported_once() {
    let program =
        "let a = 1 + true in¶let f x = x in¶let b = nope in¶a + f 1 + b + nope +¶(1 2)¶end end end";
    assert_eq!(lines(session(Language::Simpl).review(&source(program))), [1, 2, 3, 5]);
    let unreadable = "let a = 2 ** 3 in¶let b = 1 + true in¶let c = \"c\" in a + b + c end end end";
    assert_eq!(lines(session(Language::Simpl).review(&source(unreadable))), [1, 2, 3]);
    assert_eq!(
        lines(session(Language::Scheme3110).review(&source("(if 1)¶1¶(lambda (x x) x)"))),
        [1, 3]
    );
    assert_eq!(lines(session(Language::Calculus).review(&source("lam ;¶lam x;¶ski ?;"))), [1, 3]);
    let many = "print (1 + true);¶".repeat(50) + "1";
    assert_eq!(lines(session(Language::Simpl).review(&source(&many))), Vec::from_iter(1..=20));
}

#[test]
fn a_text_too_long_for_trials_still_has_all_its_errors() {
    let program = format!("let a = 1 == 1 in¶{}¶1 + true end", "print 1; ".repeat(40_000));
    assert_eq!(lines(session(Language::Simpl).review(&source(&program))), [1, 3]);
}

#[test]
fn without_trials_a_faulty_definition_is_not_held_against_its_uses() {
    let filler = "print 1; ".repeat(40_000);
    for keyword in ["let", "let rec"] {
        let program = format!("{keyword} f = fn x => x + true in¶{filler}¶not (f nil) end");
        assert_eq!(lines(session(Language::Simpl).review(&source(&program))), [1]);
    }
}

#[test]
fn huge_types_use_up_the_work_for_trials() {
    let is_sure = |doublings| {
        let (lets, ends) =
            ("let p = fn x => p (p x) in ".repeat(doublings), " end".repeat(doublings));
        let program = format!("let p = fn x => (x, x) in {lets}hd tl (1 :: nil) end{ends}");
        session(Language::Simpl).review(&source(&program)).outcome.unwrap_err().diagnostics()[0]
            .is_sure()
    };
    assert!(is_sure(4) && !is_sure(17));
}

#[test]
fn warnings_need_a_sign_of_what_was_meant() {
    let codes = |options: Options, program: &str| -> Vec<Code> {
        let review = Session::new(options.warnings(true)).review(&source(program));
        assert!(review.outcome.is_ok(), "{program}");
        review.warnings.iter().map(|warning| warning.code()).collect()
    };
    let calculus = Options::new().language(Language::Calculus);
    let (old, mp5) =
        (Options::new().edition(Edition::V4_2), Options::new().language(Language::Mp5));
    for (options, code, doubtful, plain) in [
        (
            Options::new(),
            Code::SwallowedStatement,
            "while false do¶  print 1;¶print 2",
            "while false do¶  print 1;¶  print 2",
        ),
        (
            Options::new(),
            Code::SwallowedStatement,
            "fn r =>¶  r := fn x => print x;¶  print 2",
            "let f = fn x => print x;¶  print 2 in f end",
        ),
        (
            Options::new(),
            Code::UnusedName,
            "fn count => fn cuont => count",
            "fn item => fn items => item",
        ),
        (Options::new(), Code::UnusedName, "fn x => fn x => x", "fn _x => fn _x => _x"),
        (Options::new(), Code::MisleadingSpaces, "fn n => succ n-1", "fn l => hd l-1"),
        (Options::new().strict(true), Code::CourseParser, "1 + succ 1", "succ 1 + 1"),
        (
            mp5.clone(),
            Code::ForeignSyntax,
            "(define f (x) (x + 1))",
            "(define f (o y) (o y y)) (f + 1)",
        ),
        (calculus.clone(), Code::UnboundName, "ski SKK;", "val SK = ski S K; ski SK;"),
        (calculus.clone(), Code::UnboundName, r"lam \xy.x;", r"lam \xs.xs x;"),
        (calculus.clone(), Code::UnboundName, r"lam \fx.f(fx);", r"lam \fx.g(fx);"),
        (mp5.clone(), Code::NotAFunction, "(define f (x) (x + 2 * 3))", "(define f (g) (g + 0 1))"),
        (calculus, Code::UnboundName, r"lam \f.\x.f(fx);", r"lam \f.\x.\fx.f(fx);"),
        (old, Code::DiscardedValue, "1 = 2; 3", "succ 2; 3"),
        (
            mp5,
            Code::UnboundName,
            "(define f (x) (g x))",
            "(defmacro q (e) `',e) (define f (m) (m g))",
        ),
    ] {
        assert_eq!(codes(options.clone(), doubtful), [code], "{doubtful}");
        assert_eq!(codes(options, plain), [], "{plain}");
    }
}

#[test]
fn the_examples_get_no_warning() {
    for folder in ["examples", "examples/scheme", "examples/calculus"] {
        for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            let Some(language) =
                path.extension().and_then(|it| Language::from_extension(it.to_str()?))
            else {
                continue;
            };
            let review = session(language)
                .review(&Source::from_bytes("example", &std::fs::read(&path).unwrap()));
            assert!(review.outcome.is_ok() && review.warnings.is_empty(), "{path:?} {review:?}");
        }
    }
}

#[test]
fn a_lack_of_equality_is_not_put_down_to_the_number_of_arguments() {
    let notes = |argument: &str| {
        let program = format!("let f = fn a => fn b => a = (1, b) in f {argument} end");
        let error = Session::default().run(&program).unwrap_err();
        let error = &error.diagnostics()[0];
        (error.code(), error.notes().any(|note| note.contains("takes 2 arguments")))
    };
    assert_eq!(notes("(1, succ)"), (Code::NoEquality, false));
    assert_eq!(notes("true"), (Code::TypeMismatch, true));
}
