// A worker between the page and the server's worker. Its first message is the program.
//
// On the disk, Chromium lets no worker read the page's blobs, which are the signals. A worker with a
// `data:` address has an origin of its own, which it shares with those that it starts.

import { link, type Program, type Send, type ToServer } from "./link";

let send: Send | undefined;

addEventListener("message", ({ data }: MessageEvent<Program | ToServer>) => {
  if ("module" in data) {
    send = link(data, (message) => {
      postMessage(message);
    });
  } else {
    send?.(data);
  }
});
