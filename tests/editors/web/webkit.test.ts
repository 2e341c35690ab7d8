// The playground in WebKit, the engine of Safari. Playwright drives only its own build of that, so this speaks WebDriver.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { test, type TestContext } from "node:test";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { deflateRawSync } from "node:zlib";

import { BUILT, PATIENCE_MS, serve } from "./playground";

async function freePort(): Promise<string> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return String(port);
}

/** Tries `step` again for as long as it fails. */
async function eventually(step: () => Promise<unknown>): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      await step();
      return;
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await setTimeout(100);
    }
  }
}

/** Opens `address`, and waits until the footer has the `expected` text. */
async function expectFooter(context: TestContext, address: string, expected: RegExp): Promise<void> {
  const port = await freePort();
  const driver = spawn("WebKitWebDriver", ["--host=127.0.0.1", `--port=${port}`], { stdio: "ignore" });
  async function call<Value>(method: string, path: string, body?: object): Promise<Value> {
    const reply = await fetch(`http://127.0.0.1:${port}${path}`, { method, body: body ? JSON.stringify(body) : null });
    const text = await reply.text();
    assert.ok(reply.ok, text);
    return (JSON.parse(text) as { value: Value }).value;
  }
  let session = "/session";
  context.after(() => call("DELETE", session).finally(() => driver.kill()));
  await eventually(() => call("GET", "/status"));
  session += `/${(await call<{ sessionId: string }>("POST", session, { capabilities: {} })).sessionId}`;
  await call("POST", `${session}/url`, { url: address });
  const script = "return document.querySelector('footer').innerText";
  await eventually(async () => {
    assert.match(await call<string>("POST", `${session}/execute/sync`, { script, args: [] }), expected);
  });
}

void test("in WebKit, the page on the disk checks the tour", async (context) => {
  await expectFooter(context, pathToFileURL(BUILT).href, /0 errors, 1 warning/);
});

void test("in WebKit, a served page opens a link, and outlives an overflow of the stack", async (context) => {
  const text = `goal a -> b = \\x. x\ngoal ${"(".repeat(9000)}a${")".repeat(9000)}\n#rank a = 1\n`;
  const link = `${await serve(context)}#code=${deflateRawSync(text).toString("base64url")}`;
  await expectFooter(context, link, /3 errors, 0 warnings/);
});
