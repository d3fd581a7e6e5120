//! A sure translation means what the other language's words meant, whatever is around and in them.

use simpl::{Event, Language, Options, Session, Source};

use super::Case;
use super::choices::Choices;

/// Each line has another language's words and, after `≡`, their meaning. That uses `fst0` and its
/// like for the built-ins, which may be hidden. `$a` and `$b` are integer operands, `$e` is any
/// integer expression, `$p` and `$q` are truth values, and `$l` is a list.
const SIMPL: &str = r"
    （$e） ≡ ($e)
    $e == $a ≡ ($e) = $a
    $a != $e ≡ $a <> ($e)
    $a < = $b ≡ $a <= $b
    $a =< $b ≡ $a <= $b
    (-) $a $b ≡ $a - $b
    $p && $q orelse $p ≡ ($p andalso $q) orelse $p
    $p or $q andalso $p ≡ $p orelse ($q andalso $p)
    $a + $b mod 3 ≡ $a + ($b % 3)
    7 * mod $a 3 ≡ 7 * ($a % 3)
    $a + $b div 2 ≡ $a + ($b / 2)
    $a - -succ $b * 2 ≡ $a + (succ $b) * 2
    $a * 1_000 ≡ $a * 1000
    $a < $b + 1 <= $c ≡ let one = $a in let two = $b + 1 in one < two andalso two <= $c end end
    $e -- or else¶ ≡ $e
    $a /* plus */ + $b ≡ $a + $b
    let val y = $e in y + y end ≡ (fn y => y + y) ($e)
    let y : int = $e in y + y end ≡ (fn y => y + y) ($e)
    let y = $a; y + $b ≡ (fn y => y + $b) $a
    let x = $a and y = $e in x - y end ≡ (fn one => fn two => one - two) $a ($e)
    let y = $a and z = $e in y - z end ≡ (fn one => fn two => one - two) $a ($e)
    let f = fn n => g n and g = fn n => n + $a in f 1 end ≡ 1 + $a
    let f = fn n => if n = 0 then $a else f 0 in f 1 end ≡ $a
    let f = rec fn n => if n = 0 then $a else f 0 in f 1 end ≡ $a
    let succ n = succ n + $a in succ 1 end ≡ 2 + $a
    (fun (y, z) -> y - z + $e) ($a, $b) ≡ (fn y => fn z => y - z + $e) $a $b
    (fn y, z => y - z) $a $b ≡ $a - $b
    case $l of nil -> $a | h :: t => h ≡ case $l of nil => $a | h :: t => h
    (fn y => if $p then return $e else y) 1 ≡ if $p then $e else 1
    if $p then $a elif $q then $b else $e ≡ if $p then $a else (if $q then $b else $e)
    $a < 2 andalso $p ? $b : $e ≡ if ($a < 2 andalso $p) then $b else ($e)
    2 * begin $e end ≡ 2 * ($e)
    if $p then print $a else begin print ($e) end; $b ≡ (if $p then print $a else print ($e)); $b
    while !r < 3 do { r := !r + 1 }; print $a ≡ r := (if !r < 3 then 3 else !r); print $a
    if $p { print $a; }; $b ≡ (if $p then print $a else ()); $b
    if $p { $a } else if $q { $b } else { $e } ≡ if $p then $a else (if $q then $b else $e)
    while !r < 3 do if $p then print 1 else (); r := !r + 1 done; $a ≡ (while !r < 3 do (if $p then print 1 else ()); r := !r + 1); $a
    val y = $e; fun f n = n + y; f $a ≡ ($e) + $a
    if $p { $e } else { $a } + 1 ≡ (if $p then $e else $a) + 1
    while !r < 3 do r := !r + 1 done; $e ≡ r := (if !r < 3 then 3 else !r); $e
    match $l with | [] -> $a | h :: t -> h ≡ case $l of nil => $a | h :: t => h
    case $l of nil => $a | _ => $b ≡ if $l = nil then $a else $b
    (print $a; $b;) ≡ (print $a; $b)
    let X = $a in X + $b end ≡ $a + $b
    let Y = $a in Y + $b end ≡ $a + $b
    if $p then print $a else skip ≡ if $p then print $a else ()
    print_int $a ≡ print $a
    r -= $e; !r ≡ let old = !r in r := old - ($e) end; !r
    r++; r <- !r * $a; !r ≡ r := succ !r; r := !r * $a; !r
    $a :: [] ≡ $a :: nil
    [$e, $a; $b, $e] ≡ ($e, $a) :: ($b, $e) :: nil
    [$e, $a, $e] = $l ≡ (($e) :: $a :: ($e) :: nil) = $l
    $a : $l ≡ $a :: $l
    $a :: cons $b $l ≡ $a :: $b :: $l
    null $l = $p ≡ ($l = nil) = $p
    head (tail (1 :: $a :: $l)) ≡ hd0 (tl0 (1 :: $a :: $l))
    succ #1 ($a, $b) ≡ 1 + fst0 ($a, $b)
    let y = (($a, $b), (3, 4)) in succ y.fst.snd end ≡ let one = $a in 1 + $b end
    shd (tail (1 ::: $a ::: rec s => 0 ::: s)) ≡ $a
    let (y, z) = ($a, $b) in y - z + $e end ≡ (fn y => fn z => y - z + $e) $a $b
    ($a, $e, $b) ≡ ($a, ($e, $b))";

