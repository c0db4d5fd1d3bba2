// The canonical ABI's layouts, for the kinds of type that wit/ uses. Values have the shapes that jco gives them, so
// jco's declarations describe them, and a test compares the two. jco's own bindings would add 69 KB, compressed.

import { toBytes, toText } from "../bytes.js";

/** The component's memory. Allocating may replace both views. */
export interface Heap {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  allocate(size: number, align: number): number;
}

export type Flat = number | bigint;

export interface Layout {
  readonly size: number;
  readonly align: number;
  /** A zero of the right width for each core parameter that it takes. */
  readonly flat: readonly Flat[];
  load(heap: Heap, at: number): unknown;
  store(heap: Heap, at: number, value: unknown): void;
  lower(heap: Heap, value: unknown, params: Flat[]): void;
}

const alignTo = (offset: number, align: number) => Math.ceil(offset / align) * align;

function indexed<K extends string, V>(names: readonly K[], value: (index: number, name: K) => V): Record<K, V> {
  return Object.fromEntries(names.map((name, index) => [name, value(index, name)])) as Record<K, V>;
}

export const nothing: Layout = { size: 0, align: 1, flat: [], load() {}, store() {}, lower() {} };

function integer(type: "Uint8" | "Uint16" | "Uint32" | "Int32", size: number, lowest = 0): Layout {
  const [get, set, highest] = [`get${type}`, `set${type}`, lowest + 2 ** (8 * size) - 1] as const;
  const checked = (value: unknown) => {
    if (typeof value === "number" && Number.isInteger(value) && value >= lowest && value <= highest) return value;
    throw new RangeError(`${String(value)} is not a whole number from ${lowest} to ${highest}`);
  };
  return {
    size,
    align: size,
    flat: [0],
    load: (heap, at) => heap.view[get](at, true),
    store: (heap, at, value) => heap.view[set](at, checked(value), true),
    lower: (_, value, params) => void params.push(checked(value)),
  };
}

function wideInteger(type: "BigUint64" | "BigInt64", lowest: bigint): Layout {
  const [get, set, highest] = [`get${type}`, `set${type}`, lowest + 2n ** 64n - 1n] as const;
  const checked = (value: unknown) => {
    if (typeof value === "bigint" && value >= lowest && value <= highest) return value;
    throw new RangeError(`${String(value)} is not a whole number from ${lowest} to ${highest}`);
  };
  return {
    size: 8,
    align: 8,
    flat: [0n],
    load: (heap, at) => heap.view[get](at, true),
    store: (heap, at, value) => heap.view[set](at, checked(value), true),
    lower: (_, value, params) => void params.push(checked(value)),
  };
}

/** A layout whose values are converted on their way in and out. */
function converted(layout: Layout, lift: (value: never) => unknown, lower: (value: never) => unknown): Layout {
  return {
    ...layout,
    load: (heap, at) => lift(layout.load(heap, at) as never),
    store: (heap, at, value) => layout.store(heap, at, lower(value as never)),
    lower: (heap, value, params) => layout.lower(heap, lower(value as never), params),
  };
}

export const u8 = integer("Uint8", 1);
export const u16 = integer("Uint16", 2);
export const u32 = integer("Uint32", 4);
export const s32 = integer("Int32", 4, -(2 ** 31));
export const u64 = wideInteger("BigUint64", 0n);
export const s64 = wideInteger("BigInt64", -(2n ** 63n));
export const bool = converted(u8, Boolean, (value: unknown) => (value ? 1 : 0));

export function list(element: Layout): Layout {
  const place = (heap: Heap, items: ArrayLike<unknown>) => {
    const start = heap.allocate(items.length * element.size, element.align);
    if (element === u8) heap.bytes.set(items as Uint8Array, start);
    else
      for (let index = 0; index < items.length; index++)
        element.store(heap, start + index * element.size, items[index]);
    return start;
  };
  const Numbers = element === u16 ? Uint16Array : element === u32 ? Uint32Array : undefined;
  return {
    size: 8,
    align: 4,
    flat: [0, 0],
    load(heap, at) {
      const [start, length] = [heap.view.getUint32(at, true), heap.view.getUint32(at + 4, true)];
      if (element === u8) return heap.bytes.slice(start, start + length);
      const items = Array.from({ length }, (_, index) => element.load(heap, start + index * element.size));
      return Numbers ? new Numbers(items as number[]) : items;
    },
    store(heap, at, items: ArrayLike<unknown>) {
      const start = place(heap, items);
      heap.view.setUint32(at, start, true);
      heap.view.setUint32(at + 4, items.length, true);
    },
    lower: (heap, items: ArrayLike<unknown>, params) => void params.push(place(heap, items), items.length),
  };
}

