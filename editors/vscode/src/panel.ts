// The goal panel's side in the extension host: it follows the cursor and asks the server.

import * as vscode from "vscode";

import type { FromPanel, GoalView, Layout } from "./goal";
import { asRange, type Server } from "./server";

const VIEW_TYPE = "itype.goal";
/** Long enough that a held arrow key asks nothing on its way. */
const SETTLE_MS = 60;

export class GoalPanel implements vscode.Disposable {
  private panel: vscode.WebviewPanel | undefined;
  /** The last editor of an .itype file to have had the focus. */
  private editor: vscode.TextEditor | undefined;
  private view: GoalView | null = null;
  private timer: NodeJS.Timeout | undefined;
  private request: vscode.CancellationTokenSource | undefined;
  private readonly highlight = vscode.window.createTextEditorDecorationType({
    backgroundColor: new vscode.ThemeColor("editor.findMatchHighlightBackground"),
  });
  private readonly listeners: vscode.Disposable[];

  constructor(
    private readonly server: Server,
    private readonly extensionUri: vscode.Uri,
  ) {
    this.follow(vscode.window.activeTextEditor);
    this.listeners = [
      vscode.window.onDidChangeActiveTextEditor((editor) => {
        this.follow(editor);
      }),
      vscode.window.onDidChangeTextEditorSelection(({ textEditor }) => {
        this.follow(textEditor);
      }),
      // New diagnostics are the sign that the text has changed or that a search has ended.
      vscode.languages.onDidChangeDiagnostics(({ uris }) => {
        if (uris.some((uri) => uri.toString() === this.editor?.document.uri.toString())) {
          this.refreshSoon();
        }
      }),
      vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
        deserializeWebviewPanel: (panel) => {
          this.adopt(panel);
          return Promise.resolve();
        },
      }),
    ];
  }

  show(): void {
    if (this.panel) {
      this.panel.reveal(undefined, true);
    } else {
      const place = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
      this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, "Goal", place));
    }
  }

  /** Opens the panel if the settings ask for it, unless the window has restored one. */
  openIfWanted(): void {
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    const restored = tabs.some(
      ({ input }) => input instanceof vscode.TabInputWebview && input.viewType.endsWith(VIEW_TYPE),
    );
    if (!restored && vscode.workspace.getConfiguration("itype").get<boolean>("panel.autoOpen")) {
      this.show();
    }
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.highlight, ...this.listeners).dispose();
  }

  private adopt(panel: vscode.WebviewPanel): void {
    this.panel?.dispose();
    this.panel = panel;
    const assets = vscode.Uri.joinPath(this.extensionUri, "dist");
    panel.webview.options = { enableScripts: true, localResourceRoots: [assets] };
    panel.webview.html = page(panel.webview, assets);
    panel.webview.onDidReceiveMessage((message: FromPanel) => {
      void this.receive(message);
    });
    panel.onDidDispose(() => {
      this.panel = undefined;
    });
  }

  private async receive(message: FromPanel): Promise<void> {
    switch (message.type) {
      case "ready":
        this.refreshSoon();
        return;
      case "highlight":
        this.editor?.setDecorations(this.highlight, message.range ? [asRange(message.range)] : []);
        return;
      case "copy":
        return this.copy(message.layout);
      case "insert":
        return this.insert(message.answer);
    }
  }

  private async copy(layout: Layout): Promise<void> {
    const latex = this.editor && (await this.server.latexAtCursor(this.editor, layout));
    if (latex !== undefined) {
      await vscode.env.clipboard.writeText(latex);
      vscode.window.setStatusBarMessage("The derivation is copied as LaTeX", 3000);
    }
  }

  private async insert(answer: number): Promise<void> {
    const insert = this.view?.answers[answer]?.insert;
    if (insert && this.editor) {
      await vscode.window.showTextDocument(this.editor.document, this.editor.viewColumn);
      await vscode.commands.executeCommand(insert.command, ...insert.arguments);
    }
  }

  private follow(editor: vscode.TextEditor | undefined): void {
    if (editor?.document.languageId === "itype") {
      this.editor = editor;
      this.refreshSoon();
    }
  }

  private refreshSoon(): void {
    this.editor?.setDecorations(this.highlight, []);
    this.request?.cancel();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.refresh(), SETTLE_MS);
  }

  private async refresh(): Promise<void> {
    if (!this.panel?.visible || this.editor === undefined) {
      return;
    }
    const { webview } = this.panel;
    const { token } = (this.request = new vscode.CancellationTokenSource());
    // A request that fails was overtaken by an edit or a restart, and either brings another.
    const view = await this.server.goalAtCursor(this.editor, token).catch(() => undefined);
    if (view !== undefined && !token.isCancellationRequested) {
      this.view = view;
      await webview.postMessage(view);
    }
  }
}

/** The page holds nothing from the file: that arrives as data, and is only ever set as text. */
function page(webview: vscode.Webview, assets: vscode.Uri): string {
  const asset = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const policy = `default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}`;
  return `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <link rel="stylesheet" href="${asset("style.css")}">
    <title>Goal</title>
  </head>
  <body><script src="${asset("main.js")}"></script></body>
</html>`;
}
