// `job.run` and `job.wasi`.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { WASI } from "node:wasi";

import { DeadJobError, Job, type WasiOptions } from "sandtree";

import { assemble, PACKAGE, program, PROGRAMS, run, text, tool } from "./support.js";

test("a program shares the tree with the embedder, run after run", async () => {
  const job = await Job.create({ env: { A: "job", B: "job" } });
  job.fs.writeFileSync("/in", "é");
  assert.equal((await tool(job, "cat /in put /out x env A env B", { env: { B: "run" } })).stdout, "éjob\nrun\n");
  assert.equal((await tool(job, "cat /out exit 3")).status, 3);
  assert.deepEqual(
    job.changes().map(({ kind, path }) => `${kind} ${path}`),
    ["added /in", "added /out"],
  );
});

test("streams may be data or callbacks, and a callback may use the job", async () => {
  const job = await Job.create();
  const big = Uint8Array.from({ length: 300_000 }, (_, at) => at % 251);
  assert.deepEqual((await job.run(program("fixtures/tool"), { args: ["tool", "echo"], stdin: big })).stdout, big);

  const lines = ["one ", "two"];
  const { stdout } = await tool(job, "echo", {
    stdin: () => lines.shift(),
    stdout: (bytes) => job.fs.appendFileSync("/log", bytes),
  });
  assert.deepEqual([stdout, job.fs.readFileSync("/log", "utf8")], ["", "one two"]);
});

test("a callback's exception fails the run, and leaves the job whole", async () => {
  const job = await Job.create();
  const refuse = () => assert.fail("from the callback");
  await assert.rejects(tool(job, "say x", { stdout: refuse }), /from the callback/);
  job.setTrace(refuse);
  await assert.rejects(tool(job, "mkdir /d"), /from the callback/);
  job.setTrace();
  assert.deepEqual([job.usage().open, (await tool(job, "say x")).stdout], [3, "x\n"]);
});

test("a trap or a stack overflow is status 134, and what was written stays", async () => {
  const job = await Job.create();
  const trapped = await tool(job, "put /f kept say before trap");
  assert.deepEqual([trapped.status, trapped.stdout, trapped.error?.name], [134, "before\n", "RuntimeError"]);
  const overflowed = await job.run(
    await assemble('(module (memory (export "memory") 1) (func (export "_start") call 0))'),
  );
  assert.deepEqual([overflowed.status, overflowed.error?.name], [134, "RangeError"]);
  assert.equal(job.fs.readFileSync("/f", "utf8"), "kept");
});

test("a stack overflow inside the filesystem kills the job, and later calls say so", async () => {
  const job = await Job.create();
  const diver = await assemble(`(module
    (import "wasi_snapshot_preview1" "path_filestat_get" (func $stat (param i32 i32 i32 i32 i32) (result i32)))
    (memory (export "memory") 1) (data (i32.const 0) "tmp")
    (func $dive (export "_start")
      (drop (call $stat (i32.const 3) (i32.const 0) (i32.const 0) (i32.const 3) (i32.const 8)))
      (call $dive)))`);
  assert.equal((await job.run(diver)).status, 134);
  assert.throws(() => job.fs.existsSync("/"), DeadJobError);
  await assert.rejects(job.run(diver), DeadJobError);
});

test("a timeout ends a program that sleeps, or that keeps calling", async () => {
  const job = await Job.create({ timeout: "50ms" });
  assert.equal((await tool(job, "sleep 1000")).status, 124);
  assert.equal((await tool(job, "shout", { stdout() {} })).status, 124);
});

test("memory and kept output have limits", async () => {
  const job = await Job.create({ maxMemory: "16MiB", maxOutput: 12 });
  assert.equal((await tool(job, "hoard")).stdout, "15\n");
  assert.equal((await tool(job, "shout")).stdout, "more\nmore\n");
  await assert.rejects(tool(job, "hoard", { maxMemory: 1 }), /more than maxMemory/);
  await assert.rejects(job.run(await WebAssembly.compile(program("fixtures/tool"))), /needs the program's bytes/);
});

test("what cannot be run is refused with the reason", async () => {
  const job = await Job.create();
  await assert.rejects(job.run(new Uint8Array(9)), /not WebAssembly/);
  await assert.rejects(job.run(readFileSync(`${PACKAGE}/../examples/five-calls.wasm`)), /is a component/);
  await assert.rejects(job.run(await assemble('(module (import "env" "f" (func)))')), /imports env\.f/);
  await assert.rejects(job.run(await assemble('(module (memory (export "memory") 1))')), /`_start`/);
  await assert.rejects(run(job, "fixtures/tool", ["a\0b"]), /null character/);
  assert.equal((await tool(job, "say fine")).status, 0);
});

test("CPython works on the tree", async () => {
  const job = await Job.create();
  const script = "import os; os.symlink('a', '/l'); open('/l', 'w').write('x' * 9); print(os.stat('/a').st_size)";
  assert.deepEqual(await run(job, "real/python", ["-c", script]), { status: 0, stdout: "9\n", stderr: "" });
});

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

test("job.wasi uses the process's own streams unless it is given others", () => {
  const script = `
    import { readFileSync } from "node:fs";
    import { Job } from "sandtree";
    const wasi = (await Job.create()).wasi({ args: ["tool", "echo"], returnOnExit: false });
    wasi.start((await WebAssembly.instantiate(readFileSync(process.argv[1]), wasi.getImportObject())).instance);`;
  const args = ["--input-type=module", "-e", script, `${PROGRAMS}/fixtures/tool.wasm`];
  assert.equal(execFileSync(process.execPath, args, { cwd: PACKAGE, input: "through", encoding: "utf8" }), "through");
});

test("an instance with preopens of its own must be alone, and a misspelled option is refused", async () => {
  const job = await Job.create();
  const memory = new WebAssembly.Memory({ initial: 1 });
  const reactor = { exports: { memory } } as unknown as WebAssembly.Instance;
  const first = job.wasi({ preopens: { "/s": "/tmp" } });
  first.initialize(reactor);
  assert.throws(() => job.wasi({}).initialize(reactor), { code: "EBUSY" });
  first.close();
  job.wasi({}).initialize(reactor);
  assert.throws(() => job.wasi({ preopens: { "/s": "/" } }).initialize(reactor), { code: "EBUSY" });
  assert.throws(() => job.wasi({ preopen: {} } as object), /no option `preopen`/);
});
