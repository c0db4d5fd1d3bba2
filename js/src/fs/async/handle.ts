import { ErrnoError } from "../../errors.js";
import type { Mode, TimeLike } from "../arguments.js";
import { decode, type Bytes, type Encoding } from "../encodings.js";
import type { Contents, FileOptions, Position, Span } from "../files.js";
import type { StatOptions, StatsFor } from "../stats.js";
import { requireUnaborted, type Abortable, type Call } from "./later.js";
import { streamFunctions, type ReadStream, type StreamOptions, type WriteStream } from "./streams.js";

type Piece = string | ArrayBufferView;
export type Pieces = Piece | Iterable<Piece> | AsyncIterable<Piece>;
export type WholeOptions = Encoding | (FileOptions & Abortable) | null | undefined;

export const isIterable = (data: unknown): data is Iterable<Piece> | AsyncIterable<Piece> =>
  data instanceof Object && !ArrayBuffer.isView(data) && (Symbol.iterator in data || Symbol.asyncIterator in data);

/** What `read` fills when it is given no buffer. */
export const newBuffer = () => decode(new Uint8Array(16 << 10), "buffer") as Bytes;

/** An open file, as in node:fs/promises. */
export class FileHandle {
  readonly #anyCall: Call;

  /** @internal */
  constructor(
    call: Call,
    /** -1 once it is closed. */
    public fd: number,
  ) {
    this.#anyCall = call;
  }

  async #call<T = void>(name: string, ...args: unknown[]): Promise<T> {
    if (this.fd < 0) throw new ErrnoError("file closed", { code: "EBADF", syscall: name });
    return this.#anyCall(name, this.fd, ...args);
  }

  read<T extends ArrayBufferView = Bytes>(options?: Span & { buffer?: T }): Promise<{ bytesRead: number; buffer: T }>;
  read<T extends ArrayBufferView>(
    buffer: T,
    offset?: number | Span | null,
    length?: number | null,
    position?: Position,
  ): Promise<{ bytesRead: number; buffer: T }>;
  async read(first?: ArrayBufferView | { buffer?: ArrayBufferView }, ...rest: unknown[]) {
    const [buffer, ...span] = ArrayBuffer.isView(first) ? [first, ...rest] : [first?.buffer ?? newBuffer(), first];
    return { bytesRead: await this.#call<number>("read", buffer, ...span), buffer };
  }

  async write<T extends Piece>(buffer: T, ...rest: (Position | Span | Encoding | undefined)[]) {
    return { bytesWritten: await this.#call<number>("write", buffer, ...rest), buffer };
  }

  async readv<T extends readonly ArrayBufferView[]>(buffers: T, position?: Position) {
    return { bytesRead: await this.#call<number>("readv", buffers, position), buffers };
  }

  async writev<T extends readonly ArrayBufferView[]>(buffers: T, position?: Position) {
    return { bytesWritten: await this.#call<number>("writev", buffers, position), buffers };
  }

  async readFile<Options extends WholeOptions = undefined>(options?: Options): Promise<Contents<Options>> {
    requireUnaborted(options);
    return this.#call("readFile", options);
  }

  async writeFile(data: Pieces, options?: WholeOptions): Promise<void> {
    for await (const piece of isIterable(data) ? data : [data]) {
      requireUnaborted(options);
      await this.#call("writeFile", piece, options);
    }
  }

  appendFile(data: Pieces, options?: WholeOptions): Promise<void> {
    return this.writeFile(data, options);
  }

  stat<Options extends StatOptions | undefined = undefined>(options?: Options): Promise<StatsFor<Options>> {
    return this.#call("fstat", options);
  }

  truncate(length?: number): Promise<void> {
    return this.#call("ftruncate", length);
  }

  chmod(mode: Mode): Promise<void> {
    return this.#call("fchmod", mode);
  }

  chown(uid: number, gid: number): Promise<void> {
    return this.#call("fchown", uid, gid);
  }

  utimes(atime: TimeLike, mtime: TimeLike): Promise<void> {
    return this.#call("futimes", atime, mtime);
  }

  sync(): Promise<void> {
    return this.#call("fsync");
  }

  datasync(): Promise<void> {
    return this.#call("fdatasync");
  }

  createReadStream(options?: StreamOptions): ReadStream {
    return streamFunctions(this.#anyCall).createReadStream("", { ...options, fd: this });
  }

  createWriteStream(options?: StreamOptions): WriteStream {
    return streamFunctions(this.#anyCall).createWriteStream("", { ...options, fd: this });
  }

  readableWebStream(): ReadableStream<Uint8Array> {
    return new ReadableStream({
      pull: async (controller) => {
        const { buffer, bytesRead } = await this.read(new Uint8Array(64 << 10));
        if (bytesRead > 0) controller.enqueue(buffer.subarray(0, bytesRead));
        else controller.close();
      },
    });
  }

  async *readLines(options?: StreamOptions): AsyncGenerator<string, void> {
    let rest = "";
    for await (const text of this.createReadStream({ encoding: "utf8", ...options })) {
      const lines = (rest + String(text)).split(/\r?\n|\r(?!$)/);
      rest = lines.pop() ?? "";
      yield* lines;
    }
    if (rest) yield rest.replace(/\r$/, "");
  }

  async close(): Promise<void> {
    const closing = this.fd >= 0 && this.#call("close");
    this.fd = -1;
    await closing;
  }

  /** @internal */
  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }
}
