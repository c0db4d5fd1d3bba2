// Values on their way between threads. A structured clone would lose their classes, and cannot reach a blocked thread.

import type { FileType } from "../../bindings/generated/types.js";
import { concat, isBytes, toBytes, toText } from "../../bytes.js";
import { ArchiveError, DeadJobError, ErrnoError } from "../../errors.js";
import { Dir } from "../../fs/directories.js";
import { BigIntStats, Dirent, Stats } from "../../fs/stats.js";

/** JSON, but for its bytes. Every array starts with a tag. */
export type Wire = string | number | boolean | null | Uint8Array | Wire[];

/** The first that fits names an error's class. */
const ERRORS = [
  ...[ErrnoError, ArchiveError, DeadJobError, TypeError, RangeError],
  ...[WebAssembly.RuntimeError, WebAssembly.CompileError, WebAssembly.LinkError, Error],
] as (new (message: string, details: object) => Error)[];

const TYPES = Object.entries({
  isFile: "file",
  isDirectory: "directory",
  isSymbolicLink: "symlink",
  isFIFO: "fifo",
  isCharacterDevice: "character-device",
  isSocket: "stream-socket",
}) as [test: "isFile", FileType][];

const TYPED = {
  Stats: (type: FileType) => new Stats(type),
  BigIntStats: (type: FileType) => new BigIntStats(type),
  Dirent: (type: FileType) => new Dirent("", type, ""),
};

const NodeBuffer = (globalThis as Partial<typeof globalThis>).Buffer;

const fieldsOf = (value: object): Wire => [
  "object",
  ...Object.entries(value).flatMap(([name, field]) => [name, toWire(field)]),
];

function objectToWire(value: object): Wire {
  if (isBytes(value)) return [NodeBuffer?.isBuffer(value) ? "Buffer" : "bytes", toBytes(value, "bytes").slice()];
  if (Array.isArray(value)) return ["array", ...value.map(toWire)];
  if (value instanceof Dir) {
    const entries = [];
    for (let entry; (entry = value.readSync());) entries.push(entry);
    return ["Dir", value.path, toWire(entries)];
  }
  if (value instanceof URL) return ["URL", value.href];
  if (Object.prototype.toString.call(value) === "[object Date]") return ["Date", toWire(Number(value))];
  if (value instanceof Error) {
    const { message, cause } = value;
    const fields = Object.assign({}, value, cause instanceof Error ? { cause } : {});
    return ["Error", ERRORS.findIndex((type) => value instanceof type), message, fieldsOf(fields)];
  }
  for (const [tag, type] of Object.entries({ Stats, BigIntStats, Dirent })) {
    if (value instanceof type) return [tag, TYPES.find(([test]) => value[test]())?.[1] ?? "file", fieldsOf(value)];
  }
  if (Symbol.iterator in value) throw new TypeError(`a job in a Worker cannot take a ${value.constructor.name} here`);
  return fieldsOf(value);
}

/** Copies all that it is given. */
export function toWire(value: unknown): Wire {
  switch (typeof value) {
    case "string":
    case "boolean":
      return value;
    case "number":
      return Number.isFinite(value) ? value : ["number", String(value)];
    case "bigint":
      return ["bigint", String(value)];
    case "undefined":
      return ["undefined"];
    case "object":
      return value && objectToWire(value);
    default:
      throw new TypeError(`a job in a Worker cannot take a ${typeof value} here`);
  }
}

export function fromWire(wire: Wire | undefined): unknown {
  if (!Array.isArray(wire)) return wire;
  const [tag, ...rest] = wire;
  const [first, second, third] = rest;
  switch (tag) {
    case "number":
      return Number(first);
    case "bigint":
      return BigInt(first as string);
    case "bytes":
      return first;
    case "Buffer":
      return NodeBuffer?.from((first as Uint8Array).buffer) ?? first;
    case "array":
      return rest.map(fromWire);
    case "object":
      return Object.fromEntries(rest.flatMap((name, at) => (at % 2 ? [] : [[name, fromWire(rest[at + 1])]])));
    case "Dir":
      return new Dir(first as string, fromWire(second) as Dirent[]);
    case "URL":
      return new URL(first as string);
    case "Date":
      return new Date(fromWire(first) as number);
    case "Error":
      return Object.assign(new (ERRORS[first as number] ?? Error)(second as string, {}), fromWire(third));
    case "undefined":
      return undefined;
    default:
      return Object.assign(TYPED[tag as keyof typeof TYPED](first as FileType), fromWire(second));
  }
}

/** Any structure of JSON and bytes as one run of bytes: a line of JSON, and then the bytes. */
export function flatten(value: unknown): Uint8Array {
  const tail: Uint8Array[] = [];
  const json = JSON.stringify(value, (_, part: unknown) =>
    part instanceof Uint8Array ? (tail.push(part), { byteLength: part.length }) : part,
  );
  return concat([toBytes(`${json}\n`, "JSON"), ...tail]);
}

export function unflatten(bytes: Uint8Array): unknown {
  let at = bytes.indexOf("\n".charCodeAt(0)) + 1;
  return JSON.parse(toText(bytes.subarray(0, at)), (_, part: { byteLength?: number } | null) =>
    part?.byteLength === undefined ? part : bytes.slice(at, (at += part.byteLength)),
  );
}
