// A worker that answers requests in turn. One that is stopped or has died is replaced.

import type { Answers, Line, Reply, Request, Task } from "./protocol";

/** How long after its own time limit a silent worker counts as dead. */
const GRACE_SECONDS = 10;
/** The library can only estimate the stack that is left. Where it is wrong, the user meets the same limit. */
const TOO_DEEP = "The program passes the nesting limit of this browser's stack.";

export class Stopped extends Error {}

interface Job {
  resolve: (answer: never) => void;
  reject: (error: Error) => void;
  write?: (lines: Line[]) => void;
  watchdog?: ReturnType<typeof setTimeout>;
}

let compiled: Promise<WebAssembly.Module> | undefined;

/** Not `compileStreaming`, which fails on a web space that does not know the file's type. */
async function compile(): Promise<WebAssembly.Module> {
  try {
    const response = await fetch("simpl.wasm");
    if (!response.ok) throw new Error(`status ${response.status}`);
    return await WebAssembly.compile(await response.arrayBuffer());
  } catch (error) {
    compiled = undefined;
    throw new Error(`simpl.wasm could not be loaded (${error}). The page must come from a web server.`);
  }
}

export class Engine {
  private worker?: Worker;
  private readonly jobs: Job[] = [];
  private stops = 0;

  async ask<T extends Task>(request: Request & { task: T }, write?: Job["write"]): Promise<Answers[T["kind"]]> {
    const stops = this.stops;
    const module = await (compiled ??= compile());
    if (stops !== this.stops) throw new Stopped();
    (this.worker ??= this.start(module)).postMessage(request);
    const patience = request.seconds && 1000 * (request.seconds + GRACE_SECONDS);
    const watchdog = patience ? setTimeout(() => this.replace("it gave no answer"), patience) : undefined;
    return new Promise((resolve, reject) => this.jobs.push({ resolve, reject, write, watchdog }));
  }

  /** A busy worker hears no message, and shared memory would need special headers. So it is ended. */
  stop(): void {
    this.stops += 1;
    if (this.jobs.length > 0) this.end(new Stopped());
  }

  private start(module: WebAssembly.Module): Worker {
    const worker = new Worker("worker.js", { type: "module" });
    worker.onerror = (event) => this.replace(event.message ?? "it could not be loaded");
    worker.onmessage = ({ data }: MessageEvent<Reply>) => {
      if ("failure" in data) return data.isOverflow ? this.end(new Error(TOO_DEEP)) : this.replace(data.failure);
      if ("lines" in data) return this.jobs[0]?.write?.(data.lines);
      const job = this.jobs.shift();
      clearTimeout(job?.watchdog);
      job?.resolve(data.answer as never);
    };
    worker.postMessage(module);
    return worker;
  }

  private replace(cause: string): void {
    this.end(new Error(`The interpreter died (${cause}), and a new one takes its place. Your text is safe.`));
  }

  private end(error: Error): void {
    if (this.worker) this.worker.onmessage = this.worker.onerror = null;
    this.worker?.terminate();
    this.worker = undefined;
    for (const job of this.jobs.splice(0)) {
      clearTimeout(job.watchdog);
      job.reject(error);
    }
  }
}
