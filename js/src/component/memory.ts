/** What is lent to the component for a call: a program's memory, or a buffer. */
export class Memory {
  /** While a journal is kept: the start and length of each range that the call in progress has written. */
  outputs: number[] | undefined;
  #memory: WebAssembly.Memory | undefined;

  constructor(public bytes: Uint8Array = new Uint8Array()) {}

  get isBound(): boolean {
    return this.#memory !== undefined;
  }

  bind(memory: WebAssembly.Memory): void {
    this.#memory = memory;
    this.bytes = new Uint8Array(memory.buffer);
  }

  contains(address: number, length: number): boolean {
    // A program's memory may have grown.
    if (address + length >= this.bytes.length && this.#memory) this.bind(this.#memory);
    return address + length <= this.bytes.length;
  }

  /** A view, not a copy. */
  load(address: number, length: number): Uint8Array | undefined {
    return this.contains(address, length) ? this.bytes.subarray(address, address + length) : undefined;
  }

  /** Making a view costs more than copying a short name by hand. */
  copyTo(target: Uint8Array, at: number, address: number, length: number): boolean {
    if (!this.contains(address, length)) return false;
    const { bytes } = this;
    if (length === bytes.length) target.set(bytes, at);
    else if (length > 16) target.set(bytes.subarray(address, address + length), at);
    else for (let index = 0; index < length; index++) target[at + index] = bytes[address + index] ?? 0;
    return true;
  }

  store(address: number, bytes: Uint8Array): boolean {
    if (!this.contains(address, bytes.length)) return false;
    this.bytes.set(bytes, address);
    this.outputs?.push(address, bytes.length);
    return true;
  }
}
