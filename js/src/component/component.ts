// One instance of the filesystem component.

import { DeadJobError, ErrnoError } from "../errors.js";
import type { TraceEvent } from "../options.js";
import { platform } from "../platform.js";
import type { Heap } from "./abi.js";
import { bind, coreFunctions } from "./bind.js";
import type { CoreAdapter } from "./core.js";
import * as layouts from "./generated/layouts.js";
import type * as Adapter from "./generated/sandtree-fs-adapter.js";
import type * as Calls from "./generated/sandtree-fs-calls.js";
import type * as Control from "./generated/sandtree-fs-control.js";
import type { ErrnoNumbers, Refusal } from "./generated/sandtree-fs-embedder-types.js";
import type { Errno } from "./generated/sandtree-fs-types.js";
import { imports, type Source } from "./imports.js";
import { Scatter } from "./scatter.js";

/** An errno from `calls` or `adapter`, for the caller to put in its own words. */
export class Failure extends Error {
  constructor(readonly errno: Errno) {
    super(errno);
  }
}

let compiled: Promise<WebAssembly.Module> | undefined;
let errnos: ErrnoNumbers[] = [];

/** An errno's name and numbers. The catalog is the same for every job, so the first one is asked. */
export const errnoRow = (errno: Errno) => errnos[layouts.errno.cases[errno]] as ErrnoNumbers;

export class Component implements Heap {
  calls!: typeof Calls;
  adapter!: typeof Adapter;
  control!: typeof Control;

  readonly images: Source[] = [];
  readonly scatter = new Scatter();
  /** Takes the next bytes of a save, and says whether to go on. */
  emit: ((bytes: Uint8Array<ArrayBuffer>) => boolean) | undefined;
  /** Calls that were traced. They wait until the component has returned, so that a listener may use the job. */
  readonly events: Omit<TraceEvent, "thread">[] = [];
  listener: ((event: TraceEvent) => void) | undefined;

  /** After `finish`: the address of the result. */
  answer = 0;

  #core!: CoreAdapter;
  #memory!: WebAssembly.Memory;
  #reallocate!: (old: number, oldSize: number, align: number, size: number) => number;
  #bytes = new Uint8Array();
  #view = new DataView(this.#bytes.buffer);
  /** Stays set when an exception unwinds through the component, which may have left its tree half changed. */
  #entered = false;

  static async instantiate(): Promise<Component> {
    compiled ??= platform.waitFor(platform.loadFilesystem()).catch((error: unknown) => {
      compiled = undefined;
      throw error;
    });
    const component = new Component();
    const instance = await platform.waitFor(WebAssembly.instantiate(await compiled, imports(component)));
    component.#bind(instance.exports);
    if (errnos.length === 0) errnos = component.control.getCatalog().errnos;
    return component;
  }

  #bind(exports: WebAssembly.Exports): void {
    const failure = (errno: Errno) => new Failure(errno);
    const refusal = (error: Refusal | Errno) =>
      typeof error === "string" ? failure(error) : new ErrnoError(error.message, { code: errnoRow(error.errno).name });
    this.#memory = exports.memory as WebAssembly.Memory;
    this.#reallocate = exports.cabi_realloc as () => number;
    this.#core = coreFunctions(exports, "adapter", layouts.adapter) as unknown as CoreAdapter;
    this.calls = bind(this, exports, "calls", layouts.calls, failure) as typeof Calls;
    this.adapter = bind(this, exports, "adapter", layouts.adapter, failure) as typeof Adapter;
    this.control = bind(this, exports, "control", layouts.control, refusal) as typeof Control;
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    if (this.#bytes.length === 0) this.#refresh();
    return this.#bytes;
  }

  get view(): DataView {
    if (this.#bytes.length === 0) this.#refresh();
    return this.#view;
  }

  /** Growing the memory empties the old views. */
  #refresh(): void {
    this.#bytes = new Uint8Array(this.#memory.buffer);
    this.#view = new DataView(this.#memory.buffer);
  }

  get dead(): boolean {
    return this.#entered && !this.emit;
  }

  allocate(size: number, align: number): number {
    this.enter();
    const at = this.#reallocate(0, 0, align, size) >>> 0;
    this.leave();
    return at;
  }

  /** Lets an import allocate its answer. */
  lend(store: () => void): void {
    this.leave();
    try {
      store();
    } finally {
      this.#entered = true;
    }
  }

  /** Begins a call. Nothing but the component may run until `leave` or `finish`. */
  enter(): CoreAdapter {
    if (this.#entered) {
      if (this.emit) throw new Error("a job cannot be used while it is being saved");
      throw new DeadJobError("the job is dead: its filesystem was cut off in a call, as by a program's stack overflow");
    }
    this.#entered = true;
    return this.#core;
  }

  leave(): void {
    this.#entered = false;
  }

  /** Ends a call of a core function, and returns 0 or WASI's number for its errno. `payload` is that of its result. */
  finish(result: number, payload: number): number {
    this.#entered = false;
    const bytes = this.bytes;
    this.answer = (result >>> 0) + payload;
    return bytes[result >>> 0] === 0 ? 0 : (errnos[bytes[this.answer] ?? 0] as ErrnoNumbers).wasi;
  }

  /** Hands the listener the calls that a thread has made. */
  report(thread: number): void {
    for (const event of this.events.splice(0)) this.listener?.({ thread, ...event });
  }
}
