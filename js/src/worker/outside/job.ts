import { Calls as PlainCalls } from "../../calls.js";
import { DeadJobError } from "../../errors.js";
import type { Image } from "../../image/image.js";
import type { ArchiveSource } from "../../image/origin.js";
import type { Job as PlainJob } from "../../job.js";
import { JOB_OPTIONS, type JobOptions, type TraceEvent } from "../../options.js";
import { loadFilesystem, loadReader } from "../../platform.js";
import type { ProgramSource } from "../../run/module.js";
import type { RunResult } from "../../run/run.js";
import type { PersistOptions } from "../../store/store.js";
import { requireFunction, requireKnown } from "../../values.js";
import type { Call, Outcome, Start } from "../protocol/messages.js";
import { fromWire, toWire } from "../protocol/wire.js";
import { createFileSystem, type FileSystem, type Promised } from "./fs.js";
import { Remotes } from "./images.js";
import { Link } from "./link.js";
import { Running, type Output, type RunOptions } from "./running.js";

export type Calls = { [Name in keyof PlainCalls]: Promised<PlainCalls[Name]> };

type Forwarded<Name extends keyof PlainJob> = Promised<PlainJob[Name]>;

/** A job in a Worker. It has the methods of the plain `Job`, as promises, and they work while a program runs. */
export class Job {
  /** The tree, through the functions of node:fs/promises. */
  readonly fs: FileSystem;
  /** The calls that a program makes. */
  readonly calls = Object.fromEntries(
    Object.getOwnPropertyNames(PlainCalls.prototype)
      .filter((method) => method !== "constructor")
      .map((method) => [method, (...args: unknown[]) => this.#call("calls", method, args)]),
  ) as Calls;

  readonly changes: Forwarded<"changes"> = this.#forward("changes");
  readonly usage: Forwarded<"usage"> = this.#forward("usage");
  readonly limits: Forwarded<"limits"> = this.#forward("limits");
  readonly setLimits: Forwarded<"setLimits"> = this.#setter("setLimits");
  readonly setThreads: Forwarded<"setThreads"> = this.#setter("setThreads");
  readonly setUser: Forwarded<"setUser"> = this.#setter("setUser");
  readonly setCcsid: Forwarded<"setCcsid"> = this.#setter("setCcsid");
  readonly setLocale: Forwarded<"setLocale"> = this.#setter("setLocale");
  readonly setClock: Forwarded<"setClock"> = this.#setter("setClock");
  readonly addFault: Forwarded<"addFault"> = this.#setter("addFault");
  readonly clearFaults: Forwarded<"clearFaults"> = this.#setter("clearFaults");
  readonly mount: Forwarded<"mount"> = this.#setter("mount");
  readonly lock: Forwarded<"lock"> = this.#setter("lock");
  readonly unlock: Forwarded<"unlock"> = this.#setter("unlock");

  readonly #link: Link;
  readonly #options: JobOptions;
  readonly #start: Omit<Start, "waiting">;
  #persist: Job["persist"] | undefined;
  #listener: ((event: TraceEvent) => void) | undefined;
  /** Runs take turns. */
  #lastRun: Promise<unknown> = Promise.resolve();

  private constructor(options: JobOptions, start: Omit<Start, "waiting">, remotes: Remotes) {
    [this.#options, this.#start] = [options, start];
    this.#link = new Link({
      trace: (event) => this.#trace(event as TraceEvent),
      answer: (asked) => remotes.answer(asked),
    });
    this.fs = createFileSystem({ call: (...call) => this.#call(...call), generation: () => this.#link.generation });
  }

  static async create(options: JobOptions = {}): Promise<Job> {
    requireKnown(options, JOB_OPTIONS);
    const { images: layers = [], changes = [], store: place, trace, ...plain } = options;
    if (!Array.isArray(options.images ?? [])) throw new TypeError("images must be an array");
    if (plain.spill) throw new TypeError("a spill cannot be sent to a Worker");
    const remotes = new Remotes();
    const send = (layer: unknown) => {
      const { image, at } = ("image" in Object(layer) ? layer : { image: layer }) as { image: unknown; at?: string };
      return { origin: remotes.send(image as Image | ArchiveSource), at };
    };
    const [images, earlier] = [layers.map(send), [changes].flat().map(send)];
    const store = place === undefined ? undefined : await (await import("../../store/store.js")).Store.open(place);
    const job = await Job.#launch(plain, remotes, [...images, ...(store?.images ?? []).map(send)], earlier, trace);
    const { profile, bare, mounts } = plain;
    job.#persist = store?.persister(job, (below, merged) =>
      Job.#launch({ profile, bare, mounts }, remotes, [...images, ...below.map(send)], merged.map(send)),
    );
    return job;
  }

  static async #launch(
    options: JobOptions,
    remotes: Remotes,
    images: Start["images"],
    changes: Start["images"],
    trace?: JobOptions["trace"],
  ): Promise<Job> {
    const start = { options: toWire(options), images, changes: changes.map(({ origin }) => origin) };
    const hasArchive = [...images, ...changes].some(({ origin }) => "options" in origin);
    const [filesystem, reader] = await Promise.all([loadFilesystem(), hasArchive ? loadReader() : undefined]);
    const job = new Job(options, { ...start, filesystem, reader }, remotes);
    try {
      await job.#link.start(job.#start);
      if (trace !== undefined) await job.setTrace(trace);
    } catch (error) {
      job.close();
      throw error;
    }
    return job;
  }

  async #call(target: Call["target"], method: string, args: unknown[], isSetting = false): Promise<unknown> {
    return this.#link.call({ target, method, args: toWire(args) }, isSetting);
  }

