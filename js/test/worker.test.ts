// `sandtree/worker`, in Node and in Chromium.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { PassThrough } from "node:stream";
import { pipeline } from "node:stream/promises";
import { test, type TestContext } from "node:test";

import { glob } from "glob";
import { Job as PlainJob, type JobOptions } from "sandtree";
import { DeadJobError, ErrnoError, Image, Job, Stats, type RunOptions } from "sandtree/worker";

import { inPage, ISOLATED, visitPackage } from "./browser.js";
import { PACKAGE, program, text } from "./support.js";

async function create(context: TestContext, options?: JobOptions): Promise<Job> {
  const job = await Job.create(options);
  context.after(() => job.close());
  return job;
}

const tool = (job: Job, steps: string, options?: RunOptions) =>
  job.run(program("fixtures/tool"), { args: ["tool", ...steps.split(" ")], ...options });

/** An output, and a promise for the first that it takes. */
function listener() {
  let stdout!: (bytes: Uint8Array) => void;
  const heard = new Promise<string>((hear) => (stdout = (bytes) => hear(text(bytes))));
  return { stdout, heard };
}

test("a job has the plain job's methods, results and errors", async (context) => {
  const options = { profile: "ibm-i", clock: 1, maxBytes: "1MiB" } as const;
  const [job, plain] = [await create(context, options), await PlainJob.create(options)];
  const missing = Object.getOwnPropertyNames(PlainJob.prototype).filter((name) => !(name in job));
  assert.deepEqual(missing.sort(), ["componentImports", "wasi"]);

  await job.fs.writeFile("/home/f", "text");
  plain.fs.writeFileSync("/home/f", "text");
  assert.deepEqual(await job.fs.stat("/home/f"), plain.fs.statSync("/home/f"));
  assert.ok((await job.fs.promises.lstat("/home")) instanceof Stats);
  assert.deepEqual(await job.fs.readFileSync("/home/f"), Buffer.from("text"));
  assert.ok((await job.fs.readdir("/home", { withFileTypes: true }))[0]?.isFile());
  assert.deepEqual(await job.calls.lstat("/home/f"), plain.calls.lstat("/home/f"));
  assert.deepEqual(await job.saveChanges(), plain.saveChanges());
  await assert.rejects(job.fs.readFile("/no"), (error) => error instanceof ErrnoError && error.path === "/no");
  await assert.rejects(job.fs.writeFile("/big", new Uint8Array(2 << 20)), { code: "ENOSPC" });
  await assert.rejects(job.run(Uint8Array.of(1)), /not WebAssembly/);
  await assert.rejects(Job.create({ profile: "vms" as "zos" }), TypeError);

  const file = await job.fs.open("/home/f", "r+");
  await file.write("T", 0);
  assert.deepEqual(await file.read(Buffer.alloc(4), 1, 2, 0), { bytesRead: 2, buffer: Buffer.from("\0Te\0") });
  await file.close();
  job.close();
  await assert.rejects(job.changes(), DeadJobError);
});

test("libraries work on its fs, through callbacks, promises and streams", async (context) => {
  const { fs } = await create(context);
  await fs.mkdir("/in/d", { recursive: true });
  const data = Buffer.alloc(200_000, "data");
  await pipeline([data], fs.createWriteStream("/in/d/a.txt"));
  await pipeline(fs.createReadStream("/in/d/a.txt"), fs.createWriteStream("/in/b.txt"));
  assert.deepEqual(await new Promise((read) => fs.readFile("/in/b.txt", (_, bytes) => read(bytes))), data);
  assert.deepEqual((await glob("**/*.txt", { fs: fs as never, cwd: "/in" })).sort(), ["b.txt", "d/a.txt"]);
  assert.equal((await (await fs.opendir("/in/d")).read())?.name, "a.txt");
  assert.deepEqual([await fs.realpath("/in/d/.."), await fs.existsSync("/etc")], ["/in", false]);
});

test("output comes as it is written, input can come later, and the job answers meanwhile", async (context) => {
  const [job, stdin, { stdout, heard }] = [await create(context), new PassThrough(), listener()];
  const running = tool(job, "put /a early say ready echo cat /b", { stdin, stdout });
  assert.equal(await heard, "ready\n");
  assert.equal(await job.fs.readFile("/a", "utf8"), "early");
  await assert.rejects(tool(job, "trap", { signal: AbortSignal.timeout(1) }), { name: "TimeoutError" });
  await job.fs.writeFile("/b", "late");
  stdin.end();
  assert.equal((await running).status, 0);

  const large = Buffer.alloc(3 << 20, "input");
  assert.ok(large.equals((await tool(job, "echo", { stdin: new Blob([large]).stream() })).stdout));
});

test("waiting takes no processor time", async (context) => {
  const job = await create(context);
  await tool(job, "sleep 1");
  const before = process.cpuUsage();
  assert.equal((await tool(job, "sleep 1 echo", { stdin: new PassThrough(), timeout: "2s" })).status, 124);
  const { user, system } = process.cpuUsage(before);
  assert.ok(user + system < 700_000);
});

