//! Derivations and listings.

use simpl::{Format, Language, Options, Session, Source, Stage};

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
    let page = explain("(* </pre><script>alert(1)</script> *) 1 < 2", Stage::Eval, Format::Html);
    assert!(page.contains("&lt;script&gt;alert") && page.contains("<title>&lt;b&gt;.spl"));
    assert_eq!(page.matches("<script>").count(), 1);
}

#[test]
fn a_huge_derivation_says_that_it_is_cut() {
    for format in [Format::Text, Format::Html, Format::Latex] {
        let text = explain(&("1 + ".repeat(400) + "1"), Stage::Eval, format);
        assert!(text.contains("cut after its first 500 rules"));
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
