// A directory in a browser. Its listings are asynchronous, so all are taken at the start; contents stay where they are.

import type { Source } from "../component/imports.js";
import { contentsOf } from "./blob.js";
import { Blocks } from "./blocks.js";
import type { Contents } from "./contents.js";
import { childOf, isName, listedSource, type SourceEntry } from "./listed.js";

/** A directory that was picked or is in OPFS; one that was dropped; or the files of `<input webkitdirectory>`. */
export type Folder = FileSystemDirectoryHandle | FileSystemEntry | ArrayLike<File>;

/** A directory's files and directories by name, in a form that can be sent to a Worker. */
export type Listing = Map<string, File | Listing>;

type Handle = FileSystemFileHandle | (FileSystemDirectoryHandle & { values(): AsyncIterable<Handle> });

/** What is removed during the walk is left out. */
async function gather<T extends { name: string }>(items: T[], get: (item: T) => Promise<File | Listing>) {
  const listing: Listing = new Map();
  const add = (item: T) =>
    get(item).then(
      (found) => listing.set(item.name, found),
      (error: unknown) => {
        if ((error as Error).name !== "NotFoundError") throw error;
      },
    );
  await Promise.all(items.map(add));
  return listing;
}

async function fromHandle(handle: Handle): Promise<File | Listing> {
  if (handle.kind === "file") return handle.getFile();
  const children = [];
  for await (const child of handle.values()) children.push(child);
  return gather(children, fromHandle);
}

async function fromEntry(entry: FileSystemEntry): Promise<File | Listing> {
  if (entry.isFile) return new Promise((...settle) => (entry as FileSystemFileEntry).file(...settle));
  const [reader, children] = [(entry as FileSystemDirectoryEntry).createReader(), [] as FileSystemEntry[]];
  for (;;) {
    const batch = await new Promise<FileSystemEntry[]>((...settle) => reader.readEntries(...settle));
    if (batch.length === 0) return gather(children, fromEntry);
    children.push(...batch);
  }
}

function fromFiles(files: File[]): Listing {
  const top: Listing = new Map();
  for (const file of files) {
    // The first name is that of the directory which was picked.
    const directories = (file.webkitRelativePath || "").split("/").slice(1, -1);
    let listing = top;
    for (const name of directories) {
      if (!(listing.get(name) instanceof Map)) listing.set(name, new Map());
      listing = listing.get(name) as Listing;
    }
    if (!isName(file.name)) throw new TypeError(`${JSON.stringify(file.name)} cannot be the name of a file`);
    listing.set(file.name, file);
  }
  return top;
}

export async function walk(folder: Folder): Promise<Listing> {
  const { kind, isDirectory, length } = Object(folder) as { kind?: string; isDirectory?: boolean; length?: number };
  if (kind === "directory") return (await fromHandle(folder as Handle)) as Listing;
  if (isDirectory) return (await fromEntry(folder as FileSystemEntry)) as Listing;
  const files = length === undefined ? undefined : Array.from(folder as ArrayLike<File>);
  if (files?.every((file) => file instanceof File)) return fromFiles(files);
  throw new TypeError(
    "a directory must be a path, a FileSystemDirectoryHandle, a dropped directory or a list of files",
  );
}

export async function folderSource(top: Listing): Promise<Source> {
  const [blocks, directories, files] = [new Blocks(), new Map<string, SourceEntry[]>(), new Map<string, Contents>()];
  // A map's loop also meets what is added during it.
  const pending = new Map([["/", top]]);
  for (const [directory, listing] of pending) {
    const entries: SourceEntry[] = [];
    for (const [name, item] of [...listing].sort(([one], [other]) => (one < other ? -1 : 1))) {
      if (item instanceof Map) {
        pending.set(childOf(directory, name), item);
        entries.push({ name, type: "directory" });
      } else {
        files.set(childOf(directory, name), await contentsOf(item, blocks));
        entries.push({ name, type: "file", size: item.size, mtime: item.lastModified });
      }
    }
    directories.set(directory, entries);
  }
  const source = listedSource(
    (path) => directories.get(path) ?? [],
    (path) => files.get(path) as Contents,
  );
  return { ...source, traits: { directory: true } };
}
