// Reading part of a Blob without the event loop, which a program's call cannot return to.

import { Blocks } from "./blocks.js";
import { stale, type Contents } from "./contents.js";

declare const FileReaderSync: (new () => { readAsArrayBuffer(blob: Blob): ArrayBuffer }) | undefined;

type Read = (blob: Blob) => Uint8Array;

/** A page has only a synchronous request, whose answer must be text. */
function request(blob: Blob): Uint8Array {
  // The first byte keeps the next ones from being taken for a byte order mark.
  const [url, request] = [URL.createObjectURL(new Blob([" ", blob])), new XMLHttpRequest()];
  try {
    request.open("GET", url, false);
    request.overrideMimeType("text/plain; charset=x-user-defined");
    request.send();
  } finally {
    URL.revokeObjectURL(url);
  }
  const [text, bytes] = [request.responseText, new Uint8Array(blob.size)];
  if (text.length !== bytes.length + 1) throw new Error("the read was cut short");
  for (let index = 0; index < bytes.length; index++) bytes[index] = text.charCodeAt(index + 1);
  return bytes;
}

async function findRead(): Promise<Read | undefined> {
  if (typeof FileReaderSync === "function")
    return (blob) => new Uint8Array(new FileReaderSync().readAsArrayBuffer(blob));
  if (typeof XMLHttpRequest !== "function") return undefined;
  // The page's content security policy may forbid it.
  const url = URL.createObjectURL(new Blob());
  const isAllowed = await fetch(url).then(Boolean, () => false);
  URL.revokeObjectURL(url);
  return isAllowed ? request : undefined;
}

let found: Promise<Read | undefined> | undefined;

/** Reads on demand where that can be done, and elsewhere all at once. */
export async function contentsOf(blob: Blob, blocks = new Blocks()): Promise<Contents> {
  const read = await (found ??= findRead());
  if (!read) return new Uint8Array(await blob.arrayBuffer());
  return blocks.buffer({
    length: blob.size,
    subarray(start, end) {
      try {
        return read(blob.slice(start, end));
      } catch (cause) {
        // Browsers refuse to read a `File` once it has changed.
        throw stale({ cause });
      }
    },
  });
}
