// A program with its options, and the link that holds one. Links are stored data: docs/playground.md.

export const LANGUAGES = [
  { lang: "simpl", title: "SimPL", extension: ".spl" },
  { lang: "scheme3110", title: "Scheme3110", extension: ".scm" },
  { lang: "mp5", title: "MP5 Scheme", extension: ".mp5" },
  { lang: "calculus", title: "λ, SKI and Dyn", extension: ".lam" },
] as const;

export type Language = (typeof LANGUAGES)[number]["lang"];

export interface Program {
  lang: Language;
  code: string;
  edition: "5.0" | "4.2";
  strict: boolean;
  lazy: boolean;
}

/** From a link or a draft. What is missing or unknown gets its default. */
export function programOf(fields: Record<string, unknown>): Program {
  const isOn = (value: unknown) => value === true || value === "1";
  return {
    lang: LANGUAGES.find((it) => it.lang === fields.lang)?.lang ?? "simpl",
    code: typeof fields.code === "string" ? fields.code : "",
    edition: fields.edition === "4.2" ? "4.2" : "5.0",
    strict: isOn(fields.strict),
    lazy: isOn(fields.lazy),
  };
}

/** A `+` stays a plus, and so does a `%` that starts no escape. */
function decoded(text: string): string {
  const bytes = (escapes: string) => Uint8Array.from(escapes.split("%").slice(1), (hex) => parseInt(hex, 16));
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => new TextDecoder().decode(bytes(escapes)));
}

/** Brackets are escaped too, as chat and Markdown end a link at them. */
function encoded(text: string): string {
  const escape = (byte: number) => `%${byte.toString(16).toUpperCase().padStart(2, "0")}`;
  return text.replace(/[^A-Za-z0-9]+/g, (run) => [...new TextEncoder().encode(run)].map(escape).join(""));
}

export function fromLink(hash: string): Program | undefined {
  const pairs = [...hash.matchAll(/[#&]([a-z]+)=([^&]*)/g)].map(([, key, value]) => [key, decoded(value)]);
  const fields: Record<string, string> = Object.fromEntries(pairs);
  return "code" in fields ? programOf(fields) : undefined;
}

export function toLink({ lang, code, edition, strict, lazy }: Program): string {
  const options = [edition === "4.2" && "&edition=4.2", strict && "&strict=1", lazy && "&lazy=1"];
  return `#lang=${lang}${options.filter(Boolean).join("")}&code=${encoded(code)}`;
}
