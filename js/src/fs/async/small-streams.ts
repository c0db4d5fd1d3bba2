// Where there is no node:stream: its events, `pipe`, `for await` and back pressure.

import { concat } from "../../bytes.js";
import { toBuffer } from "../arguments.js";
import { decode, encode, type Bytes, type Encoding } from "../encodings.js";
import { withCode } from "../errors.js";

export type Done = (error?: Error | null) => void;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- Each event has its own arguments.
type Listener = (...args: any[]) => void;

interface Options {
  encoding?: Encoding | null;
  defaultEncoding?: Encoding;
  highWaterMark: number;
  autoDestroy?: boolean;
  emitClose?: boolean;
}

export class Stream {
  destroyed = false;
  closed = false;
  errored: Error | null = null;
  #listeners: { event: string; listener: Listener; once?: boolean }[] = [];
  #steps = Promise.resolve();

  constructor(protected readonly settings: Options) {
    this.step((done) => this._construct?.(done));
  }

  /** @internal */
  _construct?(done: Done): void;
  /** @internal */
  _destroy?(error: Error | null, done: Done): void;

  /** Steps are taken one at a time, and none after an error. */
  protected step(take: (done: Done) => void, after?: Done): void {
    this.#steps = this.#steps.then(async () => {
      const error = this.destroyed
        ? (this.errored ?? withCode(new Error("The stream was destroyed"), "ERR_STREAM_DESTROYED"))
        : await new Promise<Parameters<Done>[0]>(take);
      if (error) this.destroy(error);
      queueMicrotask(() => after?.(error));
    });
  }

  on(event: string, listener: Listener): this {
    this.#listeners.push({ event, listener });
    return this;
  }

  once(event: string, listener: Listener): this {
    this.#listeners.push({ event, listener, once: true });
    return this;
  }

  off(event: string, listener: Listener): this {
    this.#listeners = this.#listeners.filter((held) => held.event !== event || held.listener !== listener);
    return this;
  }

  removeListener(event: string, listener: Listener): this {
    return this.off(event, listener);
  }

  emit(event: string, ...args: unknown[]): boolean {
    const called = this.#listeners.filter((held) => held.event === event);
    if (event === "error" && called.length === 0) throw args[0];
    this.#listeners = this.#listeners.filter((held) => held.event !== event || !held.once);
    for (const { listener } of called) listener.apply(this, args);
    return called.length > 0;
  }

  destroy(error: Error | null = null): this {
    if (this.destroyed) return this;
    [this.destroyed, this.errored] = [true, error];
    const close: Done = (failure) => {
      this.closed = true;
      if (failure) this.emit("error", failure);
      if (this.settings.emitClose ?? true) this.emit("close");
    };
    void this.#steps.then(() => this._destroy?.(error, close));
    return this;
  }

  protected finish(event: string): void {
    this.emit(event);
    if (this.settings.autoDestroy) this.destroy();
  }
}

interface Destination {
  write(chunk: never): boolean;
  once(event: "drain", listener: () => void): unknown;
  end(): unknown;
}

export class Readable extends Stream {
  readableEnded = false;
  #isFlowing: boolean | undefined;
  #received: ((chunk: Uint8Array | null) => void) | undefined;
  /** Read, while the stream was being paused. */
  #held: Uint8Array | null | undefined;
  #undecoded: Uint8Array = new Uint8Array();
  readonly #decoder = new TextDecoder("utf-8", { ignoreBOM: true });

  /** @internal */
  _read?(size: number): void;

  /** @internal */
  push(chunk: Uint8Array | null): void {
    this.#received?.(chunk);
  }

