// Crashes that are no overflow. A fault is planted in the host, and ends the module as a panic does.

import assert from "node:assert/strict";
import { EventEmitter, on } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import type { Message } from "../../../editors/vscode/src/wasm/protocol";
import { Supervisor } from "../../../editors/vscode/src/wasm/supervisor";

interface Received extends Message {
  params?: Message["params"] & { diagnostics?: { code: string; message: string; range: { start: { line: number } } }[] };
  result?: unknown;
}

const textDocument = { uri: "file:///course/a.itype" };

function fail(): never {
  throw new Error("out of order");
}

/** A server with `text` open, whose every use of a file crashes it. */
function serverWith(text: string): {
  send: (method: string, params: object, id?: number) => void;
  next: (isWanted: (message: Received) => boolean) => Promise<Received>;
} {
  const output = new EventEmitter();
  const messages = on(output, "message");
  const module = WebAssembly.compile(readFileSync(join(__dirname, "itype.wasm")));
  const post = (json: string): boolean => output.emit("message", JSON.parse(json));
  const supervisor = new Supervisor<null>(module, { read: fail, list: fail, post, isRaised: () => false });
  const send = (method: string, params: object, id?: number): void => {
    supervisor.receive({ message: { jsonrpc: "2.0", id, method, params }, followed: null });
  };
  const next = async (isWanted: (message: Received) => boolean): Promise<Received> => {
    const [message] = (await messages.next()).value as [Received];
    return isWanted(message) ? message : next(isWanted);
  };
  send("initialize", { capabilities: {} }, 0);
  send("textDocument/didOpen", { textDocument: { ...textDocument, languageId: "itype", version: 1, text } });
  return { send, next };
}

void test("a crash in one item of many gets `internal`, and the others their verdicts", async () => {
  const goals = "goal a -> a = \\x. x\n".repeat(100);
  const { next } = serverWith(`${goals}goal a -> b = \\x. x\nimport "b.itype"\n${goals}`);
  const { params } = await next(({ method }) => method === "textDocument/publishDiagnostics");
  const found = params?.diagnostics ?? [];
  assert.deepEqual(found.map(({ code, range }) => [range.start.line, code]), [[100, "type-error"], [101, "internal"]]);
  assert.match(found[1]?.message ?? "", /out of order/);
});

void test("a crash in a request costs that request", async () => {
  const { send, next } = serverWith("goal a -> a = ?\n");
  send("workspace/symbol", { query: "" }, 1);
  send("itype/holes", { textDocument }, 2);
  assert.match((await next(({ id }) => id === 1)).error?.message ?? "", /out of order/);
  assert.deepEqual((await next(({ id }) => id === 2)).result, [{ start: { line: 0, character: 14 }, end: { line: 0, character: 15 } }]);
});
