// What version 0.1.0 offered still works. The lint compiles this caller, so it must not be edited to fit a change.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { ArchiveError, DeadJobError, Dir, Dirent, ErrnoError, Image, Job, Stats } from "sandtree";
import type * as S from "sandtree";

import { PACKAGE, text } from "./support.js";

/** Compiles only if a `From` can be used as a `To`. */
type Fits<From extends To, To> = From;
type Each<Names extends string, Type> = Record<Names, Type>;
type Path = string | Uint8Array;
type Big = number | bigint;

export type Given = [
  Fits<Path, S.CallPath & S.Data>,
  Fits<"posix" | "ibm-i" | "zos", S.Profile>,
  Fits<number | string, S.Size & S.Duration>,
  Fits<"utf8" | "hex" | "base64" | "latin1", S.Encoding>,
  Fits<number | "PC_NAME_MAX" | "PC_THREAD_SAFE", S.PathconfName>,
  Fits<Uint8Array | ArrayBuffer | Blob, S.ArchiveSource>,
  Fits<Uint8Array<ArrayBuffer> | ArrayBuffer | WebAssembly.Module, S.ProgramSource>,
  Fits<Path | (() => Path | null), S.Input>,
  Fits<(bytes: Uint8Array<ArrayBuffer>) => void, S.Output>,
  Fits<Record<string, string>, S.Environment>,
  Fits<{ who: { tag: "user" | "group"; val: number }; permissions: number }, S.AclEntry>,
  Fits<"read" | "write" | "create" | "exclusive" | "truncate" | "append" | "noFollow", keyof S.OpenFlags>,
  Fits<"directory" | "nonblock" | "largeFile" | "sync" | "dataSync" | "readSync", keyof S.OpenFlags>,
];

export type Returned = [
  Fits<S.Status, Each<"mode" | "nlink" | "uid" | "gid" | "dev" | "ino" | "generation", number> & { fileType: string }>,
  Fits<S.Status, Each<"size" | "blocks" | "atime" | "mtime" | "ctime" | "birthtime", bigint>>,
  Fits<S.DirectoryEntry, Each<"fileno" | "genId" | "reclen" | "ccsid", number> & { name: Uint8Array }>,
  Fits<S.DirectoryEntry, Each<"text" | "fileType" | "country" | "language", string>>,
  Fits<S.LinkTarget, { length: number; bytes: Uint8Array; text: string }>,
  Fits<S.Change, { kind: "added" | "modified" | "deleted"; path: string; bytes: Uint8Array }>,
  Fits<S.Usage, Each<"bytes" | "inodes" | "open" | "threads", number>>,
  Fits<S.Limits, Each<"maxBytes" | "maxInodes" | "maxOpen" | "maxThreads", number>>,
  Fits<S.TraceEvent, Each<"call" | "path" | "line", string> & { thread: number }>,
  Fits<S.RunResult, Each<"stdout" | "stderr", Uint8Array<ArrayBuffer>> & { status: number; error?: Error }>,
  Fits<S.BigIntStats, { size: bigint }>,
  Fits<S.Bytes, Uint8Array>,
];

interface Calls extends Each<"unlink" | "rmdir" | "chdir", (path: Path) => void> {
  readlink: (path: Path, size?: number) => S.LinkTarget;
  opendir: (path: Path) => number;
  readdir: (fd: number) => S.DirectoryEntry | undefined;
  readv: (fd: number, lengths: readonly number[]) => Uint8Array[];
  fstat: (fd: number) => S.Status;
  bpx1lst: (path: Path, length?: number) => Uint8Array;
  pathconf: (path: Path, name: S.PathconfName) => number;
  fpathconf: (fd: number, name: S.PathconfName) => number;
  open: (path: Path, how?: S.OpenFlags, mode?: number) => number;
  dup: (fd: number) => number;
  write: (fd: number, data: S.Data) => number;
  lseek: (fd: number, offset: Big, whence?: "start" | "current" | "end" | "data" | "hole") => bigint;
  truncate: (path: Path, size: Big) => void;
  ftruncate: (fd: number, size: Big) => void;
  chmod: (path: Path, mode: number) => void;
  chown: (path: Path, uid: number | undefined, gid: number | undefined) => void;
  utime: (path: Path, atime: bigint | "now" | "keep", mtime: bigint | "now" | "keep") => void;
  setfacl: (path: Path, entry: S.AclEntry) => void;
  chlabel: (path: Path, label: string) => void;
  pipe: () => [number, number];
  socket: (type: "stream" | "datagram") => number;
  socketpair: (type: "stream" | "datagram") => [number, number];
  shutdown: (fd: number, how: { read?: boolean; write?: boolean }) => void;
}

