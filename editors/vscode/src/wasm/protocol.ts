// What passes between a client and the worker that runs the WebAssembly server.

/** A JSON-RPC request, notification or reply. */
export interface Message {
  jsonrpc: string;
  id?: number | string | null;
  method?: string;
  params?: { id?: number | string; token?: string; value?: { kind?: string }; textDocument?: { uri: string } };
  error?: { code: number; message: string };
}

/**
 * A message for the server. A worker receives nothing while it computes, so each comes with signals
 * that the client can raise later, and that the worker can poll meanwhile.
 */
export interface Envelope<Signal> {
  message: Message;
  /** Raised when the next message is sent. */
  followed: Signal;
  /** For a request: raised when it is cancelled, or the text changes. */
  obsolete?: Signal;
}

export function isRequest(message: Message): message is Message & { id: number | string; method: string } {
  return message.method !== undefined && message.id !== undefined && message.id !== null;
}

export function changesText({ method }: Message): boolean {
  return method === "textDocument/didChange" || method === "textDocument/didClose";
}
