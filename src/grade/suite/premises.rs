//! For each typing rule, programs that are refused only if what one premise shows about a name
//! reaches the other premises, and the expression around them.

use super::line::Line;
use crate::ml::generate::Tree;
use crate::ml::oracle::{is_typed, parse_tree};

pub const TOPIC: &str = "what one part of an expression shows about a name";

/// A well-typed use of each rule, with each of its operators. The parts are the premises.
const RULES: [(&str, &[&str]); 17] = [
    ("T-NEG", &["~1"]),
    ("T-NOT", &["not true"]),
    ("T-REF", &["ref 1"]),
    ("T-DEREF", &["!(ref 1)"]),
    ("T-PAIR", &["(1, 2)"]),
    ("T-CONS", &["1 :: 2 :: nil"]),
    ("T-ARITH", &["1 + 2", "1 - 2", "1 * 2", "1 / 2", "1 % 2"]),
    ("T-REL", &["1 < 2", "1 <= 2", "1 > 2", "1 >= 2"]),
    ("T-EQ", &["1 = 2", "1 <> 2"]),
    ("T-ANDALSO", &["true andalso true"]),
    ("T-ORELSE", &["true orelse true"]),
    ("T-ASSIGN", &["ref 1 := 2"]),
    ("T-SEQ", &["(); 1"]),
    ("T-COND", &["if true then 1 else 2"]),
    ("T-LOOP", &["while false do ()"]),
    ("T-APP", &["(fn y => ~y) 1"]),
    ("T-LET", &["let y = 1 in 2 end"]),
];

/// Whatever type a premise must have, one of these has another.
const WRONG: [&str; 2] = ["true", "1"];

pub fn lines() -> Vec<Line> {
    let mut lines = Vec::new();
    for (rule, uses) in RULES {
        let programs = uses.iter().filter_map(|text| parse_tree(text)).flat_map(|it| programs(&it));
        lines.extend(programs.map(|text| Line::derived(TOPIC, rule, &text)));
    }
    lines
}

fn programs(whole: &Tree) -> Vec<String> {
    let with = |changes: &[(usize, &str)]| {
        let mut tree = whole.clone();
        for &(premise, text) in changes {
            if let Some(part) = parse_tree(text) {
                tree.parts[premise] = part;
            }
        }
        tree
    };
    // A rule that demands nothing of a premise has no such program.
    let refused = |ways: [String; 2]| ways.into_iter().find(|program| !is_typed(program));
    let mut programs = Vec::new();
    for (early, sample) in whole.parts.iter().enumerate() {
        // What the rule itself demands of the premise must come out.
        let body = with(&[(early, "x")]);
        programs.extend(refused(WRONG.map(|wrong| format!("(fn x => {body}) {wrong}"))));
        // So must what is found inside it, and before that. With two premises, the chain below shows that.
        if whole.parts.len() == 1 {
            programs.push(format!("(fn x => {}) true", with(&[(early, "x 1")])));
            let body = with(&[(early, "!x")]);
            programs.extend(refused(WRONG.map(|wrong| format!("(fn x => {body}) (ref {wrong})"))));
        }
        for (late, other) in whole.parts.iter().enumerate().skip(early + 1) {
            // The later premise must know what the earlier one found.
            programs.push(format!("fn x => {}", with(&[(early, "!x"), (late, "x 1")])));
            // The later one refines it, and both findings must come out, in that order. With a `let`,
            // no outer rule can make up for the wrong order by substituting again.
            let chain = with(&[(early, "fst x"), (late, "!(snd x)")]);
            programs.push(format!("let f = fn x => {chain} in f ({sample}, 0) end"));
            // What the later one finds must change the type of the earlier one.
            programs.extend(refused(["x", "x < 1"].map(|test| {
                let part = format!("if {test} then {other} else {other}");
                format!("fn x => {}", with(&[(early, "x"), (late, &part)]))
            })));
        }
    }
    programs
}
