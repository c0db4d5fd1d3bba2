import { copy } from "../bytes.js";
import type { ProgramMemory } from "./memory.js";

/** The component refuses more, so there is no need to look at them. */
const IOV_MAX = 1024;

/** A program's buffers for one read or write. One object serves every call, so a call that resumes loads it again. */
class Vectors {
  /** The start and length of each. */
  readonly ranges = new Uint32Array(2 * IOV_MAX);
  count = 0;
  total = 0;

  load(memory: ProgramMemory, at: number, count: number): void {
    this.count = count >>> 0 > IOV_MAX ? 0 : count;
    this.total = 0;
    const start = memory.input(at, 8 * this.count);
    for (let index = 0; index < this.count; index++) {
      const length = memory.view.getUint32(start + 8 * index + 4, true);
      const buffer = memory.view.getUint32(start + 8 * index, true);
      this.ranges[2 * index] = length > 0 ? memory.input(buffer, length) : 0;
      this.ranges[2 * index + 1] = length;
      this.total += length;
    }
  }

  /** Copies `length` of their bytes, after the first `skip`. */
  gather(memory: ProgramMemory, skip: number, length: number, to: Uint8Array, at: number): void {
    for (let index = 0; length > 0; index += 2) {
      const size = this.ranges[index + 1] ?? 0;
      const count = Math.min(length, size - skip);
      if (count > 0) {
        copy(memory.bytes, (this.ranges[index] ?? 0) + skip, to, at, count);
        at += count;
        length -= count;
      }
      skip = Math.max(0, skip - size);
    }
  }

  /** Tells the memory that their first `length` bytes were written. */
  markFilled(memory: ProgramMemory, length: number): void {
    for (let index = 0; length > 0; index += 2) {
      const count = Math.min(length, this.ranges[index + 1] ?? 0);
      memory.output(this.ranges[index] ?? 0, count);
      length -= count;
    }
  }
}

export const vectors = new Vectors();
