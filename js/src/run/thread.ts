import type { Component } from "../component/component.js";
import { Memory } from "../component/memory.js";
import { DeadJobError } from "../errors.js";
import { programImports, wrapImports, type AnyImport, type Imports } from "../wasi/imports.js";
import { Exit, type Program, type Wait } from "../wasi/program.js";
import type { Streams } from "../wasi/streams.js";
import { Journal } from "./journal.js";
import { entryPoint, memoryOf } from "./module.js";
import { SteppedOff, Stop, TRAPPED, type Runner, type Scheduler } from "./scheduler.js";
import { encodeArgs } from "./strings.js";

/** A thread gives the others a turn after this many calls, and then after twice as many, so that replays stay cheap. */
const FIRST_TURN = 1000;

/** Engines report a stack overflow as a RangeError, or as an InternalError. */
function isTrap(error: unknown): boolean {
  if (error instanceof WebAssembly.RuntimeError || error instanceof DeadJobError) return true;
  if (Object.prototype.toString.call(error) === "[object WebAssembly.Exception]") return true;
  return error instanceof Error && /call stack size|too much recursion/.test(error.message);
}

/** What a thread knows of the run that it belongs to. */
export interface Owner {
  readonly component: Component;
  readonly module: WebAssembly.Module;
  readonly streams: Streams;
  readonly scheduler: Scheduler;
  /** Whether calls must be counted and timed. */
  readonly supervised: boolean;
  ended(thread: Thread): void;
  spawn(parent: Thread, args: Uint8Array[]): number;
  join(id: number): number | undefined;
}

/** One instance of a program, under `job.run`. */
export class Thread implements Program, Runner {
  readonly component: Component;
  readonly streams: Streams;
  readonly memory = new Memory();
  readonly imports: Imports;
  /** An instance that was made ahead, without blocking. */
  instance: WebAssembly.Instance | undefined;
  status: number | undefined;
  error: Error | undefined;

  #journal: Journal | undefined;
  #calls = 0;
  #turnEnds = FIRST_TURN;
  /** What is unwinding the thread. A program that catches it gets it again. */
  #unwinding: Error | undefined;

  constructor(
    private readonly owner: Owner,
    readonly id: number,
    readonly args: Uint8Array[],
    readonly env: Uint8Array[],
  ) {
    ({ component: this.component, streams: this.streams } = owner);
    const imports = programImports(this);
    this.imports = owner.supervised
      ? owner.scheduler.adapt(wrapImports(imports, (inner) => this.#supervise(inner)))
      : imports;
  }

  get canStepOff(): boolean {
    return this.#journal?.complete ?? false;
  }

  run(answer: number | undefined, lowest: boolean): void {
    if (answer !== undefined) this.#journal?.record(answer);
    else if (!lowest) this.#journal = new Journal(this.memory);
    if (answer !== undefined && !this.canStepOff) {
      this.end(TRAPPED, new Error("the thread was told too much to be brought back after its wait"));
      return;
    }
    this.#journal?.rewind();
    this.#unwinding = undefined;
    try {
      this.prepare()();
    } catch (error) {
      return this.unwound(error);
    }
    this.unwound(new Exit(0));
  }

  /** Gives the program's `_start`. */
  prepare(): () => void {
    const instance = this.instance ?? new WebAssembly.Instance(this.owner.module, this.imports);
    this.instance = undefined;
    this.memory.bind(memoryOf(instance));
    return entryPoint(instance, "_start");
  }

  /** Takes what ended `_start`, and throws what must end the other threads too. */
  unwound(error: unknown): void {
    if (error instanceof Exit) this.end(error.status);
    else if (isTrap(error)) this.end(TRAPPED, error instanceof Error ? error : new Error("uncaught exception"));
    else if (!(error instanceof SteppedOff)) throw error;
    if (this.component.dead) throw new Stop(TRAPPED, "another thread was cut off inside the filesystem");
  }

  end(status: number, error?: Error): void {
    if (this.status !== undefined) return;
    [this.status, this.error, this.#journal] = [status, error, undefined];
    this.owner.ended(this);
  }

  wait(wait: Wait): number {
    return this.owner.scheduler.wait(this, wait);
  }

  spawn(args: string): number {
    return this.owner.spawn(this, encodeArgs(args === "" ? [] : args.replace(/\0$/, "").split("\0")));
  }

  join(thread: number): number | undefined {
    return this.owner.join(thread);
  }

  /** Adds to a call what several threads or a timeout need. */
  #supervise(inner: AnyImport): AnyImport {
    return (a, b, c, d, e, f, g, h, i) => {
      if (this.#unwinding) throw this.#unwinding;
      if (this.#journal?.replaying) return this.#journal.replay();
      try {
        this.owner.scheduler.requireTimeLeft();
        let answer = inner(a, b, c, d, e, f, g, h, i);
        // A call that has suspended its thread has no answer yet.
        if (++this.#calls >= this.#turnEnds && typeof answer === "number") answer = this.#endTurn(answer);
        this.#journal?.record(answer);
        return answer;
      } catch (error) {
        this.#unwinding = error as Error;
        throw error;
      }
    };
  }

  #endTurn(answer: number): number {
    this.#turnEnds += this.#journal ? this.#calls : FIRST_TURN;
    return this.wait({ attempt: () => answer });
  }
}
