// The C SDK's imports: the calls of wit/calls.wit and wit/threads.wit that WASI 0.1 lacks, in its style.
// sdk/src/imports.h declares them, with their layouts.

import { toBytes, toExactText } from "../bytes.js";
import { errnoRow, Failure } from "../component/component.js";
import { fileType, openFlags, pathconfName, socketType } from "../component/generated/layouts.js";
import type { Dirent, PathconfName, SocketType, Stat } from "../component/generated/sandtree-fs-types.js";
import { onlyBits } from "./convert.js";
import { awaitPartner } from "./paths.js";
import { STUCK, SUCCESS, type Program } from "./program.js";

/** IBM i's `struct dirent`. */
const DIRENT = { genId: 16, fileno: 20, reclen: 24, ccsid: 40, locale: 44, namelen: 52, name: 56, size: 696 };
const STATUS_SIZE = 96;
/** A program gives `open-flags` in the WIT's order. */
const OPEN_FLAG_COUNT = Object.keys(openFlags.bits).length;
/** From here on, a number is an index in the WIT's `pathconf-name`. Below, it is the profile's. */
const FIRST_PATHCONF_NAME = 0x1000;
const SPAWN_ARGS_MAX = 1 << 20;

const toMode = (mode: number) => mode & 0xffff;
/** An ID of -1 stays as it is. */
const toId = (id: number) => (id === -1 ? undefined : id >>> 0);

function toPathconfName(number: number): PathconfName {
  const tag = Object.keys(pathconfName.cases)[number - FIRST_PATHCONF_NAME] ?? "number";
  return { tag, val: number >>> 0 } as PathconfName;
}

function toSocketType(index: number): SocketType {
  const type = Object.keys(socketType.cases)[index];
  if (type === undefined) throw new Failure("einval");
  return type as SocketType;
}

/** Twelve 64-bit words. The type is its index in the WIT's `file-type`. */
function statusBytes(stat: Stat): Uint8Array {
  const { mode, nlink, uid, gid, dev, ino, size, blocks, atime, mtime, ctime } = stat;
  const words = [fileType.cases[stat.fileType], mode, nlink, uid, gid, dev, ino, size, blocks, atime, mtime, ctime];
  return new Uint8Array(BigUint64Array.from(words, BigInt).buffer);
}

/** Through the name's terminator. */
function direntBytes(entry: Dirent): Uint8Array {
  const bytes = new Uint8Array(DIRENT.name + entry.name.length + 1);
  if (bytes.length > DIRENT.size) throw new Failure("eoverflow");
  const view = new DataView(bytes.buffer);
  for (const field of ["genId", "fileno", "reclen", "ccsid"] as const)
    view.setUint32(DIRENT[field], entry[field], true);
  view.setUint32(DIRENT.namelen, entry.name.length, true);
  bytes.set(toBytes(entry.country + entry.language, "a locale"), DIRENT.locale);
  bytes.set(entry.name, DIRENT.name);
  return bytes;
}

/** Each of the arguments ends in a null. */
function splitArguments(bytes: Uint8Array): Uint8Array[] {
  if (bytes.length > SPAWN_ARGS_MAX) throw new Failure("e2big");
  const args = toExactText(bytes)?.split("\0");
  if (!args) throw new Failure("eilseq");
  return (args.at(-1) === "" ? args.slice(0, -1) : args).map((arg) => toBytes(arg, "an argument"));
}

const wordBytes = (...words: number[]) => new Uint8Array(Uint32Array.from(words).buffer);

