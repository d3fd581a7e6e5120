//! An explanation as one self-contained page.

use super::{Derivation, StepId};
use crate::text::Source;
use crate::text::characters::printable;

pub fn listing(listing: &str, source: &Source) -> String {
    page(source, &format!("<main><pre>{}</pre></main>\n", escape(listing)))
}

/// The steps go in a flat list, which the page's script nests: browsers stop nesting parsed
/// elements at a depth of 512.
pub fn derivation(derivation: &Derivation, source: &Source) -> String {
    let mut parents = vec![None; derivation.steps.len()];
    let mut steps = String::new();
    let offsets = utf16_offsets(derivation, source.text());
    let offset = |at| offsets[offsets.partition_point(|&(byte, _)| byte < at)].1;
    for (index, step) in derivation.steps.iter().enumerate() {
        step.premises.iter().for_each(|premise| parents[premise.0] = Some(index));
        steps += &format!(
            "<div class=\"step{}{}\" data-parent=\"{}\" data-from=\"{}\" data-to=\"{}\">\
             <div class=\"premises\"></div><button class=\"conclusion\">\
             <span class=\"context\">{}</span> <code>{}</code> <b>{}</b>\
             <span class=\"rule\">{}</span></button></div>\n",
            if derivation.fails_at(StepId(index)) { " fails" } else { "" },
            if step.is_cut { " cut" } else { "" },
            parents[index].map_or(String::new(), |parent| parent.to_string()),
            offset(step.range.start),
            offset(step.range.end),
            escape(&step.before),
            escape(&step.subject),
            escape(&step.after),
            step.rule,
        );
    }
    let body = format!(
        "<pre id=\"source\">\n{}</pre>\n<p>Point at a rule to see its source. Click it to fold or unfold its premises. \
         <button id=\"unfold\">Unfold all</button> \
         <strong>{}</strong></p>\n<main>\n{steps}</main>\n<script>\n{}</script>\n",
        escape(source.text()),
        derivation.notice().unwrap_or_default(),
        include_str!("page.js"),
    );
    page(source, &body)
}

/// JavaScript indexes strings by UTF-16 units. Gives that offset for each byte offset in use.
fn utf16_offsets(derivation: &Derivation, text: &str) -> Vec<(usize, usize)> {
    let mut bytes: Vec<_> =
        derivation.steps.iter().flat_map(|step| [step.range.start, step.range.end]).collect();
    bytes.sort_unstable();
    let advance = |(byte, unit): &mut (usize, usize), next: usize| {
        (*byte, *unit) = (next, *unit + text[*byte..next].encode_utf16().count());
        Some((*byte, *unit))
    };
    bytes.into_iter().scan((0, 0), advance).collect()
}

fn page(source: &Source, body: &str) -> String {
    let (name, style) = (escape(source.name()), include_str!("page.css"));
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n<title>{name}</title>\n\
         <meta name=\"viewport\" content=\"width=device-width\">\n\
         <style>\n{style}</style>\n<h1>{name}</h1>\n{body}</html>\n"
    )
}

fn escape(text: &str) -> String {
    let safe: String = text.chars().map(printable).collect();
    safe.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}
