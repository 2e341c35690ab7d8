// The language client, and the server's own requests.

import * as vscode from "vscode";
import { DidChangeConfigurationNotification, LanguageClient, type Range } from "vscode-languageclient/node";

import type { GoalView } from "./goal";
import { locateServer } from "./locate";

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("itype");
}

export class Server {
  private client: LanguageClient | undefined;
  /** Starts and stops take turns, or two servers would register the same commands. */
  private turn = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("itype");

  constructor(private readonly extensionPath: string) {}

  restart(): Promise<void> {
    void this.stop();
    return this.inTurn(() => this.start());
  }

  stop(): Promise<void> {
    return this.inTurn(async () => {
      const client = this.client;
      this.client = undefined;
      await client?.dispose();
    });
  }

  async sendSettings(): Promise<void> {
    await this.turn;
    await this.client?.sendNotification(DidChangeConfigurationNotification.type, { settings: settings() });
  }

  async goalAtCursor(editor: vscode.TextEditor, token: vscode.CancellationToken): Promise<GoalView | null> {
    await this.turn;
    const { document, selection } = editor;
    const params = this.client?.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
    return (await this.client?.sendRequest<GoalView | null>("itype/goal", params, token)) ?? null;
  }

  async holes(document: vscode.TextDocument): Promise<vscode.Range[]> {
    await this.turn;
    if (this.client === undefined) {
      return [];
    }
    const textDocument = this.client.code2ProtocolConverter.asTextDocumentIdentifier(document);
    const ranges = await this.client.sendRequest<Range[] | null>("itype/holes", { textDocument });
    return this.client.protocol2CodeConverter.asRanges(ranges ?? []);
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    this.turn = this.turn.then(step).catch((error: unknown) => {
      this.log.appendLine(String(error));
    });
    return this.turn;
  }

  private async start(): Promise<void> {
    const command = await locateServer(this.extensionPath);
    if (command === undefined) {
      return;
    }
    const client = new LanguageClient(
      "itype",
      { command, args: ["lsp"], options: { cwd: this.extensionPath } },
      {
        documentSelector: [{ language: "itype" }],
        initializationOptions: settings,
        outputChannel: this.log,
      },
    );
    await client.start();
    this.client = client;
  }
}
