// Builds the playground as one file, dist/index.html.
//
//   --module FILE   a WebAssembly module to use, in place of building it

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";

import { bundledPackages, crates, notices } from "../vscode/scripts/notices.mjs";

const here = dirname(fileURLToPath(import.meta.url));
const root = join(here, "../..");
/** The npm packages in the bundles. */
const packages = [];

/**
 * @param {string} entry
 * @param {Record<string, string>} define
 * @returns {Promise<string>}
 */
async function bundle(entry, define = {}) {
  const options = { absWorkingDir: here, bundle: true, minify: true, write: false, metafile: true, define };
  const { outputFiles, metafile } = await build({ ...options, entryPoints: [entry] });
  packages.push(...bundledPackages(metafile, here));
  return outputFiles[0].text;
}

/** @returns {{name: string, text: string}[]} with the tour first, since the page opens with that */
function examples() {
  const folder = join(root, "examples");
  const names = readdirSync(folder, { recursive: true }).map((name) => name.replaceAll("\\", "/"));
  const rank = (name) => (name === "tour.itype" ? 0 : name.split("/").length);
  const sorted = names.filter((name) => name.endsWith(".itype")).sort((a, b) => rank(a) - rank(b) || a.localeCompare(b));
  return sorted.map((name) => ({ name, text: readFileSync(join(folder, name), "utf8") }));
}

/** @returns {string} a comment with the licences of all that is in the page */
function licences() {
  const own = { name: "itype", texts: [readFileSync(join(root, "LICENSE-MIT"), "utf8")] };
  const text = notices("This page", [own, ...packages, ...crates("itype-wasm", "wasm32-unknown-unknown")]);
  return `<!--\n${text.replace(/--!?>/g, "->")}\n-->\n`;
}

const { values } = parseArgs({ options: { module: { type: "string" } } });
const module = values.module
  ? resolve(process.env.INIT_CWD ?? ".", values.module)
  : execFileSync("bash", [join(root, "server/wasm/build")], { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] }).trim();

const script = await bundle("src/main.ts", {
  RELAY_SOURCE: JSON.stringify(await bundle("src/relay.ts")),
  WORKER_SOURCE: JSON.stringify(await bundle("src/worker.ts")),
});
const parts = {
  // Nothing can be fetched from anywhere, and no other script can run. CodeMirror writes its styles inline.
  policy: [
    "default-src 'none'",
    `script-src 'sha256-${createHash("sha256").update(script).digest("base64")}' 'wasm-unsafe-eval'`,
    "worker-src blob: data:",
    "connect-src blob:",
    "style-src 'unsafe-inline'",
    "img-src data:",
    "base-uri 'none'",
    "form-action 'none'",
  ].join("; "),
  style: await bundle("src/style.css"),
  contents: JSON.stringify({ examples: examples() }).replaceAll("<", "\\u003c"),
  // pb=0 suits data with no alignment.
  module: execFileSync("xz", ["--stdout", "--lzma2=pb=0", module], { maxBuffer: Infinity }).toString("base64url"),
  script,
};
const page = readFileSync(join(here, "src/index.html"), "utf8").replace(/\{\{(\w+)\}\}/g, (_, name) => parts[name]) + licences();

mkdirSync(join(here, "dist"), { recursive: true });
writeFileSync(join(here, "dist/index.html"), page);
const megabytes = (text) => (text.length / 1e6).toFixed(2);
process.stdout.write(`dist/index.html: ${megabytes(page)} MB, or ${megabytes(gzipSync(page))} MB with gzip\n`);
