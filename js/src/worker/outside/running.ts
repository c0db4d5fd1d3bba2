// One run, as its owner sees it: feeding input, taking output, and stopping it.

import { isBytes, toBytes } from "../../bytes.js";
import { PROGRAM_OPTIONS, type ProgramOptions } from "../../options.js";
import type { ProgramSource } from "../../run/module.js";
import { DEFAULT_MAX_OUTPUT, type RunOptions as PlainOptions, type RunResult } from "../../run/run.js";
import { TIMED_OUT } from "../../run/scheduler.js";
import { requireFunction, requireKnown, toSize, toTimeout } from "../../values.js";
import { Collector } from "../../wasi/streams.js";
import type { Outcome, Run, ToOwner } from "../protocol/messages.js";
import { toWire } from "../protocol/wire.js";
import { isWhole, toFeed, type Feed, type Input } from "./input.js";
import { canShareMemory, canSuspend, type Attendant, type Link } from "./link.js";

/** Takes the next bytes of output, and may keep them. If it returns a promise, the program is held back by that. */
export type Output = (bytes: Uint8Array<ArrayBuffer>) => unknown;

export interface RunOptions extends Omit<PlainOptions, "stdin" | "stdout" | "stderr"> {
  /** Standard input. Empty by default. */
  stdin?: Input;
  /** Takes standard output as it is written, in place of the result's `stdout`. */
  stdout?: Output;
  /** Takes standard error as it is written, in place of the result's `stderr`. */
  stderr?: Output;
  /** Stops the program, and rejects the run with the signal's reason. */
  signal?: AbortSignal;
}

/** How many milliseconds a program has to stop by itself, which it does at its next call. */
const GRACE = 250;
const TIMER_MAX = 2 ** 31 - 1;

/** @internal */
export const ISOLATION =
  "SharedArrayBuffer, which a page gets when it is served with the headers " +
  "`Cross-Origin-Opener-Policy: same-origin` and `Cross-Origin-Embedder-Policy: require-corp`";

/** @internal */
export class Running implements Attendant {
  readonly #order: Run;
  readonly #options: RunOptions;
  readonly #timeout: number | undefined;
  readonly #collectors: Record<"output" | "error", Collector>;
  #feed: Feed | undefined;
  #input: Uint8Array | undefined;
  /** The promises that the outputs have returned, until they settle. */
  readonly #taking = new Set<Promise<void>>();
  #copy: Outcome | undefined;
  /** Why the run is to be rejected. */
  #failure: { reason: unknown } | undefined;
  #isRunning = false;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #force: (() => void) | undefined;

  /** `job` has the job's own settings, which `options` override. */
  constructor(
    private readonly link: Link,
    program: ProgramSource,
    options: RunOptions,
    job: ProgramOptions,
  ) {
    requireKnown(options, ["args", "stdin", "stdout", "stderr", "terminal", "signal", ...PROGRAM_OPTIONS]);
    const { stdin = "", stdout, stderr, signal, ...plain } = (this.#options = { ...options });
    if (stdout) requireFunction(stdout, "stdout");
    if (stderr) requireFunction(stderr, "stderr");
    if (signal && !(signal instanceof AbortSignal)) throw new TypeError("signal must be an AbortSignal");
    if (!isBytes(program) && !(program instanceof WebAssembly.Module))
      throw new TypeError("the program must be a WebAssembly.Module or bytes");
    if (!isWhole(stdin) && !canShareMemory() && !canSuspend())
      throw new Error(`input that arrives later needs JSPI, which this browser lacks, or ${ISOLATION}`);
    const room = toSize(plain.maxOutput ?? job.maxOutput, "maxOutput") ?? DEFAULT_MAX_OUTPUT;
    this.#collectors = { output: new Collector(room), error: new Collector(room) };
    this.#timeout = toTimeout(plain.timeout ?? job.timeout);
    this.#order = {
      program,
      options: toWire(plain),
      stdin: isWhole(stdin) ? toBytes(stdin, "stdin").slice() : undefined,
      room: { output: stdout ? Infinity : room, error: stderr ? Infinity : room },
      stoppable: this.#timeout !== undefined || signal !== undefined,
    };
  }

