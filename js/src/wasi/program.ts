// What WASI's functions know of the program that calls them.

import type { Errno } from "../bindings/generated/types.js";
import { errnoRow, type Component } from "../component/component.js";
import type { Process } from "../component/imports.js";
import type { Streams } from "./streams.js";

/** The number that a WASI 0.1 program sees. */
export const errno = (name: Errno): number => errnoRow(name).wasi;

/** An attempt that changed nothing. */
export const STUCK = -1;
/** An attempt that moved some bytes, which may let another thread go on. */
export const MOVED = -2;

/** The rest of a call that cannot end yet. */
export interface Wait {
  /** Returns the call's errno, or `STUCK` or `MOVED`. */
  attempt(): number;
  /** When an attempt is sure to end the call, on the monotonic clock. */
  deadline?: number;
  /** Ends the call when nothing else could, and returns its errno. Only a call that is not over needs this. */
  giveUp?(): number;
}

export interface Program extends Process {
  readonly component: Component;
  readonly streams: Streams;
  /** Gives other threads their turns until the call ends, and returns its errno. */
  wait(wait: Wait): number;
  /** Takes a null after each argument. Returns the new thread's number, or throws a `Failure`. */
  spawn(args: string): number;
  /** Returns another thread's exit status, or nothing while it runs; or throws a `Failure`. */
  join(thread: number): number | undefined;
}

/** Unwinds a program that has ended before its `_start` returned. */
export class Exit extends Error {
  constructor(readonly status: number) {
    super(`the program exited with status ${status}`);
  }
}
