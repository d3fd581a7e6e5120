//! Shapes of program that the compiler treats specially, and that random ones seldom have.

use simpl::{Engine, Format, Language, Options, Session, Source, Stage};

/// Values that the optimiser cannot know, and a call that it cannot see through.
const OPAQUE: &str = "let f = rec f => fn n => if n < 0 then f 0 + 1 else n in \
    let r = ref (fn a => fn k => k a) in (while f 0 > 0 do r := (fn a => fn k => k (a + 1))); ";

fn lets(count: usize, body: &str) -> String {
    let bindings: String = (0..count).map(|at| format!("let x{at} = f {at} in ")).collect();
    format!("{OPAQUE}{bindings}{body}{}", " end".repeat(count + 2))
}

fn run(options: Options, program: &str) -> String {
    Session::new(options).run(program).unwrap().to_string()
}

#[test]
fn nests_of_closures_need_linear_memory() {
    let names = || (0..3000).map(|at| format!("x{at}"));
    let callbacks: String = (0..3000).map(|at| format!("!r {at} (fn x{at} => ")).collect();
    let sum =
        lets(0, &format!("{callbacks}{}{}", Vec::from_iter(names()).join(" + "), ")".repeat(3000)));
    assert_eq!(run(Options::new().max_memory(150 << 20), &sum), "4498500");
    let stream = lets(
        3000,
        &format!("stake 3001 (rec s => {} ::: s)", Vec::from_iter(names()).join(" ::: ")),
    );
    assert_eq!(run(Options::new().max_memory(150 << 20), &stream), "list@3001");
}

#[test]
fn slow_a_shared_environment_agrees_with_the_reference() {
    let mut chance = fastrand::Rng::with_seed(383);
    for _ in 0..6 {
        let (mut opening, mut closing) = (String::new(), String::new());
        for level in 300..700 {
            let [a, b] = [0; 2].map(|_| chance.usize(..level));
            let (before, after) = match chance.usize(..6) {
                0 => (format!("let x{level} = f x{a} in "), " end".into()),
                1 => (format!("!r (!r x{a} (fn y => y + x{b})) (fn x{level} => "), ")".into()),
                2 => (
                    format!(
                        "(rec g => fn n => if n > 0 then 1 + g (n - 1) else let x{level} = x{a} in "
                    ),
                    " end) 1".into(),
                ),
                3 => (format!("!r 1 (fn x{level} => "), format!(") + x{b}")),
                _ => (format!("!r {level} (fn x{level} => "), ")".into()),
            };
            opening += &before;
            closing.insert_str(0, &after);
        }
        let total =
            (0..700).fold("0".to_owned(), |sum, at| format!("({sum} * 3 + x{at}) % 1000003"));
        let program = lets(300, &(opening + &total + &closing));
        let expected = run(Options::new().engine(Engine::Reference), &program);
        for engine in [Engine::Optimised, Engine::Unoptimised] {
            assert_eq!(run(Options::new().engine(engine), &program), expected);
        }
    }
}

#[test]
fn a_shared_environment_lets_go_of_what_is_dead() {
    let list = "(rec b => fn n => fn l => if n = 0 then l else b (n - 1) (n :: l)) 300000 nil";
    let level = |at| {
        if at % 100 == 0 {
            format!("!r (hd l) (fn x{at} => let l = {list} in ")
        } else {
            format!("!r 1 (fn x{at} => ")
        }
    };
    let ends: String =
        (0..1500).rev().map(|at| if at % 100 == 0 { " end)" } else { ")" }).collect();
    let total = Vec::from_iter((0..1500).map(|at| format!("x{at}"))).join(" + ");
    let program = lets(
        0,
        &format!(
            "let l = 1 :: nil in {}{total}{ends} end",
            (0..1500).map(level).collect::<String>()
        ),
    );
    // The fifteen lists would take 72 MB together.
    assert_eq!(run(Options::new().max_memory(40 << 20), &program), "1500");
}

