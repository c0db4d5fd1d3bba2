// Copying files and trees.

import { fromBinary } from "../bytes.js";
import { Failure } from "../component/component.js";
import type { Stat } from "../bindings/generated/types.js";
import { ErrnoError } from "../errors.js";
import { join, normalize, toInteger, toPath, type PathLike } from "./arguments.js";
import { constants } from "./constants.js";
import { makeAll } from "./directories.js";
import { attempt, orNothing, show, withCode } from "./errors.js";
import { EMBEDDER, type Tree } from "./tree.js";

export interface CopyOptions {
  dereference?: boolean | undefined;
  errorOnExist?: boolean | undefined;
  filter?: ((source: string, destination: string) => boolean) | undefined;
  force?: boolean | undefined;
  mode?: number | undefined;
  preserveTimestamps?: boolean | undefined;
  recursive?: boolean | undefined;
  verbatimSymlinks?: boolean | undefined;
}

const refusal = (code: string, message: string, path: string) =>
  new ErrnoError(`${message}: '${show(path)}'`, { code, syscall: "cp", path: show(path) });

/** A promise would pass for true, and what it was to leave out would be copied. */
function isWanted({ filter }: CopyOptions, from: string, to: string): boolean {
  const answer: unknown = filter ? filter(show(from), show(to)) : true;
  if (!(answer instanceof Promise)) return Boolean(answer);
  throw withCode(
    new TypeError('The "filter" function must return a boolean, not a promise'),
    "ERR_INVALID_RETURN_VALUE",
  );
}

export function copyFunctions(tree: Tree) {
  const { adapter } = tree;

  /** Holes stay holes. */
  function copyData(source: number, target: number, size: bigint): void {
    const buffer = new Uint8Array(Math.min(1 << 20, Number(size)));
    const nextData = (offset: bigint) => orNothing(() => adapter.seek(EMBEDDER, source, offset, "data"), ["enxio"]);
    adapter.ftruncate(EMBEDDER, target, 0n);
    for (let offset = nextData(0n); offset !== undefined; offset = nextData(offset)) {
      for (const end = adapter.seek(EMBEDDER, source, offset, "hole"); offset < end;) {
        const length = tree.read(source, buffer.subarray(0, Number(end - offset)), offset);
        tree.writeAll(target, buffer.subarray(0, length), offset);
        offset += BigInt(length);
      }
    }
    adapter.ftruncate(EMBEDDER, target, size);
  }

  function copyFile(from: string, to: string, mode: number): void {
    if (mode & constants.COPYFILE_FICLONE_FORCE) throw new Failure("enotsup");
    tree.using(tree.open(from, { read: true }), (source) => {
      const { fileType, ino, size, mode: bits } = adapter.fstat(EMBEDDER, source);
      if (fileType === "directory") throw new Failure("eisdir");
      const how = { write: true, create: true, exclusive: (mode & constants.COPYFILE_EXCL) !== 0 };
      tree.using(tree.open(to, how, bits), (target) => {
        if (adapter.fstat(EMBEDDER, target).ino === ino) return;
        if (fileType === "file") copyData(source, target, size);
        else adapter.ftruncate(EMBEDDER, target, 0n);
        adapter.fchmod(EMBEDDER, target, bits);
      });
    });
  }

  function requireCopyable(
    source: Stat,
    existing: Stat | undefined,
    from: string,
    to: string,
    options: CopyOptions,
  ): void {
    const [isDirectory, ontoDirectory] = [source, existing].map((stat) => stat?.fileType === "directory");
    if (existing?.ino === source.ino) throw refusal("ERR_FS_CP_EINVAL", "src and dest cannot be the same", to);
    if (existing && isDirectory && !ontoDirectory)
      throw refusal("ERR_FS_CP_DIR_TO_NON_DIR", "cannot overwrite non-directory with directory", to);
    if (ontoDirectory && !isDirectory)
      throw refusal("ERR_FS_CP_NON_DIR_TO_DIR", "cannot overwrite directory with non-directory", to);
    if (source.fileType === "fifo") throw refusal("ERR_FS_CP_FIFO_PIPE", "cannot copy a FIFO pipe", to);
    if (!isDirectory) return;
    for (let above = normalize(to); above !== "/";) {
      above = normalize(`${above}/..`);
      if (tree.find(above, true)?.ino === source.ino)
        throw refusal("ERR_FS_CP_EINVAL", "cannot copy to a subdirectory of self", to);
    }
    if (!options.recursive) throw refusal("ERR_FS_EISDIR", "Recursive option is required to copy a directory", from);
  }

  /** Copies one name, and returns the names below it. */
  function copyOne(from: string, to: string, options: CopyOptions): string[] {
    const follow = options.dereference ?? false;
    const source = attempt(follow ? "stat" : "lstat", from, () => tree.stat(from, follow));
    const existing = tree.find(to, follow);
    requireCopyable(source, existing, from, to, options);
    if (!existing) makeAll(tree, normalize(`${to}/..`));

    if (source.fileType === "directory") {
      if (!existing) tree.mkdir(to, source.mode);
      return tree.list(from).map(({ name }) => name);
    }
    if (source.fileType === "symlink") {
      const target = tree.readlink(from);
      if (existing?.fileType === "symlink") tree.remove(to, "symlink");
      tree.symlink(options.verbatimSymlinks || target.startsWith("/") ? target : normalize(`${from}/../${target}`), to);
    } else if (!existing || (options.force ?? true)) {
      if (existing) tree.remove(to, existing.fileType);
      copyFile(from, to, options.mode ?? 0);
      if (options.preserveTimestamps) {
        adapter.utime(
          EMBEDDER,
          undefined,
          fromBinary(to),
          true,
          { tag: "at", val: source.atime },
          { tag: "at", val: source.mtime },
        );
      }
    } else if (options.errorOnExist) {
      throw refusal("ERR_FS_CP_EEXIST", "Target already exists", to);
    }
    return [];
  }

  return {
    copyFileSync: (source: PathLike, destination: PathLike, mode?: number | null): void => {
      const [from, to] = [toPath(source, "src"), toPath(destination, "dest")];
      attempt("copyfile", from, () => copyFile(from, to, toInteger(mode ?? 0, "mode", 0, 7)), to);
    },

    cpSync: (source: PathLike, destination: PathLike, options: CopyOptions = {}): void => {
      const pending = [[toPath(source, "src"), toPath(destination, "dest")] as const];
      for (const [from, to] of pending) {
        if (!isWanted(options, from, to)) continue;
        for (const name of attempt("cp", from, () => copyOne(from, to, options), to))
          pending.push([join(from, name), join(to, name)]);
      }
    },
  };
}
