// Runs fsbench on each JavaScript host in turn, round after round, and reports each workload's best time.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { parseArgs } from "node:util";

import { transpile } from "../test/jco.js";
import { scratch } from "../test/support.js";
import { COMPONENT_HOSTS, HOSTS, ROUND_SCRIPT } from "./hosts.js";

const { values: options, positionals } = parseArgs({
  options: {
    json: { type: "boolean", default: false },
    rounds: { type: "string", default: "5" },
    scale: { type: "string", default: "1" },
  },
  allowPositionals: true,
});
const [program] = positionals;
if (program === undefined) {
  console.error("usage: npm run bench -- [--json] [--rounds N] [--scale N] FSBENCH.wasm");
  process.exit(2);
}

/** fsbench stops at the first workload that a host cannot do. Only the shim, which has no links, may. */
function round(host: string, path: string): [workload: string, nanoseconds: number][] {
  const args = [...process.execArgv, "--no-warnings", ROUND_SCRIPT, host, path, options.scale];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8" });
  const last = host === "browser_wasi_shim" ? "readv" : "readlink";
  if (!stdout.includes(last)) throw new Error(`fsbench failed on ${host}:\n${stderr}`);
  return [...stdout.matchAll(/^(\S+) (\d+)$/gm)].map(([, workload = "", time]) => [workload, Number(time)]);
}

const path = resolve(process.env.INIT_CWD ?? "", program);
const isComponent = readFileSync(path)[6] === 1;
const runnable = isComponent ? await transpile(path, scratch()) : path;

const nanoseconds: Record<string, Record<string, number>> = {};
for (let count = 0; count < Number(options.rounds); count++) {
  for (const host of Object.keys(isComponent ? COMPONENT_HOSTS : HOSTS)) {
    const best = (nanoseconds[host] ??= {});
    for (const [workload, time] of round(host, runnable)) {
      best[workload] = Math.min(best[workload] ?? Infinity, time);
    }
  }
}

if (options.json) {
  console.log(
    JSON.stringify({
      node: process.version,
      rounds: Number(options.rounds),
      scale: Number(options.scale),
      nanoseconds,
    }),
  );
} else {
  const line = ([first = "", ...rest]: string[]) =>
    console.log(first.padEnd(16) + rest.map((cell) => cell.padStart(22)).join(""));
  line(["ns per operation", ...Object.keys(nanoseconds)]);
  for (const [workload, own] of Object.entries(nanoseconds.sandtree ?? {})) {
    const cell = (time: number | undefined) =>
      time === undefined ? "cannot" : `${time} (${(time / own).toFixed(2)}x)`;
    line([workload, ...Object.values(nanoseconds).map((times) => cell(times[workload]))]);
  }
}
