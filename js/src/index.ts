export type { Data } from "./bytes.js";
export type {
  AclEntry,
  CallPath,
  Calls,
  DirectoryEntry,
  LinkTarget,
  OpenFlags,
  PathconfName,
  Status,
} from "./calls.js";
export { ArchiveError, DeadJobError, ErrnoError } from "./errors.js";
export type { Bytes, Encoding } from "./fs/encodings.js";
export type { Dir } from "./fs/directories.js";
export type { FileSystem } from "./fs/index.js";
export type { BigIntStats, Dirent, Stats } from "./fs/stats.js";
export { Image, type ArchiveSource, type ImageOptions } from "./image/image.js";
export { Job, type Change, type Usage } from "./job.js";
export type { Duration, Fault, JobOptions, LimitOptions, Limits, Profile, Size, TraceEvent, User } from "./options.js";
export type { ProgramSource } from "./run/module.js";
export type { RunOptions, RunResult } from "./run/run.js";
export type { Environment } from "./run/start.js";
export type { Input, Output } from "./run/streams.js";
export type { Wasi, WasiOptions } from "./wasi/wasi.js";
