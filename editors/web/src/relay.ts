// A worker between the page and the server's worker, which makes and raises the signals.
//
// The page could do that itself only if it is served: on the disk, Chromium lets no worker read its blobs.
// A worker with a `data:` address has an origin of its own, which it shares with those that it starts.

import { Channel } from "../../vscode/src/wasm/channel";
import type { Message } from "../../vscode/src/wasm/protocol";
import type { ToWorker } from "./worker";

export type ToRelay = { module: string } | { files: Map<string, string> } | Message;

/** The bundle of `worker.ts`, which the build puts here. */
declare const WORKER_SOURCE: string;

function blobAddress(script: string): string {
  return URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
}

const worker = new Worker(blobAddress(WORKER_SOURCE));

function post(message: ToWorker): void {
  worker.postMessage(message);
}

function raise(address: string): void {
  URL.revokeObjectURL(address);
}

const channel = new Channel({ create: () => blobAddress(""), raise }, post);

worker.addEventListener("message", ({ data }: MessageEvent<string>) => {
  postMessage(channel.receive(data));
});
addEventListener("message", ({ data }: MessageEvent<ToRelay>) => {
  if ("module" in data) {
    post({ ...data, probe: blobAddress("") });
  } else if ("files" in data) {
    post(data);
  } else {
    channel.send(data);
  }
});
