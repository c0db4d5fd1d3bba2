// Opening, reading and writing.

import { concat } from "../bytes.js";
import {
  FIRST_FD,
  toBuffer,
  toFd,
  toInteger,
  toOpenFlags,
  toOptionalMode,
  toPath,
  toPosition,
  type Mode,
  type PathLike,
} from "./arguments.js";
import { decode, encode, toOptions, type Bytes, type Encoding } from "./encodings.js";
import { attempt, invalidType, invalidValue, withCode } from "./errors.js";
import { EMBEDDER, type Tree } from "./tree.js";

export type Position = number | bigint | null;

export interface Span {
  offset?: number | undefined;
  length?: number | undefined;
  position?: Position | undefined;
}

export interface FileOptions {
  encoding?: Encoding | null | undefined;
  flag?: string | number | undefined;
  mode?: Mode | undefined;
  /** Has no effect: there is no disk. */
  flush?: boolean | undefined;
}

export type Contents<Options> = Options extends Encoding | { encoding: Encoding } ? string : Bytes;

const READ_FILE_MAX = 2 ** 31 - 1;
const UNKNOWN_SIZE_PIECE = 64 << 10;

/** The part of a buffer that a read or write is about, and where in the file. */
export function toSpan(buffer: unknown, first: unknown, ...rest: unknown[]): [Uint8Array, unknown] {
  const bytes = toBuffer(buffer);
  const span = (
    typeof first === "object" && first ? first : { offset: first, length: rest[0], position: rest[1] }
  ) as Span;
  const offset = toInteger(span.offset ?? 0, "offset", 0, bytes.length);
  const length = toInteger(span.length ?? bytes.length - offset, "length", 0, bytes.length - offset);
  return [bytes.subarray(offset, offset + length), span.position];
}

/** Node writes at the descriptor's offset unless it is given a usable one. */
const toWritePosition = (position: unknown) =>
  typeof position === "bigint" || (Number.isSafeInteger(position) && (position as number) >= 0)
    ? toPosition(position)
    : undefined;

export function toBuffers(buffers: unknown): Uint8Array[] {
  if (!Array.isArray(buffers)) throw invalidType("buffers", "an ArrayBufferView[]", buffers);
  return buffers.map((buffer) => toBuffer(buffer, "buffers"));
}

