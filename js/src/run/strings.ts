// A program's arguments and variables.

import { toBytes } from "../bytes.js";
import { requireObject, type Environment } from "../values.js";

function toCString(text: string, what: string): Uint8Array {
  if (text.includes("\0")) throw new TypeError(`${what} has a null character: ${JSON.stringify(text)}`);
  return toBytes(text, what);
}

export function encodeArgs(args: unknown): Uint8Array[] {
  if (!Array.isArray(args)) throw new TypeError("args must be an array");
  return args.map((arg) => toCString(String(arg), "an argument"));
}

/** Later layers lie over earlier ones. */
export function encodeEnv(...layers: (Environment | undefined)[]): Uint8Array[] {
  for (const env of layers) requireObject(env ?? {}, "env");
  const variables = Object.entries(Object.assign({}, ...layers) as Environment);
  return variables.flatMap(([name, value]) => (value === undefined ? [] : toCString(`${name}=${value}`, "a variable")));
}
