//! For each place inside a type, programs that get the right verdict only if the checker looks there.

use super::line::Line;

/// An expression whose type holds the type of `□` in that place, and the rule that makes it.
const PLACES: [(&str, &str); 6] = [
    ("T-PAIR", "(□, 0)"),
    ("T-PAIR", "(0, □)"),
    ("T-CONS", "□ :: nil"),
    ("T-REF", "ref □"),
    ("T-FN", "fn u => □"),
    ("T-FN", "fn u => (fn v => 0) (u :: □ :: nil)"),
];

pub fn lines() -> Vec<Line> {
    let programs = |(rule, place): (&'static str, &str)| {
        let [x, one, truth] = ["x", "1", "true"].map(|part| place.replace('□', part));
        let [empty, ones, truths] =
            ["nil", "(1 :: nil)", "(true :: nil)"].map(|part| place.replace('□', part));
        let twice = "(fn a => fn b => 0) (f 1) (f true)";
        let both = format!("(if b then f 0 else {ones}, if b then f 0 else {truths})");
        [
            ("polymorphism", "T-LET", format!("let f = fn u => {empty} in fn b => {both} end")),
            ("unification", rule, format!("(fn x => if true then {x} else {one}) true")),
            ("unification", rule, format!("if true then (fn x => {x}) 1 else {truth}")),
            ("the occurs check", rule, format!("fn x => if true then x else {x}")),
            ("equality types", "T-EQ", format!("(fn x => ({x}) = ({x})) hd")),
            (
                "what must not be generalised",
                "T-LET",
                format!("fn p => let f = fn x => if true then p else {x} in {twice} end"),
            ),
            (
                "what must not be generalised",
                "T-LET",
                format!("let f = fn x => {x} in if true then f 1 else {truth} end"),
            ),
        ]
    };
    let all = PLACES.into_iter().flat_map(programs);
    all.map(|(topic, rule, text)| Line::derived(topic, rule, &text)).collect()
}
