// Reading and setting what a file is, apart from its contents.

import { fromBinary } from "../bytes.js";
import { Failure, PATH_CUT } from "../component/component.js";
import {
  join,
  toFd,
  toInteger,
  toMode,
  toOwner,
  toPath,
  toTime,
  type Mode,
  type PathLike,
  type TimeLike,
} from "./arguments.js";
import { constants } from "./constants.js";
import { attempt, orNothing } from "./errors.js";
import { BLOCK_SIZE, toStats, type StatOptions, type StatsFor } from "./stats.js";
import { EMBEDDER, type Tree } from "./tree.js";

type StatsOrNothing<Options> = StatsFor<Options> | (Options extends { throwIfNoEntry: false } ? undefined : never);

type StatFs<Options> = Record<
  "type" | "bsize" | "blocks" | "bfree" | "bavail" | "files" | "ffree",
  Options extends { bigint: true } ? bigint : number
>;

const UNUSABLE_NAME = "x".repeat(PATH_CUT / 4);
const TMPFS_MAGIC = 0x01021994;

export function attributeFunctions(tree: Tree) {
  const { adapter, control } = tree.component;

  function onPath<T>(syscall: string, path: PathLike, body: (bytes: Uint8Array, name: string) => T): T {
    const name = toPath(path);
    return attempt(syscall, name, () => body(fromBinary(name), name));
  }

  const stat =
    (syscall: string, follow: boolean) =>
    <Options extends StatOptions | undefined = undefined>(path: PathLike, options?: Options) => {
      const missing = options?.throwIfNoEntry === false ? (["enoent"] as const) : [];
      const found = onPath(syscall, path, (_, name) => orNothing(() => tree.stat(name, follow), missing));
      return (found && toStats(found, options)) as StatsOrNothing<Options>;
    };

  const utimes =
    (syscall: string, follow: boolean) =>
    (path: PathLike, atime: TimeLike, mtime: TimeLike): void =>
      onPath(syscall, path, (bytes) => adapter.utime(EMBEDDER, undefined, bytes, follow, toTime(atime), toTime(mtime)));

  const chown =
    (call: "chown" | "lchown") =>
    (path: PathLike, uid: number, gid: number): void =>
      onPath(call, path, (bytes) =>
        adapter[call](EMBEDDER, undefined, bytes, toOwner(uid, "uid"), toOwner(gid, "gid")),
      );

  /** As for user 0: only a read-only place, or a file that nobody may execute, is refused. */
  function access(path: string, mode: number): void {
    const { fileType, mode: bits } = tree.stat(path, true);
    if (mode & constants.X_OK && fileType !== "directory" && !(bits & 0o111)) throw new Failure("eacces");
    if (!(mode & constants.W_OK)) return;
    // Neither changes anything, and each fails first of all in a read-only place.
    if (fileType === "file") adapter.discard(EMBEDDER, tree.open(path, { write: true }));
    if (fileType === "directory") orNothing(() => tree.remove(join(path, UNUSABLE_NAME), "file"), ["enametoolong"]);
  }

  return {
    statSync: stat("stat", true),
    lstatSync: stat("lstat", false),
    utimesSync: utimes("utime", true),
    lutimesSync: utimes("lutime", false),
    chownSync: chown("chown"),
    lchownSync: chown("lchown"),
    chmodSync: (path: PathLike, mode: Mode): void => onPath("chmod", path, (_, name) => tree.chmod(name, toMode(mode))),

    fstatSync: <Options extends StatOptions | undefined = undefined>(
      fd: number,
      options?: Options,
    ): StatsFor<Options> =>
      toStats(
        attempt("fstat", undefined, () => adapter.fstat(EMBEDDER, toFd(fd))),
        options as Options,
      ),

    fchmodSync: (fd: number, mode: Mode): void =>
      attempt("fchmod", undefined, () => adapter.fchmod(EMBEDDER, toFd(fd), toMode(mode))),

    fchownSync: (fd: number, uid: number, gid: number): void =>
      attempt("fchown", undefined, () => adapter.fchown(EMBEDDER, toFd(fd), toOwner(uid, "uid"), toOwner(gid, "gid"))),

    futimesSync: (fd: number, atime: TimeLike, mtime: TimeLike): void =>
      attempt("futime", undefined, () => adapter.futime(EMBEDDER, toFd(fd), toTime(atime), toTime(mtime))),

    accessSync: (path: PathLike, mode?: number | null): void =>
      onPath("access", path, (_, name) => access(name, toInteger(mode ?? 0, "mode", 0, 7))),

    existsSync: (path: PathLike): boolean => {
      let name: string;
      try {
        name = toPath(path);
      } catch {
        return false;
      }
      return orNothing(() => tree.stat(name, true)) !== undefined;
    },

    /** Reports the job's limits, and what is left of them. */
    statfsSync: <Options extends { bigint?: boolean } | undefined = undefined>(path: PathLike, options?: Options) => {
      onPath("statfs", path, (_, name) => tree.stat(name, true));
      const [limits, usage] = [control.getLimits(), control.getUsage()];
      const [blocks, free] = [limits.bytes, limits.bytes - usage.bytes].map((bytes) => Number(bytes) / BLOCK_SIZE);
      const ffree = limits.inodes - usage.inodes;
      const counts = {
        type: TMPFS_MAGIC,
        bsize: BLOCK_SIZE,
        blocks,
        bfree: free,
        bavail: free,
        files: limits.inodes,
        ffree,
      };
      const convert = (count = 0) => (options?.bigint ? BigInt : Number)(Math.max(0, Math.floor(count)));
      return Object.fromEntries(
        Object.entries(counts).map(([name, count]) => [name, convert(count)]),
      ) as StatFs<Options>;
    },
  };
}
