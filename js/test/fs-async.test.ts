// Promises, callbacks and streams. Each case runs on node:fs, and on job.fs with Node's streams and with a page's.

import assert from "node:assert/strict";
import nodeFs from "node:fs";
import { test } from "node:test";
import { promisify } from "node:util";
import { createGunzip, createGzip } from "node:zlib";
import { pipeline } from "node:stream/promises";

import { glob, globSync } from "glob";
import git from "isomorphic-git";
import { Job } from "sandtree";

import { Job as PageJob } from "../src/job.js";
import { platform } from "../src/platform.js";
import { PACKAGE, scratch, sh } from "./support.js";
import { plant, snapshot, type Fs } from "./trees.js";

platform.loadFilesystem = () => WebAssembly.compile(nodeFs.readFileSync(`${PACKAGE}/dist/filesystem.wasm`));

type Case = (fs: Fs, at: (path: string) => string) => unknown;

async function all<T>(items: AsyncIterable<T>): Promise<T[]> {
  const list = [];
  for await (const item of items) list.push(item);
  return list;
}

/** What a callback is given. */
const given = (start: (callback: (...outcome: unknown[]) => void) => void) =>
  new Promise((resolve) => start((...outcome) => resolve(outcome.map((value) => codeOf(value) ?? value))));

const codeOf = (error: unknown) => (error instanceof Error ? (error as NodeJS.ErrnoException).code : undefined);

/** A stream's events, up to its last. */
function events(stream: NodeJS.EventEmitter, names = ["open", "ready", "data", "end", "finish", "error", "close"]) {
  const seen: unknown[] = [];
  return new Promise((resolve) => {
    for (const name of names)
      stream.on(name, (value: unknown) => {
        seen.push(name === "data" ? value : (codeOf(value) ?? name));
        if (name === names.at(-1)) resolve(seen);
      });
  });
}

const LONG = Buffer.alloc(300_000, "aé€😀");

