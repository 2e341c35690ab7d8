// Finds the program to run as the server.

import { execFile } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import * as path from "node:path";
import { promisify } from "node:util";

import * as vscode from "vscode";

const INSTALL = "cargo install --locked --path server/cli";

/** A native program, or the folder with the WebAssembly module and its worker. */
export type Located = { command: string } | { webAssembly: string };

/** The server, or nothing after telling the user what to do about it. */
export async function locateServer(extensionPath: string): Promise<Located | undefined> {
  const configured = configuredPath();
  const bundled = path.join(extensionPath, "server", process.platform === "win32" ? "itype.exe" : "itype");
  const command = configured ?? (existsSync(bundled) ? bundled : "itype");
  try {
    await promisify(execFile)(command, ["--version"], { cwd: extensionPath });
    return { command };
  } catch (error) {
    const webAssembly = path.join(extensionPath, "dist");
    if (configured === undefined && existsSync(path.join(webAssembly, "itype.wasm"))) {
      return { webAssembly };
    }
    const missing = error instanceof Error && "code" in error && error.code === "ENOENT";
    const fault = `The itype server "${command}" ${missing ? "was not found" : "does not run"}.`;
    const remedy =
      configured === undefined
        ? `Install the .vsix built for this platform, or run "${INSTALL}" in the itype sources and set itype.server.path.`
        : "Correct the setting itype.server.path, or clear it to use the server inside the extension.";
    void complain(`${fault} ${remedy}`);
    return undefined;
  }
}

/** Until a workspace is trusted, VS Code hides its value of the setting, and no path leads into it. */
function configuredPath(): string | undefined {
  const setting = vscode.workspace.getConfiguration("itype").get("server.path", "").trim();
  if (setting === "") {
    return undefined;
  }
  if (/^~[/\\]/.test(setting)) {
    return path.join(homedir(), setting.slice(2));
  }
  const folder = vscode.workspace.isTrusted ? vscode.workspace.workspaceFolders?.[0] : undefined;
  const isBareName = path.basename(setting) === setting;
  return folder && !isBareName ? path.resolve(folder.uri.fsPath, setting) : setting;
}

async function complain(message: string): Promise<void> {
  if (await vscode.window.showErrorMessage(message, "Open Settings")) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "itype.server.path");
  }
}
