//! Other languages' comments.

use crate::diagnostic::Change;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::repair::Edit;

const WORDS: &str = "a comment is written `(* like this *)`";

pub static RULES: &[Rule] = &[
    Rule::translation("line-comment", WORDS).finds(AtToken(line_comment)).examples(&[
        "1 -- one ⟹ 1 (* one *)",
        "# one¶1 // two ⟹ (* one *)¶1 (* two *)",
        "5 - -3",
        "5 --3",
    ]),
    Rule::translation("block-comment", WORDS)
        .finds(AtToken(block_comment))
        .examples(&["/* one :) */ 1 ⟹ (* one :) *) 1"]),
];

fn line_comment(site: &Site, at: usize) -> Option<Edit> {
    let starts_line = site.text.starts_line(site.span(at));
    let marks: &[_] = if at == 0 { &["--", "//", "#", "%", ";;", ";"] } else { &["--", "//", "#"] };
    let end = marks.iter().find_map(|mark| site.spells(at, mark))?;
    let start = site.text.range(site.span(end - 1)).end;
    let line = site.text.content[start..].lines().next().unwrap_or_default().trim_end();
    // `i--`, `5 --3` and `#1 p` are code.
    let is_code = site.word(at) == "-" && site.is_tight(at)
        || line.starts_with(|c: char| c.is_ascii_digit()) && site.word(at) != "//";
    let opening = if line.starts_with(' ') { "(*" } else { "(* " };
    let closing = Change::after(site.text.span(start..start + line.len()), " *)");
    (starts_line || !is_code).then(|| Edit::replace(site.cover(at..end), opening).and([closing]))
}

fn block_comment(site: &Site, at: usize) -> Option<Edit> {
    let marks = [("/*", "*/"), ("{-", "-}")];
    let (end, closing) =
        marks.iter().find_map(|(open, close)| Some((site.spells(at, open)?, close)))?;
    let start = site.text.range(site.span(end - 1)).end;
    let stop = start + site.text.content[start..].find(closing)?;
    let closing = Change::replace(site.text.span(stop..stop + closing.len()), "*)");
    Some(Edit::replace(site.cover(at..end), "(*").and([closing]))
}
