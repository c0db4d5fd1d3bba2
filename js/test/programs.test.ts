// The Rust host's WASI 0.1 test programs, from the same files and with the same expectations.

import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { Job, type JobOptions } from "sandtree";

import { PROGRAMS, run, sh } from "./support.js";

const DIRECTORY = join(PROGRAMS, "wasi");

/** Any other field is a job option, spelled as on the command line. */
interface Expectations {
  root?: string;
  args?: string[];
  exit_code?: number;
  stdin?: string;
  stdout?: string;
  stderr?: string;
  fault?: string[];
  mount?: string[];
}

function jobOptions(root: string | undefined, { fault = [], mount = [], ...rest }: Expectations): JobOptions {
  const camelCase = (name: string) => name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());
  return {
    ...Object.fromEntries(Object.entries(rest).map(([name, value]) => [camelCase(name), value])),
    images: root === undefined ? [] : [sh(join(DIRECTORY, root), "tar --sort=name -c .")],
    faults: fault,
    mounts: Object.fromEntries(mount.map((mount) => mount.split("::") as [string, string])),
  };
}

const names = readdirSync(DIRECTORY).flatMap((file) => /^(.*)\.wasm$/.exec(file)?.[1] ?? []);
assert.ok(names.length > 20, "run `cargo xtask programs`");

for (const name of names) {
  test(`the program ${name} holds`, async () => {
    const file = join(DIRECTORY, `${name}.json`);
    const expected = (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : {}) as Expectations;
    const { root, args = [], exit_code: status = 0, stdin = "", stdout, stderr, ...options } = expected;
    const result = await run(await Job.create(jobOptions(root, options)), `wasi/${name}`, args, { stdin });
    assert.equal(result.status, status, result.stderr + String(result.error));
    if (stdout !== undefined) assert.equal(result.stdout, stdout);
    if (stderr !== undefined) assert.equal(result.stderr, stderr);
  });
}
