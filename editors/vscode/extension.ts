// Starts `simpl lsp`. The server does all the rest.

import { dirname } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { type ExtensionContext, type OutputChannel, commands, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { locate } from "./locate";

const LANGUAGES = ["simpl", "scheme3110", "mp5", "calculus"];
const PATIENCE_MS = 2000;

/** Each change of server waits for the one before it, so that there are never two servers. */
let server: Promise<LanguageClient | undefined> = Promise.resolve(undefined);

function complain(): void {
  void window.showErrorMessage("simpl did not start. Install it, or give its whole path in the user setting simpl.path.");
}

async function start(outputChannel: OutputChannel): Promise<LanguageClient | undefined> {
  const settings = workspace.getConfiguration("simpl");
  const command = locate(settings.get<string>("path", "simpl"));
  if (command === undefined) {
    complain();
    return undefined;
  }
  const args = ["lsp", ...settings.get<string[]>("flags", [])];
  // By default it would run in the opened folder, where Windows also looks for libraries.
  const executable = { command, args, options: { cwd: dirname(command) } };
  const client = new LanguageClient("simpl", "SimPL", executable, { documentSelector: LANGUAGES, outputChannel });
  // A server that never answers must not hold up the next one.
  await Promise.race([client.start().catch(complain), delay(PATIENCE_MS, undefined, { ref: false })]);
  return client;
}

async function stop(client: LanguageClient | undefined): Promise<undefined> {
  // This fails for a client that is not running, but ends its process all the same.
  await client?.dispose().catch(() => undefined);
  return undefined;
}

export async function activate(context: ExtensionContext): Promise<void> {
  const outputChannel = window.createOutputChannel("SimPL");
  const restart = async (): Promise<void> => {
    // A setting of the wrong type must not spoil later restarts.
    server = server.then(stop).then(() => start(outputChannel).catch(() => void complain()));
    await server;
  };
  context.subscriptions.push(
    outputChannel,
    commands.registerCommand("simpl.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("simpl") && restart()),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  server = server.then(stop);
  await server;
}
