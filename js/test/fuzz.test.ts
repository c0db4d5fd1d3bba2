import assert from "node:assert/strict";
import { test } from "node:test";

import { Job } from "sandtree";

import { assemble } from "./support.js";

const MEMORY_SIZE = 1 << 16;
/** The parameters that are 64 bits wide. */
const WIDE: Record<string, number[]> = {
  ...{ clock_time_get: [1], fd_advise: [1, 2], fd_allocate: [1, 2], fd_fdstat_set_rights: [1, 2], fd_seek: [1] },
  ...{ fd_filestat_set_size: [1], fd_filestat_set_times: [1, 2], fd_pread: [3], fd_pwrite: [3], fd_readdir: [3] },
  ...{ path_filestat_set_times: [4, 5], path_open: [5, 6], set_receive_timeout: [1] },
};
const EDGES = [-1, -8, 2 ** 31 - 1, -(2 ** 31), MEMORY_SIZE, MEMORY_SIZE - 1, MEMORY_SIZE - 4, 1024, 1025, 0x1000];
const WIDE_EDGES = [0n, 1n, 66n, -1n, 2n ** 31n, 2n ** 63n - 1n, -(2n ** 63n)];

test("whatever a program passes, a call returns an errno and the job lives", async () => {
  const module = await WebAssembly.compile(await assemble('(module (memory (export "memory") 1))'));
  let seed = 1;
  const random = (limit: number) => (seed = (seed * 48271) % 0x7fffffff) % limit;
  const pick = <T>(items: T[]) => items[random(items.length)] as T;
  const succeeded = new Set<string>();

  for (let round = 0; round < 30; round++) {
    const job = await Job.create({ profile: pick(["posix", "ibm-i", "zos"] as const), maxBytes: "1MiB", trace() {} });
    const wasi = job.wasi({ args: ["fuzz"], stdin: "input", stdout() {}, stderr() {} });
    const instance = new WebAssembly.Instance(module);
    wasi.initialize(instance);
    const memory = new Uint8Array((instance.exports.memory as WebAssembly.Memory).buffer);
    // One ends the program, and the other may sleep for good.
    const imports = Object.values(wasi.getImportObject()).flatMap((functions) => Object.entries(functions));
    const calls = imports.filter(([name]) => name !== "proc_exit" && name !== "poll_oneoff");

    for (let count = 0; count < 3000; count++) {
      // Short names, then small buffers.
      memory.set(Buffer.from("ab/../tmp/c\0\xff", "latin1"));
      new Uint32Array(memory.buffer, 16, 4).set([100, random(50), 200, pick([9, -1, 0])]);
      const [name, call] = pick(calls);
      const narrow = () => (random(12) === 0 ? pick(EDGES) : pick([0, 0, 1, 1, 2, 3, 3, 4, 5, 6, 16]));
      const params = Array.from({ length: 9 }, (_, at) => (WIDE[name]?.includes(at) ? pick(WIDE_EDGES) : narrow()));
      const errno = call(...(params as never[]));
      assert.ok(Number.isInteger(errno) && errno >= 0, `${name}(${params.join()}) gave ${errno}`);
      if (errno === 0) succeeded.add(name);
    }
    wasi.close();
    assert.ok(job.save().length > 0);
  }
  assert.ok(succeeded.size > 40, `only ${succeeded.size} functions ever succeeded`);
});
