// Wires the server, the goal panel and the commands together.

import * as vscode from "vscode";

import { refine, solve } from "./actions";
import { Exercises } from "./exercises";
import type { Range } from "./goal";
import { jumpToHole, select } from "./holes";
import { GoalPanel } from "./panel";
import { asRange, Server } from "./server";

let running: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const server = new Server(context.extensionPath);
  const panel = new GoalPanel(server, context.extensionUri);
  const exercises = new Exercises(server);
  running = server;

  const commands: Record<string, (...parameters: never[]) => unknown> = {
    "itype.showPanel": () => {
      panel.show();
    },
    "itype.solve": solve,
    "itype.refine": refine,
    "itype.select": (uri: string, range: Range) => {
      const editor = vscode.window.activeTextEditor;
      if (editor?.document.uri.toString() === vscode.Uri.parse(uri).toString()) {
        select(editor, asRange(range));
      }
    },
    "itype.listExercises": () => exercises.choose(),
    "itype.nextHole": () => jumpToHole(server, "next"),
    "itype.previousHole": () => jumpToHole(server, "previous"),
    "itype.restartServer": () => server.restart(),
  };
  context.subscriptions.push(
    panel,
    exercises,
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
