// All that a WASI 0.1 program may import.

import { Failure } from "../component/component.js";
import { descriptorFunctions } from "./descriptors.js";
import { pathFunctions } from "./paths.js";
import { pollFunctions } from "./poll.js";
import { processFunctions } from "./process.js";
import { errno, type ImportFunction, type Program } from "./program.js";
import { sdkFunctions } from "./sdk.js";
import { transferFunctions } from "./transfer.js";

export const WASI_MODULE = "wasi_snapshot_preview1";

export type Imports = Record<string, Record<string, ImportFunction>>;
/** An import, as seen by code that only passes its parameters on. */
export type AnyImport = (...params: unknown[]) => number;

export function wrapImports(imports: Imports, wrap: (inner: AnyImport) => AnyImport): Imports {
  const mapValues = <T>(record: Record<string, T>, map: (value: T) => T) =>
    Object.fromEntries(Object.entries(record).map(([name, value]) => [name, map(value)]));
  return mapValues(imports, (functions) => mapValues(functions, (inner) => wrap(inner as AnyImport)));
}

export function programImports(program: Program): Imports {
  const { component } = program;
  const imports = {
    [WASI_MODULE]: {
      ...processFunctions(program),
      ...descriptorFunctions(program),
      ...transferFunctions(program),
      ...pathFunctions(program),
      ...pollFunctions(program),
    },
    sandtree: sdkFunctions(program),
  };
  // Named parameters, as many as `path_open` has, need no array for each call.
  return wrapImports(imports, (inner) => (a, b, c, d, e, f, g, h, i) => {
    let answer;
    try {
      answer = inner(a, b, c, d, e, f, g, h, i);
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      answer = errno(error.errno);
    }
    if (component.events.length > 0) component.report(program.id);
    return answer;
  });
}
