// Runs the server in a worker, and after a crash puts a new instance in its place, unseen by the client.

import { type Crash, type Files, Instance } from "./instance";
import { changesText, type Envelope, isRequest, type Message } from "./protocol";

/** A signal may be slow to read, so work that is done sooner than this never reads one. */
const POLL_MS = 25;
/** Finding the item that causes a crash takes up to four. After so many, only an edit brings another try. */
const MAX_CRASHES = 200;
const CONTENT_MODIFIED = -32801;
const REQUEST_FAILED = -32803;

/** What makes the state of the server, so that a new instance must hear it again. */
const LASTING = /^(initialized?|workspace\/didChange(Configuration|WorkspaceFolders)|textDocument\/did(Open|Change))$/;

export interface Platform<Signal> extends Files {
  post: (json: string) => void;
  isRaised: (signal: Signal) => boolean;
}

export class Supervisor<Signal> {
  private instance: Instance | undefined;
  private crash: Crash | null = null;
  private crashes = 0;
  /** Messages and timers take turns, since starting an instance takes an `await`. */
  private turn = Promise.resolve();
  private timer: ReturnType<typeof setTimeout> | undefined;
  private last: Envelope<Signal> | undefined;
  private nextPoll = 0;
  private history: Message[] = [];
  private readonly unanswered = new Set<unknown>();
  private readonly progressBars = new Set<string | undefined>();
  /** The requests that crash on the present text. A client would otherwise repeat them for ever. */
  private readonly fatal = new Set<string>();

  constructor(
    private readonly module: Promise<WebAssembly.Module>,
    private readonly platform: Platform<Signal>,
  ) {}

  receive(envelope: Envelope<Signal>): void {
    const { message } = envelope;
    this.inTurn(async () => {
      this.last = envelope;
      if (changesText(message) || message.method === "textDocument/didOpen") {
        this.fatal.clear();
        this.crashes = 0;
      }
      if (isRequest(message)) {
        await this.request(message);
      } else {
        await this.run((instance) => {
          instance.receive(message);
        });
      }
      this.remember(message);
      this.workIn(0);
    });
  }

  private async request(request: Message & { method: string }): Promise<void> {
    const key = JSON.stringify([request.method, request.params]);
    // Checking the latest text comes first, so that a crash in that is not held against the request.
    let isChecked = false;
    while (!isChecked && this.crashes < MAX_CRASHES) {
      isChecked = await this.run((instance) => {
        instance.answer();
      });
    }
    const crashes = this.crashes;
    this.unanswered.add(request.id);
    const survived =
      !this.fatal.has(key) &&
      (await this.run((instance) => {
        instance.receive(request);
        instance.answer();
      }, request.id));
    if (!survived) {
      this.fatal.add(key);
      this.crashes = crashes;
      this.refuse(request.id, REQUEST_FAILED, `itype can't answer ${request.method} here: ${this.cause()}`);
    }
  }

  private remember(message: Message): void {
    if (message.method === "textDocument/didClose") {
      const closed = message.params?.textDocument?.uri;
      this.history = this.history.filter(({ params }) => params?.textDocument?.uri !== closed);
    } else if (LASTING.test(message.method ?? "")) {
      this.history.push(message);
    }
  }

  private workIn(milliseconds: number): void {
    clearTimeout(this.timer);
    if (Number.isFinite(milliseconds) && this.crashes < MAX_CRASHES) {
      this.timer = setTimeout(() => {
        this.inTurn(async () => {
          let next = 0;
          await this.run((instance) => (next = instance.work()));
          this.workIn(next);
        });
      }, milliseconds);
    }
  }

  private inTurn(step: () => Promise<void>): void {
    this.turn = this.turn.then(step).catch((error: unknown) => {
      this.complain(`itype can't run: ${String(error)}`);
    });
  }

  /** Whether `call` came to its end. If not, the caller replies to the `request` that it was for. */
  private async run(call: (instance: Instance) => unknown, request?: unknown): Promise<boolean> {
    if (this.crashes >= MAX_CRASHES) {
      return false;
    }
    const instance = (this.instance ??= await this.start());
    this.nextPoll = performance.now() + POLL_MS;
    try {
      call(instance);
      return true;
    } catch (error) {
      this.instance = undefined;
      this.crash = instance.crashFrom(error);
      for (const id of [...this.unanswered].filter((id) => id !== request)) {
        this.refuse(id, CONTENT_MODIFIED, "the server has started again");
      }
      for (const token of this.progressBars) {
        this.forward(JSON.stringify({ jsonrpc: "2.0", method: "$/progress", params: { token, value: { kind: "end" } } }));
      }
      if (++this.crashes === MAX_CRASHES) {
        this.complain(`itype has stopped until the next edit: ${this.cause()}`);
      }
      return false;
    }
  }

  private async start(): Promise<Instance> {
    const around = {
      read: this.platform.read,
      list: this.platform.list,
      send: (json: string) => {
        this.forward(json);
      },
      hasMessageWaiting: () => this.poll(this.last?.followed),
      isRequestObsolete: () => this.poll(this.last?.obsolete),
    };
    const instance = await Instance.start(await this.module, around, this.crash);
    for (const message of this.history) {
      instance.receive(message);
    }
    return instance;
  }

  private poll(signal: Signal | undefined): boolean {
    if (signal === undefined || performance.now() < this.nextPoll) {
      return false;
    }
    const isRaised = this.platform.isRaised(signal);
    this.nextPoll = performance.now() + POLL_MS;
    return isRaised;
  }

  /** Passes on what the server says, unless the client has heard it from an earlier instance. */
  private forward(json: string): void {
    const { id, method, params } = JSON.parse(json) as Message;
    if (method === "$/progress") {
      this.progressBars[params?.value?.kind === "end" ? "delete" : "add"](params?.token);
    }
    const isRepeated =
      method === undefined ? !this.unanswered.has(id) : this.crash !== null && method === "client/registerCapability";
    if (!isRepeated) {
      this.platform.post(json);
    }
    if (method === undefined) {
      this.unanswered.delete(id);
    }
  }

  private cause(): string {
    const limit = this.crash?.overflowed ? "stack" : "memory";
    return this.crash?.panic === undefined ? `the file needs more ${limit} than WebAssembly has` : `internal error: ${this.crash.panic}`;
  }

  private refuse(id: unknown, code: number, message: string): void {
    this.forward(JSON.stringify({ jsonrpc: "2.0", id, error: { code, message } }));
  }

  private complain(message: string): void {
    this.platform.post(JSON.stringify({ jsonrpc: "2.0", method: "window/showMessage", params: { type: 1, message } }));
  }
}
