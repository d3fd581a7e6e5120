//! Grades a student's function from Rust: `cargo run --example embed`.

use simpl::{Colour, Error, Options, Session};

const SUBMISSION: &str = "let rec triangle = fn n => if n = 0 then 0 else n + triangle (n - 1)";

fn main() -> Result<(), Error> {
    let mut session = Session::new(Options::new().max_steps(1_000_000).max_memory(64 << 20));
    println!("{}", session.enter(SUBMISSION)?);

    for (call, expected) in [("triangle 4", 10), ("triangle 1000", 500_500), ("triangle ~1", 0)] {
        match session.run(call) {
            Ok(value) if value.as_int() == Some(expected) => println!("{call}: right"),
            Ok(value) => println!("{call}: {value}, not {expected}"),
            Err(error) => println!("{call}: {}", error.render(Colour::Never)),
        }
    }
    Ok(())
}
