// The functions of node:fs that take a callback.

import type { PathLike } from "../arguments.js";
import { invalidType, unsupported } from "../errors.js";
import { newBuffer } from "./handle.js";
import { forEachName, ON_PATHS, requireUnaborted, type Call } from "./later.js";
import type { NodeFs, WithNode } from "./node-types.js";
import type { Promises } from "./promises.js";

const PLAIN = [
  ...ON_PATHS,
  ...(["fchmod", "fchown", "fdatasync", "fstat", "fsync", "ftruncate", "futimes", "glob", "open"] as const),
] as const;

const WHOLE = ["readFile", "writeFile", "appendFile"] as const;

/** A library takes what is missing from node:fs, and so would reach the host. */
const UNSUPPORTED = ["watch", "watchFile", "unwatchFile", "Utf8Stream", "_toUnixTimestamp"] as const;

type Name =
  | (typeof PLAIN | typeof WHOLE | typeof UNSUPPORTED)[number]
  | ("close" | "cp" | "exists" | "openAsBlob" | "read" | "readv" | "realpath" | "write" | "writev");

export type Callbacks = WithNode<
  Pick<NodeFs, Name & keyof NodeFs>,
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- As loose as the callers need.
  Record<Name, (...args: any[]) => any>
>;

type Callback = (...outcome: unknown[]) => void;

const PROMISIFIED = Symbol.for("nodejs.util.promisify.custom");

/** `start` gives the callback's arguments. */
const calling =
  (start: (...args: unknown[]) => Promise<unknown[]>) =>
  (...args: unknown[]): void => {
    while (args.length > 0 && args.at(-1) === undefined) args.pop();
    const callback = args.pop() as Callback;
    if (typeof callback !== "function") throw invalidType("cb", "of type function", callback);
    // What a callback throws is an uncaught exception, not a rejection.
    const answer = (outcome: unknown[]) => queueMicrotask(() => callback(...outcome));
    start(...args).then(answer, (error: unknown) => answer([error]));
  };

const nodeStyle = (start: (...args: never[]) => Promise<unknown>) =>
  calling((...args) => start(...(args as never[])).then((value) => (value === undefined ? [null] : [null, value])));

/** @internal */
export function callbackFunctions(call: Call, promises: Promises): Callbacks {
  const forward = (name: string) => nodeStyle((...args) => call(name, ...args));

  /** These hand back their buffer too. */
  function transfer(name: string, count: string, data: string, prepare = (args: unknown[]) => args) {
    const start = (fd: unknown, ...given: unknown[]) => {
      const args = prepare(given);
      return call<number>(name, fd, ...args).then((length) => [null, length, args[0]]);
    };
    const promisified = async (fd: unknown, ...args: unknown[]) => {
      const [, length, buffer] = await start(fd, ...args);
      return { [count]: length, [data]: buffer };
    };
    return Object.assign(calling(start), { [PROMISIFIED]: promisified });
  }

  const whole = (name: string) =>
    nodeStyle((...args: unknown[]) => {
      try {
        requireUnaborted(args[name === "readFile" ? 1 : 2]);
      } catch (error) {
        return Promise.reject(error as Error);
      }
      return call(name, ...args);
    });

  const exists = (path: unknown) => call<boolean>("exists", path);
  const close = forward("close");

  return {
    ...forEachName(PLAIN, forward),
    ...forEachName(WHOLE, whole),
    ...forEachName(UNSUPPORTED, unsupported),
    cp: nodeStyle(promises.cp),
    realpath: Object.assign(forward("realpath"), { native: forward("realpath.native") }),
    close: (fd: number, callback?: Callback) => (callback ? close(fd, callback) : void call("close", fd)),
    exists: Object.assign(
      calling(async (path) => [await exists(path)]),
      { [PROMISIFIED]: exists },
    ),
    openAsBlob: async (path: PathLike, options?: BlobPropertyBag) => new Blob([await promises.readFile(path)], options),
    write: transfer("write", "bytesWritten", "buffer"),
    writev: transfer("writev", "bytesWritten", "buffer"),
    readv: transfer("readv", "bytesRead", "buffers"),
    read: transfer("read", "bytesRead", "buffer", (args) =>
      args.length > 1 || ArrayBuffer.isView(args[0])
        ? args
        : [(Object(args[0]) as { buffer?: unknown }).buffer ?? newBuffer(), args[0]],
    ),
  } as unknown as Callbacks;
}
