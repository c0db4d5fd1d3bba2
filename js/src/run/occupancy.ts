// Counts threads into a job and out of it.

import { errnoRow, Failure, type Component } from "../component/component.js";
import { embedder } from "../component/imports.js";
import { ErrnoError } from "../errors.js";

/** How many threads each job is running, and whether the first put preopens of its own in place of the root. */
const occupancy = new WeakMap<Component, { threads: number; ownPreopens: boolean }>();

/** A thread that may have ended unseen. It is asked to make way before another begins. */
export const lingering = new WeakMap<Component, () => void>();

function count(component: Component, change: number): void {
  const present = occupancy.get(component);
  if (present) present.threads += change;
}

/** Counts a thread into the job. Threads share descriptors, so one with preopens of its own must be alone. */
export function beginThread(component: Component, ownPreopens = false): void {
  lingering.get(component)?.();
  const others = occupancy.get(component) ?? { threads: 0, ownPreopens: false };
  if (others.threads > 0 && (ownPreopens || others.ownPreopens)) {
    const advice = "an instance with `preopens` must be alone in its job: close() the running one, or use another job";
    throw new ErrnoError(advice, { code: "EBUSY" });
  }
  try {
    component.control.beginThread([]);
    occupancy.set(component, { threads: others.threads + 1, ownPreopens });
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    throw new ErrnoError("the job has as many threads as maxThreads allows", { code: errnoRow(error.errno).name });
  }
}

/** As `beginThread`, for one that a running thread spawns. A refusal is that thread's errno. */
export function beginSpawnedThread(component: Component): void {
  component.control.beginThread([]);
  count(component, 1);
}

export function endThread(component: Component): void {
  count(component, -1);
  // Or the job would keep the program's memory.
  component.host.process = embedder();
  if (!component.dead) component.control.endThread();
}
