//! A Scheme3110 session compiles each entry on what is known so far. A later entry that makes that
//! untrue must change nothing but the speed.

use simpl::{Engine, Event, Format, Language, Options, Session, Source, Stage};

/// Each line is an entry, perhaps with ` => ` and what it prints.
fn check(dialogue: &str) {
    let options = Options::new().language(Language::Scheme3110);
    for options in [options.clone().collect_always(true), options.engine(Engine::Unoptimised)] {
        let mut session = Session::new(options);
        for line in dialogue.lines().map(str::trim) {
            let (entry, expected) = line.split_once(" => ").unwrap_or((line, "()"));
            let printed = session.enter(entry).unwrap_or_else(|error| error.verdict().into());
            assert_eq!(printed, expected, "{entry}");
        }
    }
}

#[test]
fn a_procedure_sees_each_new_value_of_a_global() {
    check(
        "(define n 1)
        (define f (lambda (x) (+ x n)))
        (f 10) => 11
        (define n (f 10))
        (f 10) => 21
        (define n (f 10))
        (f 10) => 31
        (set! + *)
        (f 10) => 210",
    );
}

#[test]
fn an_old_procedure_calls_the_new_one_by_its_name() {
    check(
        "(define f (lambda (n) (if (equal? n 0) 'old (f 0))))
        (define g f)
        (g 1) => old
        (define f (lambda (n) (if (equal? n 0) 'new (f 0))))
        (g 1) => new
        (define h f)
        (define f car)
        (h 1) => runtime error",
    );
}

#[test]
fn a_later_eval_sees_what_a_closure_never_mentions() {
    check(
        "(define make (lambda (hidden) (letrec ((get (lambda (_) hidden))) (lambda (f x) (f x)))))
        ((make 1) car '(2)) => 2
        (define kept (make 42))
        (kept eval 'hidden) => 42
        (kept eval '(get 0)) => 42
        (kept eval '(set! hidden 7))
        (kept eval '(get 0)) => 7",
    );
}

#[test]
fn closures_still_share_a_variable_once_they_are_compiled_again() {
    check(
        "(define peek 0)
        (define step 1)
        (define tick (let ((n 0)) (set! peek (lambda (_) n)) (lambda (_) (set! n (+ n step)) n)))
        (tick 0) => 1
        (define step 10)
        (tick 0) => 11
        (peek 0) => 11",
    );
}

#[test]
fn a_closure_can_be_kept_by_a_redefined_built_in() {
    check(
        "(define kept 0)
        (define step 1)
        (define keep (lambda (n) (set! kept (car (lambda (_) (+ n step))))))
        (define car (lambda (x) x))
        (keep 1)
        (define step 2)
        (kept 0) => 3",
    );
}

#[test]
fn a_procedure_of_any_arity_can_be_compiled_again() {
    for arity in 9..15 {
        let params = Vec::from_iter((1..=arity).map(|at| format!("x{at}"))).join(" ");
        let (args, fewer) = (params.replace('x', ""), "0 ".repeat(arity - 1));
        check(&format!(
            "(define n 0)
            (define f (let ((m 1000)) (lambda ({params}) (+ m n x1 x{arity}))))
            (define n 100)
            (f {args}) => {sum}
            (f {args}) => {sum}
            (f {fewer}) => runtime error",
            sum = 1101 + arity
        ));
    }
}

#[test]
fn a_procedure_that_outlives_a_failed_definition_still_sees_its_name() {
    check(
        "(define kept 0)
        (define n 1)
        (define x (let ((_ (set! kept (lambda (_) (cons n x))))) (car 1))) => runtime error
        (define x 5)
        (define n 2)
        (kept 0) => (2)",
    );
}

#[test]
fn a_replaced_procedure_is_forgotten() {
    let options = Options::new().language(Language::Scheme3110).max_memory(1 << 20);
    let mut session = Session::new(options);
    let data = "1 ".repeat(500);
    for n in (0..300).map(|round| format!("n{round}")) {
        let procedure = format!("(let ((m 0)) (lambda (_) (+ m {n} (car '({data})))))");
        let entries = format!("(define {n} 1) (define f {procedure}) (define {n} 2) (f 0)");
        assert_eq!(session.enter(&entries).unwrap(), "3");
    }
}

#[test]
fn cached_code_for_eval_sees_a_new_definition() {
    check(
        "(define n 1)
        (define run (lambda (code) (eval code)))
        (define add (run '(lambda (x) (+ x n))))
        (run 'n) => 1
        (define n 2)
        (run 'n) => 2
        (add 10) => 12",
    );
}

#[test]
fn a_file_allows_for_eval_wherever_it_can_be_passed() {
    for passing in [
        "(kept eval 'hidden)",
        "(define run (lambda (f) (f eval 'hidden))) (run kept)",
        "(define box 0) (define put (lambda (f) (set! box f))) (put kept) (box eval 'hidden)",
        "(define box 0) (set! box eval) (kept box 'hidden)",
        "(define code '(kept eval 'hidden)) (eval code)",
    ] {
        let make = "(define make (lambda (hidden) (lambda (f x) (f x))))";
        let file = Source::new("file", &format!("{make} (define kept (make 42)) {passing}"));
        let mut answers = Vec::new();
        let session = Session::new(Options::new().language(Language::Scheme3110));
        session.finish(&file, |event| match event {
            Event::Answer(answer) => answers.push(answer.text().to_owned()),
            other => panic!("{passing}: {other:?}"),
        });
        assert_eq!(answers, ["42"]);
    }
}

fn steps_of(entries: &str, last: &str) -> u64 {
    let mut session = Session::new(Options::new().language(Language::Scheme3110));
    session.enter(entries).unwrap();
    let before = session.stats().steps();
    session.enter(last).unwrap();
    session.stats().steps() - before
}

/// Inlining saves steps, so they show whether the optimiser could rely on a name.
#[test]
fn a_mention_of_eval_costs_nothing_elsewhere() {
    let count = "(define count (lambda (n)
        (let ((next (lambda (m) (+ m -1)))) (if (equal? n 0) 0 (count (next n))))))";
    let evals = "(define run (lambda (x) (eval x))) (run '(+ 1 2)) (eval '(set! course 1))";
    let plain = steps_of(count, "(count 1000)");
    assert!(plain < 1100, "{plain}");
    assert_eq!(steps_of(&format!("{evals} {count}"), "(count 1000)"), plain);
    assert_eq!(steps_of(&format!("{count} {evals}"), "(count 1000)"), plain);
}

#[test]
fn a_loop_inside_eval_is_optimised_in_a_session() {
    let count = "(letrec ((next (lambda (m) (+ m -1)))
        (count (lambda (n) (if (equal? n 0) 0 (count (next n)))))) (count 1000))";
    let steps = steps_of("0", &format!("(eval '{count})"));
    assert!(steps < 1100, "{steps}");
}

#[test]
fn eval_as_a_value_changes_only_the_code_that_can_meet_it() {
    let code_of_apply = |rest: &str| {
        let file = Source::new("file", &format!("(define apply (lambda (f x) (f x))) {rest}"));
        let mut session = Session::new(Options::new().language(Language::Scheme3110));
        let (listing, _) = session.explain(&file, Stage::Code, Format::Text);
        listing.split(";;").nth(1).unwrap().to_owned()
    };
    let plain = code_of_apply("(apply car '(1))");
    assert_eq!(code_of_apply("(define run eval) (run 1) (apply car '(1))"), plain);
    assert_ne!(code_of_apply("(define run eval) (apply run 1)"), plain);
}
