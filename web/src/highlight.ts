// Colours, from the grammars of the extension for VS Code.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";
import calculus from "../../editors/vscode/syntax/calculus.grammar.json";
import scheme from "../../editors/vscode/syntax/scheme.grammar.json";
import simpl from "../../editors/vscode/syntax/simpl.grammar.json";
import type { Language } from "./program";

const GRAMMARS = { simpl, scheme3110: scheme, mp5: scheme, calculus };
const TOKENS = { keyword: tags.keyword, storage: tags.keyword, constant: tags.literal, string: tags.literal, support: tags.name, comment: tags.comment };
const COLOURS = HighlightStyle.define([
  { tag: tags.keyword, class: "keyword" },
  { tag: tags.literal, class: "literal" },
  { tag: tags.name, class: "predefined" },
  { tag: tags.comment, class: "comment" },
]);

export function highlighting(lang: Language): Extension {
  const patterns: { name?: string; match?: string }[] = GRAMMARS[lang].patterns;
  const rules = patterns.flatMap(({ name, match }) => (name && match ? [{ token: name.split(".")[0], pattern: new RegExp(match, "y") }] : []));
  const nestsComments = GRAMMARS[lang] !== scheme;
  const language = StreamLanguage.define({
    startState: () => ({ depth: 0 }),
    token(stream, state) {
      if (nestsComments && stream.match("(*")) state.depth += 1;
      else if (state.depth > 0 && stream.match("*)")) state.depth -= 1;
      else if (state.depth > 0) stream.next();
      else {
        const rule = rules.find(({ pattern }) => ((pattern.lastIndex = stream.pos), pattern.test(stream.string)));
        stream.pos = rule?.pattern.lastIndex ?? stream.pos + 1;
        return rule?.token ?? null;
      }
      return "comment";
    },
    tokenTable: TOKENS,
    languageData: {
      commentTokens: nestsComments ? { block: { open: "(*", close: "*)" } } : { line: ";" },
    },
  });
  return [language, syntaxHighlighting(COLOURS)];
}
