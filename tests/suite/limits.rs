//! Each limit, from both sides.

use std::time::Duration;

use simpl::{Colour, Engine, ErrorKind, Language, Limit, Options, Session, Source};

#[track_caller]
fn admits(options: &Options, program: &str) {
    if let Err(error) = Session::new(options.clone()).run(program) {
        panic!("{}", error.render(Colour::Never));
    }
}

/// The error must name the limit in `words`.
#[track_caller]
fn refuses(options: &Options, program: &str, limit: Limit, words: &str) {
    let error = Session::new(options.clone()).run(program).map(drop).unwrap_err();
    let text = error.render(Colour::Never);
    assert_eq!(
        (error.kind(), error.verdict()),
        (ErrorKind::Limit(limit), "runtime error"),
        "{text}"
    );
    assert!(text.contains(words), "{text}");
}

const ENDLESS: [(Language, &str); 8] = [
    (Language::Simpl, "while true do ()"),
    (Language::Simpl, "(rec f => fn x => f x) 0"),
    (Language::Scheme3110, "(define f (lambda (x) (eval '(f x)))) (f 0)"),
    (Language::Mp5, "(define f (a b) (f 1)) (f 1)"),
    (Language::Mp5, "(defmacro m (x) `(m ,x)) (m 0)"),
    (Language::Calculus, "normalize lam (\\x.x x) (\\x.x x);"),
    (Language::Calculus, "normalize ski S I I (S I I);"),
    (Language::Calculus, "normalize dyn (\\x.x x) (\\x.x x);"),
];

#[test]
fn time_and_steps_stop_every_language() {
    for (language, program) in ENDLESS {
        let options = Options::new().language(language);
        refuses(&options.clone().max_steps(5000), program, Limit::Steps, "--max-steps");
        refuses(&options.timeout(Duration::from_millis(50)), program, Limit::Time, "--timeout");
    }
}

#[test]
fn an_interrupt_stops_every_language() {
    for (language, program) in ENDLESS {
        let mut session = Session::new(Options::new().language(language));
        let interrupter = session.interrupter();
        let run = std::thread::spawn(move || session.run(program).unwrap_err().kind());
        while !run.is_finished() {
            std::thread::sleep(Duration::from_millis(20));
            interrupter.interrupt();
        }
        assert_eq!(run.join().unwrap(), ErrorKind::Interrupted, "{program}");
    }
}

#[test]
fn steps_are_counted_exactly() {
    let turns = "let i = ref 0 in while !i < 10000 do i := !i + 1 end";
    let calls = "(rec f => fn n => if n = 0 then 0 else 1 + f (n - 1)) 3";
    for (engine, program, steps) in [
        // The body runs once for each `i` from 0 to 9,999.
        (Engine::Optimised, turns, 10_000),
        (Engine::Unoptimised, turns, 10_000),
        // `f` is called on 3, 2, 1 and 0.
        (Engine::Unoptimised, calls, 4),
    ] {
        let options = Options::new().engine(engine);
        let mut session = Session::new(options.clone().max_steps(steps));
        session.run(program).unwrap();
        assert_eq!(session.stats().steps(), steps, "{engine:?} {program}");
        refuses(&options.max_steps(steps - 1), program, Limit::Steps, "--max-steps");
    }
}

#[test]
fn memory_counts_frames_heap_and_big_integers() {
    let options = Options::new().max_memory(4 << 20);
    let keep = |item| {
        format!("(rec f => fn l => fn n => if n = 0 then l else f ({item} :: l) (n - 1)) nil")
    };
    let big = "let big = (rec p => fn n => if n = 0 then 3 else let x = p (n - 1) in x * x end) 14";
    for (program, few, many) in [
        ("(rec f => fn n => if n = 0 then 0 else n + f (n - 1))".into(), 50_000, 2_000_000),
        (keep("n"), 100_000, 400_000),
        (format!("{big} in {} end", keep("big + n")), 300, 3000),
    ] {
        admits(&options, &format!("{program} {few}"));
        refuses(&options, &format!("{program} {many}"), Limit::Memory, "--max-memory");
    }
}

#[test]
fn a_deep_stack_alone_is_not_walked_in_vain() {
    let mut session = Session::default();
    session.run("(rec f => fn n => if n = 0 then 0 else n + f (n - 1)) 3000000").unwrap();
    assert!(session.stats().to_string().contains("(0 major"), "{}", session.stats());
}

#[test]
fn a_heap_that_only_grows_is_seldom_marked() {
    let mut session = Session::default();
    // 61 MiB. At 16 MiB nothing is freed, so the next major collection would be at 64.
    let build = "rec f => fn n => fn l => if n = 0 then l else f (n - 1) ((n, n) :: l)";
    session.run(&format!("({build}) 2000000 nil = nil")).unwrap();
    assert!(session.stats().to_string().contains("(1 major"), "{}", session.stats());
}

#[test]
fn young_garbage_needs_no_major_collection() {
    let mut session = Session::default();
    session.run("let r = ref nil in let i = ref 0 in (while !i < 200000 do r := !i :: nil; i := !i + 1); !r end end").unwrap();
    let stats = session.stats();
    assert!(stats.collections() > 0 && stats.to_string().contains("(0 major"), "{stats}");
}

