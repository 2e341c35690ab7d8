// A real VS Code, with the packaged extension installed, driven through a browser.

import { type ChildProcess, execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";

import { type Browser, chromium, type FrameLocator, type Locator, type Page } from "playwright-core";

/** Only a failing test ever waits this long. */
const PATIENCE_MS = 90_000;

const QUIET_SETTINGS = {
  "chat.disableAIFeatures": true,
  "editor.minimap.enabled": false,
  "editor.fontFamily": "DejaVu Sans Mono",
  "editor.stickyScroll.enabled": false,
  "breadcrumbs.enabled": false,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

export interface Setup {
  /** The files of the workspace. The first is opened. */
  files: Record<string, string>;
  settings?: Record<string, unknown>;
  trusted?: boolean;
}

function variable(name: string): string {
  const value = process.env[name];
  if (value === undefined) {
    throw new Error(`${name} is not set: run tests/editors/run`);
  }
  return value;
}

function write(path: string, text: string): void {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
}

/** Repeats `attempt` until it succeeds: the workbench drops what it is told before it is ready. */
export async function eventually<T>(attempt: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) {
        throw error;
      }
      await sleep(200);
    }
  }
}

export class Workbench {
  readonly home = mkdtempSync(join(tmpdir(), "workbench-"));
  readonly folder = join(this.home, "course");
  page!: Page;
  private server: ChildProcess | undefined;
  private browser: Browser | undefined;

  async start({ files, settings = {}, trusted = true }: Setup): Promise<void> {
    Object.entries(files).forEach(([name, text]) => {
      write(join(this.folder, name), text);
    });
    write(join(this.home, "data/User/settings.json"), JSON.stringify({ ...QUIET_SETTINGS, ...settings }));
    const address = await this.serve(trusted);
    this.browser = await chromium.launch({
      executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
      args: ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
    this.page = await this.browser.newPage({ viewport: { width: 1280, height: 560 } });
    this.page.setDefaultTimeout(PATIENCE_MS);
    const first = `vscode-remote://${new URL(address).host}${join(this.folder, Object.keys(files)[0] ?? "")}`;
    const query = new URLSearchParams({ folder: this.folder, payload: JSON.stringify([["openFile", first]]) });
    await this.page.goto(`${address}?${query.toString()}`);
    await this.text.waitFor();
  }

  async stop(): Promise<void> {
    await this.browser?.close();
    this.killServer();
  }

  /** The lines of the editor. */
  get text(): Locator {
    return this.page.locator(".editor-instance .view-lines").first();
  }

  get panel(): FrameLocator {
    return this.page.frameLocator("iframe.webview").frameLocator("#active-frame");
  }

  /** Runs a command by its title in the palette. */
  async command(title: string): Promise<void> {
    await this.pick(`>${title}`, title);
  }

  async goTo(line: number, column: number): Promise<void> {
    await this.pick(`:${String(line)}:${String(column)}`, `line ${String(line)}`);
    await this.page.locator(".statusbar").getByText(`Ln ${String(line)}, Col ${String(column)}`).waitFor();
  }

  /** Presses a key for each character, at the pace of a quick typist. */
  async type(text: string): Promise<void> {
    await this.page.keyboard.type(text, { delay: 80 });
  }

  /** Takes the entry that reads `label` from the quick pick that `query` opens. */
  async pick(query: string, label: string): Promise<void> {
    const widget = this.page.locator(".quick-input-widget");
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.locator(".command-center-center").click({ timeout: 3000 });
      await widget.locator("input").fill(query, { timeout: 3000 });
      await widget.locator(".monaco-list-row", { hasText: label }).first().click({ timeout: 3000 });
    });
  }

  async screenshot(name: string): Promise<void> {
    const folder = process.env.ITYPE_SCREENSHOTS;
    if (folder !== undefined) {
      await this.page.mouse.move(0, 0);
      await sleep(1500);
      await this.page.screenshot({ path: join(folder, `${name}.png`) });
    }
  }

  private async serve(trusted: boolean): Promise<string> {
    const env = { PATH: process.env.PATH, HOME: this.home, EXTENSIONS_GALLERY: "{}" };
    const common = [
      join(variable("CODE_SERVER"), "out/node/entry.js"),
      `--user-data-dir=${join(this.home, "data")}`,
      `--extensions-dir=${join(this.home, "extensions")}`,
      "--disable-telemetry",
      "--disable-update-check",
    ];
    execFileSync(process.execPath, [...common, "--install-extension", variable("VSIX")], { env, stdio: "pipe" });

    const serving = ["--bind-addr=127.0.0.1:0", "--auth=none", "--disable-proxy"];
    const flags = [...common, ...serving, ...(trusted ? ["--disable-workspace-trust"] : [])];
    // In a process group of its own, so that one signal also ends the extension host and itype.
    const server = spawn(process.execPath, flags, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    this.server = server;
    process.once("exit", () => {
      this.killServer();
    });
    for await (const line of createInterface(server.stdout)) {
      const address = /http:\/\/127\.0\.0\.1:\d+\//.exec(line);
      if (address) {
        server.stdout.resume();
        return address[0];
      }
    }
    throw new Error("VS Code ended before it listened");
  }

  private killServer(): void {
    if (this.server?.pid !== undefined && this.server.exitCode === null) {
      process.kill(-this.server.pid, "SIGKILL");
    }
    this.server = undefined;
  }
}

// By default a signal ends Node without running its exit handlers.
void Promise.race(["SIGINT", "SIGTERM"].map((signal) => once(process, signal))).then(() => process.exit(1));
