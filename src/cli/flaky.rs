//! What a report says of an interpreter whose answers vary.

/// A program that failed, and then got another answer.
pub struct Flake {
    /// The program, or its path.
    pub program: String,
    pub answers: [String; 2],
    /// Whether programs were already running one at a time.
    pub was_alone: bool,
}

pub fn notes(flaky: &[Flake]) -> Vec<String> {
    const EXAMPLES: usize = 3;
    let mut lines = Vec::new();
    for was_alone in [false, true] {
        let mut flakes = flaky.iter().filter(|flake| flake.was_alone == was_alone).peekable();
        if flakes.peek().is_none() {
            continue;
        }
        let [heading, advice] = if was_alone {
            [
                "The interpreter's answer varies, even when programs run one at a time:",
                "A program lost its mark only if it failed each time that it was run, so the score may be too high.",
            ]
        } else {
            [
                "The interpreter's answer varies when programs run in parallel:",
                "Perhaps its runs share a scratch file. These results are from starting again with one job (`--jobs 1`).",
            ]
        };
        let example = |Flake { program, answers: [first, second], .. }: &Flake| {
            format!("  `{program}` gave {first}, but {second} when it was run again alone")
        };
        lines.push(heading.into());
        lines.extend(flakes.take(EXAMPLES).map(example));
        lines.push(advice.into());
    }
    lines
}

pub fn json(flaky: &[Flake]) -> serde_json::Value {
    let each = |Flake { program, answers, was_alone }: &Flake| serde_json::json!({ "program": program, "answers": answers, "alone": was_alone });
    flaky.iter().map(each).collect()
}
