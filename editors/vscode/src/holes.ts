// Moves the cursor from hole to hole.

import * as vscode from "vscode";

import type { Server } from "./server";

/** Selects the hole, so that typing fills it. Wraps around the ends of the file. */
export async function jumpToHole(server: Server, direction: "next" | "previous"): Promise<void> {
  const editor = vscode.window.activeTextEditor;
  if (editor === undefined) {
    return;
  }
  const holes = await server.holes(editor.document);
  const cursor = editor.selection.start;
  const hole =
    direction === "next"
      ? (holes.find(({ start }) => start.isAfter(cursor)) ?? holes.at(0))
      : (holes.findLast(({ start }) => start.isBefore(cursor)) ?? holes.at(-1));
  if (hole === undefined) {
    vscode.window.setStatusBarMessage("No holes in this file", 3000);
    return;
  }
  select(editor, hole);
}

export function select(editor: vscode.TextEditor, range: vscode.Range): void {
  editor.selection = new vscode.Selection(range.end, range.start);
  editor.revealRange(range, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
}
