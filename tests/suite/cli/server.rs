//! `simpl lsp`.

use std::process::Command;

use serde_json::{Value, json};

use super::{Outcome, SIMPL};

const INITIALIZE: &str = r#"{"id":0,"method":"initialize","params":{"capabilities":{}}}"#;

/// What the server says between its answer to the first message and that to `shutdown`.
fn exchange(flags: &[&str], messages: &[impl AsRef<[u8]>]) -> Vec<Value> {
    let ending = [r#"{"id":2,"method":"shutdown"}"#, r#"{"method":"exit"}"#].map(str::as_bytes);
    let frame =
        |body: &[u8]| [format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat();
    let input: Vec<_> = messages.iter().map(AsRef::as_ref).chain(ending).flat_map(frame).collect();
    let outcome = Outcome::of(Command::new(SIMPL).arg("lsp").args(flags), input);
    outcome.is(0, &outcome.out);
    let bodies =
        outcome.out.split("Content-Length:").skip(2).map(|it| it.split_once("\r\n\r\n").unwrap().1);
    let mut replies: Vec<Value> = bodies.map(|body| serde_json::from_str(body).unwrap()).collect();
    assert_eq!(replies.pop().unwrap()["id"], 2);
    replies
}

fn opening(uri: &str, language: &str, text: &str) -> String {
    let document = json!({ "uri": uri, "languageId": language, "version": 1, "text": text });
    json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } }).to_string()
}

/// A message is a request unless its method starts with `did`.
fn about(uri: &str, method: &str, params: &Value) -> String {
    let mut message = json!({ "method": format!("textDocument/{method}"), "params": params });
    message["params"]["textDocument"] = json!({ "uri": uri, "version": 2 });
    if !method.starts_with("did") {
        message["id"] = 1.into();
    }
    if method == "garbage" { "{".into() } else { message.to_string() }
}

fn dialogue(capabilities: Value, uri: &str, text: &str, messages: &[(&str, Value)]) -> Vec<Value> {
    let first =
        json!({ "id": 0, "method": "initialize", "params": { "capabilities": capabilities } });
    let mut all = vec![first.to_string(), opening(uri, "", text)];
    all.extend(messages.iter().map(|(method, params)| about(uri, method, params)));
    exchange(&[], &all)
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

#[test]
fn any_address_comes_back_as_it_was_sent() {
    for uri in
        ["file:///[id]/a b.mp5", "file:///作业/a.mp5", "file:///c%3A/C#/100%.mp5", "git:/a.mp5?{}"]
    {
        let messages = [("rename", json!({ "position": place(0, 5), "newName": "y" }))];
        let replies = dialogue(json!({}), uri, "(def x 1)", &messages);
        assert_eq!(replies[0]["params"], json!({ "uri": uri, "version": 1, "diagnostics": [] }));
        assert_eq!(replies[1]["result"]["changes"][uri][0]["newText"], "y");
    }
}

#[test]
fn lang_comes_before_the_editor_and_that_before_the_extension() {
    for (flags, id, uri, is_scheme) in [
        (&["--lang", "mp5"][..], "simpl", "file:///a.spl", true),
        (&["--lang", "simpl"], "mp5", "file:///a.mp5", false),
        (&[], "mp5", "file:///a.spl", true),
        (&[], "simpl", "file:///a.scm", false),
        (&[], "plaintext", "file:///a.scm", true),
        (&[], "scheme", "untitled:1", true),
        (&[], "plaintext", "untitled:1", false),
    ] {
        let replies = exchange(flags, &[INITIALIZE, &opening(uri, id, "(+ 1 2)")]);
        assert_eq!(replies[0]["params"]["diagnostics"] == json!([]), is_scheme, "{id} {uri}");
    }
}

#[test]
fn only_the_kinds_of_action_that_are_asked_for_are_given() {
    for (only, count) in [
        (json!(null), 1),
        (json!(["refactor", "quickfix"]), 1),
        (json!([""]), 1),
        (json!(["source.organizeImports"]), 0),
        (json!(["quickfix.other"]), 0),
    ] {
        let ask = ("codeAction", json!({ "range": range(0, 0, 0), "context": { "only": only } }));
        let replies = dialogue(json!({}), "file:///a.spl", "1 == 2", &[ask]);
        assert_eq!(replies[1]["result"].as_array().unwrap().len(), count, "{only}");
    }
}

#[test]
fn what_is_not_unicode_keeps_its_place_and_is_not_overwritten() {
    let uri = "file:///a.spl";
    let oddities: [(&[u8], u32); 6] = [
        (br"\ud83d", 1),
        (br"\uDE00\ud83d", 2),
        (br"\ud83d\ud83d\ude00", 3),
        (br"\\ud83d\ud83d", 7),
        (b"\xED\xA0\xBD", 1),
        (b"\xE2\x82", 2),
    ];
    for (odd, units) in oddities {
        let change = json!({ "contentChanges": [{ "range": range(0, 3, 3), "text": "$" }] });
        let change = about(uri, "didChange", &change);
        let (before, after) = change.split_once('$').unwrap();
        let messages: [Vec<u8>; 4] = [
            INITIALIZE.into(),
            opening(uri, "", "(*  *) 1+true").into(),
            [before.as_bytes(), odd, after.as_bytes()].concat(),
            about(uri, "formatting", &json!({})).into(),
        ];
        let replies = exchange(&[], &messages);
        let [.., published, formatted] = &replies[..] else { panic!("{replies:?}") };
        assert_eq!(published["params"]["diagnostics"][0]["range"], range(0, 9 + units, 13 + units));
        let edits = formatted["result"].as_array().unwrap();
        assert_eq!((edits.len(), &edits[0]["range"]["end"]), (1, &place(0, 13 + units)));
        assert_eq!(edits[0]["newText"].as_str().unwrap().replace('😀', ""), " *) 1 + true\n");
    }
}

#[test]
fn an_odd_edit_keeps_the_text_in_step() {
    let to_the_end =
        json!({ "start": place(0, 13), "end": { "line": 0, "character": 1_u64 << 53 } });
    for (range, text, error) in
        [(range(0, 4, 5), "", range(0, 12, 16)), (to_the_end, "nil", range(0, 13, 16))]
    {
        let change = json!({ "contentChanges": [{ "range": range, "text": text }] });
        let replies =
            dialogue(json!({}), "file:///a.spl", "(* 😀 *) 1 + true", &[("didChange", change)]);
        assert_eq!(replies.last().unwrap()["params"]["diagnostics"][0]["range"], error);
    }
}

#[test]
fn every_request_gets_an_answer() {
    let replies = exchange(&[], &[INITIALIZE, r#"{"id":1.5,"method":"x"}"#, r#"{"id":7}"#, "[]"]);
    let answers = replies.iter().map(|reply| json!([reply["id"], reply["error"]["code"]]));
    assert_eq!(Value::from_iter(answers), json!([[1.5, -32600], [7, -32600], [null, -32600]]));
}

#[test]
fn formatting_keeps_a_byte_order_mark() {
    let replies = dialogue(json!({}), "file:///a.spl", "\u{feff}1+2", &[("formatting", json!({}))]);
    assert_eq!(replies[1]["result"][0]["newText"], "\u{feff}1 + 2\n");
}
