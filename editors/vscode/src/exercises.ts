// A sheet's progress in the status bar, and the list of its exercises.

import * as vscode from "vscode";

import type { Exercise, Status } from "./goal";
import { select } from "./holes";
import { asRange, type Server } from "./server";

/** The count is asked for once the diagnostics have been still for so long. */
const SETTLE_MS = 200;

const ICONS: Record<Status, string> = {
  open: "circle-large-outline",
  answered: "pass",
  correct: "pass-filled",
  wrong: "error",
  error: "error",
  unknown: "question",
  searching: "loading",
};

function progress(exercises: Exercise[]): string {
  return `${String(exercises.filter(({ answered }) => answered).length)} of ${String(exercises.length)} answered`;
}

export class Exercises implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem("itype.exercises", vscode.StatusBarAlignment.Left);
  private timer: NodeJS.Timeout | undefined;
  private readonly listeners: vscode.Disposable[];

  constructor(private readonly server: Server) {
    this.item.name = "itype Exercises";
    this.item.tooltip = "Go to an exercise";
    this.item.command = "itype.listExercises";
    const countSoon = (): void => {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => void this.count(), SETTLE_MS);
    };
    this.listeners = [
      vscode.window.onDidChangeActiveTextEditor(countSoon),
      vscode.languages.onDidChangeDiagnostics(countSoon),
    ];
  }

  /** Lets the user choose one, starting at the first that has no answer. */
  async choose(): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const exercises = await this.listed(editor);
    if (editor === undefined || exercises.length === 0) {
      vscode.window.setStatusBarMessage("No exercises in this file", 3000);
      return;
    }
    const list = vscode.window.createQuickPick<vscode.QuickPickItem & { exercise: Exercise }>();
    list.placeholder = progress(exercises);
    list.items = exercises.map((exercise) => ({
      label: `$(${ICONS[exercise.status]}) ${exercise.name}`,
      description: `${exercise.status} · ${exercise.statement}`,
      exercise,
    }));
    list.activeItems = list.items.filter(({ exercise }) => !exercise.answered).slice(0, 1);
    list.onDidAccept(() => {
      const chosen = list.selectedItems[0];
      list.hide();
      if (chosen) {
        select(editor, asRange(chosen.exercise.answer));
        // Otherwise the keys go back to the status bar, if the list was opened there.
        void vscode.window.showTextDocument(editor.document, editor.viewColumn);
      }
    });
    list.onDidHide(() => {
      list.dispose();
    });
    list.show();
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.item, ...this.listeners).dispose();
  }

  private async listed(editor: vscode.TextEditor | undefined): Promise<Exercise[]> {
    return editor?.document.languageId === "itype" ? this.server.exercises(editor.document).catch(() => []) : [];
  }

  private async count(): Promise<void> {
    const exercises = await this.listed(vscode.window.activeTextEditor);
    this.item.text = `$(checklist) ${progress(exercises)}`;
    if (exercises.length === 0) {
      this.item.hide();
    } else {
      this.item.show();
    }
  }
}
