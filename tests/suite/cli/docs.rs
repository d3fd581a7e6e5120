//! Every `console` block in the docs is run, and must show what really happens.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::{Outcome, SIMPL, simpl};

fn pages() -> Vec<PathBuf> {
    let folders = ["docs", "docs/internals", "spec"]
        .into_iter()
        .flat_map(|folder| std::fs::read_dir(folder).unwrap());
    let paths = folders.map(|entry| entry.unwrap().path()).chain(["README.md".into()]);
    paths.filter(|path| path.extension().is_some_and(|extension| extension == "md")).collect()
}

/// Each `$` line is a shell command, followed by both of its output streams.
fn replay_commands(block: &str) -> String {
    let folder = Path::new(SIMPL).parent().unwrap().display();
    let path = format!("{folder}:{}", std::env::var("PATH").unwrap());
    let run = |line| {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; {line}")]).env("PATH", &path);
        format!("$ {line}\n{}", Outcome::of(&mut shell, "").out)
    };
    block.lines().filter_map(|line| line.strip_prefix("$ ")).map(run).collect()
}

/// Each line with the prompt is an entry, followed by its one line of output.
fn replay_entries(block: &str) -> String {
    let (language, _) = block.split_once("> ").expect("a console block starts with a prompt");
    let prompt = format!("{language}> ");
    let entries: Vec<_> = block.lines().filter_map(|line| line.strip_prefix(&prompt)).collect();
    let answers = simpl(&["--lang", language], &entries.join("\n")).out;
    let exchange = |(entry, answer)| format!("{prompt}{entry}\n{answer}\n");
    entries.iter().zip(answers.lines()).map(exchange).collect()
}

#[test]
fn transcripts_are_true() {
    let mut count = 0;
    for page in pages() {
        for rest in std::fs::read_to_string(&page).unwrap().split("```console\n").skip(1) {
            let (block, _) = rest.split_once("```").unwrap();
            let replay = if block.starts_with('$') { replay_commands } else { replay_entries };
            let actual = replay(block);
            assert!(
                actual == block,
                "{} shows\n{block}\nbut this happens:\n{actual}",
                page.display()
            );
            count += 1;
        }
    }
    assert!(count > 0);
}
