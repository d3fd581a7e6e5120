//! From the protocol's requests to the library's queries, and back.

use std::ops::Range as Bytes;

use gen_lsp_types::*;
use line_index::WideEncoding;
use lsp_server::ErrorCode;
use serde_json::{Value, from_value, json, to_value};
use simpl::ide::{Name, NameKind, RenameError, Symbol};
use simpl::{ErrorKind, Label, Severity};

use super::file::{Encoding, File, read_position, read_range};
use super::stand_ins;

pub struct Refusal(pub ErrorCode, pub String);

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Self {
        Self(ErrorCode::InvalidParams, error.to_string())
    }
}

impl From<simpl::Error> for Refusal {
    fn from(error: simpl::Error) -> Self {
        Self(ErrorCode::RequestFailed, error.to_string())
    }
}

impl From<RenameError> for Refusal {
    fn from(error: RenameError) -> Self {
        Self(ErrorCode::RequestFailed, error.to_string())
    }
}

/// What the editor can do. Whatever it does not say, it cannot.
#[derive(Clone, Copy)]
pub struct Client {
    pub encoding: Encoding,
    reads_markdown: bool,
    nests_symbols: bool,
    prepares_renames: bool,
}

const ENCODINGS: [(&str, Encoding); 3] = [
    ("utf-8", Encoding::Bytes),
    ("utf-16", Encoding::Wide(WideEncoding::Utf16)),
    ("utf-32", Encoding::Wide(WideEncoding::Utf32)),
];

impl Client {
    pub fn of(capabilities: &Value) -> Self {
        let list = |value: &Value| value.as_array().cloned().unwrap_or_default();
        let known = |name: &Value| ENCODINGS.into_iter().find(|(known, _)| name == known);
        let offered = list(&capabilities["general"]["positionEncodings"]).iter().find_map(known);
        let document = &capabilities["textDocument"];
        Self {
            encoding: offered.unwrap_or(ENCODINGS[1]).1,
            reads_markdown: list(&document["hover"]["contentFormat"]).contains(&"markdown".into()),
            nests_symbols: document["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            prepares_renames: document["rename"]["prepareSupport"] == true,
        }
    }

    pub fn capabilities_served(self) -> Value {
        json!({
            "positionEncoding": ENCODINGS.iter().find(|(_, encoding)| *encoding == self.encoding).map(|it| it.0),
            "textDocumentSync": { "openClose": true, "change": TextDocumentSyncKind::Incremental },
            "codeActionProvider": true,
            "completionProvider": {},
            "definitionProvider": true,
            "documentFormattingProvider": true,
            "documentHighlightProvider": true,
            "documentSymbolProvider": true,
            "hoverProvider": true,
            "inlayHintProvider": true,
            "referencesProvider": true,
            "renameProvider": if self.prepares_renames { json!({ "prepareProvider": true }) } else { json!(true) },
        })
    }
}

pub fn answer(
    method: &str,
    params: Value,
    file: Option<&File>,
    client: Client,
) -> Result<Value, Refusal> {
    let file = || {
        file.ok_or_else(|| Refusal(ErrorCode::InvalidParams, "that document is not open".into()))
    };
    let lacks = |what| Refusal(ErrorCode::InvalidParams, format!("there is no valid `{what}`"));
    let position = || read_position(&params["position"]).ok_or_else(|| lacks("position"));
    let range = || read_range(&params["range"]).ok_or_else(|| lacks("range"));
    let offset = || Ok::<_, Refusal>(file()?.offset(position()?));
    let bytes = || Ok::<_, Refusal>(file()?.bytes(range()?));
    let places = || {
        let (file, offset) = (file()?, offset()?);
        Ok::<_, Refusal>(
            file.document.occurrences(offset)?.into_iter().map(|bytes| location(file, bytes)),
        )
    };
    Ok(match method.strip_prefix("textDocument/").unwrap_or_default() {
        "hover" => to_value(hover(file()?, offset()?, client)?),
        "definition" => to_value(places()?.next()),
        "references" => {
            let skipped = usize::from(params["context"]["includeDeclaration"] == false);
            to_value(Vec::from_iter(places()?.skip(skipped)))
        }
        "documentHighlight" => to_value(Vec::from_iter(
            places()?.map(|it| DocumentHighlight { range: it.range, kind: None }),
        )),
        "documentSymbol" => to_value(symbols(file()?, client)?),
        "inlayHint" => to_value(hints(file()?, bytes()?)?),
        "completion" => to_value(completions(file()?, offset()?)?),
        "codeAction" if !wants_quick_fixes(&params["context"]["only"]) => Ok(json!([])),
        "codeAction" => to_value(fixes(file()?, bytes()?)),
        "formatting" => to_value(formatting(file()?)?),
        "prepareRename" => to_value(file()?.range(file()?.document.renameable(offset()?)?)),
        "rename" => {
            let new: String = from_value(params["newName"].clone())?;
            let places = file()?.document.rename(offset()?, &new)?;
            to_value(edit(file()?, places.into_iter().map(|place| (place, &*new))))
        }
        _ => {
            return Err(Refusal(
                ErrorCode::MethodNotFound,
                format!("there is no request `{method}`"),
            ));
        }
    }?)
}

fn location(file: &File, bytes: Bytes<usize>) -> Location {
    Location::new(file.uri.clone(), file.range(bytes))
}

fn edit<'a>(file: &File, changes: impl Iterator<Item = (Bytes<usize>, &'a str)>) -> WorkspaceEdit {
    let edits = changes.map(|(bytes, text)| TextEdit::new(file.range(bytes), text.into()));
    let changes = Some([(file.uri.clone(), edits.collect())].into());
    WorkspaceEdit { changes, ..WorkspaceEdit::default() }
}

