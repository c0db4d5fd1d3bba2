// Reads ustar, GNU and pax archives in place. Written here because JavaScript's tar libraries decode every name as
// text and know no sparse files, and a saved tree has both.

import { toBinary } from "../bytes.js";
import { entryError, wholeFile, type Body, type DataRun, type Member } from "./member.js";
import { paxAttributes, paxNumber, readRecords, type Records } from "./pax.js";

const BLOCK = 512;

/** A header's fields, as a start and an end. */
const FIELDS = {
  name: [0, 100],
  mode: [100, 108],
  uid: [108, 116],
  gid: [116, 124],
  size: [124, 136],
  mtime: [136, 148],
  checksum: [148, 156],
  type: [156, 157],
  link: [157, 257],
  magic: [257, 263],
  major: [329, 337],
  minor: [337, 345],
  prefix: [345, 500],
  realSize: [483, 495],
} as const;

/** Where GNU's old sparse map lies in a header, and in each block that continues it. */
const OLD_MAP = { first: { start: 386, end: 482 }, further: { start: 0, end: 504 }, number: 12 };

const padded = (size: number) => Math.ceil(size / BLOCK) * BLOCK;

function untilNull(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return toBinary(end < 0 ? bytes : bytes.subarray(0, end));
}

/** Octal digits, or GNU's base 256. */
function toNumber(field: Uint8Array): bigint | undefined {
  if ((field[0] ?? 0) & 0x80) {
    return BigInt.asIntN(
      8 * field.length - 1,
      field.reduce((value, byte) => (value << 8n) | BigInt(byte), 0n),
    );
  }
  const digits = untilNull(field).trim();
  return /^[0-7]*$/.test(digits) ? BigInt(`0o0${digits}`) : undefined;
}

class Header {
  constructor(readonly block: Uint8Array) {}

