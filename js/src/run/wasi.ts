// `job.wasi`: a thread whose instance the embedder makes.

import { fromBinary, toBytes } from "../bytes.js";
import { Failure, type Component } from "../component/component.js";
import { Memory } from "../component/memory.js";
import { toPath } from "../fs/arguments.js";
import { attempt, orNothing, withCode } from "../fs/errors.js";
import type { ProgramOptions } from "../options.js";
import { platform } from "../platform.js";
import { entryPoint, memoryOf, requireInstance } from "./module.js";
import { beginThread, endThread } from "./occupancy.js";
import { Scheduler } from "./scheduler.js";
import type { Input, Output } from "../wasi/streams.js";
import { encodeArgs, encodeEnv } from "./strings.js";
import { requireKnown, requireObject, toTimeout, type Environment } from "../values.js";
import { programImports, WASI_MODULE, wrapImports, type AnyImport } from "../wasi/imports.js";
import { Exit, type Program } from "../wasi/program.js";
import { Stdio } from "./stdio.js";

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
  /** How long `start` may take, as for `job.run`. The job's own does not apply. */
  timeout?: ProgramOptions["timeout"];
}

type Functions = Record<string, (...params: never[]) => number>;

const PREOPEN_FD = 3;
const RUNNER = { id: 0, canStepOff: false, run() {} };

/** A directory of the job, as a binary string, with the name that the program sees. */
interface Preopen {
  name: Uint8Array;
  path: string;
}

function toPreopens(preopens: unknown): Preopen[] {
  requireObject(preopens, "preopens");
  return Object.entries(preopens).map(([name, path]) => ({
    name: toBytes(name, "a preopen"),
    path: toPath(path, `preopens[${name}]`) || "/",
  }));
}

/** Shaped like node:wasi's `WASI`. It is one thread of its job, from `start` or `initialize` until it ends. */
export class Wasi {
  /** The functions of `wasi_snapshot_preview1`. */
  readonly wasiImport: Functions;
  readonly #imports: Record<string, Functions>;
  readonly #program: Program;
  readonly #scheduler: Scheduler;
  readonly #stdio: Stdio;
  readonly #timeout: number | undefined;
  readonly #returnOnExit: boolean;
  readonly #preopens: Preopen[] | undefined;
  /** Whether they are anything but the root as `/`, which every thread shares. */
  readonly #ownPreopens: boolean;
  #state: "new" | "running" | "ended" = "new";

  /** @internal */
  constructor(component: Component, options: WasiOptions, job: ProgramOptions) {
    requireKnown(options, [
      "version",
      "args",
      "env",
      "preopens",
      "returnOnExit",
      "stdin",
      "stdout",
      "stderr",
      "timeout",
    ]);
    if (((options.version ?? "preview1") as string) !== "preview1") throw new TypeError('version must be "preview1"');
    this.#scheduler = new Scheduler(component);
    this.#stdio = new Stdio(options.stdin, options.stdout, options.stderr);
    this.#timeout = toTimeout(options.timeout);
    this.#returnOnExit = options.returnOnExit !== false;
    this.#preopens = options.preopens ? toPreopens(options.preopens) : undefined;
    this.#ownPreopens = this.#preopens !== undefined && JSON.stringify(options.preopens) !== '{"/":"/"}';
    this.#program = {
      component,
      id: RUNNER.id,
      memory: new Memory(),
      args: encodeArgs(options.args ?? []),
      env: encodeEnv(job.env, options.env),
      streams: this.#stdio.streams,
      wait: (wait) => this.#scheduler.wait(RUNNER, wait),
      spawn() {
        throw new Failure("enotsup");
      },
      join() {
        throw new Failure("esrch");
      },
    };
    const imports = programImports(this.#program);
    this.#imports = this.#timeout === undefined ? imports : wrapImports(imports, (inner) => this.#timed(inner));
    this.wasiImport = this.#imports[WASI_MODULE] as Functions;
  }

  #timed(inner: AnyImport): AnyImport {
    return (...params) => {
      this.#scheduler.requireTimeLeft();
      return inner(...params);
    };
  }

  /** The imports of WASI 0.1, and those of the C SDK. */
  getImportObject(): { wasi_snapshot_preview1: Functions } & Record<string, Functions> {
    return { ...this.#imports, wasi_snapshot_preview1: this.wasiImport };
  }

  /** Runs a command to its end, and returns its exit status. A trap is thrown, and so is a timeout. */
  start(instance: WebAssembly.Instance): number {
    requireInstance(instance);
    const start = entryPoint(instance, "_start");
    if ("_initialize" in instance.exports) throw new TypeError("the program is a reactor: use `initialize`");
    this.finalizeBindings(instance);
    this.#scheduler.limitTime(this.#timeout);
    try {
      start();
      return 0;
    } catch (error) {
      if (!(error instanceof Exit)) throw error;
      if (!this.#returnOnExit) platform.descriptors?.exit(error.status);
      return error.status;
    } finally {
      this.close();
    }
  }

  /** Readies a reactor, whose exports may then be called until `close`. It has no timeout. */
  initialize(instance: WebAssembly.Instance): void {
    requireInstance(instance);
    if ("_start" in instance.exports) throw new TypeError("the program is a command: use `start`");
    this.finalizeBindings(instance);
    if ("_initialize" in instance.exports) entryPoint(instance, "_initialize")();
  }

  /** As `initialize`, but calls nothing. `memory` serves a program that imports its memory. */
  finalizeBindings(instance: WebAssembly.Instance, options: { memory?: WebAssembly.Memory } = {}): void {
    if (this.#state !== "new")
      throw withCode(new Error("WASI instance has already started"), "ERR_WASI_ALREADY_STARTED");
    this.#program.memory.bind(options.memory ?? memoryOf(instance));
    beginThread(this.#program.component, this.#ownPreopens);
    this.#state = "running";
    try {
      if (this.#preopens) this.#preopen(this.#preopens);
    } catch (error) {
      this.close();
      throw error;
    }
  }

  /** Puts the directories at descriptors 3 and on, since libc looks no further than the first gap. */
  #preopen(directories: Preopen[]): void {
    const { adapter, control } = this.#program.component;
    if (this.#ownPreopens) {
      for (let index = 0; index < (directories.length || 1); index++) adapter.discard("wasi", PREOPEN_FD + index);
    } else if (orNothing(() => adapter.describe("wasi", PREOPEN_FD))) {
      // Only an empty, bare job lacks the root.
      return;
    }
    for (const { name, path } of directories) attempt("open", path, () => control.preopen(fromBinary(path), name));
  }

  /** Ends a reactor's thread. After the job's last, the programs' descriptors are closed. */
  close(): void {
    this.#scheduler.remove(RUNNER);
    if (this.#state === "running") endThread(this.#program.component);
    this.#state = "ended";
    this.#stdio.flush();
  }
}
