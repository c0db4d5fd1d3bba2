// The owner's end of a Worker: orders and their replies.

import type { Call, Mail, Order, Outcome, Question, Run, Start, ToOwner, Waiting } from "../protocol/messages.js";
import { Shared } from "../protocol/shared.js";
import { fromWire } from "../protocol/wire.js";
import { threads, type Thread } from "./thread.js";

/** What a run hears and says. */
export interface Attendant {
  hear(message: Exclude<ToOwner, { ask: unknown }>): void;
  mail(): Omit<Mail, "calls">;
}

interface Owner {
  trace(event: unknown): void;
  answer(question: Exclude<Question, string>): Promise<Outcome>;
}

interface Pending {
  order: Order;
  settle(outcome: Outcome | Error): void;
}

/** Browsers that are not isolated may have the class, but cannot share one. */
export const canShareMemory = () =>
  typeof SharedArrayBuffer === "function" &&
  (globalThis as { crossOriginIsolated?: boolean }).crossOriginIsolated !== false;

export const canSuspend = () => "Suspending" in WebAssembly;

export class Link {
  attendant: Attendant | undefined;
  /** How many Workers have been ended. */
  generation = 0;
  #thread: Thread | undefined;
  #shared: Shared | undefined;
  /** The orders that have no reply yet, in order. */
  readonly #pending = new Map<number, Pending>();
  #nextId = 0;
  /** The start or the run that is under way, and the calls that wait for the Worker to take them. */
  #occupiedBy: number | undefined;
  #held: { id: number; call: Call }[] = [];
  /** The calls that changed a setting, which a new Worker needs too. */
  readonly #settings: Call[] = [];
  #closed: Error | undefined;

  constructor(private readonly owner: Owner) {}

  /** Starts a Worker in place of the last, if any, and has it make the calls that the last one left undone. */
  start(start: Omit<Start, "waiting">): Promise<unknown> {
    if (this.#closed) return Promise.reject(this.#closed);
    this.halt();
    const undone = [...this.#pending.values()].flatMap(({ order }) => ("call" in order ? [order] : []));
    // Nobody waits for these replies.
    this.#held = [...this.#settings.map((call) => ({ id: -1, call })), ...undone];
    this.#thread = threads.start({ receive: (message) => this.#receive(message), fail: (error) => this.close(error) });
    this.#shared = canShareMemory() ? new Shared() : undefined;
    const waiting: Waiting = this.#shared?.buffer ?? (canSuspend() ? "jspi" : undefined);
    return this.#send({ id: this.#nextId++, start: { ...start, waiting } });
  }

  /** Ends the Worker, with its run. Calls wait for the next. */
  halt(): void {
    if (this.#thread) this.generation++;
    this.#thread?.end();
    this.#thread = undefined;
    this.#pending.delete(this.#occupiedBy ?? -1);
  }

  close(reason: Error): void {
    this.#closed ??= reason;
    for (const pending of this.#pending.values()) pending.settle(reason);
    this.#pending.clear();
    this.halt();
  }

  run(run: Run): Promise<unknown> {
    return this.#send({ id: this.#nextId++, run });
  }

  call(call: Call, isSetting = false): Promise<unknown> {
    return this.#send({ id: this.#nextId++, call }, () => isSetting && this.#settings.push(call));
  }

  /** Tells a running Worker that it has mail. */
  ring(): void {
    if (this.#shared) this.#shared.ring();
    else this.#thread?.post("ring");
  }

  #send(order: Order, succeeded?: () => void): Promise<unknown> {
    return new Promise((resolve, reject: (error: Error) => void) => {
      if (this.#closed) throw this.#closed;
      if ("call" in order && this.#occupiedBy !== undefined) {
        if (this.#held.push(order) === 1) this.ring();
      } else {
        this.#thread?.post(order);
        if (!("call" in order)) this.#occupiedBy = order.id;
      }
      const settle = (outcome: Outcome | Error) => {
        if (outcome instanceof Error) return reject(outcome);
        if ("error" in outcome) return reject(fromWire(outcome.error) as Error);
        succeeded?.();
        resolve(fromWire(outcome.value));
      };
      this.#pending.set(order.id, { order, settle });
      this.#thread?.setBusy(true);
    });
  }

  #receive(message: ToOwner): void {
    if (typeof message === "object" && "ask" in message) return this.#answer(message.ask);
    this.attendant?.hear(message);
    if (typeof message === "string") return;
    if ("trace" in message) this.owner.trace(fromWire(message.trace));
    if (!("replies" in message)) return;
    for (const { id, ...outcome } of message.replies) {
      this.#pending.get(id)?.settle(outcome);
      this.#pending.delete(id);
      if (id !== this.#occupiedBy) continue;
      this.#occupiedBy = undefined;
      for (const order of this.#held.splice(0)) this.#thread?.post(order);
    }
    this.#thread?.setBusy(this.#pending.size > 0);
  }

  #answer(question: Question): void {
    const shared = this.#shared;
    if (question === "more") return shared?.answerMore();
    if (question !== "mail") return void this.owner.answer(question).then((outcome) => shared?.answer(outcome));
    const mail = { ...(this.attendant as Attendant).mail(), calls: this.#held.splice(0) };
    if (shared) shared.answer(mail);
    else this.#thread?.post({ mail });
  }
}