  #flow(): void {
    if (!this.#isFlowing || this.#received || this.readableEnded || this.destroyed) return;
    const deliver: Done = (error) => {
      this.#received = undefined;
      if (error || !this.#isFlowing || this.destroyed) return;
      const [chunk, data] = [this.#held, this.#decode(this.#held)];
      [this.#held, this.readableEnded] = [undefined, !chunk];
      if (data.length > 0) this.emit("data", data);
      if (chunk) this.#flow();
      else this.finish("end");
    };
    this.#received = () => undefined;
    this.step((done) => {
      if (this.#held !== undefined) return done();
      this.#received = (chunk) => ((this.#held = chunk), done());
      this._read?.(this.settings.highWaterMark);
    }, deliver);
  }

  /** A chunk may end inside a character, or inside a group of base64. */
  #decode(chunk: Uint8Array | null | undefined): string | Uint8Array {
    const { encoding } = this.settings;
    if (!encoding) return chunk ?? "";
    if (/^utf-?8$/i.test(encoding)) return this.#decoder.decode(chunk ?? undefined, { stream: Boolean(chunk) });
    const bytes = concat([this.#undecoded, chunk ?? new Uint8Array()]);
    const end = bytes.length - (chunk ? bytes.length % 6 : 0);
    this.#undecoded = bytes.subarray(end);
    return decode(bytes.subarray(0, end), encoding);
  }

  override destroy(error?: Error | null): this {
    // A read that fails pushes nothing.
    if (error) this.push(null);
    return super.destroy(error);
  }

  override on(event: string, listener: Listener): this {
    if (event === "data" && this.#isFlowing === undefined) this.resume();
    return super.on(event, listener);
  }

  setEncoding(encoding: Encoding): this {
    this.settings.encoding = encoding;
    return this;
  }

  pause(): this {
    this.#isFlowing = false;
    return this;
  }

  resume(): this {
    this.#isFlowing = true;
    this.#flow();
    return this;
  }

  pipe<T extends Destination>(destination: T, { end = true } = {}): T {
    this.on("data", (chunk) => {
      if (!destination.write(chunk as never)) destination.once("drain", this.pause().resume.bind(this));
    }).resume();
    if (end) this.once("end", () => destination.end());
    return destination;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Bytes | string, void> {
    let wake: (chunk?: Bytes | string) => void = () => undefined;
    this.on("data", (chunk: Bytes) => (this.pause(), wake(chunk)));
    for (const event of ["end", "error", "close"]) this.on(event, () => wake());
    try {
      while (!this.readableEnded && !this.destroyed) {
        const chunk = await new Promise<Bytes | string | undefined>((resolve) => ((wake = resolve), this.resume()));
        if (chunk !== undefined) yield chunk;
      }
      if (this.errored) throw this.errored;
    } finally {
      if (this.settings.autoDestroy) this.destroy();
    }
  }
}

type Chunk = string | ArrayBufferView;

export class Writable extends Stream {
  writableLength = 0;
  writableEnded = false;
  #needsDrain = false;

  /** @internal */
  _write?(bytes: Uint8Array, encoding: "buffer", done: Done): void;

  write(chunk: Chunk, encoding?: Encoding | Done, callback?: Done): boolean {
    if (typeof encoding === "function") return this.write(chunk, undefined, encoding);
    const bytes =
      typeof chunk === "string" ? encode(chunk, encoding ?? this.settings.defaultEncoding) : toBuffer(chunk, "chunk");
    if (this.writableEnded) this.destroy(withCode(new Error("write after end"), "ERR_STREAM_WRITE_AFTER_END"));
    this.writableLength += bytes.length;
    this.step(
      (done) => this._write?.(bytes, "buffer", done),
      (error) => {
        this.writableLength -= bytes.length;
        callback?.(error);
        if (error || this.writableLength > 0 || !this.#needsDrain) return;
        this.#needsDrain = false;
        this.emit("drain");
      },
    );
    return !(this.#needsDrain ||= this.writableLength >= this.settings.highWaterMark);
  }

  end(chunk?: Chunk | Done | null, encoding?: Encoding | Done, callback?: Done): this {
    if (typeof chunk === "function") return this.end(null, undefined, chunk);
    if (typeof encoding === "function") return this.end(chunk, undefined, encoding);
    if (chunk) this.write(chunk, encoding);
    const isFirst = !this.writableEnded;
    this.writableEnded = true;
    this.step(
      (done) => done(),
      (error) => {
        callback?.(error);
        if (!error && isFirst) this.finish("finish");
      },
    );
    return this;
  }
}
