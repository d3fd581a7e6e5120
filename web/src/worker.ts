// Runs the library, away from the page. The first message is its compiled module.

import { answer, initSync } from "../generated/simpl";
import type { Line, Reply, Request } from "./protocol";

/** So many lines may be sent one by one, and one more for each pause. A flood goes in batches. */
const BURST = 100;
const PAUSE_MS = 20;
/** A full stack has no standard error. Chromium and WebKit use the first words, and Firefox the second. */
const OVERFLOW = /call stack size|too much recursion/;

const reply = (message: Reply) => postMessage(message);

function serve(request: Request): void {
  const lines: Line[] = [];
  let due = 0;
  const result = answer(JSON.stringify(request), (kind: Line["kind"], text: string) => {
    const now = performance.now();
    lines.push({ kind, text });
    if (due < now + BURST * PAUSE_MS) {
      due = Math.max(due, now) + PAUSE_MS;
      reply({ lines: lines.splice(0) });
    }
  });
  reply({ lines });
  reply({ answer: JSON.parse(result) });
}

onmessage = ({ data }: MessageEvent<WebAssembly.Module | Request>) => {
  try {
    if (data instanceof WebAssembly.Module) initSync({ module: data });
    else serve(data);
  } catch (error) {
    reply({ failure: String(error), isOverflow: OVERFLOW.test(String(error)) });
  }
};
