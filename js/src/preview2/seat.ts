import type { Component } from "../component/component.js";
import { beginThread, endThread, lingering } from "../run/occupancy.js";

/**
 * A component's place among its job's threads. Nothing tells when a component has returned. So it takes its seat at
 * a call, and leaves it once it has no file open and the event loop turns, or another thread begins.
 */
export class Seat {
  /** For each descriptor that the component has open: a mark, by which its holder knows that it is still its own. */
  readonly marks: (number | undefined)[] = [];
  #lastMark = 0;
  #openCount = 0;
  /** Those of the preopens, with their names, while the seat is taken. */
  #preopens: [number, Uint8Array][] | undefined;
  #isLeaving = false;
  /** Only `leave` gives the seat up. */
  isKept = false;

  constructor(
    private readonly component: Component,
    private readonly onLeaving: () => void,
  ) {}

  take(): [number, Uint8Array][] {
    if (this.#preopens) return this.#preopens;
    beginThread(this.component);
    this.#preopens = [];
    this.#leaveSoon();
    return (this.#preopens = this.component.adapter.preopens());
  }

  /** Takes a descriptor that was just opened, and gives its mark. */
  mark(fd: number): number {
    if (this.marks[fd] === undefined) this.#openCount++;
    return (this.marks[fd] = ++this.#lastMark);
  }

  close(fd: number): void {
    if (this.marks[fd] === undefined) return;
    this.marks[fd] = undefined;
    this.#openCount--;
    if (this.component.dead) return;
    this.component.adapter.discard("wasi", fd);
    if (this.#openCount === 0) this.#leaveSoon();
  }

  #leaveSoon(): void {
    if (this.#isLeaving) return;
    this.#isLeaving = true;
    const leaveIfIdle = () => this.#openCount === 0 && !this.isKept && this.leave();
    lingering.set(this.component, leaveIfIdle);
    queueMicrotask(() => {
      this.#isLeaving = false;
      leaveIfIdle();
    });
  }

  /** Closes what is open. */
  leave(): void {
    for (const fd of this.marks.keys()) this.close(fd);
    if (this.#preopens) endThread(this.component);
    this.#preopens = undefined;
    this.onLeaving();
  }
}