#[test]
fn curried_arguments_make_no_closure_on_their_way() {
    let program = "let fold = rec fold => fn f => fn n => fn a => if n = 0 then a else fold f (n - 1) (f a (100 / n)) in \
        let each = rec each => fn l => if l = nil then 0 else each (tl l) + fold (hd l) 100000 0 in \
        each ((fn a => fn b => a + b) :: (fn a => fn b => a - b) :: nil) end end";
    let mut session = Session::default();
    assert_eq!(session.run(program).unwrap().as_int(), Some(0));
    assert_eq!(session.stats().collections(), 0);
}

#[test]
fn a_function_of_hundreds_of_curried_parameters() {
    let params: String = (0..300).map(|at| format!("fn x{at} => ")).collect();
    let turned: String = (1..300).map(|at| format!(" x{at}")).collect();
    let arguments: String = (0..300).rev().map(|at| format!(" {at}")).collect();
    let program = format!("(rec f => {params}if x0 = 0 then 0 else x0 + f{turned} x0){arguments}");
    assert_eq!(run(Options::new(), &program), (299 * 300 / 2).to_string());
}

#[test]
fn comparing_a_shared_pair_takes_little_code() {
    let (lets, ends) = ("let p = (p, p) in ".repeat(40), " end".repeat(40));
    let program = format!("print (fn p => fn other => {lets}p = other{ends})");
    assert_eq!(run(Options::new().max_memory(32 << 20), &program), "unit");
}

#[test]
fn a_long_scheme_entry_leaves_the_session_open_to_eval_and_assignment() {
    let mut session = Session::new(Options::new().language(Language::Scheme3110));
    for (entry, answer) in [
        ("(define count 0)", "()"),
        ("(define call (lambda (f x) (let ((hidden 7)) (f x))))", "()"),
        (
            "(define loop (lambda (n) (set! count (+ count 1)) (if (equal? n 0) call (loop (+ n -1)))))",
            "()",
        ),
        ("(define kept (loop 99999))", "()"),
        ("count", "100000"),
        ("(kept eval 'hidden)", "7"),
        ("(set! + *)", "()"),
        ("(loop 0) count", "100000"),
    ] {
        assert_eq!(session.enter(entry).unwrap(), answer, "{entry}");
    }
}

#[test]
fn dividing_by_a_constant_is_exact() {
    // A literal has at most 31 bits.
    let spelt = |n: i128| {
        let [high, low] = [n.abs() >> 30, n.abs() & ((1 << 30) - 1)];
        let sign = if n < 0 { "~" } else { "" };
        format!("{sign}(({} * 1024 + {}) * 1073741824 + {low})", high >> 10, high & 1023)
    };
    for divisor in [1, 2, 3, 7, 10, 1 << 30, 1_000_000_007, (1 << 31) - 1, 1 << 31, 1 << 40, -7] {
        let mut session = Session::default();
        let divide = format!("fn n => (n / {0}, n % {0})", spelt(divisor));
        // The reciprocal is furthest out just below a large multiple.
        let multiples = [0, 1 << 31, 1 << 45, (1 << 62) - 1, 1 << 64].map(|n| n - n % divisor);
        for dividend in multiples.into_iter().flat_map(|n| [n - 1, n, n + 1, 1 - n, -n, -n - 1]) {
            let program = format!("{OPAQUE}({divide}) (f 0 + {}) end end", spelt(dividend));
            let expected = format!("pair@{}@{}", dividend / divisor, dividend % divisor);
            assert_eq!(session.run(&program).unwrap().to_string(), expected, "{program}");
        }
    }
}

#[test]
fn slow_a_curried_function_in_a_huge_program_gets_its_arguments_at_once() {
    let padding = "r := !r + !r * !r - !r; ".repeat(80_000);
    let add = "rec add => fn a => fn b => if a = 0 then b else add (a - 1) (b + 1)";
    let program = format!("let r = ref 0 in let add = {add} in {padding}add 1000 !r end end");
    let mut session = Session::default();
    assert_eq!(session.run(&program).unwrap().to_string(), "1000");
    // One argument at a time would take two steps a turn.
    assert_eq!(session.stats().steps(), 1001);
    // The optimiser would have made a loop of it.
    let (code, _) = session.explain(&Source::new("huge", &program), Stage::Code, Format::Text);
    assert!(code.contains("takes 2 arguments at once"));
}
