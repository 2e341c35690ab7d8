// Gathers the licences of the code that a build has inside it. As a command it prints those of a native binary:
//
//   node notices.mjs RUST_TARGET [LICENCE_OF_A_C_LIBRARY]

import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

/** @typedef {{ name: string, texts: string[] }} Component */

const script = fileURLToPath(import.meta.url);
const repository = resolve(script, "../../../..");

/**
 * @param {string[]} words
 * @returns {string}
 */
function cargo(...words) {
  return execFileSync("cargo", [...words, "--locked"], { cwd: repository, encoding: "utf8", maxBuffer: Infinity });
}

/**
 * A package with every licence file in and under its folder, since a crate may hold a C library with its own.
 * @param {{ name: string, version: string, license?: string, authors?: string[] }} manifest
 * @param {string} folder
 * @returns {Component}
 */
function component({ name, version, license, authors = [] }, folder) {
  const isLicence = /^(licen[cs]e|copying|copyright|notice|unlicense)(?!.*\.(rs|[cm]?[jt]s)$)/i;
  const texts = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && isLicence.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => !path.slice(folder.length).includes("node_modules"))
    .sort()
    .map((path) => readFileSync(path, "utf8"));
  if (texts.length === 0) {
    if (!license) {
      throw new Error(`${name} ${version} states no licence, so it can't be released`);
    }
    const by = authors.length === 0 ? "" : ` Its authors are ${authors.join(", ")}.`;
    texts.push(`The package has no licence file. Its manifest gives the licence as ${license}.${by}`);
  }
  return { name: `${name} ${version}`, texts };
}

/**
 * What a crate of the workspace links in on a Rust target.
 * @param {string} crate
 * @param {string} target
 * @returns {Component[]}
 */
export function crates(crate, target) {
  const tree = cargo("tree", `--package=${crate}`, `--target=${target}`, "--edges=normal,no-proc-macro", "--prefix=none");
  const linked = new Set(tree.split("\n").map((line) => line.split(" ", 2).join(" ")));
  const { packages } = JSON.parse(cargo("metadata", "--format-version=1", `--filter-platform=${target}`));
  const standardLibrary = {
    name: "The Rust standard library",
    texts: ["Copyright The Rust Project Contributors. It is under the MIT or the Apache-2.0 licence."],
  };
  return packages
    .filter(({ name, version, source }) => source !== null && linked.has(`${name} v${version}`))
    .map((manifest) => component(manifest, dirname(manifest.manifest_path)))
    .concat(standardLibrary);
}

/**
 * The npm packages that esbuild has put into a bundle.
 * @param {import("esbuild").Metafile} metafile
 * @param {string} root the folder that esbuild worked in
 * @returns {Component[]}
 */
export function bundledPackages(metafile, root) {
  const folders = Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []);
  return [...new Set(folders)]
    .map((folder) => resolve(root, folder))
    .map((folder) => component(JSON.parse(readFileSync(join(folder, "package.json"), "utf8")), folder));
}

/**
 * Each text once, under the names of all that have it.
 * @param {string} subject what has the components inside it
 * @param {Component[]} components
 * @returns {string}
 */
export function notices(subject, components) {
  /** @type {Map<string, Set<string>>} */
  const holders = new Map();
  for (const { name, texts } of components) {
    for (const text of texts.map((text) => text.replaceAll("\r\n", "\n").trim())) {
      holders.set(text, (holders.get(text) ?? new Set()).add(name));
    }
  }
  const rule = "=".repeat(80);
  const sections = [...holders].map(([text, names]) => `${rule}\n${[...names].join("\n")}\n${rule}\n\n${text}\n`);
  return [`${subject} contains the software below, under these licences.\n`, ...sections].join("\n");
}

/**
 * @param {string} target
 * @param {string[]} cLicences files, each in a folder that is named after its library
 * @returns {string}
 */
export function nativeNotices(target, cLicences = []) {
  const libraries = cLicences.map((path) => ({ name: basename(dirname(path)), texts: [readFileSync(path, "utf8")] }));
  return notices("The itype command", [...crates("itype", target), ...libraries]);
}

if (realpathSync(process.argv[1]) === script) {
  const [target, ...cLicences] = process.argv.slice(2);
  process.stdout.write(nativeNotices(target, cLicences));
}
