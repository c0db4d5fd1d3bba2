// What the asynchronous functions stand on: a call to a synchronous one, whose outcome comes later.

import { withCode } from "../errors.js";

/** Calls a synchronous function, named without its `Sync`. A wrong argument may be thrown at once, as Node does. */
export type Call = <T = void>(name: string, ...args: unknown[]) => Promise<T>;

export interface Abortable {
  signal?: AbortSignal | undefined;
}

/** The functions that node:fs has in all three forms, and that need no more than a `Call`. */
export const ON_PATHS = [
  ...(["access", "chmod", "chown", "copyFile", "lchmod", "lchown", "link", "lstat", "lutimes", "mkdir"] as const),
  ...(["mkdtemp", "opendir", "readdir", "readlink", "rename", "rm", "rmdir", "stat", "statfs", "symlink"] as const),
  ...(["truncate", "unlink", "utimes"] as const),
] as const;

export const forEachName = <Name extends string, T>(names: readonly Name[], make: (name: Name) => T) =>
  Object.fromEntries(names.map((name) => [name, make(name)])) as Record<Name, T>;

export const abortError = ({ reason: cause }: { reason: unknown }) =>
  Object.assign(withCode(new Error("The operation was aborted", { cause }), "ABORT_ERR"), { name: "AbortError" });

export function requireUnaborted(options: unknown): void {
  const { signal } = Object(options) as Abortable;
  if (signal?.aborted) throw abortError(signal);
}

/** One call in this many waits for the event loop, or a loop that polls a file would keep timers from running. */
const CALLS_PER_TURN = 256;

// Taken now, before a test can fake it.
const nextTurn: (resume: () => void) => unknown = "setImmediate" in globalThis ? setImmediate : setTimeout;

/** Makes each call at once, so that calls keep their order. */
export function later(functions: object): Call {
  let count = 0;
  return <T>(name: string, ...args: unknown[]) => {
    const turn = ++count % CALLS_PER_TURN ? Promise.resolve() : new Promise<void>((resolve) => nextTurn(resolve));
    const [base = "", variant] = name.split(".");
    const plain = Reflect.get(functions, `${base}Sync`) as object;
    try {
      const result = ((variant ? Reflect.get(plain, variant) : plain) as (...args: unknown[]) => T)(...args);
      return turn.then(() => result);
    } catch (error) {
      if (/^ERR_(INVALID|OUT_OF)/.test(String((Object(error) as { code: unknown }).code))) throw error;
      return turn.then(() => {
        throw error;
      });
    }
  };
}
