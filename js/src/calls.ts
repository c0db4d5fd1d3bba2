// The `calls` interface of wit/, typed.

import { toBytes, type Data } from "./bytes.js";
import { Failure, PATH_CUT, type Component } from "./component/component.js";
import * as Wit from "./bindings/generated/types.js";
import { ErrnoError } from "./errors.js";
import { requireKnown } from "./values.js";

/** Text, which is converted to the job's CCSID, or bytes that are in it already. */
export type CallPath = string | Uint8Array;

/** What `lstat`, `stat` and `fstat` report. Times are nanoseconds since 1970. */
export type Status = Wit.Stat;
export type OpenFlags = Wit.OpenFlags;
export type AclEntry = Wit.AclEntry;

/** What `readlink` returns. `text` is `bytes`, decoded from the job's CCSID. */
export type LinkTarget = Wit.LinkTarget & { text: string };

/** IBM i's `struct dirent`. `text` is `name`, decoded from `ccsid`. */
export type DirectoryEntry = Wit.Dirent & { text: string };

const PATHCONF_NAMES = {
  PC_POSIX_CHOWN_RESTRICTED: "chown-restricted",
  PC_LINK_MAX: "link-max",
  PC_MAX_CANON: "max-canon",
  PC_MAX_INPUT: "max-input",
  PC_NAME_MAX: "name-max",
  PC_POSIX_NO_TRUNC: "no-trunc",
  PC_PATH_MAX: "path-max",
  PC_PIPE_BUF: "pipe-buf",
  PC_POSIX_VDISABLE: "vdisable",
  PC_ACL: "acl",
  PC_ACL_MAX: "acl-max",
  PC_THREAD_SAFE: "thread-safe",
} as const;

/** A limit or option: its name, or the profile's number for it. */
export type PathconfName = keyof typeof PATHCONF_NAMES | number;

function toPathconfName(name: PathconfName): Wit.PathconfName {
  if (typeof name === "number") return { tag: "number", val: name };
  if (Object.hasOwn(PATHCONF_NAMES, name)) return { tag: PATHCONF_NAMES[name] };
  throw new TypeError(`${JSON.stringify(name)} is not one of ${Object.keys(PATHCONF_NAMES).join(", ")}`);
}

const toNewTime = (time: bigint | "now" | "keep"): Wit.NewTime =>
  typeof time === "bigint" ? { tag: "at", val: time } : { tag: time };

/**
 * The calls that a program makes, as wit/calls.wit describes them. A failure throws an `ErrnoError` with the
 * profile's number. None waits: where a program's call would, it fails with EAGAIN or EWOULDBLOCK.
 */
export class Calls {
  readonly #component: Component;

  /** @internal */
  constructor(component: Component) {
    this.#component = component;
  }

