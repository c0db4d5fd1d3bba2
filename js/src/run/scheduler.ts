// Threads take turns on one stack. One that waits runs the others on top of itself; one that must wait for a thread
// beneath it steps off the stack, and is brought back by its journal. The lowest thread never has to.

import { monotonic, sleep } from "../component/clock.js";
import type { Component } from "../component/component.js";
import type { Imports } from "../wasi/imports.js";
import { errno, MOVED, STUCK, type Wait } from "../wasi/program.js";

export interface Runner {
  readonly id: number;
  /** Whether it can step off the stack. */
  readonly canStepOff: boolean;
  /** Runs it, from its start or after the call that ended with `answer`, until it ends or steps off. */
  run(answer: number | undefined, lowest: boolean): void;
}

export interface Place {
  runner: Runner;
  onStack: boolean;
  /** The call that it is in, until that has an answer. */
  wait?: Wait | undefined;
  answer?: number;
}

/** Unwinds a thread that steps off the stack. */
export class SteppedOff extends Error {}

/** Unwinds every thread. */
export class Stop extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export const TRAPPED = 134;
export const TIMED_OUT = 124;
/** Threads that keep trying a wait that cannot end are stopped. */
const DEADLOCKS_MAX = 1000;

export class Scheduler {
  /** The threads that are not running, in the order of their turns. */
  protected readonly queue: Place[] = [];
  #timeout = Infinity;
  #deadline = Infinity;
  #deadlocks = 0;

  constructor(protected readonly component: Component) {}

  /** From now on the threads have this many milliseconds. */
  limitTime(timeout = Infinity): void {
    [this.#timeout, this.#deadline] = [timeout, monotonic() + timeout];
  }

  /** The imports that a thread is given, in place of these. */
  adapt(imports: Imports): Imports {
    return imports;
  }

  add(runner: Runner): void {
    this.queue.push({ runner, onStack: false });
  }

  /** Runs until every thread has ended. */
  runAll(): void | Promise<void> {
    while (this.queue.length > 0) this.#start(this.#next(undefined), true);
  }

  /** Gives the other threads their turns until a call has its answer. */
  wait(runner: Runner, wait: Wait): number {
    const own: Place = { runner, onStack: true, wait };
    this.queue.push(own);
    try {
      this.component.report(runner.id);
      for (;;) {
        const next = this.#next(own);
        if (next === own) return own.answer as number;
        if (next.onStack) throw new SteppedOff();
        this.#start(next, false);
      }
    } catch (error) {
      own.onStack = false;
      throw error;
    } finally {
      if (own.onStack) this.leaveQueue(own);
    }
  }

  /** Forgets a thread that has ended. */
  remove(runner: Runner): void {
    const place = this.queue.find((place) => place.runner === runner);
    place?.wait?.giveUp?.();
    if (place) this.leaveQueue(place);
  }

  requireTimeLeft(): void {
    if (monotonic() >= this.#deadline) throw new Stop(TIMED_OUT, `the program timed out after ${this.#timeout} ms`);
  }

  protected leaveQueue(place: Place): void {
    this.queue.splice(this.queue.indexOf(place), 1);
  }

  #start(place: Place, lowest: boolean): void {
    this.leaveQueue(place);
    place.runner.run(place.answer, lowest);
  }

  /** The first thread that can go on, as soon as there is one. */
  #next(own: Place | undefined): Place {
    const reachable = this.queue.filter((place) => !place.onStack || place === own || own?.runner.canStepOff);
    for (;;) {
      const next = this.look(reachable);
      if (typeof next !== "number") return next;
      this.idle(next);
    }
  }

  /** The first of these threads that can go on, or else how many milliseconds to wait before looking again. */
  protected look(reachable: Place[]): Place | number {
    for (;;) {
      this.requireTimeLeft();
      let moved = false;
      for (const place of this.queue) {
        moved = this.#attempt(place) || moved;
        if (!place.wait && reachable.includes(place)) return place;
      }
      if (moved) continue;

      const due = Math.min(...this.queue.map(({ wait }) => wait?.deadline ?? Infinity));
      if (due === Infinity && !this.expectsInput()) return this.#breakDeadlock(reachable.at(-1) as Place);
      return Math.min(due, this.#deadline) - monotonic();
    }
  }

  /** Whether input may yet arrive, and end a wait that no thread can. */
  protected expectsInput(): boolean {
    return false;
  }

  protected idle(milliseconds: number): void {
    sleep(milliseconds);
  }

  /** Tries to end a thread's call, and returns whether anything changed. */
  #attempt(place: Place): boolean {
    const answer = place.wait?.attempt() ?? STUCK;
    if (answer !== STUCK && answer !== MOVED) [place.answer, place.wait] = [answer, undefined];
    this.component.report(place.runner.id);
    return answer !== STUCK;
  }

  /** Fails the call that began to wait last. */
  #breakDeadlock(place: Place): Place {
    if (++this.#deadlocks > DEADLOCKS_MAX) throw new Stop(TRAPPED, "the program keeps waiting for what cannot happen");
    [place.answer, place.wait] = [place.wait?.giveUp?.() ?? errno("edeadlk"), undefined];
    return place;
  }
}
