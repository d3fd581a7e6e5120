// The page: its controls, and what each of them does.

import { Workspace } from "./workspace";
import * as drafts from "./drafts";
import { Editor } from "./editor";
import { Engine, Stopped } from "./engine";
import { EXAMPLES } from "./examples";
import { Output } from "./output";
import { LANGUAGES, type Program, programOf, toLink } from "./program";
import { Views } from "./views";

/** A link may come from anybody, and runs unasked. */
const LINK_SECONDS = 5;
/** How long a stopped program is run again, at most, to see what it was doing. */
const WATCH_SECONDS = 2;

function element<T extends HTMLElement>(id: string): T {
  return document.getElementById(id) as T;
}

const [lang, edition, menu] = ["lang", "edition", "open"].map(element<HTMLSelectElement>);
const [strict, lazy] = ["strict", "lazy"].map(element<HTMLInputElement>);
const [stop, format] = ["stop", "format"].map(element<HTMLButtonElement>);
const [workspace, runner, output] = [new Workspace(), new Engine(), new Output(element("output"))];
const editor = new Editor(element("editor"), { program, onEdit, say });
const views = new Views(element("tabs"), element("view"), program, (from, to) => editor.pointAt(from, to));
let runs = 0;
let running: { program: Program; started: number } | undefined;

function program(): Program {
  return programOf({ lang: lang.value, code: editor.code, edition: edition.value, strict: strict.checked, lazy: lazy.checked });
}

function say(message: string): void {
  element("status").textContent = message;
}

function onEdit(): void {
  if (!workspace.save(program())) say("This browser would not save the text. Share gives a link that holds it.");
  views.outdate();
}

function showOptions(): void {
  element("options").hidden = lang.value !== "simpl";
  format.disabled = lang.value === "calculus";
}

function open(opened: Program): void {
  [lang.value, edition.value, strict.checked, lazy.checked] = [opened.lang, opened.edition, opened.strict, opened.lazy];
  runner.stop();
  output.clear();
  say("");
  showOptions();
  editor.open(opened);
  views.choose();
}

function openExample(name: string): void {
  const example = programOf({ ...EXAMPLES.find((it) => it.name === name) });
  workspace.openExample(example);
  open(example);
  void run(LINK_SECONDS);
}

function openAddress(): void {
  const { program: found, isLink } = workspace.find();
  open(found ?? programOf({ ...EXAMPLES.find((it) => it.name === "factorial.spl") }));
  if (isLink) void run(LINK_SECONDS);
}

async function run(seconds?: number): Promise<void> {
  const [own, started] = [++runs, performance.now()];
  running = { program: program(), started };
  runner.stop();
  output.clear();
  stop.disabled = false;
  say("Running…");
  let ending: string;
  try {
    await runner.ask({ ...running.program, task: { kind: "run" }, seconds }, (lines) => output.write(lines));
    ending = `Finished in ${((performance.now() - started) / 1000).toFixed(2)} s.`;
  } catch (error) {
    ending = "Stopped.";
    if (!(error instanceof Stopped)) output.write([{ kind: "error", text: (error as Error).message }]);
  }
  if (own !== runs) return;
  running = undefined;
  output.flush();
  if (document.activeElement === stop) element("run").focus();
  stop.disabled = true;
  say(ending);
}

/** A worker can only be ended, and then tells nothing. So a new one runs the program again, with a time limit. */
async function stopAndExplain(): Promise<void> {
  if (!running) return;
  const elapsed = (performance.now() - running.started) / 1000;
  const seconds = Math.min(WATCH_SECONDS, elapsed);
  runner.stop();
  const account = await runner.ask({ ...running.program, task: { kind: "watch" }, seconds }).catch(() => null);
  if (!account) return;
  const place = account.line ? `it was at line ${account.line}` : "it was still running";
  const doubt = seconds < elapsed ? ` Your run had ${elapsed.toFixed(1)} s, and may have got further.` : "";
  const opening = `To see what the program does, simpl ran it again for ${seconds.toFixed(1)} s.${doubt} In the new run:`;
  output.write([{ kind: "account", text: [opening, place, ...account.notes.map((it) => it.replaceAll("\n", " "))].join("\n• ") }]);
}

async function share(): Promise<void> {
  workspace.showLink(toLink(program()));
  try {
    await navigator.clipboard.writeText(location.href);
    say("The link is copied.");
  } catch {
    say("The link is in the address bar. Copy it from there.");
  }
}

function fillMenu(): void {
  const group = (label: string, options: HTMLOptionElement[]) => {
    const made = Object.assign(document.createElement("optgroup"), { label });
    made.append(...options);
    return options.length > 0 ? [made] : [];
  };
  const own = drafts.all().flatMap((id) => {
    const start = drafts.load(id)?.code.trim().split("\n")[0].slice(0, 40);
    return start ? [new Option(start, `draft:${id}`)] : [];
  });
  const examples = LANGUAGES.flatMap((language) =>
    group(language.title, EXAMPLES.filter((it) => it.lang === language.lang).map((it) => new Option(it.name))),
  );
  menu.replaceChildren(new Option("Open…", ""), ...examples, ...group("Your drafts", own));
}

menu.addEventListener("focus", fillMenu);
menu.addEventListener("change", () => {
  const [, id] = menu.value.split("draft:");
  if (id) open(workspace.openDraft(id as drafts.DraftId) ?? program());
  else if (menu.value) openExample(menu.value);
});
menu.addEventListener("blur", () => (menu.value = ""));
for (const control of [lang, edition, strict, lazy]) {
  control.addEventListener("change", () => {
    // Evaluation by need is one of the extensions that `strict` refuses.
    if (strict.checked && lazy.checked) (control === strict ? lazy : strict).checked = false;
    showOptions();
    editor.reconsider(program().lang);
    onEdit();
  });
}
element("run").addEventListener("click", () => run());
element("share").addEventListener("click", share);
stop.addEventListener("click", stopAndExplain);
format.addEventListener("click", () => editor.format());
addEventListener("hashchange", openAddress);
addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) void run();
  else if (event.code === "KeyF" && event.altKey && event.shiftKey && !format.disabled) void editor.format();
  else if (event.key === "Escape" && !stop.disabled) void stopAndExplain();
  else return;
  event.preventDefault();
});

lang.append(...LANGUAGES.map((it) => new Option(it.title, it.lang)));
fillMenu();
openAddress();
