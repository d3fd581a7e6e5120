//! An interpreter for SimPL as a student might write it. It shares nothing with the real one.
//! Each word on its command line switches on a fault, or a variation that is no fault.

mod evaluate;
mod infer;
mod parse;
mod store;
mod types;
mod value;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::fmt;
use std::process::Command;
use std::time::Duration;

thread_local! {
    static SWITCHES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    /// The places that have been passed, while they are being listed.
    static PLACES: RefCell<Option<BTreeSet<String>>> = const { RefCell::new(None) };
}

fn is_on(switch: &str) -> bool {
    SWITCHES.with_borrow(|all| all.iter().any(|on| on == switch))
}

/// Whether to go wrong at this place. The tests try a fault at every place that `places` lists.
fn slips(place: fmt::Arguments) -> bool {
    let place = place.to_string();
    let is_faulty = is_on(&place);
    PLACES.with_borrow_mut(|places| places.as_mut().map(|places| places.insert(place)));
    is_faulty
}

pub fn places(work: impl FnOnce()) -> BTreeSet<String> {
    PLACES.set(Some(BTreeSet::new()));
    work();
    PLACES.take().unwrap()
}

pub fn answer(switches: &str, text: &str) -> String {
    SWITCHES.set(switches.split_whitespace().map(String::from).collect());
    let answer = (|| {
        let tree = parse::program(text);
        assert!(tree.is_some() || !is_on("parser-throws"), "Can't recover from previous error(s)");
        let tree = tree.ok_or(if is_on("catch-all") { "runtime error" } else { "syntax error" })?;
        infer::check(&tree).or(is_on("no-types").then_some(())).ok_or("type error")?;
        evaluate::program(&tree).ok_or("runtime error")
    })();
    answer.unwrap_or_else(String::from)
}

pub fn main(mut words: Vec<String>) {
    let path = words.pop().unwrap();
    let text = std::fs::read_to_string(&path).unwrap();
    // A word that starts with `@` names a file of switches.
    if let Some(file) = words.iter().find_map(|word| word.strip_prefix('@')) {
        let switches = std::fs::read_to_string(file).expect("no such submission");
        words.push(switches);
    }
    SWITCHES.set(words.clone());
    if is_on("chatty") {
        println!("{path}\nint");
    }
    misbehave(&text);
    let answer = answer(&words.join(" "), &text);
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
