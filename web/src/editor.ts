// The editor, and what it asks the library.

import { autocompletion } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Action, type Diagnostic, lintGutter, lintKeymap, linter, forEachDiagnostic } from "@codemirror/lint";
import { Compartment, EditorState, type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, drawSelection, hoverTooltip, keymap, lineNumbers } from "@codemirror/view";
import { StyleModule } from "style-mod";
import { Engine } from "./engine";
import { highlighting } from "./highlight";
import type { Language, Program } from "./program";
import type { Answers, Task } from "./protocol";

const ANALYSIS_SECONDS = 2;

// CodeMirror would add a <style> element, which the content security policy forbids.
const sheet = new CSSStyleSheet();
document.adoptedStyleSheets = [sheet];
StyleModule.mount = (_, modules) => sheet.replaceSync([modules].flat().map((it) => it.getRules()).join("\n"));

const point = StateEffect.define<DecorationSet>();
const pointed = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marks, change) => change.effects.find((it) => it.is(point))?.value ?? (change.docChanged ? Decoration.none : marks),
  provide: (field) => EditorView.decorations.from(field),
});

export interface EditorContext {
  program(): Program;
  onEdit(): void;
  say(message: string): void;
}

export class Editor {
  private readonly view: EditorView;
  private readonly language = new Compartment();
  private readonly engine = new Engine();

  constructor(
    parent: Element,
    private readonly context: EditorContext,
  ) {
    this.view = new EditorView({ parent });
  }

  get code(): string {
    return this.view.state.doc.toString();
  }

  open({ code, lang }: Program): void {
    const extensions = [
      this.language.of(this.languageSupport(lang)),
      [lineNumbers(), lintGutter(), history(), drawSelection(), bracketMatching(), pointed, EditorView.lineWrapping],
      keymap.of([{ key: "Mod-.", run: () => this.fixAtCursor() }, ...defaultKeymap.filter((it) => it.key !== "Mod-Enter"), ...historyKeymap, ...lintKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Program" }),
      EditorView.updateListener.of((update) => update.docChanged && this.context.onEdit()),
      // Where Chromium replaces a selection itself, it adds styles that the policy forbids.
      EditorView.domEventHandlers({
        beforeinput({ inputType, data }, view) {
          const replaces = inputType === "insertText" && data !== null && !view.state.selection.main.empty;
          if (replaces) view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
          return replaces;
        },
      }),
      hoverTooltip((_, at, side) => this.hover(side < 0 ? at - 1 : at)),
      // Not as one types, or Enter after a short name would complete it.
      autocompletion({ activateOnTyping: false, override: [async ({ pos }) => (await this.ask({ kind: "complete", at: pos })) ?? null] }),
    ];
    this.view.setState(EditorState.create({ doc: code, extensions }));
  }

  /** After a change of language or options. */
  reconsider(lang: Language): void {
    this.view.dispatch({ effects: this.language.reconfigure(this.languageSupport(lang)) });
  }

  async format(): Promise<void> {
    const before = this.code;
    const after = await this.ask({ kind: "format" });
    if (after === undefined) return;
    if ("limit" in after) return this.context.say(after.limit ? `The text is left as it is, because ${after.limit}.` : "A text with a syntax error is left as it is.");
    if (after.text === before || before !== this.code) return;
    this.view.dispatch({ changes: { from: 0, to: before.length, insert: after.text } });
  }

  pointAt(from: number, to: number): void {
    const isInText = from < to && to <= this.view.state.doc.length;
    const marks = isInText ? Decoration.set(Decoration.mark({ class: "pointed" }).range(from, to)) : Decoration.none;
    this.view.dispatch({ effects: point.of(marks) });
    if (!isInText) return;
    // Only the editor scrolls: on a phone, the page would carry the rule away from the finger.
    const [{ top }, box] = [this.view.lineBlockAt(from), this.view.scrollDOM];
    if (top < box.scrollTop || top > box.scrollTop + box.clientHeight - 40) box.scrollTop = top - 40;
  }

  private languageSupport(lang: Language): Extension {
    const needsRefresh = (update: { transactions: readonly { reconfigured: boolean }[] }) => update.transactions.some((it) => it.reconfigured);
    return [highlighting(lang), linter(() => this.diagnose(), { delay: 200, needsRefresh })];
  }

  private async ask<T extends Task>(task: T): Promise<Answers[T["kind"]] | undefined> {
    try {
      return await this.engine.ask({ ...this.context.program(), task, seconds: ANALYSIS_SECONDS });
    } catch (error) {
      this.context.say((error as Error).message);
      return undefined;
    }
  }

  private async diagnose(): Promise<Diagnostic[]> {
    const { doc } = this.view.state;
    const found = doc.toString().trim() ? await this.ask({ kind: "diagnose" }) : [];
    return (found ?? []).map(({ edits, sure, ...diagnostic }) => {
      const apply = () => {
        // The edits are for the text as it was.
        if (this.view.state.doc.eq(doc)) this.view.dispatch({ changes: edits });
        this.view.focus();
      };
      return { ...diagnostic, actions: edits.length > 0 ? [{ name: sure ? "Fix" : "Try this guess", apply }] : [] };
    });
  }

  /** Applies the nearest fix. */
  private fixAtCursor(): boolean {
    const cursor = this.view.state.selection.main.head;
    const fixes: { action: Action; distance: number }[] = [];
    forEachDiagnostic(this.view.state, ({ actions = [] }, from, to) => {
      fixes.push(...actions.map((action) => ({ action, distance: Math.max(from - cursor, cursor - to) })));
    });
    fixes.sort((a, b) => a.distance - b.distance)[0]?.action.apply(this.view, cursor, cursor);
    return true;
  }

  private async hover(at: number) {
    const found = await this.ask({ kind: "hover", at: Math.max(at, 0) });
    if (!found) return null;
    const dom = Object.assign(document.createElement("div"), { className: "hover-type", textContent: found.type });
    return { pos: found.from, end: found.to, create: () => ({ dom }) };
  }
}
