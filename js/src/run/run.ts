// `job.run`: one program, with all its threads, from start to end.

import { Failure, type Component } from "../component/component.js";
import { PROGRAM_OPTIONS, type ProgramOptions } from "../options.js";
import { platform } from "../platform.js";
import { requireKnown, toSize, toTimeout } from "../values.js";
import { WASI_MODULE } from "../wasi/imports.js";
import { Collector, Streams, toSink, type Input, type Output } from "../wasi/streams.js";
import { compile, requireImports, type ProgramSource } from "./module.js";
import { beginSpawnedThread, beginThread, endThread } from "./occupancy.js";
import { Scheduler, Stop, TRAPPED } from "./scheduler.js";
import { encodeArgs, encodeEnv } from "./strings.js";
import { Thread, type Owner } from "./thread.js";

export interface RunOptions extends ProgramOptions {
  /** The arguments, starting with the program's name. */
  args?: readonly string[];
  /** Standard input. Empty by default. */
  stdin?: Input;
  /** Takes standard output as it is written, in place of the result's `stdout`. */
  stdout?: Output;
  /** Takes standard error as it is written, in place of the result's `stderr`. */
  stderr?: Output;
  /** Tells the program that its streams are a terminal, so that it prompts and does not buffer. */
  terminal?: boolean;
}

/** @internal What a run in a Worker has in place of its own. */
export interface Surroundings {
  streams: Streams;
  /** Called when the program has been compiled. */
  schedule(component: Component): Scheduler;
}

export interface RunResult {
  /** Of the threads that nobody joined, the first that is not 0: 134 after a trap, and 124 after a timeout. */
  status: number;
  stdout: Uint8Array<ArrayBuffer>;
  stderr: Uint8Array<ArrayBuffer>;
  /** The trap or timeout that ended any of those threads. A timeout that came after a trap has that as its `cause`. */
  error?: Error;
}

/** @internal */
export const DEFAULT_MAX_OUTPUT = 256 << 20;
/** How many ended threads may wait to be joined. */
const UNJOINED_MAX = 4096;

/** The threads of one run. */
class Run implements Owner {
  readonly scheduler: Scheduler;
  readonly supervised: boolean;
  readonly #running = new Set<Thread>();
  /** The threads that were spawned and have not been joined. */
  readonly #joinable = new Map<number, Thread>();
  #nextId = 0;

  constructor(
    readonly component: Component,
    readonly module: WebAssembly.Module,
    readonly streams: Streams,
    private readonly count: number,
    private readonly timeout: number | undefined,
    scheduler: Scheduler | undefined,
  ) {
    const maySpawn = WebAssembly.Module.imports(module).some((wanted) => wanted.module !== WASI_MODULE);
    this.supervised = count > 1 || maySpawn || timeout !== undefined || scheduler !== undefined;
    this.scheduler = scheduler ?? new Scheduler(component);
  }

  /** Starts the program once in each of the job's threads, and returns those that nobody joined. */
  async complete(args: Uint8Array[], environment: (thread: number) => Uint8Array[]): Promise<Thread[]> {
    const threads = Array.from({ length: this.count }, (_, id) => new Thread(this, id, args, environment(id)));
    this.#nextId = threads.length;
    for (const thread of threads) {
      requireImports(this.module, thread.imports);
      thread.instance = await platform.waitFor(WebAssembly.instantiate(this.module, thread.imports));
    }

    this.scheduler.limitTime(this.timeout);
    try {
      for (const thread of threads) {
        beginThread(this.component);
        this.#add(thread);
      }
      const suspended = this.scheduler.runAll();
      if (suspended) await suspended;
    } catch (error) {
      const stop = error instanceof Stop ? error : undefined;
      for (const thread of this.#running) thread.end(stop?.status ?? TRAPPED, stop);
      if (!stop) throw error;
    }
    return [...threads, ...this.#joinable.values()];
  }

  #add(thread: Thread): void {
    this.#running.add(thread);
    this.scheduler.add(thread);
  }

  ended(thread: Thread): void {
    this.#running.delete(thread);
    this.scheduler.remove(thread);
    endThread(this.component);
  }

  spawn(parent: Thread, args: Uint8Array[]): number {
    if (this.#joinable.size - this.#running.size >= UNJOINED_MAX) throw new Failure("eagain");
    const thread = new Thread(this, this.#nextId, [...parent.args.slice(0, 1), ...args], parent.env);
    beginSpawnedThread(this.component);
    this.#add(thread);
    this.#joinable.set(thread.id, thread);
    return this.#nextId++;
  }

  join(id: number): number | undefined {
    const thread = this.#joinable.get(id);
    if (!thread) throw new Failure("esrch");
    if (thread.status !== undefined) this.#joinable.delete(id);
    return thread.status;
  }
}

/** The status is the command's. It may be one thread's exit, so the error is looked for in all. */
function outcome(threads: Thread[]): Pick<RunResult, "status" | "error"> {
  const status = threads.find((thread) => thread.status !== 0)?.status ?? 0;
  const errors = threads.flatMap((thread) => thread.error ?? []);
  const [error, trap] = [errors[0], errors.find((error) => !(error instanceof Stop))];
  if (error instanceof Stop && trap) error.cause = trap;
  return error ? { status, error } : { status };
}

/** `job` has the job's own settings, which `options` override. */
/** @internal */
export async function run(
  component: Component,
  source: ProgramSource,
  options: RunOptions,
  job: ProgramOptions & { threads?: number | undefined },
  surroundings?: Surroundings,
): Promise<RunResult> {
  requireKnown(options, ["args", "stdin", "stdout", "stderr", "terminal", ...PROGRAM_OPTIONS]);
  const maxOutput = toSize(options.maxOutput ?? job.maxOutput, "maxOutput") ?? DEFAULT_MAX_OUTPUT;
  const [stdout, stderr] = [new Collector(maxOutput), new Collector(maxOutput)];
  const streams =
    surroundings?.streams ??
    new Streams(
      options.stdin ?? "",
      options.stdout ? toSink(options.stdout, "stdout") : stdout.sink,
      options.stderr ? toSink(options.stderr, "stderr") : stderr.sink,
    );
  streams.isTerminal = Boolean(options.terminal);
  const timeout = toTimeout(options.timeout ?? job.timeout);
  const module = await compile(source, toSize(options.maxMemory ?? job.maxMemory, "maxMemory"));

  const scheduler = surroundings?.schedule(component);
  const threads = await new Run(component, module, streams, job.threads ?? 1, timeout, scheduler).complete(
    encodeArgs(options.args ?? ["program"]),
    (thread) => encodeEnv(job.env, options.env, job.threads === undefined ? {} : { SANDTREE_THREAD: String(thread) }),
  );
  return { ...outcome(threads), stdout: stdout.bytes(), stderr: stderr.bytes() };
}
