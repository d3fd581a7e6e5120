//! No depth overflows a small stack, even in a debug build.

use simpl::calculus::{Calculus, Term};
use simpl::{Language, Options, Session};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

fn check(options: Options, program: impl Into<String>, expected: impl Into<String>) {
    let (program, expected) = (program.into(), expected.into());
    on_a_small_stack(move || {
        let actual = Session::new(options).run(&program).unwrap().to_string();
        assert!(actual == expected, "got {actual:.200}");
    });
}

fn nest(opening: &str, core: &str, closing: &str, levels: usize) -> String {
    format!("{}{core}{}", opening.repeat(levels), closing.repeat(levels))
}

#[test]
fn recursion_a_million_deep() {
    let program = "(rec f => fn n => if n = 0 then 0 else n + f (n - 1)) 1000000";
    check(Options::new(), program, "500000500000");
}

#[test]
fn a_long_loop() {
    let program = "let i = ref 0 in (while !i < 3000000 do i := !i + 1); !i end";
    check(Options::new().max_memory(1 << 20), program, "3000000");
}

#[test]
fn a_long_chain_of_delayed_values() {
    let program =
        "(rec f => fn n => fn sum => if n = 0 then sum else f (n - 1) (sum + 1)) 200000 0";
    check(Options::new().lazy(true), program, "200000");
}

#[test]
fn deep_simpl_text() {
    check(Options::new(), nest("(", "1", ")", 20_000), "1");
    check(Options::new(), nest("let x = 1 in ", "x", " end", 20_000), "1");
    check(Options::new(), nest("if false then 0 else ", "1", "", 20_000), "1");
    check(Options::new(), nest("(*", "", "*)", 100_000) + "1", "1");
}

#[test]
fn a_deep_value_is_compared_printed_and_freed() {
    let program = format!("let p = {} in (p = p, p) end", nest("(", "1", ", 2)", 20_000));
    check(Options::new(), program, format!("pair@true@{}", nest("pair@", "1", "@2", 20_000)));
}

#[test]
fn a_deep_new_pair_is_compared_with_an_unknown_one() {
    let program = format!("fn x => fn p => {} = p", nest("(", "x", ", 2)", 3000));
    check(Options::new(), program, "fun");
}

#[test]
fn deep_scheme_data() {
    let data = nest("(", "a", ")", 100_000);
    let program = format!("(if (equal? '{data} '{data}) '{data} 0)");
    check(Options::new().language(Language::Scheme3110), program, &data);
    let program = format!("(cond ((eq? '{data} '{data}) '{data}))");
    check(Options::new().language(Language::Mp5), program, nest("(", "a", " )", 100_000));
}

#[test]
fn recursion_through_eval_and_macros() {
    let program =
        "(define f (lambda (n) (if (equal? n 0) 0 (+ 1 (eval '(f (+ n -1))))))) (f 50000)";
    check(Options::new().language(Language::Scheme3110), program, "50000");
    let program = "(defmacro m (e) e)
                   (define f (m n) (cond ((= n 0) 0 't (+ 1 (m (f m (- n 1)))))))
                   (f m 50000)";
    check(Options::new().language(Language::Mp5), program, "50000");
}

#[test]
fn deep_terms() {
    on_a_small_stack(|| {
        for (calculus, identity) in [(Calculus::Lambda, "(\\x.x) ("), (Calculus::Ski, "I (")] {
            let (limits, normal) = (Options::new(), nest("(f ", "y", ")", 100_000));
            let term = Term::parse(calculus, &format!("{identity}{normal})")).unwrap();
            let (reduced, normalised) = (term.reduce(&limits), term.normalize(&limits).unwrap());
            assert!(reduced.unwrap().is_alpha_equivalent(&normalised));
            assert!(normalised.to_string() == normal);
        }
    });
}
