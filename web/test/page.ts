// What a user can do with the page, and see on it.

import assert from "node:assert/strict";
import { By, Key, type WebDriver, type WebElement, error } from "selenium-webdriver";

/** Enough for a flood of output on a busy machine. */
const PATIENCE_MS = 90_000;

type Text = string | RegExp;

const has = (found: string, text: Text) => (typeof text === "string" ? found.includes(text) : text.test(found));

export class Page {
  constructor(
    readonly driver: WebDriver,
    readonly home: string,
  ) {}

  link(code: string, lang = "simpl"): string {
    return `${this.home}#lang=${lang}&code=${encodeURIComponent(code)}`;
  }

  /** As for a user, an address that differs only after its `#` does not load the page again. */
  goto(address: string): Promise<void> {
    return this.driver.get(address);
  }

  reload(): Promise<void> {
    return this.driver.navigate().refresh();
  }

  /** In a frame, because a window cannot be as narrow as a phone. */
  async openAtSize(address: string, width: number, height: number): Promise<void> {
    await this.goto(`${this.home}frame.html`);
    const frame = await this.find("iframe");
    const load = "const [frame, fields, onload] = arguments; Object.assign(frame, fields, { onload: () => onload() })";
    await this.driver.executeAsyncScript(load, frame, { width, height, src: address });
    await this.driver.switchTo().frame(frame);
  }

  evaluate<T>(expression: string, ...values: unknown[]): Promise<T> {
    return this.driver.executeScript<T>(`return ${expression}`, ...values);
  }

  texts(selector: string): Promise<string[]> {
    return this.evaluate("[...document.querySelectorAll(arguments[0])].map((it) => it.textContent)", selector);
  }

  async text(selector: string): Promise<string> {
    return this.evaluate("arguments[0].textContent", await this.find(selector));
  }

  /** Waits for a visible element that has the text. */
  async find(selector: string, text: Text = ""): Promise<WebElement> {
    const look = `[...document.querySelectorAll(arguments[0])]
      .filter((it) => it.checkVisibility({ visibilityProperty: true }))
      .map((it) => [it, it.textContent])`;
    const deadline = Date.now() + PATIENCE_MS;
    for (;;) {
      const visible = await this.evaluate<[WebElement, string][]>(look, selector);
      const found = visible.find(([, content]) => has(content, text));
      if (found) return found[0];
      const seen = JSON.stringify(visible.map(([, content]) => content)).slice(0, 600);
      assert.ok(Date.now() < deadline, `${selector} does not show ${text}, but ${seen}`);
      await this.driver.sleep(50);
    }
  }

  async until(holds: () => boolean | Promise<boolean>, complaint: string): Promise<void> {
    await this.driver.wait(holds, PATIENCE_MS, complaint);
  }

  async shows(selector: string, text?: Text): Promise<void> {
    await this.find(selector, text);
  }

  click(selector: string, text?: Text): Promise<void> {
    return this.use(selector, text, (it) => it.click());
  }

  hover(selector: string, text?: Text): Promise<void> {
    return this.use(selector, text, async (origin) => {
      await this.evaluate("arguments[0].scrollIntoView({ block: 'nearest', inline: 'nearest' })", origin);
      await this.driver.actions().move({ origin, duration: 0 }).perform();
    });
  }

  /** On a busy machine, the first error that is marked may be one of a half-typed text. */
  async hoverOverError(tooltip: string, text: string): Promise<void> {
    const isShown = async () => (await this.texts(tooltip)).some((it) => it.includes(text));
    await this.until(async () => {
      await this.hover("h1");
      await this.hover(".cm-lintRange-error");
      return this.driver.wait(isShown, 5000).catch(() => false);
    }, `No ${tooltip} shows ${text}.`);
  }

  focus(selector: string): Promise<void> {
    return this.use(selector, "", (it) => this.evaluate("arguments[0].focus()", it));
  }

  async select(selector: string, label: string): Promise<void> {
    // The menu is filled anew when it gets the focus.
    await this.focus(selector);
    await (await this.find(selector)).findElement(By.xpath(`.//option[. = "${label}"]`)).click();
  }

  /** Holds all the keys down together. */
  async press(...keys: string[]): Promise<void> {
    const actions = this.driver.actions();
    for (const key of keys) actions.keyDown(key);
    for (const key of keys.toReversed()) actions.keyUp(key);
    await actions.perform();
  }

  async selectProgram(): Promise<void> {
    await this.click(".cm-content");
    await this.press(Key.CONTROL, "a");
  }

  /** Replaces the program. */
  async type(text: string): Promise<void> {
    await this.selectProgram();
    await this.driver.actions().sendKeys(text).perform();
    await this.shows(".cm-content", text);
  }

  /** Opens a tab, and gives the text of its view. */
  async view(tab: string): Promise<string> {
    await this.click("[role=tab]", tab);
    await this.shows("[aria-selected=true]", tab);
    return this.text("#view[aria-busy=false]");
  }

  /** The page may draw an element again between finding and using it. */
  private async use(selector: string, text: Text | undefined, action: (element: WebElement) => Promise<void>): Promise<void> {
    try {
      await action(await this.find(selector, text));
    } catch (fault) {
      if (!(fault instanceof error.StaleElementReferenceError)) throw fault;
      await this.use(selector, text, action);
    }
  }
}
