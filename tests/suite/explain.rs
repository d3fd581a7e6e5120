//! Derivations and listings.

use simpl::{Format, Language, Options, Session, Source, Stage};

use crate::support::explaining::{agreeing_cps_source, assert_has_only_tail_calls};

fn explain(program: &str, stage: Stage, format: Format) -> String {
    Session::default().explain(&Source::new("<b>.spl", program), stage, format).0
}

#[test]
fn derivations() {
    let programs = [
        "let id = fn x => x in (id 1, id true) end",
        "let r = ref 1 in while !r < 2 do r := 2 end",
        "(rec f => fn b => b orelse f true) false",
        "let rec s = 1 ::: s in case stake 1 s of nil => lazy 0 | h :: t => lazy h end",
        "1 + (if true then nil else 2)",
        "1 + hd nil",
    ];
    let both = |program| [Stage::Types, Stage::Eval].map(|s| explain(program, s, Format::Text));
    insta::assert_snapshot!(programs.map(both).as_flattened().join("\n"));
}

#[test]
fn listings() {
    let program = "let twice = fn f => fn x => f (f x) in fn n => twice succ n end";
    let stages = [Stage::Ast, Stage::Cps, Stage::Code];
    insta::assert_snapshot!(stages.map(|stage| explain(program, stage, Format::Text)).join("\n"));
}

#[test]
fn a_scheme_listing_shows_the_code_of_a_file_and_binds_nothing() {
    let mut session = Session::new(Options::new().language(Language::Scheme3110));
    let source = Source::new("next.scm", "(define next (lambda (n) (+ n 1)))");
    let (code, _) = session.explain(&source, Stage::Code, Format::Text);
    assert!(code.contains("+ 1") && !code.contains("host"), "{code}");
    assert!(session.run("next").is_err());
}

#[test]
fn latex() {
    insta::assert_snapshot!(explain("fn a_b => ~a_b % 2", Stage::Types, Format::Latex));
}

#[test]
fn a_page_keeps_the_program_as_text() {
    for stage in [Stage::Steps, Stage::Eval, Stage::Constraints, Stage::Calls, Stage::CpsSource] {
        for last in ["2", "true"] {
            let program = format!("(fn x => (* </pre><script>alert(1)</script> *) 1 < x) {last}");
            let page = explain(&program, stage, Format::Html);
            assert!(page.contains("&lt;script&gt;alert") && page.contains("<title>&lt;b&gt;.spl"));
            assert_eq!(page.matches("<script").count(), 1);
        }
    }
}

#[test]
fn a_huge_derivation_says_that_it_is_cut() {
    for format in [Format::Text, Format::Html, Format::Latex] {
        let text = explain(&("1 + ".repeat(400) + "1"), Stage::Eval, format);
        assert!(text.contains("cut to 499 of its 801 rules"));
    }
}

#[test]
fn an_endless_reduction_is_cut() {
    let options = Options::new().language(Language::Calculus).max_steps(10_000);
    let source = Source::new("omega.lam", "normalize lam (\\x.x x) (\\x.x x);");
    let (text, _) = Session::new(options).explain(&source, Stage::Eval, Format::Text);
    assert_eq!(text.matches('→').count(), 100);
    assert!(text.contains("cut after"), "{text}");
}

#[test]
fn latex_breaks_long_conclusions_and_names_the_parts() {
    let wide = (0..4).fold("1000000000".to_owned(), |item, _| {
        format!("let a = {item} in a :: a :: a :: a :: nil end")
    });
    let sort = std::fs::read_to_string("examples/sort.spl").unwrap();
    for text in
        [explain(&wide, Stage::Eval, Format::Latex), explain(&sort, Stage::Types, Format::Latex)]
    {
        assert!(text.contains("\\mathcal{D}_{2}") && text.contains("\\begin{tabular}"), "{text}");
    }
}

#[test]
fn a_calculus_script_is_explained_past_a_syntax_error() {
    let mut session = Session::new(Options::new().language(Language::Calculus));
    let (text, _) =
        session.explain(&Source::new("a.lam", "lam \\;\nlam x;"), Stage::Eval, Format::Text);
    assert_eq!(text, "syntax error\nval it = lam x\n");
}

