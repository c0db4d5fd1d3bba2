// The job's methods, as the owner calls them.

import type { Job } from "../../job.js";
import type { Call, Outcome } from "../protocol/messages.js";
import { fromWire, toWire } from "../protocol/wire.js";
import { outcomeOf, post } from "./port.js";

/** Counts the messages that were posted for a program, so that it can be held back. */
export const posted = { count: 0 };

/** What takes or fills something that stays with the owner. */
const standIns = (job: Job) => ({
  setTrace(isOn: boolean) {
    job.setTrace(isOn ? (event) => (posted.count++, post({ trace: toWire(event) })) : undefined);
  },
  read(fd: number, length: number, position: number | bigint | null) {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, job.fs.readSync(fd, bytes, 0, length, position));
  },
});

export function perform(job: Job, { target, method, args }: Call): Outcome {
  const object = target === "job" ? job : target === "worker" ? standIns(job) : job[target];
  // A method may be a member of another, as `realpathSync.native` is.
  const find = () => method.split(".").reduce<object>((holder, name) => Reflect.get(holder, name) as object, object);
  return outcomeOf(() => Reflect.apply(find() as () => unknown, object, fromWire(args) as []));
}

/** Calls that are known to leave the tree as it is. */
export const onlyLooks = ({ method }: Call) =>
  /^(read|[lf]?stat|access|exists|glob|opendir|realpath|changes|save|usage|limits)/.test(method);
