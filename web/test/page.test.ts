// The built page, as a user meets it.

import assert from "node:assert/strict";
import { Key } from "selenium-webdriver";
import { scenario } from "./scenario";

scenario("an error is shown and repaired, and the program is formatted and run", async (page) => {
  await page.type("(* 🐪 *) let r=ref 20 in r+22 end");
  await page.hoverOverError(".hover-type", "int ref");
  await page.click(".cm-diagnosticAction");
  await page.click("#format");
  await page.shows(".cm-content", "let r = ref 20 in !r + 22 end");
  await page.press(Key.CONTROL, Key.RETURN);
  await page.shows("#output", /^42\s*$/);
});

scenario("a guess is marked as one", async (page) => {
  await page.type("fn a => fn b => a, b");
  await page.hoverOverError(".cm-diagnosticAction", "Try this guess");
});

scenario("the keyboard is enough", async (page) => {
  await page.type("let total = 1 in totl + 1 end");
  await page.shows(".cm-lintRange-error", /^totl$/);
  await page.press(Key.CONTROL, ".");
  await page.shows(".cm-content", "total + 1");
  for (const key of [Key.TAB, Key.TAB, Key.ARROW_RIGHT]) await page.press(key);
  await page.shows("[aria-selected=true]", "CPS");
});

scenario("an endless loop prints as it goes, and stops", async (page) => {
  await page.type("print 7; while true do ()");
  await page.click("#run");
  await page.shows("#output", "7");
  await page.click("#stop");
  await page.shows("#status", "Stopped");
  await page.shows("#output", /it was in a loop.*never ends/s);
  await page.type("while true do print 1");
  await page.click("#run");
  await page.shows("#output", "printed more than");
});

scenario("a link runs under limits, and leaves the draft alone", async (page) => {
  await page.type("(* mine *) 1 + 1 % 5");
  await page.click("#lazy");
  await page.click("#share");
  await page.shows("#status", "copied");
  await page.goto(page.link("while true do ()"));
  await page.shows("#output", "time limit");
  // Only Chromium lets a test read the clipboard, but every browser pastes.
  await page.selectProgram();
  await page.press(Key.CONTROL, "v");
  await page.shows(".cm-content", page.home);
  const shared = await page.text(".cm-content");
  await page.type("(* theirs *) 3");
  await page.reload();
  await page.shows(".cm-content", "theirs");
  await page.goto(page.home);
  await page.reload();
  await page.shows(".cm-content", "mine");
  await page.select("#open", "sum.spl");
  await page.shows("#output", "6");
  await page.reload();
  await page.shows(".cm-content", "sum");
  await page.select("#open", "(* theirs *) 3");
  await page.shows(".cm-content", "theirs");
  await page.goto(shared);
  await page.shows("#output", "2");
  assert.ok(await (await page.find("#lazy")).isSelected());
});

scenario("links and drafts of the first format open", async (page) => {
  await page.goto(`${page.home}#lang=simpl&edition=4.2&strict=1&code=1;7%207+0%zz`);
  await page.shows(".cm-content", "1;7 7+0%zz");
  assert.equal(await page.evaluate("document.getElementById('edition').value"), "4.2");
  const stored = { "simpl.current": "a", "simpl.draft.a": '{"lang":"mp5","code":"(car 1)","edition":"5.0","strict":false,"lazy":false}' };
  for (const item of Object.entries(stored)) await page.evaluate("localStorage.setItem(...arguments)", ...item);
  await page.goto(page.home);
  await page.shows(".cm-content", "(car 1)");
  assert.equal(await page.evaluate("document.getElementById('lang').value"), "mp5");
});

scenario("a run has deep recursion, large numbers and a limit", async (page) => {
  for (const [code, output] of [
    ["(rec f => fn n => if n = 0 then 0 else 1 + f (n - 1)) 1000000", "1000000"],
    ["let n = 65536 * 65536 in (n * n, n * 1073741824 - 1) end", "pair@18446744073709551616@4611686018427387903"],
    ["(rec f => fn n => 1 + f n) 0", /(memory|time) limit/],
  ] as const) {
    await page.goto(page.link(code));
    await page.shows("#output", output);
    await page.shows("#view[aria-busy=false]");
    assert.doesNotMatch(await page.text("#results"), /died/);
  }
});

