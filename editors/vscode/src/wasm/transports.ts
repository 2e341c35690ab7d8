// Starts the worker under Node, and connects a language client to it.

import { join } from "node:path";
import { Worker } from "node:worker_threads";

import { AbstractMessageReader, AbstractMessageWriter, type DataCallback, Disposable, type Message, type MessageReader, type MessageWriter } from "vscode-jsonrpc/node";

import { Channel } from "./channel";

/** Enough for the deepest nesting that the language allows. Only what is used takes memory. */
const STACK_MB = 256;

type Line = Channel<Int32Array>;

class Reader extends AbstractMessageReader {
  constructor(
    private readonly worker: Worker,
    private readonly channel: Line,
  ) {
    super();
    worker.on("error", (error) => {
      this.fireError(error);
    });
    worker.on("exit", () => {
      this.fireClose();
    });
  }

  listen(callback: DataCallback): Disposable {
    const listener = (json: string): void => {
      callback(this.channel.receive(json));
    };
    this.worker.on("message", listener);
    return Disposable.create(() => this.worker.off("message", listener));
  }
}

class Writer extends AbstractMessageWriter {
  constructor(
    private readonly worker: Worker,
    private readonly channel: Line,
  ) {
    super();
  }

  write(message: Message): Promise<void> {
    // VS Code's settings are proxies, which can't be posted as they are.
    this.channel.send(JSON.parse(JSON.stringify(message)) as Message);
    return Promise.resolve();
  }

  end(): void {
    void this.worker.terminate();
  }
}

/** `folder` has `worker.ts` bundled as worker.js, and the module from `server/wasm/build` as itype.wasm. */
export function startWorker(folder: string): { reader: MessageReader; writer: MessageWriter } {
  const worker = new Worker(join(folder, "worker.js"), { resourceLimits: { stackSizeMb: STACK_MB } });
  const signals = {
    create: () => new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT)),
    raise: (signal: Int32Array) => Atomics.store(signal, 0, 1),
  };
  const channel: Line = new Channel<Int32Array>(signals, (envelope) => {
    worker.postMessage(envelope);
  });
  return { reader: new Reader(worker, channel), writer: new Writer(worker, channel) };
}
