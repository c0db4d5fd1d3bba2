// A job's options: those of the command line, in camel case. A value may also be spelled as it is there.

import type { Spill } from "./component/imports.js";
import type { Image } from "./image/image.js";
import type { ArchiveSource } from "./image/origin.js";
import type { StorePlace } from "./store/shelf.js";
import type { Duration, Environment, Fault, Size, User } from "./values.js";

export type Profile = "posix" | "ibm-i" | "zos";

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
  /** Bytes that the job adds to its images (ENOSPC). At most 3 GiB, without `spill`. */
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
  /** Ends a program that is waiting, or at its next call. Only `sandtree/worker` can end one that only computes. */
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
  /** What `saveChanges` gave in an earlier job over the same images. This job's changes then include those. */
  changes?: Image | ArchiveSource | readonly (Image | ArchiveSource)[];
  /** Where `persist` keeps the job's files. What is there already lies over the images. */
  store?: StorePlace;
  /** The working directory, and `PWD`. */
  cwd?: string;
  /** Takes the file data beyond `maxResident`. */
  spill?: Spill;
  /** How much of what the job writes stays in memory, if there is a `spill`. Default 1 GiB. */
  maxResident?: Size;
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
  /** Under `ibm-i`, `readdir` gives cached entries: removed names may still come, and new ones do not. */
  cachedReaddir?: boolean;
  /** Fixes the filesystem's clock, in seconds since 1970. */
  clock?: number | string | Date;
  faults?: readonly (Fault | string)[];
  /** Takes each call as it ends. */
  trace?: (event: TraceEvent) => void;
}

export const LIMIT_OPTIONS = ["maxBytes", "maxInodes", "maxOpen", "maxThreads"] as const;

export const PROGRAM_OPTIONS = ["env", "timeout", "maxMemory", "maxOutput"] as const;

export const JOB_OPTIONS: readonly (keyof JobOptions)[] = [
  ...(["profile", "bare", "images", "readOnly", "mounts", "threads", "user", "ccsid", "defaultCcsid"] as const),
  ...([
    "locale",
    "cachedReaddir",
    "clock",
    "faults",
    "trace",
    "changes",
    "store",
    "cwd",
    "spill",
    "maxResident",
  ] as const),
  ...PROGRAM_OPTIONS,
  ...LIMIT_OPTIONS,
];
