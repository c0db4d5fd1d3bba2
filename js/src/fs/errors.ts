// Errors with node:fs's codes, numbers and wording.

import { fromBinary, toText } from "../bytes.js";
import { errnoRow, Failure } from "../component/component.js";
import type { Errno } from "../bindings/generated/types.js";
import { ErrnoError } from "../errors.js";

/** Node's numbers on Linux, and its words where they differ from the catalog's. */
const NODE_ERRNOS: Partial<Record<Errno, [number: number, message?: string]>> = {
  eperm: [1],
  enoent: [2],
  eio: [5, "i/o error"],
  enxio: [6],
  ebadf: [9],
  eagain: [11],
  enomem: [12, "not enough memory"],
  eacces: [13],
  ebusy: [16, "resource busy or locked"],
  eexist: [17, "file already exists"],
  exdev: [18, "cross-device link not permitted"],
  enotdir: [20],
  eisdir: [21, "illegal operation on a directory"],
  einval: [22],
  efbig: [27],
  enospc: [28],
  espipe: [29, "invalid seek"],
  erofs: [30],
  emlink: [31],
  epipe: [32],
  enametoolong: [36, "name too long"],
  enosys: [38],
  enotempty: [39],
  eloop: [40, "too many symbolic links encountered"],
  eoverflow: [75],
  enotsup: [95],
};

export const show = (path: string): string => toText(fromBinary(path));

/** Paths are binary strings. */
export function errnoError(errno: Errno, syscall: string, from?: string, to?: string): ErrnoError {
  const row = errnoRow(errno);
  const [number, message = row.message.toLowerCase()] = NODE_ERRNOS[errno] ?? [row.wasi];
  const [path, dest] = [from, to].map((path) => (path === undefined ? undefined : show(path)));
  const paths = (path === undefined ? "" : ` '${path}'`) + (dest === undefined ? "" : ` -> '${dest}'`);
  return new ErrnoError(`${row.name}: ${message}, ${syscall}${paths}`, {
    errno: -number,
    code: row.name,
    syscall,
    path,
    dest,
  });
}

/** Stands for a function that makes no sense here. It may be called with `new`. */
export const unsupported = (name: string) =>
  function (): never {
    throw errnoError("enosys", name);
  };

/** Makes calls to the component, and words their failure as that of `syscall`. */
export function attempt<T>(syscall: string, path: string | undefined, body: () => T, dest?: string): T {
  try {
    return body();
  } catch (error) {
    throw error instanceof Failure ? errnoError(error.errno, syscall, path, dest) : error;
  }
}

/** Makes calls to the component, and returns nothing if they fail: with one of `errnos`, where that is given. */
export function orNothing<T>(body: () => T, errnos?: readonly Errno[]): T | undefined {
  try {
    return body();
  } catch (error) {
    if (error instanceof Failure && (errnos?.includes(error.errno) ?? true)) return undefined;
    throw error;
  }
}

export const withCode = <E extends Error>(error: E, code: string): E => Object.assign(error, { code });

export const invalidType = (name: string, expected: string, value: unknown) =>
  withCode(
    new TypeError(`The "${name}" argument must be ${expected}. Received ${typeof value}`),
    "ERR_INVALID_ARG_TYPE",
  );

export const invalidValue = (name: string, value: unknown, reason = "is invalid") =>
  withCode(new TypeError(`The argument '${name}' ${reason}. Received ${String(value)}`), "ERR_INVALID_ARG_VALUE");

export const outOfRange = (name: string, range: string, value: number | bigint) =>
  withCode(
    new RangeError(`The value of "${name}" is out of range. It must be ${range}. Received ${value}`),
    "ERR_OUT_OF_RANGE",
  );
