// The checks and conversions that the generated bindings call.

function inRange<T extends number | bigint>(lowest: T, highest: T): (value: T) => T {
  return (value) => {
    const isWhole = typeof lowest === "bigint" ? typeof value === "bigint" : Number.isInteger(value);
    if (isWhole && value >= lowest && value <= highest) return value;
    throw new RangeError(`${String(value)} is not a whole number from ${lowest} to ${highest}`);
  };
}

export const u8 = inRange<number>(0, 2 ** 8 - 1);
export const u16 = inRange<number>(0, 2 ** 16 - 1);
export const u32 = inRange<number>(0, 2 ** 32 - 1);
export const u64 = inRange<bigint>(0n, 2n ** 64n - 1n);
export const s64 = inRange<bigint>(-(2n ** 63n), 2n ** 63n - 1n);

export function noSuchCase(value: unknown, names: string): never {
  throw new TypeError(`${JSON.stringify((value as { tag?: unknown }).tag ?? value)} is not one of ${names}`);
}

export function indexOf(cases: readonly string[], name: string): number {
  const index = cases.indexOf(name);
  return index >= 0 ? index : noSuchCase({ tag: name }, cases.join(", "));
}

export function flags<K extends string>(names: readonly K[], bits: number): Record<K, boolean> {
  const set = {} as Record<K, boolean>;
  names.forEach((name, bit) => (set[name] = ((bits >>> bit) & 1) === 1));
  return set;
}

export function bits<K extends string>(names: readonly K[], set: Partial<Record<K, boolean>>): number {
  let all = 0;
  for (const name in set) if (set[name] && names.includes(name)) all |= 1 << names.indexOf(name);
  return all;
}

export const list = <T>(start: number, length: number, size: number, item: (at: number) => T): T[] =>
  Array.from({ length }, (_, index) => item(start + index * size));

export const tuple = <T extends unknown[]>(...items: T): T => items;
