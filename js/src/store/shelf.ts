// What a store needs of the place where it lies.

import type { OpenFile } from "../image/contents.js";

/** The part of a Durable Object's `ctx.storage` that is used. The object must be backed by SQLite. */
export interface DurableStorage {
  sql: { exec(query: string, ...values: unknown[]): Iterable<Record<string, unknown>> };
  transactionSync(work: () => void): unknown;
}

/** A directory's path in Node, a directory of OPFS in a browser, or a Durable Object's storage. */
export type StorePlace = string | URL | FileSystemDirectoryHandle | DurableStorage;

/** @internal */
export interface Files {
  list(): Promise<string[]>;
  /** What it gives stays as it is when the file is replaced or removed. */
  read(name: string): Promise<Uint8Array | OpenFile>;
  /** Replaces the file all at once. If that is cut short, a new one may be left empty. */
  write(name: string, pieces: Uint8Array<ArrayBuffer>[]): Promise<void>;
  remove(name: string): Promise<void>;
}

/** @internal Lends its files to one user at a time, of all tabs, threads and processes. */
export type Shelf = <T>(use: (files: Files) => Promise<T>) => Promise<T>;

/** @internal Node's entry point replaces this. */
export const shelves = {
  directory: (_path: string | URL): Promise<Shelf> =>
    Promise.reject(new TypeError("only Node can keep a store at a path")),
};
