// Each case runs on node:fs in a real directory, and on job.fs. The answers, errors and trees must be the same.

import assert from "node:assert/strict";
import nodeFs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";

import { Dir, Dirent, Job, Stats } from "sandtree";

import { scratch } from "./support.js";
import { plant, snapshot, type Fs } from "./trees.js";

/** `at` makes a path in the case's directory. */
type Case = (fs: Fs, at: (path: string) => string) => unknown;

function outcome(fs: Fs, root: string, perform: Case) {
  plant(fs, root);
  let answer;
  try {
    answer = perform(fs, (path) => `${root}/${path}`);
  } catch (error) {
    const { code, errno, syscall, path, dest, message, name } = error as NodeJS.ErrnoException & { dest?: string };
    // What Node composes from several calls is worded differently from version to version.
    const isPlain =
      code?.startsWith("ERR_") === false && !/realpath|rmSync|cpSync|opendir|recursive/.test(String(perform));
    answer = isPlain ? { code, errno, syscall, path, dest, message } : { code, type: /Type|Range/.exec(name)?.[0] };
  }
  return { answer, tree: snapshot(fs, root) };
}

function withFd(flags: string | number, use: (fs: Fs, fd: number) => unknown): Case {
  const perform: Case = (fs, at) => {
    const fd = fs.openSync(at("file"), flags);
    try {
      return use(fs, fd);
    } finally {
      fs.closeSync(fd);
    }
  };
  return Object.assign(perform, { toString: () => `${flags}: ${String(use)}` });
}

const kinds = (item: nodeFs.Stats | nodeFs.Dirent | undefined) => [
  item?.isFile(),
  item?.isDirectory(),
  item?.isSymbolicLink(),
];
const times = ({ atimeMs, mtimeMs, mtime }: nodeFs.Stats) => [atimeMs, mtimeMs, mtime];
const wrong = (value: unknown) => value as never;

const PATHS = ["file", "dir", "empty", "link", "dangling", "loop", "down", "none", "none/x", "file/x", "x".repeat(256)];

const ON_EVERY_PATH: ((fs: Fs, path: string, at: (path: string) => string) => unknown)[] = [
  (fs, path) => fs.readFileSync(path),
  (fs, path) => fs.writeFileSync(path, "new"),
  (fs, path) => fs.writeFileSync(path, "new", { flag: "wx", mode: 0o600 }),
  (fs, path) => fs.appendFileSync(path, wrong(Uint16Array.of(1, 2))),
  (fs, path) => fs.existsSync(path),
  (fs, path) => fs.accessSync(path, fs.constants.R_OK | fs.constants.W_OK),
  (fs, path) => fs.accessSync(path, fs.constants.X_OK),
  (fs, path) => kinds(fs.statSync(path)),
  (fs, path) => kinds(fs.lstatSync(path)),
  (fs, path) => fs.mkdirSync(path, 0o700),
  (fs, path) => fs.mkdirSync(path, { recursive: true }),
  (fs, path) => fs.readdirSync(path),
  (fs, path) => fs.opendirSync(path).closeSync(),
  (fs, path) => fs.readlinkSync(path),
  (fs, path) => fs.realpathSync(path),
  (fs, path) => fs.realpathSync.native(`${path}/..`),
  (fs, path) => fs.rmdirSync(path),
  (fs, path) => fs.unlinkSync(path),
  (fs, path) => fs.rmSync(path),
  (fs, path) => fs.rmSync(path, { recursive: true, force: true }),
  (fs, path) => fs.truncateSync(path, 2),
  (fs, path) => fs.chmodSync(path, "750"),
  (fs, path) => fs.chownSync(path, -1, -1),
  (fs, path) => fs.symlinkSync("target", path),
  (fs, path) => (fs.utimesSync(path, 1.5, new Date(2500)), times(fs.statSync(path))),
  (fs, path) => (fs.lutimesSync(path, "3", 4), times(fs.lstatSync(path))),
  (fs, path, at) => fs.linkSync(path, at("new")),
  (fs, path, at) => fs.renameSync(at("dir/b"), path),
  (fs, path, at) => fs.renameSync(at("dir/sub"), path),
  (fs, path, at) => fs.copyFileSync(at("file"), path),
  (fs, path, at) => fs.copyFileSync(at("file"), path, fs.constants.COPYFILE_EXCL),
  (fs, path, at) => fs.copyFileSync(path, at("new")),
  (fs, path, at) => fs.cpSync(path, at("new/copy"), { recursive: true }),
];