export const string = converted(list(u8), toText, (text: unknown) => {
  // The component trusts a string to be UTF-8.
  if (typeof text !== "string") throw new TypeError(`${String(text)} is not a string`);
  return toBytes(text, "text");
});

export function record<K extends string>(types: Record<K, Layout>): Layout & { offsets: Record<K, number> } {
  let size = 0;
  const names = Object.keys(types) as K[];
  const offsets = indexed(names, (_, name) => {
    const offset = alignTo(size, types[name].align);
    size = offset + types[name].size;
    return offset;
  });
  const fields = names.map((name) => ({ name, type: types[name], offset: offsets[name] }));
  const align = Math.max(1, ...fields.map(({ type }) => type.align));
  return {
    size: alignTo(size, align),
    align,
    offsets,
    flat: fields.flatMap(({ type }) => type.flat),
    load(heap, at) {
      const value: Record<string, unknown> = {};
      for (const { name, type, offset } of fields) value[name] = type.load(heap, at + offset);
      return value;
    },
    store(heap, at, value: Record<K, unknown>) {
      for (const { name, type, offset } of fields) type.store(heap, at + offset, value[name]);
    },
    lower(heap, value: Record<K, unknown>, params) {
      for (const { name, type } of fields) type.lower(heap, value[name], params);
    },
  };
}

export function tuple(...types: Layout[]): Layout {
  return converted(record(Object.fromEntries(types.entries())), Object.values, (items: unknown[]) => items);
}

export function enumeration<K extends string>(names: readonly K[]): Layout & { cases: Record<K, number> } {
  const cases = indexed(names, (index) => index);
  const lower = (name: K) => {
    if (Object.hasOwn(cases, name)) return cases[name];
    throw new TypeError(`${JSON.stringify(name)} is not one of ${names.join(", ")}`);
  };
  return { ...converted(names.length > 256 ? u16 : u8, (index: number) => names[index], lower), cases };
}

export function flags<K extends string>(names: readonly K[]): Layout & { bits: Record<K, number> } {
  const bits = indexed(names, (index) => 2 ** index);
  const layout = converted(
    names.length > 16 ? u32 : names.length > 8 ? u16 : u8,
    (all: number) => indexed(names, (_, name) => (all & bits[name]) !== 0),
    (set: Partial<Record<K, boolean>>) => names.reduce((all, name) => (set[name] ? all + bits[name] : all), 0),
  );
  return { ...layout, bits };
}

export interface Tagged<K extends string = string> {
  tag: K;
  val?: unknown;
}

/** `payload` is the offset of a case's value. */
export function variant<K extends string>(
  types: Record<K, Layout>,
): Layout & { cases: Record<K, number>; payload: number } {
  const tags = enumeration(Object.keys(types) as K[]);
  const payloads = Object.values<Layout>(types);
  const align = Math.max(tags.align, ...payloads.map((type) => type.align));
  const payload = alignTo(tags.size, align);
  const joined = Array.from({ length: Math.max(...payloads.map((type) => type.flat.length)) }, (_, index) =>
    payloads.some((type) => type.flat[index] === 0n) ? 0n : 0,
  );
  return {
    size: alignTo(payload + Math.max(...payloads.map((type) => type.size)), align),
    align,
    payload,
    cases: tags.cases,
    flat: [0, ...joined],
    load(heap, at) {
      const tag = tags.load(heap, at) as K;
      return types[tag] === nothing ? { tag } : { tag, val: types[tag].load(heap, at + payload) };
    },
    store(heap, at, { tag, val }: Tagged<K>) {
      tags.store(heap, at, tag);
      types[tag].store(heap, at + payload, val);
    },
    lower(heap, { tag, val }: Tagged<K>, params) {
      tags.lower(heap, tag, params);
      const start = params.length;
      types[tag].lower(heap, val, params);
      joined.forEach((zero, index) => {
        const param = params[start + index] ?? zero;
        params[start + index] = zero === 0n ? BigInt(param) : param;
      });
    },
  };
}

export function option(some: Layout): Layout {
  return converted(
    variant({ none: nothing, some }),
    ({ val }: Tagged) => val,
    (val: unknown) => ({ tag: val === undefined || val === null ? "none" : "some", val }),
  );
}

export function result(ok: Layout, err: Layout): ReturnType<typeof variant<"ok" | "err">> & { fallible: true } {
  return { ...variant({ ok, err }), fallible: true };
}