scenario("the views point at their source, and keep text as text", async (page) => {
  const link = page.link("(fn x => (* 🐪<img src=x><b id=planted> *) x + 12) 30");
  await page.goto(link);
  await page.shows("#output", "42");
  for (const tab of ["Steps", "Evaluation", "Constraints", "Calls", "CPS", "Code", "Typing"]) {
    assert.match(await page.view(tab), /30|42/);
    assert.deepEqual(await page.texts("#view img, #planted"), []);
  }
  await page.hover(".conclusion", "⊢ 12");
  await page.shows(".pointed", /^12$/);
  await page.openAtSize(link, 360, 640);
  await page.view("Typing");
  assert.deepEqual(await page.evaluate("[innerWidth, document.documentElement.scrollWidth - document.documentElement.clientWidth]"), [360, 0]);
});

scenario("steps go by key and by slider, and over a call", async (page) => {
  await page.goto(page.link("let double = fn n => n + n in 1 + double (2 * 3) end"));
  await page.shows("#output", "13");
  await page.view("Steps");
  await page.shows(".current mark", /^2 \* 3$/);
  await page.focus(".steps");
  for (const [key, line] of [[Key.ARROW_RIGHT, "→ 1 + double 6"], [Key.ARROW_DOWN, "→ 1 + 12"], [Key.ARROW_LEFT, "→ 1 + (6 + 6)"], [Key.END, "→ 13"]]) {
    await page.press(key);
    assert.equal(await page.text(".current .line code"), line);
  }
  await page.evaluate("Object.assign(arguments[0], { value: 1 }).dispatchEvent(new Event('input'))", await page.find("input[type=range]"));
  await page.shows(".current", "1 + double 6");
  assert.equal(await page.evaluate("[...document.querySelectorAll('.steps li')].filter((it) => it.checkVisibility()).length"), 2);
});

scenario("no view of a run is clipped at the right", async (page) => {
  for (const width of [1366, 390]) {
    await page.openAtSize(page.home, width, 768);
    await page.select("#open", "gcd2.spl");
    await page.shows(".cm-content", "gcd");
    for (const [tab, box] of [["Steps", ".steps"], ["Evaluation", ".tree"]]) {
      await page.view(tab);
      assert.deepEqual(await page.evaluate("[innerWidth, arguments[0].scrollWidth - arguments[0].clientWidth]", await page.find(box)), [width, 0], tab);
    }
  }
});

/** The lock is held for as long as the worker lives. */
const HOLD_A_LOCK = `
  addEventListener("message", ({ data }) => {
    if (data.code === "6 * 7" && data.task.kind === "run") navigator.locks.request("runner", () => new Promise(() => {}));
  });`;

scenario("a stopped loop does not go on unseen", async (page) => {
  const isAlive = () => page.evaluate<boolean>("navigator.locks.query().then(({ held }) => held.length > 0)");
  await page.type("6 * 7");
  await page.click("#run");
  await page.shows("#status", "Finished");
  await page.until(isAlive, "The worker has no lock.");
  await page.type("print 1; while true do ()");
  await page.click("#run");
  await page.shows("#output", /^1\s*$/);
  await page.click("#stop");
  await page.until(async () => !(await isAlive()), "The worker is still running.");
}, { prelude: HOLD_A_LOCK });

const DIE_AT_SECOND_RUN = `
  let runs = 0;
  addEventListener("message", ({ data }) => {
    if (data.task?.kind === "run" && ++runs === 2) JSON.parse = () => { throw new Error("struck"); };
  });`;

scenario("a worker that dies is replaced", async (page) => {
  await page.type("6 * 7");
  await page.click("#run");
  await page.shows("#output", "42");
  await page.shows("#status", "Finished");
  await page.click("#run");
  await page.shows("#output", "died");
  await page.click("#run");
  await page.shows("#output", /^42\s*$/);
}, { prelude: DIE_AT_SECOND_RUN });
