// The extension, with stand-ins for VS Code and its language client.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname } from "node:path";
import { test } from "node:test";
import { setTimeout as delay } from "node:timers/promises";
import { compileFunction } from "node:vm";
import { buildSync } from "esbuild";
import { candidates } from "./locate";

test("the opened folder cannot choose the program", () => {
  const manifest = JSON.parse(readFileSync("package.json", "utf8"));
  assert.equal(manifest.contributes.configuration.properties["simpl.path"].scope, "machine");
  assert.deepEqual(candidates("simpl", ".::bin:/usr/bin", "linux"), ["/usr/bin/simpl"]);
  assert.deepEqual(candidates("simpl", '.;\\bin;C:bin;"C:\\My Tools"', "win32"), ["C:\\My Tools\\simpl.exe"]);
  assert.deepEqual(candidates("D:\\simpl.EXE", "", "win32"), ["D:\\simpl.EXE"]);
  for (const relative of ["./simpl", "bin/simpl", "../simpl"]) {
    assert.deepEqual([...candidates(relative, "/bin", "linux"), ...candidates(relative, "C:\\", "win32")], []);
  }
});

test("restarts that overlap leave one server, and deactivation leaves none", async () => {
  const alive = new Set<LanguageClient>();
  class LanguageClient {
    constructor(_id: string, _name: string, server: { options: { cwd: string } }) {
      assert.equal(server.options.cwd, dirname(process.execPath));
    }
    async start() {
      alive.add(this);
      await delay(10);
    }
    async dispose() {
      await delay(10);
      alive.delete(this);
      throw new Error("Stopping the server timed out");
    }
  }
  const settings: Record<string, unknown> = { path: process.execPath, flags: [] };
  const complaints: string[] = [];
  let restart = async () => {};
  const vscode = {
    commands: { registerCommand: (_: string, command: typeof restart) => (restart = command) },
    window: { createOutputChannel: () => ({}), showErrorMessage: (text: string) => complaints.push(text) },
    workspace: { getConfiguration: () => ({ get: (key: string) => settings[key] }), onDidChangeConfiguration() {} },
  };
  const modules: Record<string, unknown> = { vscode, "vscode-languageclient/node": { LanguageClient } };
  const external = Object.keys(modules);
  const bundle = buildSync({ entryPoints: ["extension.ts"], bundle: true, platform: "node", external, write: false });
  const module = { exports: {} as { activate(context: unknown): Promise<void>; deactivate(): Promise<void> } };
  const load = (name: string) => modules[name] ?? process.getBuiltinModule(name);
  compileFunction(bundle.outputFiles[0].text, ["module", "require"])(module, load);

  await Promise.all([module.exports.activate({ subscriptions: [] }), restart(), restart()]);
  assert.deepEqual([alive.size, complaints.length], [1, 0]);
  settings.flags = 1;
  await restart();
  assert.deepEqual([alive.size, complaints.length], [0, 1]);
  settings.flags = [];
  await restart();
  assert.equal(alive.size, 1);
  await Promise.all([restart(), module.exports.deactivate()]);
  assert.equal(alive.size, 0);
});
