// Wires the server, the editor, the goal panel and the controls together.

import { openLintPanel } from "@codemirror/lint";
import { keymap } from "@codemirror/view";
import type { Diagnostic, WorkspaceEdit } from "vscode-languageserver-types";

import type { Exercise } from "../../vscode/src/goal";
import { Commands, progress } from "./commands";
import { Editor } from "./editor";
import { Files } from "./files";
import type { Contents } from "./library";
import { refreshMarks } from "./marks";
import { attempt, copy, part, tell } from "./page";
import { GoalPanel } from "./panel";
import { Server } from "./server";

/** By the id of its button, what each command does and its keys. */
const controls: Record<string, [run: () => unknown, ...keys: string[]]> = {
  new: [() => { files.create(); }],
  open: [() => { part("upload").click(); }, "Mod-o"],
  save: [() => { files.save(); }, "Mod-s"],
  link: [() => files.copyLink()],
  discard: [() => { files.discard(); }],
  actions: [() => commands.showActions(), "Mod-."],
  solve: [() => commands.solve(), "Ctrl-Alt-Enter"],
  refine: [() => commands.refine(), "Alt-Enter"],
  "previous-hole": [() => commands.jumpToHole("previous"), "Alt-p", "Ctrl-Alt-p"],
  "next-hole": [() => commands.jumpToHole("next"), "Alt-n", "Ctrl-Alt-n"],
  format: [() => commands.format(), "Shift-Alt-f"],
  problems: [() => openLintPanel(editor.view)],
  exercises: [() => commands.chooseExercise()],
  stop: [() => setSearching(false)],
  resume: [() => setSearching(true)],
};

async function setSearching(isWanted: boolean): Promise<void> {
  part("resume").hidden = isWanted;
  editor.view.focus();
  await server.execute(isWanted ? "itype.resumeSearch" : "itype.stopSearch");
}

function countProblems(diagnostics: Diagnostic[]): void {
  const count = (severity: number, noun: string): string => {
    const number = diagnostics.filter((it) => it.severity === severity).length;
    return `${String(number)} ${noun}${number === 1 ? "" : "s"}`;
  };
  part("problems").textContent = `${count(1, "error")}, ${count(2, "warning")}`;
}

async function countExercises(): Promise<void> {
  const exercises = await server.ask<Exercise[] | null>("itype/exercises");
  if (exercises) {
    Object.assign(part("exercises"), { textContent: progress(exercises), hidden: exercises.length === 0 });
  }
}

const bindings = Object.entries(controls).flatMap(([id, [action, ...keys]]) => {
  const run = (): boolean => {
    attempt(action);
    return true;
  };
  part(id).addEventListener("click", run);
  return keys.map((key) => ({ key, run }));
});

const contents = JSON.parse(part("contents").textContent) as Contents;
const server = new Server(part("module").textContent);
const editor: Editor = new Editor(part("editor"), server, keymap.of(bindings), {
  edited: (text) => {
    files.edited(text);
    part("resume").hidden = true;
  },
  checked: countProblems,
  settled: () => {
    attempt(() => Promise.all([refreshMarks(editor.view, server), countExercises(), panel.refresh()]));
  },
});
const commands: Commands = new Commands(editor.view, server, tell);
const panel: GoalPanel = new GoalPanel(part("goal"), editor.view, server, copy);
const files: Files = new Files(editor, contents);

server.connection.onRequest("workspace/applyEdit", ({ edit }: { edit: WorkspaceEdit }) => ({ applied: commands.apply(edit) }));
server.connection.onNotification("window/showMessage", ({ message }: { message: string }) => {
  tell(message);
});
server.onProgress((message) => {
  part("search").textContent = message === undefined ? "" : `Searching ${message}`;
  part("stop").hidden = message === undefined;
});

if ("sheet" in contents) {
  part("save").textContent = "Save submission";
  for (const id of ["new", "link", "solve", "refine"]) {
    part(id).hidden = true;
  }
}
editor.view.focus();
