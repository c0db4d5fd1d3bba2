// The package's bindings are our own. Here jco's bindings make the same calls to the same component.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { transpileBytes } from "@bytecodealliance/jco-transpile";

import { Adapter, Calls, Control, programImports, Waits } from "../src/bindings/generated/filesystem.js";
import type { Node, NodeBody, Refusal, Span, TraceEvent } from "../src/bindings/generated/types.js";
import { Component, Failure } from "../src/component/component.js";
import { embedder, Imports, type Source } from "../src/component/imports.js";
import { platform } from "../src/platform.js";
import { PACKAGE, scratch, text } from "./support.js";

const INTERFACES = { calls: Calls, adapter: Adapter, control: Control, waits: Waits };
const functionsOf = (name: keyof typeof INTERFACES) =>
  Object.getOwnPropertyNames(INTERFACES[name].prototype).filter((key) => key !== "constructor");
const NAMES = Object.keys(INTERFACES) as (keyof typeof INTERFACES)[];

/** `wasi` calls a function of `preview1` or `sdk`, by its name in a program. */
type Exports = Pick<Component, keyof typeof INTERFACES> & {
  wasi: (name: string, ...words: (number | bigint)[]) => number;
};
/** What a run saw, in order. */
type Log = unknown[];

const COMPONENT = readFileSync(`${PACKAGE}/../host/assets/filesystem.wasm`);
const SHIPPED = readFileSync(`${PACKAGE}/dist/filesystem.wasm`);

const b = (name: string) => new TextEncoder().encode(name);
const acl = [{ who: { tag: "group", val: 9 }, permissions: 5 } as const];
const attributes = { mode: 0o640, uid: 2 ** 32 - 2, gid: 0, atime: 4n, mtime: -3n, ctime: -3n, acl, label: "SECRET" };
const node = (id: bigint, body: NodeBody, locale = ""): Node => ({ id, body, links: 1, locale, ...attributes });
const ENTRIES = [
  { name: b("file"), node: node(1n, { tag: "file", val: 14n }, "DEDEU") },
  { name: b("link"), node: node(2n, { tag: "symlink", val: b("file") }) },
  { name: b("null"), node: node(3n, { tag: "device", val: { major: 1, minor: 3 } }) },
  { name: b("fifo"), node: node(4n, { tag: "fifo" }) },
  { name: b("gone"), node: node(5n, { tag: "whiteout" }) },
];
const IMAGE: Source = {
  root: node(0n, { tag: "directory", val: {} }),
  lookup: (_, name) => ENTRIES.find((entry) => text(entry.name) === text(name))?.node,
  entries: () => ENTRIES,
  read: (_, offset, length) => b("from the image").subarray(Number(offset), Number(offset) + length),
  nextData: (_, offset) => (offset < 14n ? [0n, 14n] : undefined),
};

const [SLEEP, POLL] = [512, 560];

/** The package's own imports, with a memory that starts with text and has two subscriptions, and with a log. */
function lender(host: Imports, log: Log): Imports {
  const memory = new Uint8Array(1024);
  memory.set(b("datagram"));
  [memory[SLEEP + 30], memory[POLL + 8]] = [1, 1];
  host.images.push(IMAGE);
  host.process = { ...embedder(memory), id: 7, args: [b("one"), b("")], env: [b("A=b")] };
  const store = host.store.bind(host);
  return Object.assign(host, {
    now: () => 0n,
    entropy: () => new Uint8Array(32),
    monotonic: () => 2n ** 63n,
    saving: (bytes: Uint8Array) => log.push(bytes) > 0,
    store: (address: number, bytes: Uint8Array) => log.push([address, bytes.slice()]) > 0 && store(address, bytes),
  });
}

