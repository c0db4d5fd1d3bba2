// One instance of the filesystem component.

import { Core } from "../bindings/core.js";
import { Adapter, Calls, Control, imports, Waits } from "../bindings/generated/filesystem.js";
import type { Errno, ErrnoNumbers, Refusal } from "../bindings/generated/types.js";
import { toText } from "../bytes.js";
import { DeadJobError, ErrnoError } from "../errors.js";
import { loadFilesystem, platform } from "../platform.js";
import { Imports } from "./imports.js";

/** Every path of this length is too long. */
export const PATH_CUT = 32 << 10;

/** An errno from `calls` or `adapter`, for the caller to put in its own words. */
export class Failure extends Error {
  constructor(readonly errno: Errno) {
    super(errno);
  }
}

const failures = new Map<Errno, Failure>();

/** There is one for each errno, since making an `Error` costs more than most calls. */
export function failure(errno: Errno): Failure {
  return failures.get(errno) ?? (failures.set(errno, new Failure(errno)).get(errno) as Failure);
}

let errnos: Map<Errno, ErrnoNumbers> | undefined;

/** An errno's name and numbers. The catalog is the same for every job, so the first one is asked. */
export const errnoRow = (errno: Errno) => errnos?.get(errno) as ErrnoNumbers;

export class Component {
  readonly host = new Imports();
  readonly core: Core = new Core({
    fail: (error: Refusal | Errno) =>
      typeof error === "string" ? failure(error) : new ErrnoError(error.message, { code: errnoRow(error.errno).name }),
    refuse: () =>
      this.host.saving
        ? new Error("a job cannot be used while it is being saved")
        : new DeadJobError("the job is dead: its filesystem was cut off in a call, as by a program's stack overflow"),
  });
  readonly calls = new Calls(this.core);
  readonly adapter = new Adapter(this.core);
  readonly control = new Control(this.core);
  readonly waits = new Waits(this.core);
  listener: ((event: { thread: number; call: string; path: string; line: string }) => void) | undefined;

  static async instantiate(): Promise<Component> {
    const module = await loadFilesystem();
    const component = new Component();
    const { core, host, control } = component;
    core.bind(await platform.waitFor(WebAssembly.instantiate(module, imports(core, host))));
    errnos ??= new Map(control.getCatalog().errnos.map((row) => [row.errno, row]));
    return component;
  }

  get dead(): boolean {
    return this.core.isEntered && !this.host.saving;
  }

  /** Hands the listener the calls that a thread has made. */
  report(thread: number): void {
    for (const { call, path, line } of this.host.events.splice(0))
      this.listener?.({ thread, call, path: toText(path), line });
  }
}
