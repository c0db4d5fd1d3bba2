// Storage that lasts, in a directory and in OPFS. The edge example's tests cover Durable Objects.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";

import { Job, type FileSystem, type JobOptions } from "sandtree";
import { Job as WorkerJob } from "sandtree/worker";

import { inPage, visitPackage } from "./browser.js";
import { describeTree, PACKAGE, program, savedByRust, scratch } from "./support.js";

const layersOf = (store: string) =>
  readdirSync(store)
    .filter((name) => name.endsWith(".tar"))
    .map((name) => `${store}/${name}`);
const treeOf = ({ fs }: Job) => describeTree(fs, ["mode", "size", "nlink"]);

/** Random changes among a few names, so that they often meet. The same seed makes the same ones. */
function shuffler(seed: number) {
  const below = (limit: number) => (seed = (seed * 48271) % 0x7fffffff) % limit;
  const path = () => Array.from({ length: 1 + below(3) }, () => `/${"abc".charAt(below(3))}`).join("");
  return (fs: FileSystem) => {
    const [one, other, number] = [path(), path(), below(1000)];
    const steps = [
      () => fs.mkdirSync(one, { recursive: true }),
      () => fs.mkdirSync(one, { recursive: true }),
      () => fs.writeFileSync(one, String(number)),
      () => fs.appendFileSync(one, "+"),
      () => fs.rmSync(one, { recursive: true }),
      () => fs.renameSync(one, other),
      () => fs.linkSync(one, other),
      () => fs.symlinkSync(other, one),
      () => fs.chmodSync(one, number % 0o1000),
    ];
    try {
      steps[below(steps.length)]?.();
    } catch {
      // Most of them do not fit the tree.
    }
  };
}

/** A directory handle in memory, whose changes can be cut off as a closing tab's are. */
class Handle {
  readonly name = "";
  readonly files = new Map<string, Blob>();
  changesLeft = Infinity;

  #change(name: string, blob?: Blob) {
    if (this.changesLeft-- <= 0) throw new Error("cut off");
    return blob ? this.files.set(name, blob) : this.files.delete(name);
  }

  keys = () => this.files.keys();
  removeEntry = (name: string) => this.#change(name);

  getFileHandle(name: string) {
    const pieces: BlobPart[] = [];
    if (!this.files.has(name)) this.#change(name, new Blob([]));
    const stream = {
      write: (piece: BlobPart) => pieces.push(piece),
      close: () => this.#change(name, new Blob(pieces)),
    };
    return { getFile: () => this.files.get(name), createWritable: () => stream };
  }
}

async function baseImage(): Promise<Uint8Array> {
  const [job, shuffle] = [await Job.create(), shuffler(7)];
  for (let count = 0; count < 60; count++) shuffle(job.fs);
  return job.save();
}

test("many jobs leave what one job would, in a few layers that the command opens", async () => {
  const [store, images] = [`${scratch()}/new/store`, [await baseImage()]];
  const [model, ours, theirs] = [await Job.create({ images }), shuffler(1), shuffler(1)];
  for (let run = 0; run < 80; run++) {
    const job = await Job.create({ images, store });
    assert.deepEqual([treeOf(job), job.changes()], [treeOf(model), []], `run ${run}`);
    for (let count = 1; count <= 12; count++) {
      ours(job.fs);
      theirs(model.fs);
      if (count % 6 === 0) await job.persist({ compact: run === 50 && count === 12 });
    }
    assert.ok(layersOf(store).length <= 9);
  }
  const { whole } = savedByRust({ images: [...images, ...layersOf(store).map((path) => readFileSync(path))] });
  assert.deepEqual(treeOf(await Job.create({ images: [whole] })), treeOf(model));
});

test("a persist that is cut off at any step leaves the old state, and can be tried again", async (context) => {
  Object.defineProperty(globalThis, "navigator", {
    value: { locks: { request: (_: string, work: () => unknown) => work() } },
    configurable: true,
  });
  context.after(() => Reflect.deleteProperty(globalThis, "navigator"));
  const [handle, shuffle] = [new Handle(), shuffler(3)];
  const options = { images: [await baseImage()], store: handle } as unknown as JobOptions;
  // Another object, so that nothing is remembered of it.
  const stored = async () =>
    treeOf(await Job.create({ ...options, store: Object.assign(new Handle(), { files: handle.files }) as never }));
  let mostCuts = 0;
  for (let run = 0; run < 20; run++) {
    const job = await Job.create(options);
    const old = treeOf(job);
    for (let count = 0; count < 12; count++) shuffle(job.fs);
    for (let cuts = 0; ; mostCuts = Math.max(mostCuts, ++cuts)) {
      handle.changesLeft = cuts;
      if (
        await job.persist().then(
          () => true,
          () => false,
        )
      )
        break;
      assert.deepEqual(await stored(), old, `run ${run}, cut ${cuts}`);
    }
    assert.deepEqual(await stored(), treeOf(job));
  }
  assert.ok(mostCuts > 4, "no merge was cut off");
});

