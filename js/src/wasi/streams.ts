// A program's standard streams.

import type { StandardStream } from "../bindings/generated/types.js";
import { concat, toBytes, type Data } from "../bytes.js";
import { requireFunction } from "../values.js";

/** All of the input, or a function that gives its next bytes and, at the end, none. It is told how many are wanted. */
export type Input = Data | ((wanted: number) => Data | null | undefined);

/** Takes the next bytes of output, and may keep them. */
export type Output = (bytes: Uint8Array<ArrayBuffer>) => void;

/** Returns false if there is no room. */
type Sink = (bytes: Uint8Array<ArrayBuffer>) => boolean;

export function toSink(output: Output, name: string): Sink {
  requireFunction(output, name);
  return (bytes) => (output(bytes), true);
}

/** Keeps output, up to a limit. */
export class Collector {
  /** Small writes are merged, or each byte could cost an object. */
  static readonly #LOOSE_MAX = 1024;
  readonly #merged: Uint8Array[] = [];
  readonly #loose: Uint8Array[] = [];

  constructor(private room: number) {}

  readonly sink: Sink = (bytes) => {
    if (bytes.length > this.room) return false;
    this.room -= bytes.length;
    if (this.#loose.push(bytes) === Collector.#LOOSE_MAX) this.#merged.push(concat(this.#loose.splice(0)));
    return true;
  };

  bytes(): Uint8Array<ArrayBuffer> {
    return concat([...this.#merged, ...this.#loose]);
  }
}

export class Streams {
  isTerminal = false;
  #unread: Uint8Array;
  readonly #more: ((wanted: number) => Data | null | undefined) | undefined;

  constructor(
    input: Input,
    private readonly output: Sink,
    private readonly error: Sink,
  ) {
    this.#more = typeof input === "function" ? input : undefined;
    this.#unread = toBytes(typeof input === "function" ? "" : input, "stdin");
  }

  read(length: number): Uint8Array {
    if (this.#unread.length === 0 && length > 0)
      this.#unread = toBytes(this.#more?.(length) ?? "", "what stdin returns");
    const bytes = this.#unread.subarray(0, length);
    this.#unread = this.#unread.subarray(length);
    return bytes;
  }

  /** Whether a read would not wait. A function that gives input blocks, if need be. */
  isReady(): boolean {
    return true;
  }

  write(stream: StandardStream, bytes: Uint8Array<ArrayBuffer>): boolean {
    return bytes.length === 0 || (stream === "output" ? this.output : this.error)(bytes);
  }
}
