//! Other languages' comments.

use rustc_hash::FxHashSet;

use super::prelude::*;

const WORDS: &str = "a comment is written `(* like this *)`";

#[rustfmt::skip]
pub static RULES: &[Rule] = &[
    Rule::translation("line-comment", WORDS).finds(Near("--¦//¦#¦%¦;;¦;", line_comment))
        .examples(&[
            "1 -- one ⟹ 1 (* one *)", "# one¶1 // the second ⟹ (* one *)¶1 (* the second *)",
            "fn n => n // cuont ⤳ fn n => n (* cuont *)", "5 - -3", "5 --3", "#f", "1 // size(nil)",
            "1 // Base Case ⟹ 1 (* Base Case *)", "8 // math.pow(2, 3)", "8 // self.size",
            "8 // cuont + totl ⤳ 8 (* cuont + totl *)", "8 // fst q + snd q ⤳ 8 (* fst q + snd q *)",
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
    let may_divide = site.word(at) == "//" && site.follows_operand(at) && !starts_line;
    let prose = if may_divide { words_of_prose(site, line) } else { usize::MAX };
    require(prose > 0)?;
    let edit = Edit::replace(mark, if line.starts_with(' ') { "(*" } else { "(* " });
    let closing = Change::after(site.text.span(start..start + line.len()), " *)");
    Some(edit.and([closing]).sure_if(prose > 1))
}

/// What follows Python's `//` may be a divisor, with a mistake in it or a comment after it. So only
/// unknown words count, and just one of them unless two words stand side by side.
fn words_of_prose(site: &Site, line: &str) -> usize {
    let pieces = line.split(['#', '/']).take(1).flat_map(str::split_whitespace);
    let pieces = Vec::from_iter(pieces.map(|it| it.trim_end_matches([',', '.', ':', '!', '?'])));
    let is_word = |it: &&str| !it.is_empty() && it.chars().all(char::is_alphabetic);
    let is_known = |word: &str| {
        let is_constant = word.chars().all(|c| c.is_ascii_uppercase());
        let is_keyword = !matches!(Kind::of_word(word), Kind::Name | Kind::Foreign);
        is_constant || is_keyword || (site.is_bound)(word) || Builtin::named(word).is_some()
    };
    let unknown =
        FxHashSet::from_iter(pieces.iter().filter(|it| is_word(it) && !is_known(it))).len();
    if pieces.windows(2).any(|pair| pair.iter().all(is_word)) { unknown } else { unknown.min(1) }
}

fn block_comment(site: &Site, found: &Match) -> Option<Edit> {
    let mark = site.cover(found.whole.clone());
    let (start, closer) =
        (site.text.range(mark).end, if site.text.at(mark) == "/*" { "*/" } else { "-}" });
    let stop = start + site.text.content[start..].find(closer)?;
    Some(Edit::replace(mark, "(*").and([Change::replace(site.text.span(stop..stop + 2), "*)")]))
}
