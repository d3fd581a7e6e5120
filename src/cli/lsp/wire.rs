//! The protocol's messages, on standard input and output.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};

use anyhow::{Context, Result};
use lsp_server::{ErrorCode, Message};
use serde_json::{Value, from_value, json};

use super::stand_ins;

/// What is no message, with its `id` if that is known.
pub struct Unreadable {
    id: Value,
    code: ErrorCode,
    reason: String,
}

pub fn listen() -> io::Result<Receiver<Result<Message, Unreadable>>> {
    let (sender, receiver) = mpsc::sync_channel(64);
    std::thread::Builder::new().spawn(move || {
        while let Some(body) = read_body(&mut io::stdin().lock())
            && sender.send(parse(&body)).is_ok()
        {}
    })?;
    Ok(receiver)
}

/// `None` at the end of the input. The crate's reader would reserve whatever length a header claims,
/// and could not find the next message after a bad one.
fn read_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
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
    Some(body)
}

fn parse(body: &[u8]) -> Result<Message, Unreadable> {
    let json: Value = serde_json::from_slice(body)
        .or_else(|_| serde_json::from_str(&stand_ins::as_unicode(body)))
        .map_err(|error| Unreadable {
            id: Value::Null,
            code: ErrorCode::ParseError,
            reason: error.to_string(),
        })?;
    let id = json["id"].clone();
    let reason = match from_value(json) {
        // The crate takes such a request for a notification, which would get no answer.
        Ok(Message::Notification(_)) if !id.is_null() => "an `id` is a string or a 32-bit integer",
        Ok(message) => return Ok(message),
        Err(_) => "this is no request, response or notification",
    };
    Err(Unreadable { id, code: ErrorCode::InvalidRequest, reason: reason.into() })
}

pub fn send(message: impl Into<Message>) -> Result<()> {
    message.into().write(&mut io::stdout().lock()).context("cannot write to the editor")
}

/// The crate's `Response` cannot have such an `id`.
pub fn refuse(Unreadable { id, code, reason }: Unreadable) -> Result<()> {
    let error = json!({ "code": code as i32, "message": reason });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())
        .and_then(|()| output.flush())
        .context("cannot write to the editor")
}