export type Methods = [
  Fits<S.Calls, Calls & Each<"symlink" | "link" | "rename", (path: Path, other: Path) => void>>,
  Fits<S.Calls, Each<"lstat" | "stat", (path: Path) => S.Status> & Each<"close" | "rewinddir", (fd: number) => void>>,
  Fits<S.Calls, Each<"mkdir" | "mkfifo", (path: Path, mode?: number) => void>>,
  Fits<Job, Each<"save" | "saveChanges", (() => Uint8Array<ArrayBuffer>) & ((output: S.Output) => void)>>,
  Fits<Job, { fs: S.FileSystem; changes: () => S.Change[]; usage: () => S.Usage; limits: () => S.Limits }>,
];

const program = readFileSync(`${PACKAGE}/../tests/released/sdk.wasm`);

test("a module that was built with the released SDK runs, with the released options", async () => {
  const archive = (await Job.create()).saveChanges();
  const image = await Image.load(archive, { name: "empty", maxBytes: "1MiB", maxEntries: 9 } satisfies S.ImageOptions);
  const limits: S.LimitOptions = { maxBytes: "1MiB", maxInodes: 99, maxOpen: 20, maxThreads: 2 };
  const own = { env: { WORD: "variable" }, timeout: "1m", maxMemory: "16MiB", maxOutput: 99 };
  const user: S.User = { uid: 0, gid: 0, groups: [1] };
  const fault: S.Fault = { call: "unlink", path: "/*", errno: "EIO", nth: 1 };
  const options: S.JobOptions = {
    ...({ profile: "ibm-i", bare: false, threads: 1, ccsid: 1208, defaultCcsid: 37, user } satisfies S.JobOptions),
    ...({ images: [archive, { image, at: "/i" }], readOnly: ["/i"], mounts: { "/n": "nfs" } } satisfies S.JobOptions),
    ...({ locale: "DE:DEU", clock: new Date(4096_000), faults: [fault], trace: () => 0 } satisfies S.JobOptions),
  };
  const job = await Job.create({ ...options, ...limits, ...own });
  const result = await job.run(program, { args: ["sdk", "argument"], stdin: "i", ...own } satisfies S.RunOptions);
  assert.equal(text(result.stdout) + text(result.stderr), "argument, variable, i and thread 1\n");
  assert.equal(result.status, 3);
});

test("a released caller can still change a job, and make its own instance", async () => {
  const [job, lines] = [await Job.create({ profile: "ibm-i" }), [] as string[]];
  job.setLimits({ maxOpen: 20 });
  job.setThreads(1);
  job.setUser("0:0");
  job.setCcsid(1208);
  job.setLocale("DE:DEU");
  job.setClock(new Date(4096_000));
  job.mount("/n", "nfs");
  job.fs.writeFileSync("/n/f", "abc");
  job.lock("/n/f", 0, 1n);
  job.unlock("/n/f");
  job.addFault("open:/*:EIO");
  assert.throws(() => job.calls.open("/n/f"), ErrnoError);
  job.clearFaults();
  job.setTrace(({ call }) => lines.push(call));

  const streams = { stdin: "", stdout: () => 0, stderr: (bytes: Uint8Array) => lines.push(text(bytes)) };
  const options: S.WasiOptions = { version: "preview1", args: ["sdk", "", "2"], env: {}, preopens: { "/": "/" } };
  const wasi: S.Wasi = job.wasi({ ...options, ...streams, returnOnExit: true, timeout: "1m" });
  assert.equal(wasi.start(new WebAssembly.Instance(new WebAssembly.Module(program), wasi.getImportObject())), 8);
  assert.deepEqual(lines, ["thread 0", "write"]);
});

test("the released classes and functions are all there", async () => {
  assert.ok([ArchiveError, DeadJobError, Dir, Dirent, Stats].every((type) => typeof type === "function"));
  const job = await Job.create();
  const missing = (object: object, names: string[]) => names.filter((name) => !(name in object));
  assert.deepEqual(missing(job.wasi(), ["wasiImport", "initialize", "finalizeBindings", "close"]), []);
  const functions = `access appendFile chmod chown close copyFile cp exists fchmod fchown fdatasync fstat fsync
    ftruncate futimes lchown link lstat lutimes mkdir mkdtemp open opendir readFile read readdir
    readlink readv realpath rename rm rmdir stat statfs symlink truncate unlink utimes writeFile write
    writev`;
  assert.deepEqual(missing(job.fs, ["constants", ...functions.split(/\s+/).map((name) => `${name}Sync`)]), []);
});
