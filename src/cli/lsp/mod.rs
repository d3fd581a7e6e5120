//! `simpl lsp`: the language server's life, from `initialize` to `exit`.

mod file;
mod queries;

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use anyhow::{Context, Result};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams,
    PublishDiagnosticsParams, Uri,
};
use serde_json::{Value, from_value, json};
use simpl::Language;

use super::arguments::{Settings, language_of};
use super::output::Status;
use file::{Encoding, File};
use queries::{Client, Refusal};

/// For each analysis, so that no text can make an editor wait for long.
const TIMEOUT: Duration = Duration::from_secs(2);
const DID_CHANGE: &str = "textDocument/didChange";

#[derive(Clone, Copy)]
enum Phase {
    Starting,
    Serving(Client),
    ShutDown,
}

struct Server<'a> {
    settings: &'a Settings,
    phase: Phase,
    /// By the text of their addresses.
    files: HashMap<String, File>,
    /// The files whose diagnostics are out of date.
    stale: Vec<Uri>,
}

pub fn run(settings: &Settings) -> Result<Status> {
    let messages = listen().context("cannot read standard input")?;
    let mut server =
        Server { settings, phase: Phase::Starting, files: HashMap::new(), stale: Vec::new() };
    loop {
        // Edits that have piled up are analysed once.
        let waiting = messages.try_recv().ok();
        if !matches!(&waiting, Some(Ok(Message::Notification(next))) if next.method == DID_CHANGE) {
            server.publish()?;
        }
        match waiting.or_else(|| messages.recv().ok()) {
            Some(Ok(Message::Request(request))) => send(server.answer(request))?,
            Some(Ok(Message::Notification(it))) if it.method != "exit" => server.hear(it)?,
            Some(Ok(Message::Response(_))) => {}
            Some(Err(error)) => refuse_unreadable(&error)?,
            _ => {
                return Ok(if matches!(server.phase, Phase::ShutDown) {
                    Status::Result
                } else {
                    Status::Error
                });
            }
        }
    }
}

fn listen() -> io::Result<Receiver<io::Result<Message>>> {
    let (sender, receiver) = mpsc::sync_channel(64);
    std::thread::Builder::new().spawn(move || {
        while let Some(message) = read(&mut io::stdin().lock())
            && sender.send(message).is_ok()
        {}
    })?;
    Ok(receiver)
}

/// `None` at the end of the input. The crate's reader would reserve whatever length a header claims,
/// and could not find the next message after a bad one.
fn read(input: &mut impl io::BufRead) -> Option<io::Result<Message>> {
    use io::Read;
    let (mut length, mut line) = (None::<u64>, Vec::new());
    while length.is_none() || !line.trim_ascii().is_empty() {
        line.clear();
        input.read_until(b'\n', &mut line).ok().filter(|&count| count > 0)?;
        if let Some((_, number)) =
            String::from_utf8_lossy(&line).to_lowercase().rsplit_once("content-length:")
        {
            length = number.trim().parse().ok();
        }
    }
    let mut body = Vec::new();
    input.take(length?).read_to_end(&mut body).ok()?;
    Some(
        serde_json::from_slice(&body)
            .map_err(|error| io::Error::new(ErrorKind::InvalidData, error)),
    )
}

fn send(message: impl Into<Message>) -> Result<()> {
    message.into().write(&mut io::stdout().lock()).context("cannot write to the editor")
}

/// Its `id` is unknown, which the crate's `Response` cannot say.
fn refuse_unreadable(error: &io::Error) -> Result<()> {
    use io::Write;
    let error = json!({ "code": ErrorCode::ParseError as i32, "message": error.to_string() });
    let body = json!({ "jsonrpc": "2.0", "id": null, "error": error }).to_string();
    let mut output = io::stdout().lock();
    Ok(write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush())?)
}

impl Server<'_> {
    fn answer(&mut self, Request { id, method, params }: Request) -> Response {
        let refuse = |code, message: &str| Err(Refusal(code, message.into()));
        let result = match (self.phase, &*method) {
            (Phase::Starting, "initialize") => {
                let client = Client::of(&params["capabilities"]);
                self.phase = Phase::Serving(client);
                Ok(json!({
                    "capabilities": client.capabilities_served(),
                    "serverInfo": { "name": "simpl", "version": env!("CARGO_PKG_VERSION") },
                }))
            }
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server has shut down"),
            (_, "initialize") => {
                refuse(ErrorCode::InvalidRequest, "the server is initialised already")
            }
            (_, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving(client), _) => {
                let file =
                    params["textDocument"]["uri"].as_str().and_then(|uri| self.files.get(uri));
                queries::answer(&method, params, file, client)
            }
        };
        match result {
            Ok(value) => Response::new_ok(id, value),
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    /// A notification has no answer, so one that is malformed is dropped.
    fn hear(&mut self, Notification { method, params }: Notification) -> Result<()> {
        let Phase::Serving(client) = self.phase else { return Ok(()) };
        match &*method {
            "textDocument/didOpen"
                if let Ok(DidOpenTextDocumentParams { text_document }) =
                    from_value(params.clone()) =>
            {
                self.open(text_document, client.encoding);
            }
            DID_CHANGE
                if let Ok(DidChangeTextDocumentParams { text_document, content_changes }) =
                    from_value(params.clone())
                    && let Some(file) = self.files.get_mut(text_document.uri.as_str()) =>
            {
                content_changes.into_iter().for_each(|change| file.change(change));
                file.version = text_document.version;
                if !self.stale.contains(&text_document.uri) {
                    self.stale.push(text_document.uri);
                }
            }
            "textDocument/didClose"
                if let Ok(DidCloseTextDocumentParams { text_document }) =
                    from_value(params.clone()) =>
            {
                self.files.remove(text_document.uri.as_str());
                self.stale.push(text_document.uri);
            }
            _ => {}
        }
        Ok(())
    }

    fn open(&mut self, item: lsp_types::TextDocumentItem, encoding: Encoding) {
        let named =
            Language::ALL.iter().copied().find(|language| language.name() == item.language_id);
        let language = language_of(item.uri.path().as_str().as_ref()).or(named);
        let options = self.settings.options(language.unwrap_or(self.settings.language(None)));
        let options = options.timeout(self.settings.timeout_or(TIMEOUT));
        self.stale.push(item.uri.clone());
        self.files.insert(item.uri.as_str().into(), File::new(item, options, encoding));
    }

    fn publish(&mut self) -> Result<()> {
        for uri in std::mem::take(&mut self.stale) {
            let file = self.files.get(uri.as_str());
            let diagnostics = file.map(queries::diagnostics).unwrap_or_default();
            let params = PublishDiagnosticsParams {
                uri,
                diagnostics,
                version: file.map(|file| file.version),
            };
            send(Notification::new("textDocument/publishDiagnostics".into(), params))?;
        }
        Ok(())
    }
}