/** Each answer is logged, and a failure becomes the answer. */
function script({ calls, adapter, control, waits, wasi }: Exports): void {
  const [me, none, big] = ["wasi", undefined, 2n ** 40n] as const;
  control.start({ profile: "zos", bare: false, clock: 7n, hashSeed: 2n ** 63n });
  control.getCatalog();
  for (const kind of ["nfs", "unknown"]) control.mount(b("/mnt"), kind);
  control.attach(b("/image"), 0, IMAGE.root, { directory: true });
  control.protect(b("/mnt"));
  control.setLimits({ ...control.getLimits(), bytes: 2n ** 31n + 1n, open: 99 });
  control.setResident(big >> 10n);
  control.setCwd(b("/mnt"));
  control.addPreopen(b("/"));
  control.setUser(0, 3, [4, 2 ** 31]);
  control.setDefaultCcsid(273);
  control.setCcsid(819);
  control.setLocale("FR", "FRA");
  control.setCachedReaddir(true);
  control.setThreads(2);
  for (const clock of [none, -big]) control.setClock(clock);
  control.beginThread([{ read: true }, { write: true, append: true }, { write: true }]);
  control.addFault("mkdir", b("/x*"), "EIO", 1);
  control.setTrace(true);
  control.startRecording("ext4");

  for (const path of ["/x", "/x"]) calls.mkdir(b(path), 0o750);
  control.clearFaults();
  calls.chdir(b("/x"));
  const fd = calls.open(b("f"), { read: true, write: true, create: true, largeFile: true }, 0o600);
  calls.write(calls.dup(fd), b("hello"));
  calls.ftruncate(fd, big);
  calls.lseek(fd, -5n, "current");
  calls.readv(fd, [2, 0, 9]);
  calls.truncate(b("f"), 9n);
  calls.symlink(calls.encode(b("é")), b("l"));
  calls.decode(calls.readlink(b("l"), 9).bytes, 819);
  calls.link(b("f"), b("g"));
  calls.rename(b("g"), b("h"));
  calls.mkfifo(b("p"), 0o600);
  calls.chmod(b("f"), 0o4755);
  calls.chown(b("f"), none, 5);
  calls.utime(b("f"), { tag: "at", val: big }, { tag: "now" });
  calls.setfacl(b("f"), { who: { tag: "user", val: 7 }, permissions: 6 });
  calls.chlabel(b("f"), "TOP");
  for (const path of ["f", "l", "none", "/image", "/image/file", "/image/null"]) {
    calls.lstat(b(path));
    calls.stat(b(path));
    calls.bpx1lst(b(path), 216);
  }
  calls.fstat(fd);
  calls.pathconf(b("f"), { tag: "acl-max" });
  calls.fpathconf(fd, { tag: "number", val: 5 });
  const stream = calls.opendir(b("/image"));
  while (calls.readdir(stream));
  calls.rewinddir(stream);
  calls.close(calls.socket("datagram"));
  const [[near, far], [reading]] = [calls.socketpair("datagram"), calls.pipe()];
  calls.shutdown(near, { read: true });
  calls.unlink(b("h"));
  calls.rmdir(b("/x"));
  calls.explain("lstat", "enoent");

  const opened = adapter.open(me, 3, b("image/link"), { read: true }, none).val;
  adapter.open("embedder", none, b("/x/p"), { read: true }, 0o644);
  adapter.write(me, near, { position: { tag: "current" }, vectors: 1, how: { socket: true } }, 8);
  adapter.write(me, fd, { position: { tag: "end" }, vectors: 1, how: {} }, 3);
  adapter.read(me, opened, { position: { tag: "at", val: 5n }, vectors: 2, how: {} }, 99);
  for (const source of [0, far, reading]) {
    adapter.poll(me, source, "read");
    const step = adapter.read(me, source, { position: { tag: "current" }, vectors: 1, how: { resumed: true } }, 2);
    adapter.describe(me, source);
    waits.needs(step.val);
    waits.resume(step.val, { tag: "err", val: "eagain" });
  }
  adapter.seek(me, opened, 1n, "hole");
  adapter.readEntries(me, adapter.preopens()[0]?.[0] ?? 0, 1n, 99);
  adapter.linkTarget(me, 3, b("image/link"));
  adapter.ftruncate(me, fd, 3n);
  adapter.sync(me, reading);

  // The memory is zeros from 256 on.
  for (const name of ["args_get", "environ_get"]) wasi(name, 128, 160);
  wasi("clock_res_get", 1, 128);
  wasi("clock_time_get", 1, big, 128);
  wasi("thread_self", 128);
  wasi("random_get", 8, 16);
  wasi("fd_filestat_get", fd, 2 ** 32 - 1);
  const tickets = [
    adapter.write(me, 2, { position: { tag: "current" }, vectors: 1, how: {} }, 4).val,
    wasi("sched_yield"),
    wasi("thread_spawn", 256, 2, 128),
    wasi("thread_join", 2 ** 31, 128),
    wasi("poll_oneoff", SLEEP, 256, 1, 128),
  ];
  for (const ticket of tickets) {
    waits.needs(ticket);
    waits.resume(ticket, { tag: "ok", val: 2 ** 32 - 1 });
  }
  wasi("poll_oneoff", POLL, 256, 1, 128);

  adapter.mkdir(me, 3, b("d"), none);
  adapter.symlink(me, b("x/f"), 3, b("s"));
  adapter.link(me, 3, b("s"), true, 3, b("t"));
  adapter.rename(me, 3, b("t"), 3, b("d/t"));
  adapter.utime(me, 3, b("s"), false, { tag: "keep" }, { tag: "at", val: 1n });
  adapter.futime(me, fd, { tag: "at", val: 2n }, { tag: "keep" });
  adapter.chmod(me, 3, b("d"), 0o700);
  adapter.chown(me, 3, b("d"), 1, none);
  adapter.lchown(me, 3, b("s"), 2, 3);
  adapter.fchown(me, fd, 4, 5);
  adapter.fchmod(me, fd, 0o444);
  adapter.stat(me, 3, b("s"), false);
  adapter.fstat(me, fd);
  adapter.rmdir(me, 3, b("d"));
  adapter.unlink(me, 3, b("image/fifo"));
  adapter.close(me, far);
  adapter.discard(me, near);

  control.lock(b("/x/f"), 1n, big);
  control.unlock(b("/x/f"));
  control.preopen(b("/x"), b("name"));
  control.endThread();
  control.getUsage();
  control.changes();
  control.save("whole");
  control.endRecording();
  control.replay(b("no recording"));
  control.rebase();
  control.verify();
}

