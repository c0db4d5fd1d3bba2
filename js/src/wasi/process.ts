// The part of WASI that is not the filesystem's: arguments, clocks, randomness and exit.

import { timeOfDay } from "../component/imports.js";
import { monotonic } from "../run/clock.js";
import { errno, Exit, SUCCESS, type Program } from "./program.js";

const REALTIME = 0;
/** Monotonic time, then the process's and the thread's CPU time, for which it stands in. */
const LAST_CLOCK = 3;
/** The most that `getRandomValues` fills. */
const RANDOM_MAX = 1 << 16;

/** A clock's reading in nanoseconds; nothing if there is no such clock. */
export function readClock(clock: number): bigint | undefined {
  if (clock >>> 0 > LAST_CLOCK) return undefined;
  return clock === REALTIME ? timeOfDay() : BigInt(Math.floor(monotonic() * 1e6));
}

export function processFunctions(program: Program) {
  const { memory } = program;

  const sizes = (strings: readonly Uint8Array[]) => (countOut: number, sizeOut: number) => {
    memory.setU32(countOut, strings.length);
    memory.setU32(
      sizeOut,
      strings.reduce((size, bytes) => size + bytes.length + 1, 0),
    );
    return SUCCESS;
  };

  const get = (strings: readonly Uint8Array[]) => (pointers: number, buffer: number) => {
    for (const [index, bytes] of strings.entries()) {
      const start = memory.output(buffer, bytes.length + 1);
      memory.bytes.set(bytes, start);
      memory.bytes[start + bytes.length] = 0;
      memory.setU32(pointers + 4 * index, start);
      buffer += bytes.length + 1;
    }
    return SUCCESS;
  };

  return {
    args_sizes_get: sizes(program.args),
    args_get: get(program.args),
    environ_sizes_get: sizes(program.env),
    environ_get: get(program.env),

    clock_res_get(clock: number, out: number) {
      if (clock >>> 0 > LAST_CLOCK) return errno("einval");
      memory.setU64(out, clock === REALTIME ? 1_000_000n : 1000n);
      return SUCCESS;
    },

    clock_time_get(clock: number, _precision: bigint, out: number) {
      const time = readClock(clock);
      if (time === undefined) return errno("einval");
      memory.setU64(out, time);
      return SUCCESS;
    },

    random_get(buffer: number, length: number) {
      const start = memory.output(buffer, length >>> 0);
      for (let done = 0; done < length >>> 0; done += RANDOM_MAX) {
        const piece = new Uint8Array(Math.min(RANDOM_MAX, (length >>> 0) - done));
        memory.bytes.set(crypto.getRandomValues(piece), start + done);
      }
      return SUCCESS;
    },

    sched_yield: () => program.wait({ attempt: () => SUCCESS }),
    proc_raise: () => errno("enotsup"),
    proc_exit(status: number): never {
      throw new Exit(status);
    },
  };
}
