// Images that are read from where they are: directories, large archives, and sources of the user's own.

import assert from "node:assert/strict";
import { openAsBlob, readFileSync, renameSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { Image, Job, type ImageSource } from "sandtree";
import { Job as WorkerJob } from "sandtree/worker";

import { inPage, visitPackage } from "./browser.js";
import { describeTree, savedByRust, scratch, sh, tool } from "./support.js";

const over = async (image: Promise<Image>) => Job.create({ images: [await image] });

/** Two gibibytes of zeros that take no room on the disk, and then a small file. */
function hugeArchive(): string {
  const directory = scratch();
  sh(
    directory,
    `truncate -s 2G big; tar -c big | head -c 512 >huge.tar; truncate -s +2G huge.tar; echo end >last; tar -c last >>huge.tar`,
  );
  return `${directory}/huge.tar`;
}

test("a directory is what the Rust host shows, and is never written", async () => {
  const directory = scratch();
  sh(
    directory,
    `mkdir -m 750 d; echo one >d/f; ln d/f hard; ln -s d/f soft; mkfifo pipe; echo x >"$(printf 'odd\\377')"`,
  );
  const job = await over(Image.directory(directory));
  const rust = await Job.create({ bare: true, images: [savedByRust({ options: ["--dir", `${directory}::/`] }).whole] });
  const fields = ["mode", "size", "mtimeMs", "uid"] as const;
  const expected = Object.entries(describeTree(rust.fs, fields)).filter(([path]) => !/^\/(dev|tmp)/.test(path));
  assert.deepEqual(describeTree(job.fs, fields), Object.fromEntries(expected));

  assert.equal((await tool(job, "put /hard two put /tmp/t x cat /soft")).stdout, "two");
  assert.equal(readFileSync(`${directory}/hard`, "utf8"), "one\n");
  await assert.rejects(Image.directory(`${directory}/none`), { code: "ENOENT" });
  await assert.rejects(Image.directory(`${directory}/hard`), { code: "ENOTDIR" });
});

test("no link leads out of a directory, even one that replaces a directory", async () => {
  const top = scratch();
  sh(
    top,
    `mkdir -p in/d out; echo secret >out/f; echo mine >in/d/g; ln -s ../out/f in/up; ln -s "$PWD/out/f" in/absolute`,
  );
  const { fs } = await over(Image.directory(`${top}/in`));
  const fd = fs.openSync("/d/g");
  sh(top, "mv in/d in/old; ln -s ../out in/d; echo evil >out/g");
  for (const path of ["/up", "/absolute", "/d/f", "/../out/f"])
    assert.throws(() => fs.readFileSync(path), { code: "ENOENT" });
  assert.throws(() => fs.readFileSync(fd), { code: "ESTALE" });
});

test("a job sees the host's changes, except in files that it has changed itself", async () => {
  const directory = scratch();
  const large = Buffer.alloc(9 << 20, "old\n");
  const replace = (name: string, data: string | Buffer) => {
    writeFileSync(`${directory}/new`, data);
    renameSync(`${directory}/new`, `${directory}/${name}`);
  };
  for (const [name, data] of Object.entries({ read: "old", moved: "old", large })) replace(name, data);
  const { fs } = await over(Image.directory(directory));
  assert.deepEqual([fs.readdirSync("/").length, fs.readFileSync("/read", "utf8")], [3, "old"]);
  fs.renameSync("/moved", "/mine");
  fs.appendFileSync("/large", "more");
  for (const name of ["read", "moved", "large", "added"]) replace(name, "newer");
  assert.equal(fs.readFileSync("/read", "utf8"), "newer");
  await setTimeout(600);
  assert.ok(fs.readdirSync("/").includes("added"));
  assert.equal(fs.readFileSync("/mine", "utf8"), "old");
  assert.ok(Buffer.concat([large, Buffer.from("more")]).equals(fs.readFileSync("/large")));
});

test("a job over a 2 GiB archive does not take its memory", async () => {
  const [path, before] = [hugeArchive(), process.memoryUsage.rss()];
  const image = await Image.open(path);
  const jobs = [await Job.create({ images: [image] }), await WorkerJob.create({ images: [image] })];
  jobs.push(await WorkerJob.create({ images: [await openAsBlob(path)] }));
  for (const job of jobs) assert.equal(await (job as WorkerJob).fs.readFileSync("/last", "utf8"), "end\n");
  assert.ok(process.memoryUsage.rss() - before < 300 << 20);

  sh("/", `echo >>'${path}'`);
  assert.throws(() => (jobs[0] as Job).fs.readFileSync("/last"), { code: "ESTALE" });
});

test("a compressed archive on disk is unpacked to a file, and a zip file is read in place", async () => {
  const directory = scratch();
  sh(directory, "seq 3000000 >f; tar -c f | zstd -q -1 >a.tzst; zip -q0 a.zip f");
  for (const name of ["a.tzst", "a.zip"]) {
    const { fs } = await over(Image.open(`${directory}/${name}`));
    assert.ok(readFileSync(`${directory}/f`).equals(fs.readFileSync("/f")));
  }
  await assert.rejects(Image.open(`${directory}/f`), { name: "ArchiveError", message: /\/f: / });
});

test("a source is asked only for what is used, and whatever it does wrong is an errno", async (context) => {
  const warn = context.mock.method(console, "warn", () => undefined);
  const asked: string[] = [];
  const source: ImageSource = {
    list(path) {
      asked.push(path);
      if (path === "/private") throw Object.assign(new Error("no"), { code: "EACCES" });
      if (path === "/wrong") return [{ name: "../up", type: "directory" }];
      const directories = ["private", "wrong", "unused"].map((name) => ({ name, type: "directory" }) as const);
      return [...directories, { name: "f", type: "file", size: 2 }, { name: "short", type: "file", size: 3 }];
    },
    read: () => Buffer.from("hi"),
  };
  const job = await over(Image.from(source));
  assert.throws(() => job.fs.readdirSync("/private"), { code: "EACCES" });
  assert.throws(() => job.fs.readdirSync("/wrong"), { code: "EIO" });
  assert.throws(() => job.fs.readFileSync("/short"), { code: "EIO" });
  assert.match(String(warn.mock.calls.at(-1)?.arguments), /must give 3 bytes/);
  assert.equal((await tool(job, "cat /f")).stdout, "hi");
  assert.deepEqual([...new Set(asked)], ["/", "/private", "/wrong"]);
});

test("in Chromium, OPFS, a picked folder and a 2 GiB file are read on demand", async (context) => {
  const [page, folder] = [await visitPackage(context), scratch()];
  sh(folder, "mkdir d; printf '\\357\\273\\277\\200\\0\\377' >d/f");
  await page.setContent('<input id="archive" type="file"><input id="folder" type="file" webkitdirectory>');
  await page.setInputFiles("#archive", hugeArchive());
  await page.setInputFiles("#folder", folder);
  for (const entry of ["index", "worker"] as const) {
    const seen = await inPage(
      page,
      entry,
      `const file = await (await opfs.getDirectoryHandle("kept", { create: true })).getFileHandle("g", { create: true });
      const put = (text) => file.createWritable().then((stream) => stream.write(text).then(() => stream.close()));
      await put("stored");
      Blob.prototype.arrayBuffer = Blob.prototype.stream = undefined;
      const images = [await Image.load(archive.files[0]), await Image.directory(folder.files), await Image.directory(opfs)];
      const [job, stale] = [await Job.create({ images }), await Job.create({ images: [await Image.directory(opfs)] })];
      const seen = [text((await tool(job, "cat /last cat /kept/g")).stdout), [...(await job.fs.readFileSync("/d/f"))]];
      await put("changed");
      try { await stale.fs.readFileSync("/kept/g"); } catch (error) { seen.push(error.code); }
      return seen;`,
    );
    assert.deepEqual(seen, ["end\nstored", [0xef, 0xbb, 0xbf, 0x80, 0, 0xff], "ESTALE"]);
  }
});