const ENCODINGS = ["utf8", "latin1", "ascii", "hex", "base64", "base64url", "utf16le", "UCS-2"] as BufferEncoding[];

const CASES: Case[] = [
  (fs, at) => ENCODINGS.map((encoding) => fs.readFileSync(at("dir/é"), encoding)),
  (fs, at) => ENCODINGS.map((encoding) => fs.writeFileSync(at(encoding), "c3a9-_+Zé=41", { encoding })),
  (fs, at) => ["0aFf9", "a0g1", "", "\ud800x"].map((text, index) => fs.writeFileSync(at(`${index}`), text, "hex")),
  (fs, at) => (fs.writeFileSync(at("lone"), "\ud800x", "utf16le"), fs.readFileSync(at("lone"), "utf16le")),
  (fs, at) => [
    [false, true].map((bigint) => fs.statSync(at("file"), { bigint }) instanceof fs.Stats),
    fs.readdirSync(at("dir"), { withFileTypes: true }).map((entry) => entry instanceof fs.Dirent),
  ],
  (fs, at) => (fs.writeFileSync(at("bom"), "\ufeffx"), fs.readFileSync(at("bom"), "utf8")),
  (fs, at) => [fs.readFileSync(pathToFileURL(at("dir/é"))), fs.readFileSync(Buffer.from(at("file")))],
  (fs, at) => ["none", "dangling", "file"].map((name) => kinds(fs.statSync(at(name), { throwIfNoEntry: false }))),
  (fs, at) => fs.readFileSync(at("made"), { flag: "a+" }),
  (fs, at) => [
    fs.readdirSync(at("dir"), "buffer"),
    fs.readdirSync(at("dir"), "hex"),
    fs.readlinkSync(at("link"), "buffer"),
  ],
  (fs, at) => fs.readdirSync(at("dir"), { recursive: true }),
  (fs, at) =>
    fs
      .readdirSync(at("dir"), { recursive: true, withFileTypes: true })
      .map((entry) => [entry.name, entry.parentPath, kinds(entry)]),
  (fs, at) => [
    fs.mkdirSync(at("dir/x/y/"), { recursive: true, mode: 0o750 }),
    fs.mkdirSync(at("down/z"), { recursive: true }),
  ],
  (fs, at) => {
    const [path, directory] = [fs.mkdtempSync(at("t-")), fs.opendirSync(at("dir/sub"))];
    const facts = [path.length, fs.statSync(path).mode, directory.readSync()?.name, directory.readSync()];
    fs.rmdirSync(path);
    directory.closeSync();
    return facts;
  },
  (fs, at) => {
    fs.utimesSync(at("file"), 1, 2.25);
    const { size, mode, nlink, mtimeNs, mtimeMs, mtime } = fs.statSync(at("file"), { bigint: true });
    return [size, mode, nlink, mtimeNs, mtimeMs, mtime, Object.keys(fs.statfsSync(at("file"))).slice(0, 2)];
  },
  (fs, at) => fs.cpSync(at("dir"), at("dir/sub/in"), { recursive: true }),
  (fs, at) => fs.cpSync(at("dir"), at("file"), { recursive: true }),
  (fs, at) => fs.cpSync(at("file"), at("dir")),
  (fs, at) => fs.cpSync(at("dir"), at("new")),
  (fs, at) => fs.cpSync(at("dir"), at("new"), { filter: wrong(() => Promise.resolve(false)), recursive: true }),
  (fs, at) => [fs.writeFileSync(at("file"), "é", wrong({ encoding: "", flag: "" })), fs.readdirSync(at(""), wrong(""))],
  (fs, at) => fs.cpSync(at("file"), at("dir/b"), { force: false }),
  (fs, at) => fs.cpSync(at("file"), at("dir/b"), { force: false, errorOnExist: true }),
  (fs, at) => fs.cpSync(at("dir"), at("empty"), { recursive: true, filter: (from) => !from.endsWith("sub") }),
  (fs, at) => [
    fs.cpSync(at("link"), at("a"), { verbatimSymlinks: true }),
    fs.cpSync(at("link"), at("b"), { dereference: true }),
  ],
  (fs, at) => (
    fs.utimesSync(at("file"), 1, 2),
    fs.cpSync(at("file"), at("new"), { preserveTimestamps: true }),
    fs.statSync(at("new")).mtimeMs
  ),
  (fs, at) => (
    fs.truncateSync(at("file"), 9000),
    fs.appendFileSync(at("file"), "end"),
    fs.copyFileSync(at("file"), at("dir/b"))
  ),
  ...["r", "r+", "w", "w+", "a", "a+", "ax", nodeFs.constants.O_RDWR | nodeFs.constants.O_TRUNC].flatMap((flags) => [
    withFd(flags, (fs, fd) => [fs.writeSync(fd, "XY"), fs.writeSync(fd, "5a", 5, "hex"), fs.fstatSync(fd).size]),
    withFd(flags, (fs, fd) => [fs.readSync(fd, Buffer.alloc(2)), fs.readFileSync(fd, "utf8")]),
    withFd(flags, (fs, fd) => [fs.ftruncateSync(fd, 3), fs.fsyncSync(fd), fs.fdatasyncSync(fd)]),
  ]),
  withFd("r+", (fs, fd) => [
    fs.writeSync(fd, Buffer.from("abcd"), 1, 2, 9),
    fs.writeSync(fd, Buffer.from("abcd"), 3),
    fs.writeFileSync(fd, "!"),
  ]),
  withFd("r+", (fs, fd) => [
    fs.writevSync(fd, [Buffer.from("a"), Buffer.from("bc")], 1),
    fs.writeSync(fd, Buffer.from("xyz"), wrong({ offset: 2 })),
  ]),
  withFd("r", (fs, fd) => {
    const [one, two, three] = [Buffer.alloc(6), Buffer.alloc(2), Buffer.alloc(9, 1)] as const;
    const counts = [
      fs.readSync(fd, one, 1, 2, 3n),
      fs.readSync(fd, one, { offset: 4, position: null }),
      fs.readvSync(fd, [two, three]),
    ];
    return [counts, one, two, three];
  }),
  withFd(
    "r",
    (fs, fd) => (
      fs.fchmodSync(fd, 0o640),
      fs.fchownSync(fd, -1, -1),
      fs.futimesSync(fd, 7, 8),
      times(fs.fstatSync(fd))
    ),
  ),
  withFd("r", (fs, fd) => fs.readSync(fd, Buffer.alloc(2), 0, 3, null)),
  withFd("r", (fs, fd) => fs.readSync(fd, Buffer.alloc(2), 0, 1, -2)),
  withFd("r+", (fs, fd) => fs.writeSync(fd, wrong(5))),
  (fs) => fs.closeSync(9999),
  (fs) => fs.fstatSync(-1),
  (fs) => fs.readFileSync(wrong(undefined)),
  (fs) => [fs.existsSync(wrong(undefined)), fs.existsSync("")],
  (fs) => fs.statSync("a\0b"),
  (fs) => fs.statSync(new URL("data:x")),
  (fs, at) => fs.openSync(at("file"), "rw"),
  (fs, at) => fs.readFileSync(at("file"), wrong("klingon")),
  (fs, at) => fs.writeFileSync(at("file"), wrong({})),
  (fs, at) => fs.chmodSync(at("file"), "rwx"),
  (fs, at) => fs.utimesSync(at("file"), NaN, 0),
];

