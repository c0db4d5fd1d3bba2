// An image over anything that can list a directory and read a file.

import type { Node } from "../bindings/generated/types.js";
import { toExactText } from "../bytes.js";
import type { Source } from "../component/imports.js";
import { requireFunction } from "../values.js";
import { Blocks } from "./blocks.js";
import type { Contents } from "./contents.js";

/** One name in a directory of an `ImageSource`. */
export type SourceEntry = {
  name: string;
  /** Permission bits. Default 0o644, and 0o755 for a directory. */
  mode?: number;
  /** A date, or milliseconds since 1970. Default 0. */
  mtime?: Date | number;
} & ({ type: "file"; size: number } | { type: "directory" } | { type: "symlink"; target: string });

/**
 * Files of your own, which must not change. Paths start with `/`. Only a job of `sandtree/worker` can wait for
 * promises. What a function throws is EIO to the program, unless its `code` is `EACCES` or `ESTALE`.
 */
export interface ImageSource {
  /** Called when a job first looks into the directory. */
  list(path: string): Iterable<SourceEntry> | Promise<Iterable<SourceEntry>>;
  /** Gives exactly `length` bytes, which all lie within the file. */
  read(path: string, offset: number, length: number): Uint8Array | Promise<Uint8Array>;
}

const MODES = { file: 0o644, directory: 0o755, symlink: 0o777 };
const encoder = new TextEncoder();

export const childOf = (directory: string, name: string) => `${directory === "/" ? "" : directory}/${name}`;

export const isName = (name: unknown) => typeof name === "string" && !/^\.{0,2}$|[/\0]/.test(name);

function bodyOf(entry: SourceEntry): Node["body"] | undefined {
  switch (entry.type) {
    case "file":
      return Number.isSafeInteger(entry.size) && entry.size >= 0 ? { tag: "file", val: BigInt(entry.size) } : undefined;
    case "directory":
      return { tag: "directory", val: { opaque: false, implied: false } };
    case "symlink":
      return /^[^\0]+$/.test(entry.target || "") ? { tag: "symlink", val: encoder.encode(entry.target) } : undefined;
  }
}

function toNode(entry: SourceEntry, id: number): Node {
  const [body, milliseconds] = [bodyOf(entry), Math.round(Number(entry.mtime ?? 0))];
  if (!body || !isName(entry.name) || !(Math.abs(milliseconds) < 9e12)) {
    const forms = '{ name, type: "file", size }, { name, type: "directory" } or { name, type: "symlink", target }';
    throw new TypeError(`an entry must be ${forms}, not ${JSON.stringify(entry)}`);
  }
  const [mode, time] = [(entry.mode ?? MODES[entry.type]) & 0o7777, BigInt(milliseconds) * 1_000_000n];
  const [links, times] = [entry.type === "directory" ? 0 : 1, { atime: time, mtime: time, ctime: time }];
  return { id: BigInt(id), body, mode, uid: 0, gid: 0, links, ...times, acl: [], label: "", locale: "" };
}

export function listedSource(
  list: (path: string) => Iterable<SourceEntry>,
  open: (path: string, size: number) => Contents,
): Source {
  /** A node's `id` is its index. */
  const known: { path: string; size: number; children?: Map<string, Node>; contents?: Contents }[] = [];
  const add = (path: string, entry: SourceEntry) =>
    toNode(entry, known.push({ path, size: entry.type === "file" ? entry.size : 0 }) - 1);
  const recall = (id: number) => known[id] as (typeof known)[number];
  const children = (directory: number) => {
    const { path } = recall(directory);
    return (recall(directory).children ??= new Map(
      Array.from(list(path), (entry) => [entry.name, add(childOf(path, entry.name), entry)]),
    ));
  };
  return {
    root: add("/", { name: "root", type: "directory" }),
    lookup(directory, name) {
      const text = toExactText(name);
      return text === undefined ? undefined : children(directory).get(text);
    },
    entries: (directory) => Array.from(children(directory), ([name, node]) => ({ name: encoder.encode(name), node })),
    read(id, offset, length) {
      const file = recall(id);
      return (file.contents ??= open(file.path, file.size)).subarray(Number(offset), Number(offset) + length);
    },
    nextData: (file, offset) => (offset < recall(file).size ? [0n, BigInt(recall(file).size)] : undefined),
  };
}

function now<T>(answer: T | Promise<T>): T {
  if (!(answer instanceof Promise)) return answer;
  answer.catch(() => undefined);
  throw new TypeError('a source that gives promises needs the Job of "sandtree/worker"');
}

/** Takes nothing on trust, since the source is the user's. */
export function ownSource(source: ImageSource): Source {
  for (const name of ["list", "read"])
    requireFunction(Reflect.get(Object(source) as object, name), `a source's ${name}`);
  const blocks = new Blocks();
  const read = (path: string, offset: number, length: number) => {
    const bytes = now(source.read(path, offset, length));
    if (ArrayBuffer.isView(bytes) && bytes.byteLength === length)
      return new Uint8Array(bytes.buffer, bytes.byteOffset, length).slice();
    throw new TypeError(`read(${JSON.stringify(path)}, ${offset}, ${length}) must give ${length} bytes`);
  };
  const listed = listedSource(
    (path) => now(source.list(path)),
    (path, length) => blocks.buffer({ length, subarray: (start, end) => read(path, start, end - start) }),
  );
  // A job asks for the root as it starts, so that is when a source that cannot serve it is refused.
  return {
    ...listed,
    get root() {
      listed.entries(0);
      return listed.root;
    },
  };
}
