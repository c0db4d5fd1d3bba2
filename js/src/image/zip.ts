// Reads zip files with zip.js. Loaded only when one is met.

import { ZipReader, type Entry, type Reader } from "@zip.js/zip.js/lib/zip-core-reader.js";

import { toBinary, toBytes } from "../bytes.js";
import { constants } from "../fs/constants.js";
import { clampTime, entryError, plainAttributes, tooLarge, tooMany, wholeFile } from "./member.js";
import type { ArchiveLimits, Body, Member } from "./member.js";

const [UNIX, MACOS] = [3, 19];
const DOS_READ_ONLY = 1;
/** NTFS counts tenths of microseconds from 1601. */
const TICKS_TO_1970 = 116_444_736_000_000_000n;
/** macOS's Finder keeps files' attributes in a tree of their own, which its unpacking hides too. */
const FINDER_DATA = /^__MACOSX\/(.*\/)?(\._[^/]*)?$/s;
/** Each entry's decoder takes several turns of the event loop, so many go at once. */
const BATCH = 32;
const PIECE = 64 << 10;

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

function isUtf8(bytes: Uint8Array): boolean {
  try {
    strictUtf8.decode(bytes);
    return true;
  } catch {
    return false;
  }
}

const isFromUnix = (entry: Entry) => [UNIX, MACOS].includes(entry.versionMadeBy >> 8);

/** macOS writes UTF-8 without saying so, and Windows writes code page 437 and backslashes. */
function nameOf(entry: Entry): string {
  const asWritten =
    !entry.extraFieldUnicodePath?.valid && (entry.bitFlag?.languageEncodingFlag || isUtf8(entry.rawFilename));
  const name = toBinary(asWritten ? entry.rawFilename : toBytes(entry.filename, "a name"));
  return isFromUnix(entry) ? name : name.replaceAll("\\", "/");
}

/** A DOS time has no zone. It is taken as UTC, so that every host sees the same. */
function timeOf(entry: Entry): bigint {
  const raw = Number(entry.rawLastModDate);
  const bits = (start: number, count: number) => (raw >>> start) & ((1 << count) - 1);
  const ticks = entry.extraFieldNTFS?.rawLastModDate;
  const exact = (entry.extraFieldExtendedTimestamp ?? entry.extraFieldUnixType1)?.lastModDate;
  if (ticks && !exact) return clampTime((ticks - TICKS_TO_1970) * 100n);
  const dos = Date.UTC(1980 + bits(25, 7), bits(21, 4) - 1, bits(16, 5), bits(11, 5), bits(5, 6), 2 * bits(0, 5));
  return BigInt(exact?.getTime() ?? dos) * 1_000_000n;
}

async function contentsOf(entry: Entry, name: string): Promise<Uint8Array> {
  const bytes = new Uint8Array(entry.uncompressedSize);
  if (entry.directory) return bytes;
  let length = 0;
  const write = (piece: Uint8Array) => {
    bytes.set(piece, length);
    length += piece.length;
  };
  await entry.getData(new WritableStream({ write })).catch((error: unknown) => {
    throw entryError(name, `cannot be unpacked: ${(error as Error).message}`);
  });
  return bytes;
}

async function toMember(entry: Entry): Promise<Member> {
  const name = nameOf(entry);
  if (entry.encrypted) throw entryError(name, "is encrypted");
  const unixMode = isFromUnix(entry) ? entry.externalFileAttributes >>> 16 : 0;
  const isDirectory = entry.directory || name.endsWith("/");
  const dosMode = isDirectory ? 0o755 : entry.externalFileAttributes & DOS_READ_ONLY ? 0o444 : 0o644;
  const owner = { uid: (entry.uid ?? 0) >>> 0, gid: (entry.gid ?? 0) >>> 0 };
  const attributes = { ...plainAttributes(unixMode ? unixMode & 0o7777 : dosMode, timeOf(entry)), ...owner };
  if (isDirectory) return { name, attributes, body: { type: "directory" } };

  const bytes = await contentsOf(entry, name);
  const isLink = (unixMode & constants.S_IFMT) === constants.S_IFLNK;
  const body: Body = isLink ? { type: "symlink", target: toBinary(bytes) } : wholeFile(bytes);
  return { name, attributes, body };
}

/** The library's own `Uint8ArrayReader` comes only with its writer, which would double its size. */
function readerOf(bytes: Uint8Array): Reader<never> {
  const createReadable = ({ offset: start = 0, size = bytes.length } = {}) => {
    let offset = start;
    const end = Math.min(offset + size, bytes.length);
    return new ReadableStream({
      pull: (stream) =>
        offset < end ? stream.enqueue(bytes.slice(offset, Math.min(end, (offset += PIECE)))) : stream.close(),
    });
  };
  const readUint8Array = (at: number, length: number) => Promise.resolve(bytes.slice(at, at + length));
  return { size: bytes.length, readUint8Array, createReadable } as unknown as Reader<never>;
}

export async function readZip(bytes: Uint8Array, limits: ArchiveLimits): Promise<Member[]> {
  const zip = new ZipReader(readerOf(bytes), { useWebWorkers: false, checkCrc32: true });
  const entries = [];
  let size = 0;
  for await (const entry of zip.getEntriesGenerator({ filenameValidation: "tolerant" })) {
    if (FINDER_DATA.test(entry.filename)) continue;
    if (entries.push(entry) > limits.maxEntries) throw tooMany(limits);
    if ((size += entry.uncompressedSize) > limits.maxBytes) throw tooLarge(limits);
  }
  const members = [];
  while (entries.length > members.length) {
    members.push(...(await Promise.all(entries.slice(members.length, members.length + BATCH).map(toMember))));
  }
  return members;
}
