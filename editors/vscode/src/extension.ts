// Wires the server, the goal panel and the commands together.

import * as vscode from "vscode";

import { jumpToHole } from "./holes";
import { GoalPanel } from "./panel";
import { Server } from "./server";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context.extensionPath);
  const panel = new GoalPanel(server, context.extensionUri);
  running = server;

  const commands: Record<string, () => unknown> = {
    "itype.showPanel": () => {
      panel.show();
    },
    "itype.solve": () =>
      vscode.commands.executeCommand("editor.action.codeAction", { kind: "quickfix.itype.solve", apply: "first" }),
    "itype.nextHole": () => jumpToHole(server, "next"),
    "itype.previousHole": () => jumpToHole(server, "previous"),
    "itype.restartServer": () => server.restart(),
  };
  context.subscriptions.push(
    panel,
    ...Object.entries(commands).map(([name, run]) => vscode.commands.registerCommand(name, run)),
    vscode.workspace.onDidChangeConfiguration((change) => {
      if (change.affectsConfiguration("itype.server.path")) {
        void server.restart();
      } else if (change.affectsConfiguration("itype")) {
        void server.sendSettings();
      }
    }),
  );

  await server.restart();
  panel.openIfWanted();
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
