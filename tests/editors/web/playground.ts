// The playground in real Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { after, test, type TestContext } from "node:test";

import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from "playwright-core";

import { folderWith, variable } from "./support";

/** Only a failing test ever waits this long. */
export const PATIENCE_MS = Number(process.env.ITYPE_PATIENCE_MS ?? 90_000);

export const BUILT = join(variable("REPOSITORY"), "editors/web/dist/index.html");

export class Playground {
  constructor(
    readonly page: Page,
    /** Where the page is served. */
    readonly address: string,
  ) {}

  get editor(): Locator {
    return this.page.locator(".cm-content");
  }

  get panel(): Locator {
    return this.page.locator("#goal");
  }

  line(text: string): Locator {
    return this.page.locator(".cm-line", { hasText: text });
  }

  button(name: string): Locator {
    return this.page.getByRole("button", { name, exact: true });
  }

  async upload(name: string, content: string | Buffer): Promise<void> {
    await this.page.locator("#upload").setInputFiles({ name, mimeType: "text/plain", buffer: Buffer.from(content) });
  }

  /** Loads the page, and opens a file in it. */
  async start(text: string): Promise<void> {
    await this.page.goto(this.address);
    await this.upload("mine.itype", text);
    await this.page.locator("option:checked", { hasText: "mine.itype" }).waitFor({ state: "attached" });
  }

  async press(...keys: string[]): Promise<void> {
    for (const key of keys) {
      await this.page.keyboard.press(key);
    }
  }

  /** The path of the file that Ctrl+S saves. */
  async save(): Promise<string> {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.editor.press("Control+s")]);
    const path = join(folderWith({}), download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  async screenshot(name: string): Promise<void> {
    const folder = process.env.ITYPE_SCREENSHOTS;
    if (folder !== undefined) {
      await this.page.screenshot({ path: join(folder, `playground-${name}.png`) });
    }
  }
}

/** Serves the page until the test ends, and gives its address. */
export async function serve(context: TestContext): Promise<string> {
  const server = createServer((_, response) => response.setHeader("Content-Type", "text/html").end(readFileSync(BUILT)));
  await once(server.listen(0, "127.0.0.1"), "listening");
  context.after(() => server.close());
  return `http://127.0.0.1:${String((server.address() as AddressInfo).port)}/`;
}

let browser: Browser | undefined;
after(() => browser?.close());

/** Each scenario also requires that the page throws nothing, and asks for nothing but itself. */
export function scenario(name: string, options: BrowserContextOptions, steps: (playground: Playground) => Promise<void>): void {
  void test(name, async (context) => {
    browser ??= await chromium.launch({
      executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    const address = await serve(context);
    const session = await browser.newContext({ viewport: { width: 1280, height: 720 }, ...options });
    context.after(() => session.close());
    session.setDefaultTimeout(PATIENCE_MS);
    const faults: string[] = [];
    session.on("weberror", (fault) => faults.push(String(fault.error())));
    session.on("console", (line) => line.text().includes("Content Security Policy") && faults.push(line.text()));
    session.on("request", (request) => request.isNavigationRequest() || /^(blob|data):/.test(request.url()) || faults.push(request.url()));
    const playground = new Playground(await session.newPage(), address);
    await steps(playground).catch(async (error: unknown) => {
      await playground.screenshot(`failure-${name.replace(/\W+/g, "-")}`);
      throw new Error([String(error), ...faults].join("\n"), { cause: error });
    });
    assert.deepEqual(faults, []);
  });
}
