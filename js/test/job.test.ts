// A job's options and settings, and its typed calls.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { test } from "node:test";

import { Job, type JobOptions, type Spill } from "sandtree";

import { PACKAGE, PROGRAMS, text, tool } from "./support.js";

test("the five calls give their answers", async () => {
  const { fs, calls } = await Job.create({ profile: "ibm-i", locale: "DE:DEU", clock: 5 });
  fs.writeFileSync("/home/f", "Hello, IBM i");
  fs.symlinkSync("target", "/home/l");
  assert.deepEqual([calls.readlink("/home/l", 3).text, calls.readlink("/home/l", 0).length], ["tar", 6]);
  const { fileType, size, mtime } = calls.lstat("/home/l");
  assert.deepEqual([fileType, size, mtime], ["symlink", 6n, 5_000_000_000n]);

  const directory = calls.opendir("/home");
  const entries = Array.from({ length: 5 }, () => calls.readdir(directory));
  assert.deepEqual(
    entries.map((entry) => entry?.text),
    [".", "..", "f", "l", undefined],
  );
  assert.deepEqual([entries[2]?.country, entries[2]?.fileno], ["DE", fs.statSync("/home/f").ino]);

  const file = calls.open("/home/f");
  assert.deepEqual(calls.readv(file, [7, 16]).map(text), ["Hello, ", "IBM i"]);
  assert.deepEqual(
    [calls.pathconf("/QDLS", "PC_NAME_MAX"), calls.pathconf("/QDLS", 4), calls.fpathconf(file, "PC_THREAD_SAFE")],
    [12, 12, 1],
  );
});

test("a failed call has the profile's number, and z/OS's reason", async () => {
  const expected = { posix: [44], "ibm-i": [3025], zos: [129, { name: "JRFileNotThere", code: 0x6c }] } as const;
  for (const [profile, [errno, reason]] of Object.entries(expected)) {
    const { calls } = await Job.create({ profile: profile as keyof typeof expected });
    const message = "ENOENT: No such file or directory, lstat '/none'";
    assert.throws(() => calls.lstat("/none"), { code: "ENOENT", errno, message, ...(reason && { reason }) });
  }
});

test("text is converted to and from the job's CCSID, and bytes are not", async () => {
  const { fs, calls } = await Job.create({ ccsid: 37 });
  fs.symlinkSync("AB", "/l");
  assert.deepEqual(calls.readlink("/l"), { length: 2, bytes: Uint8Array.of(0xc1, 0xc2), text: "AB" });
  assert.equal(calls.readlink(Uint8Array.of(0x61, 0x93)).text, "AB");
});

test("the calls meet threads, users, locks and faults, and job.fs does not", async () => {
  const job = await Job.create({ mounts: { "/docs": "qdls" }, user: "7:8", faults: ["readv:/tmp/*:EDAMAGE:2"] });
  job.fs.writeFileSync("/secret", "x", { mode: 0o600 });
  job.fs.chownSync("/secret", 0, 0);
  job.fs.writeFileSync("/tmp/f", "abc");
  assert.throws(() => job.calls.open("/secret"), { code: "EACCES" });
  const file = job.calls.open("/tmp/f");
  job.calls.readv(file, [1]);
  assert.throws(() => job.calls.readv(file, [1]), { code: "EDAMAGE" });
  job.lock("/tmp/f", 0, 0);
  assert.throws(() => job.calls.readv(file, [1]), { code: "EAGAIN" });
  job.unlock("/tmp/f");
  assert.deepEqual(job.calls.readv(file, [1]).map(text), ["b"]);

  job.setThreads(2);
  job.addFault({ call: "*", path: "/secret", errno: "EIO" });
  assert.throws(() => job.calls.opendir("/docs"), { code: "ENOTSAFE" });
  assert.deepEqual([job.fs.readdirSync("/docs"), job.fs.readFileSync("/secret", "utf8")], [[], "x"]);
  job.clearFaults();
  assert.equal(job.calls.lstat("/secret").size, 1n);
});

test("a limit is an errno, after which the job goes on", async () => {
  const job = await Job.create({ maxBytes: "64KiB", maxInodes: 2 });
  assert.throws(() => job.fs.writeFileSync("/big", new Uint8Array(1 << 20)), { code: "ENOSPC" });
  assert.equal(job.usage().bytes, 64 << 10);
  job.fs.rmSync("/big");
  assert.equal((await tool(job, "put /a x put /b x put /c x")).status, 1);
  job.setLimits({ maxInodes: 3 });
  assert.equal((await tool(job, "put /c x")).status, 0);
  assert.deepEqual(job.limits(), { maxBytes: 64 << 10, maxInodes: 3, maxOpen: 1024, maxThreads: 64 });
});

