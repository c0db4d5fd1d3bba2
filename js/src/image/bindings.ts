// Binds the `archive` world of wit/archive.wit.

import type { Heap } from "../component/abi.js";
import { bind, interfaceName } from "../component/bind.js";
import type { Component } from "../component/component.js";
import * as layouts from "../component/generated/layouts.js";
import type * as Pieces from "../component/generated/sandtree-fs-archive-pieces.js";
import type * as Reader from "../component/generated/sandtree-fs-archive-reader.js";
import type { Errno } from "../component/generated/sandtree-fs-types.js";
import { platform } from "../platform.js";

export type { ArchiveFlaw } from "../component/generated/sandtree-fs-archive-reader.js";
export type ArchiveReader = typeof Reader;

/** A new instance's functions. Where one returns an error, they throw what `fail` makes of it. */
export async function instantiate(
  module: WebAssembly.Module,
  pieces: typeof Pieces,
  fail: (error: Reader.ArchiveFlaw | Errno) => Error,
): Promise<ArchiveReader> {
  const imports = {
    read: (piece: number, offset: bigint, length: number, at: number) =>
      layouts.archivePieces.read.result.store(heap, at >>> 0, pieces.read(piece, offset, length)),
    keep: (start: number, length: number) => pieces.keep(heap.bytes.slice(start >>> 0, (start >>> 0) + length)),
    release: pieces.release,
  };
  const { exports } = await platform.waitFor(
    WebAssembly.instantiate(module, { [interfaceName("archive-pieces")]: imports }),
  );
  let [bytes, view] = [new Uint8Array(), new DataView(new ArrayBuffer(0))];
  const heap: Heap & Pick<Component, "leave"> & { enter(): void } = {
    // Growing the memory empties the old views.
    get bytes() {
      return bytes.length > 0 ? bytes : (bytes = new Uint8Array((exports.memory as WebAssembly.Memory).buffer));
    },
    get view() {
      return view.buffer === heap.bytes.buffer ? view : (view = new DataView(bytes.buffer));
    },
    allocate: (size, align) => (exports.cabi_realloc as (...params: number[]) => number)(0, 0, align, size) >>> 0,
    enter() {},
    leave() {},
  };
  return bind(heap as Component, exports, "archive-reader", layouts.archiveReader, fail) as ArchiveReader;
}
