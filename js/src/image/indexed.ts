// An archive's members as a tree, which the component asks about.

import { fromBinary, toBinary } from "../bytes.js";
import type { ImageEntry, Node, NodeBody } from "../bindings/generated/types.js";
import type { Source } from "../component/imports.js";
import { entryError, plainAttributes, tooMany } from "./member.js";
import type { ArchiveLimits, Attributes, DataRun, Member } from "./member.js";

const WHITEOUT_PREFIX = ".wh.";
const OPAQUE_MARKER = ".wh..wh..opq";

/** The longest that a save can hold, with a leading `./` and a trailing `/`. */
const PATH_MAX = (16 << 10) + 3;

interface File {
  id: number;
  body: NodeBody;
  attributes: Attributes;
  links: number;
  runs?: DataRun[];
  names?: Map<string, { file: File; locale: string }>;
}

type Directory = File & Required<Pick<File, "names">> & { body: { tag: "directory" } };

const isDirectory = (file: File | undefined): file is Directory => file?.body.tag === "directory";
const endOf = (run: DataRun) => run.offset + BigInt(run.bytes.length);

function checked(path: string, entry: string): string {
  if (path.length > PATH_MAX) throw entryError(entry, "has a path that is longer than the limit of 16 KiB");
  if (path.includes("\0")) throw entryError(entry, "has a null byte in a path");
  return path;
}

function split(path: string, entry: string): string[] {
  const names: string[] = [];
  for (const name of checked(path, entry).split("/")) {
    if (name === ".." && names.pop() === undefined) throw entryError(entry, "climbs out of the archive with `..`");
    if (!/^\.{0,2}$/.test(name)) names.push(name);
  }
  return names;
}

export class Index implements Source {
  readonly #files: File[] = [];
  readonly #root = this.#newDirectory();

  constructor(members: Iterable<Member>, limits: ArchiveLimits) {
    let count = 0;
    for (const member of members) {
      this.#add(member);
      if (Math.max(++count, this.#files.length - 1) > limits.maxEntries) throw tooMany(limits);
    }
    this.#countLinks();
  }

  #newFile(body: NodeBody, attributes: Attributes): File {
    const file = { id: this.#files.length, body, attributes, links: 0 };
    this.#files.push(file);
    return file;
  }

  #newDirectory(): Directory {
    const file = this.#newFile({ tag: "directory", val: { implied: true } }, plainAttributes(0o755, 0n));
    return Object.assign(file, { names: new Map() }) as Directory;
  }

  /** The directory of this name. One that replaces anything else lets nothing of lower layers through. */
  #enter(parent: Directory, name: string): Directory {
    const old = parent.names.get(name)?.file;
    if (isDirectory(old)) return old;
    const directory = this.#newDirectory();
    if (old) directory.body.val = { opaque: true };
    parent.names.set(name, { file: directory, locale: "" });
    return directory;
  }

  /** The directory that holds an entry, implied where the archive has not named it. */
  #reach(names: string[], entry: string): Directory {
    return names.reduce((parent, name) => {
      const tag = parent.names.get(name)?.file.body.tag ?? "directory";
      if (tag === "directory" || tag === "whiteout") return this.#enter(parent, name);
      throw entryError(
        entry,
        `lies beneath ${tag === "symlink" ? "a symbolic link" : "an entry that is not a directory"}`,
      );
    }, this.#root);
  }

