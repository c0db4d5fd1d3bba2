import { readSync, writeSync } from "node:fs";
import { Readable, Writable } from "node:stream";
import { brotliDecompressSync } from "node:zlib";

import { Failure } from "../component/component.js";
import { ERRNO, type Errno } from "../bindings/generated/types.js";
import { disk } from "../image/origin.js";
import { shelves } from "../store/shelf.js";
import { platform } from "../platform.js";
import { sleep } from "../component/clock.js";

export * from "../index.js";

/** Waits, since Node may have made a standard stream non-blocking. What the system refuses is the program's errno. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code = "", syscall } = error as NodeJS.ErrnoException;
      if (syscall === undefined) throw error;
      if (code === "EOF") return 0;
      const name = code.toLowerCase();
      if (name !== "eagain") throw new Failure(ERRNO.includes(name as Errno) ? (name as Errno) : "eio");
      sleep(1);
    }
  }
}

const compile = (packed: { default: string }) =>
  WebAssembly.compile(brotliDecompressSync(Buffer.from(packed.default, "base64")));

// As scripts, since bundlers for Node leave other files behind.
platform.loadFilesystem = () => import("./filesystem.wasm.br").then(compile);
platform.loadArchiveReader = () => import("./archive.wasm.br").then(compile);

disk.load = () => import("../image/disk.js");
shelves.directory = async (path) => (await import("../store/directory.js")).directoryShelf(path);

// With nothing in its event loop, Node 20 blocks until V8's threads are done, and one of those may be
// waiting for it to collect garbage (nodejs/node#54918). A timer keeps the loop turning.
platform.waitFor = (work) => {
  const timer = setInterval(() => undefined, 60_000);
  return work.finally(() => clearInterval(timer));
};

platform.streams = { Readable, Writable };

platform.descriptors = {
  read(fd, wanted) {
    const buffer = new Uint8Array(Math.min(wanted, 1 << 20));
    const length = blocking(() => readSync(fd, buffer));
    return buffer.subarray(0, length);
  },
  write(fd, bytes) {
    for (let done = 0; done < bytes.length;) done += blocking(() => writeSync(fd, bytes, done));
  },
  exit: (status) => process.exit(status),
};
