// The checks and conversions that the generated bindings call.

function outOfRange(value: unknown, range: string): never {
  throw new RangeError(`${String(value)} is not a whole number from ${range}`);
}

const unsigned = (highest: number) => (value: number) =>
  typeof value === "number" && value >>> 0 === value && value <= highest ? value : outOfRange(value, `0 to ${highest}`);

export const u8 = unsigned(2 ** 8 - 1);
export const u16 = unsigned(2 ** 16 - 1);
export const u32 = unsigned(2 ** 32 - 1);

export const u64 = (value: bigint) =>
  typeof value === "bigint" && BigInt.asUintN(64, value) === value
    ? value
    : outOfRange(value, `0 to ${2n ** 64n - 1n}`);

export const s64 = (value: bigint) =>
  typeof value === "bigint" && BigInt.asIntN(64, value) === value
    ? value
    : outOfRange(value, `${-(2n ** 63n)} to ${2n ** 63n - 1n}`);

export function noSuchCase(value: unknown, names: string): never {
  throw new TypeError(`${JSON.stringify((value as { tag?: unknown }).tag ?? value)} is not one of ${names}`);
}

export function indexOf(cases: readonly string[], name: string): number {
  const index = cases.indexOf(name);
  return index >= 0 ? index : noSuchCase({ tag: name }, cases.join(", "));
}

export const list = <T>(start: number, length: number, size: number, item: (at: number) => T): T[] =>
  Array.from({ length }, (_, index) => item(start + index * size));

export const tuple = <T extends unknown[]>(...items: T): T => items;
