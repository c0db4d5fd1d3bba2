import type { Memory } from "../component/memory.js";

/** A thread that has been told more than this keeps no journal. */
const JOURNAL_MAX = 256 << 20;
const ENTRY_COST = 64;

interface Entry {
  errno: number;
  writes: [at: number, bytes: Uint8Array][];
}

/**
 * What each of a thread's calls answered. JavaScript has one stack, so a thread that waits for one beneath it must
 * be unwound. Wasm is deterministic: given the same answers, a new instance comes back to where the old one was.
 */
export class Journal {
  readonly #entries: Entry[] = [];
  #replayed = 0;
  #size = 0;

  constructor(private readonly memory: Memory) {
    memory.outputs = [];
  }

  /** Whether the thread can still be brought back. */
  get complete(): boolean {
    return this.#size <= JOURNAL_MAX;
  }

  get replaying(): boolean {
    return this.#replayed < this.#entries.length;
  }

  /** Notes how a call ended. */
  record(errno: number): void {
    const { outputs, bytes } = this.memory;
    if (!outputs) return;
    const writes: Entry["writes"] = [];
    for (let index = 0; index < outputs.length; index += 2) {
      const [at = 0, length = 0] = [outputs[index], outputs[index + 1]];
      writes.push([at, bytes.slice(at, at + length)]);
      this.#size += length + 2 * ENTRY_COST;
    }
    outputs.length = 0;
    this.#size += ENTRY_COST;
    this.#replayed = this.#entries.push({ errno, writes });
    if (!this.complete) [this.#entries.length, this.memory.outputs] = [0, undefined];
  }

  rewind(): void {
    this.#replayed = 0;
  }

  /** Answers the next call as it was answered before. */
  replay(): number {
    const { errno, writes } = this.#entries[this.#replayed++] as Entry;
    for (const [at, bytes] of writes) this.memory.store(at, bytes);
    this.memory.outputs?.splice(0);
    return errno;
  }
}
