// Opens an archive with the reader that the Rust host links, which is a second WebAssembly module here.

import { Core } from "../bindings/core.js";
import { ArchiveReader, imports } from "../bindings/generated/archive.js";
import type { ArchiveFlaw, Errno } from "../bindings/generated/types.js";
import { toText } from "../bytes.js";
import type { Source } from "../component/imports.js";
import { platform } from "../platform.js";
import type { Contents } from "./contents.js";

const REMEDIES = { "max-bytes": "maxBytes", "max-entries": "maxEntries", select: "select" };
const NOTHING = new Uint8Array();

function describe({ entry, reason, remedy }: ArchiveFlaw): string {
  const place = entry ? `entry ${JSON.stringify(toText(entry.subarray(0, 200)))}: ` : "";
  return place + reason + (remedy ? ` (${REMEDIES[remedy]})` : "");
}

interface ArchiveLimits {
  maxBytes: bigint;
  maxEntries: number;
  select: string | undefined;
}

/**
 * Gives its layers. `keep` finds a place for what is unpacked. Each archive has an instance of its own, so all its
 * memory is collected with it.
 */
export async function openArchive(
  module: WebAssembly.Module,
  archive: Contents,
  limits: ArchiveLimits,
  keep: (bytes: Uint8Array) => Contents,
): Promise<Source[]> {
  const pieces = [archive];
  /** Why a piece could not be read. An exception must not unwind through the reader. */
  const failures: Error[] = [];
  const core = new Core({
    fail: (error: ArchiveFlaw | Errno) =>
      failures.splice(0)[0] ?? new Error(typeof error === "string" ? error : describe(error)),
  });
  const host = imports(core, {
    read(piece, offset, length) {
      try {
        return pieces[piece]?.subarray(Number(offset), Number(offset) + length);
      } catch (error) {
        return void failures.push(error as Error);
      }
    },
    keep: (bytes) => pieces.push(keep(bytes)) - 1,
    release: (piece) => void (pieces[piece] = NOTHING),
  });
  core.bind(await platform.waitFor(WebAssembly.instantiate(module, host)));
  const reader = new ArchiveReader(core);
  const hashSeed = crypto.getRandomValues(new BigUint64Array(1))[0] ?? 0n;
  const [size, inMemory] = [BigInt(archive.length), archive instanceof Uint8Array];
  return reader.open({ ...limits, size, inMemory, hashSeed }).map((root, layer) => ({
    root,
    lookup: (directory, name) => reader.lookup(layer, BigInt(directory), name),
    entries: (directory) => reader.entries(layer, BigInt(directory)),
    read: (file, offset, length) => reader.read(layer, BigInt(file), offset, length),
    nextData: (file, offset) => reader.nextData(layer, BigInt(file), offset),
  }));
}
