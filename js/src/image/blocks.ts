import type { Contents } from "./contents.js";

const BLOCK = 256 << 10;
const BLOCKS_MAX = 32;

/** Reads ahead, for places where a small read costs as much as a large one, and keeps what was used last. */
export class Blocks {
  /** Least recently used first. */
  readonly #kept = new Map<string, Uint8Array>();
  #files = 0;

  buffer(contents: Contents): Contents {
    const [file, { length }] = [this.#files++, contents];
    return {
      length,
      subarray: (start, end) => {
        const from = start - (start % BLOCK);
        if (end > from + BLOCK) return contents.subarray(start, end);
        const key = `${file} ${from}`;
        const block = this.#kept.get(key) ?? contents.subarray(from, Math.min(from + BLOCK, length));
        this.#kept.delete(key);
        if (this.#kept.set(key, block).size > BLOCKS_MAX) this.#kept.delete(this.#kept.keys().next().value as string);
        return block.subarray(start - from, end - from);
      },
    };
  }
}