#[test]
fn every_view_shares_the_reading_of_an_injection() {
    let program = "(fn s => case s of inl x => x | inr y => y) inl 3";
    assert!(explain(program, Stage::Ast, Format::Text).ends_with("\n  apply\n    inl\n    3\n"));
    assert!(explain(program, Stage::Types, Format::Text).contains("⊢ inl 3 :"));
    let wrong = format!("{program} + true");
    assert_eq!(&wrong[simpl::check(&wrong).unwrap_err().span().unwrap()], "true");
}

#[test]
fn the_optimised_form_is_the_one_that_runs() {
    let listing = explain("1 + 2 * 3", Stage::Cps, Format::Text);
    let (before, after) = listing.split_once("== as optimised ==").unwrap();
    assert!(
        after.ends_with(
            before.trim_start_matches("== as transformed ==").strip_suffix('\n').unwrap()
        )
    );
    assert!(explain("1 + 2 * 3", Stage::Code, Format::Text).contains('*'));
}

#[test]
fn a_page_has_its_error() {
    for (program, stage) in [
        ("1 + true", Stage::Eval),
        ("1 + true", Stage::Types),
        ("1 +", Stage::Ast),
        ("hd nil", Stage::Calls),
    ] {
        assert!(
            explain(program, stage, Format::Html).contains("<pre class=\"error\">"),
            "{program}"
        );
        assert!(explain(program, stage, Format::Latex).contains("error["), "{program}");
    }
}

#[test]
fn a_cut_view_keeps_the_path_to_its_failure() {
    let count = "(rec f => fn n => if n = 0 then 0 else 1 + f (n - 1))";
    let long = "1 + ".repeat(2000);
    for (program, stage, failing) in [
        (format!("{count} 400 + hd nil"), Stage::Eval, "hd nil"),
        (count.replace("then 0", "then hd nil") + " 400", Stage::Eval, "hd nil"),
        (format!("{long} (1 + true)"), Stage::Types, "1 + true"),
        (format!("true + {long} 1"), Stage::Types, "true + 1"),
        (format!("{long} true"), Stage::Constraints, "bool = int"),
        (format!("(fn a => {count} 900 + (fn b => b / 0) 7) 5"), Stage::Calls, "7"),
    ] {
        let view = explain(&program, stage, Format::Text);
        assert!(view.contains("cut") && view.lines().count() < 1000, "{view}");
        assert!(view.lines().any(|line| line.contains(failing) && line.contains('✗')), "{view}");
    }
    let endless = explain("while true do ()", Stage::Eval, Format::Text);
    assert!(endless.contains("of its first") && !endless.contains('✗'));
    let script = Source::new("a.lam", &format!("normalize dyn {}nil;", "1 + ".repeat(150)));
    let (steps, _) = Session::new(Options::new().language(Language::Calculus)).explain(
        &script,
        Stage::Eval,
        Format::Text,
    );
    assert!(steps.contains("→ (150 + nil)"), "{steps}");
}

#[test]
fn constraints() {
    let programs = [
        "let id = fn x => x in id id 1 = 2 end",
        "let r = ref nil in !r end",
        "fn x => x x",
        "succ = succ",
        "x",
    ];
    insta::assert_snapshot!(
        programs.map(|it| explain(it, Stage::Constraints, Format::Text)).join("\n")
    );
}

#[test]
fn calls() {
    let programs = [
        (
            Language::Simpl,
            "let gcd = rec g => fn a => fn b => if b = 0 then a else g b (a % b) in gcd 18 12 end",
        ),
        (
            Language::Simpl,
            "let add = fn a => fn b => a + b in let twice = fn f => fn x => f (f x) in twice (add 1) (~5) end end",
        ),
        (
            Language::Scheme3110,
            "(define f (lambda (l) (if (equal? l '()) 0 (+ 1 (f (cdr l)))))) (let ((g (lambda (x) (f x)))) (g '(a b)) (g 1))",
        ),
        (
            Language::Mp5,
            "(defmacro m (x) `(id ,x)) (define id (x) x) (define f (n) (cond ((= n 0) (m 'z) 't (f (- n 1))))) (f 1)",
        ),
    ];
    let record = |(language, text)| {
        Session::new(Options::new().language(language))
            .explain(&Source::new("text", text), Stage::Calls, Format::Text)
            .0
    };
    insta::assert_snapshot!(programs.map(record).join("\n"));
}