async function compare(perform: Case, name: string): Promise<void> {
  const root = nodeFs.realpathSync(scratch());
  const { fs } = await Job.create();
  fs.mkdirSync(root, { recursive: true });
  fs.chmodSync(root, 0o700);
  assert.deepEqual(
    { name, ...outcome(fs as unknown as Fs, root, perform) },
    { name, ...outcome(nodeFs, root, perform) },
  );
}

const title = (perform: unknown) =>
  String(perform)
    .replace(/\(fs[^)]*\) ?=>|\bfs\./g, "")
    .slice(0, 90);

for (const call of ON_EVERY_PATH) {
  test(`as in node:fs, on every kind of path: ${title(call)}`, async () => {
    for (const path of PATHS) {
      const perform: Case = (fs, at) => call(fs, at(path), at);
      await compare(Object.assign(perform, { toString: () => String(call) }), path);
    }
  });
}

for (const perform of CASES) test(`as in node:fs: ${title(perform)}`, () => compare(perform, ""));

test("job.fs has all that node:fs has, so that no library falls back on the host", async () => {
  const { fs } = await Job.create();
  const missing = (ours: object, nodes: object) => Object.keys(nodes).filter((name) => !(name in ours));
  assert.deepEqual([missing(fs, nodeFs), missing(fs.promises, nodeFs.promises)], [[], []]);
  assert.throws(() => fs.watch("/"), { code: "ENOSYS" });
  for (const [name, value] of Object.entries(fs.constants).filter(([name]) => !/^O_(DIRECT|NOFOLLOW)/.test(name))) {
    assert.equal(value, nodeFs.constants[name as keyof Fs["constants"]], name);
  }
});

