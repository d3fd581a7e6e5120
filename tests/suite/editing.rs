//! The formatter and an editor's queries. `$` stands for the cursor.

use simpl::ide::Document;
use simpl::{ErrorKind, Language, Options, Session, Source};

use Language::{Mp5, Scheme3110, Simpl};

fn format(language: Language, text: &str) -> Result<String, simpl::Error> {
    Session::new(Options::new().language(language)).format(&Source::new("text", text))
}

fn at(language: Language, marked: &str) -> (Document, usize) {
    let source = Source::new("text", &marked.replace('$', ""));
    (Document::new(source, Options::new().language(language)), marked.find('$').unwrap())
}

#[test]
fn the_style() {
    let long = "a_rather_long_name_for_a_value";
    let cases = [
        (Simpl, "if !r<3 then r:=5 else r:=6;print !r".into()),
        (Simpl, "let a=1 in let b=2 in (while a<b do f a;f b);(a,b) end end (* ==> 3 *)".into()),
        (Simpl, "(* one *)\n\n\n\nlet x = 1 (* two *) in\n(* three *)\n\nx end".into()),
        (
            Simpl,
            "fn l => case l of nil => 0 | h::t => if h<0 then ~h else if h=0 then 1 else h".into(),
        ),
        (
            Simpl,
            format!(
                "let f = fn a => fn b => {long} + {long} * g {long} {long} {long} - 1 in f end"
            ),
        ),
        (
            Simpl,
            format!(
                "f {long} (fn a => g {long} (fn b => h {long} (fn c => k (a + b + c + {long} + {long}))))"
            ),
        ),
        (
            Simpl,
            format!(
                "let rec f = fn a => ({long}, {long} :: {long} :: nil) and g = fn b => 1 in r := fn x => {long} {long} {long} x end"
            ),
        ),
        (
            Scheme3110,
            "(define f(lambda(x) ; why\n(set! x 1)(let((a 1)(b '(1 . 2)))(if a(if b 1 2)3))))(f 1)"
                .into(),
        ),
        (Mp5, "(define f(n)(cond((= n 0)1 't(* n(f(- n 1))))))(defmacro m(a)`( f , a))".into()),
    ];
    insta::assert_snapshot!(
        cases.map(|(language, text)| format(language, &text).unwrap()).join("\n")
    );
}

#[test]
fn a_comment_stays_beside_its_code() {
    let long = "and so on ".repeat(11) + "until here";
    for (language, text, expected) in [
        (Simpl, "let x=1 in (* # *)\nx end", "let x = 1 in (* # *)\n  x\nend\n"),
        (Simpl, "1+2 (* # *) (* ==> 3 *)", "1 + 2 (* # *) (* ==> 3 *)\n"),
        (Simpl, "1:: (* # *)\n 2::(* b *)\n nil", "1 :: (* # *)\n2 :: (* b *)\nnil\n"),
        (Mp5, "( f 1) ; ==> (#)\n(g 2)", "(f 1) ; ==> (#)\n(g 2)\n"),
        (
            Scheme3110,
            "(f  1) ; #\n       ; more\n; next\n2",
            "(f 1) ; #\n      ; more\n; next\n2\n",
        ),
    ] {
        let [text, expected] = [text, expected].map(|it| it.replace('#', &long));
        assert_eq!(format(language, &text).unwrap(), expected);
    }
}

#[test]
fn a_block_comment_moves_as_a_whole() {
    for (comment, expected) in [
        ("(* a\n   b\n\n     c *)", "  (* a\n     b\n\n       c *)"),
        ("      (* a\n       * b\n       *)", "  (* a\n   * b\n   *)"),
        ("\t(* a\n\t   b *)", "  (* a\n     b *)"),
        ("        (* a\n b\n   c *)", "  (* a\nb\n  c *)"),
    ] {
        for line_end in ["\n", "\r\n"] {
            let program =
                |comment| format!("let x = 1 in\n{comment}\n  x\nend\n").replace('\n', line_end);
            assert_eq!(format(Simpl, &program(comment)).unwrap(), program(expected));
        }
    }
    assert_eq!(format(Simpl, "1+2 (* a\n       b *)").unwrap(), "1 + 2 (* a\n         b *)\n");
}

#[test]
fn a_syntax_error_stops_the_formatter_but_a_type_error_does_not() {
    assert_eq!(format(Simpl, "1+true").unwrap(), "1 + true\n");
    for (language, text) in [(Simpl, "(1"), (Scheme3110, "(if 1)"), (Mp5, "(f))")] {
        assert_eq!(format(language, text).unwrap_err().kind(), ErrorKind::Syntax);
    }
}