#[test]
fn a_loop_is_plotted_flat_and_a_recursion_is_not() {
    let plot = |last| {
        explain(
            &format!("(rec f => fn n => if n = 0 then 0 else {last}) 2"),
            Stage::Calls,
            Format::Html,
        )
    };
    assert!(plot("f (n - 1)").contains("V7h1V7h1V7h1V8h1"));
    assert!(plot("1 + f (n - 1)").contains("V7h1V6h1V5h1V6h1V7h1V8h1"));
}

#[test]
fn cps_source() {
    let programs = [
        "let fact = rec fact => fn n => if n = 0 then 1 else n * fact (n - 1) in fact 4 end",
        "fn f => fn r => (while f !r do r := !r - 1); 1 + (if f 1 andalso f 2 then 3 else 4)",
        "let id = (fn f => f) (fn x => x) in (id succ, id 1) end",
        "let id = (fn f => print 1; f) (fn x => x) in (id true, id 1) end",
    ];
    insta::assert_snapshot!(
        programs.map(|it| explain(it, Stage::CpsSource, Format::Text)).join("\n")
    );
}

#[test]
fn the_cps_source_of_a_hard_case_agrees() {
    let examples = std::fs::read_dir("examples").unwrap().map(|entry| entry.unwrap().path());
    let examples = examples.filter(|path| path.extension().is_some_and(|it| it == "spl"));
    let cps = |program: &str| {
        let is_strict = Session::new(Options::new().strict(true)).check(program).is_ok();
        agreeing_cps_source(&Options::new().strict(is_strict), program)
    };
    let programs = examples.map(|path| std::fs::read_to_string(path).unwrap());
    programs.filter_map(|it| cps(&it)).for_each(|it| assert_has_only_tail_calls(&it));
    for program in [
        "let x = 1 in let k = fn v1 => v1 in (let x = k 2 in x end) + x + (let hd = k 3 in hd end) + hd (k x :: nil) end end",
        "let r = ref 1 in !r + (fn u => r := 5; 0) () + !r end",
        "let f = fn x => x in (shd (rec s => f 1 ::: s), f 2) end",
        "hd nil + (fn x => 1 / x) 0",
        "(fn f => (f 1, ref (inl f))) succ",
        "let n = ref 0 in let f = rec f => (n := !n + 1; fn x => if x = 0 then !n else f (x - 1)) in f 3 end end",
        "let rec l = lazy ((fn x => x) (force l)) in force l end",
        "let fst = fn x => print x; x in let s = rec s => fst 1 ::: fst s in (stake 3 s, s) end end",
        "let r = ref 0 in let nothing = (fn x => x) nil in (1 :: nothing, true :: nothing) end end",
    ] {
        assert_has_only_tail_calls(&cps(program).expect(program));
    }
    let stored = explain("(fn f => (f 1; f :: nil)) (fn x => ())", Stage::CpsSource, Format::Text);
    assert_eq!(simpl::run(&stored).unwrap().to_string(), "list@1");
}

#[test]
fn the_cps_source_grows_linearly() {
    let size = |count| {
        let program =
            format!("fn f => {}0", "(if f 1 then 1 else if f 2 then 1 else 2) + ".repeat(count));
        explain(&program, Stage::CpsSource, Format::Text).len()
    };
    assert!(size(2000) < 11 * size(200));
}

#[test]
fn a_runtime_error_names_its_calls_unless_the_run_is_long() {
    let error = |count| {
        let program = format!(
            "let f = rec f => fn a => fn n => if n = 0 then hd a else f a (n - 1) in (fn u => 1 + f nil {count}) () end"
        );
        simpl::run(&program).unwrap_err().render(simpl::Colour::Never)
    };
    assert!(
        ["in the call `f [] 0`", "from `f [] 4`", "… 5 more", "=> …) ()`"]
            .iter()
            .all(|it| error(9).contains(it)),
        "{}",
        error(9)
    );
    assert!(!error(1_000_000).contains("in the call"));
}
