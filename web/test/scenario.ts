// A test that has the page to itself, in the browser that `web/check` names.

import assert from "node:assert/strict";
import { createServer } from "node:http";
import { after, test } from "node:test";
import type { WebDriver } from "selenium-webdriver";
import { BROWSER, type Tier, startBrowser } from "./browsers";
import { Page } from "./page";
import { listen, serve } from "./site";

interface Setting {
  tier?: Tier;
  /** A script that every worker runs first. */
  prelude?: string;
  allowsFaults?: boolean;
}

const HUNG_MS = 600_000;

/** Browsers call their makers whatever their settings say, and this is as far as they get. */
const deadEnd = await listen(createServer((_, response) => response.writeHead(403).end()));

let running: { tier: Tier; driver: WebDriver } | undefined;

async function quit(): Promise<void> {
  const driver = running?.driver;
  running = undefined;
  await driver?.quit();
}
after(quit);

/** Starting one is slow, so scenarios share it. */
async function browser(tier: Tier): Promise<WebDriver> {
  if (running?.tier !== tier) await quit();
  running ??= { tier, driver: await startBrowser(deadEnd, tier) };
  return running.driver;
}

/** Only Chromium's driver tells of errors that the browser itself writes to the console. */
export async function consoleErrors(driver: WebDriver): Promise<string[]> {
  return BROWSER === "chromium" ? (await driver.manage().logs().get("browser")).map((it) => it.message) : [];
}

/** Any error in the console fails it, and so does a request to another host. */
export function scenario(name: string, steps: (page: Page, faults: string[]) => Promise<void>, { tier = "mixed", prelude, allowsFaults }: Setting = {}): void {
  test(`${BROWSER}: ${name}`, { timeout: HUNG_MS }, async () => {
    const [driver, { home, faults }] = [await browser(tier), await serve(prelude)];
    try {
      await driver.get(home);
      await steps(new Page(driver, home), faults);
      await driver.get("about:blank");
      faults.push(...(await consoleErrors(driver)));
      if (!allowsFaults) assert.deepEqual(faults, []);
    } catch (failure) {
      // It may hang, or have crashed.
      await quit().catch(() => undefined);
      throw failure;
    }
  });
}