test("a timeout stops a program that only computes, and the job goes on with its files and settings", async (context) => {
  const base = await PlainJob.create();
  for (const name of ["kept", "removed"]) base.fs.writeFileSync(name, name);
  const job = await create(context, { images: [base.save()] });
  await job.addFault("open:/faulty:EIO");
  const file = await job.fs.open("/kept");
  const { status, stdout } = await tool(job, "put /made x rm /removed say spinning spin", { timeout: 500 });
  assert.deepEqual([status, text(stdout)], [124, "spinning\n"]);
  assert.deepEqual(
    (await job.changes()).map(({ kind, path }) => `${kind} ${path}`),
    ["added /made", "deleted /removed"],
  );
  assert.equal(text((await tool(job, "cat /kept cat /made")).stdout), "keptx");
  await assert.rejects(job.calls.open("/faulty"), { code: "EIO" });
  await job.fs.open("/made");
  await assert.rejects(file.stat(), { code: "EBADF" });
});

test("a forced stop keeps the many small files that a program has reported", async (context) => {
  const [job, stopper, { stdout, heard }] = [await create(context), new AbortController(), listener()];
  const steps = Array.from({ length: 300 }, (_, index) => `put /tmp/${index} x`).join(" ");
  const running = tool(job, `${steps} say done spin`, { stdout, signal: stopper.signal });
  await heard;
  stopper.abort();
  await assert.rejects(running, { name: "AbortError" });
  assert.equal((await job.fs.readdir("/tmp")).length, 300);
});

test("a signal stops a program that computes, sleeps, reads or floods", async (context) => {
  const job = await create(context);
  for (const step of ["spin", "sleep 1000", "echo", "shout"]) {
    const [stopper, { stdout, heard }] = [new AbortController(), listener()];
    const running = tool(job, `put /last ${step.slice(0, 4)} say go ${step}`, {
      stdin: new PassThrough(),
      stdout,
      signal: stopper.signal,
    });
    await heard;
    const asked = job.fs.readFile("/last", "utf8");
    stopper.abort();
    await assert.rejects(running, { name: "AbortError" });
    assert.equal(await asked, step.slice(0, 4));
  }
});

test("an output that is not taken holds the program back", async (context) => {
  let writes = 0;
  const stdout = () => (writes++, new Promise(() => undefined));
  assert.equal((await tool(await create(context), "shout", { stdout, timeout: 500 })).status, 124);
  assert.ok(writes > 0 && writes < 1000, `${writes} writes`);
});

test("a source may give promises, and its failure is an errno", async (context) => {
  const image = await Image.from({
    list: () => Promise.resolve(["good", "bad"].map((name) => ({ name, type: "file", size: 3 << 20 }) as const)),
    read: (path, _, length) =>
      path === "/good" ? Promise.resolve(Buffer.alloc(length, "x")) : Promise.reject(new Error("offline")),
  });
  const job = await create(context, { images: [image] });
  assert.equal((await tool(job, "cat /good")).stdout.length, 3 << 20);
  await assert.rejects(job.fs.readFile("/bad"), { code: "EIO" });
  await assert.rejects(PlainJob.create({ images: [image] }), /sandtree\/worker/);
});

test("an idle job lets Node exit", () => {
  const script = `import { Job } from "sandtree/worker"; console.log(await (await Job.create()).fs.readdir("/"));`;
  const output = execFileSync("node", ["--input-type=module", "-e", script], { cwd: PACKAGE, timeout: 120_000 });
  assert.equal(output.toString(), "[ 'dev', 'tmp' ]\n");
});

for (const [way, headers] of Object.entries({ "shared memory": ISOLATED, JSPI: {} })) {
  test(`in Chromium with ${way}, programs prompt, sleep, take turns and are stopped`, async (context) => {
    const seen = await inPage(
      await visitPackage(context, headers),
      "worker",
      `const [job, stopper, seen] = [await Job.create(), new AbortController(), []];
      const lines = ["open('/a', 'w').write('6 * 7')", "eval(open('/b').read())", "while True: pass", ""];
      let screen = "";
      const show = (bytes) => (screen += text(bytes));
      async function stdin() {
        if (lines.length === 3) await job.fs.rename("/a", "/b");
        if (lines.length === 1) setTimeout(() => stopper.abort("stopped"), 100);
        return lines.shift() + "\\n";
      }
      const options = { args: ["python", "-q"], terminal: true, stdin, stdout: show, stderr: show, signal: stopper.signal };
      seen.push(await job.run(await program("real/python"), options).catch(String), screen, await job.fs.readFile("/b", "utf8"));
      for (const step of ["ring", "fifo"])
        seen.push((await job.run(await program("fixtures/turns"), { args: ["turns", step] })).status);
      for (const steps of ["sleep 1 exit 3", "trap", "sleep 1000", "shout"])
        seen.push((await tool(job, steps, { stdout() {}, timeout: steps.includes("exit") ? "60s" : 500 })).status);
      return [...seen, crossOriginIsolated];`,
    );
    assert.deepEqual(seen, ["stopped", ">>> 5\n>>> 42\n>>> ... ", "6 * 7", 0, 0, 3, 134, 124, 124, way !== "JSPI"]);
  });
}

test("with neither, programs run and are stopped, and late input is refused with the headers that it needs", async (context) => {
  const seen = await inPage(
    await visitPackage(context),
    "worker",
    `delete WebAssembly.Suspending;
    const job = await Job.create();
    const { status, stdout } = await tool(job, "put /a x sleep 1 echo spin", { stdin: "whole", timeout: "3s" });
    return [status, text(stdout), await job.fs.readFile("/a", "utf8"), await tool(job, "echo", { stdin() {} }).catch(String)];`,
  );
  assert.match(String(seen), /^124,whole,x,.*JSPI.*Cross-Origin-Opener-Policy: same-origin.*require-corp/);
});
