// `job.run`.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";

import { DeadJobError, Job } from "sandtree";

import { assemble, PACKAGE, program, run, tool } from "./support.js";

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
  await assert.rejects(job.run(new Blob()), /must be a WebAssembly.Module or bytes/);
  await assert.rejects(job.run(readFileSync(`${PACKAGE}/../examples/five-calls.wasm`)), /is a component/);
  await assert.rejects(job.run(await assemble('(module (import "env" "f" (func)))')), /imports env\.f/);
  await assert.rejects(job.run(await assemble('(module (import "a" "\\1b[2J" (func)))')), /imports a\.\\u\{1b\}\[2J/);
  await assert.rejects(job.run(await assemble('(module (memory (export "memory") 1))')), /`_start`/);
  await assert.rejects(run(job, "fixtures/tool", ["a\0b"]), /null character/);
  assert.equal((await tool(job, "say fine")).status, 0);
});

test("CPython works on the tree", async () => {
  const job = await Job.create();
  const script = "import os; os.symlink('a', '/l'); open('/l', 'w').write('x' * 9); print(os.stat('/a').st_size)";
  assert.deepEqual(await run(job, "real/python", ["-c", script]), { status: 0, stdout: "9\n", stderr: "" });
});
