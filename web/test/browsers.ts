// Starts each browser under its WebDriver.

import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { Capabilities, WebDriver } from "selenium-webdriver";
import chrome from "selenium-webdriver/chrome";
import firefox from "selenium-webdriver/firefox";
import http from "selenium-webdriver/http";
import remote from "selenium-webdriver/remote";

/** Left to itself, an engine starts with its baseline compiler and moves busy code to its optimising one. */
export type Tier = "mixed" | "baseline" | "optimised";

/** All that a browser asks of another host goes to `proxy`, which is a host and a port. */
type Start = (proxy: string, tier: Tier) => Promise<WebDriver>;

/** Selenium would download a driver or a browser whose path it was not given. */
function installed(names: string[], source: string): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error(`${names.join(" or ")} is not on the PATH. Install ${source}.`);
  return found;
}

const startChromium: Start = async (proxy, tier) => {
  const options = new chrome.Options();
  options.setChromeBinaryPath(installed(["chromium"], "Debian's chromium"));
  options.addArguments("--headless", `--proxy-server=${proxy}`, "--disable-background-networking", "--disable-component-update");
  options.addArguments(...{ mixed: [], baseline: ["--js-flags=--liftoff-only"], optimised: ["--js-flags=--no-liftoff"] }[tier]);
  // Its sandbox refuses to start as root.
  if (process.getuid?.() === 0) options.addArguments("--no-sandbox");
  options.setLoggingPrefs({ browser: "SEVERE" });
  return chrome.Driver.createSession(options, new chrome.ServiceBuilder(installed(["chromedriver"], "Debian's chromium-driver")).build());
};

const startFirefox: Start = async (proxy, tier) => {
  const options = new firefox.Options();
  options.setBinary(installed(["firefox-esr", "firefox"], "Debian's firefox-esr"));
  options.addArguments("-headless");
  options.setProxy({ proxyType: "manual", httpProxy: proxy, sslProxy: proxy });
  // geckodriver itself turns off updates and telemetry.
  options.setPreference("network.proxy.failover_direct", false);
  options.setPreference("network.proxy.allow_bypass", false);
  options.setPreference("network.trr.mode", 5);
  options.setPreference("javascript.options.wasm_baselinejit", tier !== "optimised");
  options.setPreference("javascript.options.wasm_optimizingjit", tier !== "baseline");
  return firefox.Driver.createSession(options, new firefox.ServiceBuilder(installed(["geckodriver"], "conda-forge's geckodriver")).build());
};

const startWebKit: Start = async (proxy, tier) => {
  // Its optimising compiler cannot be used alone, but can be called in much sooner.
  const tiers = { mixed: {}, baseline: { JSC_useOMGJIT: "0" }, optimised: { JSC_thresholdForOMGOptimizeAfterWarmUp: "500", JSC_thresholdForOMGOptimizeSoon: "50" } };
  // Without a graphics card, compositing takes most of a core.
  const environment = { ...process.env, ...tiers[tier], WEBKIT_DISABLE_COMPOSITING_MODE: "1" };
  const program = installed(["WebKitWebDriver"], "Debian's webkit2gtk-driver");
  const capabilities = new Capabilities({ proxy: { proxyType: "manual", httpProxy: proxy, sslProxy: proxy, noProxy: ["127.0.0.1"] } });
  // Now and then its MiniBrowser crashes as it starts, and the driver would wait for it for ever.
  for (let attempt = 1; ; attempt++) {
    const service = new remote.DriverService.Builder(program).setLoopback(true).setEnvironment(environment).build();
    const driver = WebDriver.createSession(new http.Executor(new http.HttpClient(await service.start())), capabilities, () => service.kill());
    const watchdog = setTimeout(() => service.kill(), 15_000 * attempt);
    try {
      await driver.getSession();
      return driver;
    } catch (cause) {
      if (attempt === 4) throw new Error("WebKit's MiniBrowser did not start. It needs a display.", { cause });
      console.warn("WebKit's MiniBrowser did not start, and is tried again.");
    } finally {
      clearTimeout(watchdog);
    }
  }
};

const STARTS: Record<string, Start | undefined> = { chromium: startChromium, firefox: startFirefox, webkit: startWebKit };

/** `web/check` runs the tests once for each browser. */
export const BROWSER = process.env.SIMPL_BROWSER ?? "chromium";

export async function startBrowser(proxy: string, tier: Tier): Promise<WebDriver> {
  const start = STARTS[BROWSER];
  if (!start) throw new Error(`There is no browser called ${BROWSER}.`);
  const driver = await start(proxy, tier);
  await driver.manage().window().setRect({ width: 1280, height: 860 });
  await driver.manage().setTimeouts({ pageLoad: 60_000, script: 120_000 });
  return driver;
}
