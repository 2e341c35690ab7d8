// The editor, kept in step with the server.

import { closeBrackets, closeBracketsKeymap } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightActiveLine, highlightSpecialChars, keymap, lineNumbers, type ViewUpdate } from "@codemirror/view";
import type { Diagnostic } from "vscode-languageserver-types";

import { completion, hover } from "./assistance";
import { language } from "./language";
import type { TextFile } from "./library";
import { marks, showDiagnostics } from "./marks";
import type { Server } from "./server";

/** Long enough that a held arrow key asks nothing on its way. */
const SETTLE_MS = 60;

export interface Listeners {
  edited: (text: string) => void;
  checked: (diagnostics: Diagnostic[]) => void;
  /** The text, the cursor, the lines in view or the server's results have changed, and are now still. */
  settled: () => void;
}

export class Editor {
  readonly view: EditorView;
  private readonly extensions: Extension;
  private timer: number | undefined;

  constructor(
    parent: HTMLElement,
    private readonly server: Server,
    keys: Extension,
    private readonly listeners: Listeners,
  ) {
    this.extensions = [
      keys,
      [lineNumbers(), lintGutter(), history(), highlightActiveLine(), highlightSpecialChars(), bracketMatching(), closeBrackets()],
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      [language, marks, hover(server), completion(server)],
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The file" }),
      EditorView.updateListener.of((update) => {
        this.follow(update);
      }),
    ];
    this.view = new EditorView({ parent });
    const { connection } = server;
    connection.onNotification("textDocument/publishDiagnostics", (report: { version: number; diagnostics: Diagnostic[] }) => {
      if (report.version === server.version) {
        showDiagnostics(this.view, report.diagnostics);
        listeners.checked(report.diagnostics);
        this.settleSoon();
      }
    });
  }

  /** `others` are the files that it may import. */
  open({ name, text }: TextFile, others: TextFile[]): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.server.open(name, this.view.state.doc.toString(), others);
  }

  /** An edit like any other, so it can be undone. */
  replace(text: string): void {
    const { doc } = this.view.state;
    if (doc.toString() !== text) {
      this.view.dispatch({ changes: { from: 0, to: doc.length, insert: text }, userEvent: "replace" });
    }
  }

  private follow({ docChanged, selectionSet, viewportChanged, startState, state, changes }: ViewUpdate): void {
    if (docChanged) {
      this.server.change(startState.doc, changes);
      this.listeners.edited(state.doc.toString());
    }
    if (docChanged || selectionSet || viewportChanged) {
      this.settleSoon();
    }
  }

  private settleSoon(): void {
    clearTimeout(this.timer);
    this.timer = window.setTimeout(this.listeners.settled, SETTLE_MS);
  }
}