  #add(member: Member): void {
    const names = split(member.name, member.name);
    const name = names.pop();
    const parent = this.#reach(names, member.name);
    const locale = member.locale ?? "";
    if (name?.startsWith(WHITEOUT_PREFIX) && !member.literal) {
      this.#hide(parent, name, member);
    } else if (member.body.type === "directory") {
      const directory = name === undefined ? parent : this.#enter(parent, name);
      [directory.attributes, directory.body.val.implied] = [member.attributes, false];
      if (name !== undefined) parent.names.set(name, { file: directory, locale });
    } else if (name === undefined) {
      throw entryError(member.name, "names the root, but is not a directory");
    } else {
      parent.names.set(name, { file: this.#fileFor(member), locale });
    }
  }

  /** A whiteout hides what lower layers have, and nothing of its own layer. */
  #hide(parent: Directory, marker: string, member: Member): void {
    const name = marker.slice(WHITEOUT_PREFIX.length);
    const own = parent.names.get(name)?.file;
    if (/^\.{0,2}$/.test(name)) throw entryError(member.name, "is a whiteout for no name");
    if (marker === OPAQUE_MARKER && !member.hidesOne) parent.body.val.opaque = true;
    else if (isDirectory(own)) own.body.val = { opaque: true };
    else if (!own)
      parent.names.set(name, { file: this.#newFile({ tag: "whiteout" }, plainAttributes(0, 0n)), locale: "" });
  }

  #fileFor({ name, body, attributes }: Member): File {
    switch (body.type) {
      case "file":
        return Object.assign(this.#newFile({ tag: "file", val: body.size }, attributes), { runs: body.runs });
      case "symlink":
        return this.#newFile({ tag: "symlink", val: fromBinary(checked(body.target, name)) }, attributes);
      case "device":
        return this.#newFile({ tag: "device", val: body.numbers }, attributes);
      case "hard-link": {
        const step = (file: File | undefined, next: string) => file?.names?.get(next)?.file;
        const file = split(body.target, name).reduce(step, this.#root);
        if (file && !isDirectory(file)) return file;
        throw entryError(name, "is a hard link to a file that does not come before it");
      }
      default:
        return this.#newFile({ tag: body.type === "fifo" ? "fifo" : "whiteout" }, attributes);
    }
  }

  /** Only the names that no later member replaced count. */
  #countLinks(): void {
    const directories = [this.#root];
    for (const directory of directories) {
      directory.links += 2;
      for (const { file } of directory.names.values()) {
        if (isDirectory(file)) directories.push(file);
        (isDirectory(file) ? directory : file).links++;
      }
    }
  }

  #node({ id, body, attributes, links }: File, locale: string): Node {
    return { id: BigInt(id), body, links, locale, ...attributes };
  }

  get root(): Node {
    return this.#node(this.#root, "");
  }

  lookup(directory: number, name: Uint8Array): Node | undefined {
    const found = this.#files[directory]?.names?.get(toBinary(name));
    return found && this.#node(found.file, found.locale);
  }

  entries(directory: number): ImageEntry[] {
    const names = this.#files[directory]?.names ?? [];
    return Array.from(names, ([name, { file, locale }]) => ({
      name: fromBinary(name),
      node: this.#node(file, locale),
    }));
  }

  /** A file's runs, from the first that ends after `offset`. */
  *#runsFrom(file: number, offset: bigint): Generator<DataRun, undefined> {
    const runs = this.#files[file]?.runs ?? [];
    let first = 0;
    for (let last = runs.length; first < last;) {
      const middle = (first + last) >>> 1;
      if (endOf(runs[middle] as DataRun) > offset) last = middle;
      else first = middle + 1;
    }
    while (first < runs.length) yield runs[first++] as DataRun;
  }

  read(file: number, offset: bigint, length: number): Uint8Array {
    let gathered: Uint8Array | undefined;
    for (const run of this.#runsFrom(file, offset)) {
      const ahead = Number(run.offset - offset);
      if (ahead >= length) break;
      const part = run.bytes.subarray(Math.max(0, -ahead), length - ahead);
      if (part.length === length) return part;
      (gathered ??= new Uint8Array(length)).set(part, Math.max(0, ahead));
    }
    return gathered ?? new Uint8Array(length);
  }

  nextData(file: number, offset: bigint): [bigint, bigint] | undefined {
    const run = this.#runsFrom(file, offset).next().value;
    return run && [run.offset, endOf(run)];
  }
}
