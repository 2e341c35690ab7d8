// The keys that run a code action.

import * as vscode from "vscode";

const SOLVE = "quickfix.itype.solve";
const CORRECT = "quickfix.itype.correct-answer";

/** Writes the answer. One that is wrong is the user's own work, so its correction is only offered. */
export async function solve(): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (editor === undefined) {
    return;
  }
  const corrections = await vscode.commands.executeCommand<unknown[]>(
    "vscode.executeCodeActionProvider",
    editor.document.uri,
    editor.selection,
    CORRECT,
  );
  const action = corrections.length === 0 ? { kind: SOLVE, apply: "first" } : { kind: CORRECT, apply: "never" };
  await vscode.commands.executeCommand("editor.action.codeAction", action);
}

export async function refine(): Promise<void> {
  await vscode.commands.executeCommand("editor.action.codeAction", { kind: "quickfix.itype.refine", apply: "ifSingle" });
}
