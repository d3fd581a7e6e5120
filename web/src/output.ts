// The lines of a run. Only the latest stay, so that a flood cannot slow the page.

import type { Line } from "./protocol";

const MOST_LINES = 2000;
const LONGEST_LINE = 20_000;

export class Output {
  private waiting: Line[] = [];
  private dropped = 0;
  private timer?: ReturnType<typeof setTimeout>;

  constructor(private readonly element: HTMLElement) {}

  clear(): void {
    [this.waiting, this.dropped] = [[], 0];
    this.element.replaceChildren();
    delete this.element.dataset.cut;
  }

  write(lines: Line[]): void {
    for (const line of lines) this.waiting.push(line);
    this.timer ??= setTimeout(() => this.flush(), 30);
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    const { element } = this;
    this.dropped += this.waiting.splice(0, this.waiting.length - MOST_LINES).length;
    for (const { kind, text } of this.waiting.splice(0)) {
      // A type is drawn by the style sheet, so that the element's text is just what the command line prints.
      if (kind === "type") element.lastElementChild?.setAttribute("data-type", text.slice(0, 400));
      else {
        const textContent = text.length > LONGEST_LINE ? `${text.slice(0, LONGEST_LINE)}…` : text;
        element.append(Object.assign(document.createElement("div"), { className: kind, textContent: `${textContent.trimEnd()}\n` }));
      }
    }
    for (let extra = element.childElementCount - MOST_LINES; extra > 0; extra--, this.dropped++) element.firstChild?.remove();
    if (this.dropped > 0) element.dataset.cut = `… ${this.dropped} earlier lines`;
    const verdict = element.querySelector<HTMLElement>(".verdict");
    element.scrollTop = verdict ? verdict.offsetTop - 8 : element.scrollHeight;
  }
}
