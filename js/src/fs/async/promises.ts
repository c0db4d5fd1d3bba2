// node:fs/promises.

import { join, toPath, type Mode, type PathLike } from "../arguments.js";
import { constants } from "../constants.js";
import type { CopyOptions } from "../copy.js";
import type { Listing, ListOptions } from "../directories.js";
import { toOptions, type Name, type NameOptions } from "../encodings.js";
import { show, unsupported } from "../errors.js";
import type { Contents, FileOptions } from "../files.js";
import type { GlobOptions, Match } from "../glob.js";
import type { StatOptions, Stats, StatsFor } from "../stats.js";
import type { Sync } from "../sync.js";
import { FileHandle, isIterable, type Pieces, type WholeOptions } from "./handle.js";
import { forEachName, ON_PATHS, requireUnaborted, type Call } from "./later.js";

type Promised<F> = F extends (...args: infer Args) => infer Result ? (...args: Args) => Promise<Result> : never;

type Naming = <Options extends NameOptions | undefined = undefined>(
  path: PathLike,
  options?: Options,
) => Promise<Name<Options>>;

type Stating = <Options extends StatOptions | undefined = undefined>(
  path: PathLike,
  options?: Options,
) => Promise<StatsFor<Options>>;

type Writing = (file: PathLike | FileHandle, data: Pieces, options?: WholeOptions) => Promise<void>;

type Filtered = Omit<CopyOptions, "filter"> & {
  filter?: ((source: string, destination: string) => boolean | Promise<boolean>) | undefined;
};

/** Those that differ from their synchronous twins, or whose results depend on their options. */
interface Particular
  extends
    Record<"mkdtemp" | "readlink" | "realpath", Naming>,
    Record<"stat" | "lstat", Stating>,
    Record<"writeFile" | "appendFile", Writing> {
  constants: typeof constants;
  open: (path: PathLike, flags?: string | number, mode?: Mode) => Promise<FileHandle>;
  cp: (source: PathLike, destination: PathLike, options?: Filtered) => Promise<void>;
  readFile: <Options extends WholeOptions = undefined>(
    file: PathLike | FileHandle,
    options?: Options,
  ) => Promise<Contents<Options>>;
  readdir: <Options extends ListOptions | ListOptions["encoding"] = undefined>(
    path: PathLike,
    options?: Options,
  ) => Promise<Listing<Options>>;
  glob: <Options extends GlobOptions | undefined = undefined>(
    pattern: string | readonly string[],
    options?: Options,
  ) => AsyncGenerator<Match<Options>, void>;
  mkdtempDisposable: (prefix: PathLike) => Promise<{ path: string; remove: () => Promise<void> }>;
  /** Fails with ENOSYS. */
  watch: (...args: unknown[]) => never;
}

type Forwarded = { [Key in (typeof ON_PATHS)[number]]: Promised<Sync[`${Key}Sync`]> };

export type Promises = Pick<Particular, keyof Particular> & Omit<Forwarded, keyof Particular>;

/** @internal */
export function promiseFunctions(call: Call): Promises {
  const forward =
    (name: string) =>
    async (...args: unknown[]) =>
      call<never>(name, ...args);

  const open: Promises["open"] = async (...args) => new FileHandle(call, await call<number>("open", ...args));

  const writing =
    (name: string, defaultFlag: string): Writing =>
    async (file, data, options) => {
      if (file instanceof FileHandle) return file.writeFile(data, options);
      requireUnaborted(options);
      if (!isIterable(data)) return call(name, file, data, options);
      const { flag, mode } = toOptions<FileOptions>(options);
      const handle = await open(file, flag || defaultFlag, mode);
      await handle.writeFile(data, options).finally(() => handle.close());
    };

  /** A filter may take its time, so it is asked about everything first. */
  async function cp(source: PathLike, destination: PathLike, { filter, ...options }: Filtered = {}): Promise<void> {
    const wanted = new Set<string>();
    const pending = [[show(toPath(source, "src")), show(toPath(destination, "dest"))] as const];
    for (const [from, to] of pending) {
      if (!(await filter?.(from, to))) continue;
      wanted.add(from);
      if (!options.recursive || !(await call<Stats>(options.dereference ? "stat" : "lstat", from)).isDirectory())
        continue;
      for (const name of await call<string[]>("readdir", from)) pending.push([join(from, name), join(to, name)]);
    }
    await call("cp", source, destination, { ...options, filter: filter && ((from: string) => wanted.has(from)) });
  }

  return {
    ...forEachName(ON_PATHS, forward),
    constants,
    open,
    cp,
    realpath: forward("realpath.native"),
    writeFile: writing("writeFile", "w"),
    appendFile: writing("appendFile", "a"),
    watch: unsupported("watch"),

    async readFile(file, options) {
      requireUnaborted(options);
      return file instanceof FileHandle ? file.readFile(options) : call("readFile", file, options);
    },

    async *glob(pattern, options) {
      yield* await call<never[]>("glob", pattern, options);
    },

    async mkdtempDisposable(prefix) {
      const path = await call<string>("mkdtemp", prefix);
      const remove = () => call("rm", path, { recursive: true, force: true });
      return { path, remove, [Symbol.asyncDispose]: remove };
    },
  };
}
