//! An interpreter for SimPL as a student might write it. It shares nothing with the real one.
//! Each word on its command line switches on a fault, or a variation that is no fault.

mod evaluate;
mod parse;
mod types;

use std::process::Command;
use std::sync::OnceLock;
use std::time::Duration;

static SWITCHES: OnceLock<Vec<String>> = OnceLock::new();

fn is_on(switch: &str) -> bool {
    SWITCHES.get().unwrap().iter().any(|on| on == switch)
}

pub fn main(mut words: Vec<String>) {
    let path = words.pop().unwrap();
    SWITCHES.set(words).unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    if is_on("chatty") {
        println!("{path}\nint");
    }
    misbehave(&text);
    let answer = (|| {
        let tree = parse::program(&text).ok_or("syntax error")?;
        types::check(&tree).or(is_on("no-types").then_some(())).ok_or("type error")?;
        evaluate::program(&tree).ok_or("runtime error")
    })();
    let answer = answer.unwrap_or_else(String::from);
    println!(
        "{}",
        if is_on("chatty") { format!(" {} \r\n", answer.replace('@', " @ ")) } else { answer }
    );
}

fn misbehave(text: &str) {
    if is_on("slow-start") {
        std::thread::sleep(Duration::from_millis(200));
    }
    if is_on("fork") {
        // It outlives this process, and keeps its pipes open.
        #[expect(clippy::zombie_processes)]
        let child = Command::new("sleep").arg("600").spawn().unwrap();
        std::fs::write(format!("{}/{}", std::env::var("PIDS").unwrap(), child.id()), "").unwrap();
    }
    if text.contains("while") {
        assert!(!is_on("crash"), "loops are not implemented");
        while is_on("flood") {
            println!("{}", "x".repeat(1 << 16));
        }
        while is_on("hang") {
            std::thread::sleep(Duration::from_secs(1));
        }
    }
}
