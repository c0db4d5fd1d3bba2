// Making and listing directories.

import { Failure } from "../component/component.js";
import { join, toOptionalMode, toPath, type Mode, type PathLike } from "./arguments.js";
import { toName, toOptions, type Encoding, type Name, type NameOptions } from "./encodings.js";
import { attempt, invalidType, orNothing, show, withCode } from "./errors.js";
import { Dirent } from "./stats.js";
import type { Entry, Tree } from "./tree.js";

export interface ListOptions {
  encoding?: Encoding | "buffer" | null | undefined;
  withFileTypes?: boolean | undefined;
  recursive?: boolean | undefined;
}

export type Listing<Options> = (Options extends { withFileTypes: true } ? Dirent<Name<Options>> : Name<Options>)[];

type Callback<T> = (error: Error | null, value: T) => void;

function soon<T>(work: () => T, callback: Callback<T> | undefined): Promise<T> | undefined {
  const outcome = new Promise<T>((resolve) => resolve(work()));
  if (!callback) return outcome;
  outcome.then((value) => callback(null, value), callback as (error: unknown) => void);
  return undefined;
}

/** What `opendir` gives: the entries that a directory had then, in order of creation. */
export class Dir {
  #entries: Dirent[] | undefined;

  /** @internal */
  constructor(
    readonly path: string,
    entries: Dirent[],
  ) {
    this.#entries = entries.reverse();
  }

  #unread(): Dirent[] {
    if (!this.#entries) throw withCode(new Error("Directory handle was closed"), "ERR_DIR_CLOSED");
    return this.#entries;
  }

  readSync(): Dirent | null {
    return this.#unread().pop() ?? null;
  }

  closeSync(): void {
    this.#unread();
    this.#entries = undefined;
  }

  read(): Promise<Dirent | null>;
  read(callback: Callback<Dirent | null>): void;
  read(callback?: Callback<Dirent | null>) {
    return soon(() => this.readSync(), callback);
  }

  close(): Promise<void>;
  close(callback: Callback<void>): void;
  close(callback?: Callback<void>) {
    return soon(() => this.closeSync(), callback);
  }

  /** As in Node, leaving the loop closes the directory. */
  // eslint-disable-next-line @typescript-eslint/require-await -- The entries are at hand.
  async *[Symbol.asyncIterator](): AsyncGenerator<Dirent, void> {
    try {
      for (let entry; (entry = this.readSync());) yield entry;
    } finally {
      this.#entries = undefined;
    }
  }
}

const TEMPORARY_LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789";

/** Makes a directory and those above it, and returns the first that was missing. */
export function makeAll(tree: Tree, path: string, mode?: number): string | undefined {
  const ends = [...path.matchAll(/[^/](?=\/+[^/])/g)].map(({ index }) => index + 1);
  let first: string | undefined;
  for (const directory of [...ends.map((end) => path.slice(0, end)), path]) {
    const made = orNothing(() => (tree.mkdir(directory, mode), directory), ["eexist"]);
    first ??= made;
    if (made === undefined && tree.stat(directory, true).fileType !== "directory") {
      throw new Failure(directory === path ? "eexist" : "enotdir");
    }
  }
  return first;
}

export function directoryFunctions(tree: Tree) {
  /** Entries with the path from `top` to their directory. Links are not followed. */
  function list(syscall: string, top: string, recursive: boolean | undefined, sorted: boolean) {
    const found: (Entry & { below: string })[] = [];
    const pending = [""];
    for (const below of pending) {
      const path = below ? join(top, below) : top;
      const entries = attempt(syscall, path, () => tree.list(path));
      if (sorted) entries.sort((one, other) => (one.name < other.name ? -1 : 1));
      for (const entry of entries) {
        found.push({ ...entry, below });
        if (recursive && entry.type === "directory") pending.push(below ? join(below, entry.name) : entry.name);
      }
    }
    return found;
  }

  const toDirent =
    (top: string, options: ListOptions) =>
    ({ name, type, below }: Entry & { below: string }) =>
      new Dirent(toName(name, options), type, show(below ? join(top, below) : top));

  return {
    mkdirSync: (
      path: PathLike,
      options?: Mode | { recursive?: boolean | undefined; mode?: Mode | undefined } | null,
    ): string | undefined => {
      const { recursive = false, mode } = typeof options === "object" ? (options ?? {}) : { mode: options };
      if (typeof recursive !== "boolean") throw invalidType("options.recursive", "of type boolean", recursive);
      const [name, bits] = [toPath(path), toOptionalMode(mode)];
      if (!recursive) attempt("mkdir", name, () => tree.mkdir(name, bits));
      const first = recursive ? attempt("mkdir", name, () => makeAll(tree, name, bits)) : undefined;
      return first && show(first);
    },

    mkdtempSync: <Options extends NameOptions | undefined = undefined>(
      prefix: PathLike,
      options?: Options,
    ): Name<Options> => {
      const start = toPath(prefix, "prefix");
      for (;;) {
        const letters = Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => TEMPORARY_LETTERS[byte % 62]);
        const path = start + letters.join("");
        const made = attempt("mkdtemp", `${start}XXXXXX`, () =>
          orNothing(() => (tree.mkdir(path, 0o700), true), ["eexist"]),
        );
        if (made) return toName(path, options as Options);
      }
    },

    /** Sorts names, as Node does. */
    readdirSync: <Options extends ListOptions | ListOptions["encoding"] = undefined>(
      path: PathLike,
      options?: Options,
    ): Listing<Options> => {
      const [top, given] = [toPath(path), toOptions<ListOptions>(options)];
      const entries = list("scandir", top, given.recursive, true);
      if (given.withFileTypes) return entries.map(toDirent(top, given)) as Listing<Options>;
      return entries.map(({ name, below }) => toName(below ? join(below, name) : name, given)) as Listing<Options>;
    },

    opendirSync: (
      path: PathLike,
      options?: { encoding?: Encoding | null; bufferSize?: number; recursive?: boolean },
    ): Dir => {
      const [top, given] = [toPath(path), toOptions<ListOptions>(options)];
      return new Dir(show(top), list("opendir", top, given.recursive, false).map(toDirent(top, given)));
    },
  };
}