#[test]
fn deep_text_is_formatted_within_the_margin_on_a_small_stack() {
    let nested =
        |open: &str, close: &str| format!("{}1{}", open.repeat(20_000), close.repeat(20_000));
    let texts = [
        (Simpl, nested("(1 + ", ")")),
        (Simpl, nested("let x = 1 in ", " end")),
        (Mp5, nested("(f 1 ", ")")),
    ];
    let work = move || texts.map(|(language, text)| format(language, &text).unwrap());
    for text in
        std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap()
    {
        assert!(text.lines().all(|line| line.len() <= 100));
    }
}

#[test]
fn hover_gives_types_beside_errors() {
    for (text, ty) in [
        ("let $id = fn x => x in id 1 end", Some("'a -> 'a")),
        ("let id = fn x => x in i$d 1 end", Some("int -> int")),
        ("fn a => fn b$ => a", Some("'b")),
        ("let $r = ref nil in 1 end", Some("'_a list ref")),
        ("let a = 1 + true in let b = (1, nil) in $b +", Some("int * 'b list")),
        ("1 $< 2", Some("bool")),
        ("$nope", None),
    ] {
        let (document, offset) = at(Simpl, text);
        let found = document.hover(offset).unwrap().map(|hover| hover.ty.replace("* 'a", "* 'b"));
        assert_eq!(found.as_deref(), ty, "{text}");
    }
}

#[test]
fn completion_knows_the_scope_in_unfinished_text() {
    for (language, text, names) in [
        (Simpl, "let total = 1 in 2 + to$", "total"),
        (Simpl, "let index = 1 in let f = fn input => (1 + in$", "input index inl inr in"),
        (Simpl, "(let gone = 1 in 2 end, fn good => go$)", "good"),
        (Simpl, "let va = 1 in let vb = if v$ in 1 end end", "va"),
        (Simpl, "fn zed => 1 (* z$ *)", ""),
        (Scheme3110, "(define count 1)\n(f #?)\n(let ((cost 2)) (+ co$", "cost count cons course"),
        (Mp5, "(define walk (way) (cond ((wa$", "way walk"),
    ] {
        let (document, offset) = at(language, text);
        let found: Vec<_> =
            document.completions(offset).unwrap().into_iter().map(|it| it.name).collect();
        assert_eq!(found.join(" "), names, "{text}");
    }
}

#[test]
fn a_rename_respects_scope_or_is_refused() {
    for (language, text, new, expected) in [
        (
            Simpl,
            "let $x = 1 in (fn x => x) x + true end",
            "y",
            "let y = 1 in (fn x => x) y + true end",
        ),
        (Simpl, "fn x => (x, x$ +", "y", "fn y => (y, y +"),
        (Simpl, "fn $x => fn y => x", "y", "capture"),
        (Simpl, "fn x => fn $y => x", "x", "capture"),
        (Simpl, "fn $x => hd x", "hd", "capture"),
        (Simpl, "let rec $f = fn a => 1 and g = fn a => 1 in 2 end", "g", "clash"),
        (Simpl, "fn $x => x", "end", "not a name"),
        (Simpl, "fn $x => x", "a b", "not a name"),
        (Simpl, "$hd nil", "head", "no name here"),
        (
            Scheme3110,
            "(define n 1) (let ((n n)) 'n n) (define N (+ $n 1))",
            "m",
            "(define m 1) (let ((n m)) 'n n) (define m (+ m 1))",
        ),
        (Scheme3110, "(lambda ($x) (eval 'x))", "y", "can be seen"),
        (Scheme3110, "(lambda ($x) (eval 'y))", "y", "can be seen"),
        (Mp5, "(def a 1) (def $a a) `(a ,a)", "b", "(def a 1) (def b a) `(a ,b)"),
        (Mp5, "(defmacro m (e) e) (define f ($x) (m x))", "y", "can be seen"),
    ] {
        let (document, offset) = at(language, text);
        let mut text = document.source().text().to_owned();
        match document.rename(offset, new) {
            Ok(places) => {
                places.into_iter().rev().for_each(|place| text.replace_range(place, new));
                assert_eq!(text, expected);
            }
            Err(refusal) => assert!(refusal.to_string().contains(expected), "{text}: {refusal}"),
        }
    }
}