const CASES: Record<string, Case> = {
  "promises give results and errors": async ({ promises: fs }, at) => [
    await fs.mkdir(at("a/b"), { recursive: true }),
    await fs.writeFile(at("a/f"), "6869", "hex"),
    await fs.appendFile(at("a/f"), "!"),
    await fs.readFile(at("a/f"), "utf8"),
    await fs.rename(at("a/f"), at("a/g")),
    await fs.readdir(at("a")),
    await fs.realpath(at("down/..")),
    (await fs.lstat(at("link"))).isSymbolicLink(),
    await Promise.all(
      [fs.stat(at("none")), fs.rmdir(at("dir")), fs.stat(7 as never)].map((call) => call.catch(codeOf)),
    ),
  ],
  "writeFile takes an iterable or a stream": async (fs, at) => {
    await fs.promises.writeFile(at("pieces"), ["a", Buffer.from("b")], { mode: 0o600 });
    await fs.promises.appendFile(at("pieces"), fs.createReadStream(at("file")) as never);
  },
  "an aborted signal stops a call": async (fs, at) => {
    const signal = AbortSignal.abort();
    return [
      await fs.promises.writeFile(at("new"), "x", { signal }).catch(codeOf),
      await fs.promises.readFile(at("file"), { signal }).catch(codeOf),
      await given((done) => fs.readFile(at("file"), { signal }, done)),
      await all(fs.createReadStream(at("file"), { signal })).catch(codeOf),
    ];
  },
  "cp waits for its filter": ({ promises: fs }, at) =>
    fs.cp(at("dir"), at("new"), { recursive: true, filter: (from) => Promise.resolve(!from.endsWith("sub")) }),
  "a FileHandle reads, writes and closes": async ({ promises: fs }, at) => {
    const file = await fs.open(at("file"), "r+");
    return [
      await file.read(Buffer.alloc(4), 1, 2, 3),
      await file.read({ buffer: Buffer.alloc(3), position: 1 }),
      await file.write("IN", 0),
      await file.writev([Buffer.from("a"), Buffer.from("b")], 7),
      await file.readv([Buffer.alloc(1), Buffer.alloc(1)]),
      (await file.read()).bytesRead,
      await file.truncate(8),
      await fs.appendFile(file, "end"),
      await file.chmod(0o600),
      (await file.stat()).size,
      await file.close(),
      await file.close(),
      file.fd,
      await file.sync().catch(codeOf),
    ];
  },
  "a FileHandle gives lines and streams": async ({ promises: fs }, at) => {
    await fs.writeFile(at("lines"), "one\r\ntwo\n\nthree\r");
    const [one, other] = [await fs.open(at("lines")), await fs.open(at("file"))];
    return [await all(one.readLines({ highWaterMark: 4 })), await events(other.createReadStream()), other.fd];
  },
  "a Dir is read by promise and by callback": async (fs, at) => {
    const directory = await fs.promises.opendir(at("dir/sub"));
    return [(await directory.read())?.name, await given((done) => directory.read(done)), await directory.close()];
  },
  "callbacks get results and errors": async (fs, at) => [
    await given((done) => fs.readFile(at("file"), "utf8", done)),
    await given((done) => fs.readFile(at("none"), done)),
    await given((done) => fs.writeFile(at("new"), "x", { flag: "wx" }, done)),
    await given((done) => fs.readdir(at("dir"), done)),
    await given((done) => fs.realpath.native(at("down"), done)),
    await given((done) => fs.symlink("file", at("other"), done)),
    await given((done) => fs.truncate(at("file"), done)),
    await given((done) => fs.access(at("none"), done)),
  ],
  "a callback comes later, and a wrong argument is thrown at once": async (fs, at) => {
    const order: unknown[] = [];
    await given((done) => (fs.stat(at("file"), () => done(order.push("called"))), order.push("returned")));
    assert.throws(() => fs.stat(null as never, () => undefined), { code: "ERR_INVALID_ARG_TYPE" });
    assert.throws(() => fs.stat(at("file"), undefined as never), { code: "ERR_INVALID_ARG_TYPE" });
    return order;
  },
  "read and write hand back their buffer, also when promisified": async (fs, at) => {
    const fd = await promisify(fs.open)(at("file"), "r+");
    return [
      await given((done) => fs.read(fd, Buffer.alloc(3), 0, 2, null, done)),
      await given((done) => fs.read(fd, { buffer: Buffer.alloc(2) }, done)),
      await given((done) => fs.write(fd, "text", done)),
      await promisify(fs.read)(fd, Buffer.alloc(2), 0, 2, 0),
      await promisify(fs.write)(fd, Buffer.from("ab")),
      await promisify(fs.close)(fd),
    ];
  },
  "a loop that polls a file lets timers run": async (fs, at) => {
    setTimeout(() => fs.writeFileSync(at("late"), ""), 5);
    while (await fs.promises.access(at("late")).catch(codeOf));
  },
  "a read stream has its events in order": async (fs, at) => [
    await events(fs.createReadStream(at("file"), { start: 1, end: 5, highWaterMark: 2 })),
    await events(fs.createReadStream(at("none"))),
    await events(fs.createReadStream(at("dir"))),
    await events(fs.createReadStream("", { fd: fs.openSync(at("file"), "r") })),
  ],
  "a read stream decodes across its chunks": async (fs, at) => {
    fs.writeFileSync(at("long"), LONG.subarray(0, 100));
    const read = (encoding: BufferEncoding) => all(fs.createReadStream(at("long"), { encoding, highWaterMark: 7 }));
    return Promise.all((["utf8", "base64", "hex"] as const).map(async (encoding) => (await read(encoding)).join("")));
  },
  "a write stream has its events in order": async (fs, at) => {
    const stream = fs.createWriteStream(at("file"), { flags: "r+", start: 2, encoding: "hex" });
    stream.write("41");
    return [
      await events(stream.end("B", "utf8")),
      [stream.bytesWritten, stream instanceof fs.WriteStream],
      await events(fs.createWriteStream(at("none/x")).end("lost")),
      await given((done) => fs.createWriteStream(at("closed")).close(done)),
    ];
  },
  "a pipe copies all, with back pressure": async (fs, at) => {
    fs.writeFileSync(at("long"), LONG);
    const output = fs.createWriteStream(at("copy"), { highWaterMark: 10 });
    return events(fs.createReadStream(at("long")).pipe(output), ["finish", "close"]);
  },
  "leaving a loop closes the file, unless autoClose is off": async (fs, at) => {
    const fd = fs.openSync(at("file"), "r");
    await all(fs.createReadStream("", { fd, autoClose: false }));
    const stream = fs.createReadStream("", { fd, start: 0, highWaterMark: 1 });
    const closed = events(stream, ["close"]);
    for await (const _ of stream) if (_) break;
    return [await closed, await given((done) => fs.fstat(fd, done))];
  },
};

