// `job.wasi`: a thread whose instance the embedder makes.

import { toBytes } from "../bytes.js";
import { Failure, type Component } from "../component/component.js";
import { toPath } from "../fs/arguments.js";
import { attempt, withCode } from "../fs/errors.js";
import { requireKnown } from "../options.js";
import { platform } from "../platform.js";
import { entryPoint, memoryOf } from "../run/module.js";
import { Scheduler } from "../run/scheduler.js";
import { beginThread, encodeArgs, encodeEnv, endThread, type Environment } from "../run/start.js";
import { Streams, toSink, type Input, type Output } from "../run/streams.js";
import { programImports, WASI_MODULE } from "./imports.js";
import { ProgramMemory } from "./memory.js";
import { Exit, type Program } from "./program.js";

/** The options of node:wasi. A stream may also be given as to `job.run`. */
export interface WasiOptions {
  version?: "preview1";
  /** The arguments, starting with the program's name. */
  args?: readonly string[];
  env?: Environment;
  /** The job's directories that the program gets, by the names that it sees, in place of the whole tree as `/`. */
  preopens?: Readonly<Record<string, string>>;
  /** If false, a program's exit ends Node's process. */
  returnOnExit?: boolean;
  /** Defaults to Node's descriptor 0. Elsewhere it is empty. */
  stdin?: Input | number;
  /** Defaults to Node's descriptor 1, or else to `console.log`. */
  stdout?: Output | number;
  /** Defaults to Node's descriptor 2, or else to `console.error`. */
  stderr?: Output | number;
}

type Functions = Record<string, (...params: never[]) => number>;

const PREOPEN_FD = 3;

/** Logs output a line at a time. */
class ConsoleLines {
  readonly #decoder = new TextDecoder();
  #rest = "";

  constructor(private readonly method: "log" | "error") {}

  readonly write: Output = (bytes) => {
    const lines = (this.#rest + this.#decoder.decode(bytes, { stream: true })).split("\n");
    this.#rest = lines.pop() ?? "";
    for (const line of lines) console[this.method]("%s", line);
  };

  flush(): void {
    if (this.#rest) this.write(toBytes("\n", "a line end") as Uint8Array<ArrayBuffer>);
  }
}

/** Shaped like node:wasi's `WASI`. It is one thread of its job, from `start` or `initialize` until it ends. */
export class Wasi {
  /** The functions of `wasi_snapshot_preview1`. */
  readonly wasiImport: Functions;
  readonly #imports: Record<string, Functions>;
  readonly #program: Program;
  readonly #options: WasiOptions;
  readonly #consoles = [new ConsoleLines("log"), new ConsoleLines("error")] as const;
  #state: "new" | "running" | "ended" = "new";

  /** @internal */
  constructor(component: Component, options: WasiOptions, jobEnv: Environment | undefined) {
    if (((options.version ?? "preview1") as string) !== "preview1") throw new TypeError('version must be "preview1"');
    requireKnown(options, ["version", "args", "env", "preopens", "returnOnExit", "stdin", "stdout", "stderr"]);
    const scheduler = new Scheduler(component);
    const runner = { id: 0, canStepOff: false, run() {} };
    this.#options = options;
    this.#program = {
      component,
      id: runner.id,
      memory: new ProgramMemory(),
      args: encodeArgs(options.args ?? []),
      env: encodeEnv(jobEnv, options.env),
      streams: this.#streams(options),
      preopens: new Map(),
      wait: (wait) => scheduler.wait(runner, wait),
      spawn() {
        throw new Failure("enotsup");
      },
      join() {
        throw new Failure("esrch");
      },
    };
    this.#imports = programImports(this.#program);
    this.wasiImport = this.#imports[WASI_MODULE] as Functions;
  }

  #streams({ stdin = 0, stdout = 1, stderr = 2 }: WasiOptions): Streams {
    const { descriptors } = platform;
    const input = typeof stdin === "number" ? () => descriptors?.read(stdin) : stdin;
    const output = (to: Output | number): Output => {
      if (typeof to !== "number") return to;
      return descriptors ? (bytes) => descriptors.write(to, bytes) : this.#consoles[to === 2 ? 1 : 0].write;
    };
    return new Streams(input, toSink(output(stdout), "stdout"), toSink(output(stderr), "stderr"));
  }

  /** The imports of WASI 0.1, and those of the C SDK. */
  getImportObject(): { wasi_snapshot_preview1: Functions } & Record<string, Functions> {
    return { ...this.#imports, wasi_snapshot_preview1: this.wasiImport };
  }

  /** Runs a command to its end, and returns its exit status. A trap is thrown. */
  start(instance: WebAssembly.Instance): number {
    const start = entryPoint(instance, "_start");
    if ("_initialize" in instance.exports) throw new TypeError("the program is a reactor: use `initialize`");
    this.finalizeBindings(instance);
    try {
      start();
      return 0;
    } catch (error) {
      if (!(error instanceof Exit)) throw error;
      if (this.#options.returnOnExit === false) platform.descriptors?.exit(error.status);
      return error.status;
    } finally {
      this.close();
    }
  }

  /** Readies a reactor, whose exports may then be called until `close`. */
  initialize(instance: WebAssembly.Instance): void {
    if ("_start" in instance.exports) throw new TypeError("the program is a command: use `start`");
    this.finalizeBindings(instance);
    if ("_initialize" in instance.exports) entryPoint(instance, "_initialize")();
  }

  /** As `initialize`, but calls nothing. `memory` serves a program that imports its memory. */
  finalizeBindings(instance: WebAssembly.Instance, options: { memory?: WebAssembly.Memory } = {}): void {
    if (this.#state !== "new")
      throw withCode(new Error("WASI instance has already started"), "ERR_WASI_ALREADY_STARTED");
    this.#program.memory.bind(options.memory ?? memoryOf(instance));
    // The root as `/` is what every thread gets.
    const { preopens = { "/": "/" } } = this.#options;
    beginThread(this.#program.component, JSON.stringify(preopens) !== '{"/":"/"}');
    this.#state = "running";
    try {
      if (this.#options.preopens) this.#preopen(Object.entries(this.#options.preopens));
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Puts the directories at descriptors 3 and on, where the root was. */
  #preopen(directories: [name: string, path: string][]): void {
    const { component, preopens } = this.#program;
    const { adapter } = component;
    const open = ([name, path]: [string, string]) => {
      const relative = toBytes(path.replace(/^\/*/, "./"), "a preopen");
      const how = { read: true, directory: true };
      const { fd } = attempt("open", toPath(path), () => adapter.open("wasi", PREOPEN_FD, relative, how, undefined));
      return [fd, toBytes(name, "a preopen")] as const;
    };
    const [first, ...others] = directories;
    if (!first) return adapter.discard("wasi", PREOPEN_FD);
    for (const [fd, name] of others.map(open)) preopens.set(fd, name);
    if (first[1] !== "/") adapter.renumber("wasi", open(first)[0], PREOPEN_FD);
    preopens.set(PREOPEN_FD, toBytes(first[0], "a preopen"));
  }

  /** Ends a reactor's thread. After the job's last, the programs' descriptors are closed. */
  close(): void {
    if (this.#state === "running") endThread(this.#program.component);
    this.#state = "ended";
    for (const lines of this.#consoles) lines.flush();
  }
}
