// The package lays values out by itself. Here jco's bindings make the same calls to the same component.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { transpileBytes } from "@bytecodealliance/jco-transpile";

import { Component, Failure } from "../src/component/component.js";
import * as layouts from "../src/component/generated/layouts.js";
import type { Node, NodeBody, Refusal, TraceEvent } from "../src/component/generated/sandtree-fs-embedder-types.js";
import type { Source } from "../src/component/imports.js";
import { platform } from "../src/platform.js";
import { PACKAGE, scratch, text } from "./support.js";

type Exports = Pick<Component, "calls" | "adapter" | "control">;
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

/** Each answer is logged, and a failure becomes the answer. */
function script({ calls, adapter, control }: Exports): void {
  const [me, none, big] = ["wasi", undefined, 2n ** 40n] as const;
  control.start({ profile: "zos", bare: false, clock: 7n, hashSeed: 2n ** 63n });
  control.getCatalog();
  for (const kind of ["nfs", "unknown"]) control.mount(b("/mnt"), kind);
  control.attach(b("/image"), 0, IMAGE.root);
  control.protect(b("/mnt"));
  control.setLimits({ ...control.getLimits(), bytes: 2n ** 31n + 1n, open: 99 });
  control.setUser(0, 3, Uint32Array.of(4, 2 ** 31));
  control.setDefaultCcsid(273);
  control.setCcsid(819);
  control.setLocale("FR", "FRA");
  control.setThreads(2);
  for (const clock of [none, -big]) control.setClock(clock);
  control.beginThread({ output: true });
  control.addFault("mkdir", b("/x*"), "EIO", 1);
  control.setTrace(true);

  for (const path of ["/x", "/x"]) calls.mkdir(b(path), 0o750);
  control.clearFaults();
  calls.chdir(b("/x"));
  const fd = calls.open(b("f"), { read: true, write: true, create: true, largeFile: true }, 0o600);
  calls.write(calls.dup(fd), b("hello"));
  calls.ftruncate(fd, big);
  calls.lseek(fd, -5n, "current");
  calls.readv(fd, Uint32Array.of(2, 0, 9));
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
    for (const describe of [calls.lstat, calls.stat]) describe(b(path));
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

  const opened = adapter.open(me, 3, b("image/link"), { read: true }, none).fd;
  adapter.open("embedder", none, b("/x/p"), { read: true }, 0o644);
  adapter.write(me, near, { position: { tag: "current" }, vectors: 1, how: { socket: true } }, b("datagram"));
  adapter.write(me, fd, { position: { tag: "end" }, vectors: 1, how: {} }, b("end"));
  adapter.read(me, opened, { position: { tag: "at", val: 5n }, vectors: 2, how: {} }, big);
  for (const source of [0, far, reading]) {
    adapter.poll(me, source, "read");
    adapter.read(me, source, { position: { tag: "current" }, vectors: 1, how: { resumed: true } }, 2n);
    adapter.describe(me, source);
    adapter.identify(me, source);
  }
  adapter.seek(me, opened, 1n, "hole");
  adapter.readEntries(me, adapter.openPreopen() ?? 0, 1n, 99);
  adapter.readlink(me, 3, b("image/link"), 2);
  adapter.writeDated(me, big, fd, { position: { tag: "end" }, vectors: 1, how: {} }, b("dated"));
  adapter.readDated(me, -big, opened, { position: { tag: "at", val: 1n }, vectors: 1, how: {} }, 3n);
  adapter.readlinkDated(me, big, 3, b("image/link"), 9);
  adapter.setFlags(me, fd, { append: true });
  adapter.ftruncate(me, fd, 3n);
  adapter.allocate(me, fd, 4n, 5n);
  adapter.sync(me, reading);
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
  adapter.shutdown(me, far, { write: true });
  adapter.renumber(me, far, near);
  adapter.close(me, far);
  adapter.discard(me, near);

  control.lock(b("/x/f"), 1n, big);
  control.unlock(b("/x/f"));
  control.preopen(b("/x"));
  control.endThread();
  control.getUsage();
  control.changes();
  control.save("whole");
  control.verify();
}