export function sdkFunctions(program: Program) {
  const { memory } = program;
  const { adapter, calls } = program.component;

  /** Stores a call's answer at `out`. That is checked first, so that EFAULT changes nothing. */
  function answer(out: number, size: number, call: () => Uint8Array): number {
    memory.input(out, size);
    memory.set(out, call());
    return SUCCESS;
  }
  const answerWord = (out: number, call: () => number) => answer(out, 4, () => wordBytes(call()));
  function perform(call: () => void): number {
    call();
    return SUCCESS;
  }

  return {
    readlink: (path: number, length: number, buffer: number, size: number, out: number) =>
      answerWord(out, () => {
        memory.input(buffer, size >>> 0);
        const target = calls.readlink(memory.path(path, length), size >>> 0);
        memory.set(buffer, target.bytes);
        return target.length;
      }),

    /** Answers 1, or 0 at the end of the stream. */
    readdir: (fd: number, entry: number, out: number) =>
      answerWord(out, () => {
        memory.input(entry, DIRENT.size);
        const found = calls.readdir(fd >>> 0);
        if (found) memory.set(entry, direntBytes(found));
        return found ? 1 : 0;
      }),

    /** On failure, stores z/OS's return code and reason code at `codes`, whatever the profile. */
    bpx1lst(path: number, length: number, area: number, size: number, codes: number) {
      memory.input(codes, 8);
      try {
        return answer(area, size >>> 0, () => calls.bpx1lst(memory.path(path, length), size >>> 0));
      } catch (error) {
        if (!(error instanceof Failure)) throw error;
        memory.set(
          codes,
          wordBytes(errnoRow(error.errno).zos, calls.explain("bpx1lst", error.errno).reason?.code ?? 0),
        );
        throw error;
      }
    },

    open(path: number, length: number, bits: number, mode: number, out: number) {
      memory.input(out, 4);
      const name = memory.path(path, length);
      const given = onlyBits(bits, OPEN_FLAG_COUNT);
      const how = Object.fromEntries(Object.entries(openFlags.bits).map(([flag, bit]) => [flag, (given & bit) !== 0]));
      const { fd, waits } = adapter.open("native", undefined, name, how, toMode(mode));
      return waits ? awaitPartner(program, fd, out) : answerWord(out, () => fd);
    },

    /** Converts UTF-8 to the job's CCSID, and answers the length. */
    encode: (text: number, length: number, buffer: number, size: number, out: number) =>
      answerWord(out, () => {
        const bytes = calls.encode(memory.path(text, length));
        memory.input(buffer, size >>> 0);
        if (bytes.length > size >>> 0) throw new Failure("erange");
        memory.set(buffer, bytes);
        return bytes.length;
      }),

    stat: (path: number, length: number, follow: number, out: number) =>
      answer(out, STATUS_SIZE, () => statusBytes((follow ? calls.stat : calls.lstat)(memory.path(path, length)))),
    fstat: (fd: number, out: number) => answer(out, STATUS_SIZE, () => statusBytes(calls.fstat(fd >>> 0))),
    pathconf: (path: number, length: number, name: number, out: number) =>
      answerWord(out, () => calls.pathconf(memory.path(path, length), toPathconfName(name))),
    fpathconf: (fd: number, name: number, out: number) =>
      answerWord(out, () => calls.fpathconf(fd >>> 0, toPathconfName(name))),
    rewinddir: (fd: number) => perform(() => calls.rewinddir(fd >>> 0)),
    dup: (fd: number, out: number) => answerWord(out, () => calls.dup(fd >>> 0)),
    mkdir: (path: number, length: number, mode: number) =>
      perform(() => calls.mkdir(memory.path(path, length), toMode(mode))),
    mkfifo: (path: number, length: number, mode: number) =>
      perform(() => calls.mkfifo(memory.path(path, length), toMode(mode))),
    chmod: (path: number, length: number, mode: number) =>
      perform(() => calls.chmod(memory.path(path, length), toMode(mode))),
    chown: (path: number, length: number, uid: number, gid: number) =>
      perform(() => calls.chown(memory.path(path, length), toId(uid), toId(gid))),
    pipe: (out: number) => answer(out, 8, () => wordBytes(...calls.pipe())),
    socket: (type: number, out: number) => answerWord(out, () => calls.socket(toSocketType(type))),
    socketpair: (type: number, out: number) => answer(out, 8, () => wordBytes(...calls.socketpair(toSocketType(type)))),
    thread_self: (out: number) => answerWord(out, () => program.id),

    thread_spawn: (args: number, length: number, out: number) =>
      answerWord(out, () => {
        const start = memory.input(args, length >>> 0);
        return program.spawn(splitArguments(memory.bytes.subarray(start, start + (length >>> 0))));
      }),

    thread_join(thread: number, out: number) {
      memory.input(out, 4);
      if (thread === program.id) throw new Failure("edeadlk");
      return program.wait({
        attempt() {
          const status = program.join(thread);
          return status === undefined ? STUCK : answerWord(out, () => status);
        },
      });
    },
  };
}
