import { monotonic } from "../../component/clock.js";
import type { Job } from "../../job.js";
import type { Outcome } from "../protocol/messages.js";
import { toWire } from "../protocol/wire.js";
import { post } from "./port.js";

/** Copying may use this many bytes at once, and then this many for each millisecond. */
const BURST = 2 << 20;
const RATE = 16 << 10;
/** What a copy costs beside its bytes. */
const OVERHEAD = 16 << 10;

/**
 * A program that only computes is stopped by ending its Worker, and the tree goes with that. So the owner is sent
 * copies of the job's changes, as often as that is cheap, and starts a new Worker from the last.
 */
export class Copies {
  /** Whether the tree may differ from the last copy. */
  isStale = true;
  #credit = BURST;
  #since = monotonic();

  constructor(private readonly job: Job) {}

  /** How many milliseconds from now the next copy is due. */
  get delay(): number {
    return this.isStale ? -this.#credit / RATE - (monotonic() - this.#since) : Infinity;
  }

  /** One that is free of charge. */
  take(): Outcome {
    this.isStale = false;
    try {
      return { value: this.job.saveChanges() };
    } catch (error) {
      return { error: toWire(error) };
    }
  }

  /** Gives its size. */
  send(): number {
    const copy = this.take();
    const bytes = "value" in copy ? (copy.value as Uint8Array<ArrayBuffer>) : new Uint8Array();
    const size = "value" in copy ? bytes.length : this.job.usage().bytes;
    post({ replies: [], copy }, [bytes.buffer]);
    return size;
  }

  /** Output may borrow for a copy, since it often tells of what has just been written. */
  sendIfDue(followsOutput = false): void {
    if (this.delay > (followsOutput ? BURST / RATE : 0)) return;
    const credit = Math.min(BURST, this.#credit + (monotonic() - this.#since) * RATE);
    [this.#credit, this.#since] = [credit - OVERHEAD - this.send(), monotonic()];
  }
}
