// All that a WASI 0.1 program may import.

import { programImports as passThrough } from "../bindings/generated/filesystem.js";
import { finish } from "./needs.js";
import { errno, Exit, type Program } from "./program.js";

export const WASI_MODULE = "wasi_snapshot_preview1";

/** The statuses from here on are tickets. */
const FIRST_TICKET = 1 << 16;

/** A program's imports. Their parameters are numbers and BigInts; each returns an errno. */
export type Imports = Record<string, Record<string, (...params: never[]) => number>>;
/** An import, as seen by code that only passes its parameters on. */
export type AnyImport = (...params: unknown[]) => number;

export function wrapImports(imports: Imports, wrap: (inner: AnyImport, name: string) => AnyImport): Imports {
  const mapValues = <T>(record: Record<string, T>, map: (value: T, name: string) => T) =>
    Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value, name)]));
  return mapValues(imports, (functions) => mapValues(functions, (inner, name) => wrap(inner as AnyImport, name)));
}

export function programImports(program: Program): Imports {
  const { component } = program;
  const { core, host } = component;
  const begin = () => {
    host.process = program;
    return core.enter();
  };
  const end = (status: number) => {
    core.leave();
    if (!program.memory.isBound && status === errno("efault"))
      throw new Error("a WASI function was called before `start` or `initialize`");
    const answer = status < FIRST_TICKET ? status : finish(program, status);
    if (host.events.length > 0) component.report(program.id);
    return answer;
  };
  const proc_exit = (status: number) => {
    throw new Exit(status);
  };
  const imports = passThrough(begin, () => program.memory.bytes.length, end);
  const wasi = { ...imports[WASI_MODULE], proc_exit };
  return { ...imports, [WASI_MODULE]: wasi, wasi_unstable: { ...wasi, ...imports.wasi_unstable } };
}
