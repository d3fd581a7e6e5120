//! `simpl fmt`, `simpl lsp` and `simpl completions`.

use std::fs;

use serde_json::{Value, json};

use super::simpl;

#[test]
fn fmt_keeps_encodings_and_leaves_broken_files_alone() {
    let folder = tempfile::tempdir().unwrap();
    let files: [(&str, &[u8], &[u8]); 5] = [
        ("a.spl", b"(* \xE9t\xE9 *)\r\n1+2", b"(* \xE9t\xE9 *)\r\n1 + 2\r\n"),
        ("b.scm", b"\xFF\xFE'\0(\0 \0)\0", b"\xFF\xFE'\0(\0)\0\n\0"),
        ("c.spl", b"1+", b"1+"),
        ("d.lam", b"lam   x;", b"lam   x;"),
        (".e.spl", b"1+2", b"1+2"),
    ];
    files.iter().for_each(|(name, old, _)| fs::write(folder.path().join(name), old).unwrap());
    let path = folder.path().to_str().unwrap();
    assert!(simpl(&["fmt", "--check", path], "").out.contains("+1 + 2"));
    assert_eq!(fs::read(folder.path().join("a.spl")).unwrap(), files[0].1);
    simpl(&["fmt", path], "").is(1, "").says("c.spl:1:");
    files
        .iter()
        .for_each(|(name, _, new)| assert_eq!(fs::read(folder.path().join(name)).unwrap(), *new));
    simpl(&["fmt", &format!("{path}/d.lam")], "").is(2, "").says("only SimPL");
    simpl(&["fmt", "--lang", "mp5", "-"], "( f  1)").is(0, "(f 1)\n");
    simpl(&["fmt", "--check", "examples"], "").is(0, "");
}

#[test]
fn completions_name_the_commands() {
    assert!(simpl(&["completions", "fish"], "").out.contains("gradescope"));
}

fn frame(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

/// What the server says after `initialize`, and before `shutdown`. A message is a request unless
/// its method starts with `did`.
fn dialogue(capabilities: Value, uri: &str, text: &str, messages: &[(&str, Value)]) -> Vec<Value> {
    let opening =
        json!({ "textDocument": { "uri": uri, "languageId": "", "version": 1, "text": text } });
    let mut input = frame(
        &json!({ "id": 0, "method": "initialize", "params": { "capabilities": capabilities } })
            .to_string(),
    );
    input += &frame(&json!({ "method": "textDocument/didOpen", "params": opening }).to_string());
    for (method, params) in messages {
        let mut message = json!({ "method": format!("textDocument/{method}"), "params": params });
        message["params"]["textDocument"] = json!({ "uri": uri, "version": 2 });
        if !method.starts_with("did") {
            message["id"] = 1.into();
        }
        input += &frame(&if *method == "garbage" { "{".into() } else { message.to_string() });
    }
    input += &(frame(r#"{"id":2,"method":"shutdown"}"#) + &frame(r#"{"method":"exit"}"#));
    let outcome = simpl(&["lsp"], &input);
    outcome.is(0, &outcome.out);
    let bodies =
        outcome.out.split("Content-Length:").skip(2).map(|it| it.split_once("\r\n\r\n").unwrap().1);
    let mut replies: Vec<Value> = bodies.map(|body| serde_json::from_str(body).unwrap()).collect();
    assert_eq!(replies.pop().unwrap()["id"], 2);
    replies
}

fn place(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

fn range(line: u32, start: u32, end: u32) -> Value {
    json!({ "start": place(line, start), "end": place(line, end) })
}

#[test]
fn positions_are_right_in_each_encoding() {
    for (offered, at) in [(json!(null), 9), (json!(["utf-8"]), 11), (json!(["utf-7", "utf-32"]), 8)]
    {
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let change = json!({ "contentChanges": [{ "range": range(1, at, at), "text": "!" }] });
        let messages = [
            ("codeAction", json!({ "range": range(1, 0, 0) })),
            ("definition", json!({ "position": place(1, at) })),
            ("didChange", change),
            ("hover", json!({ "position": place(1, at) })),
        ];
        let replies = dialogue(
            capabilities,
            "file:///a.spl",
            "let r = ref 1 in\r\n(* 😀 *) r + 1 end\r\n",
            &messages,
        );
        assert_eq!(replies[0]["params"]["diagnostics"][0]["range"], range(1, at, at + 1));
        let edits = &replies[1]["result"][0]["edit"]["changes"]["file:///a.spl"];
        assert_eq!(*edits, json!([{ "range": range(1, at, at), "newText": "!" }]));
        assert_eq!(replies[2]["result"]["range"], range(0, 4, 5));
        assert_eq!(replies[3]["params"]["diagnostics"], json!([]));
        assert_eq!(
            replies[4]["result"]["contents"],
            json!({ "kind": "plaintext", "value": "int" })
        );
    }
}

#[test]
fn the_server_outlives_bad_requests_and_runs_nothing() {
    let messages = [
        ("garbage", json!({})),
        ("nonsense", json!({})),
        ("hover", json!({ "position": "here" })),
        ("didChange", json!({ "contentChanges": 1 })),
        ("rename", json!({ "position": place(0, 9), "newName": "(" })),
        (
            "references",
            json!({ "position": place(0, 9), "context": { "includeDeclaration": false } }),
        ),
        ("hover", json!({ "position": place(99, 99) })),
    ];
    let replies =
        dialogue(json!({}), "file:///a.SCM", "(define f (lambda (x) (f x))) (f 1)", &messages);
    let codes: Vec<_> = replies[1..].iter().map(|reply| reply["error"]["code"].as_i64()).collect();
    assert_eq!(codes, [Some(-32700), Some(-32601), Some(-32602), Some(-32803), None, None]);
    assert_eq!(replies[5]["result"].as_array().unwrap().len(), 2);
}

#[test]
fn symbols_nest_only_for_a_client_that_can() {
    let (text, messages) = ("let f = let g = 1 in g end in f end", [("documentSymbol", json!({}))]);
    let nesting = json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
    assert_eq!(
        dialogue(nesting, "untitled:1", text, &messages)[1]["result"][0]["children"][0]["name"],
        "g"
    );
    assert_eq!(
        dialogue(json!({}), "untitled:1", text, &messages)[1]["result"][1]["location"]["range"],
        range(0, 12, 17)
    );
}