#[test]
fn the_peak_of_the_heap_is_counted_with_or_without_a_collection() {
    for length in [1000, 100_000] {
        let mut session = Session::default();
        session
            .run(&format!(
                "(rec f => fn n => if n = 0 then nil else n :: f (n - 1)) {length} = nil"
            ))
            .unwrap();
        // A cons is two words.
        let peak = session.stats().peak_heap();
        assert!((16 * length..17 * length).contains(&peak), "{peak}");
    }
}

#[test]
fn memory_covers_the_compiler_and_the_calculi() {
    let options = Options::new().max_memory(2 << 20);
    admits(&options, &("1 + ".repeat(1000) + "1"));
    refuses(&options, &("1 + ".repeat(100_000) + "1"), Limit::Memory, "--max-memory");
    let growing = "normalize lam (\\x.x x x) (\\x.x x x);";
    refuses(&options.language(Language::Calculus), growing, Limit::Memory, "--max-memory");
}

#[test]
fn garbage_takes_no_memory() {
    let options = Options::new().max_memory(1 << 20);
    let cycles = "let i = ref 0 in while !i < 200000 do
                    let r = ref succ in r := (fn x => !r x); i := !i + 1 end end";
    let stream = "let rec from = fn n => n ::: from (n + 1)
                  and drop = fn n => fn s => if n = 0 then shd s else drop (n - 1) (stl s)
                  in drop 200000 (from 0) end";
    let tail_calls = "let rec a = fn n => n = 0 orelse b (n - 1)
                      and b = fn n => let m = n in (); case inl m of inl k => a k | inr k => k end
                      in a 500000 end";
    for program in [cycles, stream, tail_calls] {
        admits(&options, program);
        admits(&options.clone().engine(Engine::Unoptimised), program);
    }
    let fresh_code = "(define f (n) (cond ((= n 0) 0 't (eval `(f ,(- n 1)))))) (f 10000)";
    admits(&options.language(Language::Mp5), fresh_code);
}

#[test]
fn source_size() {
    let program = format!("1{}", " ".repeat(Source::MAX_BYTES - 1));
    admits(&Options::new(), &program);
    refuses(&Options::new(), &(program + " "), Limit::SourceSize, "64 MiB");
}

/// A debug build's Rust frames are large, and count as memory.
fn any_memory() -> Options {
    Options::new().max_memory(usize::MAX)
}

#[test]
fn slow_nesting() {
    let nested = |levels| format!("{}1{}", "(".repeat(levels), ")".repeat(levels));
    admits(&any_memory(), &nested(499_999));
    refuses(&any_memory(), &nested(500_000), Limit::Nesting, "500000");
}

fn doubled(first: &str, next: &str, times: usize, last: &str) -> String {
    let lets = format!("let x = {next} in ").repeat(times);
    format!("let x = {first} in {lets}{last}{}", " end".repeat(times + 1))
}

#[test]
fn slow_type_size() {
    let program = |times| doubled("fn y => y :: nil", "fn y => x (x y)", times, "0");
    admits(&any_memory(), &program(19));
    refuses(&any_memory(), &program(21), Limit::TypeSize, "type size limit");
}

#[test]
fn integer_size() {
    let program = |times| doubled("2", "x * x", times, "x > 0");
    admits(&Options::new(), &program(22));
    refuses(&Options::new(), &program(23), Limit::IntegerSize, "integer size limit");
}

#[test]
fn a_list_that_leads_back_into_itself() {
    let (lazy, program) =
        (Options::new().lazy(true), "let r = ref nil in let l = 1 :: !r in r := l; l end end");
    refuses(&lazy, program, Limit::OutputSize, "64 MiB");
    let value = Session::new(lazy.pretty(true).shorten(20)).run(program).unwrap();
    assert!(value.as_cons().is_some() && value.as_list().is_none());
}

#[test]
fn output_size() {
    let program = |times| doubled("1000000000 * 1000000000", "(x, x)", times, "x");
    admits(&Options::new(), &program(21));
    refuses(&Options::new(), &program(22), Limit::OutputSize, "64 MiB");
    refuses(&Options::new().lazy(true), &program(100), Limit::OutputSize, "64 MiB");
}

#[test]
fn big_integers_keep_their_digits() {
    let mp5 = || Session::new(Options::new().language(Language::Mp5));
    for length in [19, 1999, 2000, 2001, 4000, 4001, 9000] {
        let sparse = format!("1{}7", "0".repeat(length - 2));
        for digits in [sparse, "9".repeat(length), "1234567".repeat(length / 7)] {
            assert_eq!(mp5().enter(&digits).unwrap(), digits);
            assert_eq!(mp5().enter(&format!("(- 0 {digits})")).unwrap(), format!("-{digits}"));
        }
    }
}

#[test]
fn printing_a_huge_integer_can_be_stopped() {
    let mut session = Session::default();
    let (interrupter, mut events) = (session.interrupter(), Vec::new());
    let program = doubled("2", "x * x", 21, "print 0; x");
    // The interruption comes once the printing is under way, or failing that just before it.
    session.execute(&Source::new("huge", &program), |event| {
        let interrupter = interrupter.clone();
        std::thread::spawn(move || interrupter.interrupt());
        events.push(event);
    });
    assert!(
        matches!(&events[1], simpl::Event::Failure(error) if error.kind() == ErrorKind::Interrupted)
    );
}