pub fn diagnostics(file: &File) -> Vec<Diagnostic> {
    file.document.diagnostics().iter().map(|it| diagnostic(file, it)).collect()
}

fn place(diagnostic: &simpl::Diagnostic) -> Bytes<usize> {
    diagnostic.labels().first().map_or(0..0, Label::span)
}

fn diagnostic(file: &File, found: &simpl::Diagnostic) -> Diagnostic {
    let related = found.labels().iter().skip(1).filter(|label| !label.text().is_empty());
    let related = related.map(|label| DiagnosticRelatedInformation {
        location: location(file, label.span()),
        message: label.text().into(),
    });
    Diagnostic {
        range: file.range(place(found)),
        severity: Some(if found.severity() == Severity::Warning {
            DiagnosticSeverity::Warning
        } else {
            DiagnosticSeverity::Error
        }),
        code: Some(found.code().to_string().into()),
        source: Some("simpl".into()),
        message: found.summary().into(),
        related_information: Some(related.collect()),
        ..Diagnostic::default()
    }
}

/// The empty kind includes all others.
fn wants_quick_fixes(only: &Value) -> bool {
    let kinds = only.as_array().filter(|kinds| !kinds.is_empty());
    kinds.is_none_or(|kinds| kinds.iter().any(|kind| kind == "quickfix" || kind == ""))
}

fn fixes(file: &File, bytes: Bytes<usize>) -> Vec<CodeAction> {
    // A slip's place is often one character, so the cursor need only be on its line.
    let lines = |bytes| (file.range(Bytes::clone(&bytes)).start.line, file.range(bytes).end.line);
    let (first, last) = lines(bytes.clone());
    let action = |found: &simpl::Diagnostic| {
        let (start, end) = lines(place(found));
        Some(CodeAction {
            title: found.advice().filter(|_| start <= last && first <= end)?,
            kind: Some(CodeActionKind::QuickFix),
            diagnostics: Some(vec![diagnostic(file, found)]),
            edit: Some(edit(file, found.edits().iter().map(|it| (it.span(), it.text())))),
            is_preferred: Some(found.is_sure()),
            ..CodeAction::default()
        })
    };
    let is_safe = |found: &&simpl::Diagnostic| {
        !found.edits().iter().any(|it| it.text().contains(stand_ins::ALL))
    };
    let mut all: Vec<_> = file.fixes().iter().filter(is_safe).collect();
    all.sort_by_key(|found| place(found).end < bytes.start || bytes.end < place(found).start);
    all.into_iter().filter_map(action).collect()
}

