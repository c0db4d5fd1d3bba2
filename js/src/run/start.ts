// What a thread starts with.

import { toBytes } from "../bytes.js";
import { errnoRow, Failure, type Component } from "../component/component.js";
import { ErrnoError } from "../errors.js";

/** Variables by name. As in `process.env`, one that is undefined is not set. */
export type Environment = Readonly<Record<string, string | undefined>>;

function toCString(text: string, what: string): Uint8Array {
  if (text.includes("\0")) throw new TypeError(`${what} has a null character: ${JSON.stringify(text)}`);
  return toBytes(text, what);
}

export function encodeArgs(args: unknown): Uint8Array[] {
  if (!Array.isArray(args)) throw new TypeError("args must be an array");
  return args.map((arg) => toCString(String(arg), "an argument"));
}

export function encodeEnv(...layers: unknown[]): Uint8Array[] {
  if (layers.some((env) => env !== undefined && (typeof env !== "object" || Array.isArray(env)))) {
    throw new TypeError("env must be an object");
  }
  const variables = Object.entries(Object.assign({}, ...layers) as Environment);
  return variables.flatMap(([name, value]) => (value === undefined ? [] : toCString(`${name}=${value}`, "a variable")));
}

/** How many threads each job is running, and whether the first put preopens of its own in place of the root. */
const occupancy = new WeakMap<Component, { threads: number; ownPreopens: boolean }>();

/** Counts a thread into the job. Threads share descriptors, so one with preopens of its own must be alone. */
export function beginThread(component: Component, ownPreopens = false): void {
  const others = occupancy.get(component) ?? { threads: 0, ownPreopens: false };
  if (others.threads > 0 && (ownPreopens || others.ownPreopens)) {
    const advice = "an instance with `preopens` must be alone in its job: close() the running one, or use another job";
    throw new ErrnoError(advice, { code: "EBUSY" });
  }
  try {
    component.control.beginThread({});
    occupancy.set(component, { threads: others.threads + 1, ownPreopens });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    throw new ErrnoError("the job has as many threads as maxThreads allows", { code: errnoRow(error.errno).name });
  }
}

export function endThread(component: Component): void {
  const present = occupancy.get(component);
  if (present) present.threads -= 1;
  if (!component.dead) component.control.endThread();
}
