// All that passes between a running program and the owner: its streams, the owner's calls, and copies of the tree.

import { Failure } from "../../component/component.js";
import type { Job } from "../../job.js";
import { Streams } from "../../wasi/streams.js";
import type { Mail, Run } from "../protocol/messages.js";
import { onlyLooks, perform, posted } from "./calls.js";
import { Copies } from "./copies.js";
import { post } from "./port.js";

/** A program may be this many messages ahead of its owner. A long one counts as several. */
const WINDOW = 256;
const BYTES_PER_MESSAGE = 4096;

export class Exchange extends Streams {
  readonly copies: Copies | undefined;
  /** How many writes have gone to the owner. */
  writes = 0;
  wantsInput = false;
  isCongested = false;
  isAborted = false;
  /** Input that has arrived and is unread. No bytes are its end, which a terminal may go on after. */
  #input: Uint8Array | undefined;

  constructor(
    private readonly job: Job,
    private readonly run: Run,
  ) {
    const sink = (stream: "output" | "error") => (bytes: Uint8Array<ArrayBuffer>) => {
      if (bytes.length > run.room[stream]) return false;
      run.room[stream] -= bytes.length;
      posted.count += Math.ceil(bytes.length / BYTES_PER_MESSAGE);
      this.writes++;
      post({ stream, bytes }, [bytes.buffer]);
      return true;
    };
    super(run.stdin ?? "", sink("output"), sink("error"));
    this.copies = run.stoppable ? new Copies(job) : undefined;
  }

  override isReady(): boolean {
    if (this.run.stdin || this.#input) return true;
    if (this.wantsInput) return false;
    // What a person has done at a prompt is never lost, whatever a copy costs.
    if (this.isTerminal && this.copies?.isStale) this.copies.send();
    post("wants input");
    this.wantsInput = true;
    return false;
  }

  override read(length: number): Uint8Array {
    if (this.run.stdin || length === 0) return super.read(length);
    if (!this.isReady()) throw new Failure("eagain");
    const input = this.#input as Uint8Array;
    this.#input = input.length > length ? input.subarray(length) : undefined;
    return input.subarray(0, length);
  }

  /** Whether the program must not go on before it has heard from its owner. */
  get isAhead(): boolean {
    return this.isCongested || posted.count >= WINDOW;
  }

  /** The owner answers in order, so mail also says that it has had all that was posted. */
  receive({ calls, input, congested, aborted }: Mail): void {
    [posted.count, this.isCongested, this.isAborted] = [0, congested, aborted];
    if (input) [this.#input, this.wantsInput] = [input, false];
    if (calls.length === 0) return;
    const replies = calls.map(({ id, call }) => ({ id, ...perform(this.job, call) }));
    post({ replies, copy: calls.every(({ call }) => onlyLooks(call)) ? undefined : this.copies?.take() });
  }
}
