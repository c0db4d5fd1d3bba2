import type { Errno, Position, Step, TransferFlags } from "../bindings/generated/types.js";
import { toBytes } from "../bytes.js";
import { failure, PATH_CUT, type Component } from "../component/component.js";
import { Memory } from "../component/memory.js";
import { finish } from "../wasi/needs.js";
import { MOVED, type Program, type Wait } from "../wasi/program.js";
import type { Streams } from "../wasi/streams.js";
import { Seat } from "./seat.js";

/** The most that one read returns, and that one write to a stream is told it may pass. */
export const TRANSFER_MAX = 1 << 20;

const NOTHING = new Uint8Array();

/** What reads fill. jco copies a result into the program before anything else can run. */
let received = NOTHING;

/** For each length, a view of one buffer: making an array for each path would cost more than the call. */
const shortPaths = [0, 1].map(() => ({ bytes: new Uint8Array(256), views: [] as Uint8Array[] }));

/** The bytes last until the next path in the same `place`. */
export function toPath(text: string, place: 0 | 1 = 0): Uint8Array {
  const [{ bytes, views }, { length }] = [shortPaths[place] as (typeof shortPaths)[0], text];
  let all = 0;
  for (let at = 0; at < length && at < bytes.length; at++) all |= bytes[at] = text.charCodeAt(at);
  if (all > 0x7f || length > bytes.length) return toBytes(text.slice(0, PATH_CUT), "a path");
  return (views[length] ??= bytes.subarray(0, length));
}

const refuse = (errno: Errno) => (): never => {
  throw failure(errno);
};

/** The program that a component is to its job. It has one thread, and lends buffers in place of its memory. */
export class Caller implements Program {
  readonly id = 0;
  readonly memory = new Memory();
  readonly args = [];
  readonly env = [];
  readonly seat: Seat;
  readonly spawn = refuse("enotsup");
  readonly join = refuse("esrch");

  constructor(
    readonly component: Component,
    readonly streams: Streams,
    onLeaving: () => void,
  ) {
    this.seat = new Seat(component, onLeaving);
  }

  /** Nothing else runs meanwhile, so a call that cannot go on now never could. */
  wait(wait: Wait): number {
    let status;
    do status = wait.attempt();
    while (status === MOVED);
    return status >= 0 ? status : (wait.giveUp?.() ?? 0);
  }

  /** Makes calls to the job, and hands any trace to its listener. */
  call<T>(body: (adapter: Component["adapter"]) => T): T {
    const { component } = this;
    this.seat.take();
    component.host.process = this;
    // Catching an errno to throw it again would double its cost.
    if (!component.listener) return body(component.adapter);
    try {
      return body(component.adapter);
    } finally {
      component.report(this.id);
    }
  }

  settle(step: Step): number {
    return step.tag === "done" ? step.val : finish(this, step.val);
  }

  /** Lends a buffer to a call that says how much of it was filled. The result lasts until the next such call. */
  receive(length: number, fill: (adapter: Component["adapter"]) => number): Uint8Array {
    if (received.length < length) received = new Uint8Array(Math.min(2 * length, TRANSFER_MAX));
    const buffer = (this.memory.bytes = received);
    return buffer.subarray(0, this.call(fill));
  }

  read(fd: number, position: Position, wanted: bigint): Uint8Array {
    const length = Math.min(Number(wanted), TRANSFER_MAX);
    const request = { position, vectors: 1, how: {} };
    return this.receive(length, (adapter) => this.settle(adapter.read("wasi", fd, request, length)));
  }

  write(fd: number, position: Position, bytes: Uint8Array, how: TransferFlags = {}): number {
    this.memory.bytes = bytes;
    return this.call((adapter) => this.settle(adapter.write("wasi", fd, { position, vectors: 1, how }, bytes.length)));
  }
}