/** Runs the script, logging each call with its answer. `flush` logs what the imports were given meanwhile. */
function perform(exports: Exports, log: Log, failure: (error: unknown) => unknown, flush: () => void): Log {
  const logged = (name: keyof Exports) =>
    Object.keys(layouts[name]).map((key) => [
      key,
      (...args: unknown[]) => {
        let answer;
        try {
          answer = (Reflect.get(exports[name], key) as (...args: unknown[]) => unknown)(...args);
        } catch (error) {
          answer = { failed: failure(error) };
        }
        flush();
        log.push({ call: `${name}.${key}`, answer });
        return answer;
      },
    ]);
  const names = ["calls", "adapter", "control"] as const;
  script(Object.fromEntries(names.map((name) => [name, Object.fromEntries(logged(name))])) as Exports);
  return log;
}

async function throughJco(): Promise<Log> {
  const { files } = await transpileBytes(COMPONENT, { name: "jco", instantiation: "sync", base64Cutoff: 0 });
  const path = `${scratch()}/jco.mjs`;
  writeFileSync(path, files["jco.js"] ?? "");
  const { instantiate } = (await import(path)) as { instantiate: (...args: unknown[]) => Exports };
  const [log, events] = [[] as Log, [] as unknown[]];
  const exports = instantiate((name: string) => new WebAssembly.Module(new Uint8Array(files[name] ?? [])), {
    "sandtree:fs/images": {
      lookup: (_: number, directory: bigint, name: Uint8Array) => IMAGE.lookup(Number(directory), name),
      entries: (_: number, directory: bigint) => IMAGE.entries(Number(directory)),
      read: (_: number, file: bigint, offset: bigint, length: number) => IMAGE.read(Number(file), offset, length),
      nextData: (_: number, file: bigint, offset: bigint) => IMAGE.nextData(Number(file), offset),
    },
    "sandtree:fs/platform": {
      now: () => 0n,
      prepare() {},
      deliver: (bytes: Uint8Array) => log.push(bytes.slice()),
      emit: (bytes: Uint8Array) => void log.push(bytes.slice()),
      trace: ({ call, path, line }: TraceEvent) => events.push({ call, path: text(path), line }),
    },
  });
  const failure = (error: unknown) => {
    if (error instanceof Error) throw error;
    return typeof error === "string" ? error : (error as Refusal).message;
  };
  return perform(exports, log, failure, () => log.push(...events.splice(0)));
}

async function throughThePackage(): Promise<Log> {
  platform.loadFilesystem = () => WebAssembly.compile(SHIPPED);
  const [component, log] = [await Component.instantiate(), [] as Log];
  component.images.push(IMAGE);
  component.emit = (bytes) => log.push(bytes) > 0;
  component.scatter.take = (bytes, start, length) => log.push(bytes?.slice(start, start + length));
  const failure = (error: unknown) => (error instanceof Failure ? error.errno : (error as Error).message);
  return perform(component, log, failure, () => log.push(...component.events.splice(0)));
}

test("every function of the component answers the package as it answers jco's bindings", async () => {
  const log = await throughThePackage();
  assert.deepEqual(log, await throughJco());
  const made = new Set(log.map((entry) => (entry as { call?: string }).call));
  const all = (["calls", "adapter", "control"] as const).flatMap((name) =>
    Object.keys(layouts[name]).map((key) => `${name}.${key}`),
  );
  assert.deepEqual(
    all.filter((call) => !made.has(call)),
    [],
    "add these to the script",
  );
});

test("the package ships the core module of the Rust host's component, byte for byte", () => {
  assert.ok(SHIPPED.length > COMPONENT.length / 2 && COMPONENT.includes(SHIPPED));
});
