// The tabs that explain the program.

import { present } from "../../src/explain/view.js";
import { Engine, Stopped } from "./engine";
import type { Language, Program } from "./program";
import type { View } from "./protocol";

const VIEW_SECONDS = 5;
const PAUSE_MS = 350;

const SCHEME: View[] = ["calls", "cps", "code"];
const VIEWS: Record<Language, View[]> = {
  simpl: ["types", "steps", "eval", "constraints", "calls", "cps-source", "code"],
  scheme3110: SCHEME,
  mp5: SCHEME,
  calculus: ["eval"],
};
const TITLES: Record<View, string> = {
  types: "Typing",
  steps: "Steps",
  eval: "Evaluation",
  constraints: "Constraints",
  calls: "Calls",
  "cps-source": "CPS",
  cps: "CPS",
  code: "Code",
};

export class Views {
  private readonly engine = new Engine();
  private chosen: View = "calls";
  private offered: View[] = [];
  private timer?: ReturnType<typeof setTimeout>;

  constructor(
    private readonly tabs: HTMLElement,
    private readonly panel: HTMLElement,
    private readonly program: () => Program,
    private readonly pointAt: (from: number, to: number) => void,
  ) {
    panel.addEventListener("mouseleave", () => pointAt(0, 0));
    tabs.addEventListener("keydown", ({ key }) => {
      const step = { ArrowRight: 1, ArrowLeft: -1 }[key];
      if (!step) return;
      this.choose(this.offered.at((this.offered.indexOf(this.chosen) + step) % this.offered.length) ?? this.chosen);
      tabs.querySelector<HTMLElement>("[aria-selected=true]")?.focus();
    });
  }

  /** Until the view is drawn again, its rules point at nothing. */
  outdate(): void {
    this.engine.stop();
    this.panel.setAttribute("aria-busy", "true");
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.choose(this.chosen), PAUSE_MS);
  }

  choose(view: View = this.chosen): void {
    const offered = VIEWS[this.program().lang];
    if (offered !== this.offered) this.tabs.replaceChildren(...offered.map((it) => this.tab(it)));
    [this.offered, this.chosen] = [offered, offered.includes(view) ? view : offered[0]];
    offered.forEach((it, index) => {
      this.tabs.children[index].setAttribute("aria-selected", String(it === this.chosen));
      this.tabs.children[index].setAttribute("tabindex", it === this.chosen ? "0" : "-1");
    });
    this.panel.setAttribute("aria-label", TITLES[this.chosen]);
    void this.draw();
  }

  private tab(view: View): HTMLElement {
    return Object.assign(document.createElement("button"), { role: "tab", textContent: TITLES[view], onclick: () => this.choose(view) });
  }

  private async draw(): Promise<void> {
    const { panel } = this;
    const remark = (textContent: string) => panel.replaceChildren(Object.assign(document.createElement("p"), { textContent }));
    this.engine.stop();
    this.pointAt(0, 0);
    clearTimeout(this.timer);
    panel.setAttribute("aria-busy", "true");
    try {
      const { html, refusal } = await this.engine.ask({ ...this.program(), task: { kind: "explain", view: this.chosen }, seconds: VIEW_SECONDS });
      // The library has escaped all that came from the program.
      panel.innerHTML = html;
      if (refusal) remark(refusal);
      present(panel, (from, to) => panel.getAttribute("aria-busy") === "false" && this.pointAt(from, to));
    } catch (error) {
      if (error instanceof Stopped) return;
      remark((error as Error).message);
    }
    panel.setAttribute("aria-busy", "false");
  }
}
