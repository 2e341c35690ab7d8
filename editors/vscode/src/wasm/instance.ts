// One instance of the module, with the imports and exports that `server/wasm/src/lib.rs` describes.

export interface Files {
  /** The bytes of the file at a `file:` address, or in a few words why they can't be had. */
  read: (address: string) => Uint8Array | string;
  /** The addresses of the .itype files in a folder. */
  list: (folder: string, isRecursive: boolean) => string[];
}

export interface Surroundings extends Files {
  send: (json: string) => void;
  hasMessageWaiting: () => boolean;
  isRequestObsolete: () => boolean;
}

/** How an instance ended. */
export interface Crash {
  checkpoint: string;
  panic?: string;
  overflowed: boolean;
}

interface Exports {
  memory: WebAssembly.Memory;
  inbox: (length: number) => number;
  start: () => void;
  receive: () => void;
  answer: () => void;
  work: () => number;
}

export class Instance {
  private exports!: Exports;
  private checkpoint = "";
  private panic: string | undefined;

  static async start(module: WebAssembly.Module, around: Surroundings, crash: Crash | null): Promise<Instance> {
    const self = new Instance();
    self.checkpoint = crash?.checkpoint ?? "";
    self.exports = (await WebAssembly.instantiate(module, { host: self.imports(around) })).exports as unknown as Exports;
    self.put(JSON.stringify(crash));
    self.exports.start();
    return self;
  }

  receive(message: object): void {
    this.put(JSON.stringify(message));
    this.exports.receive();
  }

  answer(): void {
    this.exports.answer();
  }

  /** Gives the milliseconds until there is more to do. */
  work(): number {
    return this.exports.work();
  }

  /** What to tell the next instance, once a call has thrown `error`. This one must not be used again. */
  crashFrom(error: unknown): Crash {
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    const overflowed = name === "RangeError" || name === "InternalError"; // The second is Firefox's.
    // Rust aborts with no panic only when it can't allocate.
    const isExplained = overflowed || /unreachable/i.test(message);
    return { checkpoint: this.checkpoint, panic: this.panic ?? (isExplained ? undefined : message), overflowed };
  }

  private imports(around: Surroundings): WebAssembly.ModuleImports {
    return {
      send: (at: number, length: number) => {
        around.send(this.text(at, length));
      },
      save: (at: number, length: number) => (this.checkpoint = this.text(at, length)),
      panicked: (at: number, length: number) => (this.panic = this.text(at, length)),
      milliseconds: () => performance.now(),
      has_message_waiting: around.hasMessageWaiting,
      is_request_obsolete: around.isRequestObsolete,
      read: (at: number, length: number) => {
        const file = around.read(this.text(at, length));
        this.put(file);
        return typeof file !== "string";
      },
      list: (at: number, length: number, isRecursive: number) => {
        this.put(around.list(this.text(at, length), isRecursive !== 0).join("\n"));
      },
    };
  }

  /** An address past 2 GB arrives as a negative number. */
  private bytes(at: number, length: number): Uint8Array {
    return new Uint8Array(this.exports.memory.buffer, at >>> 0, length);
  }

  private text(at: number, length: number): string {
    return new TextDecoder().decode(this.bytes(at, length));
  }

  private put(content: Uint8Array | string): void {
    const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
    this.bytes(this.exports.inbox(bytes.length), bytes.length).set(bytes);
  }
}
