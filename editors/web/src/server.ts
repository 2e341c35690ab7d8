// The language server, as the page sees it. One file is open in it at a time.

import type { ChangeSet, Text } from "@codemirror/state";
import {
  AbstractMessageReader,
  AbstractMessageWriter,
  type CancellationToken,
  createMessageConnection,
  type DataCallback,
  Disposable,
  type Message,
  type MessageConnection,
} from "vscode-jsonrpc/browser";

import type { Send } from "./link";
import { positionOf } from "./positions";
import { start } from "./start";

/** As in VS Code. */
const SETTINGS = { typingPause: 700 };

const CAPABILITIES = {
  textDocument: {
    completion: { completionItem: { snippetSupport: true } },
    codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: [] } } },
  },
  workspace: { applyEdit: true, workspaceEdit: { documentChanges: true } },
  window: { workDoneProgress: true },
  experimental: { commands: ["itype.select"] },
};

interface Initialized {
  capabilities: { semanticTokensProvider: { legend: { tokenTypes: string[] } } };
}

function connect(module: string): { connection: MessageConnection; send: Send } {
  let listener: DataCallback | undefined;
  const send = start(module, (message) => listener?.(message));
  class Reader extends AbstractMessageReader {
    listen(callback: DataCallback): Disposable {
      listener = callback;
      return Disposable.create(() => (listener = undefined));
    }
  }
  class Writer extends AbstractMessageWriter {
    write(message: Message): Promise<void> {
      send(message);
      return Promise.resolve();
    }

    end(): void {
      // The server lasts as long as the page.
    }
  }
  return { connection: createMessageConnection(new Reader(), new Writer()), send };
}

export class Server {
  readonly connection: MessageConnection;
  private readonly send: Send;
  readonly tokenTypes: Promise<string[]>;
  private uri: string | undefined;
  /** It counts on from file to file, so that it alone tells whether a message is about the present text. */
  version = 0;

  /** The worker takes messages in order, so nothing needs to wait for the reply to `initialize`. */
  constructor(module: string) {
    ({ connection: this.connection, send: this.send } = connect(module));
    this.connection.onRequest("window/workDoneProgress/create", () => null);
    this.connection.listen();
    const params = { capabilities: CAPABILITIES, initializationOptions: SETTINGS };
    const reply = this.connection.sendRequest<Initialized>("initialize", params);
    this.tokenTypes = reply.then(({ capabilities }) => capabilities.semanticTokensProvider.legend.tokenTypes);
    this.notify("initialized", {});
  }

  /** `others` are the files that it may import. */
  open(name: string, text: string, others: { name: string; text: string }[]): void {
    if (this.uri !== undefined) {
      this.notify("textDocument/didClose", { textDocument: { uri: this.uri } });
    }
    this.send({ files: new Map(others.map((file) => [`/${file.name}`, file.text])) });
    this.uri = `file:///${name.split("/").map(encodeURIComponent).join("/")}`;
    const textDocument = { uri: this.uri, languageId: "itype", version: ++this.version, text };
    this.notify("textDocument/didOpen", { textDocument });
  }

  change(before: Text, changes: ChangeSet): void {
    const contentChanges: object[] = [];
    // The last first, so that each range is one of the old text.
    changes.iterChanges((from, to, _from, _to, text) => {
      const range = { start: positionOf(before, from), end: positionOf(before, to) };
      contentChanges.unshift({ range, text: text.toString() });
    });
    this.notify("textDocument/didChange", { textDocument: { uri: this.uri, version: ++this.version }, contentChanges });
  }

  /** The reply about the open file, or nothing if the request fails or the text changes meanwhile. */
  async ask<Reply>(method: string, params: object = {}, token?: CancellationToken): Promise<Reply | undefined> {
    const { uri, version } = this;
    const all = { textDocument: { uri }, ...params };
    const sent = token ? this.connection.sendRequest<Reply>(method, all, token) : this.connection.sendRequest<Reply>(method, all);
    const reply = await sent.catch(() => undefined);
    return version === this.version ? reply : undefined;
  }

  async execute(command: string, parameters: unknown[] = []): Promise<void> {
    await this.ask("workspace/executeCommand", { command, arguments: parameters });
  }

  /** Tells how far a search has come, and with nothing that it has ended. */
  onProgress(listener: (message: string | undefined) => void): void {
    this.connection.onUnhandledProgress(({ value }) => {
      const { kind, message = "" } = value as { kind: string; message?: string };
      listener(kind === "end" ? undefined : message);
    });
  }

  private notify(method: string, params: object): void {
    void this.connection.sendNotification(method, params);
  }
}
