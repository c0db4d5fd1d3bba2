// A job's options: those of the command line, in camel case. A value may also be spelled as it is there.

import type { ArchiveSource, Image } from "./image/image.js";
import type { Environment } from "./run/start.js";

export type Profile = "posix" | "ibm-i" | "zos";

/** Bytes, or text such as `"64MiB"`. */
export type Size = number | string;

/** Milliseconds, or text such as `"2s"`. */
export type Duration = number | string;

/** Or text: `"UID[:GID]"`. */
export interface User {
  uid: number;
  /** Defaults to `uid`. */
  gid?: number;
  groups?: readonly number[];
}

/** Makes a call fail. Or text: `"CALL:GLOB:ERRNO[:NTH]"`. */
export interface Fault {
  /** As in `readv`; `*` is any. */
  call: string;
  /** A glob for the paths that fail. */
  path: string;
  /** As in `EIO`. */
  errno: string;
  /** Fail only the nth time, counting from 1. */
  nth?: number;
}

/** A call that a program, or `job.calls`, has made. */
export interface TraceEvent {
  thread: number;
  /** Its name, as a fault would give it. */
  call: string;
  /** The first path that a fault would be matched against; empty if there is none. */
  path: string;
  /** The call with its arguments and result, as strace would print it. */
  line: string;
}

/** What a job may hold. Reaching a limit gives an errno. */
export interface Limits {
  /** Bytes that the job adds to its images (ENOSPC). At most 3 GiB. */
  maxBytes: number;
  /** Files, directories, links, pipes and sockets that it adds (ENOSPC). */
  maxInodes: number;
  /** Descriptors that its programs hold open, 0 to 2 included (EMFILE). */
  maxOpen: number;
  /** Threads at one time (EAGAIN). */
  maxThreads: number;
}

export type LimitOptions = Partial<Omit<Limits, "maxBytes">> & { maxBytes?: Size };

/** What can be set for a job, and again for one run. */
export interface ProgramOptions {
  env?: Environment;
  /** Ends a program that is waiting, or at its next call. JavaScript cannot interrupt one that only computes. */
  timeout?: Duration;
  /** The most memory for each thread. The program must be given as bytes. */
  maxMemory?: Size;
  /** The most that the result keeps of `stdout`, and of `stderr`; then writes fail with ENOSPC. Default 256 MiB. */
  maxOutput?: Size;
}

export interface JobOptions extends LimitOptions, ProgramOptions {
  /** Default `posix`. */
  profile?: Profile;
  /** Leave out `/dev` and `/tmp`. */
  bare?: boolean;
  /** Read-only layers, each over those before it, at `/` unless `at` is given. */
  images?: readonly (Image | ArchiveSource | { image: Image | ArchiveSource; at?: string })[];
  /** Changes at or below these paths fail with EROFS. */
  readOnly?: readonly string[];
  /** Kinds of filesystem by the directories that they are mounted on, as in `{ "/docs": "qdls" }`. */
  mounts?: Readonly<Record<string, string>>;
  /** The job has this many threads throughout. `run` starts its program once in each, with `SANDTREE_THREAD` set. */
  threads?: number;
  /** Default `0:0`, which passes every permission check. */
  user?: User | string;
  /** Default 1208, which is UTF-8. */
  ccsid?: number;
  /** What CCSID 65535 stands for. Default 37. */
  defaultCcsid?: number;
  /** `"COUNTRY:LANGUAGE"`. Default `US:ENU`. */
  locale?: string;
  /** Fixes the filesystem's clock, in seconds since 1970. */
  clock?: number | Date;
  faults?: readonly (Fault | string)[];
  /** Takes each call as it ends. */
  trace?: (event: TraceEvent) => void;
}

export const LIMIT_OPTIONS = ["maxBytes", "maxInodes", "maxOpen", "maxThreads"] as const;

export const JOB_OPTIONS: readonly (keyof JobOptions)[] = [
  ...(["profile", "bare", "images", "readOnly", "mounts", "threads", "user", "ccsid", "defaultCcsid"] as const),
  ...(["locale", "clock", "faults", "trace", "env", "timeout", "maxMemory", "maxOutput"] as const),
  ...LIMIT_OPTIONS,
];

/** A misspelled limit must not pass for no limit. */
export function requireKnown<T extends object>(options: T, known: readonly (keyof T)[]): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name as keyof T));
  if (unknown !== undefined) throw new TypeError(`there is no option \`${unknown}\`; use one of ${known.join(", ")}`);
}

function toQuantity(units: Record<string, number>, example: string) {
  return (value: number | string | undefined, name: string): number | undefined => {
    if (value === undefined) return undefined;
    const [, digits, unit = ""] = /^(\d+(?:\.\d+)?) ?([a-z]*)$/i.exec(String(value)) ?? [];
    const quantity = typeof value === "number" ? value : Number(digits) * Number(units[unit.toLowerCase()]);
    if (quantity >= 0) return quantity;
    throw new TypeError(
      `${name} must be a number from 0 up, or text such as "${example}", not ${JSON.stringify(value)}`,
    );
  };
}

const SIZE_UNITS = ["k", "m", "g", "t"].flatMap((prefix, index): [string, number][] => [
  [prefix, 1000 ** (index + 1)],
  [`${prefix}b`, 1000 ** (index + 1)],
  [`${prefix}i`, 1024 ** (index + 1)],
  [`${prefix}ib`, 1024 ** (index + 1)],
]);

export const toSize = toQuantity({ "": 1, b: 1, ...Object.fromEntries(SIZE_UNITS) }, "64MiB");
export const toDuration = toQuantity({ ms: 1, s: 1e3, m: 60e3, h: 3600e3 }, "2s");

/** Nanoseconds since 1970, from seconds or a date. Finer parts than microseconds are a double's noise. */
export function toTimestamp(time: number | Date): bigint {
  const seconds = typeof time === "number" ? time : time.getTime() / 1000;
  if (!Number.isFinite(seconds)) throw new RangeError(`${String(time)} is not a time`);
  const whole = Math.floor(seconds);
  return BigInt(whole) * 1_000_000_000n + BigInt(Math.round((seconds - whole) * 1e6)) * 1000n;
}

export function toUser(user: User | string): User {
  if (typeof user === "object") return user;
  const [, uid, gid] = /^(\d+)(?::(\d+))?$/.exec(user) ?? [];
  if (uid === undefined) throw new TypeError(`a user is "UID[:GID]", not ${JSON.stringify(user)}`);
  return { uid: Number(uid), gid: Number(gid ?? uid) };
}

export function toFault(fault: Fault | string): Fault {
  if (typeof fault !== "string") return fault;
  const [, call, path, errno, nth] = /^([^:]+):(.+):([a-z]\w*)(?::(\d+))?$/is.exec(fault) ?? [];
  if (!call || !path || !errno) throw new TypeError(`a fault is "CALL:GLOB:ERRNO[:NTH]", not ${JSON.stringify(fault)}`);
  return nth === undefined ? { call, path, errno } : { call, path, errno, nth: Number(nth) };
}
