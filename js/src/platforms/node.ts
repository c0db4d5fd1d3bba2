import { readSync, writeSync } from "node:fs";
import { readFile } from "node:fs/promises";

import { platform } from "../platform.js";
import { sleep } from "../run/clock.js";

export * from "../index.js";

/** Node may have made a standard stream non-blocking. */
function blocking(transfer: () => number): number {
  for (;;) {
    try {
      return transfer();
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      if (code === "EOF") return 0;
      if (code !== "EAGAIN") throw error;
      sleep(1);
    }
  }
}

platform.loadFilesystem = async () =>
  WebAssembly.compile(await readFile(new URL("./filesystem.wasm", import.meta.url)));

platform.descriptors = {
  read(fd) {
    const buffer = new Uint8Array(64 << 10);
    const length = blocking(() => readSync(fd, buffer));
    return buffer.subarray(0, length);
  },
  write(fd, bytes) {
    for (let done = 0; done < bytes.length;) done += blocking(() => writeSync(fd, bytes, done));
  },
  exit: (status) => process.exit(status),
};
