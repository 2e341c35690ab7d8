// The WebAssembly server under Node, as the VS Code extension runs it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test, type TestContext } from "node:test";
import { pathToFileURL } from "node:url";

import { createMessageConnection, type MessageConnection, StreamMessageReader, StreamMessageWriter } from "../../../editors/vscode/node_modules/vscode-jsonrpc/node";
import { startWorker } from "../../../editors/vscode/src/wasm/transports";
import { ENDLESS, folderWith, variable } from "./support";

interface Diagnostic {
  code: string;
  message: string;
}

const WHOLE = { start: { line: 0, character: 0 }, end: { line: 1e9, character: 0 } };

class Client {
  readonly connection: MessageConnection;
  private readonly diagnostics = new Map<string, Diagnostic[]>();

  constructor(context: TestContext, kind: "native" | "wasm", folder?: string) {
    const { reader, writer } = kind === "wasm" ? startWorker(__dirname) : startProcess();
    this.connection = createMessageConnection(reader, writer);
    context.after(() => {
      this.connection.end();
    });
    this.connection.onNotification("textDocument/publishDiagnostics", (report: { uri: string; diagnostics: Diagnostic[] }) => {
      this.diagnostics.set(report.uri, report.diagnostics);
    });
    this.connection.onRequest("window/workDoneProgress/create", () => null);
    this.connection.listen();
    const rootUri = folder && pathToFileURL(folder).href;
    void this.connection.sendRequest("initialize", { rootUri, capabilities: { window: { workDoneProgress: true } } });
  }

  async open(path: string): Promise<string> {
    const textDocument = { uri: pathToFileURL(path).href, languageId: "itype", version: 1, text: readFileSync(path, "utf8") };
    await this.connection.sendNotification("textDocument/didOpen", { textDocument });
    return textDocument.uri;
  }

  ask<Reply>(method: string, uri: string, params: object = {}): Promise<Reply> {
    return this.connection.sendRequest(method, { textDocument: { uri }, ...params });
  }

  async settled(uri: string): Promise<Diagnostic[]> {
    await this.ask("itype/waitForDiagnostics", uri);
    return this.diagnostics.get(uri) ?? assert.fail(`no diagnostics for ${uri}`);
  }

  /** The diagnostics judge what is written, and the hints have what is computed. */
  async verdicts(path: string): Promise<object> {
    const uri = await this.open(path);
    // Words of 32 bits take less memory, so the steps may run out where natively the memory does.
    const diagnostics = (await this.settled(uri)).map((it) => (it.code === "gave-up" ? { ...it, message: "" } : it));
    const found = { diagnostics, hints: await this.ask("textDocument/inlayHint", uri, { range: WHOLE }) };
    await this.connection.sendNotification("textDocument/didClose", { textDocument: { uri } });
    return found;
  }
}

function startProcess(): ReturnType<typeof startWorker> {
  const { stdin, stdout } = spawn(variable("ITYPE"), ["lsp"], { stdio: ["pipe", "pipe", "inherit"] });
  return { reader: new StreamMessageReader(stdout), writer: new StreamMessageWriter(stdin) };
}

void test("the conformance files and the examples get the native verdicts", async (context) => {
  const [native, wasm] = [new Client(context, "native"), new Client(context, "wasm")];
  for (const folder of ["tests/conformance", "examples", "examples/course"]) {
    const names = readdirSync(join(variable("REPOSITORY"), folder)).filter((name) => name.endsWith(".itype"));
    assert.notEqual(names.length, 0);
    for (const name of names) {
      await context.test(`${folder}/${name}`, async () => {
        const path = join(variable("REPOSITORY"), folder, name);
        const [actual, expected] = await Promise.all([wasm.verdicts(path), native.verdicts(path)]);
        assert.deepEqual(actual, expected);
      });
    }
  }
});

void test("the deepest nesting that the language allows is checked, and more gets `limit`", async (context) => {
  const nested = (depth: number): string => `#infer ${"(".repeat(depth)}\\x. x${")".repeat(depth)} = a -> a\n`;
  const folder = folderWith({ "deep.itype": `system simple\n${nested(9_990)}${nested(10_001)}` });
  const client = new Client(context, "wasm");
  const found = await client.settled(await client.open(join(folder, "deep.itype")));
  assert.deepEqual(found.map(({ code, message }) => [code, message]), [["limit", "this is nested more than 10000 levels deep"]]);
});

void test("imports come from the disk, and a rename reaches files that are not open", async (context) => {
  const folder = folderWith({
    "неделя 1/base.itype": "assume unit : a\n",
    "user.itype": 'import "неделя 1/base.itype"\ngoal a = unit\n',
    "lost.itype": 'import "absent.itype"\n',
  });
  const client = new Client(context, "wasm", folder);
  const base = await client.open(join(folder, "неделя 1/base.itype"));
  const params = { position: { line: 0, character: 8 }, newName: "point" };
  const { changes } = await client.ask<{ changes: object }>("textDocument/rename", base, params);
  assert.deepEqual(Object.keys(changes).sort(), [base, pathToFileURL(join(folder, "user.itype")).href].sort());

  const [missing] = await client.settled(await client.open(join(folder, "lost.itype")));
  assert.match(missing?.message ?? "", /there is no such file/);
});

void test("an endless search holds up neither a request nor an edit", async (context) => {
  const client = new Client(context, "wasm");
  const searching = new Promise((resolve) => client.connection.onUnhandledProgress(resolve));
  const uri = await client.open(join(folderWith({ "endless.itype": `${ENDLESS}goal a -> a = ?\n` }), "endless.itype"));
  await searching;
  assert.equal((await client.ask<unknown[]>("itype/holes", uri)).length, 1);

  const contentChanges = [{ text: "goal a -> b = \\x. x\n" }];
  await client.connection.sendNotification("textDocument/didChange", { textDocument: { uri, version: 2 }, contentChanges });
  assert.equal((await client.settled(uri)).length, 1);
});
