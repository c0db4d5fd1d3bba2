// Undoes zstd with fzstd, a frame at a time, and checks what it does not: the window's size and the checksum.
// Loaded only when it is needed.

import { Decompress } from "fzstd";

import { concat } from "../bytes.js";
import { Unsupported } from "./member.js";

const [MAGIC, SKIPPABLE] = [0xfd2fb528, 0x184d2a5];
const [HAS_CHECKSUM, SINGLE_SEGMENT] = [0x04, 0x20];
const RUN_BLOCK = 1;
/** 128 MiB, the most that the zstd command takes unasked. */
const WINDOW_LOG_MAX = 27;

const P1 = 0x9e3779b185ebca87n;
const P2 = 0xc2b2ae3d27d4eb4fn;
const P3 = 0x165667b19e3779f9n;
const P4 = 0x85ebca77c2b2ae63n;
const P5 = 0x27d4eb2f165667c5n;

const wrap = (value: bigint) => BigInt.asUintN(64, value);
const rotate = (value: bigint, bits: bigint) => wrap((wrap(value) << bits) | (wrap(value) >> (64n - bits)));
const mix = (state: bigint, input: bigint) => wrap(rotate(state + wrap(input * P2), 31n) * P1);

/** XXH64, with seed 0. */
function hash(bytes: Uint8Array): bigint {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const lanes = BigUint64Array.of(P1 + P2, P2, 0n, -P1);
  const striped = bytes.length - (bytes.length % 32);
  let at = 0;
  for (; at < striped; at += 8) {
    const lane = (at >>> 3) & 3;
    lanes[lane] = mix(lanes[lane] ?? 0n, view.getBigUint64(at, true));
  }
  const sum = [1n, 7n, 12n, 18n].reduce((sum, bits, lane) => sum + rotate(lanes[lane] ?? 0n, bits), 0n);
  let state = striped > 0 ? lanes.reduce((state, lane) => wrap((state ^ mix(0n, lane)) * P1 + P4), sum) : P5;
  state += BigInt(bytes.length);
  for (; at + 8 <= bytes.length; at += 8) state = rotate(state ^ mix(0n, view.getBigUint64(at, true)), 27n) * P1 + P4;
  for (; at + 4 <= bytes.length; at += 4)
    state = rotate(state ^ (BigInt(view.getUint32(at, true)) * P1), 23n) * P2 + P3;
  for (; at < bytes.length; at++) state = rotate(state ^ (BigInt(view.getUint8(at)) * P5), 11n) * P1;
  const spread = (value: bigint, bits: bigint) => wrap(value) ^ (wrap(value) >> bits);
  return spread(spread(spread(state, 33n) * P2, 29n) * P3, 32n);
}

/** Unpacks the frame at `start`, and returns its end. A frame that is cut short throws a RangeError. */
function unpackFrame(bytes: Uint8Array, view: DataView, start: number, take: (piece: Uint8Array) => void): number {
  const flags = view.getUint8(start + 4);
  const isSingle = (flags & SINGLE_SEGMENT) !== 0;
  if (!isSingle && 10 + (view.getUint8(start + 5) >> 3) > WINDOW_LOG_MAX)
    throw new Unsupported("its zstd window is over 128 MiB: compress it with --long=27 or less");
  let at = start + (isSingle ? 5 : 6) + ((1 << (flags & 3)) >> 1) + (flags >> 6 ? 1 << (flags >> 6) : Number(isSingle));

  const pieces: Uint8Array[] = [];
  const decoder = new Decompress((piece) => {
    take(piece);
    pieces.push(piece);
  });
  // A block at a time, so that output past a limit is noticed at once.
  for (let isLast = false; !isLast; start = at) {
    const header = view.getUint16(at, true) | (view.getUint8(at + 2) << 16);
    isLast = (header & 1) === 1;
    at += 3 + (((header >> 1) & 3) === RUN_BLOCK ? 1 : header >> 3) + (isLast && flags & HAS_CHECKSUM ? 4 : 0);
    if (at > bytes.length) throw new RangeError("a block is cut short");
    decoder.push(bytes.subarray(start, at), isLast);
  }
  const isIntact = () => BigInt(view.getUint32(at - 4, true)) === BigInt.asUintN(32, hash(concat(pieces)));
  if (flags & HAS_CHECKSUM && !isIntact()) throw new Error("the checksum is wrong");
  return at;
}

export function unzstd(bytes: Uint8Array, take: (piece: Uint8Array) => void): void {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length;) {
    const magic = view.getUint32(at, true);
    if (magic >>> 4 === SKIPPABLE) at += 8 + view.getUint32(at + 4, true);
    else if (magic === MAGIC) at = unpackFrame(bytes, view, at, take);
    else throw new Error("something else follows the last frame");
  }
}
