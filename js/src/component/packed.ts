// Directory entries, as `adapter.read-entries` lays them out.

import type { FileType } from "../bindings/generated/types.js";

/** By WASI's numbers, in which entries come. */
const FILE_TYPES: FileType[] = [
  "fifo",
  "file",
  "character-device",
  "directory",
  "file",
  "datagram-socket",
  "stream-socket",
  "symlink",
];
const DIRENT_SIZE = 24;
const DOT = 0x2e;

/** Hands `take` each whole entry but `.` and `..`, and returns the cookie that follows them. */
export function unpack(
  packed: Uint8Array,
  size: number,
  cookie: bigint,
  take: (name: Uint8Array, type: FileType) => void,
): bigint {
  const view = new DataView(packed.buffer);
  let last: number | undefined;
  for (let at = 0, end; at + DIRENT_SIZE <= size; at = end) {
    const start = at + DIRENT_SIZE;
    end = start + view.getUint32(at + 16, true);
    if (end > size) break;
    last = at;
    if (end - start > 2 || packed[start] !== DOT || packed[end - 1] !== DOT)
      take(packed.subarray(start, end), FILE_TYPES[view.getUint8(at + 20)] ?? "file");
  }
  return last === undefined ? cookie : view.getBigUint64(last, true);
}
