//! Other languages' comments.

use super::prelude::*;

const WORDS: &str = "a comment is written `(* like this *)`";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("line-comment", WORDS).finds(Near("--¦//¦#¦%¦;;¦;", line_comment))
        .examples(&[
            "1 -- one ⟹ 1 (* one *)", "# one¶1 // the second ⟹ (* one *)¶1 (* the second *)",
            "fn n => n // cuont ⤳ fn n => n (* cuont *)", "5 - -3", "5 --3", "#f", "1 // size(nil)",
        ]),
    Rule::translation("block-comment", WORDS).finds(Near("/*¦{-", block_comment))
        .examples(&["/* one :) */ 1 ⟹ (* one :) *) 1"]),
];

fn line_comment(site: &Site, found: &Match) -> Option<Edit> {
    let (at, mark) = (found.whole.start, site.cover(found.whole.clone()));
    let (start, starts_line) = (site.text.range(mark).end, site.text.starts_line(mark));
    let line = site.text.content[start..].lines().next().unwrap_or_default().trim_end();
    // A decrement, `5 --3` and `#1 p` are code, and so are `%` and `;` after the first token.
    require(site.matching(at, "-- $name ;").is_none() || line.starts_with(' '))?;
    require(site.matching(at, "#1¦#2¦#t¦#f").is_none())?;
    let is_code = site.word(at) == "-" && site.is_tight(at)
        || line.starts_with(|c: char| c.is_ascii_digit()) && site.word(at) != "//";
    require((starts_line || !is_code) && (at == 0 || !site.is(at, &["%", ";", ";;"])))?;
    // What follows Python's `//` may be a divisor, with a mistake in it or a comment after it.
    let code = line.split(['#', '/']).next()?.split(|c: char| !c.is_alphanumeric() && c != '_');
    let is_known = |word: &str| {
        (site.is_bound)(word) || Builtin::named(word).is_some() || Kind::of_word(word) != Kind::Name
    };
    let is_prose = |&word: &&str| word.starts_with(char::is_alphabetic) && !is_known(word);
    let may_divide = site.word(at) == "//" && site.follows_operand(at) && !starts_line;
    let prose = if may_divide { code.filter(is_prose).count() } else { usize::MAX };
    let is_call = site.is_tight(found.whole.end + 1) && site.word(found.whole.end + 1) == "(";
    require(prose > 0 && !(may_divide && is_call))?;
    let edit = Edit::replace(mark, if line.starts_with(' ') { "(*" } else { "(* " });
    let closing = Change::after(site.text.span(start..start + line.len()), " *)");
    Some(edit.and([closing]).sure_if(prose > 1))
}

fn block_comment(site: &Site, found: &Match) -> Option<Edit> {
    let mark = site.cover(found.whole.clone());
    let (start, closer) =
        (site.text.range(mark).end, if site.text.at(mark) == "/*" { "*/" } else { "-}" });
    let stop = start + site.text.content[start..].find(closer)?;
    Some(Edit::replace(mark, "(*").and([Change::replace(site.text.span(stop..stop + 2), "*)")]))
}
