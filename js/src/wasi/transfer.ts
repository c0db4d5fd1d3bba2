// WASI's reads and writes.

import { PIECE_MAX, WASI } from "../component/core.js";
import { position, transfer, transferFlags } from "../component/generated/layouts.js";
import { onlyBits, PAYLOAD_32, PAYLOAD_64 } from "./convert.js";
import { errno, MOVED, STUCK, SUCCESS, type Program } from "./program.js";
import { vectors } from "./vectors.js";

const { resumed: RESUMED, socket: SOCKET, peek: PEEK } = transferFlags.bits;
const { current: CURRENT, at: AT } = position.cases;
const { cut: CUT, wait: WAIT, host: HOST } = transfer.cases;
const VALUE = transfer.payload;

const [RECV_PEEK, RECV_WAIT_ALL] = [1, 2];
const RECV_DATA_TRUNCATED = 1;
const COUNT_MAX = 2 ** 32 - 1;

/** An offset; or nothing, for the descriptor's. */
type Offset = bigint | undefined;

let lastNumber = 0;
let lastBigInt = 0n;

/** Making a BigInt is a call into the engine, and most reads are as long as the last. */
function toBigInt(number: number): bigint {
  if (number !== lastNumber) lastBigInt = BigInt((lastNumber = number));
  return lastBigInt;
}

