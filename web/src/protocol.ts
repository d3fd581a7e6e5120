// What passes between the page and the library. web/wasm/src/lib.rs has the other side.

import type { Program } from "./program";

export type View = "types" | "steps" | "eval" | "constraints" | "calls" | "cps-source" | "cps" | "code";

export type Task =
  | { kind: "run" | "enter" | "watch" | "check" | "diagnose" | "format" }
  | { kind: "hover" | "complete"; at: number }
  | { kind: "explain"; view: View };

export interface Request extends Program {
  task: Task;
  int32?: boolean;
  seconds?: number;
  memory?: number;
}

interface Range {
  from: number;
  to: number;
}

export interface Answers {
  run: null;
  enter: null;
  watch: { line: number | null; notes: string[] } | null;
  check: null;
  diagnose: (Range & { severity: "error" | "warning"; message: string; sure: boolean; edits: (Range & { insert: string })[] })[];
  format: { text: string } | { limit: string | null };
  hover: (Range & { type: string }) | null;
  complete: { from: number; options: { label: string; detail: string }[] };
  explain: { html: string; refusal: string | null };
}

export interface Line {
  kind: "printed" | "answer" | "type" | "verdict" | "error" | "warning" | "account";
  text: string;
}

export type Reply = { lines: Line[] } | { answer: unknown } | { failure: string; isOverflow: boolean };
