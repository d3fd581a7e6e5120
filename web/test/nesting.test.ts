// A deep program works or meets the nesting limit, whatever stack the browser has.

import assert from "node:assert/strict";
import type { View } from "../src/protocol";
import { BROWSER } from "./browsers";
import { startLibrary } from "./library";
import type { Page } from "./page";
import { scenario } from "./scenario";
import { SHAPES, nested } from "./shapes";

const LIMIT = /nesting limit/;
/** A language that lacks one refuses it at once. */
const VIEWS: View[] = ["types", "steps", "eval", "constraints", "calls", "cps-source", "cps", "code"];
const NO_SWITCHING = "delete WebAssembly.promising;";
/** The module is told that there is always room, and so runs into the end of the stack. */
const NO_PROBING = `
  WebAssembly.Instance = class extends WebAssembly.Instance {
    constructor(module, imports) {
      const misled = Object.entries(imports).map(([name, it]) => [name, { ...it, hasRoom: () => true }]);
      super(module, Object.fromEntries(misled));
    }
  };`;

/** Every shape must work at the depth `promised`. A later pass may give out before the parser does, so it is also run at depths between. */
async function tryEveryShape(page: Page, promised: number): Promise<void> {
  const ask = await startLibrary(page);
  for (const { name, lang, code, answer } of SHAPES) {
    for (const depth of [promised, 3 * promised, 50_000]) {
      const said = await ask(lang, code(depth), { kind: "run" }, 60);
      assert.ok(said.startsWith(answer(depth)) || (depth > promised && LIMIT.test(said)), `${name} at ${depth}: ${said}`);
    }
    const [text, at] = [code(promised), Math.floor(code(promised).length / 2)];
    for (const task of [{ kind: "diagnose" }, { kind: "format" }, { kind: "hover", at }, { kind: "complete", at }] as const) {
      assert.doesNotMatch(await ask(lang, text, task, 0.5), LIMIT, `${name}, ${task.kind}`);
    }
    // A view can be far larger and deeper than its program, so it may meet a limit. It must still answer.
    for (const view of VIEWS) assert.match(await ask(lang, text, { kind: "explain", view }, 0.5), /^\{"html":/, `${name}, ${view}`);
  }
}

scenario("a link 1,500 levels deep runs, and a far deeper one meets the limit", async (page) => {
  for (const [lang, code, output] of [
    ["simpl", nested(1500), /^1\s*$/],
    ["simpl", nested(50_000), LIMIT],
    ["simpl", nested(1500, "(1 + "), "1501"],
    ["simpl", nested(50_000, "fn x => ", "1", ""), LIMIT],
    ["scheme3110", nested(1500, "(+ 1 "), "1501"],
    ["scheme3110", nested(50_000, "(+ 1 "), LIMIT],
    ["mp5", nested(1500, "(+ 1 "), "1501"],
    ["mp5", nested(50_000, "(+ 1 "), LIMIT],
    ["calculus", `normalize dyn ${nested(1500)};`, "dyn 1"],
    ["calculus", `normalize dyn ${nested(50_000)};`, LIMIT],
  ] as const) {
    await page.goto(page.link(code, lang));
    await page.shows("#output", output);
    await page.shows("#view[aria-busy=false]");
    assert.doesNotMatch(await page.text("#results"), /died/);
  }
});

scenario("every view and Format take 1,500 brackets, and name the limit for far more", async (page) => {
  await page.goto(page.link(nested(1500, "(", "6*7")));
  await page.shows("#output", "42");
  for (const tab of await page.texts("[role=tab]")) assert.doesNotMatch(await page.view(tab), /died|nesting limit/, tab);
  await page.click("#format");
  await page.until(() => page.evaluate("Object.values(localStorage).join().includes('* 7')"), "The text is not formatted.");
  await page.goto(page.link(nested(50_000)));
  await page.shows("#output", LIMIT);
  for (const tab of await page.texts("[role=tab]")) assert.match(await page.view(tab), LIMIT, tab);
  await page.click("#format");
  await page.shows("#status", LIMIT);
});

// At a few of these depths, each part of the form starts on a new stack.
scenario("a wide form is quick at any depth", async (page) => {
  const ask = await startLibrary(page);
  for (let depth = 0; depth < 24; depth++) {
    const code = nested(depth, "(+ 1 ", `(+${" (+ 1 1)".repeat(20_000)})`);
    assert.equal(await ask("scheme3110", code, { kind: "run" }, 10), String(40_000 + depth));
  }
});

// WebKitGTK has no switching to lose.
scenario("a browser that cannot switch stacks has a lower limit, and no trap", async (page) => {
  await page.goto(page.link(nested(600)));
  await page.shows("#output", /^1\s*$/);
  // WebKit's own stack is the largest by far.
  await page.goto(page.link(nested(BROWSER === "webkit" ? 50_000 : 5000)));
  await page.shows("#output", LIMIT);
  await tryEveryShape(page, 300);
}, { prelude: NO_SWITCHING });

scenario("a stack that does overflow is the nesting limit too", async (page) => {
  await page.goto(page.link(nested(50_000, "(1 + ")));
  await page.shows("#output", /^The program passes the nesting limit/);
  await page.goto(page.link("6 * 7"));
  await page.shows("#output", "42");
}, { prelude: NO_SWITCHING + NO_PROBING });

for (const tier of ["baseline", "optimised"] as const) {
  scenario(`every shape works or meets the limit in ${tier} code`, (page) => tryEveryShape(page, 1500), { tier });
}