  #forward(method: string, isSetting = false) {
    return (...args: unknown[]) => this.#call("job", method, args, isSetting) as Promise<never>;
  }

  #setter(method: string) {
    return this.#forward(method, true);
  }

  /** Runs a WASI 0.1 command, after any that is running. `timeout` and `signal` stop even one that only computes. */
  async run(program: ProgramSource, options: RunOptions = {}): Promise<RunResult> {
    const running = new Running(this.#link, program, options, this.#options);
    const result = running.complete(this.#lastRun, (copy) => this.#restart(copy));
    this.#lastRun = Promise.allSettled([this.#lastRun, result]).then(() => undefined);
    return result;
  }

  async #restart(copy: Outcome): Promise<void> {
    try {
      if ("error" in copy) throw fromWire(copy.error);
      const changes = [{ archive: copy.value as Uint8Array, options: { maxBytes: Infinity, maxEntries: Infinity } }];
      await this.#link.start({ ...this.#start, changes, reader: await loadReader() });
    } catch (cause) {
      const message = `the job is dead: it could not be restored after a forced stop: ${(cause as Error).message}`;
      this.#link.close(new DeadJobError(message, { cause }));
    }
  }

  /** The whole tree as a tar archive: returned, or handed to `output`. */
  save(): Promise<Uint8Array<ArrayBuffer>>;
  save(output: Output): Promise<void>;
  save(output?: Output): Promise<unknown> {
    return this.#save("save", output);
  }

  /** As `save`, but only the changes, as an OCI layer to lay over the job's images. */
  saveChanges(): Promise<Uint8Array<ArrayBuffer>>;
  saveChanges(output: Output): Promise<void>;
  saveChanges(output?: Output): Promise<unknown> {
    return this.#save("saveChanges", output);
  }

  async #save(method: string, output: Output | undefined): Promise<unknown> {
    if (output) requireFunction(output, "what takes a save");
    const archive = (await this.#call("job", method, [])) as Uint8Array<ArrayBuffer>;
    await output?.(archive);
    return output ? undefined : archive;
  }

  /** Writes the job's files to its `store`, all or nothing. Rejects with ESTALE if another job has done so meanwhile. */
  persist(options?: PersistOptions): Promise<void> {
    return this.#persist?.(options) ?? Promise.reject(new TypeError("persist needs the job option `store`"));
  }

  /** Starts a trace; without a listener, stops it. */
  async setTrace(listener?: (event: TraceEvent) => void): Promise<void> {
    if (listener !== undefined) requireFunction(listener, "trace");
    this.#listener = listener;
    await this.#call("worker", "setTrace", [listener !== undefined], true);
  }

  #trace(event: TraceEvent): void {
    try {
      this.#listener?.(event);
    } catch (error) {
      if (!(this.#link.attendant instanceof Running)) throw error;
      this.#link.attendant.fail(error);
    }
  }

  /** Ends the Worker, and with it the tree and any run. In Node, an idle job does not keep the process alive. */
  close(): void {
    this.#link.close(new DeadJobError("the job has been closed"));
  }
}
