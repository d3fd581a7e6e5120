//! Other languages' comments.

use crate::diagnostic::Change;
use crate::ml::repair::site::{Finder::*, Rule, Site};
use crate::repair::Edit;

const WORDS: &str = "a comment is written `(* like this *)`";

pub static RULES: &[Rule] = &[
    Rule::translation("line-comment", WORDS).finds(NearError(line_comment)).examples(&[
        "1 -- one ⟹ 1 (* one *)",
        "# one¶1 // and two ⟹ (* one *)¶1 (* and two *)",
        "fn n => n // cuont ⤳ fn n => n (* cuont *)",
        "5 - -3",
        "5 --3",
    ]),
    Rule::translation("block-comment", WORDS)
        .finds(NearError(block_comment))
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
    // What follows Python's `//` may be a divisor with a mistake in it.
    let words = Vec::from_iter(line.split_whitespace());
    let is_divisor =
        words.len() < 2 || words.len() < 4 && words.iter().any(|it| (site.is_bound)(it));
    let may_divide =
        site.word(at) == "//" && site.follows_operand(at) && !starts_line && is_divisor;
    let edit = Edit::replace(site.cover(at..end), opening).and([closing]).sure_if(!may_divide);
    (starts_line || !is_code).then_some(edit)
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
