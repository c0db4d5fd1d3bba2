// `job.componentImports`, through jco.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { symlinkSync, writeFileSync } from "node:fs";
import { test } from "node:test";

import { WASIShim } from "@bytecodealliance/preview2-shim/instantiation";
import { Job, type ComponentOptions } from "sandtree";

import { serve, visit } from "./browser.js";
import { browserShim, instantiate, transpile } from "./jco.js";
import { PACKAGE, PROGRAMS, scratch, text, tool } from "./support.js";

const [RULES, FIFO] = [
  await transpile(`${PROGRAMS}/components/filesystem.wasm`, scratch()),
  await transpile(`${PROGRAMS}/components/fifo.wasm`, scratch()),
];

const python = scratch();
await transpile(`${PROGRAMS}/real/python-files.wasm`, python);

async function run(job: Job, script: string, args: string[], options: ComponentOptions = {}): Promise<string> {
  let printed = "";
  const print = (bytes: Uint8Array) => void (printed += text(bytes));
  const imports = job.componentImports({ args: ["app", ...args], stdout: print, stderr: print, ...options });
  try {
    (await instantiate(script, imports))();
  } catch (cause) {
    throw new Error(`${printed}${String(cause)}`, { cause });
  }
  return printed;
}

const rules = (await run(await Job.create(), RULES, [])).trim().split("\n");
assert.ok(rules.length > 20);

for (const rule of rules) {
  test(`as in the Rust host, alone and beside either of preview2-shim's builds: ${rule}`, async () => {
    const shims = [undefined, new WASIShim().getImportObject(), await browserShim([])];
    // A shim has sockets of its own, and the browser's cannot wait without JSPI.
    const count = rule.includes("sockets") ? 1 : rule.includes("is_ready_only") ? 2 : 3;
    for (const shim of shims.slice(0, count))
      assert.equal(await run(await Job.create({ maxBytes: "1MiB" }), RULES, [rule], { shim }), "");
  });
}

test("a component meets faults, and is traced", async () => {
  const calls: string[] = [];
  const job = await Job.create({ faults: ["write:/tmp/file:EIO"], trace: ({ call }) => calls.push(call) });
  await assert.rejects(run(job, RULES, ["each_stream_has_its_own_offset"]), /name: "io"/);
  assert.deepEqual(calls.slice(0, 3), ["opendir", "open", "write"]);
});

test("a wait that nothing can end fails", async () => {
  assert.equal(await run(await Job.create(), FIFO, ["open"]), '"deadlock"\n');
  assert.equal(await run(await Job.create(), FIFO, ["readv"]), "EDEADLK\n");
  await assert.rejects(run(await Job.create(), FIFO, ["poll"]), /waits for what cannot happen/);
});

test("a component that has returned is no longer a thread of its job", async () => {
  const job = await Job.create({ maxThreads: 1 });
  for (let count = 0; count < 3; count++)
    await run(job, RULES, ["a_stream_needs_its_access"]).then(() => job.fs.rmSync("/tmp/file"));
  assert.equal((await tool(job, "put /f x cat /f")).stdout, "x");
});

test("close frees what a component has left open", async () => {
  const job = await Job.create();
  const idle = job.usage().open;
  const imports = job.componentImports({ args: ["app", "the_calls_see_the_same_tree"] });
  (await instantiate(RULES, imports))();
  assert.ok(job.usage().open > idle);
  imports.close();
  assert.equal(job.usage().open, idle);
});

symlinkSync(`${PACKAGE}/dist`, `${python}/dist`);
writeFileSync(
  `${python}/trial.js`,
  `import { instantiate } from "./app.js";
  export async function trial({ Job }, load) {
    const job = await Job.create({ maxBytes: "1MiB" });
    job.fs.mkdirSync("/data/sub", { recursive: true });
    job.fs.writeFileSync("/data/notes.txt", "first\\n");
    job.fs.writeFileSync("/data/sub/old.txt", "");
    let printed = "";
    const stdout = (bytes) => (printed += new TextDecoder().decode(bytes));
    const imports = job.componentImports({ env: { GREETING: "hello", FILL: "/data/full" }, stdout, stderr: stdout });
    (await instantiate(load, imports)).run.run();
    return printed + job.fs.readFileSync("/data/soft", "utf8") + Math.round(job.fs.statSync("/data/full").size / 2 ** 20);
  }`,
);

const PYTHON_PRINTS = String.raw`read 'first\n'
linked 'first\nsecond\n' sub/hard 2
same True
list /data ['sub'] ['notes.txt', 'soft']
list /data/sub [] ['hard', 'new.txt']
errors ENOTEMPTY ENOENT EACCES
filled ENOSPC
greeting hello
first
second
1`;

test("in Node, componentize-py's component reads, writes, links, and meets ENOSPC", () => {
  const script = `import * as sandtree from "./dist/node.js"; import { trial } from "./trial.js";
    process.stdout.write(await trial(sandtree));`;
  const flags = process.version.startsWith("v20.") ? ["--experimental-wasm-extended-const"] : [];
  const printed = execFileSync(process.execPath, [...flags, "--input-type=module", "-e", script], { cwd: python });
  assert.equal(printed.toString(), PYTHON_PRINTS);
});

test("in Chromium it does the same", async (context) => {
  const page = await visit(context, await serve(context, python));
  const printed = await page.evaluate(`(async () => {
    const load = async (name) => WebAssembly.compile(await (await fetch(name)).arrayBuffer());
    return (await import("/trial.js")).trial(await import("/dist/index.js"), load);
  })()`);
  assert.equal(printed, PYTHON_PRINTS);
});
