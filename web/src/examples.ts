import type { Language } from "./program";

export interface Example {
  name: string;
  lang: Language;
  code: string;
}

declare const BUNDLED_EXAMPLES: Example[];

export const EXAMPLES = BUNDLED_EXAMPLES;