  #call<T>(syscall: string, body: (calls: Component["calls"]) => T, path?: CallPath): T {
    const component = this.#component;
    try {
      return body(component.calls);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      const { name, code, message, reason } = component.calls.explain(syscall, error.errno);
      const shown = path instanceof Uint8Array ? component.calls.decode(path, undefined) : path;
      const text = `${name}: ${message}, ${syscall}${shown === undefined ? "" : ` '${shown}'`}`;
      throw new ErrnoError(text, { code: name, errno: code, syscall, path: shown, reason });
    } finally {
      component.report(0);
    }
  }

  #encode(path: CallPath): Uint8Array {
    const bytes = toBytes(path, "a path").subarray(0, PATH_CUT);
    return typeof path === "string" ? this.#component.calls.encode(bytes) : bytes;
  }

  #onPath<T>(syscall: string, path: CallPath, body: (calls: Component["calls"], path: Uint8Array) => T): T {
    return this.#call(syscall, (calls) => body(calls, this.#encode(path)), path);
  }

  /** Reads a link's target, cut to `size` bytes. Size 0 asks for the length, and leaves the access time. */
  readlink(path: CallPath, size = PATH_CUT): LinkTarget {
    return this.#onPath("readlink", path, (calls, bytes) => {
      const target = calls.readlink(bytes, size);
      return { ...target, text: calls.decode(target.bytes, undefined) };
    });
  }

  /** Opens a directory stream, which keeps the job's present CCSID. `close` closes it. */
  opendir(path: CallPath): number {
    return this.#onPath("opendir", path, (calls, bytes) => calls.opendir(bytes));
  }

  /** Gives the next entry, or nothing at the end: `.`, `..`, then the rest in order of creation. */
  readdir(fd: number): DirectoryEntry | undefined {
    return this.#call("readdir", (calls) => {
      const entry = calls.readdir(fd);
      return entry && { ...entry, text: calls.decode(entry.name, entry.ccsid) };
    });
  }

  rewinddir(fd: number): void {
    this.#call("rewinddir", (calls) => calls.rewinddir(fd));
  }

  /** Reads into buffers of the given lengths, filling each before the next, and returns one for each length. */
  readv(fd: number, lengths: readonly number[]): Uint8Array[] {
    if (typeof lengths !== "object") throw new TypeError("lengths must be an array, with one for each buffer");
    return this.#call("readv", (calls) => calls.readv(fd, lengths as number[]));
  }

  /** Describes a file, or a link itself. */
  lstat(path: CallPath): Status {
    return this.#onPath("lstat", path, (calls, bytes) => calls.lstat(bytes));
  }

  stat(path: CallPath): Status {
    return this.#onPath("stat", path, (calls, bytes) => calls.stat(bytes));
  }

  fstat(fd: number): Status {
    return this.#call("fstat", (calls) => calls.fstat(fd));
  }

  /** As `lstat`, but returns the first `length` bytes of z/OS's BPXYSTAT area. */
  bpx1lst(path: CallPath, length = 216): Uint8Array {
    return this.#onPath("bpx1lst", path, (calls, bytes) => calls.bpx1lst(bytes, length));
  }

  /** Reports a limit or option that the filesystem enforces for a file. */
  pathconf(path: CallPath, name: PathconfName): number {
    return this.#onPath("pathconf", path, (calls, bytes) => calls.pathconf(bytes, toPathconfName(name)));
  }

  fpathconf(fd: number, name: PathconfName): number {
    return this.#call("fpathconf", (calls) => calls.fpathconf(fd, toPathconfName(name)));
  }

  /** Opens a file. The descriptor is one of the programs', so the start or the end of a run may close it. */
  open(path: CallPath, how: OpenFlags = { read: true }, mode = 0o644): number {
    requireKnown(how, Wit.OPEN_FLAGS);
    return this.#onPath("open", path, (calls, bytes) => calls.open(bytes, how, mode));
  }

  close(fd: number): void {
    this.#call("close", (calls) => calls.close(fd));
  }

  dup(fd: number): number {
    return this.#call("dup", (calls) => calls.dup(fd));
  }

  /** Writes at the offset, and returns how many bytes it took: at most 1 MiB, and fewer when room runs out. */
  write(fd: number, data: Data): number {
    return this.#call("write", (calls) => calls.write(fd, toBytes(data, "data")));
  }

  lseek(fd: number, offset: number | bigint, whence: Wit.Whence = "start"): bigint {
    return this.#call("lseek", (calls) => calls.lseek(fd, BigInt(offset), whence));
  }

  truncate(path: CallPath, size: number | bigint): void {
    this.#onPath("truncate", path, (calls, bytes) => calls.truncate(bytes, BigInt(size)));
  }

  ftruncate(fd: number, size: number | bigint): void {
    this.#call("ftruncate", (calls) => calls.ftruncate(fd, BigInt(size)));
  }

  mkdir(path: CallPath, mode = 0o755): void {
    this.#onPath("mkdir", path, (calls, bytes) => calls.mkdir(bytes, mode));
  }

  mkfifo(path: CallPath, mode = 0o644): void {
    this.#onPath("mkfifo", path, (calls, bytes) => calls.mkfifo(bytes, mode));
  }

  symlink(target: CallPath, path: CallPath): void {
    this.#onPath("symlink", path, (calls, bytes) => calls.symlink(this.#encode(target), bytes));
  }

  link(path: CallPath, to: CallPath): void {
    this.#onPath("link", path, (calls, bytes) => calls.link(bytes, this.#encode(to)));
  }

  rename(path: CallPath, to: CallPath): void {
    this.#onPath("rename", path, (calls, bytes) => calls.rename(bytes, this.#encode(to)));
  }

  unlink(path: CallPath): void {
    this.#onPath("unlink", path, (calls, bytes) => calls.unlink(bytes));
  }

  rmdir(path: CallPath): void {
    this.#onPath("rmdir", path, (calls, bytes) => calls.rmdir(bytes));
  }

  chdir(path: CallPath): void {
    this.#onPath("chdir", path, (calls, bytes) => calls.chdir(bytes));
  }

  chmod(path: CallPath, mode: number): void {
    this.#onPath("chmod", path, (calls, bytes) => calls.chmod(bytes, mode));
  }

  chown(path: CallPath, uid: number | undefined, gid: number | undefined): void {
    this.#onPath("chown", path, (calls, bytes) => calls.chown(bytes, uid, gid));
  }

  /** Times are nanoseconds since 1970. */
  utime(path: CallPath, atime: bigint | "now" | "keep", mtime: bigint | "now" | "keep"): void {
    this.#onPath("utime", path, (calls, bytes) => calls.utime(bytes, toNewTime(atime), toNewTime(mtime)));
  }

  setfacl(path: CallPath, entry: AclEntry): void {
    this.#onPath("setfacl", path, (calls, bytes) => calls.setfacl(bytes, entry));
  }

  chlabel(path: CallPath, label: string): void {
    this.#onPath("chlabel", path, (calls, bytes) => calls.chlabel(bytes, label));
  }

  /** Returns the reading end, then the writing end. */
  pipe(): [number, number] {
    return this.#call("pipe", (calls) => calls.pipe());
  }

  /** Makes a socket that is not connected, and never can be. */
  socket(type: Wit.SocketType): number {
    return this.#call("socket", (calls) => calls.socket(type));
  }

  socketpair(type: Wit.SocketType): [number, number] {
    return this.#call("socketpair", (calls) => calls.socketpair(type));
  }

  shutdown(fd: number, how: Wit.Directions): void {
    this.#call("shutdown", (calls) => calls.shutdown(fd, how));
  }
}
