// Standard input that arrives while a program runs. It is asked for only when the program wants some.

import { isBytes, toBytes, type Data } from "../../bytes.js";

type Chunk = Data | null | undefined;

/** All of the input; a stream of it; or a function that gives its next bytes and, at the end, none. */
export type Input = Data | ReadableStream<Data> | AsyncIterable<Data> | (() => Chunk | Promise<Chunk>);

export interface Feed {
  /** No bytes are the end. */
  next(): Promise<Uint8Array>;
  /** Leaves what was not given for whoever reads next. */
  release(): void;
}

/** The part of Node's `Readable` that is used. Its iterator could not be called off, and would keep the process alive. */
interface Readable {
  readonly readableEnded: boolean;
  readonly destroyed: boolean;
  readonly errored?: Error | null;
  read(): Data | null;
  on(event: string, listener: () => void): unknown;
  off(event: string, listener: () => void): unknown;
}

const bytesOf = (chunk: Chunk) => toBytes(chunk ?? "", "what stdin gives").slice();

/** Passes over empty chunks, which a stream may have before its end. */
async function nextOf(read: () => Promise<{ done?: boolean; value?: Data }>): Promise<Uint8Array> {
  for (;;) {
    const { done, value } = await read();
    const bytes = bytesOf(done ? "" : value);
    if (done || bytes.length > 0) return bytes;
  }
}

function fromReadable(stream: Readable): Feed {
  const events = ["readable", "end", "close", "error"];
  let release = () => {};
  const read = () =>
    new Promise<{ done?: boolean; value?: Data }>((resolve, reject) => {
      const look = () => {
        const value = stream.read();
        if (value === null && !stream.readableEnded && !stream.destroyed) return;
        release();
        if (value === null && stream.errored) reject(stream.errored);
        else resolve(value === null ? { done: true } : { value });
      };
      release = () => events.forEach((event) => stream.off(event, look));
      events.forEach((event) => stream.on(event, look));
      look();
    });
  return { next: () => nextOf(read), release: () => release() };
}

/** A request that cannot be called off is kept for the next run with the same input. */
const kept = new WeakMap<object, { request: () => Promise<Uint8Array>; pending?: Promise<Uint8Array> | undefined }>();

function fromRequests(input: object, make: () => () => Promise<Uint8Array>): Feed {
  const state = kept.get(input) ?? { request: make() };
  kept.set(input, state);
  let isReleased = false;
  return {
    next: () =>
      (state.pending ??= state.request()).finally(() => {
        if (!isReleased) state.pending = undefined;
      }),
    release: () => (isReleased = true),
  };
}

export const isWhole = (input: Input): input is Data => typeof input === "string" || isBytes(input);

export function toFeed(input: Exclude<Input, Data>): Feed {
  if (typeof input === "function") return fromRequests(input, () => async () => bytesOf(await input()));
  if (input instanceof ReadableStream) {
    const reader = input.getReader();
    return { next: () => nextOf(() => reader.read()), release: () => reader.releaseLock() };
  }
  if ("readableEnded" in Object(input)) return fromReadable(input as unknown as Readable);
  if (!(Symbol.asyncIterator in Object(input)))
    throw new TypeError("stdin must be a string, bytes, a stream, an async iterable or a function");
  return fromRequests(input, () => {
    const iterator = input[Symbol.asyncIterator]();
    return () => nextOf(() => iterator.next());
  });
}