  #field(name: keyof typeof FIELDS): Uint8Array {
    return this.block.subarray(...FIELDS[name]);
  }

  text(name: keyof typeof FIELDS): string {
    return untilNull(this.#field(name));
  }

  number(name: keyof typeof FIELDS): bigint {
    const value = toNumber(this.#field(name));
    if (value === undefined || (value < 0n && !/mtime|id/.test(name)))
      throw entryError(this.name, `has a corrupt ${name}`);
    return value;
  }

  get name(): string {
    const prefix = this.text("magic") === "ustar" ? this.text("prefix") : "";
    return prefix ? `${prefix}/${this.text("name")}` : this.text("name");
  }

  get isEnd(): boolean {
    return this.block.every((byte) => byte === 0);
  }

  /** Some old writers summed signed bytes. */
  get isIntact(): boolean {
    let [sum, high] = [0, 0];
    for (let at = 0; at < BLOCK; at++) {
      const byte = at >= FIELDS.checksum[0] && at < FIELDS.checksum[1] ? 0x20 : (this.block[at] ?? 0);
      sum += byte;
      high += byte >> 7;
    }
    return [sum, sum - 256 * high].includes(Number(toNumber(this.#field("checksum"))));
  }
}

export function isTar(bytes: Uint8Array): boolean {
  const header = new Header(bytes.subarray(0, BLOCK));
  return bytes.length >= BLOCK && (header.isIntact || header.isEnd);
}

class Cursor {
  at = 0;

  constructor(readonly bytes: Uint8Array) {}

  /** The next `size` bytes. Their padding is skipped. */
  take(size: number, name: string): Uint8Array {
    const start = this.at;
    this.at += padded(size);
    if (this.at > this.bytes.length) throw entryError(name, "is cut short");
    return this.bytes.subarray(start, start + size);
  }
}

/** The offsets and lengths, in turn, of a file of type S. */
function oldSparseMap(header: Header, cursor: Cursor, name: string): bigint[] {
  const map = [];
  for (let [block, { start, end }] = [header.block, OLD_MAP.first]; ;) {
    for (let at = start; at < end && block[at]; at += OLD_MAP.number) {
      map.push(toNumber(block.subarray(at, at + OLD_MAP.number)) ?? -1n);
    }
    if (!block[end]) return map;
    [block, { start, end }] = [cursor.take(BLOCK, name), OLD_MAP.further];
  }
}

/** In format 1.0 the map comes before the data: a count, then that many pairs, a number a line. */
function splitSparseMap(data: Uint8Array, name: string): [map: bigint[], data: Uint8Array] {
  let at = 0;
  const next = () => {
    const line = data.subarray(at, at + 21);
    const length = line.indexOf(0x0a);
    at += length + 1;
    return paxNumber(toBinary(line.subarray(0, Math.max(0, length))), name, "sparse map");
  };
  const map = [];
  for (let left = 2n * next(); left > 0n; left--) map.push(next());
  return [map, data.subarray(padded(at))];
}

function sparseFile(size: bigint, map: bigint[], data: Uint8Array, name: string): Body {
  const runs: DataRun[] = [];
  let [used, end] = [0, 0n];
  for (let index = 0; index < map.length; index += 2) {
    const [offset = -1n, length = -1n] = [map[index], map[index + 1]];
    const fits = offset >= end && length >= 0n && offset + length <= size && length <= data.length - used;
    if (!fits) throw entryError(name, "has a corrupt sparse map");
    if (length > 0n) runs.push({ offset, bytes: data.subarray(used, (used += Number(length))) });
    end = offset + length;
  }
  if (size >= 2n ** 63n) throw entryError(name, "is larger than a file can be");
  return { type: "file", size, runs };
}

function fileBody(records: Records, data: Uint8Array, name: string): Body {
  const size = records.get("GNU.sparse.realsize") ?? records.get("GNU.sparse.size");
  if (size === undefined) return wholeFile(data);
  const listed =
    records
      .get("GNU.sparse.map")
      ?.split(",")
      .map((text) => paxNumber(text, name, "sparse map")) ?? [];
  const [map, rest] = records.get("GNU.sparse.major") === "1" ? splitSparseMap(data, name) : [listed, data];
  return sparseFile(paxNumber(size, name, "size"), map, rest, name);
}

/** Returns nothing for what is no file: a volume's label, and Solaris's access lists and attributes. */
function readBody(header: Header, records: Records, cursor: Cursor, name: string): Body | undefined {
  const type = header.text("type");
  const target = records.get("linkpath") ?? header.text("link");
  const given = records.get("size");
  const size = Number(given === undefined ? header.number("size") : paxNumber(given, name, "size"));
  const map = type === "S" ? oldSparseMap(header, cursor, name) : undefined;
  const data = cursor.take(/[1-6]/.test(type) ? 0 : size, name);
  if (map) return sparseFile(header.number("realSize"), map, data, name);
  switch (type) {
    case "1":
      return { type: "hard-link", target };
    case "2":
      return { type: "symlink", target };
    case "3": {
      const [major = 0, minor = 0] = [header.number("major"), header.number("minor")].map((id) =>
        Number(BigInt.asUintN(32, id)),
      );
      return { type: "device", numbers: { major, minor } };
    }
    // A job has no block devices.
    case "4":
      return { type: "whiteout" };
    case "V":
    case "A":
    case "E":
      return undefined;
    case "5":
    case "D":
      return { type: "directory" };
    case "6":
      return { type: "fifo" };
    case "M":
      throw entryError(name, "continues a file from another volume");
    default:
      return name.endsWith("/") ? { type: "directory" } : fileBody(records, data, name);
  }
}

/** Entries after the end mark would be lost in silence: a header was wiped, or two archives were joined. */
function requireNoMore(trailer: Uint8Array, last: string): void {
  for (let at = 0; at + BLOCK <= trailer.length; at += BLOCK) {
    const header = new Header(trailer.subarray(at, at + BLOCK));
    if (header.isIntact) throw entryError(last, "is followed by the end mark, and then by more entries");
  }
}

export function* readTar(bytes: Uint8Array): Generator<Member> {
  const cursor = new Cursor(bytes);
  const shared: Records = new Map();
  let own: Records = new Map();
  for (let last = ""; ;) {
    const header = new Header(bytes.subarray(cursor.at, (cursor.at += BLOCK)));
    if (header.block.length < BLOCK) throw entryError(last, "is the last before the archive is cut short");
    if (header.isEnd) return requireNoMore(bytes.subarray(cursor.at), last);
    if (!header.isIntact) throw entryError(last, "is followed by a corrupt header");

    const type = header.text("type");
    if (/^[xXgLK]$/.test(type)) {
      const data = cursor.take(Number(header.number("size")), header.name);
      if (type === "L" || type === "K") own.set(type === "L" ? "path" : "linkpath", untilNull(data));
      else readRecords(data, type === "g" ? shared : own, header.name);
      continue;
    }
    // An empty value takes a record back.
    const records = new Map([...new Map([...shared, ...own])].filter(([, value]) => value !== ""));
    const name = records.get("GNU.sparse.name") ?? records.get("path") ?? header.name;
    const body = readBody(header, records, cursor, name);
    const plain = {
      mode: header.number("mode"),
      uid: header.number("uid"),
      gid: header.number("gid"),
      mtime: header.number("mtime"),
    };
    if (body) yield { name, body, ...paxAttributes(records, plain, name) };
    [own, last] = [new Map<string, string>(), name];
  }
}
