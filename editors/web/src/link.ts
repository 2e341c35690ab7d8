// Starts the server's worker, and makes and raises its signals. It runs in the relay, or else in the page.

import { Channel } from "../../vscode/src/wasm/channel";
import type { Message } from "../../vscode/src/wasm/protocol";
import type { ToWorker } from "./worker";

export interface Program {
  /** The bundle of `worker.ts`. */
  script: string;
  module: string;
}

export type ToServer = { files: Map<string, string> } | Message;

/** `null` says that the worker has failed. */
export type FromServer = Message | null;

export type Send = (message: ToServer) => void;

function blobAddress(script: string): string {
  return URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
}

function raise(address: string): void {
  URL.revokeObjectURL(address);
}

export function link({ script, module }: Program, receive: (message: FromServer) => void): Send {
  const worker = new Worker(blobAddress(script));
  const post = (message: ToWorker): void => {
    worker.postMessage(message);
  };
  const channel = new Channel({ create: () => blobAddress(""), raise }, post);
  worker.onmessage = ({ data }: MessageEvent<string>) => {
    receive(channel.receive(data));
  };
  worker.onerror = () => {
    receive(null);
  };
  post({ module, probe: blobAddress("") });
  return (message) => {
    if ("files" in message) {
      post(message);
    } else {
      channel.send(message);
    }
  };
}