  /** Starts after `turn`. `restart` is called when the Worker has been ended, with the last copy of the job's changes. */
  async complete(turn: Promise<unknown>, restart: (copy: Outcome) => Promise<void>): Promise<RunResult> {
    const { signal } = this.#options;
    signal?.throwIfAborted();
    let abort = () => {};
    const aborted = new Promise((resolve) => (abort = () => resolve(this.fail(signal?.reason))));
    signal?.addEventListener("abort", abort);
    try {
      await Promise.race([turn, aborted]);
      signal?.throwIfAborted();
      return await this.#attend(restart);
    } finally {
      signal?.removeEventListener("abort", abort);
    }
  }

  async #attend(restart: (copy: Outcome) => Promise<void>): Promise<RunResult> {
    const { stdin = "" } = this.#options;
    this.#feed = isWhole(stdin) ? undefined : toFeed(stdin);
    this.link.attendant = this;
    let ending;
    try {
      const forced = new Promise<undefined>((force) => (this.#force = () => (this.link.halt(), force(undefined))));
      ending = (await Promise.race([this.link.run(this.#order), forced])) as Pick<RunResult, "status"> | undefined;
    } finally {
      [this.link.attendant, this.#isRunning] = [undefined, false];
      clearTimeout(this.#timer);
      this.#feed?.release();
    }
    if (!ending) await restart(this.#copy as Outcome);
    if (ending?.status !== TIMED_OUT && ending && !this.#failure) await Promise.all(this.#taking);
    if (this.#failure) throw this.#failure.reason;
    const error = new Error(`the program timed out after ${String(this.#timeout)} ms, and was stopped by force`);
    const { output, error: errors } = this.#collectors;
    return { ...(ending ?? { status: TIMED_OUT, error }), stdout: output.bytes(), stderr: errors.bytes() };
  }

  /** Stops the program, and rejects the run. */
  fail(reason: unknown): void {
    if (this.#failure) return;
    this.#failure = { reason };
    this.link.ring();
    if (this.#isRunning) this.#forceAfter(0);
  }

  /** In two steps, so that an owner that was busy meanwhile first hears whether the program has ended. */
  #forceAfter(milliseconds: number | undefined): void {
    clearTimeout(this.#timer);
    if (milliseconds === undefined || !this.#order.stoppable) return;
    const wait = () => (this.#timer = setTimeout(() => this.#force?.(), GRACE));
    const next = milliseconds > TIMER_MAX ? () => this.#forceAfter(milliseconds - TIMER_MAX) : wait;
    this.#timer = setTimeout(next, Math.min(milliseconds, TIMER_MAX));
  }

  mail() {
    const input = this.#input;
    this.#input = undefined;
    return { input, congested: this.#taking.size > 0, aborted: this.#failure !== undefined };
  }

  hear(message: ToOwner): void {
    if (message === "running") {
      this.#isRunning = true;
      this.#forceAfter(this.#failure ? 0 : this.#timeout);
    } else if (message === "wants input") {
      void this.#feed?.next().then(
        (bytes) => ((this.#input = bytes), this.link.ring()),
        (error: unknown) => this.#isRunning && this.fail(error),
      );
    } else if ("stream" in message) {
      this.#take(message.stream, message.bytes);
    } else if ("replies" in message) {
      this.#copy = message.copy ?? this.#copy;
    }
  }

  #take(stream: "output" | "error", bytes: Uint8Array<ArrayBuffer>): void {
    const output = stream === "output" ? this.#options.stdout : this.#options.stderr;
    if (!output) return void this.#collectors[stream].sink(bytes);
    if (this.#failure) return;
    try {
      const taken = output(bytes);
      if (!(taken instanceof Promise)) return;
      const taking: Promise<void> = taken
        .catch((error: unknown) => this.fail(error))
        .then(() => {
          this.#taking.delete(taking);
          if (this.#taking.size === 0 && this.#isRunning) this.link.ring();
        });
      this.#taking.add(taking);
    } catch (error) {
      this.fail(error);
    }
  }
}