test("a trace has a line for each call, as it ends", async () => {
  const lines: string[] = [];
  const job = await Job.create({ trace: ({ line }) => lines.push(line) });
  await tool(job, "mkdir /d");
  assert.throws(() => job.calls.readlink("/d", 9));
  assert.equal(lines.length, 2);
  assert.match(lines.join("\n"), /^mkdir\("\/d".* = 0\nreadlink\("\/d", 9\) = -1 EINVAL/);
});

test("a read-only place refuses the embedder too", async () => {
  const { fs } = await Job.create({ readOnly: ["/tmp"] });
  assert.throws(() => fs.writeFileSync("/tmp/f", ""), { code: "EROFS" });
  assert.throws(() => fs.accessSync("/tmp", fs.constants.W_OK), { code: "EROFS" });
});

test("a wrong option is refused with its cause", async () => {
  const cases: [unknown, RegExp][] = [
    [{ maxbytes: 1 }, /no option `maxbytes`/],
    [{ profile: "vms" }, /"vms" is not one of posix, ibm-i, zos/],
    [{ maxBytes: "lots" }, /maxBytes must be/],
    [{ maxBytes: "4GiB" }, /at most 3 GiB/],
    [{ maxOpen: -1 }, /-1 is not a whole number/],
    [{ timeout: NaN }, /timeout must be/],
    [{ threads: 0 }, /number of threads/],
    [{ ccsid: 1 }, /CCSID 1 is not supported/],
    [{ locale: "DE" }, /not a locale/],
    [{ user: "me" }, /UID\[:GID\]/],
    [{ mounts: { "/m": "fat" } }, /no kind of filesystem named `fat`/],
    [{ faults: ["readv"] }, /CALL:GLOB:ERRNO/],
    [{ faults: ["readv:*:ENOPE"] }, /ENOPE/],
    [{ readOnly: ["/none"] }, /ENOENT/],
    [{ readOnly: "/tmp" }, /readOnly must be an array/],
    [{ images: ["a.tar"] }, /as bytes/],
    [{ images: [null] }, /as bytes/],
    [null, /options must be an object/],
    [{ clock: "noon" }, /clock must be seconds since 1970 or a Date, not "noon"/],
    [{ clock: Date.now() }, /clock must be at most/],
    [{ threads: 1.5 }, /threads: 1.5 is not a whole number/],
    [{ maxInodes: "5" }, /maxInodes must be a number, not "5"/],
    [{ locale: 5 }, /COUNTRY:LANGUAGE/],
    [{ user: null }, /UID\[:GID\]/],
    [{ user: { uid: 1, groups: [-1] } }, /the user's group/],
    [{ mounts: new Map([["/m", "nfs"]]) }, /mounts.* must be an object/],
    [{ env: "A=b" }, /env must be an object/],
    [{ faults: [{ call: "open", glob: "*", errno: "EIO" }] }, /\{ call, path, errno, nth \}/],
    ...["", "1m 30", "5 parsecs", "-1s"].map((timeout): [unknown, RegExp] => [{ timeout }, /timeout must be/]),
  ];
  for (const [options, cause] of cases) await assert.rejects(Job.create(options as JobOptions), cause);
});

test("a clock, a size or a duration may be spelled as on the command line", async () => {
  const job = await Job.create({ clock: "5" });
  assert.equal(job.fs.statSync("/tmp").mtimeMs, 5000);
  const sizes = { "4096": 4096, "1e6": 1e6, "1_000 kB": 1e6, "1.5Mi": 1.5 * 2 ** 20, "0.000001 PB": 1e9, "7b": 7 };
  for (const [maxBytes, bytes] of Object.entries(sizes)) {
    job.setLimits({ maxBytes });
    assert.equal(job.limits().maxBytes, bytes, maxBytes);
  }
  const durations = { "0.004": 4, "3 msec": 3, "1ms 2000us": 3, "0h0min5millis": 5, "0 days 0.002 seconds": 2 };
  for (const [timeout, milliseconds] of Object.entries(durations)) {
    const { error } = await tool(job, "sleep 1000", { timeout });
    assert.equal(error?.message, `the program timed out after ${milliseconds} ms`, timeout);
  }
});

test("the changes of a job that starts from earlier changes include those", async () => {
  const maker = await Job.create({ bare: true });
  for (const name of ["/kept", "/gone"]) maker.fs.writeFileSync(name, "base");
  const images = [maker.save()];
  const first = await Job.create({ images });
  first.fs.rmSync("/gone");
  first.fs.writeFileSync("/one", "1");
  const second = await Job.create({ images, changes: first.saveChanges() });
  second.fs.writeFileSync("/two", "2");
  const changes = second.changes().map(({ kind, path }) => `${kind} ${path}`);
  assert.deepEqual(changes, ["deleted /gone", "added /one", "added /two"]);
  const third = await Job.create({ images, changes: second.saveChanges() });
  assert.deepEqual(third.fs.readdirSync("/").sort(), ["dev", "kept", "one", "tmp", "two"]);
});

test("cwd is where a job's relative paths start, and must be a directory", async () => {
  const { fs, calls } = await Job.create({ cwd: "/tmp" });
  calls.symlink("target", "l");
  assert.equal(fs.readlinkSync("/tmp/l"), "target");
  await assert.rejects(Job.create({ cwd: "/none" }), { code: "ENOENT" });
  await assert.rejects(Job.create({ cwd: "/dev/null" }), { code: "ENOTDIR" });
});

test("data beyond maxResident goes to the spill, and a spill that fails gives ENOSPC", async () => {
  const disk = new Uint8Array(8 << 20);
  let written = 0;
  const spill: Spill = {
    read: (buffer, { at }) => (buffer.set(disk.subarray(at, at + buffer.length)), buffer.length),
    write: (buffer, { at }) => (disk.set(buffer, at), (written += buffer.length), buffer.length),
  };
  const { fs } = await Job.create({ spill, maxResident: "1MiB" });
  const data = randomBytes(1 << 20);
  for (const name of "abcd") fs.writeFileSync(name, data);
  assert.ok(written >= 3 << 20);
  for (const name of "abcd") assert.ok(data.equals(fs.readFileSync(name)));
  assert.throws(() => Array.from({ length: 9 }, () => fs.appendFileSync("e", data)), { code: "ENOSPC" });
  await assert.rejects(Job.create({ maxResident: 1 }), /needs a spill/);
});

test("a save can be streamed, and its callback can neither use nor harm the job", async () => {
  const job = await Job.create();
  job.fs.writeFileSync("/f", new Uint8Array(300_000).fill(1));
  const pieces: Uint8Array[] = [];
  job.save((piece) => pieces.push(piece));
  assert.ok(pieces.length > 1);
  assert.throws(() => job.save("out.tar" as never), /must be a function/);
  assert.throws(() => job.save(() => job.fs.rmSync("/f")), /while it is being saved/);
  assert.deepEqual(new Uint8Array(Buffer.concat(pieces)), job.save());
});

test("a tree past 2 GiB of memory is still read and written rightly", async () => {
  const job = await Job.create({ maxBytes: "3GiB" });
  const piece = new Uint8Array(256 << 20);
  for (let count = 0; count < 8; count++) job.fs.appendFileSync("/ballast", piece);
  assert.equal((await tool(job, "put /high up cat /high")).stdout, "up");
  job.fs.writeFileSync("/higher", "x".repeat(100_000));
  assert.equal((await tool(job, "cat /higher")).stdout, "x".repeat(100_000));
});

test("Node's event loop does not run empty while the engine works, which can deadlock it", () => {
  const script = `import { readFileSync } from "node:fs";
    import { Job } from "sandtree";
    const timers = [];
    for (const name of ["compile", "instantiate"]) {
      const original = WebAssembly[name];
      WebAssembly[name] = (...args) =>
        original(...args).finally(() => timers.push(process.getActiveResourcesInfo().includes("Timeout")));
    }
    await (await Job.create()).run(readFileSync(process.argv[1]));
    console.log(timers.join(), process.getActiveResourcesInfo().includes("Timeout"));`;
  const args = ["--input-type=module", "--eval", script, `${PROGRAMS}/fixtures/tool.wasm`];
  assert.equal(execFileSync(process.execPath, args, { cwd: PACKAGE, encoding: "utf8" }), "true,true,true,true false\n");
});
