// The component's exports as functions of JavaScript values.

import { tuple, type Flat, type Layout, type Tagged } from "./abi.js";
import type { Component } from "./component.js";
import { VERSION } from "./generated/layouts.js";

interface Signature {
  name: string;
  params: Record<string, Layout>;
  result?: Layout;
}

type CoreFunction = (...params: Flat[]) => number;

/** More parameters than this are passed in memory. */
const FLAT_PARAMS_MAX = 16;

export const interfaceName = (name: string) => `sandtree:fs/${name}@${VERSION}`;

/** An interface's core functions, by their names in JavaScript. */
export function coreFunctions(exports: WebAssembly.Exports, name: string, signatures: Record<string, Signature>) {
  const entries = Object.entries(signatures);
  return Object.fromEntries(
    entries.map(([key, signature]) => [key, exports[`${interfaceName(name)}#${signature.name}`]]),
  );
}

/** An interface's functions. Where one returns an error, they throw what `fail` makes of it. */
export function bind(
  component: Component,
  exports: WebAssembly.Exports,
  name: string,
  signatures: Record<string, Signature>,
  fail: (error: never, call: string) => Error,
): unknown {
  const bindOne = ({ name: call, params, result }: Signature) => {
    const exported = `${interfaceName(name)}#${call}`;
    const core = exports[exported] as CoreFunction;
    const free = exports[`cabi_post_${exported}`] as CoreFunction | undefined;
    const types = Object.values(params);
    const packed = types.reduce((count, type) => count + type.flat.length, 0) > FLAT_PARAMS_MAX && tuple(...types);
    if (result?.flat.length === 1) throw new Error(`${exported} returns its result in place, which is not supported`);

    return (...args: unknown[]) => {
      const flat: Flat[] = [];
      if (packed) {
        const at = component.allocate(packed.size, packed.align);
        packed.store(component, at, args);
        flat.push(at);
      } else {
        types.forEach((type, index) => type.lower(component, args[index], flat));
      }
      component.enter();
      const at = core(...flat) >>> 0;
      const answer = result?.load(component, at);
      free?.(at);
      component.leave();

      if (!result || !("fallible" in result)) return answer;
      const { tag, val } = answer as Tagged;
      if (tag === "err") throw fail(val as never, call);
      return val;
    };
  };
  return Object.fromEntries(Object.entries(signatures).map(([key, signature]) => [key, bindOne(signature)]));
}
