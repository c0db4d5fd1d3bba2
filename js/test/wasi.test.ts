// `job.wasi`.

import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { WASI } from "node:wasi";

import { Job, type WasiOptions } from "sandtree";

import { assemble, program, PROGRAMS, run, scratch, sh, text } from "./support.js";

const idleReactor = () => ({ exports: { memory: new WebAssembly.Memory({ initial: 1 }) } });

async function start(job: Job, steps: string, options?: WasiOptions) {
  let stdout = "";
  const wasi = job.wasi({
    args: ["tool", ...steps.split(" ")],
    stdout: (bytes) => (stdout += text(bytes)),
    stderr() {},
    ...options,
  });
  const { instance } = await WebAssembly.instantiate(program("fixtures/tool"), wasi.getImportObject());
  return { wasi, instance, status: wasi.start(instance), stdout };
}

test("job.wasi has node:wasi's imports, and starts once", async () => {
  const { wasi, instance, status, stdout } = await start(await Job.create(), "env A exit 5", {
    version: "preview1",
    env: { A: "b" },
  });
  assert.deepEqual([status, stdout], [5, "b\n"]);
  assert.deepEqual(
    Object.keys(wasi.wasiImport).sort(),
    Object.keys(new WASI({ version: "preview1" }).wasiImport).sort(),
  );
  assert.throws(() => wasi.start(instance), { code: "ERR_WASI_ALREADY_STARTED" });
  await assert.rejects(start(await Job.create(), "trap"), WebAssembly.RuntimeError);
});

test("preopens show directories of the job under other names, and nothing else", async () => {
  const job = await Job.create();
  for (const path of ["/a", "/b"]) job.fs.mkdirSync(path);
  const preopens = { "/one": "/a", "/two": "/b" };
  assert.equal((await start(job, "put /one/f 1 put /two/f 2", { preopens })).status, 0);
  assert.deepEqual(
    ["/a/f", "/b/f"].map((path) => job.fs.readFileSync(path, "utf8")),
    ["1", "2"],
  );
  for (const outside of ["/tmp", "/one/.."]) assert.equal((await start(job, `ls ${outside}`, { preopens })).status, 1);
  await assert.rejects(start(job, "say x", { preopens: { "/": "/missing" } }), { code: "ENOENT" });
});

test("a reactor's exports can be called after initialize", async () => {
  const job = await Job.create();
  const wasi = job.wasi();
  const reactor = await assemble(`(module
    (import "wasi_snapshot_preview1" "path_create_directory" (func $mkdir (param i32 i32 i32) (result i32)))
    (memory (export "memory") 1) (data (i32.const 0) "out")
    (func $work (export "work") (result i32) (call $mkdir (i32.const 3) (i32.const 0) (i32.const 3)))
    (func (export "_initialize") (drop (call $work))))`);
  const { instance } = await WebAssembly.instantiate(reactor, wasi.getImportObject());
  assert.throws(() => wasi.start(instance), /_start/);
  wasi.initialize(instance);
  const EEXIST = 20;
  assert.equal((instance.exports.work as () => number)(), EEXIST);
  assert.ok(job.fs.statSync("/out").isDirectory());
});

/** A command that runs the tool on the streams of a process of its own. */
function inProcess(steps: string): string {
  const script = `${scratch()}/main.mjs`;
  writeFileSync(
    script,
    `import { readFileSync } from "node:fs";
    import { Job } from "${import.meta.resolve("sandtree")}";
    const wasi = (await Job.create()).wasi({ args: process.argv.slice(1), returnOnExit: false });
    const program = readFileSync("${PROGRAMS}/fixtures/tool.wasm");
    wasi.start((await WebAssembly.instantiate(program, wasi.getImportObject())).instance);`,
  );
  return `'${process.execPath}' '${script}' ${steps}`;
}

test("job.wasi uses the process's own streams unless it is given others", () => {
  assert.equal(text(sh(scratch(), `printf through | ${inProcess("echo")}`)), "through");
});

