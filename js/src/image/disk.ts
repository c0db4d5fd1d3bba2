// Archives and directories on Node's disk, read on demand.

import { randomUUID } from "node:crypto";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import type { Node } from "../bindings/generated/types.js";
import type { Source } from "../component/imports.js";
import { SMALL, stale, type Contents, type OpenFile } from "./contents.js";

const { O_RDONLY, O_NOFOLLOW, O_NONBLOCK } = fs.constants;
const BIGINT = { bigint: true } as const;
/** How much of an unpacked archive stays in memory. */
const RESIDENT_MAX = 16 << 20;
/** A directory holds this many descriptors for the large files that jobs have changed in part. */
const KEPT_MAX = 128;

/** Closes a descriptor when nothing can read from it any more. */
const descriptors = new FinalizationRegistry<number>((fd) => fs.close(fd, () => undefined));

/** What tells a file from another, and from itself after a write. */
const versionOf = (stats: fs.BigIntStats) =>
  `${stats.dev} ${stats.ino}` + (stats.isDirectory() ? "" : ` ${stats.size} ${stats.mtimeNs}`);

function readRange(fd: number, start: number, end: number): Uint8Array {
  const bytes = Buffer.allocUnsafe(end - start);
  for (let done = 0, count; done < bytes.length; done += count) {
    count = fs.readSync(fd, bytes, done, bytes.length - done, start + done);
    if (count === 0) throw stale();
  }
  return bytes;
}

/** Checks afterwards, so that no byte of another version is handed out. */
function readVersion(fd: number, version: string, start: number, end: number): Uint8Array {
  const bytes = readRange(fd, start, end);
  if (versionOf(fs.fstatSync(fd, BIGINT)) !== version) throw stale();
  return bytes;
}

export const resolve = (path: string | URL) => fs.realpathSync.native(path);

/** A large one is kept open, so renaming, replacing or removing it does no harm. */
export function openFile(path: string | URL | Uint8Array): Uint8Array | OpenFile {
  const fd = fs.openSync(path as fs.PathLike, O_RDONLY | O_NONBLOCK);
  const stats = fs.fstatSync(fd, BIGINT);
  const file = { fd, length: Number(stats.size), version: versionOf(stats) };
  if (stats.isFile() && file.length > SMALL) return (descriptors.register(file, fd), file);
  try {
    if (!stats.isFile()) throw new TypeError(`${String(path)} is not a regular file`);
    return readVersion(fd, file.version, 0, file.length);
  } finally {
    fs.closeSync(fd);
  }
}

export const readFile = (file: OpenFile): Contents => ({
  length: file.length,
  subarray: (start, end) => readVersion(file.fd, file.version, start, end),
});

/** Keeps what an archive unpacks to: the start in memory, and the rest in a nameless file. */
export function spool(): (bytes: Uint8Array) => Contents {
  let [file, size] = [undefined as { fd: number } | undefined, -RESIDENT_MAX];
  return (bytes) => {
    const at = size;
    size += bytes.length;
    if (at < 0) return new Uint8Array(bytes);
    if (!file) {
      const path = join(tmpdir(), `sandtree-${randomUUID()}`);
      file = { fd: fs.openSync(path, "wx+", 0o600) };
      descriptors.register(file, file.fd);
      fs.unlinkSync(path);
    }
    const kept = file;
    for (let done = 0; done < bytes.length;) done += fs.writeSync(kept.fd, bytes, done, bytes.length - done, at + done);
    return { length: bytes.length, subarray: (start, end) => readRange(kept.fd, at + start, at + end) };
  };
}

/** Nothing for sockets and devices, which are the host's own. */
function bodyOf(path: Buffer, stats: fs.BigIntStats): Node["body"] | undefined {
  if (stats.isFile()) return { tag: "file", val: stats.size };
  if (stats.isDirectory()) return { tag: "directory", val: { opaque: false, implied: false } };
  if (stats.isSymbolicLink()) return { tag: "symlink", val: fs.readlinkSync(path, "buffer") };
  return stats.isFIFO() ? { tag: "fifo" } : undefined;
}

const isMissing = (error: unknown) => /^(ENOENT|ENOTDIR|ENAMETOOLONG|ELOOP)$/.test((error as { code: string }).code);

/**
 * Links are the job's to resolve. Node cannot open a name beneath a descriptor, so a directory could be swapped for a
 * link on the way: each answer is therefore checked against the identity of the file that it should come from.
 */
