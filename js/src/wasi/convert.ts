// WASI 0.1's numbers and structures, from and to the component's.

import { Failure } from "../component/component.js";
import type { Times } from "../component/core.js";
import { adapter, fileType, newTime, openFlags, stat } from "../component/generated/layouts.js";
import type { Program } from "./program.js";

/** Where a result's value or errno starts, for results that hold at most bytes, 32-bit or 64-bit numbers. */
export const PAYLOAD_8 = adapter.close.result.payload;
export const PAYLOAD_32 = adapter.open.result.payload;
export const PAYLOAD_64 = adapter.seek.result.payload;

const FILE_TYPES = {
  fifo: 0,
  "character-device": 2,
  directory: 3,
  file: 4,
  "datagram-socket": 5,
  "stream-socket": 6,
  symlink: 7,
};
const WASI_FILE_TYPES = Object.keys(fileType.cases).map((name) => FILE_TYPES[name as keyof typeof fileType.cases]);

export const toFileType = (index: number): number => WASI_FILE_TYPES[index] ?? 0;

const OPEN = openFlags.bits;
/** The flag for each bit of `fdflags`, from the lowest up. */
const FD_FLAGS = [OPEN.append, OPEN.dataSync, OPEN.nonblock, OPEN.readSync, OPEN.sync];
const O_FLAGS = [OPEN.create, OPEN.directory, OPEN.exclusive, OPEN.truncate];

/** Fails if any but the lowest `count` bits are set. */
export function onlyBits(bits: number, count: number): number {
  if (bits >>> count !== 0) throw new Failure("einval");
  return bits;
}

function toFlags(bits: number, table: number[]): number {
  let flags = 0;
  for (let rest = onlyBits(bits, table.length), index = 0; rest !== 0; rest >>= 1, index++) {
    if (rest & 1) flags |= table[index] ?? 0;
  }
  return flags;
}

export const fromFdFlags = (bits: number): number => toFlags(bits, FD_FLAGS);

export function toFdFlags(how: number): number {
  let bits = 0;
  for (let index = 0; index < FD_FLAGS.length; index++) if (how & (FD_FLAGS[index] ?? 0)) bits |= 1 << index;
  return bits;
}

/** 1 if `lookupflags` say to follow a last link. */
export const toFollow = (lookup: number): number => onlyBits(lookup, 1);

/** `fd_read` and `fd_readdir`; `fd_write`. */
const RIGHTS = { read: (1 << 1) | (1 << 14), write: 1 << 6 };

export function toOpenFlags(lookup: number, flags: number, rights: bigint, fdFlags: number): number {
  const asked = Number(BigInt.asUintN(16, rights));
  return (
    (asked & RIGHTS.read ? OPEN.read : 0) |
    (asked & RIGHTS.write ? OPEN.write : 0) |
    (toFollow(lookup) ? 0 : OPEN.noFollow) |
    toFlags(flags, O_FLAGS) |
    fromFdFlags(fdFlags)
  );
}

const LATEST_TIME = 2n ** 63n - 1n;

export function toTimes(atime: bigint, mtime: bigint, flags: number): Times {
  const { keep, at, now } = newTime.cases;
  const [access, modification] = [flags & 3, flags >>> 2].map((bits) => [keep, at, now][bits]);
  if (access === undefined || modification === undefined) throw new Failure("einval");
  // WASI's times are unsigned.
  return [access, atime < 0n ? LATEST_TIME : atime, modification, mtime < 0n ? LATEST_TIME : mtime];
}

export const FILESTAT_SIZE = 64;
const STAT = stat.offsets;

/** Copies a 64-bit number in halves, which makes no BigInt. One below zero becomes zero. */
export function copyUnsigned(from: DataView, start: number, to: DataView, at: number): void {
  const high = from.getInt32(start + 4, true);
  to.setInt32(at, high < 0 ? 0 : from.getInt32(start, true), true);
  to.setInt32(at + 4, high < 0 ? 0 : high, true);
}

function widen(value: number, to: DataView, at: number): void {
  to.setInt32(at, value, true);
  to.setInt32(at + 4, 0, true);
}

/** Writes the `stat` that the component just returned as a `filestat`, at a checked address. */
export function writeFilestat({ component, memory }: Program, at: number): void {
  const from = component.view;
  const start = component.answer;
  const to = memory.view;
  widen(from.getInt32(start + STAT.dev, true), to, at);
  widen(from.getInt32(start + STAT.ino, true), to, at + 8);
  widen(toFileType(from.getUint8(start + STAT.fileType)), to, at + 16);
  widen(from.getInt32(start + STAT.nlink, true), to, at + 24);
  copyUnsigned(from, start + STAT.size, to, at + 32);
  copyUnsigned(from, start + STAT.atime, to, at + 40);
  copyUnsigned(from, start + STAT.mtime, to, at + 48);
  copyUnsigned(from, start + STAT.ctime, to, at + 56);
}
