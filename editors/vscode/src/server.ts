// The language client, and the server's own requests.

import * as vscode from "vscode";
import { DidChangeConfigurationNotification, LanguageClient, type StaticFeature } from "vscode-languageclient/node";

import type { Exercise, GoalView, Layout, Range } from "./goal";
import { locateServer } from "./locate";
import { startWorker } from "./wasm/transports";

function settings(): unknown {
  return vscode.workspace.getConfiguration().get("itype");
}

/** Tells the server which commands it may send back. */
const ownCommands: StaticFeature = {
  fillClientCapabilities: (capabilities) => {
    capabilities.experimental = { commands: ["itype.select", "itype.listExercises"] };
  },
  initialize: () => undefined,
  getState: () => ({ kind: "static" }),
  clear: () => undefined,
};

export function asRange({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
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
    return (await this.client?.sendRequest<GoalView | null>("itype/goal", this.cursor(editor), token)) ?? null;
  }

  async latexAtCursor(editor: vscode.TextEditor, view: Layout): Promise<string | undefined> {
    await this.turn;
    const params = { ...this.cursor(editor), view, latex: true };
    return (await this.client?.sendRequest<GoalView | null>("itype/goal", params))?.latex;
  }

  async holes(document: vscode.TextDocument): Promise<vscode.Range[]> {
    return (await this.list<Range>("itype/holes", document)).map(asRange);
  }

  exercises(document: vscode.TextDocument): Promise<Exercise[]> {
    return this.list("itype/exercises", document);
  }

  private cursor({ document, selection }: vscode.TextEditor): object | undefined {
    return this.client?.code2ProtocolConverter.asTextDocumentPositionParams(document, selection.active);
  }

  private async list<Entry>(method: string, document: vscode.TextDocument): Promise<Entry[]> {
    await this.turn;
    const textDocument = this.client?.code2ProtocolConverter.asTextDocumentIdentifier(document);
    return (await this.client?.sendRequest<Entry[] | null>(method, { textDocument })) ?? [];
  }

  private inTurn(step: () => Promise<void>): Promise<void> {
    this.turn = this.turn.then(step).catch((error: unknown) => {
      this.log.appendLine(String(error));
    });
    return this.turn;
  }

  private async start(): Promise<void> {
    const server = await locateServer(this.extensionPath);
    if (server === undefined) {
      return;
    }
    this.log.appendLine(`Starting ${"command" in server ? server.command : "the WebAssembly server"}`);
    const client = new LanguageClient(
      "itype",
      "command" in server
        ? { command: server.command, args: ["lsp"], options: { cwd: this.extensionPath } }
        : () => Promise.resolve(startWorker(server.webAssembly)),
      {
        documentSelector: [{ language: "itype" }],
        initializationOptions: settings,
        outputChannel: this.log,
      },
    );
    client.registerFeature(ownCommands);
    await client.start();
    this.client = client;
  }
}
