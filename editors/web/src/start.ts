// Starts the server in whichever way the browser allows.

import type { Message } from "../../vscode/src/wasm/protocol";
import { type FromServer, link, type Send, type ToServer } from "./link";

/** The bundles of `relay.ts` and `worker.ts`, which the build puts here. */
declare const RELAY_SOURCE: string;
declare const WORKER_SOURCE: string;

const FAILURE = {
  jsonrpc: "2.0",
  method: "window/showMessage",
  params: { type: 1, message: "itype can't run in this browser. You can still edit and save." },
};

/** Goes through the relay. WebKit lets that start no worker, so there the page then does it itself. */
export function start(module: string, receive: (message: Message) => void): Send {
  const program = { script: WORKER_SOURCE, module };
  const report = (message: FromServer): void => {
    receive(message ?? (FAILURE as Message));
  };
  const relay = new Worker(`data:text/javascript,${encodeURIComponent(RELAY_SOURCE)}`);
  let send: Send = (message) => {
    relay.postMessage(message);
  };
  /** All that was sent, until the relay is known to work. */
  let unheard: ToServer[] | undefined = [];
  const hear = (message: FromServer): void => {
    if (message === null && unheard !== undefined) {
      relay.onmessage = relay.onerror = null;
      relay.terminate();
      send = link(program, report);
      unheard.forEach(send);
    } else {
      report(message);
    }
    unheard = undefined;
  };
  relay.onmessage = ({ data }: MessageEvent<FromServer>) => {
    hear(data);
  };
  relay.onerror = () => {
    hear(null);
  };
  relay.postMessage(program);
  return (message) => {
    unheard?.push(message);
    send(message);
  };
}
