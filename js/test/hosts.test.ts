// The package beside the Rust host.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Job } from "sandtree";

import { PROGRAMS, run, sandtree, savedByRust, scratch, sh, tool } from "./support.js";

const LONG = "/é".padEnd(200, "x");
const BASE = sh(scratch(), "mkdir -p old/sub; echo text | tee old/sub/a kept gone > changed; tar -c .");

/** Between them, these need every part of the saved format. */
const SHELL_LINES = `
  locale DE DEU
  mkdir /d 0750
  put /d/file text
  link /d/file ${LONG}
  symlink ${LONG} /d/link
  mkfifo /d/fifo
  clock 1500000000
  truncate /changed 1099511627776
  chown /d/file 4000000000 7
  setfacl /d/file u:5:rw-
  chlabel /d/file SECRET
  put /.wh.literal x
  unlink /gone
  unlink /old/sub/a
  rmdir /old/sub
  mkdir /old/sub`;

function makeCalls(job: Job): void {
  const { calls } = job;
  const put = (path: string, text: string) => {
    const fd = calls.open(path, { write: true, create: true, truncate: true });
    calls.write(fd, text);
    calls.close(fd);
  };
  job.setLocale("DE:DEU");
  calls.mkdir("/d", 0o750);
  put("/d/file", "text");
  calls.link("/d/file", LONG);
  calls.symlink(LONG, "/d/link");
  calls.mkfifo("/d/fifo");
  job.setClock(1_500_000_000);
  calls.truncate("/changed", 2 ** 40);
  calls.chown("/d/file", 4e9, 7);
  calls.setfacl("/d/file", { who: { tag: "user", val: 5 }, permissions: 6 });
  calls.chlabel("/d/file", "SECRET");
  put("/.wh.literal", "x");
  calls.unlink("/gone");
  calls.unlink("/old/sub/a");
  calls.rmdir("/old/sub");
  calls.mkdir("/old/sub");
}

const options = ["--clock", "1000"];
const start = (...images: Uint8Array[]) => Job.create({ clock: 1000, images });
const savesOf = (job: Job) => ({ whole: Buffer.from(job.save()), changes: Buffer.from(job.saveChanges()) });

test("with a fixed clock, the same calls save the same bytes", async () => {
  const job = await start(BASE);
  makeCalls(job);
  assert.deepEqual(savesOf(job), savedByRust({ images: [BASE], options, input: SHELL_LINES }));
});

test("with a fixed clock, the same program saves the same bytes", async () => {
  const steps = "cat /kept put /changed new mkdir /made mv /old /made/moved rm /gone symlink kept /link ls /made";
  const job = await start(BASE);
  assert.equal((await tool(job, steps)).status, 0);
  const command = ["run", `${PROGRAMS}/fixtures/tool.wasm`, ...steps.split(" ")];
  assert.deepEqual(savesOf(job), savedByRust({ images: [BASE], options, command }));
});

test("the package loads what the Rust host saved, and loses nothing", async () => {
  const { whole, changes } = savedByRust({ images: [BASE], options, input: SHELL_LINES });
  assert.deepEqual(savesOf(await start(whole)).whole, whole);
  const layered = await start(BASE, changes);
  assert.deepEqual(savesOf(layered), savedByRust({ images: [BASE, changes], options }));
  assert.deepEqual(layered.fs.readdirSync("/"), [
    ".wh.literal",
    "changed",
    "d",
    "dev",
    "kept",
    "old",
    "tmp",
    LONG.slice(1),
  ]);
});

test("the Rust host loads what the package saved, and loses nothing", async () => {
  const job = await start(BASE);
  makeCalls(job);
  job.fs.writeFileSync(Uint8Array.of(0xff), "a name that is not UTF-8");
  job.fs.utimesSync("/kept", new Date(-1500), 1.25);
  const { whole } = savesOf(job);
  assert.deepEqual(savedByRust({ images: [whole], options }).whole, whole);
  assert.deepEqual(savesOf(await start(whole)).whole, whole);
});

test("every kind answers the five calls, with one thread and with two, as it does in the Rust host", async () => {
  for (const kind of ["posix", "root", "nfs", "qsys-lib", "qopt", "qdls", "qnetware"]) {
    const job = await Job.create({ profile: "ibm-i", mounts: { "/mount": kind } });
    const stdout = sandtree([
      "run",
      "--profile",
      "ibm-i",
      "--mount",
      `/mount::${kind}`,
      `${PROGRAMS}/fixtures/sdk_five_calls.wasm`,
    ]);
    assert.deepEqual(await run(job, "fixtures/sdk_five_calls", []), { status: 0, stdout, stderr: "" });
  }
});

test("each call that waits for another thread ends as it does in the Rust host", async () => {
  const channels = ["pipe", "fifo", "stream", "dgram"];
  const waits = {
    "readv write": channels,
    "readv close": channels.slice(0, 3),
    "readv shut-writing": ["stream"],
    "readv shut-reading": channels.slice(2),
    "peek write": channels.slice(2),
    "wait-all write-twice": ["stream"],
    "wait-all close": ["stream"],
    "write drain": channels,
    "write close": channels.slice(0, 2),
    "send drain": channels.slice(2),
    "poll-in write": channels,
    "poll-in close": channels.slice(0, 3),
    "poll-out drain": channels,
    "open open": ["fifo"],
  };
  for (const [steps, kinds] of Object.entries(waits)) {
    for (const args of kinds.map((channel) => [channel, ...steps.split(" ")])) {
      const stdout = sandtree(["run", `${PROGRAMS}/fixtures/sdk_waiting.wasm`, ...args]);
      const result = await run(await Job.create(), "fixtures/sdk_waiting", args);
      assert.deepEqual({ args, ...result }, { args, status: 0, stdout, stderr: "" });
    }
  }
});

test("the whiteout for a file named .wh..opq hides that file alone", async () => {
  const maker = await start();
  for (const path of ["/.wh..opq", "/other"]) maker.fs.writeFileSync(path, "");
  const base = maker.save();
  const job = await start(base);
  job.fs.unlinkSync("/.wh..opq");
  assert.deepEqual((await start(base, job.saveChanges())).fs.readdirSync("/"), ["dev", "other", "tmp"]);
});
