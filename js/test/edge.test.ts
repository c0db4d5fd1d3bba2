// The edge example, in real workerd.

import assert from "node:assert/strict";
import { test } from "node:test";

import { Job } from "sandtree";

import { startExample } from "../examples/edge/workerd.js";
import { scratch } from "./support.js";

type Ask = (method: string, path: string, body?: BodyInit) => Promise<Response>;

async function withWorkerd(state: string, use: (ask: Ask) => Promise<void>): Promise<void> {
  const { url, stop } = await startExample(state);
  await use((method, path, body) => fetch(new URL(path, url), { method, body: body ?? null })).finally(stop);
}

const run = async (ask: Ask, sandbox: string) =>
  (await (await ask("POST", `/${sandbox}/run?arg=/in`)).json()) as { status: number; stdout: string; changes: unknown };

test("a sandbox's changes are its own, and are still there after workerd restarts", async () => {
  const state = scratch();
  const large = Buffer.alloc(3_000_000, "large\n");
  await withWorkerd(state, async (ask) => {
    assert.equal((await ask("PUT", "/one/files/in/a%20b", large)).status, 204);
    const { status, stdout } = await run(ask, "one");
    assert.equal(status, 0);
    assert.match(stdout, /^\/in\/a b +3000000 bytes {2}large\nThat was run 1\.\n$/);
  });
  await withWorkerd(state, async (ask) => {
    const { stdout, changes } = await run(ask, "one");
    assert.match(stdout, /That was run 2/);
    assert.deepEqual(changes, [{ kind: "modified", path: "/var/survey.log" }]);
    assert.ok(large.equals(new Uint8Array(await (await ask("GET", "/one/files/in/a%20b")).arrayBuffer())));
    assert.equal((await ask("GET", "/other/files/in/a%20b")).status, 404);
  });
});

test("requests at the same time lose no change, also as layers are merged", () =>
  withWorkerd(scratch(), async (ask) => {
    await Promise.all(Array.from({ length: 40 }, () => run(ask, "busy")));
    const { fs } = await Job.create({ images: [await (await ask("GET", "/busy/archive")).blob()] });
    assert.match(fs.readFileSync("/var/survey.log", "utf8"), /^(run \d+: .*\n){39}run 40: .*\n$/);
  }));

test("a request that is refused changes nothing", () =>
  withWorkerd(scratch(), async (ask) => {
    assert.equal((await ask("PUT", "/full/files/huge", new Uint8Array(9 << 20))).status, 507);
    const statuses = ["files/huge", "files/%00", "files/%zz", "files/dev/zero", "unknown"].map(
      async (path) => (await ask("GET", `/full/${path}`)).status,
    );
    assert.deepEqual(await Promise.all(statuses), [404, 400, 400, 400, 404]);
  }));

test("a sandbox that is full refuses more, until files are emptied", () =>
  withWorkerd(scratch(), async (ask) => {
    const put = async (name: string, size: number) =>
      (await ask("PUT", `/full/files/${name}`, Buffer.alloc(size << 20, name))).status;
    const statuses = [];
    for (const name of "aaaaabcd") statuses.push(await put(name, 7));
    statuses.push(await put("a", 0), await put("d", 7));
    assert.deepEqual(statuses, [...Array<number>(7).fill(204), 507, 204, 204]);
  }));
