// Serves the built page with no special headers and from a subfolder, and hears of its faults.

import { existsSync, readFileSync } from "node:fs";
import { type Server, createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";

const FOLDER = process.env.PLAYGROUND || "dist";
const TYPES: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
const WATCH = readFileSync(new URL("watch.js", import.meta.url), "utf8");

/** Gives the host and the port. */
export async function listen(server: Server): Promise<string> {
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  server.unref();
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export interface Site {
  home: string;
  faults: string[];
}

/** Each site has its own port, and so its own storage. Every worker runs `prelude` first. */
export async function serve(prelude = ""): Promise<Site> {
  const faults: string[] = [];
  const content = (name: string): string | Buffer | undefined => {
    const path = join(FOLDER, name);
    if (name === "watch.js") return WATCH;
    if (name === "frame.html") return '<!DOCTYPE html><link rel="icon" href="data:,"><body style="margin: 0"><iframe style="border: 0"></iframe>';
    if (name === "index.html") return readFileSync(path, "utf8").replace("<head>", '<head><script src="watch.js"></script>');
    if (name === "worker.js") return `${WATCH}{${prelude}}${readFileSync(path, "utf8")}`;
    return existsSync(path) ? readFileSync(path) : undefined;
  };
  const server = createServer(({ url = "" }, response) => {
    const [, fault] = url.split("/fault?");
    const name = url.replace(/^\/course\//, "") || "index.html";
    const body = fault ? "" : url.startsWith("/course/") ? content(name) : undefined;
    if (fault) faults.push(decodeURIComponent(fault));
    else if (body === undefined) faults.push(`a request for ${url}`);
    response.writeHead(body === undefined ? 404 : 200, { "content-type": TYPES[extname(name)] ?? "application/octet-stream" });
    response.end(body);
  });
  return { home: `http://${await listen(server)}/course/`, faults };
}
