// Builds a .vsix with this platform's server inside.
//
//   --server FILE   an itype binary to use, in place of building the release one
//   --out FILE      where to write the package

import { execFileSync } from "node:child_process";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

import { createVSIX } from "@vscode/vsce";
import { build } from "esbuild";

const root = dirname(dirname(fileURLToPath(import.meta.url)));
const target = `${process.platform}-${process.arch}`;

/** @returns {string} the path of the binary */
function buildServer() {
  const flags = ["--release", "--locked", "--package=itype", "--message-format=json-render-diagnostics"];
  const output = execFileSync("cargo", ["build", ...flags], {
    cwd: root,
    encoding: "utf8",
    stdio: ["ignore", "pipe", "inherit"],
  });
  const messages = output.trim().split("\n").map((line) => JSON.parse(line));
  return messages.findLast((message) => message.executable).executable;
}

/**
 * npm runs a script in the package's folder, but a path is meant from where it was typed.
 * @param {string} path
 * @returns {string}
 */
function asTyped(path) {
  return resolve(process.env.INIT_CWD ?? ".", path);
}

const { values } = parseArgs({ options: { server: { type: "string" }, out: { type: "string" } } });

const server = values.server ? asTyped(values.server) : buildServer();
for (const folder of ["dist", "server"]) {
  rmSync(join(root, folder), { recursive: true, force: true });
  mkdirSync(join(root, folder));
}
copyFileSync(server, join(root, "server", process.platform === "win32" ? "itype.exe" : "itype"));

const bundle = { absWorkingDir: root, bundle: true, minify: true, outdir: "dist" };
await build({ ...bundle, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] });
await build({ ...bundle, entryPoints: ["panel/main.ts", "panel/style.css"] });

await createVSIX({
  cwd: root,
  packagePath: asTyped(values.out ?? `itype-${target}.vsix`),
  target,
  dependencies: false,
  allowMissingRepository: true,
  skipLicense: true,
});
