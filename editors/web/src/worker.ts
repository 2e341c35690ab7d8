// The worker in a browser. Its files are those of the page.

import { XzReadableStream } from "xz-decompress";

import type { Envelope } from "../../vscode/src/wasm/protocol";
import { Supervisor } from "../../vscode/src/wasm/supervisor";
import { streamOf } from "./compression";

export type ToWorker =
  /** The module in xz, which is a third smaller than gzip, and a signal that is never raised. */
  | { module: string; probe: string }
  /** What may be imported, by absolute path. */
  | { files: Map<string, string> }
  | Envelope<string>;

/**
 * A signal is the address of a blob, and `link.ts` raises it by revoking that. Shared memory would be
 * simpler, but takes HTTP headers that a page on the disk or on a static host doesn't have.
 */
function isRevoked(address: string): boolean {
  const request = new XMLHttpRequest();
  try {
    request.open("GET", address, false);
    request.send();
    return false;
  } catch (error) {
    if (error instanceof DOMException) {
      return true;
    }
    throw error;
  }
}

let files = new Map<string, string>();
let supervisor: Supervisor<string> | undefined;

function read(address: string): Uint8Array | string {
  const text = files.get(decodeURIComponent(new URL(address).pathname));
  return text === undefined ? "there is no such file in this page; open it first" : new TextEncoder().encode(text);
}

addEventListener("message", ({ data }: MessageEvent<ToWorker>) => {
  if ("module" in data) {
    // Where blobs can't be read, every signal would seem raised, and no search would get anywhere.
    const hasSignals = !isRevoked(data.probe);
    const module = new Response(new XzReadableStream(streamOf(data.module))).arrayBuffer().then((bytes) => WebAssembly.compile(bytes));
    supervisor = new Supervisor(module, {
      read,
      list: () => [],
      post: (json) => {
        postMessage(json);
      },
      isRaised: (signal) => hasSignals && isRevoked(signal),
    });
  } else if ("files" in data) {
    files = data.files;
  } else {
    supervisor?.receive(data);
  }
});
