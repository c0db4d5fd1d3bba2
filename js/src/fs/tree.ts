// The `adapter` interface for the embedder, with paths as binary strings. Errors are the component's own.

import { fromBinary, toBinary } from "../bytes.js";
import { PATH_CUT, type Component } from "../component/component.js";
import { embedder } from "../component/imports.js";
import { unpack } from "../component/packed.js";
import type { FileType, OpenFlags, Request, Stat, Step } from "../bindings/generated/types.js";
import { join } from "./arguments.js";
import { orNothing } from "./errors.js";

export const EMBEDDER = "embedder";

export interface Entry {
  name: string;
  type: FileType;
}

const LENGTH_MAX = 2 ** 32 - 1;

/** Holds a batch of entries, until it has been converted. */
const scratch = new Uint8Array(2 * PATH_CUT);

function request(offset: bigint | undefined): Request {
  return { position: offset === undefined ? { tag: "current" } : { tag: "at", val: offset }, vectors: 1, how: {} };
}

export class Tree {
  readonly adapter: Component["adapter"];

  constructor(readonly component: Component) {
    this.adapter = component.adapter;
  }

  open(path: string, how: OpenFlags, mode?: number): number {
    return this.adapter.open(EMBEDDER, undefined, fromBinary(path), how, mode).val;
  }

  /** Closes a descriptor after its use. */
  using<T>(fd: number, use: (fd: number) => T): T {
    try {
      return use(fd);
    } finally {
      this.adapter.discard(EMBEDDER, fd);
    }
  }

  stat(path: string, follow: boolean): Stat {
    return this.adapter.stat(EMBEDDER, undefined, fromBinary(path), follow);
  }

  /** Returns nothing for a name that is missing. */
  find(path: string, follow: boolean): Stat | undefined {
    return orNothing(() => this.stat(path, follow), ["enoent"]);
  }

  mkdir(path: string, mode: number | undefined): void {
    this.adapter.mkdir(EMBEDDER, undefined, fromBinary(path), mode);
  }

  remove(path: string, type: FileType): void {
    this.adapter[type === "directory" ? "rmdir" : "unlink"](EMBEDDER, undefined, fromBinary(path));
  }

  symlink(target: string, path: string): void {
    this.adapter.symlink(EMBEDDER, fromBinary(target), undefined, fromBinary(path));
  }

  chmod(path: string, mode: number): void {
    this.adapter.chmod(EMBEDDER, undefined, fromBinary(path), mode);
  }

  readlink(path: string): string {
    return toBinary(this.adapter.linkTarget(EMBEDDER, undefined, fromBinary(path)));
  }

  #lend<T>(buffer: Uint8Array, call: () => T): T {
    const { host } = this.component;
    host.process = embedder(buffer);
    try {
      return call();
    } finally {
      host.process = embedder();
    }
  }

  /** The embedder never waits. The terminal gives it nothing, and takes all. */
  #settle(step: Step, terminal: number): number {
    if (step.tag === "done") return step.val;
    const { waits } = this.component;
    const mustWait = waits.needs(step.val).tag === "wait";
    return waits.resume(step.val, mustWait ? { tag: "err", val: "eagain" } : { tag: "ok", val: terminal }).val;
  }

  read(fd: number, buffer: Uint8Array, offset?: bigint): number {
    const length = Math.min(buffer.length, LENGTH_MAX);
    return this.#lend(buffer, () => this.#settle(this.adapter.read(EMBEDDER, fd, request(offset), length), 0));
  }

  /** Writes until all is written or there is an error, which is thrown only if it comes first. */
  write(fd: number, data: Uint8Array, offset?: bigint): number {
    const length = Math.min(data.length, LENGTH_MAX);
    return this.#lend(data, () => this.#settle(this.adapter.write(EMBEDDER, fd, request(offset), length), length));
  }

  writeAll(fd: number, data: Uint8Array, offset?: bigint): void {
    for (let done = 0; done < data.length;) {
      done += this.write(fd, data.subarray(done), offset === undefined ? undefined : offset + BigInt(done));
    }
  }

  /** A directory's entries in order of creation, without `.` and `..`. */
  list(path: string): Entry[] {
    return this.using(this.open(path, { read: true, directory: true }), (fd) => {
      const entries: Entry[] = [];
      for (let cookie = 0n, size = scratch.length; size === scratch.length;) {
        size = this.#lend(scratch, () => this.adapter.readEntries(EMBEDDER, fd, cookie, scratch.length));
        cookie = unpack(scratch, size, cookie, (name, type) => entries.push({ name: toBinary(name), type }));
      }
      return entries;
    });
  }

  /** Follows every link in a path that exists. */
  resolve(path: string): string {
    this.stat(path, true);
    const pending = path.split("/").reverse();
    let resolved = "";
    for (let name; (name = pending.pop()) !== undefined;) {
      if (name === "..") resolved = resolved.slice(0, Math.max(0, resolved.lastIndexOf("/")));
      if (name === "" || name === "." || name === "..") continue;
      const next = join(resolved, name);
      if (this.stat(next, false).fileType === "symlink") {
        const target = this.readlink(next);
        if (target.startsWith("/")) resolved = "";
        pending.push(...target.split("/").reverse());
      } else {
        resolved = next;
      }
    }
    return resolved || "/";
  }
}