const BOTH_SCHEMES: &str = r"
    （+ $a $b） ≡ (+ $a $b)
    (let ([y $a]) (+ y y)) ≡ (times0 2 $a)
    (cadr (cons $a (cons $b '()))) ≡ (let ((one $a)) $b)
    #lang racket¶$a ≡ $a
    (add1 $a) ≡ (+ $a 1)
    ((λ (y) (+ y $a)) 1) ≡ (+ 1 $a)
    (+ 1 +($a, $b)) ≡ (+ 1 $a $b)
    (1 + $a) ≡ (+ 1 $a)";

const SCHEME3110: &str = r"
    (define (f y) (+ y $a))¶(f 1) ≡ (+ 1 $a)
    (setq x $a) ≡ (set! x $a)
    (+ $a, $b) ≡ (+ $a $b)
    (if (zero? $a) 1 (= $b 2)) ≡ (if (equal0 $a 0) 1 (equal0 $b 2))
    (- $a 1 $b) ≡ (+ $a -1 (times0 -1 $b))
    (if false $a $b) ≡ $b
    (cons $a nil) ≡ (cons $a '())
    (or $p $a $b) ≡ (let ((one $p)) (if one one $a))
    (and $a $p (not $q)) ≡ (let ((one $a)) (if $p (if $q #f #t) #f))
    (begin $a $b) ≡ (let ((one $a)) $b)
    (if $p then $a else $b) ≡ (if $p $a $b)
    (cond ($p $a) ($q $b) (else 3)) ≡ (if $p $a (if $q $b 3))
    (list $a $b) ≡ (cons0 $a (cons0 $b '()))
    (let go ((i $a) (y $b)) (if (equal0 i 9) y (go 9 (+ i y)))) ≡ (let ((i $a) (y $b)) (if (equal0 i 9) y (+ i y)))
    (let x ((i $a)) i) ≡ $a
    (let ((x $a) (y $b) (z (+ y $c))) z) ≡ (let ((one $a)) (+ $b $c))
    (let ((f (lambda (n) (if n (f #f) $a)))) (f #t)) ≡ $a
    (define f (lambda (y) (g y)))¶$a¶(define g (lambda (y) (+ y $b)))¶(f 1) ≡ $a¶(+ 1 $b)";

const MP5: &str = r"
    (define (f y) (+ y $a))¶(f 1) ≡ (+ 1 $a)
    (defmacro (m y) `(+ ,y 1))¶(m $a) ≡ (+ $a 1)
    (define y $a)¶y ≡ $a
    (if $p $a $b) ≡ (cond ($p $a 't $b))
    (cond ($p $a) (else $b)) ≡ (cond ($p $a 't $b))
    (let* ((x $a) (y x)) (+ x y)) ≡ (* 2 $a)
    (let ((x $a) (y $b) (z (+ y $c))) z) ≡ (+ $b $c)
    (zero? $a) ≡ (= $a 0)
    (null? $p) ≡ (eq? $p 'nil)
    (+ $a -5) ≡ (minus0 $a 5)
    (car (cond (#f $a 't (cons $b 'nil)))) ≡ (car (cons $b 'nil))
    (def a_b $a)¶(+ a_b $b) ≡ (+ $a $b)";

const CALCULI: &str = r"
    normalize lam （$a） x; ≡ normalize lam $a x;
    let y = lam $a;¶normalize lam y x; ≡ normalize lam $a x;
    normalise lam $a x; ≡ normalize lam $a x;
    normalize lam (λy z.y $a) $b; ≡ normalize lam (\y.\z.y $a) $b;
    normalize (\y.y) $a; ≡ normalize lam $a;";

fn rows() -> Vec<(Language, &'static str)> {
    use Language::*;
    let tables = [
        (Simpl, SIMPL),
        (Scheme3110, BOTH_SCHEMES),
        (Scheme3110, SCHEME3110),
        (Mp5, MP5),
        (Calculus, CALCULI),
    ];
    tables
        .into_iter()
        .flat_map(|(language, table)| table.lines().skip(1).map(move |row| (language, row.trim())))
        .collect()
}

/// A text with `□` for the row, a definition that hides a name, and the parts of each kind. They use
/// the names that an edit would like to make up.
fn surroundings(language: Language) -> [&'static str; 6] {
    match language {
        Language::Simpl => [
            "let fst0 = fst in let hd0 = hd in let tl0 = tl in let r = ref 1 in let x = 5 in let p = 6 in let v1 = 7 in let v2 = 8 in ◊¶(□)¶end end end end end end end end end",
            "let w = 0 in¦let fst = fn _ => 77 in¦let snd = fn _ => 77 in¦let hd = fn _ => 77 in¦let tl = fn l => l in",
            "2¦x¦p¦v1¦v2¦(print 1; 1)¦(print 2; x)¦(r := !r + 1; 2)¦!r",
            "1¦x - 2¦v1 * 2 + p¦succ x¦(print 3; 3) - 1¦if x = 5 then 1 else 2",
            "true¦false¦(print 4; true)¦(print 5; x = 1)",
            "nil¦(x :: nil)¦(print 6; 1 :: 2 :: nil)",
        ],
        Language::Scheme3110 => [
            "(define equal0 equal?) (define cons0 cons) (define times0 *) (define x 5) (define v1 7) (define _ 8) (define log 0)¶◊¶□",
            "0¦(define car (lambda (y) 77))¦(define cons (lambda (y z) y))¦(define equal? (lambda (y z) 77))¦(define * +)",
            "2¦0¦x¦v1¦_¦(let ((y log)) (set! log (+ log log 1)) y)¦(let ((y 1)) (set! log (+ log 3)) log)",
            "",
            "#t¦#f¦(equal0 x 5)¦(let ((y 1)) (set! log (+ log 7)) log)¦(let ((y 1)) (set! log (+ log 9)) #f)",
            "",
        ],
        Language::Mp5 => [
            "(def minus0 -) (def x 5) (def a-c 6)¶◊¶□",
            "0¦(def - +)¦(def a-b 9)",
            "2¦0¦x¦(+ x 1)",
            "",
            "'t¦'nil¦(< x 3)",
            "",
        ],
        _ => ["◊¶□", "val z = lam w;¦val f = lam w;", r"x¦w¦(\y.y)¦(\x.x x)", "", "", ""],
    }
}

/// What it prints, but of a script only the last line. `None` if it fails.
fn output(language: Language, text: &str) -> Option<Vec<String>> {
    let (mut lines, mut last) = (Vec::new(), None);
    let mut has_failed = false;
    Session::new(Options::new().language(language).max_steps(10_000)).finish(
        &Source::new("text", text),
        |event| match event {
            Event::Printed(line) => lines.push(line),
            Event::Answer(answer) => last = Some(answer.text().to_owned()),
            _ => has_failed = true,
        },
    );
    lines.extend(last);
    (!has_failed).then_some(lines)
}

/// The rules that repair a row, each of which has been found to keep its meaning.
fn checked(choices: &mut Choices, (language, row): (Language, &str)) -> Vec<&'static str> {
    let [frame, definition, operand, expression, truth, list] = surroundings(language);
    let mut pick = |options: &'static str| choices.pick(&Vec::from_iter(options.split('¦')));
    let parts = [
        ("◊", definition),
        ("$a", operand),
        ("$b", operand),
        ("$c", operand),
        ("$e", expression),
        ("$p", truth),
        ("$q", truth),
        ("$l", list),
    ];
    let parts = parts.map(|(hole, options)| (hole, pick(options)));
    let program = |middle: &str| {
        let filled = parts
            .iter()
            .fold(frame.replace('□', middle), |text, (hole, part)| text.replace(hole, part));
        filled.replace('¶', "\n")
    };
    let (foreign, meaning) = row.split_once(" ≡ ").expect(row);
    let repair = Session::new(Options::new().language(language))
        .repair(&Source::new("text", &program(foreign)));
    let [repaired, meant] = [repair.source.text().to_owned(), program(meaning)];
    if repair.mended.is_empty() || repair.review.outcome.is_err() {
        return Vec::new();
    }
    // Scheme3110 cannot print, so its effects are read from a variable.
    let endings: &[_] = if language == Language::Scheme3110 { &["", " log"] } else { &[""] };
    for ending in endings {
        let [ours, theirs] =
            [&repaired, &meant].map(|text| output(language, &format!("{text}{ending}")));
        assert_eq!(ours, theirs, "{row}\n{repaired}\n{meant}");
    }
    repair.mended.iter().filter_map(|edit| edit.rule()).collect()
}

/// `Skipped` if no edit is sure.
pub fn a_translation_keeps_the_meaning(bytes: &[u8]) -> Case {
    let choices = &mut Choices::new(bytes);
    let row = choices.pick(&rows());
    if checked(choices, row).is_empty() { Case::Skipped } else { Case::Checked }
}

/// The rules that repair the rows in their plainest surroundings.
pub fn rules_at_work() -> Vec<&'static str> {
    rows().into_iter().flat_map(|row| checked(&mut Choices::new(&[]), row)).collect()
}
