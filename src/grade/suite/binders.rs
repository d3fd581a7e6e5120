//! Each kind of binder hides each other kind, and changes the name's type as it does so.

use super::line::Line;

/// A binding of `○` around the integer `□`, and a use of `○` there that gives an integer.
type Binder = (&'static str, &'static str);

const OUTER: [Binder; 3] = [
    ("let ○ = 1 in □ end", "○"),
    ("(fn ○ => □) 1", "○"),
    ("(rec ○ => fn n => if n = 0 then 1 else □) 5", "○ 0"),
];
const PREDEFINED: Binder = ("□", "○ (1 :: nil)");
const INNER: [Binder; 3] = [
    ("let ○ = true in □ end", "if ○ then 20 else 0"),
    ("(fn ○ => □) true", "if ○ then 20 else 0"),
    ("(rec ○ => fn b => if b then 20 else □) false", "○ true"),
];

pub fn lines() -> Vec<Line> {
    let mut lines = Vec::new();
    let outers = OUTER.map(|binder| ("x", binder)).into_iter().chain([("hd", PREDEFINED)]);
    for (name, (outer, outer_use)) in outers {
        for (inner, inner_use) in INNER {
            let line = |topic, rule, body: String| {
                Line::derived(topic, rule, &outer.replace('□', &body).replace('○', name))
            };
            let [using_its_own, using_y] = [inner_use, "y"].map(|body| inner.replace('□', body));
            lines.extend([
                line("scope", "E-NAME2", format!("({using_its_own}) + {outer_use}")),
                // To type `let` by substitution puts the outer use under the inner binder.
                line(
                    "a name that is hidden where its `let` is used",
                    "T-LET",
                    format!("let y = {outer_use} in {using_y} end"),
                ),
            ]);
        }
    }
    lines
}
