import { copy } from "../bytes.js";

/** Where `platform.deliver` puts the answer to the call in progress: ranges of one buffer, each filled in turn. */
export class Scatter {
  #target: Uint8Array = new Uint8Array();
  #ranges: ArrayLike<number> = [];
  #next = 0;
  #count = 0;
  #at = 0;
  #room = 0;

  /** Aims at one range. */
  into(target: Uint8Array, at: number, length: number): void {
    this.#target = target;
    this.#at = at;
    this.#room = length;
    this.#next = this.#count = 0;
  }

  /** Aims at `count` ranges, each a start and a length. */
  across(target: Uint8Array, ranges: ArrayLike<number>, count: number): void {
    this.into(target, 0, 0);
    this.#ranges = ranges;
    this.#count = count;
  }

  /** Without a source, skips. */
  take(source: Uint8Array | undefined, start: number, length: number): void {
    while (length > 0) {
      if (this.#room === 0) {
        if (this.#next === this.#count) return;
        this.#at = this.#ranges[2 * this.#next] ?? 0;
        this.#room = this.#ranges[2 * this.#next++ + 1] ?? 0;
      }
      const count = Math.min(length, this.#room);
      if (source) copy(source, start, this.#target, this.#at, count);
      this.#at += count;
      this.#room -= count;
      start += count;
      length -= count;
    }
  }
}
