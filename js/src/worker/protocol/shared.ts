// The memory through which an owner reaches a Worker that is blocked.

import { concat } from "../../bytes.js";
import { flatten, unflatten } from "./wire.js";

/** 1 after a ring. */
const BELL = 0;
/** 0 until there is an answer; then how many of its bytes are left, of which a piece is here. */
const LEFT = 1;
const HEADER = 8;
const PIECE = 1 << 20;

export class Shared {
  readonly #words: Int32Array;
  readonly #piece: Uint8Array;
  #unsent: Uint8Array = new Uint8Array();

  constructor(readonly buffer = new SharedArrayBuffer(HEADER + PIECE)) {
    [this.#words, this.#piece] = [new Int32Array(buffer, 0, 2), new Uint8Array(buffer, HEADER)];
  }

  #signal(word: number, value: number): void {
    Atomics.store(this.#words, word, value);
    Atomics.notify(this.#words, word);
  }

  // The owner's side.

  ring(): void {
    this.#signal(BELL, 1);
  }

  answer(value: unknown): void {
    this.#unsent = flatten(value);
    this.answerMore();
  }

  answerMore(): void {
    const unsent = this.#unsent;
    this.#piece.set(unsent.subarray(0, PIECE));
    this.#unsent = unsent.length > PIECE ? unsent.subarray(PIECE) : new Uint8Array();
    this.#signal(LEFT, Math.min(unsent.length, PIECE + 1));
  }

  // The Worker's side.

  get hasRung(): boolean {
    return Atomics.load(this.#words, BELL) === 1;
  }

  /** Returns whether it rang, within this time or before. */
  awaitRing(milliseconds: number): boolean {
    Atomics.wait(this.#words, BELL, 0, milliseconds);
    return Atomics.exchange(this.#words, BELL, 0) === 1;
  }

  awaitAnswer(askForMore: () => void): unknown {
    for (const pieces = []; ; askForMore()) {
      // The notice of an earlier piece may come late.
      while (Atomics.load(this.#words, LEFT) === 0) Atomics.wait(this.#words, LEFT, 0);
      const left = Atomics.exchange(this.#words, LEFT, 0);
      pieces.push(this.#piece.slice(0, left));
      if (left <= PIECE) return unflatten(concat(pieces));
    }
  }
}
