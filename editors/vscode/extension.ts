// Starts `simpl lsp`. The server does all the rest.

import { type ExtensionContext, commands, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

const LANGUAGES = ["simpl", "scheme3110", "mp5", "calculus"];

let client: LanguageClient | undefined;

async function restart(): Promise<void> {
  await deactivate();
  const settings = workspace.getConfiguration("simpl");
  const command = settings.get<string>("path", "simpl");
  const args = ["lsp", ...settings.get<string[]>("flags", [])];
  client = new LanguageClient("simpl", "SimPL", { command, args }, { documentSelector: LANGUAGES });
  try {
    await client.start();
  } catch {
    void window.showErrorMessage("simpl did not start. Install it, or give its path in the setting simpl.path.");
  }
}

export async function activate(context: ExtensionContext): Promise<void> {
  context.subscriptions.push(
    commands.registerCommand("simpl.restart", restart),
    workspace.onDidChangeConfiguration((change) => change.affectsConfiguration("simpl") && restart()),
  );
  await restart();
}

export async function deactivate(): Promise<void> {
  if (client?.isRunning()) {
    await client.stop();
  }
}
