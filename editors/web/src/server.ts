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

import { positionOf } from "./positions";
import type { ToRelay } from "./relay";

/** The bundle of `relay.ts`, which the build puts here. */
declare const RELAY_SOURCE: string;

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

function connect(worker: Worker): MessageConnection {
  class Reader extends AbstractMessageReader {
    listen(callback: DataCallback): Disposable {
      worker.onmessage = ({ data }: MessageEvent<Message>) => {
        callback(data);
      };
      return Disposable.create(() => (worker.onmessage = null));
    }
  }
  class Writer extends AbstractMessageWriter {
    write(message: Message): Promise<void> {
      worker.postMessage(message satisfies ToRelay);
      return Promise.resolve();
    }

    end(): void {
      worker.terminate();
    }
  }
  return createMessageConnection(new Reader(), new Writer());
}

export class Server {
  private readonly worker = new Worker(`data:text/javascript,${encodeURIComponent(RELAY_SOURCE)}`);
  readonly connection = connect(this.worker);
  readonly tokenTypes: Promise<string[]>;
  private uri: string | undefined;
  /** It counts on from file to file, so that it alone tells whether a message is about the present text. */
  version = 0;

  /** The worker takes messages in order, so nothing needs to wait for the reply to `initialize`. */
  constructor(module: string) {
    this.worker.postMessage({ module } satisfies ToRelay);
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
    this.worker.postMessage({ files: new Map(others.map((file) => [`/${file.name}`, file.text])) } satisfies ToRelay);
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
