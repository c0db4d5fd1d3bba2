import { copy } from "../bytes.js";
import { Failure, type Component } from "../component/component.js";
import { PATH_CUT } from "../component/core.js";

/** A program's memory. An address is checked, by `input` or `output`, before the views are used for it. */
export class ProgramMemory {
  bytes = new Uint8Array();
  view = new DataView(this.bytes.buffer);
  /** While a journal is kept: the start and length of each range that the call in progress may write. */
  outputs: number[] | undefined;
  #memory: WebAssembly.Memory | undefined;

  bind(memory: WebAssembly.Memory): void {
    this.#memory = memory;
    this.bytes = new Uint8Array(memory.buffer);
    this.view = new DataView(memory.buffer);
  }

  /** Checks a range that the call reads, and returns its start. Wasm passes addresses as signed numbers. */
  input(at: number, length: number): number {
    if ((at >>> 0) + length >= this.bytes.length) this.#recheck((at >>> 0) + length);
    return at >>> 0;
  }

  /** Checks a range that the call writes, and returns its start. */
  output(at: number, length: number): number {
    const start = this.input(at, length);
    this.outputs?.push(start, length);
    return start;
  }

  /** The memory may have grown. */
  #recheck(end: number): void {
    if (!this.#memory) throw new Error("a WASI function was called before `start` or `initialize`");
    this.bind(this.#memory);
    if (end > this.bytes.length) throw new Failure("efault");
  }

  setU32(at: number, value: number): void {
    const start = this.output(at, 4);
    this.view.setUint32(start, value, true);
  }

  setU64(at: number, value: bigint): void {
    const start = this.output(at, 8);
    this.view.setBigUint64(start, value, true);
  }

  set(at: number, bytes: Uint8Array): void {
    const start = this.output(at, bytes.length);
    this.bytes.set(bytes, start);
  }

  /** A path, cut as `pathLength` cuts it. */
  path(at: number, length: number): Uint8Array {
    const size = this.pathLength(at, length);
    return this.bytes.subarray(at >>> 0, (at >>> 0) + size);
  }

  /** Checks a path, and returns how much of it is passed on. */
  pathLength(at: number, length: number): number {
    this.input(at, length >>> 0);
    return Math.min(length >>> 0, PATH_CUT);
  }

  /** Copies a checked range to the component, which the next call must be given and will free. */
  pass(component: Component, at: number, length: number): number {
    const start = component.allocate(length, 1);
    copy(this.bytes, at >>> 0, component.bytes, start, length);
    return start;
  }
}
