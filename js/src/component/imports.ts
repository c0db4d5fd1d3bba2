// The component's `images` and `platform` imports, as core functions.

import { toText } from "../bytes.js";
import type { Layout } from "./abi.js";
import { interfaceName } from "./bind.js";
import type { Component } from "./component.js";
import { adapter, images as signatures } from "./generated/layouts.js";
import type { ImageEntry, Node } from "./generated/sandtree-fs-embedder-types.js";

/** An image, as the `images` interface asks about it. */
export interface Source {
  readonly root: Node;
  lookup(directory: number, name: Uint8Array): Node | undefined;
  entries(directory: number): ImageEntry[];
  read(file: number, offset: bigint, length: number): Uint8Array;
  nextData(file: number, offset: bigint): [bigint, bigint] | undefined;
}

/** `result<_, errno>` */
const OUTCOME = adapter.close.result;

let millisecond = 0;
let timestamp = 0n;

/** The time of day in nanoseconds. Most calls fall in the same millisecond as the last, and reuse its BigInt. */
export function timeOfDay(): bigint {
  const now = Date.now();
  if (now !== millisecond) timestamp = BigInt((millisecond = now)) * 1_000_000n;
  return timestamp;
}

export function imports(component: Component): WebAssembly.Imports {
  const bytes = (start: number, length: number) => component.bytes.slice(start >>> 0, (start >>> 0) + length);
  const ask = (image: number, result: Layout, at: number, question: (source: Source) => unknown) => {
    const source = component.images[image];
    const answer = source ? { tag: "ok", val: question(source) } : { tag: "err", val: "eio" };
    component.lend(() => result.store(component, at >>> 0, answer));
  };

  return {
    [interfaceName("images")]: {
      lookup: (image: number, directory: bigint, name: number, length: number, at: number) =>
        ask(image, signatures.lookup.result, at, (source) => source.lookup(Number(directory), bytes(name, length))),
      entries: (image: number, directory: bigint, at: number) =>
        ask(image, signatures.entries.result, at, (source) => source.entries(Number(directory))),
      read: (image: number, file: bigint, offset: bigint, length: number, at: number) =>
        ask(image, signatures.read.result, at, (source) => source.read(Number(file), offset, length)),
      "next-data": (image: number, file: bigint, offset: bigint, at: number) =>
        ask(image, signatures.nextData.result, at, (source) => source.nextData(Number(file), offset)),
    },
    [interfaceName("platform")]: {
      now: timeOfDay,
      // JavaScript has no say in how memory is paged in.
      prepare() {},
      deliver: (start: number, length: number) => component.scatter.take(component.bytes, start >>> 0, length),
      emit(start: number, length: number, at: number) {
        const taken = component.emit?.(bytes(start, length));
        OUTCOME.store(component, at >>> 0, taken ? { tag: "ok" } : { tag: "err", val: "ecanceled" });
      },
      trace(call: number, callLength: number, path: number, pathLength: number, line: number, lineLength: number) {
        component.events.push({
          call: toText(bytes(call, callLength)),
          path: toText(bytes(path, pathLength)),
          line: toText(bytes(line, lineLength)),
        });
      },
    },
  };
}
