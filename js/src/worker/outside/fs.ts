// `job.fs` for a job in a Worker. Each function calls the synchronous one there.

import { toPath, type Mode, type PathLike } from "../../fs/arguments.js";
import { constants } from "../../fs/constants.js";
import { Dir, type Listing, type ListOptions } from "../../fs/directories.js";
import type { Encoding, Name, NameOptions } from "../../fs/encodings.js";
import { show } from "../../fs/errors.js";
import type { Contents, FileOptions, Span } from "../../fs/files.js";
import type { FileSystem as Plain } from "../../fs/index.js";
import { Dirent, Stats, type StatOptions, type StatsFor } from "../../fs/stats.js";
import { ErrnoError } from "../../errors.js";
import type { Call } from "../protocol/messages.js";

export type Promised<F> = F extends (...args: infer Args) => infer Result ? (...args: Args) => Promise<Result> : never;

interface Remote {
  call(target: Call["target"], method: string, args: unknown[]): Promise<unknown>;
  /** How many Workers the job has had. A descriptor is of one. */
  generation(): number;
}

const NAMES = [
  ...(["access", "appendFile", "chmod", "chown", "copyFile", "cp", "lchown", "link", "lutimes", "mkdir"] as const),
  ...(["rename", "rm", "rmdir", "statfs", "symlink", "truncate", "unlink", "utimes", "writeFile"] as const),
  ...(["lstat", "mkdtemp", "readdir", "readFile", "readlink", "realpath", "stat"] as const),
];

type Naming = <Options extends NameOptions | undefined = undefined>(
  path: PathLike,
  options?: Options,
) => Promise<Name<Options>>;

type Stating = <Options extends StatOptions | undefined = undefined>(
  path: PathLike,
  options?: Options,
) => Promise<StatsFor<Options>>;

type ReadOptions = Encoding | FileOptions | null | undefined;

/** `Promised` would lose how these results depend on their options. */
interface Generic extends Record<"mkdtemp" | "readlink" | "realpath", Naming>, Record<"stat" | "lstat", Stating> {
  readFile: <Options extends ReadOptions = undefined>(path: PathLike, options?: Options) => Promise<Contents<Options>>;
  readdir: <Options extends ListOptions | ListOptions["encoding"] = undefined>(
    path: PathLike,
    options?: Options,
  ) => Promise<Listing<Options>>;
}

type Forwarded = {
  [Name in (typeof NAMES)[number]]: Name extends keyof Generic ? Generic[Name] : Promised<Plain[`${Name}Sync`]>;
};

type Position = number | bigint | null;
type Data = string | ArrayBufferView;

/** An open file, as in node:fs/promises. A forced stop closes it. */
export class FileHandle {
  readonly #remote: Remote;
  #generation: number | undefined;

  /** @internal */
  constructor(
    remote: Remote,
    readonly fd: number,
  ) {
    [this.#remote, this.#generation] = [remote, remote.generation()];
  }

  async #call<T = void>(method: string, args: unknown[] = [], target: Call["target"] = "fs"): Promise<T> {
    if (this.#generation !== this.#remote.generation()) throw new ErrnoError("file closed", { code: "EBADF" });
    return (await this.#remote.call(target, method, [this.fd, ...args])) as T;
  }

  async read<T extends ArrayBufferView>(buffer: T, span?: number | Span | null, count?: number, from?: Position) {
    const given = typeof span === "object" && span ? span : { offset: span ?? 0, length: count, position: from };
    const { offset = 0, length = buffer.byteLength - offset, position = null } = given;
    if (offset < 0 || offset + length > buffer.byteLength) throw new RangeError("the range is outside the buffer");
    const bytes = await this.#call<Uint8Array>("read", [length, position], "worker");
    new Uint8Array(buffer.buffer, buffer.byteOffset).set(bytes, offset);
    return { bytesRead: bytes.length, buffer };
  }

  async write<T extends Data>(buffer: T, ...rest: (Position | Span | Encoding | undefined)[]) {
    return { bytesWritten: await this.#call<number>("writeSync", [buffer, ...rest]), buffer };
  }

  readonly readFile = <Options extends ReadOptions = undefined>(options?: Options) =>
    this.#call<Contents<Options>>("readFileSync", [options]);
  readonly stat = <Options extends StatOptions | undefined = undefined>(options?: Options) =>
    this.#call<StatsFor<Options>>("fstatSync", [options]);
  readonly writeFile = (data: Data, options?: ReadOptions) => this.#call("writeFileSync", [data, options]);
  readonly appendFile = (data: Data, options?: ReadOptions) => this.#call("appendFileSync", [data, options]);
  readonly truncate = (length?: number) => this.#call("ftruncateSync", [length]);
  readonly chmod = (mode: Mode) => this.#call("fchmodSync", [mode]);
  readonly chown = (uid: number, gid: number) => this.#call("fchownSync", [uid, gid]);
  readonly utimes = (atime: number | Date, mtime: number | Date) => this.#call("futimesSync", [atime, mtime]);
  readonly sync = () => this.#call("fsyncSync");
  readonly datasync = () => this.#call("fdatasyncSync");

  async close(): Promise<void> {
    const closing = this.#generation === this.#remote.generation() && this.#call("closeSync");
    this.#generation = undefined;
    await closing;
  }
}

type Promises = Forwarded & {
  constants: typeof constants;
  open: (path: PathLike, flags?: string | number, mode?: Mode) => Promise<FileHandle>;
  opendir: (path: PathLike, options?: { recursive?: boolean }) => Promise<Dir>;
};

/** node:fs/promises, over the job's tree. The same functions are under `promises`, and under their `Sync` names. */
export type FileSystem = Promises & { [Name in keyof Forwarded as `${Name}Sync`]: Forwarded[Name] } & {
  promises: Promises;
  existsSync: (path: PathLike) => Promise<boolean>;
} & Pick<Plain, "Dir" | "Dirent" | "Stats">;

/** @internal */
export function createFileSystem(remote: Remote): FileSystem {
  const forward =
    (name: string) =>
    (...args: unknown[]) => {
      // Libraries that are handed an `fs` pass callbacks.
      const callback = typeof args.at(-1) === "function" && (args.pop() as (...outcome: unknown[]) => void);
      const result = remote.call("fs", `${name}Sync`, args);
      return callback ? void result.then((value) => callback(null, value), callback) : result;
    };
  const forwarded = Object.fromEntries(NAMES.map((name) => [name, forward(name)])) as Forwarded;
  const promises: Promises = {
    ...forwarded,
    constants,
    open: async (...args) => new FileHandle(remote, (await remote.call("fs", "openSync", args)) as number),
    opendir: async (path, options) =>
      new Dir(show(toPath(path)), await forwarded.readdir(path, { ...options, withFileTypes: true })),
  };
  const sync = Object.fromEntries([...NAMES, "exists"].map((name) => [`${name}Sync`, forward(name)]));
  return { ...promises, ...sync, promises, Dir, Dirent, Stats } as FileSystem;
}