fn hover(file: &File, offset: usize, client: Client) -> Result<Option<Hover>, Refusal> {
    Ok(file.document.hover(offset)?.map(|simpl::ide::Hover { range, ty, .. }| {
        let (kind, value) = if client.reads_markdown {
            (MarkupKind::Markdown, format!("```simpl\n{ty}\n```"))
        } else {
            (MarkupKind::PlainText, ty)
        };
        Hover { contents: MarkupContent { kind, value }.into(), range: Some(file.range(range)) }
    }))
}

fn hints(file: &File, bytes: Bytes<usize>) -> Result<Vec<Value>, Refusal> {
    let symbols = file
        .document
        .symbols()?
        .into_iter()
        .filter(|it| (bytes.start..=bytes.end).contains(&it.place.end));
    let hint = |Symbol { name, place, .. }| {
        Some(
            json!({ "position": file.position(place.end), "label": format!(": {}", name.ty?), "kind": InlayHintKind::Type, "paddingLeft": true }),
        )
    };
    Ok(symbols.filter_map(hint).collect())
}

fn completions(file: &File, offset: usize) -> Result<CompletionList, Refusal> {
    let range = file.range(file.document.word_before(offset));
    let item = |(index, Name { name, kind, ty, .. })| CompletionItem {
        text_edit: Some(TextEdit::new(range, name.clone()).into()),
        label: name,
        kind: Some(match kind {
            NameKind::Function => CompletionItemKind::Function,
            NameKind::Keyword => CompletionItemKind::Keyword,
            _ => CompletionItemKind::Variable,
        }),
        detail: ty,
        sort_text: Some(format!("{index:06}")),
        ..CompletionItem::default()
    };
    let items = file.document.completions(offset)?.into_iter().enumerate().map(item).collect();
    // Deleting a letter widens the list.
    Ok(CompletionList {
        is_incomplete: range.start != range.end,
        items,
        ..CompletionList::default()
    })
}

/// A text with a syntax error has its diagnostics already, and saving it should not raise another.
fn formatting(file: &File) -> Result<Option<Vec<TextEdit>>, Refusal> {
    let new = match file.document.format() {
        Err(error) if !matches!(error.kind(), ErrorKind::Limit(_)) => return Ok(None),
        Ok(new) if file.text().starts_with('\u{feff}') => format!("\u{feff}{new}"),
        new => new?,
    };
    // Only white space differs, so both texts have the same stand-ins. The edits go between them.
    let (mut edits, mut start) = (Vec::new(), 0);
    let [olds, news] = [file.text(), &new].map(|text| text.split_inclusive(stand_ins::ALL));
    for (old, new) in olds.chain([""]).zip(news.chain([""])) {
        let [before, after] = [old, new].map(|piece| piece.trim_end_matches(stand_ins::ALL));
        if before != after {
            edits.push(TextEdit::new(file.range(start..start + before.len()), after.into()));
        }
        start += old.len();
    }
    Ok(Some(edits))
}

fn symbols(file: &File, client: Client) -> Result<Vec<Value>, Refusal> {
    // JSON is written by recursion.
    const DEEPEST: usize = 16;
    let (mut outermost, mut open) = (Vec::new(), Vec::<(usize, Value)>::new());
    let mut close = |open: &mut Vec<(usize, Value)>, at: usize| {
        while open
            .last()
            .is_some_and(|(end, _)| *end <= at || open.len() > DEEPEST || !client.nests_symbols)
        {
            let symbol = open.pop().map(|(_, symbol)| symbol);
            open.last_mut()
                .and_then(|(_, outer)| outer["children"].as_array_mut())
                .unwrap_or(&mut outermost)
                .extend(symbol);
        }
    };
    for Symbol { name: Name { name, kind, ty, .. }, place, definition, .. } in
        file.document.symbols()?
    {
        close(&mut open, place.start);
        let kind =
            if kind == NameKind::Function { SymbolKind::Function } else { SymbolKind::Variable };
        let (end, range) = (definition.end, file.range(definition));
        open.push((end, if client.nests_symbols {
            json!({ "name": name, "kind": kind, "detail": ty.unwrap_or_default(), "range": range, "selectionRange": file.range(place), "children": [] })
        } else {
            json!({ "name": name, "kind": kind, "location": Location::new(file.uri.clone(), range) })
        }));
    }
    close(&mut open, usize::MAX);
    Ok(outermost)
}
