// The built page, in Chromium, served with no special headers and from a subfolder.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join } from "node:path";
import { after, test } from "node:test";
import { type Page, chromium } from "playwright-core";

const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const server = createServer(({ url = "" }, response) => {
  const path = join("dist", url.replace("/course/", "") || "index.html");
  response.writeHead(existsSync(path) ? 200 : 404, { "content-type": TYPES[extname(path)] ?? "application/octet-stream" });
  response.end(existsSync(path) ? readFileSync(path) : "");
});
await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
const home = `http://127.0.0.1:${(server.address() as AddressInfo).port}/course/`;
const executablePath = (process.env.PATH ?? "").split(delimiter).map((it) => join(it, "chromium")).find(existsSync);
const browser = await chromium.launch({ executablePath });
after(() => browser.close().then(() => server.close()));

const link = (code: string, lang = "simpl") => `${home}#lang=${lang}&code=${encodeURIComponent(code)}`;
const shows = (page: Page, selector: string, hasText: string | RegExp) => page.locator(selector, { hasText }).first().waitFor();

async function type(page: Page, text: string): Promise<void> {
  await page.click(".cm-content");
  await page.keyboard.press("Control+a");
  await page.keyboard.insertText(text);
}

/** Any error in the console fails it, and so does a request to another host. */
function scenario(name: string, steps: (page: Page) => Promise<void>): void {
  test(name, async () => {
    const context = await browser.newContext({ permissions: ["clipboard-read", "clipboard-write"] });
    const [page, faults] = [await context.newPage(), [] as string[]];
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    await context.route((url) => !url.href.startsWith(home), (route) => (faults.push(route.request().url()), route.abort()));
    page.setDefaultTimeout(20_000);
    await page.goto(home);
    await steps(page);
    await context.close();
    assert.deepEqual(faults, []);
  });
}

scenario("an error is shown and repaired, and the program is formatted and run", async (page) => {
  await type(page, "(* 🐪 *) let r=ref 20 in r+22 end");
  await page.hover(".cm-lintRange-error");
  await shows(page, ".hover-type", "int ref");
  await page.click(".cm-diagnosticAction");
  await page.click("#format");
  await shows(page, ".cm-content", "let r = ref 20 in !r + 22 end");
  await page.keyboard.press("Control+Enter");
  await shows(page, "#output", /^42\s*$/);
});

scenario("a guess is marked as one", async (page) => {
  await type(page, "fn a => fn b => a, b");
  await page.hover(".cm-lintRange-error");
  await shows(page, ".cm-diagnosticAction", "Try this guess");
});

scenario("the keyboard is enough", async (page) => {
  await type(page, "let total = 1 in totl + 1 end");
  await page.waitForSelector(".cm-lintRange-error");
  await page.keyboard.press("Control+.");
  await shows(page, ".cm-content", "total + 1");
  for (const key of ["Tab", "Tab", "ArrowRight"]) await page.keyboard.press(key);
  await shows(page, "[aria-selected=true]", "CPS");
});

scenario("an endless loop prints as it goes, and stops", async (page) => {
  await type(page, "print 7; while true do ()");
  await page.click("#run");
  await shows(page, "#output", "7");
  await page.click("#stop");
  await shows(page, "#status", "Stopped");
  await shows(page, "#output", /it was in a loop.*never ends/s);
  await type(page, "while true do print 1");
  await page.click("#run");
  await shows(page, "#output", "printed more than");
});

scenario("a link runs under limits, and leaves the draft alone", async (page) => {
  await type(page, "(* mine *) 1 + 1 % 5");
  await page.check("#lazy");
  await page.click("#share");
  await shows(page, "#status", "copied");
  const shared = await page.evaluate(() => navigator.clipboard.readText());
  await page.goto(link("while true do ()"));
  await shows(page, "#output", "time limit");
  await type(page, "(* theirs *) 3");
  await page.reload();
  await shows(page, ".cm-content", "theirs");
  await page.goto(home);
  await page.reload();
  await shows(page, ".cm-content", "mine");
  await page.selectOption("#open", "sum.spl");
  await shows(page, "#output", "6");
  await page.reload();
  await shows(page, ".cm-content", "sum");
  await page.focus("#open");
  await page.selectOption("#open", { label: "(* theirs *) 3" });
  await shows(page, ".cm-content", "theirs");
  await page.goto(shared);
  await shows(page, "#output", "2");
  assert.ok(await page.isChecked("#lazy"));
});

scenario("links and drafts of the first format open", async (page) => {
  await page.goto(`${home}#lang=simpl&edition=4.2&strict=1&code=1;7%207+0%zz`);
  await shows(page, ".cm-content", "1;7 7+0%zz");
  assert.equal(await page.inputValue("#edition"), "4.2");
  await page.evaluate(() => {
    localStorage.setItem("simpl.current", "a");
    localStorage.setItem("simpl.draft.a", '{"lang":"mp5","code":"(car 1)","edition":"5.0","strict":false,"lazy":false}');
  });
  await page.goto(home);
  await shows(page, ".cm-content", "(car 1)");
  assert.equal(await page.inputValue("#lang"), "mp5");
});

