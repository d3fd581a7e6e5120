// Programs that nest as deeply as one likes.

import type { Language } from "../src/program";

export interface Shape {
  name: string;
  lang: Language;
  code: (depth: number) => string;
  /** How the answer of a run starts. */
  answer: (depth: number) => string;
}

export const nested = (depth: number, open = "(", core = "1", close = ")") => open.repeat(depth) + core + close.repeat(depth);

function shape(lang: Language, name: string, code: Shape["code"], answer: string | Shape["answer"] = String): Shape {
  return { name: `${lang} ${name}`, lang, code, answer: typeof answer === "string" ? () => answer : answer };
}

export const SHAPES: Shape[] = [
  shape("simpl", "brackets", (n) => nested(n), "1"),
  shape("simpl", "sums in brackets", (n) => nested(n, "(1 + ", "0")),
  shape("simpl", "a chain of sums", (n) => nested(n, "1 + ", "0", "")),
  shape("simpl", "let in a body", (n) => `let x = 0 in ${nested(n, "let x = x + 1 in ", "x", " end")} end`),
  shape("simpl", "let in a value", (n) => nested(n, "let x = ", "1", " in x end"), "1"),
  shape("simpl", "fn", (n) => nested(n, "fn x => ", "x", ""), "fun"),
  shape("simpl", "else if", (n) => nested(n, "if false then 0 else ", "1", ""), "1"),
  shape("simpl", "calls", (n) => `let f = fn x => x + 1 in ${nested(n, "f (", "0")} end`),
  shape("simpl", "a list", (n) => nested(n, "1 :: ", "nil", ""), (n) => `list@${n}`),
  shape("simpl", "pairs", (n) => nested(n, "(", "1", ", 2)"), "pair@pair@"),
  shape("simpl", "recursion", (n) => `(rec f => fn n => if n = 0 then 0 else 1 + f (n - 1)) ${n}`),
  shape("simpl", "a type error", (n) => nested(n, "(1 + ", "true"), "type error"),
  shape("simpl", "open brackets", (n) => nested(n, "(", "1", ""), "syntax error"),
  shape("scheme3110", "calls", (n) => nested(n, "(+ 1 ", "0")),
  shape("scheme3110", "let", (n) => `(let ((x 0)) ${nested(n, "(let ((x (+ x 1))) ", "x")})`),
  shape("scheme3110", "lambda", (n) => `(if ${nested(n, "(lambda (x) ", "x")} 1 2)`, "1"),
  shape("scheme3110", "data", (n) => `'${nested(n)}`, "(("),
  shape("mp5", "calls", (n) => nested(n, "(+ 1 ", "0")),
  shape("mp5", "a template", (n) => `\`${nested(n, "(", ",(+ 1 2)")}`, "(("),
  shape("calculus", "brackets", (n) => `normalize dyn ${nested(n)};`, "val it = dyn 1"),
  shape("calculus", "binders", (n) => `normalize lam ${nested(n, "\\x.", "x", "")};`, "val it = lam \\x."),
  shape("calculus", "redexes", (n) => `normalize ski ${nested(n, "I (", "y")};`, "val it = ski y"),
];
