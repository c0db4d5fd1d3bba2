// What the generated bindings stand on: a core module's functions, memory and allocator.

import { toBytes, toText } from "../bytes.js";

type Exports = Record<string, (...words: (number | bigint)[]) => number>;

interface List {
  address: number;
  length: number;
}

export interface Errors {
  /** What to throw for the error that a function returns. */
  fail(error: unknown): Error;
  /** What to throw when the module is called while it has not returned. Without this, the call is made. */
  refuse?(): Error;
}

export class Core {
  exports: Exports = {};
  /** Stays set when an exception unwinds through the module, which may have left its state half changed. */
  isEntered = false;
  #memory: WebAssembly.Memory | undefined;
  #buffer = new ArrayBuffer(0);
  #bytes = new Uint8Array(this.#buffer);
  #view = new DataView(this.#buffer);

  constructor(private readonly errors: Errors) {}

  bind({ exports }: WebAssembly.Instance): void {
    this.exports = exports as Exports;
    this.#memory = exports.memory as WebAssembly.Memory;
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    if (this.#bytes.length === 0) this.#refresh();
    return this.#bytes;
  }

  get view(): DataView {
    if (this.#bytes.length === 0) this.#refresh();
    return this.#view;
  }

  /** Growing the memory empties the old views. */
  #refresh(): void {
    this.#buffer = (this.#memory as WebAssembly.Memory).buffer;
    this.#bytes = new Uint8Array(this.#buffer);
    this.#view = new DataView(this.#buffer);
  }

  require(): this {
    if (this.isEntered && this.errors.refuse) throw this.errors.refuse();
    return this;
  }

  /** Begins a call. Nothing but the module and its imports may run until `leave`. */
  enter(): Exports {
    this.require().isEntered = true;
    return this.exports;
  }

  leave(): void {
    this.isEntered = false;
  }

  fail(error: unknown): Error {
    return this.errors.fail(error);
  }

  /** A view that lasts until the module runs again. `subarray` is slower, by a tenth of a `readv`. */
  lend(address: number, length: number): Uint8Array<ArrayBuffer> {
    if (this.#bytes.length === 0) this.#refresh();
    return new Uint8Array(this.#buffer, address >>> 0, length);
  }

  text(address: number, length: number): string {
    return toText(this.lend(address, length));
  }

  /** Allocates what the module is to own. */
  #allocate(size: number, align: number): number {
    const wasEntered = this.isEntered;
    this.isEntered = true;
    const address = (this.exports.cabi_realloc as Exports[string])(0, 0, align, size) >>> 0;
    this.isEntered = wasEntered;
    return address;
  }

  pass(bytes: Uint8Array): List {
    const address = this.#allocate(bytes.length, 1);
    this.bytes.set(bytes, address);
    return { address, length: bytes.length };
  }

  passText(text: string): List {
    // The module trusts a string to be UTF-8.
    if (typeof text !== "string") throw new TypeError(`${String(text)} is not a string`);
    return this.pass(toBytes(text, "text"));
  }

  passList<T>(items: ArrayLike<T>, size: number, align: number, put: (item: T, at: number) => void): List {
    const { length } = items;
    const address = this.#allocate(length * size, align);
    for (let index = 0; index < length; index++) put(items[index] as T, address + index * size);
    return { address, length };
  }
}