test("what the system refuses on a stream is the program's errno", () => {
  const [EISDIR, ENOSPC, EPIPE] = [31, 51, 64];
  const errnoOf = (command: string) => {
    const complaint = text(sh(scratch(), `{ ${command}; } 2>errors >/dev/null || :; cat errors`));
    return Number(/^line .*\(errno (\d+)\)\n$/.exec(complaint)?.[1] ?? assert.fail(complaint));
  };
  assert.equal(errnoOf(`${inProcess("shout")} | head -c 1`), EPIPE);
  assert.equal(errnoOf(`${inProcess("shout")} >/dev/full`), ENOSPC);
  assert.equal(errnoOf(`${inProcess("echo")} <.`), EISDIR);
});

test("an instance with preopens of its own must be alone, and a misspelled option is refused", async () => {
  const job = await Job.create();
  const reactor = idleReactor();
  const first = job.wasi({ preopens: { "/s": "/tmp" } });
  first.initialize(reactor);
  assert.throws(() => job.wasi({}).initialize(reactor), { code: "EBUSY" });
  first.close();
  job.wasi({}).initialize(reactor);
  assert.throws(() => job.wasi({ preopens: { "/s": "/" } }).initialize(reactor), { code: "EBUSY" });
  assert.throws(() => job.wasi({ preopen: {} } as object), /no option `preopen`/);
});

test("a run that spawned threads leaves the count of those in the job right", async () => {
  const job = await Job.create();
  assert.equal((await run(job, "fixtures/turns", ["ring"])).status, 0);
  job.wasi().initialize(idleReactor());
  assert.throws(() => job.wasi({ preopens: { "/s": "/tmp" } }).initialize(idleReactor()), { code: "EBUSY" });
});

test("opening preopens is no call of the program's: it meets no fault, and is not traced", async () => {
  const calls: string[] = [];
  const job = await Job.create({ faults: ["*:/tmp:EIO:1"], trace: ({ call }) => calls.push(call) });
  const preopens = { "/t": "/tmp", "/d": "/dev" };
  assert.equal((await start(job, "exit 0", { preopens })).status, 0);
  assert.deepEqual(calls, []);
  assert.throws(() => job.calls.opendir("/tmp"), { code: "EIO" });
});

test("an empty, bare job gives the root as a preopen only when it is asked to", async () => {
  assert.equal((await start(await Job.create({ bare: true }), "put /f x")).status, 1);
  for (const name of ["/", "/s/"]) {
    const steps = `put ${name}f text symlink /f ${name}l cat ${name}l`;
    assert.equal((await start(await Job.create({ bare: true }), steps, { preopens: { [name]: "/" } })).stdout, "text");
  }
});

test("preopens are found though job.calls left descriptors open, and must be directories", async () => {
  const job = await Job.create();
  job.calls.pipe();
  assert.equal((await start(job, "put /two/f 2", { preopens: { "/one": "/dev", "/two": "/tmp" } })).status, 0);
  await assert.rejects(start(job, "say x", { preopens: { "/f": "/tmp/f" } }), { code: "ENOTDIR", path: "/tmp/f" });
  assert.throws(() => job.wasi({ preopens: ["/tmp"] as never }), /preopens must be an object/);
});

test("its own timeout ends a command that sleeps or keeps calling, and no reactor", async () => {
  const job = await Job.create({ timeout: "50ms" });
  assert.equal((await start(job, "sleep 1")).status, 0);
  await assert.rejects(start(job, "sleep 1000", { timeout: "50ms" }), /timed out after 50 ms/);
  await assert.rejects(start(job, "shout", { stdout() {}, timeout: 50 }), /timed out after 50 ms/);
  assert.equal(job.usage().open, 3);

  const wasi = job.wasi({ timeout: "50ms" });
  wasi.initialize(idleReactor());
  await setTimeout(100);
  assert.equal(wasi.wasiImport.sched_yield?.(), 0);
});
