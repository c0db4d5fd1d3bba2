import assert from "node:assert/strict";
import { test } from "node:test";

import { Job, type JobOptions } from "sandtree";

import { program, run, tool } from "./support.js";

async function turns(step: string, options?: JobOptions) {
  const job = await Job.create(options);
  const result = await run(job, "fixtures/turns", [step]);
  assert.equal(job.usage().threads, 1);
  return result;
}

test("threads that wait for each other in a ring go on, and do nothing twice", async () => {
  assert.deepEqual(await turns("ring"), { status: 0, stdout: "relay\nrelay\n", stderr: "" });
});

for (const [step, rule] of Object.entries({
  drain: "a write that is larger than a socket holds arrives whole",
  busy: "a thread that never waits still gives the others their turns",
  fifo: "opening a FIFO waits for its other end",
  stuck: "a wait that nothing can end is EDEADLK",
  "join-stuck": "of two threads that are stuck, the later is told",
  "join-trap": "a thread's trap is its status, and ends no other",
})) {
  test(rule, async () => assert.deepEqual(await turns(step), { status: 0, stdout: "", stderr: "" }));
}

test("a program that keeps trying such a wait is stopped", async () => {
  const { status, error } = await turns("persist");
  assert.equal(status, 134);
  assert.match(String(error), /keeps waiting/);
});

test("a thread that failed and was not joined fails the run", async () => {
  const { status, error } = await turns("leave-trap");
  assert.equal(status, 134);
  assert.ok(error instanceof WebAssembly.RuntimeError);
});

test("spawning stops at the cap on threads", async () => {
  assert.deepEqual(await turns("crowd", { maxThreads: 5 }), { status: 0, stdout: "4\n", stderr: "" });
});

test("a job with threads runs its program once in each, and the first failure counts", async () => {
  const job = await Job.create({ threads: 3 });
  const { status, stdout } = await tool(job, "env SANDTREE_THREAD only 1 exit 9");
  assert.deepEqual([status, stdout], [9, "0\n1\n2\n"]);
});

test("one thread's exit status or timeout does not hide another's trap", async () => {
  const job = await Job.create({ threads: 2 });
  const exited = await tool(job, "if 1 trap exit 3");
  assert.deepEqual([exited.status, exited.error?.name], [3, "RuntimeError"]);
  const late = await tool(job, "if 1 trap sleep 1000", { timeout: "1s" });
  assert.equal(late.status, 124);
  assert.ok(late.error?.cause instanceof WebAssembly.RuntimeError);
});

test("a trace names the thread of each call", async () => {
  const calls: string[] = [];
  await turns("fifo", { trace: ({ thread, call, path }) => path === "/tmp/fifo" && calls.push(`${thread} ${call}`) });
  assert.deepEqual(
    calls.filter((call) => /open|write/.test(call)),
    ["0 open", "1 open", "1 write"],
  );
});

test("instances of the embedder's own are threads, so a second one brings ENOTSAFE", async () => {
  const job = await Job.create({ profile: "ibm-i" });
  const module = await WebAssembly.compile(program("fixtures/tool"));
  const [, second] = [job.wasi(), job.wasi()].map((wasi) => {
    wasi.finalizeBindings(new WebAssembly.Instance(module, wasi.getImportObject()));
    return wasi;
  });
  assert.throws(() => job.calls.lstat("/QDLS"), { code: "ENOTSAFE", errno: 3524 });
  second?.close();
  assert.equal(job.calls.lstat("/QDLS").fileType, "directory");
});