/** Runs the script, logging each call with its answer and its trace. */
function perform(exports: Exports, host: Imports, log: Log, failure: (error: unknown) => unknown): Log {
  const logged =
    (call: string, target: object, key: string) =>
    (...args: unknown[]) => {
      let answer;
      try {
        answer = Reflect.apply(Reflect.get(target, key) as () => unknown, target, args) as unknown;
      } catch (error) {
        answer = { failed: failure(error) };
      }
      // jco gives a list of numbers as a typed array.
      const plain = JSON.stringify(answer, (_, value: unknown) =>
        typeof value === "bigint"
          ? `${value}n`
          : value instanceof Uint16Array || value instanceof Uint32Array
            ? [...value]
            : value,
      );
      log.push(...host.events.splice(0), { call, answer: plain });
      return answer;
    };
  const all = NAMES.map((name) => [
    name,
    Object.fromEntries(functionsOf(name).map((key) => [key, logged(`${name}.${key}`, exports[name], key)])),
  ]);
  script({ ...Object.fromEntries(all), wasi: logged("wasi", exports, "wasi") } as Exports);
  return log;
}

async function throughJco(): Promise<Log> {
  const { files } = await transpileBytes(COMPONENT, { name: "jco", instantiation: "sync", base64Cutoff: 0 });
  const path = `${scratch()}/jco.mjs`;
  writeFileSync(path, files["jco.js"] ?? "");
  type Functions = Record<string, (...words: unknown[]) => number>;
  const { instantiate } = (await import(path)) as {
    instantiate: (...args: unknown[]) => Exports & { preview1: Functions; sdk: Functions };
  };
  const log: Log = [];
  const host = lender(new Imports(), log);
  const exports = instantiate((name: string) => new WebAssembly.Module(new Uint8Array(files[name] ?? [])), {
    "sandtree:fs/images": {
      lookup: (_: number, directory: bigint, name: Uint8Array) => IMAGE.lookup(Number(directory), name),
      entries: (_: number, directory: bigint) => IMAGE.entries(Number(directory)),
      read: (_: number, file: bigint, offset: bigint, length: number) => IMAGE.read(Number(file), offset, length),
      readInto: (image: number, file: bigint, offset: bigint, into: Span) =>
        void host.readInto(image, file, offset, into),
      nextData: (_: number, file: bigint, offset: bigint) => IMAGE.nextData(Number(file), offset),
      spill() {},
      claim() {},
      keep() {},
    },
    "sandtree:fs/platform": {
      now: host.now,
      prepare() {},
      entropy: host.entropy,
      warn() {},
      emit: (bytes: Uint8Array) => void host.emit(bytes),
      trace: (event: TraceEvent) => host.trace(event),
    },
    "sandtree:fs/memory": {
      contains: host.contains.bind(host),
      load: host.load.bind(host),
      loadInto: () => false,
      store: host.store.bind(host),
    },
    "sandtree:fs/process": host,
  });
  const functions = { ...exports.preview1, ...exports.sdk };
  const wasi = (name: string, ...words: unknown[]) =>
    functions[name.replace(/_(.)/g, (_, next: string) => next.toUpperCase())]?.(0, ...words) ?? NaN;
  return perform({ ...exports, wasi }, host, log, (error) => {
    if (error instanceof Error) throw error;
    return typeof error === "string" ? error : (error as Refusal).message;
  });
}

async function throughThePackage(): Promise<Log> {
  platform.loadFilesystem = () => WebAssembly.compile(SHIPPED);
  const [component, log] = [await Component.instantiate(), [] as Log];
  const { wasi_snapshot_preview1, sandtree } = programImports(
    () => component.core.exports,
    () => 0,
    Number,
  );
  const functions = { ...wasi_snapshot_preview1, ...sandtree };
  const wasi = (name: string, ...words: unknown[]) =>
    (Reflect.get(functions, name) as (...words: unknown[]) => number)(...words);
  const failure = (error: unknown) => (error instanceof Failure ? error.errno : (error as Error).message);
  return perform(Object.assign(component, { wasi }), lender(component.host, log), log, failure);
}

test("every function of the component answers the package as it answers jco's bindings", async () => {
  const log = await throughThePackage();
  assert.deepEqual(log, await throughJco());
  const made = new Set(log.map((entry) => (entry as { call?: string }).call));
  const all = NAMES.flatMap((name) => functionsOf(name).map((key) => `${name}.${key}`));
  assert.deepEqual(
    all.filter((call) => !made.has(call)),
    [],
    "add these to the script",
  );
});

test("the package ships the core module of the Rust host's component, byte for byte", () => {
  assert.ok(SHIPPED.length > COMPONENT.length / 2 && COMPONENT.includes(SHIPPED));
});
