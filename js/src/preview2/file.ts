// A descriptor of the job, held for a component, with the streams and listings that share it.

import type { DescriptorStatus, Position } from "../bindings/generated/types.js";
import { failure, PATH_CUT } from "../component/component.js";
import { unpack } from "../component/packed.js";
import { orNothing } from "../fs/errors.js";
import { TRANSFER_MAX, type Caller } from "./caller.js";
import { requireText, toName, TYPES } from "./convert.js";
import { DISPOSE, type Channel } from "./io.js";

const FD_SEEK = 1n << 2n;
const PIPE_BUF = 4096;
const RESUMED = { resumed: true };

export class OpenFile {
  readonly #mark: number;
  #holders = 0;
  #status: DescriptorStatus | undefined;

  /** A preopen has no `opened`, but its place among the preopens. */
  constructor(
    readonly caller: Caller,
    private readonly opened: number | undefined,
    private readonly preopen = 0,
  ) {
    this.#mark = opened === undefined ? 0 : caller.seat.mark(opened);
  }

  get fd(): number {
    const { opened, caller } = this;
    const fd =
      opened === undefined ? caller.seat.take()[this.preopen]?.[0] : caller.seat.marks[opened] === this.#mark && opened;
    if (typeof fd !== "number") throw failure("ebadf");
    return fd;
  }

  get status(): DescriptorStatus {
    return (this.#status ??= this.caller.call((adapter) => adapter.describe("wasi", this.fd)));
  }

  hold(): this {
    this.#holders++;
    return this;
  }

  release(): void {
    const { opened, caller } = this;
    if (--this.#holders === 0 && opened !== undefined && caller.seat.marks[opened] === this.#mark)
      caller.seat.close(opened);
  }
}

export class FileChannel implements Channel {
  readonly #file: OpenFile;
  /** `current` where there are no offsets; only such a stream can have to wait. */
  readonly #position: Position;

  /** Without an offset, each write goes to the end. */
  constructor(
    file: OpenFile,
    private readonly direction: "read" | "write",
    offset?: bigint,
  ) {
    const { fileType, how, rights, standard } = file.status;
    if (fileType === "directory" && direction === "read") throw failure("eisdir");
    if (!how[direction]) throw failure("ebadf");
    if (standard || !(rights & FD_SEEK)) this.#position = { tag: "current" };
    else this.#position = offset === undefined ? { tag: "end" } : { tag: "at", val: offset };
    this.#file = file.hold();
  }

  room(): number {
    if (this.#position.tag !== "current") return TRANSFER_MAX;
    const file = this.#file;
    // A poll cannot fail. The call that follows reports the error.
    const readiness = orNothing(() => file.caller.call((adapter) => adapter.poll("wasi", file.fd, this.direction)));
    if (readiness?.tag === "waiting") return 0;
    return readiness?.tag === "ready" ? Math.min(Math.max(Number(readiness.val), PIPE_BUF), TRANSFER_MAX) : PIPE_BUF;
  }

  #advance(count: number): number {
    if (this.#position.tag === "at") this.#position.val += BigInt(count);
    return count;
  }

  read(length: bigint): Uint8Array {
    const bytes = this.#file.caller.read(this.#file.fd, this.#position, length);
    this.#advance(bytes.length);
    return bytes;
  }

  write(bytes: Uint8Array): void {
    const { caller, fd } = this.#file;
    let done = this.#advance(caller.write(fd, this.#position, bytes));
    while (done < bytes.length) done += this.#advance(caller.write(fd, this.#position, bytes.subarray(done), RESUMED));
  }

  release(): void {
    this.#file.release();
  }
}

export class DirectoryEntryStream {
  readonly #file: OpenFile;
  #batch: { name: string | undefined; type: string }[] = [];
  #cookie = 0n;
  #hasMore = true;

  constructor(file: OpenFile) {
    this.#file = file;
    this.#refill();
    file.hold();
  }

  #refill(): void {
    const [{ caller, fd }, batch] = [this.#file, this.#batch];
    const packed = caller.receive(PATH_CUT, (adapter) => adapter.readEntries("wasi", fd, this.#cookie, PATH_CUT));
    this.#hasMore = packed.length === PATH_CUT;
    this.#cookie = unpack(packed, packed.length, this.#cookie, (name, type) =>
      batch.push({ name: toName(name), type: TYPES[type] }),
    );
    batch.reverse();
  }

  readDirectoryEntry(): object | undefined {
    while (this.#batch.length === 0 && this.#hasMore) this.#refill();
    const entry = this.#batch.pop();
    if (entry) requireText(entry.name);
    return entry;
  }

  [DISPOSE](): void {
    this.#file.release();
  }
}