test("results are instances of the exported classes, and a console shows their names", async () => {
  const { fs } = await Job.create();
  const [stats, directory] = [fs.statSync("/"), fs.opendirSync("/")];
  assert.ok(stats instanceof Stats && directory instanceof Dir && directory.readSync() instanceof Dirent);
  assert.ok(!(directory.readSync() instanceof Stats));
  assert.match(inspect(stats), /^Stats \{/);
});

test("a Dir can be read by `for await`, which closes it", async () => {
  const [directory, names] = [(await Job.create()).fs.opendirSync("/"), [] as string[]];
  for await (const { name } of directory) names.push(name);
  assert.deepEqual(names.sort(), ["dev", "tmp"]);
  assert.throws(() => directory.readSync(), { code: "ERR_DIR_CLOSED" });
});

test("the owner of a link itself, and of a file without a name, can be set", async () => {
  const { fs } = await Job.create();
  const fd = fs.openSync("/file", "w");
  fs.symlinkSync("file", "/link");
  fs.lchownSync("/link", 5, 6);
  fs.unlinkSync("/file");
  fs.fchownSync(fd, 7, -1);
  fs.fchmodSync(fd, 0o4700);
  const [link, file] = [fs.lstatSync("/link"), fs.fstatSync(fd)];
  assert.deepEqual([link.uid, link.gid, file.uid, file.gid, file.mode], [5, 6, 7, 0, 0o104700]);
});

test("long listings, large files, holes and names that are not UTF-8 come through whole", async () => {
  const job = await Job.create({ bare: true });
  const names = Array.from({ length: 5000 }, (_, index) => `${index}-`.padEnd(1 + (index % 200), "x")).sort();
  for (const name of names) job.fs.writeFileSync(name, "");
  assert.deepEqual(job.fs.readdirSync("/"), names);

  const [odd, large] = [Uint8Array.of(0x2f, 0xff), Buffer.alloc(3_500_000, "abcdefg")];
  job.fs.writeFileSync(odd, large);
  assert.ok(large.equals(job.fs.readFileSync(odd)));
  assert.deepEqual(job.fs.readdirSync("/", "buffer").at(-1), Buffer.of(0xff));
  job.fs.truncateSync(odd, 2 ** 40);
  job.fs.copyFileSync(odd, "/copy");
  assert.deepEqual([job.fs.statSync("/copy").size, job.usage().bytes < 10e6], [2 ** 40, true]);
  assert.throws(() => job.fs.readFileSync(odd), { code: "ERR_FS_FILE_TOO_LARGE" });
});