for (const [name, perform] of Object.entries(CASES)) {
  test(`as in node:fs: ${name}`, async () => {
    const root = nodeFs.realpathSync(scratch());
    const outcome = async (fs: Fs) => {
      fs.mkdirSync(root, { recursive: true, mode: 0o700 });
      plant(fs, root);
      const answer = await perform(fs, (path) => `${root}/${path}`);
      // Node's results have no prototype.
      return structuredClone({ answer, tree: snapshot(fs, root) });
    };
    const expected = await outcome(nodeFs);
    for (const job of [await Job.create(), await PageJob.create()])
      assert.deepEqual(await outcome(job.fs as unknown as Fs), expected);
  });
}

test("streams work in a pipeline, and a full job ends it with ENOSPC", async () => {
  const { fs } = await Job.create({ maxBytes: 400_000 });
  await fs.promises.writeFile("/long", LONG);
  await pipeline(fs.createReadStream("/long"), createGzip(), fs.createWriteStream("/long.gz"));
  const copying = pipeline(fs.createReadStream("/long.gz"), createGunzip(), fs.createWriteStream("/copy"));
  await assert.rejects(copying, { code: "ENOSPC" });
  assert.ok(fs.statSync("/copy").size > 0 && LONG.indexOf(fs.readFileSync("/copy")) === 0);
});

test("glob lists the job and not the host, and job.fs.glob agrees with it", async () => {
  const { fs } = await Job.create({ bare: true });
  plant(fs as unknown as Fs, "/top");
  for (const name of [".hidden", "dir/x.js", "dir/y.ts", "dir/sub/z.js"]) fs.writeFileSync(`/top/${name}`, "");
  assert.deepEqual(await glob("/*", { fs }), ["/top"]);
  assert.deepEqual(globSync("**/*.js", { fs, cwd: "/top" }).sort(), ["dir/sub/z.js", "dir/x.js"]);

  const patterns = "* .* **/*.{js,ts} dir/** /top/d?r/[a-x]* ./dir/*.@(js|ts) dir/!(x).* dir/[!b] down/* file none";
  for (const pattern of patterns.split(" ")) {
    const expected = await glob(pattern, { fs, cwd: "/top" });
    assert.deepEqual((await all(fs.promises.glob(pattern, { cwd: "/top" }))).sort(), expected.sort(), pattern);
  }
  assert.deepEqual(fs.globSync("top/*/").sort(), ["top/dir", "top/down", "top/empty"]);
  assert.deepEqual(fs.globSync("**/*.js", { exclude: ["**/sub"] }), ["top/dir/x.js"]);
});

test("isomorphic-git makes a repository that git accepts, by promises and by callbacks", async () => {
  for (const byCallbacks of [false, true]) {
    const job = await Job.create({ bare: true });
    const { promises, ...callbacks } = job.fs;
    const [repository, author] = [
      { fs: byCallbacks ? callbacks : job.fs, dir: "/" },
      { name: "A", email: "a@a" },
    ];
    await git.init({ ...repository, defaultBranch: "main" });
    await promises.symlink("notes", "/link");
    for (const message of ["first", "second"]) {
      await promises.writeFile("/notes", message);
      await git.add({ ...repository, filepath: "." });
      await git.commit({ ...repository, author, message });
      await git.branch({ ...repository, ref: message });
    }
    await git.checkout({ ...repository, ref: "first" });
    assert.equal(await promises.readFile("/link", "utf8"), "first");

    const directory = scratch();
    nodeFs.writeFileSync(`${directory}/saved.tar`, job.save());
    const script = "mkdir r; cd r; tar -oxf ../saved.tar; git fsck --strict; git status -s; git log --format=%s main";
    assert.equal(sh(directory, script).toString(), "second\nfirst\n");
  }
});
