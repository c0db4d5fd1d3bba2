// Reads zip files, and is loaded only when one is met. zip.js reads the directory, and fflate the entries: zip.js's
// streams took 1 ms for each.

import { ZipReader, type Entry, type Reader } from "@zip.js/zip.js/lib/zip-core-reader.js";
import { inflateSync } from "fflate/browser";

import { toBinary, toBytes, toExactText } from "../bytes.js";
import { constants } from "../fs/constants.js";
import { clampTime, entryError, plainAttributes, tooLarge, tooMany, wholeFile } from "./member.js";
import type { ArchiveLimits, Body, Member } from "./member.js";

const [UNIX, MACOS] = [3, 19];
const DOS_READ_ONLY = 1;
/** NTFS counts tenths of microseconds from 1601. */
const TICKS_TO_1970 = 116_444_736_000_000_000n;
/** macOS's Finder keeps files' attributes in a tree of their own, which its unpacking hides too. */
const FINDER_DATA = /^__MACOSX\/(.*\/)?(\._[^/]*)?$/s;
const [STORED, DEFLATED] = [0, 8];
const LOCAL_HEADER_SIZE = 30;
const CRC_TABLE = Int32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

const isFromUnix = (entry: Entry) => [UNIX, MACOS].includes(entry.versionMadeBy >> 8);

/** macOS writes UTF-8 without saying so, and Windows writes code page 437 and backslashes. */
function nameOf(entry: Entry): string {
  const asWritten =
    !entry.extraFieldUnicodePath?.valid &&
    (entry.bitFlag?.languageEncodingFlag || toExactText(entry.rawFilename) !== undefined);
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

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (CRC_TABLE[(crc ^ (bytes[at] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc >>> 0;
}

function inflate(entry: Entry, zip: Uint8Array): Uint8Array {
  const local = new DataView(zip.buffer, zip.byteOffset + entry.offset, LOCAL_HEADER_SIZE);
  const start = entry.offset + LOCAL_HEADER_SIZE + local.getUint16(26, true) + local.getUint16(28, true);
  const packed = zip.subarray(start, start + entry.compressedSize);
  if (entry.compressionMethod === STORED) return packed;
  if (entry.compressionMethod !== DEFLATED)
    throw new Error(`compression method ${entry.compressionMethod} is not supported`);
  // One byte more shows an entry that is longer than it says.
  return inflateSync(packed, { out: new Uint8Array(entry.uncompressedSize + 1) });
}

function contentsOf(entry: Entry, zip: Uint8Array, name: string): Uint8Array {
  try {
    const bytes = inflate(entry, zip);
    if (bytes.length !== entry.uncompressedSize || crc32(bytes) !== entry.crc32) throw new Error("it is corrupt");
    return bytes;
  } catch (error) {
    throw entryError(name, `cannot be unpacked: ${(error as Error).message}`);
  }
}

function toMember(entry: Entry, zip: Uint8Array): Member {
  const name = nameOf(entry);
  if (entry.encrypted) throw entryError(name, "is encrypted");
  const unixMode = isFromUnix(entry) ? entry.externalFileAttributes >>> 16 : 0;
  const isDirectory = entry.directory || name.endsWith("/");
  const dosMode = isDirectory ? 0o755 : entry.externalFileAttributes & DOS_READ_ONLY ? 0o444 : 0o644;
  const owner = { uid: (entry.uid ?? 0) >>> 0, gid: (entry.gid ?? 0) >>> 0 };
  const attributes = { ...plainAttributes(unixMode ? unixMode & 0o7777 : dosMode, timeOf(entry)), ...owner };
  if (isDirectory) return { name, attributes, body: { type: "directory" } };

  const bytes = contentsOf(entry, zip, name);
  const isLink = (unixMode & constants.S_IFMT) === constants.S_IFLNK;
  const body: Body = isLink ? { type: "symlink", target: toBinary(bytes) } : wholeFile(bytes);
  return { name, attributes, body };
}

export async function readZip(bytes: Uint8Array, limits: ArchiveLimits): Promise<Member[]> {
  // The library's own reader of bytes comes only with its writer, which would double its size.
  const reader = { size: bytes.length, readUint8Array: (at: number, length: number) => bytes.slice(at, at + length) };
  const zip = new ZipReader(reader as unknown as Reader<never>);
  const entries = [];
  let [size, packedSize] = [0, 0];
  for await (const entry of zip.getEntriesGenerator({ filenameValidation: "tolerant" })) {
    if (FINDER_DATA.test(entry.filename)) continue;
    if (entries.push(entry) > limits.maxEntries) throw tooMany(limits);
    if ((size += entry.uncompressedSize) > limits.maxBytes) throw tooLarge(limits);
    if ((packedSize += entry.compressedSize) > bytes.length) throw entryError(nameOf(entry), "overlaps another");
  }
  return entries.map((entry) => toMember(entry, bytes));
}
