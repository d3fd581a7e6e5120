// The tests' own guard, which every other scenario passes in silence.

import assert from "node:assert/strict";
import { BROWSER } from "./browsers";
import { consoleErrors, scenario } from "./scenario";
import { serve } from "./site";

const other = await serve();
const MISBEHAVE = `
  console.error("logged in a worker");
  Promise.reject(new Error("rejected in a worker"));
  fetch("${other.home}style.css", { mode: "no-cors" }).then((it) => it.blob());`;

scenario("errors and requests to another host are noticed", async (page, faults) => {
  await page.evaluate("void document.body.append(Object.assign(new Image(), { src: arguments[0] }))", `${other.home}picture`);
  for (const expected of ["logged in a worker", "rejected in a worker", `a request for ${other.home}style.css`, "img-src forbids"]) {
    await page.until(() => faults.some((it) => it.includes(expected)), `No fault says: ${expected}`);
  }
  if (BROWSER === "chromium") assert.notDeepEqual(await consoleErrors(page.driver), []);
}, { prelude: MISBEHAVE, allowsFaults: true });