test("a small change leaves a large layer alone, and compacting frees what was deleted", async () => {
  const store = scratch();
  const session = async (change: (fs: FileSystem) => void, compact = false) => {
    const job = await Job.create({ store });
    change(job.fs);
    await job.persist({ compact });
  };
  await session((fs) => fs.writeFileSync("/large", Buffer.alloc(20 << 20, "x")));
  const { ino } = statSync(`${store}/0001.tar`);
  for (let run = 0; run < 20; run++) await session((fs) => fs.appendFileSync("/log", "x"));
  await session((fs) => fs.rmSync("/large"));
  assert.equal(statSync(`${store}/0001.tar`).ino, ino);
  await session((fs) => assert.equal(fs.statSync("/log").size, 20), true);
  assert.deepEqual(readdirSync(store), ["0001.tar", "version"]);
  assert.ok(statSync(`${store}/0001.tar`).size < 10_000);
});

test("of two jobs, the second to persist is refused; one that changed nothing is in nobody's way", async () => {
  const store = scratch();
  const [reader, ...writers] = await Promise.all([Job.create({ store }), Job.create({ store }), Job.create({ store })]);
  await reader.persist();
  const codes = await Promise.all(
    writers.map((job, index) => {
      job.fs.writeFileSync(`/tmp/${index}`, "");
      return job.persist().then(
        () => "",
        (error: unknown) => (error as { code: string }).code,
      );
    }),
  );
  assert.deepEqual(codes.toSorted(), ["", "ESTALE"]);
  assert.deepEqual((await Job.create({ store })).fs.readdirSync("/tmp"), [String(codes.indexOf(""))]);
  await assert.rejects((await Job.create()).persist(), /needs the job option `store`/);
  await assert.rejects(Job.create({ store: {} as string }), /store must be/);
});

test("processes that race and are killed lose no persisted change, and tear none", async () => {
  const store = scratch();
  const script = `import { writeSync } from "node:fs"; import { Job } from "sandtree";
    for (;;) {
      const job = await Job.create({ store: process.argv[1] });
      job.fs.appendFileSync("/count", "x");
      job.fs.writeFileSync("/large", Buffer.alloc(1 << 20, job.fs.statSync("/count").size));
      await job.persist().then(() => writeSync(1, "x"), (error) => { if (error.code !== "ESTALE") throw error; });
    }`;
  let [confirmed, kills] = [0, 0];
  const work = async () => {
    for (let round = 0; round < 3; round++, kills++) {
      const child = spawn("node", ["--input-type=module", "-e", script, store], {
        cwd: PACKAGE,
        stdio: ["ignore", "pipe", "inherit"],
      });
      const closed = once(child, "close");
      await Promise.race([
        closed,
        once(
          child.stdout.on("data", (marks: Buffer) => (confirmed += marks.length)),
          "data",
        ),
      ]);
      await setTimeout(Math.random() * 300);
      child.kill("SIGKILL");
      assert.deepEqual(await closed, [null, "SIGKILL"]);
    }
  };
  await Promise.all([work(), work()]);
  const { fs } = await Job.create({ store });
  const count = fs.statSync("/count").size;
  assert.ok(count >= confirmed && count <= confirmed + kills, `${count} stored, ${confirmed} confirmed`);
  assert.ok(Buffer.alloc(1 << 20, count).equals(fs.readFileSync("/large")));
  assert.deepEqual(
    readdirSync(store).filter((name) => name.startsWith(".")),
    [],
  );
});

test("a Worker's job still has its stored files after a merge and a forced stop", async () => {
  const store = scratch();
  for (const name of ["a", "b", "c"]) {
    const job = await WorkerJob.create({ store });
    await job.fs.writeFile(name, Buffer.alloc(9 << 20, name));
    await job.persist();
    if (name === "c") {
      assert.equal(
        (await job.run(program("fixtures/tool"), { args: ["tool", "rm", "/a", "spin"], timeout: 500 })).status,
        124,
      );
      assert.ok(Buffer.alloc(9 << 20, "b").equals(await job.fs.readFile("/b")));
      await job.persist();
    }
    job.close();
  }
  assert.equal(layersOf(store).length, 2);
  assert.deepEqual((await Job.create({ store })).fs.readdirSync("/"), ["b", "c", "dev", "tmp"]);
});

test("in Chromium, two tabs share OPFS without loss, and a tab that leaves in the middle tears nothing", async (context) => {
  const page = await visitPackage(context);
  const [other] = await Promise.all([page.waitForEvent("popup"), page.evaluate("void open('/', '', 'noopener')")]);
  const count = `async function count() {
    const job = await Job.create({ store: opfs });
    job.fs.appendFileSync("/count", "x");
    job.fs.writeFileSync("/large", new Uint8Array(1 << 20).fill(job.fs.statSync("/count").size));
    await job.persist().catch((error) => (error.code === "ESTALE" ? count() : Promise.reject(error)));
  }`;
  const read = `const { fs } = await Job.create({ store: opfs });
    const count = fs.statSync("/count").size;
    return fs.readFileSync("/large").every((byte) => byte === count % 256) && count;`;
  await Promise.all(
    [page, other].map((tab) => inPage(tab, "index", `${count} for (let n = 0; n < 10; n++) await count();`)),
  );
  assert.equal(await inPage(page, "index", read), 20);
  for (let round = 0; round < 4; round++) {
    await inPage(other, "index", `${count} await count(); void (async () => { for (;;) await count(); })();`);
    await other.reload();
    assert.ok(Number(await inPage(page, "index", read)) > 20 + round);
  }
});
