// A program's module: compiling it, and finding what it must export.

import { concat, isBytes, toBytes } from "../bytes.js";
import { platform } from "../platform.js";
import type { Imports } from "../wasi/imports.js";

/** A WASI 0.1 command: its bytes, or a module that was compiled before. workerd takes only the latter. */
export type ProgramSource = WebAssembly.Module | ArrayBufferView | ArrayBuffer;

const MAGIC = [0x00, 0x61, 0x73, 0x6d];
const HEADER_SIZE = 8;
const MEMORY_SECTION = 5;
const HAS_MAXIMUM = 1;
const PAGE = 1 << 16;

export async function compile(source: ProgramSource, maxMemory: number | undefined): Promise<WebAssembly.Module> {
  if (source instanceof WebAssembly.Module) {
    if (maxMemory === undefined) return source;
    throw new TypeError("maxMemory needs the program's bytes: a compiled module's memory cannot be limited");
  }
  if (!isBytes(source)) throw new TypeError("the program must be a WebAssembly.Module or bytes");
  const bytes = toBytes(source, "the program") as Uint8Array<ArrayBuffer>;
  if (MAGIC.some((byte, index) => bytes[index] !== byte)) throw new TypeError("the program is not WebAssembly");
  if (bytes[6] === 1) throw new TypeError("the program is a component; this package runs WASI 0.1 modules");
  return platform.waitFor(WebAssembly.compile(maxMemory === undefined ? bytes : limitMemory(bytes, maxMemory)));
}

/** Lowers the maximum that a module declares for its memory, which is the only limit that an engine takes. */
function limitMemory(bytes: Uint8Array<ArrayBuffer>, maxMemory: number): Uint8Array<ArrayBuffer> {
  let at = HEADER_SIZE;
  const read = () => {
    let value = 0;
    for (let scale = 1, byte = 0x80; byte & 0x80; scale *= 128) {
      byte = bytes[at++] ?? 0;
      value += (byte & 0x7f) * scale;
    }
    return value;
  };
  const write = (value: number): number[] => (value < 128 ? [value] : [(value % 128) | 0x80, ...write(value >>> 7)]);

  while (at < bytes.length) {
    const [start, section, size] = [at, read(), read()];
    const end = at + size;
    if (section === MEMORY_SECTION) {
      const [count, flags, initial] = [read(), read(), read()];
      if (count !== 1) throw new TypeError(`maxMemory needs a program with one memory, not ${count}`);
      const maximum = Math.min(flags & HAS_MAXIMUM ? read() : PAGE, Math.floor(maxMemory / PAGE));
      if (initial > maximum)
        throw new RangeError(`the program starts with ${initial * PAGE} bytes, more than maxMemory`);
      const body = [count, flags | HAS_MAXIMUM, ...write(initial), ...write(maximum)];
      return concat([bytes.subarray(0, start), Uint8Array.of(section, body.length, ...body), bytes.subarray(end)]);
    }
    at = end;
  }
  return bytes;
}

/** Names the first import that nothing provides, which engines do less clearly. */
export function requireImports(module: WebAssembly.Module, imports: Imports): void {
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    if (Object.hasOwn(imports, from) && Object.hasOwn(imports[from] ?? {}, name)) continue;
    const shown = `${from}.${name}`.replace(
      /\p{C}/gu,
      (control) => `\\u{${control.codePointAt(0)?.toString(16) ?? ""}}`,
    );
    throw new WebAssembly.LinkError(`the program imports ${shown}; use job.wasi() to give it imports of your own`);
  }
}

export function requireInstance(instance: unknown): void {
  if (!("exports" in Object(instance))) throw new TypeError("the program must be given as a WebAssembly.Instance");
}

export function memoryOf(instance: WebAssembly.Instance): WebAssembly.Memory {
  const { memory } = instance.exports;
  if (Object.prototype.toString.call(memory) === "[object WebAssembly.Memory]") return memory as WebAssembly.Memory;
  throw new TypeError("the program does not export its memory as `memory`");
}

export function entryPoint(instance: WebAssembly.Instance, name: string): () => void {
  const entry = instance.exports[name];
  if (typeof entry === "function") return entry as () => void;
  throw new TypeError(`the program does not export a function \`${name}\``);
}
