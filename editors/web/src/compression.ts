// Bytes as text that fits in a page or a link: compressed, and in the base64 of URLs.

const CHUNK_BYTES = 1 << 16;

/** Not from a blob, which WebKit lets no worker read if the page is on the disk. */
function streamOfBytes(bytes: Uint8Array<ArrayBuffer>): ReadableStream<Uint8Array<ArrayBuffer>> {
  let at = 0;
  return new ReadableStream({
    pull: (output) => {
      if (at < bytes.length) {
        output.enqueue(bytes.slice(at, at + CHUNK_BYTES));
        at += CHUNK_BYTES;
      } else {
        output.close();
      }
    },
  });
}

export function streamOf(base64: string): ReadableStream<Uint8Array<ArrayBuffer>> {
  const binary = atob(base64.replaceAll("-", "+").replaceAll("_", "/"));
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at++) {
    bytes[at] = binary.charCodeAt(at);
  }
  return streamOfBytes(bytes);
}

export async function deflate(text: string): Promise<string> {
  const stream = streamOfBytes(new TextEncoder().encode(text)).pipeThrough(new CompressionStream("deflate-raw"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Fails if `packed` is damaged, or holds more than `limit` bytes. */
export async function inflate(packed: string, limit: number): Promise<ArrayBuffer> {
  let size = 0;
  const bound = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, output) => {
      size += chunk.length;
      if (size > limit) {
        throw new RangeError("too large");
      }
      output.enqueue(chunk);
    },
  });
  const stream = streamOf(packed).pipeThrough(new DecompressionStream("deflate-raw"));
  return new Response(stream.pipeThrough(bound)).arrayBuffer();
}
