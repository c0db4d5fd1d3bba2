// `wasi:io`. Beside another implementation its classes extend that one's, since jco knows a resource by its class.

import type { Errno } from "../bindings/generated/types.js";
import { monotonic, sleep } from "../component/clock.js";
import { errnoRow, Failure } from "../component/component.js";
import { TRANSFER_MAX } from "./caller.js";
import { refusal } from "./convert.js";

export const DISPOSE: typeof Symbol.dispose =
  (Symbol as Partial<SymbolConstructor>).dispose ?? (Symbol.for("dispose") as never);

/** What a stream reads or writes. An error is thrown as a `Failure`, and does not close the stream. */
export interface Channel {
  /** How many bytes can move without waiting: 0 if none. */
  room(): number;
  /** Gives no bytes at the end. They last until the next read. */
  read(length: bigint): Uint8Array;
  write(bytes: Uint8Array): void;
  release(): void;
}

export type Interfaces = Readonly<Record<string, object | undefined>>;

interface Polled {
  ready(): boolean;
}

const CLOSED = refusal({ tag: "closed" });

/** preview2-shim numbers its pollables itself, from 1 up, as jco would number these. So these take other numbers. */
const NUMBER = Symbol.for("cabiRep");
const FIRST_NUMBER = 2 ** 28;
let pollables = 0;

/** @internal */
export function defineIo(other: Interfaces = {}) {
  const theirs = (name: string, member: string): unknown => Reflect.get(other[`wasi:io/${name}`] ?? {}, member);
  const base = (name: string, member: string) => (theirs(name, member) ?? Object) as new () => object;
  const theirPoll = theirs("poll", "poll") as ((list: Polled[]) => Uint32Array | Promise<Uint32Array>) | undefined;

  class IoError extends base("error", "Error") {
    constructor(readonly errno: Errno) {
      super();
    }

    toDebugString(): string {
      const { name, message } = errnoRow(this.errno);
      return `${name}: ${message}`;
    }
  }

  class Pollable extends base("poll", "Pollable") {
    /** `due` says when it is ready, on the monotonic clock. */
    constructor(readonly due: () => number) {
      super();
      Reflect.set(this, NUMBER, FIRST_NUMBER + (pollables++ % FIRST_NUMBER));
    }

    ready(): boolean {
      return this.due() <= monotonic();
    }

    block(): void {
      void poll([this]);
    }

    [DISPOSE](): void {
      // The base's is not for this.
    }
  }

  function poll(list: Polled[]): Uint32Array | Promise<Uint32Array> {
    const where = (test: (item: Polled) => boolean) => list.flatMap((item, index) => (test(item) ? index : []));
    const foreign = where((item) => !(item instanceof Pollable));
    if (theirPoll && foreign.length === list.length) return theirPoll(list);
    for (;;) {
      const ready = where((item) => item.ready());
      if (ready.length > 0) return Uint32Array.from(ready);
      if (theirPoll && foreign.length > 0) {
        // While the program waits, none of its files can become ready.
        const answer = theirPoll(foreign.map((index) => list[index] as Polled));
        const restore = (indexes: Uint32Array) => indexes.map((index) => foreign[index] ?? 0);
        return answer instanceof Promise ? answer.then(restore) : restore(answer);
      }
      const due = list.reduce(
        (soonest, item) => (item instanceof Pollable ? Math.min(soonest, item.due()) : soonest),
        Infinity,
      );
      if (due === Infinity) throw new Error("the program waits for what cannot happen");
      sleep(due - monotonic());
    }
  }

  function attempt<T>(body: () => T): T {
    try {
      return body();
    } catch (error) {
      throw error instanceof Failure ? refusal({ tag: "last-operation-failed", val: new IoError(error.errno) }) : error;
    }
  }

  const streamClass = (name: string) =>
    class extends base("streams", name) {
      constructor(readonly channel: Channel) {
        super();
      }

      subscribe(): Pollable {
        return new Pollable(() => (this.channel.room() > 0 ? 0 : Infinity));
      }

      [DISPOSE](): void {
        this.channel.release();
      }
    };

  class InputStream extends streamClass("InputStream") {
    read(length: bigint): Uint8Array {
      return this.channel.room() > 0 ? this.blockingRead(length) : new Uint8Array();
    }

    blockingRead(length: bigint): Uint8Array {
      const bytes = attempt(() => this.channel.read(length));
      if (bytes.length === 0 && length > 0n) throw CLOSED;
      return bytes;
    }

    skip(length: bigint): bigint {
      return BigInt(this.read(length).length);
    }

    blockingSkip(length: bigint): bigint {
      return BigInt(this.blockingRead(length).length);
    }
  }

  class OutputStream extends streamClass("OutputStream") {
    checkWrite(): bigint {
      return BigInt(this.channel.room());
    }

    write(bytes: Uint8Array): void {
      attempt(() => this.channel.write(bytes));
    }

    writeZeroes(length: bigint): void {
      if (length > TRANSFER_MAX) throw new RangeError("the program writes more than it was permitted");
      this.write(new Uint8Array(Number(length)));
    }

    splice(source: InputStream, length: bigint, read: "read" | "blockingRead" = "read"): bigint {
      const room = this.checkWrite();
      const bytes = source[read](length < room ? length : room).slice();
      this.write(bytes);
      return BigInt(bytes.length);
    }

    blockingSplice(source: InputStream, length: bigint): bigint {
      if (this.channel.room() === 0) this.subscribe().block();
      return this.splice(source, length, "blockingRead");
    }

    // Nothing is buffered, so there is nothing to flush.
    flush(): void {}
    blockingFlush(): void {}

    blockingWriteAndFlush(bytes: Uint8Array): void {
      this.write(bytes);
    }

    blockingWriteZeroesAndFlush(length: bigint): void {
      this.writeZeroes(length);
    }
  }

  return { Error: IoError, Pollable, poll, InputStream, OutputStream };
}

export type Io = ReturnType<typeof defineIo>;
