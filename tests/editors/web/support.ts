// What `tests/editors/run` provides.

import { mkdirSync, mkdtempSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

export function variable(name: string): string {
  const value = process.env[name];
  if (value === undefined) {
    throw new Error(`${name} is not set: run tests/editors/run`);
  }
  return value;
}

export function folderWith(files: Record<string, string>): string {
  const folder = mkdtempSync(join(tmpdir(), "web-"));
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

/** Searches that outlast any test. There are many, since each one ends when its memory is full. */
export const ENDLESS = [
  "option budget = 1000000000000000\n",
  ...Array.from({ length: 20 }, (_, number) => `#ski (\\x. x x) (\\x. x x) f${String(number)} = S\n`),
].join("");
