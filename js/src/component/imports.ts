// The component's imports: each method is the function of wit/imports.wit that has its name.

import type { Core } from "../bindings/core.js";
import type { Host } from "../bindings/generated/filesystem.js";
import type { Errno, ImageEntry, ImageTraits, Interest, Node, Readiness } from "../bindings/generated/types.js";
import type { Span, StandardStream, TraceEvent } from "../bindings/generated/types.js";
import { monotonic, timeOfDay } from "./clock.js";
import { Memory } from "./memory.js";

/** An image, as the `images` interface asks about it. What it throws is an errno, chosen by its `code`. */
export interface Source {
  readonly root: Node;
  readonly traits?: ImageTraits;
  keep?(file: number): void;
  lookup(directory: number, name: Uint8Array): Node | undefined;
  entries(directory: number): ImageEntry[];
  read(file: number, offset: bigint, length: number): Uint8Array;
  nextData(file: number, offset: bigint): [bigint, bigint] | undefined;
}

/** Whoever makes a call. */
export interface Process {
  readonly memory: Memory;
  /** Its thread's number. */
  readonly id: number;
  readonly args: Uint8Array[];
  readonly env: Uint8Array[];
  readonly streams?: { isReady(): boolean; isTerminal: boolean };
}

type Result<T> = { tag: "ok"; val: T } | { tag: "err"; val: Errno };

/** Where file data goes that does not fit in memory. A `FileSystemSyncAccessHandle` is one. */
export interface Spill {
  read(buffer: Uint8Array, options: { at: number }): number;
  write(buffer: Uint8Array, options: { at: number }): number;
}

/** The image that is what the job has spilled. */
const SPILLED = 2 ** 32 - 1;

const TERMINAL = { fileType: "character-device", terminal: true, size: 0n, mtime: 0n } as const;

export const embedder = (buffer?: Uint8Array): Process => ({ memory: new Memory(buffer), id: 0, args: [], env: [] });

export class Imports implements Host {
  readonly images: Source[] = [];
  storage: Spill | undefined;
  /** Set before each call that uses a memory. */
  process = embedder();
  /** Takes the next bytes of a save, and says whether to go on. */
  saving: ((bytes: Uint8Array<ArrayBuffer>) => boolean) | undefined;
  /** Calls that were traced. They wait until the component has returned, so that a listener may use the job. */
  readonly events: TraceEvent[] = [];

  #ask<T>(image: number, question: (source: Source) => T): Result<T> {
    try {
      return { tag: "ok", val: question(this.images[image] as Source) };
    } catch (error) {
      // A mistake in a source of the user's own would be hard to find from an errno.
      if (error instanceof TypeError) this.warn(error.message);
      const { code } = Object(error) as { code?: unknown };
      return { tag: "err", val: code === "ESTALE" ? "estale" : code === "EACCES" ? "eacces" : "eio" };
    }
  }

  lookup(image: number, directory: bigint, name: Uint8Array) {
    return this.#ask(image, (source) => source.lookup(Number(directory), name));
  }

  entries(image: number, directory: bigint) {
    return this.#ask(image, (source) => source.entries(Number(directory)));
  }

  read(image: number, file: bigint, offset: bigint, length: number): Result<Uint8Array> {
    if (image !== SPILLED) return this.#ask(image, (source) => source.read(Number(file), offset, length));
    const bytes = new Uint8Array(length);
    return this.#transfer("read", bytes, offset) ? { tag: "ok", val: bytes } : { tag: "err", val: "eio" };
  }

  readInto(image: number, file: bigint, offset: bigint, { address, length }: Span): Result<unknown> {
    const read = this.read(image, file, offset, length);
    if (read.tag === "ok") this.store(address, read.val);
    return read;
  }

  spill(offset: bigint, bytes: Uint8Array): Result<undefined> {
    return this.#transfer("write", bytes, offset) ? { tag: "ok", val: undefined } : { tag: "err", val: "enospc" };
  }

  /** An exception must not unwind through the component. */
  #transfer(direction: keyof Spill, bytes: Uint8Array, offset: bigint): boolean {
    try {
      return this.storage?.[direction](bytes, { at: Number(offset) }) === bytes.length;
    } catch {
      return false;
    }
  }

  claim(): void {
    // Only a commit needs to know.
  }

  keep(image: number, file: bigint): void {
    this.#ask(image, (source) => source.keep?.(Number(file)));
  }

  nextData(image: number, file: bigint, offset: bigint) {
    return this.#ask(image, (source) => source.nextData(Number(file), offset));
  }

  readonly now = timeOfDay;
  readonly entropy = () => crypto.getRandomValues(new Uint8Array(32));
  readonly warn = (message: string) => console.warn("sandtree: %s", message);

  emit(bytes: Uint8Array): Result<undefined> {
    return this.saving?.(bytes.slice()) ? { tag: "ok", val: undefined } : { tag: "err", val: "ecanceled" };
  }

  prepare(): void {
    // JavaScript has no say in how memory is paged in.
  }

  trace(event: TraceEvent): void {
    this.events.push(event);
  }

  contains(address: number, length: number): boolean {
    return this.process.memory.contains(address, length);
  }

  load(address: number, length: number): Uint8Array | undefined {
    return this.process.memory.load(address, length);
  }

  loadInto(core: Core, address: number, length: number, into: number): boolean {
    return this.process.memory.copyTo(core.bytes, into, address, length);
  }

  store(address: number, bytes: Uint8Array): boolean {
    return this.process.memory.store(address, bytes);
  }

  readonly thread = () => this.process.id;
  readonly args = () => this.process.args;
  readonly variables = () => this.process.env;
  readonly monotonic = () => BigInt(Math.floor(monotonic() * 1e6));
  readonly resolution = (isMonotonic: boolean) => (isMonotonic ? 1000 : 1_000_000);
  readonly pollStream = (_: StandardStream, interest: Interest): Readiness =>
    interest === "read" && this.process.streams?.isReady() === false ? { tag: "waiting" } : { tag: "ready", val: 1n };
  readonly describeStream = () => (this.process.streams?.isTerminal ? TERMINAL : undefined);
  readonly actOnStream = (): Result<bigint> => ({ tag: "err", val: "einval" });
}
