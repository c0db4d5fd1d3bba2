// The `adapter` interface for the embedder, with paths as binary strings. Errors are the component's own.

import { fromBinary, toBinary } from "../bytes.js";
import { Failure, type Component } from "../component/component.js";
import { PATH_CUT, PIECE_MAX } from "../component/core.js";
import type { Request } from "../component/generated/sandtree-fs-embedder-types.js";
import type { FileType, OpenFlags, Stat } from "../component/generated/sandtree-fs-types.js";
import { join } from "./arguments.js";
import { orNothing } from "./errors.js";

export const EMBEDDER = "embedder";

export interface Entry {
  name: string;
  type: FileType;
}

/** By WASI's numbers, in which entries come. */
const FILE_TYPES: FileType[] = [
  "fifo",
  "file",
  "character-device",
  "directory",
  "file",
  "datagram-socket",
  "stream-socket",
  "symlink",
];
const DIRENT_SIZE = 24;

/** Holds a link's target or a batch of entries, until it has been converted. */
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
    return this.adapter.open(EMBEDDER, undefined, fromBinary(path), how, mode).fd;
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
    this.component.scatter.into(scratch, 0, scratch.length);
    return toBinary(scratch.subarray(0, this.adapter.readlink(EMBEDDER, undefined, fromBinary(path), scratch.length)));
  }

  read(fd: number, buffer: Uint8Array, offset?: bigint): number {
    this.component.scatter.into(buffer, 0, buffer.length);
    try {
      const transfer = this.adapter.read(EMBEDDER, fd, request(offset), BigInt(buffer.length));
      if (transfer.tag === "wait") throw new Failure("eagain");
      return transfer.tag === "host" ? 0 : transfer.val;
    } finally {
      this.component.scatter.into(scratch, 0, 0);
    }
  }

  /** Writes until all is written or there is an error, which is thrown only if it comes first. */
  write(fd: number, data: Uint8Array, offset?: bigint): number {
    const writePiece = (done: number) => {
      const piece = data.subarray(done, done + PIECE_MAX);
      const at = offset === undefined ? undefined : offset + BigInt(done);
      const transfer = this.adapter.write(EMBEDDER, fd, request(at), piece);
      if (transfer.tag === "wait") throw new Failure("eagain");
      return transfer.tag === "host" ? piece.length : transfer.val;
    };
    let done = writePiece(0);
    while (done < data.length) {
      const count = orNothing(() => writePiece(done));
      if (count === undefined) break;
      done += count;
    }
    return done;
  }

  writeAll(fd: number, data: Uint8Array, offset?: bigint): void {
    for (let done = 0; done < data.length;) {
      done += this.write(fd, data.subarray(done), offset === undefined ? undefined : offset + BigInt(done));
    }
  }

  /** A directory's entries in order of creation, without `.` and `..`. */
  list(path: string): Entry[] {
    return this.using(this.open(path, { read: true, directory: true }), (fd) => {
      const [entries, view] = [[] as Entry[], new DataView(scratch.buffer)];
      for (let cookie = 0n, size = scratch.length; size === scratch.length;) {
        this.component.scatter.into(scratch, 0, scratch.length);
        size = this.adapter.readEntries(EMBEDDER, fd, cookie, scratch.length);
        for (let at = 0, end; at + DIRENT_SIZE <= size; at = end) {
          end = at + DIRENT_SIZE + view.getUint32(at + 16, true);
          if (end > size) break;
          const name = toBinary(scratch.subarray(at + DIRENT_SIZE, end));
          if (name !== "." && name !== "..") entries.push({ name, type: FILE_TYPES[view.getUint8(at + 20)] ?? "file" });
          cookie = view.getBigUint64(at, true);
        }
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
