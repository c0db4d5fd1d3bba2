// `npm run bench:edge`: what the 1,000th request to a sandbox of the edge example costs, beside the 10th.

import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import { startExample } from "../examples/edge/workerd.js";

/** Requests are timed in spans of this many, so that the merging of layers counts. */
const SPAN = 16;
const ROUNDS = 7;

const WORKLOADS: Record<string, (number: number) => [method: string, path: string, body?: string]> = {
  "run a program": () => ["POST", "run?arg=/tmp"],
  "add a file": (number) => ["PUT", `files/in/${number}`, "x".repeat(1000)],
};

const state = mkdtempSync(join(tmpdir(), "sandtree-"));
const { url, stop } = await startExample(state);
try {
  for (const [index, [name, workload]] of Object.entries(WORKLOADS).entries()) {
    const send = async (sandbox: string, number: number) => {
      const [[method, path, body], start] = [workload(number), performance.now()];
      const response = await fetch(new URL(`/${sandbox}-${index}/${path}`, url), { method, body });
      const answer = await response.text();
      if (!response.ok) throw new Error(answer);
      return performance.now() - start;
    };
    let [age, young, old] = [1, 0, 0];
    while (age < 1000) await send("old", age++);
    // Young and old take turns, so that both meet the same noise.
    for (let round = 0; round < ROUNDS; round++) {
      for (let number = 1; number < 10; number++) await send(`young${round}`, number);
      for (let number = 10; number < 10 + SPAN; number++) {
        young += await send(`young${round}`, number);
        old += await send("old", age++);
      }
    }
    const mean = (total: number) => `${(total / ROUNDS / SPAN).toFixed(1)} ms`;
    console.log(
      `${name}: from the 10th ${mean(young)}, from the 1,000th ${mean(old)}, ratio ${(old / young).toFixed(2)}`,
    );
  }
} finally {
  await stop();
  rmSync(state, { recursive: true });
}