class Directory implements Source {
  readonly root: Node;
  readonly traits = { directory: true, live: true };
  /** Where each file was last seen. A node's `id` is its index. */
  readonly #seen: { path: Buffer; version: string; size: bigint }[] = [];
  readonly #ids = new Map<string, number>();
  /** The bytes that jobs still need of files which they have changed, and which the host may replace. */
  readonly #kept = new Map<number, Contents>();
  readonly #spool = spool();
  #descriptors = 0;

  constructor(path: string) {
    const root = this.#node(Buffer.from(path));
    if (root?.body.tag !== "directory")
      throw Object.assign(new Error(`${path} is not a directory`), { code: "ENOTDIR" });
    this.root = root;
  }

  #recall(id: number) {
    const seen = this.#seen[id];
    if (!seen) throw stale();
    return seen;
  }

  #node(path: Buffer): Node | undefined {
    let stats, body;
    try {
      stats = fs.lstatSync(path, { bigint: true, throwIfNoEntry: false });
      body = stats && bodyOf(path, stats);
    } catch (error) {
      if (!isMissing(error)) throw error;
    }
    if (!stats || !body) return undefined;
    const { mode, uid, gid, nlink, size, mtimeNs: mtime, ctimeNs: ctime } = stats;
    const version = versionOf(stats);
    const id = this.#ids.get(version) ?? this.#seen.length;
    this.#ids.set(version, id);
    this.#seen[id] = { path, version, size };
    const status = { mode: Number(mode) & 0o7777, uid: Number(uid), gid: Number(gid), links: Number(nlink) };
    // Reading a file moves the host's access time, which would make each run differ from the last.
    return { id: BigInt(id), body, ...status, atime: mtime, mtime, ctime, acl: [], label: "", locale: "" };
  }

  /** Gives `missing` if the directory is no longer where it was. */
  #within<T>(id: number, missing: T, look: (prefix: Buffer) => T): T {
    const { path, version } = this.#recall(id);
    try {
      const found = look(Buffer.concat([path, Buffer.from("/")]));
      return versionOf(fs.lstatSync(path, BIGINT)) === version ? found : missing;
    } catch (error) {
      if (isMissing(error)) return missing;
      throw error;
    }
  }

  lookup(directory: number, name: Uint8Array): Node | undefined {
    if (name.length === 1 && name[0] === 0x2e)
      return this.#within(directory, undefined, () => this.#node(this.#recall(directory).path));
    // Windows would take these for the start of another path.
    if (process.platform === "win32" && /[\\:]/.test(Buffer.from(name).toString())) return undefined;
    return this.#within(directory, undefined, (prefix) => this.#node(Buffer.concat([prefix, name])));
  }

  entries(directory: number) {
    return this.#within(directory, [], (prefix) =>
      fs
        .readdirSync(prefix, "buffer")
        .sort((one, other) => one.compare(other))
        .flatMap((name) => {
          const node = this.#node(Buffer.concat([prefix, name]));
          return node ? [{ name, node }] : [];
        }),
    );
  }

  read(file: number, offset: bigint, length: number): Uint8Array {
    // A read of no bytes asks whether the file has changed.
    const kept = length > 0 && this.#kept.get(file);
    if (kept) return kept.subarray(Number(offset), Number(offset) + length);
    const { path, version } = this.#recall(file);
    let fd;
    try {
      fd = fs.openSync(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
      return readVersion(fd, version, Number(offset), Number(offset) + length);
    } catch (error) {
      throw isMissing(error) ? stale() : error;
    } finally {
      if (fd !== undefined) fs.closeSync(fd);
    }
  }

  keep(file: number): void {
    const { path, version, size } = this.#recall(file);
    if (this.#kept.has(file)) return;
    if (size <= SMALL) this.#kept.set(file, this.#spool(this.read(file, 0n, Number(size))));
    else if (this.#descriptors++ < KEPT_MAX) {
      const opened = openFile(path);
      if ("fd" in opened && opened.version === version) this.#kept.set(file, readFile(opened));
    }
  }

  /** Node cannot ask for holes. */
  nextData(file: number, offset: bigint): [bigint, bigint] | undefined {
    const { size } = this.#recall(file);
    return offset < size ? [0n, size] : undefined;
  }
}

export const openDirectory = (path: string): Source => new Directory(path);
