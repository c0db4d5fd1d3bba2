// What WASI's functions know of the program that calls them.

import { errnoRow, type Component } from "../component/component.js";
import type { Errno } from "../component/generated/sandtree-fs-types.js";
import type { Streams } from "../run/streams.js";
import type { ProgramMemory } from "./memory.js";

export const SUCCESS = 0;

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
  /** Ends the call when nothing else could, and returns its errno. Without this, that is EDEADLK. */
  giveUp?(): number;
}

export interface Program {
  readonly component: Component;
  readonly memory: ProgramMemory;
  /** Its thread's number. */
  readonly id: number;
  readonly args: readonly Uint8Array[];
  readonly env: readonly Uint8Array[];
  readonly streams: Streams;
  /** Directories that are preopened under names of their own, by descriptor. */
  readonly preopens: Map<number, Uint8Array>;
  /** Gives other threads their turns until the call ends, and returns its errno. */
  wait(wait: Wait): number;
  /** Returns the new thread's number, or throws a `Failure`. */
  spawn(args: Uint8Array[]): number;
  /** Returns another thread's exit status, or nothing while it runs; or throws a `Failure`. */
  join(thread: number): number | undefined;
}

/** Unwinds a program that has ended before its `_start` returned. */
export class Exit extends Error {
  constructor(readonly status: number) {
    super(`the program exited with status ${status}`);
  }
}

/** A program's import. Its parameters are numbers and BigInts; it returns an errno. */
export type ImportFunction = (...params: never[]) => number;
