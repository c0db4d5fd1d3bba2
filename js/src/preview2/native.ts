// `sandtree:fs/calls` and `sandtree:fs/threads`. Most calls go straight to the job; those that may wait are finished here.

import { Calls } from "../bindings/generated/filesystem.js";
import type { OpenFlags } from "../bindings/generated/types.js";
import { Failure } from "../component/component.js";
import type { Caller } from "./caller.js";
import { refusal } from "./convert.js";

/** The most that one `readv` reads, as the WIT states. */
const READV_MAX = 32 << 20;

type Functions = Record<string, (...args: never[]) => unknown>;

export function nativeInterfaces(caller: Caller) {
  const { calls, adapter } = caller.component;

  function transfer(direction: "read" | "write", fd: number, bytes: Uint8Array, vectors: number): number {
    caller.memory.bytes = bytes;
    const request = { position: { tag: "current" }, vectors, how: {} } as const;
    return caller.settle(adapter[direction]("native", fd, request, bytes.length));
  }

  const waiting: Functions = {
    open: (path: Uint8Array, how: OpenFlags, mode: number) =>
      caller.settle(adapter.open("native", undefined, path, how, mode)),
    write: (fd: number, bytes: Uint8Array) => transfer("write", fd, bytes, 1),
    readv(fd: number, lengths: Uint32Array) {
      const buffer = new Uint8Array(
        Math.min(
          lengths.reduce((sum, length) => sum + length, 0),
          READV_MAX,
        ),
      );
      const bytes = buffer.subarray(0, transfer("read", fd, buffer, lengths.length));
      let done = 0;
      return Array.from(lengths, (length) => bytes.subarray(done, (done += length)));
    },
  };

  const offer =
    (perform: Functions[string]) =>
    (...args: never[]) => {
      // Which descriptors these leave open is not known here.
      caller.seat.isKept = true;
      try {
        return caller.call(() => perform.apply(calls, args));
      } catch (error) {
        throw error instanceof Failure ? refusal(error.errno) : error;
      }
    };

  const names = Object.getOwnPropertyNames(Calls.prototype).filter((name) => name !== "constructor");
  return {
    "sandtree:fs/calls": Object.fromEntries(
      names.map((name) => [name, offer(waiting[name] ?? (Reflect.get(calls, name) as Functions[string]))]),
    ),
    "sandtree:fs/threads": { current: () => caller.id, spawn: offer(caller.spawn), join: offer(caller.join) },
  };
}
