// The ways in and out for a file: a link, an upload and a download. A failure's message is for the user.

import { deflate, inflate } from "./compression";
import type { TextFile } from "./library";

/** The language's own limit. */
const MAX_MB = 16;

/** The file goes after the `#`, which a browser sends to no server. */
export async function linkTo({ name, text }: TextFile): Promise<string> {
  const link = new URL(location.href);
  link.hash = new URLSearchParams({ name: name.replace(/.*\//, ""), code: await deflate(text) }).toString();
  return link.href;
}

export async function fileInLink(hash: string): Promise<TextFile | undefined> {
  const fields = new URLSearchParams(hash.slice(1));
  const code = fields.get("code");
  if (code === null) {
    return undefined;
  }
  const bytes = await inflate(code, MAX_MB << 20).catch(() => {
    throw new Error(`The link can't be read: it was cut short or changed, or holds more than ${String(MAX_MB)} MB.`);
  });
  // It becomes the name of a download, so a link can't choose its ending.
  const stem = (fields.get("name") ?? "").replace(/\.itype$/, "").replace(/[\p{C}/\\]|^\.+/gu, "");
  return { name: `${Array.from(stem).slice(0, 80).join("") || "shared"}.itype`, text: new TextDecoder().decode(bytes) };
}

export async function readUpload(file: File): Promise<TextFile> {
  if (file.size > MAX_MB << 20) {
    throw new Error(`${file.name} is larger than the limit of ${String(MAX_MB)} MB.`);
  }
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[bytes.subarray(0, 2).join()] ?? "utf-8";
  try {
    return { name: file.name, text: new TextDecoder(encoding, { fatal: true }).decode(bytes) };
  } catch {
    throw new Error(`${file.name} is not text in UTF-8 or UTF-16. Save it as plain text, in UTF-8.`);
  }
}

export function download({ name, text }: TextFile): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name.replace(/.*\//, "") }).click();
  // Some browsers read it only after the user has chosen a folder.
  setTimeout(() => {
    URL.revokeObjectURL(href);
  }, 600_000);
}
