// The grammars, through the tokeniser that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { OnigScanner, OnigString, loadWASM } from "vscode-oniguruma";
import { INITIAL, Registry, parseRawGrammar } from "vscode-textmate";

const onigLib = loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(() => ({
  createOnigScanner: (patterns: string[]) => new OnigScanner(patterns),
  createOnigString: (text: string) => new OnigString(text),
}));

/** The line, with each character replaced by the first letter of its scope. */
async function painted(name: string, line: string): Promise<string> {
  const path = `syntax/${name}.grammar.json`;
  const raw = parseRawGrammar(readFileSync(path, "utf8"), path);
  const grammar = await new Registry({ onigLib, loadGrammar: async () => raw }).loadGrammar(raw.scopeName);
  const tokens = grammar?.tokenizeLine(line, INITIAL).tokens ?? [];
  return tokens.map((it) => (it.scopes[1]?.[0] ?? " ").repeat(it.endIndex - it.startIndex)).join("");
}

for (const [name, line, paint] of [
  ["simpl", "let in' = hd x1 (* a (* b *) if *) in", "kkk     k ss    cccccccccccccccccc kk"],
  ["scheme", "(let* ((if-not 1)) 'x) ; if", " kkkk          c   k   cccc"],
  ["calculus", "reduce lam \\x.Kx;", "kkkkkk sss k k    "],
]) {
  test(name, async () => assert.equal(await painted(name, line), paint));
}
