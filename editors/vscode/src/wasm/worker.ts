// The worker under Node. It finds the module beside itself, and reads imports from the disk.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { parentPort } from "node:worker_threads";

import type { Envelope } from "./protocol";
import { Supervisor } from "./supervisor";

/** Folders that tools fill, and that are too large to look through. */
const SKIPPED = /^(\..*|node_modules|target)$/;

function read(address: string): Uint8Array | string {
  try {
    const path = fileURLToPath(address);
    // A device or a pipe might never end.
    return statSync(path).isFile() ? readFileSync(path) : "it is not a regular file";
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    return code === "ENOENT" ? "there is no such file" : message;
  }
}

function list(folder: string, isRecursive: boolean): string[] {
  try {
    const path = fileURLToPath(folder);
    const entries = readdirSync(path, { withFileTypes: true }).filter(({ name }) => !SKIPPED.test(name));
    return entries.flatMap((entry) => {
      const address = pathToFileURL(join(path, entry.name)).href;
      if (entry.isDirectory()) {
        return isRecursive ? list(address, true) : [];
      }
      return /\.itype$/i.test(entry.name) ? [address] : [];
    });
  } catch {
    return [];
  }
}

const module = readFile(join(__dirname, "itype.wasm")).then((bytes) => WebAssembly.compile(bytes));
const supervisor = new Supervisor<Int32Array>(module, {
  read,
  list,
  post: (json) => parentPort?.postMessage(json),
  isRaised: (signal) => Atomics.load(signal, 0) !== 0,
});
parentPort?.on("message", (envelope: Envelope<Int32Array>) => {
  supervisor.receive(envelope);
});
