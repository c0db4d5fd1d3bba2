// How threads take turns in a Worker, where they must also listen to the owner.

import { monotonic, sleep } from "../../component/clock.js";
import type { Component } from "../../component/component.js";
import { Scheduler, Stop, type Place, type Runner } from "../../run/scheduler.js";
import { Thread } from "../../run/thread.js";
import { wrapImports, type AnyImport, type Imports } from "../../wasi/imports.js";
import { Exit, type Wait } from "../../wasi/program.js";
import type { Mail } from "../protocol/messages.js";
import type { Shared } from "../protocol/shared.js";
import type { Exchange } from "./exchange.js";
import type { Inbox } from "./inbox.js";
import { post } from "./port.js";

/** As after SIGINT. The owner rejects the run, so nobody sees it. */
const ABORTED = 130;
/** Calls that never change the tree. */
const LOOKS = /_get$|^fd_(p?read|seek|tell|close|prestat)|readlink|poll|yield/;
/** The bits of `path_open`'s fifth parameter for O_CREAT and O_TRUNC. */
const CHANGING_OPEN = 0b1001;
/** While a program's output is not taken, its timeout is looked at this often, in milliseconds. */
const CONGESTED_NAP = 20;

/** As it stands, this is for a Worker that cannot hear its owner. */
export class WorkerScheduler extends Scheduler {
  constructor(
    component: Component,
    protected readonly exchange: Exchange,
  ) {
    super(component);
    // Instantiating may already run the program's code.
    post("running");
  }

  override limitTime(timeout?: number): void {
    super.limitTime(timeout);
    post("running");
  }

  override requireTimeLeft(): void {
    if (this.exchange.isAborted) throw new Stop(ABORTED, "the program was aborted");
    super.requireTimeLeft();
  }

  protected override expectsInput(): boolean {
    return this.exchange.wantsInput;
  }

  override adapt(imports: Imports): Imports {
    const { exchange } = this;
    return wrapImports(imports, (inner, name) => {
      const [copies, isOpen] = [LOOKS.test(name) ? undefined : exchange.copies, name === "path_open"];
      return this.expose((a, b, c, d, e, f, g, h, i) => {
        const { writes } = exchange;
        const answer = inner(a, b, c, d, e, f, g, h, i);
        if (copies && (isOpen ? (e as number) & CHANGING_OPEN : writes === exchange.writes)) copies.isStale = true;
        exchange.copies?.sendIfDue(writes !== exchange.writes);
        return this.afterCall(answer);
      });
    });
  }

  protected expose(call: AnyImport): AnyImport {
    return call;
  }

  protected afterCall(answer: number): number {
    if (this.exchange.isAhead) {
      // It cannot know how far behind the owner is, so it only leaves it some time.
      sleep(4);
      this.exchange.receive({ calls: [], congested: false, aborted: false });
    }
    return answer;
  }

  /** How much of a wait to take at once, so that a copy which falls due is not late. */
  protected nap(milliseconds: number): number {
    this.exchange.copies?.sendIfDue();
    return Math.min(milliseconds, this.exchange.copies?.delay ?? Infinity);
  }

  protected override idle(milliseconds: number): void {
    sleep(this.nap(milliseconds));
  }
}

/** Waits in shared memory. */
export class BlockingScheduler extends WorkerScheduler {
  constructor(
    component: Component,
    exchange: Exchange,
    private readonly shared: Shared,
  ) {
    super(component, exchange);
  }

  protected override afterCall(answer: number): number {
    while (this.shared.hasRung || this.exchange.isAhead) {
      this.idle(this.exchange.isCongested ? CONGESTED_NAP : 0);
      this.requireTimeLeft();
    }
    return answer;
  }

  protected override idle(milliseconds: number): void {
    if (!this.shared.awaitRing(this.nap(milliseconds)) && !this.exchange.isAhead) return;
    post({ ask: "mail" });
    this.exchange.receive(this.shared.awaitAnswer(() => post({ ask: "more" })) as Mail);
  }
}

const jspi = WebAssembly as unknown as {
  Suspending: new (call: AnyImport) => AnyImport;
  promising(start: () => void): () => Promise<void>;
};

/** A program that never waits returns to the event loop this often, in milliseconds, to hear a ring. */
const DEAF_MAX = 10;

/** Waits by JSPI. Each thread has a stack of its own, and a call that must wait gives a promise for its errno. */
export class SuspendingScheduler extends WorkerScheduler {
  /** What lets each waiting thread go on. */
  readonly #resumes = new Map<Runner, (answer: number) => void>();
  /** Ends the turn of the thread that is running. */
  #turn: { end(): void; fail(error: unknown): void } | undefined;
  #listened = monotonic();

  constructor(
    component: Component,
    exchange: Exchange,
    private readonly inbox: Inbox,
  ) {
    super(component, exchange);
  }

  override async runAll(): Promise<void> {
    while (this.queue.length > 0) {
      const next = this.look(this.queue);
      await (typeof next === "number" ? this.#listen(next) : this.#giveTurn(next));
      // A program may do nothing but yield or poll.
      if (this.#mustListen) await this.#catchUp();
    }
  }

  #giveTurn(place: Place): Promise<void> {
    this.leaveQueue(place);
    return new Promise((end, fail) => {
      this.#turn = { end, fail };
      if (place.answer === undefined && place.runner instanceof Thread) void this.#start(place.runner);
      else this.#resumes.get(place.runner)?.(place.answer ?? 0);
    });
  }

  async #start(thread: Thread): Promise<void> {
    let ending: unknown = new Exit(0);
    try {
      await jspi.promising(thread.prepare())();
    } catch (error) {
      ending = error;
    }
    this.#resumes.delete(thread);
    try {
      thread.unwound(ending);
      this.#turn?.end();
    } catch (error) {
      this.#turn?.fail(error);
    }
  }

  override wait(runner: Runner, wait: Wait): number {
    this.queue.push({ runner, onStack: false, wait });
    this.component.report(runner.id);
    this.#turn?.end();
    return new Promise((resume) => this.#resumes.set(runner, resume)) as unknown as number;
  }

  protected override expose(call: AnyImport): AnyImport {
    return new jspi.Suspending(call);
  }

  protected override afterCall(answer: number): number {
    if (typeof answer !== "number" || !this.#mustListen) return answer;
    return this.#catchUp().then(() => answer) as unknown as number;
  }

  get #mustListen(): boolean {
    return this.exchange.isAhead || monotonic() - this.#listened > DEAF_MAX;
  }

  async #catchUp(): Promise<void> {
    do {
      await this.#listen(this.exchange.isCongested ? CONGESTED_NAP : 0);
      this.requireTimeLeft();
    } while (this.exchange.isAhead);
  }

  async #listen(milliseconds: number): Promise<void> {
    const hasRung = await this.inbox.awaitRing(this.nap(milliseconds));
    if (hasRung || this.exchange.isAhead) this.exchange.receive(await this.inbox.askForMail());
    this.#listened = monotonic();
  }
}