export function transferFunctions(program: Program) {
  const { component, memory, streams } = program;
  /** What the last attempt did. */
  let outcome = 0;
  let written = 0;

  /** Reads on from `done` bytes, and stores the new count at `out`. */
  function tryRead(fd: number, at: number, count: number, offset: Offset, how: number, out: number, done = 0): number {
    vectors.load(memory, at, count);
    component.scatter.across(memory.bytes, vectors.ranges, vectors.count);
    if (done > 0) component.scatter.take(undefined, 0, done);
    const where = offset === undefined ? CURRENT : AT;
    const result = component.enter().read(WASI, fd, where, offset ?? 0n, count, how, toBigInt(vectors.total - done));
    const failure = component.finish(result, PAYLOAD_32);
    if (failure) return failure;
    outcome = component.view.getUint8(component.answer);
    if (outcome === WAIT) return STUCK;
    const length = outcome === HOST ? readInput(at, count) : component.view.getUint32(component.answer + VALUE, true);
    if (memory.outputs) vectors.markFilled(memory, done + length);
    memory.view.setUint32(out, done + length, true);
    return SUCCESS;
  }

  function readInput(at: number, count: number): number {
    const bytes = streams.read(vectors.total);
    // The embedder's callback may have run another program.
    vectors.load(memory, at, count);
    component.scatter.across(memory.bytes, vectors.ranges, vectors.count);
    component.scatter.take(bytes, 0, bytes.length);
    return bytes.length;
  }

  function read(fd: number, at: number, count: number, offset: Offset, lengthOut: number): number {
    const out = memory.output(lengthOut, 4);
    const answer = tryRead(fd, at, count, offset, 0, out);
    return answer === STUCK ? resumeRead(fd, at, count, out) : answer;
  }

  /** Another thread may close a descriptor during a wait, and the rest must not go to whatever gets its number. */
  function onSameFile(fd: number, attempt: () => number): () => number {
    const identify = () =>
      component.finish(component.enter().identify(WASI, fd), PAYLOAD_64)
        ? undefined
        : component.view.getBigUint64(component.answer, true);
    const serial = identify();
    return () => (identify() === serial ? attempt() : errno("ebadf"));
  }

  function resumeRead(fd: number, at: number, count: number, out: number): number {
    return program.wait({ attempt: onSameFile(fd, () => tryRead(fd, at, count, undefined, RESUMED, out)) });
  }

  /** Writes on from `done` bytes, a piece at a time, and leaves the new count in `written`. */
  function tryWrite(fd: number, at: number, count: number, offset: Offset, how: number, done: number): number {
    vectors.load(memory, at, count);
    const { total } = vectors;
    if (total > COUNT_MAX) return errno("einval");
    for (written = done; ; how |= RESUMED) {
      const length = Math.min(total - written, PIECE_MAX);
      const data = component.allocate(length, 1);
      vectors.gather(memory, written, length, component.bytes, data);
      const where = offset === undefined ? CURRENT : AT;
      const start = offset === undefined ? 0n : offset + BigInt(written);
      const result = component.enter().write(WASI, fd, where, start, count, how, data, length);
      const failure = component.finish(result, PAYLOAD_32);
      if (failure) return failure;
      const kind = component.view.getUint8(component.answer);
      if (kind === WAIT) return STUCK;
      if (kind === HOST) return writeOutput(component.view.getUint8(component.answer + VALUE), at, count);
      written += component.view.getUint32(component.answer + VALUE, true);
      if (written >= total) return SUCCESS;
    }
  }

  function writeOutput(stream: number, at: number, count: number): number {
    for (let done = 0; done < vectors.total;) {
      const bytes = new Uint8Array(Math.min(vectors.total - done, PIECE_MAX));
      vectors.gather(memory, done, bytes.length, bytes, 0);
      const end = done + bytes.length;
      const taken = streams.write(stream, bytes);
      // The embedder's callback may have run another program.
      vectors.load(memory, at, count);
      written = done = taken ? end : done;
      if (!taken) return errno("enospc");
    }
    return SUCCESS;
  }

  /** A call that has moved bytes succeeds, whatever stopped it. */
  function endTransfer(failure: number, length: number, out: number): number {
    if (failure && length === 0) return failure;
    memory.view.setUint32(out, length, true);
    return SUCCESS;
  }

  function write(fd: number, at: number, count: number, offset: Offset, how: number, lengthOut: number): number {
    const out = memory.output(lengthOut, 4);
    const answer = tryWrite(fd, at, count, offset, how, 0);
    return answer === STUCK ? resumeWrite(fd, at, count, how, out) : endTransfer(answer, written, out);
  }

  function resumeWrite(fd: number, at: number, count: number, how: number, out: number): number {
    let done = written;
    const writeOn = onSameFile(fd, () => tryWrite(fd, at, count, undefined, how | RESUMED, done));
    return program.wait({
      attempt() {
        written = done;
        const answer = writeOn();
        const moved = written > done;
        done = written;
        if (answer !== STUCK) return endTransfer(answer, done, out);
        return moved ? MOVED : STUCK;
      },
      giveUp: () => endTransfer(errno("edeadlk"), done, out),
    });
  }

  /** Reads until the buffers are full, or the stream ends. */
  function receiveAll(fd: number, at: number, count: number, out: number): number {
    let [done, how] = [0, SOCKET];
    const readOn = onSameFile(fd, () => tryRead(fd, at, count, undefined, how, out, done));
    return program.wait({
      attempt() {
        const [before, answer] = [done, readOn()];
        how |= RESUMED;
        if (answer !== SUCCESS) return answer === STUCK ? STUCK : endTransfer(answer, done, out);
        done = memory.view.getUint32(out, true);
        return done === before || done === vectors.total ? SUCCESS : MOVED;
      },
      giveUp: () => endTransfer(errno("edeadlk"), done, out),
    });
  }

  return {
    fd_read: (fd: number, at: number, count: number, out: number) => read(fd, at, count, undefined, out),
    fd_pread: (fd: number, at: number, count: number, offset: bigint, out: number) => read(fd, at, count, offset, out),
    fd_write: (fd: number, at: number, count: number, out: number) => write(fd, at, count, undefined, 0, out),
    fd_pwrite: (fd: number, at: number, count: number, offset: bigint, out: number) =>
      write(fd, at, count, offset, 0, out),
    sock_send: (fd: number, at: number, count: number, _flags: number, out: number) =>
      write(fd, at, count, undefined, SOCKET, out),

    sock_recv(fd: number, at: number, count: number, flags: number, lengthOut: number, flagsOut: number) {
      const [out, truncated] = [memory.output(lengthOut, 4), memory.output(flagsOut, 2)];
      const how = SOCKET | (onlyBits(flags, 2) & RECV_PEEK ? PEEK : 0);
      if (flags === RECV_WAIT_ALL && component.adapter.describe("wasi", fd >>> 0).fileType === "stream-socket") {
        memory.view.setUint16(truncated, 0, true);
        return receiveAll(fd, at, count, out);
      }
      const attempt = (resumed: number) => {
        const answer = tryRead(fd, at, count, undefined, how | resumed, out);
        if (answer === SUCCESS) memory.view.setUint16(truncated, outcome === CUT ? RECV_DATA_TRUNCATED : 0, true);
        return answer;
      };
      const answer = attempt(0);
      return answer === STUCK ? program.wait({ attempt: onSameFile(fd, () => attempt(RESUMED)) }) : answer;
    },
  };
}
