//! For each thing that can hold a cell, a program that reads the cell after making many others.
//! A collector that overlooks the holder frees the cell.

use super::line::Line;

const TOPIC: &str = "a cell that is in use while many others are made";

/// It makes 2,048 cells, and recurses so that it need not go deep.
const GARBAGE: &str = "(rec g => fn n => if n = 0 then !(ref 1) else g (n - 1) + g (n - 1)) 11";

/// In each, `□` stands for the garbage.
const HOLDERS: [&str; 16] = [
    "let r = ref 7 in (□, !r) end",
    "let p = (ref 7, 0) in (□, !(fst p)) end",
    "let p = (0, ref 7) in (□, !(snd p)) end",
    "let l = ref 7 :: nil in (□, !(hd l)) end",
    "let l = ref 0 :: ref 7 :: nil in (□, !(hd (tl l))) end",
    "let r = ref (ref 7) in (□, !(!r)) end",
    "let r = ref nil in r := ref 7 :: nil; (□, !(hd (!r))) end",
    "let f = (fn r => fn u => !r) (ref 7) in (□, f 0) end",
    // A name that is hidden, and one that belongs to the caller.
    "let r = ref 7 in (let r = 0 in □ end, !r) end",
    "let f = fn u => □ in (fn r => (f 0, !r)) (ref 7) end",
    // An operand that waits for the next one.
    "!(fst (ref 7, □))",
    "!(hd (ref 7 :: (fn u => nil) (□)))",
    "(fn r => fn u => u + !r) (ref 7) (□)",
    "ref 7 = (if □ > 0 then ref 7 else ref 8)",
    "let r = ref nil in ref 0 := (if □ > 0 then r := ref 7 :: nil; 8 else 9); !(hd (!r)) end",
    // A cell that waits for its content.
    "!(!(ref (ref (□))))",
];

/// Here a cell is held only while the very next one is made, so that is done 2,048 times.
const PASSING: [&str; 2] = ["!(!(ref (ref 1))) * !(ref 1)", "if ref 1 = ref 1 then 0 else 1"];

pub fn lines() -> Vec<Line> {
    let held = HOLDERS.map(|holder| holder.replace('□', GARBAGE));
    let passing = PASSING.map(|leaf| GARBAGE.replace("!(ref 1)", leaf));
    held.iter().chain(&passing).map(|text| Line::derived(TOPIC, "E-REF", text)).collect()
}