export function fileFunctions(tree: Tree) {
  const { adapter } = tree;

  function open(path: unknown, flags: unknown, mode?: unknown): number {
    const [name, how, bits] = [toPath(path), toOpenFlags(flags), toOptionalMode(mode)];
    return attempt("open", name, () => tree.open(name, how, bits));
  }

  const withFile = <T>(file: PathLike | number, flags: unknown, mode: unknown, use: (fd: number) => T): T =>
    typeof file === "number" ? use(toFd(file)) : tree.using(open(file, flags, mode), use);

  const read = (fd: number, buffer: Uint8Array, offset?: bigint) =>
    attempt("read", undefined, () => tree.read(fd, buffer, offset));
  const write = (fd: number, data: Uint8Array, offset?: bigint) =>
    attempt("write", undefined, () => tree.write(fd, data, offset));

  function readToEnd(fd: number): Uint8Array {
    const tooLarge = (size: number) =>
      withCode(new RangeError(`File size (${size}) is greater than 2 GiB`), "ERR_FS_FILE_TOO_LARGE");
    const { fileType, size } = attempt("fstat", undefined, () => adapter.fstat(EMBEDDER, fd));
    if (size > READ_FILE_MAX) throw tooLarge(Number(size));
    if (fileType === "file" && size > 0) {
      const bytes = new Uint8Array(Number(size));
      return bytes.subarray(0, read(fd, bytes));
    }
    const pieces = [];
    for (let total = 0; total <= READ_FILE_MAX;) {
      const piece = new Uint8Array(UNKNOWN_SIZE_PIECE);
      const length = read(fd, piece);
      if (length === 0) return concat(pieces);
      pieces.push(piece.subarray(0, length));
      total += length;
    }
    throw tooLarge(READ_FILE_MAX + 1);
  }

  const writeFile =
    (defaultFlag: string) =>
    (file: PathLike | number, data: string | ArrayBufferView, options?: Encoding | FileOptions | null): void => {
      const { encoding, flag, mode } = toOptions<FileOptions>(options);
      const bytes = typeof data === "string" ? encode(data, encoding) : toBuffer(data, "data");
      withFile(file, flag || defaultFlag, mode, (fd) => attempt("write", undefined, () => tree.writeAll(fd, bytes)));
    };

  function readSync(fd: number, buffer: ArrayBufferView, options?: Span): number;
  function readSync(fd: number, buffer: ArrayBufferView, offset: number, length: number, position?: Position): number;
  function readSync(fd: number, buffer: ArrayBufferView, first?: unknown, ...rest: unknown[]): number {
    const descriptor = toFd(fd);
    if (toBuffer(buffer).length === 0 && Number(rest[0]) > 0)
      throw invalidValue("buffer", "none", "is empty and cannot be written");
    const [bytes, position] = toSpan(buffer, first, ...rest);
    return bytes.length === 0 ? 0 : read(descriptor, bytes, toPosition(position));
  }

  function writeSync(
    fd: number,
    buffer: ArrayBufferView,
    offset?: number | Span | null,
    length?: number | null,
    position?: Position,
  ): number;
  function writeSync(fd: number, text: string, position?: Position, encoding?: Encoding | null): number;
  function writeSync(fd: number, data: ArrayBufferView | string, first?: unknown, ...rest: unknown[]): number {
    const descriptor = toFd(fd);
    const [bytes, position] =
      typeof data === "string" ? [encode(data, rest[0] as Encoding), first] : toSpan(data, first, ...rest);
    return write(descriptor, bytes, toWritePosition(position));
  }

  function ftruncateSync(fd: number, length: number | null = 0): void {
    const size = BigInt(Math.max(0, toInteger(length ?? 0, "len", Number.MIN_SAFE_INTEGER)));
    attempt("ftruncate", undefined, () => adapter.ftruncate(EMBEDDER, toFd(fd), size));
  }

  return {
    openSync: (path: PathLike, flags?: string | number | null, mode?: Mode | null): number =>
      open(path, flags ?? "r", mode) + FIRST_FD,
    closeSync: (fd: number): void => attempt("close", undefined, () => adapter.close(EMBEDDER, toFd(fd))),
    fsyncSync: (fd: number): void => attempt("fsync", undefined, () => adapter.sync(EMBEDDER, toFd(fd))),
    fdatasyncSync: (fd: number): void => attempt("fdatasync", undefined, () => adapter.sync(EMBEDDER, toFd(fd))),
    readSync,
    writeSync,
    ftruncateSync,
    writeFileSync: writeFile("w"),
    appendFileSync: writeFile("a"),

    truncateSync: (path: PathLike, length?: number | null): void =>
      withFile(path, "r+", undefined, (fd) => ftruncateSync(fd + FIRST_FD, length)),

    readFileSync: <Options extends Encoding | FileOptions | null | undefined = undefined>(
      file: PathLike | number,
      options?: Options,
    ): Contents<Options> => {
      const { encoding, flag } = toOptions<FileOptions>(options);
      return decode(withFile(file, flag ?? "r", undefined, readToEnd), encoding) as Contents<Options>;
    },

    readvSync: (fd: number, buffers: readonly ArrayBufferView[], position?: Position): number => {
      const [descriptor, parts] = [toFd(fd), toBuffers(buffers)];
      const whole = new Uint8Array(parts.reduce((total, part) => total + part.length, 0));
      const length = read(descriptor, whole, toWritePosition(position));
      let done = 0;
      for (const part of parts) part.set(whole.subarray(done, Math.min(length, (done += part.length))));
      return length;
    },

    writevSync: (fd: number, buffers: readonly ArrayBufferView[], position?: Position): number =>
      write(toFd(fd), concat(toBuffers(buffers)), toWritePosition(position)),
  };
}
