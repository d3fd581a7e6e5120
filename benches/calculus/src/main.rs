//! Times normalisation beside the `lambda_calculus` crate. `benches/run.py calculus` runs this.

use std::error::Error;
use std::time::{Duration, Instant};

use lambda_calculus::{Classic, NOR, beta, parse};
use simpl::Options;
use simpl::calculus::{Calculus, Term};

type Outcome<T> = Result<T, Box<dyn Error + Send + Sync>>;

/// Arithmetic on Scott numerals, with a fixed-point combinator.
const SCOTT: [(&str, &str); 10] = [
    ("yes", r"\t.\f.t"),
    ("no", r"\t.\f.f"),
    ("fix", r"\g.(\x.g (x x)) (\x.g (x x))"),
    ("zero", r"\z.\s.z"),
    ("next", r"\n.\z.\s.s n"),
    ("add", r"fix (\add.\m.\n.m n (\p.next (add p n)))"),
    ("times", r"fix (\times.\m.\n.m zero (\p.add n (times p n)))"),
    ("factorial", r"fix (\again.\n.n (next zero) (\p.times n (again p)))"),
    ("triangle", r"fix (\again.\n.n zero (\p.add n (again p)))"),
    ("equal", r"fix (\equal.\m.\n.m (n yes (\q.no)) (\p.n no (\q.equal p q)))"),
];

fn scott(number: usize) -> String {
    format!("{}zero{}", "(next ".repeat(number), ")".repeat(number))
}

fn church(number: usize) -> String {
    format!(r"(\f.\x.{}x{})", "f (".repeat(number), ")".repeat(number))
}

/// The term that asks whether 6! = (1 + … + 37) + 17.
fn factorial_question() -> String {
    let [six, many, rest] = [6, 37, 17].map(scott);
    let question = format!("equal (factorial {six}) (add (triangle {many}) {rest})");
    SCOTT.iter().rev().fold(question, |body, (name, value)| format!(r"(\{name}.{body}) ({value})"))
}

fn timed<T>(best: &mut Duration, work: impl FnOnce() -> T) -> T {
    let started = Instant::now();
    let result = work();
    *best = started.elapsed().min(*best);
    result
}

fn expect(actual: &Term, text: &str) -> Outcome<()> {
    let is_right = actual.is_alpha_equivalent(&Term::parse(Calculus::Lambda, text)?);
    if is_right { Ok(()) } else { Err(format!("simpl gave {actual:.80}").into()) }
}

fn race(repeat: usize) -> Outcome<()> {
    let (question, limits) = (factorial_question(), Options::new());
    let five_million = format!(r"\f.{} ({} {} f)", church(5), church(6), church(10));
    let (term, peer_term) = (Term::parse(Calculus::Lambda, &question)?, parse(&question, Classic)?);
    let product = Term::parse(Calculus::Lambda, &five_million)?;
    let [mut ours, mut theirs, mut large] = [Duration::MAX; 3];
    for _ in 0..repeat {
        for _ in 0..20 {
            expect(&timed(&mut ours, || term.normalize(&limits))?, SCOTT[0].1)?;
        }
        let copy = peer_term.clone();
        if timed(&mut theirs, || beta(copy, NOR, 0)) != parse(SCOTT[0].1, Classic)? {
            return Err("lambda_calculus gave another answer".into());
        }
        let numeral = timed(&mut large, || product.normalize(&limits))?;
        if numeral.to_string().matches('(').count() != 5_000_000 {
            return Err("the Church numeral is not five million".into());
        }
    }
    println!("| Term | simpl | lambda_calculus | Times faster |\n|---|---|---|---|");
    let ratio = theirs.div_duration_f64(ours);
    println!("| factorial on Scott numerals | {ours:.2?} | {theirs:.2?} | {ratio:.0} |");
    println!("\nsimpl alone normalises the Church numeral five million in {large:.2?}.");
    Ok(())
}

fn main() -> Outcome<()> {
    let repeat = std::env::args().nth(1).map_or(Ok(1), |word| word.parse())?;
    // The peer recurses on the Rust stack.
    let thread = std::thread::Builder::new().stack_size(1 << 30).spawn(move || race(repeat))?;
    thread.join().map_err(|_| "the benchmark panicked")?
}
