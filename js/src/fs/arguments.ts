// Arguments, checked and converted as node:fs does.

import { toBinary, toBytes } from "../bytes.js";
import { PATH_CUT } from "../component/component.js";
import type { NewTime, OpenFlags } from "../bindings/generated/types.js";
import { FARTHEST_SECONDS, toTimestamp } from "../values.js";
import { constants } from "./constants.js";
import { invalidType, invalidValue, outOfRange, withCode } from "./errors.js";

/** A path in the job. A relative one starts at `/`. */
export type PathLike = string | Uint8Array | URL;
/** A number, or octal digits. It is taken as given: there is no umask. */
export type Mode = number | string;
/** Seconds since 1970, or a date. */
export type TimeLike = number | string | Date;

/** Returns a binary string, so that any name can be split and joined. */
export function toPath(path: unknown, name = "path"): string {
  if (path instanceof URL) {
    if (path.protocol !== "file:")
      throw withCode(new TypeError("The URL must be of scheme file"), "ERR_INVALID_URL_SCHEME");
    return toPath(decodeURIComponent(path.pathname), name);
  }
  if (typeof path !== "string" && !ArrayBuffer.isView(path)) {
    throw invalidType(name, "of type string or an instance of Buffer or URL", path);
  }
  const binary = typeof path === "string" && /^[ -~]*$/.test(path) ? path : toBinary(toBytes(path, name));
  if (binary.includes("\0")) throw invalidValue(name, JSON.stringify(binary), "must be without null bytes");
  return binary.slice(0, PATH_CUT);
}

export const join = (directory: string, name: string): string =>
  directory.endsWith("/") ? directory + name : `${directory}/${name}`;

/** Makes a path absolute by its spelling alone. */
export function normalize(path: string): string {
  const names: string[] = [];
  for (const name of path.split("/")) {
    if (name === "..") names.pop();
    else if (name !== "" && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

export function toInteger(value: unknown, name: string, lowest = 0, highest = Number.MAX_SAFE_INTEGER): number {
  if (typeof value !== "number") throw invalidType(name, "of type number", value);
  if (!Number.isInteger(value)) throw outOfRange(name, "an integer", value);
  if (value < lowest || value > highest) throw outOfRange(name, `>= ${lowest} && <= ${highest}`, value);
  return value;
}

export function toMode(mode: unknown): number {
  if (typeof mode !== "string") return toInteger(mode, "mode", 0, 2 ** 32 - 1) & 0o7777;
  if (/^[0-7]+$/.test(mode)) return toMode(parseInt(mode, 8));
  throw invalidValue("mode", mode, "must be a 32-bit unsigned integer or an octal string");
}

export const toOptionalMode = (mode: unknown) => (mode === undefined || mode === null ? undefined : toMode(mode));

/** -1 leaves an owner as it is. */
export function toOwner(id: unknown, name: string): number | undefined {
  return toInteger(id, name, -1, 2 ** 32 - 1) >>> 0 === 2 ** 32 - 1 ? undefined : (id as number);
}

/** Nothing stands for the descriptor's own offset. */
export function toPosition(position: unknown): bigint | undefined {
  if (position === undefined || position === null || position === -1 || position === -1n) return undefined;
  if (typeof position !== "bigint") return BigInt(toInteger(position, "position", -1));
  if (position < 0n || position >= 2n ** 63n) throw outOfRange("position", ">= -1 && < 2 ** 63", position);
  return position;
}

export function toTime(time: unknown): NewTime {
  if (typeof time === "number" && time < 0) return { tag: "now" };
  const seconds = time instanceof Date ? time.getTime() / 1000 : typeof time === "string" ? Number(time) : time;
  if (typeof seconds !== "number" || !Number.isFinite(seconds)) {
    throw invalidType("time", "an instance of Date or a time in seconds", time);
  }
  // As on a disk, a time that cannot be stored becomes the nearest that can.
  return { tag: "at", val: toTimestamp(Math.max(-FARTHEST_SECONDS, Math.min(seconds, FARTHEST_SECONDS))) };
}

export function toOpenFlags(flags: unknown): OpenFlags {
  if (typeof flags === "number") {
    const has = (bit: number) => (toInteger(flags, "flags", -(2 ** 31), 2 ** 31 - 1) & bit) !== 0;
    return {
      read: !has(constants.O_WRONLY),
      write: has(constants.O_WRONLY | constants.O_RDWR),
      create: has(constants.O_CREAT),
      exclusive: has(constants.O_EXCL),
      truncate: has(constants.O_TRUNC),
      append: has(constants.O_APPEND),
      noFollow: has(constants.O_NOFOLLOW),
      directory: has(constants.O_DIRECTORY),
      nonblock: has(constants.O_NONBLOCK),
    };
  }
  if (typeof flags !== "string" || !/^([rwa]|[ra]s|s[ra]|[wa]x|x[wa])\+?$/.test(flags))
    throw invalidValue("flags", flags);
  const [reads, both] = [flags.includes("r"), flags.includes("+")];
  return {
    read: reads || both,
    write: !reads || both,
    create: !reads,
    exclusive: flags.includes("x"),
    truncate: flags.includes("w"),
    append: flags.includes("a"),
  };
}

export function toBuffer(buffer: unknown, name = "buffer"): Uint8Array {
  if (ArrayBuffer.isView(buffer)) return toBytes(buffer, name);
  throw invalidType(name, "an instance of Buffer, TypedArray, or DataView", buffer);
}

/** The embedder's descriptors are counted from 3 here, as programs for Node expect. */
export const FIRST_FD = 3;

export const toFd = (fd: unknown): number => (toInteger(fd, "fd", 0, 2 ** 31 - 1) - FIRST_FD) >>> 0;
