import { Calls } from "./calls.js";
import { ArchiveError, DeadJobError, ErrnoError } from "./errors.js";
import { Dir } from "./fs/directories.js";
import { BigIntStats, Dirent, Stats } from "./fs/stats.js";
import { Image } from "./image/image.js";
import { Job } from "./job.js";
import { Wasi } from "./run/wasi.js";

export { ArchiveError, DeadJobError, Dir, Dirent, ErrnoError, Image, Job, Stats };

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
export type { Bytes, Encoding } from "./fs/encodings.js";
export type { FileHandle } from "./fs/async/handle.js";
export type { FileSystem } from "./fs/index.js";
export type { BigIntStats } from "./fs/stats.js";
export type { ArchiveSource, ImageOptions } from "./image/origin.js";
export type { StorePlace } from "./store/shelf.js";
export type { PersistOptions } from "./store/store.js";
export type { Folder } from "./image/folder.js";
export type { ImageSource, SourceEntry } from "./image/listed.js";
export type { Change, Usage } from "./job.js";
export type { JobOptions, LimitOptions, Limits, Profile, TraceEvent } from "./options.js";
export type { ComponentImports, ComponentOptions } from "./preview2/imports.js";
export type { ProgramSource } from "./run/module.js";
export type { RunOptions, RunResult } from "./run/run.js";
export type { Input, Output } from "./wasi/streams.js";
export type { Duration, Environment, Fault, Size, User } from "./values.js";
export type { Wasi, WasiOptions } from "./run/wasi.js";

// Minifying takes the names by which a console shows these. Keeping every name would slow the making of each closure.
const shown = { ArchiveError, BigIntStats, Calls, DeadJobError, Dir, Dirent, ErrnoError, Image, Job, Stats, Wasi };
for (const [value, type] of Object.entries(shown)) Object.defineProperty(type, "name", { value });
export type { Spill } from "./component/imports.js";
