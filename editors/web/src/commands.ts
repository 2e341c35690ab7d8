// The commands that work on the text, as in the VS Code extension.

import type { EditorView } from "@codemirror/view";
import type { CodeAction, Range, TextDocumentEdit, TextEdit, WorkspaceEdit } from "vscode-languageserver-types";

import type { Exercise } from "../../vscode/src/goal";
import { showMenu } from "./menu";
import { rangeOf, spanOf } from "./positions";
import type { Server } from "./server";

export function progress(exercises: Exercise[]): string {
  return `${String(exercises.filter(({ answered }) => answered).length)} of ${String(exercises.length)} answered`;
}

export class Commands {
  constructor(
    private readonly view: EditorView,
    private readonly server: Server,
    private readonly tell: (notice: string) => void,
  ) {}

  async showActions(): Promise<void> {
    this.offer(await this.actions(), "There is no action here.");
  }

  /** Writes the answer. One that is wrong is the user's own work, so its correction is only offered. */
  async solve(): Promise<void> {
    const actions = await this.actions("quickfix.itype.solve", "quickfix.itype.correct-answer");
    const [first] = actions;
    if (first && actions.every(({ kind }) => kind === "quickfix.itype.solve")) {
      this.perform(first);
    } else {
      this.offer(actions, "There is no answer to write here.");
    }
  }

  async refine(): Promise<void> {
    const actions = await this.actions("quickfix.itype.refine");
    if (actions[0] && actions.length === 1) {
      this.perform(actions[0]);
    } else {
      this.offer(actions, "There is no step to take here.");
    }
  }

  /** Selects the hole, so that typing fills it. Wraps around the ends of the file. */
  async jumpToHole(direction: "next" | "previous"): Promise<void> {
    const holes = (await this.server.ask<Range[] | null>("itype/holes")) ?? [];
    const { doc, selection } = this.view.state;
    const hole =
      direction === "next"
        ? (holes.find((it) => spanOf(doc, it).from > selection.main.from) ?? holes.at(0))
        : (holes.findLast((it) => spanOf(doc, it).from < selection.main.from) ?? holes.at(-1));
    if (hole) {
      this.select(hole);
    } else {
      this.tell("There are no holes in this file.");
    }
  }

  async chooseExercise(): Promise<void> {
    const exercises = (await this.server.ask<Exercise[] | null>("itype/exercises")) ?? [];
    const choices = exercises.map(({ name, status, statement, answer }) => ({
      label: `${name} (${status}): ${statement}`,
      choose: () => {
        this.select(answer);
      },
    }));
    showMenu(progress(exercises), choices, Math.max(exercises.findIndex(({ answered }) => !answered), 0));
  }

  async format(): Promise<void> {
    const options = { tabSize: 2, insertSpaces: true };
    this.change((await this.server.ask<TextEdit[] | null>("textDocument/formatting", { options })) ?? []);
  }

  /** Whether the edit is for the present text, and so is made. */
  apply({ documentChanges = [] }: WorkspaceEdit): boolean {
    const own = (documentChanges as TextDocumentEdit[]).find((it) => it.textDocument.version === this.server.version);
    if (own) {
      this.change(own.edits);
    }
    return own !== undefined;
  }

  private async actions(...only: string[]): Promise<CodeAction[]> {
    const { doc, selection } = this.view.state;
    const params = { range: rangeOf(doc, selection.main), context: { diagnostics: [], only } };
    return (await this.server.ask<CodeAction[] | null>("textDocument/codeAction", params)) ?? [];
  }

  private offer(actions: CodeAction[], otherwise: string): void {
    const choices = actions.map((action) => ({
      label: action.title,
      choose: () => {
        this.perform(action);
      },
    }));
    if (choices.length > 0) {
      showMenu("Actions", choices);
    } else {
      this.tell(otherwise);
    }
  }

  private perform({ edit = {}, command }: CodeAction): void {
    if (this.apply(edit) && command?.command === "itype.select") {
      this.select(command.arguments?.[1] as Range);
    }
  }

  private change(edits: TextEdit[]): void {
    const changes = edits.map(({ range, newText }) => ({ ...spanOf(this.view.state.doc, range), insert: newText }));
    this.view.dispatch({ changes, userEvent: "action" });
    this.view.focus();
  }

  private select(range: Range): void {
    const { from, to } = spanOf(this.view.state.doc, range);
    this.view.dispatch({ selection: { anchor: to, head: from }, scrollIntoView: true });
    this.view.focus();
  }
}
