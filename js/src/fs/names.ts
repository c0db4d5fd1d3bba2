// Making, following, moving and removing names.

import { fromBinary } from "../bytes.js";
import { ErrnoError } from "../errors.js";
import { join, normalize, toPath, type PathLike } from "./arguments.js";
import { toName, type Name, type NameOptions } from "./encodings.js";
import { attempt, orNothing, show } from "./errors.js";
import { EMBEDDER, type Entry, type Tree } from "./tree.js";

export interface RemoveOptions {
  recursive?: boolean | undefined;
  force?: boolean | undefined;
  /** Has no effect: nothing here fails for a while. */
  maxRetries?: number | undefined;
  retryDelay?: number | undefined;
}

export function nameFunctions(tree: Tree) {
  const { adapter } = tree;

  const remove = ({ name, type }: Entry) =>
    attempt(type === "directory" ? "rmdir" : "unlink", name, () => tree.remove(name, type));

  function removeAll(top: Entry): void {
    // A directory that cannot go by this name, such as `.`, keeps its contents.
    const removeEmpty = () => orNothing(() => (tree.remove(top.name, top.type), true), ["enotempty", "ebusy"]);
    if (top.type === "directory" && attempt("rmdir", top.name, removeEmpty)) return;
    const doomed = [top];
    for (const { name: path, type } of doomed) {
      const entries = type === "directory" ? attempt("scandir", path, () => tree.list(path)) : [];
      for (const entry of entries) doomed.push({ ...entry, name: join(path, entry.name) });
    }
    doomed.reverse().forEach(remove);
  }

  /** Node's own `realpathSync` drops `..` by its spelling first; the native one does not. */
  const realpath =
    (prepare: (path: string) => string) =>
    <Options extends NameOptions | undefined = undefined>(path: PathLike, options?: Options): Name<Options> => {
      const name = prepare(toPath(path));
      return toName(
        attempt("realpath", name, () => tree.resolve(name)),
        options as Options,
      );
    };

  return {
    realpathSync: Object.assign(realpath(normalize), { native: realpath((path) => path) }),
    unlinkSync: (path: PathLike): void => remove({ name: toPath(path), type: "file" }),

    readlinkSync: <Options extends NameOptions | undefined = undefined>(
      path: PathLike,
      options?: Options,
    ): Name<Options> => {
      const name = toPath(path);
      return toName(
        attempt("readlink", name, () => tree.readlink(name)),
        options as Options,
      );
    },

    symlinkSync: (target: PathLike, path: PathLike, _type?: "dir" | "file" | "junction" | null): void => {
      const [from, to] = [toPath(target, "target"), toPath(path)];
      attempt("symlink", from, () => tree.symlink(from, to), to);
    },

    linkSync: (existingPath: PathLike, newPath: PathLike): void => {
      const [from, to] = [toPath(existingPath, "existingPath"), toPath(newPath, "newPath")];
      attempt(
        "link",
        from,
        () => adapter.link(EMBEDDER, undefined, fromBinary(from), false, undefined, fromBinary(to)),
        to,
      );
    },

    renameSync: (oldPath: PathLike, newPath: PathLike): void => {
      const [from, to] = [toPath(oldPath, "oldPath"), toPath(newPath, "newPath")];
      attempt(
        "rename",
        from,
        () => adapter.rename(EMBEDDER, undefined, fromBinary(from), undefined, fromBinary(to)),
        to,
      );
    },

    rmdirSync: (path: PathLike, options?: RemoveOptions): void => {
      const directory = { name: toPath(path), type: "directory" } as const;
      const found = options?.recursive
        ? attempt("lstat", directory.name, () => tree.stat(directory.name, false))
        : undefined;
      (found?.fileType === "directory" ? removeAll : remove)(directory);
    },

    rmSync: (path: PathLike, options?: RemoveOptions): void => {
      const name = toPath(path);
      const found = attempt("lstat", name, () =>
        orNothing(() => tree.stat(name, false), options?.force ? ["enoent"] : []),
      );
      if (found?.fileType === "directory" && !options?.recursive) {
        const message = `Path is a directory: rm returned EISDIR (is a directory) ${show(name)}`;
        throw new ErrnoError(message, { code: "ERR_FS_EISDIR", errno: 21, syscall: "rm", path: show(name) });
      }
      if (found) removeAll({ name, type: found.fileType });
    },
  };
}
