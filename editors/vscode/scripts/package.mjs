// Builds a .vsix with a native server inside, and the WebAssembly server for wherever that does not run.
//
//   --server FILE       an itype binary to use, in place of building the release one
//   --target PLATFORM   the platform of that binary, such as win32-x64, if it is not this machine's
//   --notices FILE      the licences of what is in that binary, as notices.mjs prints them
//   --module FILE       a WebAssembly module to use, in place of building it; by default $ITYPE_WASM
//   --universal         leave the native server out, so that the package suits every platform
//   --native-only       leave the WebAssembly server out
//   --out FILE          where to write the package

import { execFileSync } from "node:child_process";
import { copyFileSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";

import { createVSIX, listFiles, PackageManager } from "@vscode/vsce";
import { build } from "esbuild";

import { bundledPackages, crates, nativeNotices, notices } from "./notices.mjs";

const root = dirname(dirname(fileURLToPath(import.meta.url)));

/** @returns {string} Rust's name for this machine's platform */
function hostTarget() {
  return execFileSync("rustc", ["--print", "host-tuple"], { encoding: "utf8" }).trim();
}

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

/** @returns {string} the path of the WebAssembly module */
function buildModule() {
  const script = join(root, "../../server/wasm/build");
  return execFileSync("bash", [script], { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();
}

/**
 * npm runs a script in the package's folder, but a path is meant from where it was typed.
 * @param {string} path
 * @returns {string}
 */
function asTyped(path) {
  return resolve(process.env.INIT_CWD ?? ".", path);
}

/**
 * @param {string} name of a file at the top of the repository
 * @returns {string}
 */
function topFile(name) {
  return readFileSync(join(root, "../..", name), "utf8");
}

/**
 * Packs what .vscodeignore admits, with the icon and the licences.
 * @param {string} packagePath
 * @param {string | undefined} target
 * @param {string} thirdPartyNotices
 * @returns {Promise<void>}
 */
async function pack(packagePath, target, thirdPartyNotices) {
  const stage = mkdtempSync(join(tmpdir(), "itype-vsix-"));
  try {
    const files = await listFiles({ cwd: root, packageManager: PackageManager.None });
    for (const file of [...files, "icon.png"]) {
      cpSync(join(root, file), join(stage, file));
    }
    const manifest = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
    const choice = "itype is under either of the two licences below, at your choice.\n";
    const generated = {
      ".vscodeignore": "",
      "package.json": JSON.stringify({ ...manifest, icon: "icon.png" }, null, 2),
      "LICENSE.txt": [choice, topFile("LICENSE-MIT"), topFile("LICENSE-APACHE")].join("\n"),
      "THIRD-PARTY-NOTICES.txt": thirdPartyNotices,
    };
    for (const [name, text] of Object.entries(generated)) {
      writeFileSync(join(stage, name), text);
    }
    await createVSIX({ cwd: stage, packagePath, target, dependencies: false, allowMissingRepository: true });
  } finally {
    rmSync(stage, { recursive: true });
  }
}

const [text, flag] = [{ type: "string" }, { type: "boolean" }];
const { values } = parseArgs({
  options: { server: text, target: text, notices: text, module: text, universal: flag, "native-only": flag, out: text },
});
if (values.universal && (values.server || values.target || values["native-only"])) {
  throw new Error("--universal packs no native server, so it excludes --server, --target and --native-only");
}
if (values.target && !(values.server && values.notices)) {
  throw new Error("--target needs --server and --notices, since only this machine's server can be built here");
}
const target = values.universal ? undefined : (values.target ?? `${process.platform}-${process.arch}`);

for (const folder of ["dist", "server"]) {
  rmSync(join(root, folder), { recursive: true, force: true });
  mkdirSync(join(root, folder));
}

const bundle = { absWorkingDir: root, bundle: true, minify: true, metafile: true, outdir: "dist" };
const bundles = [
  await build({ ...bundle, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }),
  await build({ ...bundle, entryPoints: ["src/wasm/worker.ts"], platform: "node" }),
  await build({ ...bundle, entryPoints: ["panel/main.ts", "panel/style.css"] }),
];
const allNotices = [notices("The extension", bundles.flatMap(({ metafile }) => bundledPackages(metafile, root)))];

if (target !== undefined) {
  const server = values.server ? asTyped(values.server) : buildServer();
  copyFileSync(server, join(root, "server", target.startsWith("win32") ? "itype.exe" : "itype"));
  allNotices.push(values.notices ? readFileSync(asTyped(values.notices), "utf8") : nativeNotices(hostTarget()));
}
if (!values["native-only"]) {
  const module = values.module ?? process.env.ITYPE_WASM;
  copyFileSync(module ? asTyped(module) : buildModule(), join(root, "dist/itype.wasm"));
  allNotices.push(notices("The WebAssembly server", crates("itype-wasm", "wasm32-unknown-unknown")));
}

await pack(asTyped(values.out ?? `itype-${target ?? "universal"}.vsix`), target, allNotices.join("\n"));
