// The module behind a part of simpl's command line, so that the conformance suites can run on it.

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { answer, initSync } from "../generated/simpl";
import { programOf } from "../src/program";
import type { Line, Request } from "../src/protocol";

const [text, flag] = [{ type: "string" }, { type: "boolean" }] as const;
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { lang: text, edition: text, timeout: text, "max-memory": text, strict: flag, lazy: flag, int32: flag },
});
const file = positionals.at(-1);
const request: Request = {
  ...programOf({ ...values, code: readFileSync(file === undefined || file === "-" ? 0 : file, "utf8") }),
  task: { kind: file === undefined ? "enter" : positionals[0] === "check" ? "check" : "run" },
  int32: values.int32,
  seconds: values.timeout ? Number(values.timeout) : undefined,
  memory: values["max-memory"] ? parseInt(values["max-memory"]) << 20 : undefined,
};

initSync({ module: readFileSync(new URL("simpl_bg.wasm", import.meta.url)) });
answer(JSON.stringify(request), (kind: Line["kind"], line: string) => {
  if (kind === "error" || kind === "warning") console.error(line);
  else if (kind !== "type") console.log(line);
  if (kind === "verdict") process.exitCode = 1;
});
