// The client's end of the line to the worker.

import { changesText, type Envelope, isRequest, type Message } from "./protocol";

export interface Signals<Signal> {
  create: () => Signal;
  /** Also frees it. */
  raise: (signal: Signal) => void;
}

export class Channel<Signal> {
  private followed: Signal | undefined;
  /** The signal of each request that awaits its reply. */
  private readonly requests = new Map<unknown, Signal>();

  constructor(
    private readonly signals: Signals<Signal>,
    private readonly post: (envelope: Envelope<Signal>) => void,
  ) {}

  send(message: Message): void {
    const last = this.followed;
    const envelope: Envelope<Signal> = { message, followed: (this.followed = this.signals.create()) };
    if (isRequest(message)) {
      this.requests.set(message.id, (envelope.obsolete = this.signals.create()));
    } else if (message.method === "$/cancelRequest") {
      this.settle(message.params?.id);
    } else if (changesText(message)) {
      for (const id of this.requests.keys()) {
        this.settle(id);
      }
    }
    this.post(envelope);
    if (last !== undefined) {
      this.signals.raise(last);
    }
  }

  /** Reads what the worker has posted. */
  receive(json: string): Message {
    const message = JSON.parse(json) as Message;
    if (message.method === undefined) {
      this.settle(message.id);
    }
    return message;
  }

  private settle(id: unknown): void {
    const signal = this.requests.get(id);
    this.requests.delete(id);
    if (signal !== undefined) {
      this.signals.raise(signal);
    }
  }
}
