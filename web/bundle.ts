// The last step of `build`: the page, its scripts and the examples go into dist.

import { copyFileSync, readFileSync, readdirSync, rmSync } from "node:fs";
import { basename, extname } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import type { Example } from "./src/examples";
import { LANGUAGES } from "./src/program";

const MOST_BYTES = 1_200_000;

const paths = readdirSync("../examples", { recursive: true, encoding: "utf8" }).sort();
const examples: Example[] = LANGUAGES.flatMap(({ lang, extension }) =>
  paths
    .filter((path) => extname(path) === extension)
    .map((path) => ({ name: basename(path), lang, code: readFileSync(`../examples/${path}`, "utf8") })),
);

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css"],
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2022",
  outdir: "dist",
  define: { BUNDLED_EXAMPLES: JSON.stringify(examples) },
});
await build({ entryPoints: ["test/simpl.ts"], bundle: true, platform: "node", format: "esm", outfile: "generated/cli.js" });
copyFileSync("src/index.html", "dist/index.html");
copyFileSync("generated/simpl_bg.wasm", "dist/simpl.wasm");

const bytes = readdirSync("dist").reduce((sum, name) => sum + gzipSync(readFileSync(`dist/${name}`)).length, 0);
console.log(`web/dist is ready: ${Math.round(bytes / 1000)} kB with gzip`);
if (bytes > MOST_BYTES) throw new Error("the download has grown past 1.2 MB");
