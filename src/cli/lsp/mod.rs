//! `simpl lsp`: the language server's life, from `initialize` to `exit`.

mod file;
mod queries;
mod stand_ins;
mod wire;

use std::collections::HashMap;
use std::time::Duration;

use anyhow::{Context, Result};
use gen_lsp_types::{PublishDiagnosticsParams, Uri};
use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use simpl::Language;

use super::arguments::{Settings, language_of};
use super::output::Status;
use file::File;
use queries::{Client, Refusal};
use wire::{listen, send};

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
    /// An address is only a name here. Editors differ in what they escape, so it is never parsed.
    files: HashMap<Uri, File>,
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
            Some(Ok(Message::Notification(it))) if it.method != "exit" => server.hear(it),
            Some(Ok(Message::Response(_))) => {}
            Some(Err(unreadable)) => wire::refuse(unreadable)?,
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
                let file = address(&params).and_then(|uri| self.files.get(&uri));
                queries::answer(&method, params, file, client)
            }
        };
        match result {
            Ok(value) => Response::new_ok(id, value),
            Err(Refusal(code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    /// A notification has no answer, so one that cannot be understood is dropped. That would put a
    /// text out of step, and so no more of one is read than is needed.
    fn hear(&mut self, Notification { method, params }: Notification) {
        let (Phase::Serving(client), Some(uri)) = (self.phase, address(&params)) else { return };
        let document = &params["textDocument"];
        match &*method {
            "textDocument/didOpen" if let Some(text) = document["text"].as_str() => {
                let options = self.settings.options(self.language(&uri, &document["languageId"]));
                let options = options.timeout(self.settings.timeout_or(TIMEOUT));
                let file = File::new(uri.clone(), text.into(), options, client.encoding);
                self.files.insert(uri.clone(), file);
            }
            DID_CHANGE
                if let Some(changes) = params["contentChanges"].as_array()
                    && let Some(file) = self.files.get_mut(&uri) =>
            {
                changes.iter().for_each(|change| file.change(change));
            }
            "textDocument/didClose" => _ = self.files.remove(&uri),
            _ => return,
        }
        if let Some(file) = self.files.get_mut(&uri) {
            file.version = document["version"].as_i64().and_then(|it| it.try_into().ok());
        }
        if !self.stale.contains(&uri) {
            self.stale.push(uri);
        }
    }

    /// `--lang` decides, or else the editor, or else the extension.
    fn language(&self, Uri(address): &Uri, id: &Value) -> Language {
        let named = || Language::ALL.iter().copied().find(|language| id == language.name());
        // A `?` or `#` starts a query or a fragment, unless it was left unescaped in a name.
        let by_extension = || address.split(['?', '#']).find_map(|part| language_of(part.as_ref()));
        // Editors have one name for all Schemes.
        let scheme = || (id == "scheme").then_some(Language::Scheme3110);
        let chosen = self.settings.lang;
        chosen.or_else(named).or_else(by_extension).or_else(scheme).unwrap_or_default()
    }

    fn publish(&mut self) -> Result<()> {
        for uri in std::mem::take(&mut self.stale) {
            let file = self.files.get(&uri);
            let diagnostics = file.map(queries::diagnostics).unwrap_or_default();
            let params = PublishDiagnosticsParams {
                uri,
                diagnostics,
                version: file.and_then(|file| file.version),
            };
            send(Notification::new("textDocument/publishDiagnostics".into(), params))?;
        }
        Ok(())
    }
}

fn address(params: &Value) -> Option<Uri> {
    params["textDocument"]["uri"].as_str().map(Uri::from)
}
