// Makes an image's layers from its origin.

import type { Source } from "../component/imports.js";
import { ArchiveError } from "../errors.js";
import { loadReader } from "../platform.js";
import { requireKnown, toSize } from "../values.js";
import { openArchive } from "./archive.js";
import { contentsOf } from "./blob.js";
import { SMALL, type Contents, type OpenFile } from "./contents.js";
import { folderSource } from "./folder.js";
import { ownSource } from "./listed.js";
import { disk, type ImageOptions, type Origin } from "./origin.js";

export { walk } from "./folder.js";

const GIB = 2 ** 30;

/** Keeps what an archive unpacks to in memory. */
function hold(room: number) {
  return (bytes: Uint8Array): Contents => {
    if ((room -= bytes.length) >= 0) return bytes.slice();
    throw new Error("it unpacks to more than may be held in memory (maxBytes)");
  };
}

async function unpack(archive: Contents | Blob | OpenFile, options: ImageOptions): Promise<Source[]> {
  requireKnown(options, ["name", "maxBytes", "maxEntries", "select"]);
  const { name = (archive as Partial<File>).name, maxEntries = 2_000_000, select } = options;
  if (!(maxEntries >= 0)) throw new TypeError("maxEntries must be a number from 0 up");
  if (!["string", "undefined"].includes(typeof select)) throw new TypeError("select must be a string");
  const maxBytes = toSize(options.maxBytes, "maxBytes");

  let keep = (bytes: Uint8Array): Contents => bytes.slice();
  if (archive instanceof Blob) {
    archive = archive.size > SMALL ? await contentsOf(archive) : new Uint8Array(await archive.arrayBuffer());
  }
  if ("fd" in archive) {
    const { readFile, spool } = await disk.load();
    [archive, keep] = [readFile(archive), spool()];
  } else if (!(archive instanceof Uint8Array)) {
    keep = hold(maxBytes ?? GIB);
  }
  const limits = {
    maxBytes: BigInt(Math.floor(Math.min(maxBytes ?? (archive instanceof Uint8Array ? GIB : 8 * GIB), 2 ** 53))),
    maxEntries: Math.floor(Math.min(maxEntries, 2 ** 32 - 1)),
  };
  const module = await loadReader();
  try {
    return await openArchive(module, archive, { ...limits, select }, keep);
  } catch (cause) {
    throw new ArchiveError(`cannot load ${name ?? "the archive"}: ${(cause as Error).message}`, { cause });
  }
}

export async function layersOf(origin: Origin): Promise<Source[]> {
  if ("archive" in origin) return unpack(origin.archive, origin.options);
  if ("source" in origin) return [ownSource(origin.source)];
  if (typeof origin.directory === "string") return [(await disk.load()).openDirectory(origin.directory)];
  return [await folderSource(origin.directory)];
}