scenario("the promises hold in every language", async (page) => {
  const nested = (depth: number, open = "(", close = ")") => `${open.repeat(depth)}1${close.repeat(depth)}`;
  for (const [lang, code, output] of [
    ["simpl", "(rec f => fn n => if n = 0 then 0 else 1 + f (n - 1)) 1000000", "1000000"],
    ["simpl", nested(1500), /^1\s*$/],
    ["simpl", nested(100_000), "nesting limit"],
    ["simpl", nested(1500, "(1 + "), "1501"],
    ["simpl", nested(100_000, "fn x => ", ""), "nesting limit"],
    ["simpl", "let n = 65536 * 65536 in (n * n, n * 1073741824 - 1) end", "pair@18446744073709551616@4611686018427387903"],
    ["simpl", "(rec f => fn n => 1 + f n) 0", /(memory|time) limit/],
    ["scheme3110", nested(1500, "(+ 1 "), "1501"],
    ["scheme3110", nested(100_000, "(+ 1 "), "nesting limit"],
    ["mp5", nested(1500, "(+ 1 "), "1501"],
    ["calculus", `normalize dyn ${nested(1500)};`, "dyn 1"],
  ] as const) {
    await page.goto(link(code, lang));
    await shows(page, "#output", output);
    await page.waitForSelector("#view[aria-busy=false]");
    assert.doesNotMatch((await page.textContent("#results")) ?? "", /died/);
  }
});

scenario("a browser that cannot switch stacks has a lower limit, and no trap", async (page) => {
  await page.context().route("**/worker.js", async (route) => {
    await route.fulfill({ contentType: "text/javascript", body: `delete WebAssembly.promising;${readFileSync("dist/worker.js")}` });
  });
  await page.reload();
  await page.goto(link(`${"(".repeat(600)}1${")".repeat(600)}`));
  await shows(page, "#output", /^1\s*$/);
  await page.goto(link(`${"(".repeat(5000)}1${")".repeat(5000)}`));
  await shows(page, "#output", "nesting limit");
});

scenario("the views point at their source, and keep text as text", async (page) => {
  await page.goto(link("(fn x => (* 🐪<img src=x><b id=planted> *) x + 12) 30"));
  for (const tab of ["Steps", "Evaluation", "Constraints", "Calls", "CPS", "Code", "Typing"]) {
    await page.getByRole("tab", { name: tab }).click();
    await page.waitForSelector("#view[aria-busy=false]");
    assert.equal(await page.locator("#view img, #planted").count(), 0);
    assert.match((await page.textContent("#view")) ?? "", /30|42/);
  }
  await page.locator(".conclusion", { hasText: "⊢ 12" }).hover();
  await shows(page, ".pointed", /^12$/);
  await page.setViewportSize({ width: 360, height: 640 });
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
});

scenario("steps go by key and by slider, and over a call", async (page) => {
  await page.goto(link("let double = fn n => n + n in 1 + double (2 * 3) end"));
  await page.getByRole("tab", { name: "Steps" }).click();
  await shows(page, ".current mark", /^2 \* 3$/);
  await page.focus(".steps");
  for (const [key, line] of [["ArrowRight", "→ 1 + double 6"], ["ArrowDown", "→ 1 + 12"], ["ArrowLeft", "→ 1 + (6 + 6)"], ["End", "→ 13"]]) {
    await page.keyboard.press(key);
    assert.equal(await page.textContent(".current .line code"), line);
  }
  await page.getByRole("slider").fill("1");
  await shows(page, ".current", "1 + double 6");
  assert.equal(await page.locator(".steps li:visible").count(), 2);
});

scenario("no view of a run is clipped at the right", async (page) => {
  await page.selectOption("#open", "gcd2.spl");
  for (const width of [1366, 390]) {
    await page.setViewportSize({ width, height: 768 });
    for (const [tab, box] of [["Steps", ".steps"], ["Evaluation", ".tree"]]) {
      await page.getByRole("tab", { name: tab }).click();
      await page.waitForSelector(`#view[aria-busy=false] ${box}`);
      assert.equal(await page.locator(box).evaluate((it) => it.scrollWidth - it.clientWidth), 0, `${tab} at ${width}`);
    }
  }
});

scenario("a worker that dies is replaced", async (page) => {
  await type(page, "6 * 7");
  await page.click("#run");
  await shows(page, "#output", "42");
  for (const worker of page.workers()) await worker.evaluate("JSON.parse = () => { throw new Error('struck') }; 0").catch(() => undefined);
  await page.click("#run");
  await shows(page, "#output", "died");
  await page.click("#run");
  await shows(page, "#output", /^42\s*$/);
});
