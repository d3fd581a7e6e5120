// Asks the page's worker directly, which is much quicker than having every answer drawn.

import assert from "node:assert/strict";
import { type Language, programOf } from "../src/program";
import type { Line, Request, Task } from "../src/protocol";
import type { Page } from "./page";

const START = `fetch("simpl.wasm").then((it) => it.arrayBuffer()).then((it) => WebAssembly.compile(it)).then((module) => {
  window.library = new Worker("worker.js", { type: "module" });
  window.library.postMessage(module);
})`;

/** Answers can be megabytes long, and only their start is sent back. */
const ASK = `new Promise((resolve) => {
  const lines = [];
  window.library.onmessage = ({ data }) => {
    if (data.lines) lines.push(...data.lines.filter((it) => it.kind !== "warning").map((it) => ({ ...it, text: it.text.slice(0, 300) })));
    else resolve({ lines, failure: data.failure ?? "", answer: JSON.stringify(data.answer ?? null).slice(0, 300) });
  };
  window.library.postMessage(arguments[0]);
})`;

/** Gives the start of the lines, or else of the answer. It fails if the worker does. */
export type Ask = (lang: Language, code: string, task: Task, seconds: number) => Promise<string>;

export async function startLibrary(page: Page): Promise<Ask> {
  await page.evaluate(START);
  return async (lang, code, task, seconds) => {
    const request: Request = { ...programOf({ lang, code }), task, seconds };
    const { lines, failure, answer } = await page.evaluate<{ lines: Line[]; failure: string; answer: string }>(ASK, request);
    assert.equal(failure, "", `${JSON.stringify(task)} on ${code.length} characters of ${lang}, ${code.slice(0, 50)}: ${failure}`);
    return lines.map((it) => it.text).join("\n") || answer;
  };
}
