// `job.fs` for a job in a Worker: the plain job's asynchronous functions, over the synchronous ones there.

import { ErrnoError } from "../../errors.js";
import { callbackFunctions, type Callbacks } from "../../fs/async/callbacks.js";
import type { Call } from "../../fs/async/later.js";
import { promiseFunctions, type Promises } from "../../fs/async/promises.js";
import { streamFunctions, type Streams } from "../../fs/async/streams.js";
import { Dir } from "../../fs/directories.js";
import { toBuffers, toSpan } from "../../fs/files.js";
import { Dirent, Stats } from "../../fs/stats.js";
import type { Sync } from "../../fs/sync.js";

export type Promised<F> = F extends (...args: infer Args) => infer Result ? (...args: Args) => Promise<Result> : never;

type Twin<Name extends keyof Sync> = Name extends `${infer Base extends Exclude<keyof Promises, "open" | "glob">}Sync`
  ? Promises[Base]
  : Promised<Sync[Name]>;

/** node:fs, over the job's tree. A function that is given no callback returns a promise, under its `Sync` name too. */
export type FileSystem = Promises &
  Callbacks &
  Streams & { [Name in keyof Sync]: Twin<Name> } & {
    promises: Promises;
    Dir: typeof Dir;
    Dirent: typeof Dirent;
    Stats: typeof Stats;
  };

interface Remote {
  call(target: "fs" | "worker", method: string, args: unknown[]): Promise<unknown>;
  /** How many of the job's Workers have been ended. */
  generation(): number;
}

/** Each Worker's descriptors have their own range, so that one from before a forced stop reaches no other file. */
const RANGE = 2 ** 24;

function callOf(remote: Remote): Call {
  async function call(name: string, ...args: unknown[]): Promise<unknown> {
    if (typeof args[0] === "number" && (args[0] -= remote.generation() * RANGE) < 0)
      throw new ErrnoError(`EBADF: bad file descriptor, ${name}`, { code: "EBADF", syscall: name });
    if (name === "read" || name === "readv") {
      const [fd, buffer, first, ...rest] = args;
      const [parts, position] = name === "read" ? toSpan(buffer, first, ...rest) : [toBuffers(buffer), first];
      return read(fd, [parts].flat(), position);
    }
    const result = await remote.call("fs", name.replace(/^\w+/, "$&Sync"), args);
    return name === "open" ? (result as number) + remote.generation() * RANGE : result;
  }

  /** The buffers stay here. */
  async function read(fd: unknown, parts: Uint8Array[], position: unknown): Promise<number> {
    const length = parts.reduce((total, part) => total + part.length, 0);
    const bytes = (await remote.call("worker", "read", [fd, length, position])) as Uint8Array;
    let done = 0;
    for (const part of parts) part.set(bytes.subarray(done, (done += part.length)));
    return bytes.length;
  }

  return call as Call;
}

type Functions = Record<string, (...args: unknown[]) => unknown>;

/** @internal */
export function createFileSystem(remote: Remote): FileSystem {
  const call = callOf(remote);
  const promises = promiseFunctions(call);
  const [promising, functions] = [promises as object as Partial<Functions>, {} as Functions];
  for (const [name, calling] of Object.entries(callbackFunctions(call, promises) as unknown as Functions)) {
    const either = (...args: unknown[]) => ((typeof args.at(-1) !== "function" && promising[name]) || calling)(...args);
    functions[name] = name in promises ? Object.assign(either, calling) : calling;
    functions[`${name}Sync`] = (...args) => call(name, ...args);
  }
  return { ...promises, ...functions, ...streamFunctions(call), promises, Dir, Dirent, Stats } as FileSystem;
}
