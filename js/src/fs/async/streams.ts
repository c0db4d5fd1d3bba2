// `createReadStream` and `createWriteStream`: node:stream's streams in Node, and smaller ones elsewhere.

import { platform } from "../../platform.js";
import { toInteger, toPath, type Mode, type PathLike } from "../arguments.js";
import { decode, toOptions, type Encoding } from "../encodings.js";
import { abortError, type Abortable, type Call } from "./later.js";
import type { NodeFs, WithNode } from "./node-types.js";
import { Readable, Writable, type Done, type Stream } from "./small-streams.js";

export interface StreamOptions extends Abortable {
  flags?: string | number | undefined;
  encoding?: Encoding | null | undefined;
  fd?: number | { fd: number; close(): Promise<void> } | null | undefined;
  mode?: Mode | undefined;
  autoClose?: boolean | undefined;
  emitClose?: boolean | undefined;
  start?: number | undefined;
  /** The last byte to read. */
  end?: number | undefined;
  highWaterMark?: number | undefined;
  /** Has no effect: there is no disk. */
  flush?: boolean | undefined;
}

interface OnFile {
  path: PathLike | undefined;
  fd: number | null;
  pending: boolean;
  close(callback?: Done): void;
}

export type ReadStream = WithNode<InstanceType<NodeFs["ReadStream"]>, Readable & OnFile & { bytesRead: number }>;
export type WriteStream = WithNode<InstanceType<NodeFs["WriteStream"]>, Writable & OnFile & { bytesWritten: number }>;

type Create<T> = (path: PathLike, options?: Encoding | StreamOptions) => T;

export type Streams = {
  createReadStream: Create<ReadStream>;
  createWriteStream: Create<WriteStream>;
  ReadStream: new (...args: Parameters<Create<ReadStream>>) => ReadStream;
  WriteStream: new (...args: Parameters<Create<WriteStream>>) => WriteStream;
};

const settle = (work: () => Promise<void>, done: Done) =>
  void (async () => work())().then(
    () => done(),
    (error: unknown) => done(error as Error),
  );

/** Gives a stream its file, from opening to closing. */
function onFile<T extends Stream>(Base: new (options: never) => T, defaultFlags: string) {
  return class extends (Base as typeof Stream) {
    path: PathLike | undefined;
    fd: number | null = null;
    position: number | undefined;

    constructor(
      readonly call: Call,
      path: PathLike,
      readonly options: StreamOptions,
    ) {
      const { fd, start, end = Infinity, autoClose = true, encoding, emitClose, signal } = options;
      if (start !== undefined) toInteger(start, "start");
      if (end !== Infinity) toInteger(end, "end", start);
      if (fd === undefined || fd === null) toPath(path);
      const { highWaterMark = 64 << 10 } = options;
      super({ encoding, emitClose, highWaterMark, autoDestroy: autoClose, defaultEncoding: encoding ?? "utf8" });
      this.position = start;
      if (fd === undefined || fd === null) this.path = path;
      else this.fd = typeof fd === "number" ? fd : fd.fd;
      if (!signal) return;
      const abort = () => this.destroy(abortError(signal));
      signal.addEventListener("abort", abort);
      this.once("close", () => signal.removeEventListener("abort", abort));
      if (signal.aborted) abort();
    }

    get pending(): boolean {
      return this.fd === null;
    }

    override _construct(done: Done): void {
      settle(async () => {
        if (!this.pending) return;
        this.fd = await this.call<number>("open", this.path, this.options.flags ?? defaultFlags, this.options.mode);
        this.emit("open", this.fd);
        this.emit("ready");
      }, done);
    }

    override _destroy(error: Error | null, done: Done): void {
      const [{ fd }, given] = [this, this.options.fd];
      this.fd = null;
      const close = async () => {
        if (fd !== null) await (given instanceof Object ? given.close() : this.call("close", fd));
      };
      settle(close, (failure) => done(error ?? failure));
    }

    async transfer(name: "read" | "write", bytes: Uint8Array): Promise<number> {
      const count = await this.call<number>(name, this.fd, bytes, 0, bytes.length, this.position);
      if (this.position !== undefined) this.position += count;
      return count;
    }

    close(callback?: Done): void {
      if (this.closed) queueMicrotask(() => callback?.());
      else if (callback) this.once("close", callback);
      if (defaultFlags === "r") return void this.destroy();
      if (!(this.options.autoClose ?? true)) this.once("finish", () => this.destroy());
      (this as unknown as Writable).end();
    }
  };
}

function defineClasses(bases = { Readable, Writable }) {
  class ReadStream extends onFile(bases.Readable, "r") {
    bytesRead = 0;

    _read(size: number): void {
      const { start = 0, end = Infinity } = this.options;
      const bytes = new Uint8Array(Math.min(size, end + 1 - start - this.bytesRead));
      const read = async () => {
        const count = await this.transfer("read", bytes);
        this.bytesRead += count;
        (this as unknown as Readable).push(count > 0 ? (decode(bytes.subarray(0, count), null) as Uint8Array) : null);
      };
      settle(read, (error) => error && this.destroy(error));
    }
  }

  class WriteStream extends onFile(bases.Writable, "w") {
    bytesWritten = 0;

    _write(bytes: Uint8Array, _encoding: unknown, done: Done): void {
      settle(async () => {
        for (let at = 0, count; at < bytes.length; at += count) {
          count = await this.transfer("write", bytes.subarray(at));
          this.bytesWritten += count;
        }
      }, done);
    }
  }

  return [ReadStream, WriteStream] as const;
}

let classes: ReturnType<typeof defineClasses> | undefined;

/** @internal */
export function streamFunctions(call: Call): Streams {
  classes ??= defineClasses(platform.streams as Parameters<typeof defineClasses>[0]);
  const [ReadStream, WriteStream] = classes.map((Class) => {
    // As in Node, it works with `new` and without, and for `instanceof`.
    function create(path: PathLike, options?: Encoding | StreamOptions) {
      return new Class(call, path, toOptions<StreamOptions>(options));
    }
    return Object.assign(create, { prototype: Class.prototype });
  });
  const older = { FileReadStream: ReadStream, FileWriteStream: WriteStream };
  const creators = { createReadStream: ReadStream, createWriteStream: WriteStream };
  return { ReadStream, WriteStream, ...older, ...creators } as unknown as Streams;
}
