// The forms of the options' values. Text is spelled as on the command line, and an error names its option.

/** Bytes, or text such as `"64MiB"`. */
export type Size = number | string;

/** Milliseconds, or text such as `"2s"` or `"1m 30s"`. Text without a unit is seconds, as on the command line. */
export type Duration = number | string;

/** Or text: `"UID[:GID]"`. */
export interface User {
  uid: number;
  /** Defaults to `uid`. */
  gid?: number;
  groups?: readonly number[];
}

/** Makes a call fail. Or text: `"CALL:GLOB:ERRNO[:NTH]"`. */
export interface Fault {
  /** As in `readv`; `*` is any. */
  call: string;
  /** A glob for the paths that fail. */
  path: string;
  /** As in `EIO`. */
  errno: string;
  /** Fail only the nth time, counting from 1. */
  nth?: number;
}

/** Variables by name. As in `process.env`, one that is undefined is not set. */
export type Environment = Readonly<Record<string, string | undefined>>;

const shown = (value: unknown) => (typeof value === "string" ? JSON.stringify(value) : String(value));

/** A `Map` or an array would pass for an object with nothing, or with numbers, as its names. */
export function requireObject(value: unknown, name: string): asserts value is object {
  // webpack 5.114's minifier inverts the usual test for an object that is not null.
  if (Object(value) === value && typeof value !== "function" && !(Symbol.iterator in Object(value))) return;
  throw new TypeError(`${name} must be an object`);
}

/** A misspelled limit must not pass for no limit. */
export function requireKnown<T extends object>(options: T, known: readonly (keyof T)[]): void {
  requireObject(options, "the options");
  const unknown = Object.keys(options).find((name) => !known.includes(name as keyof T));
  if (unknown !== undefined) throw new TypeError(`there is no option \`${unknown}\`; use one of ${known.join(", ")}`);
}

export function requireFunction(value: unknown, name: string): void {
  if (typeof value !== "function") throw new TypeError(`${name} must be a function`);
}

export function toCount(value: unknown, name: string, highest = 2 ** 32 - 1): number {
  if (typeof value !== "number") throw new TypeError(`${name} must be a number, not ${shown(value)}`);
  if (Number.isInteger(value) && value >= 0 && value <= highest) return value;
  throw new RangeError(`${name}: ${value} is not a whole number from 0 to ${highest}`);
}

const DECIMAL = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?`;

/** `parse` gives NaN for text that it does not know. */
const quantity = (parse: (text: string) => number, example: string) => (value: unknown, name: string) => {
  const amount = typeof value === "number" ? value : parse(String(value).toLowerCase());
  if (amount >= 0) return amount;
  if (value === undefined) return undefined;
  throw new TypeError(`${name} must be a number from 0 up, or text such as "${example}", not ${shown(value)}`);
};

const SIZE = new RegExp(`^(${DECIMAL})(?:([kmgtpe])(i?))?b?$`);

/** Bytes. */
export const toSize = quantity((text) => {
  const [, digits, prefix = " ", binary] = SIZE.exec(text.replace(/[ _]/g, "")) ?? [];
  return Math.round(Number(digits) * (binary ? 1024 : 1000) ** " kmgtpe".indexOf(prefix));
}, "64MiB");

const DAY = 86_400e3;
const TIME_UNITS: [spellings: RegExp, milliseconds: number][] = [
  [/^(ns|nsec|nanos)$/, 1e-6],
  [/^(us|µs|usec)$/, 1e-3],
  [/^(ms|msec|millis)$/, 1],
  [/^(s|secs?|seconds?)$/, 1e3],
  [/^(m|mins?|minutes?)$/, 60e3],
  [/^(h|hrs?|hours?)$/, 3600e3],
  [/^(d|days?)$/, DAY],
  [/^(w|wks?|weeks?)$/, 7 * DAY],
  [/^months?$/, 30.44 * DAY],
  [/^(y|yrs?|years?)$/, 365.25 * DAY],
];
const SECONDS = new RegExp(`^${DECIMAL}$`);
const SPAN = new RegExp(` *(${DECIMAL}) *([a-zµ]+) *`, "gy");

/** Milliseconds. Text is a sum, as in `1m 30s`, or without a unit it is seconds. */
const toDuration = quantity((text) => {
  if (SECONDS.test(text)) return 1e3 * Number(text);
  let total = 0;
  const rest = text.replace(SPAN, (_, digits: string, unit: string) => {
    total += Number(digits) * Number(TIME_UNITS.find(([spellings]) => spellings.test(unit))?.[1]);
    return "";
  });
  return text && !rest ? total : NaN;
}, "2s");

/** As on the command line, 0 stands for none. */
export const toTimeout = (value: unknown): number | undefined => toDuration(value, "timeout") || undefined;

/** How far from 1970 a job counts, in seconds. */
export const FARTHEST_SECONDS = 9_223_372_036;

/** Nanoseconds, from seconds. Finer parts than microseconds are a double's noise. */
export function toTimestamp(seconds: number): bigint {
  const whole = Math.floor(seconds);
  return BigInt(whole) * 1_000_000_000n + BigInt(Math.round((seconds - whole) * 1e6)) * 1000n;
}

export function toClock(time: unknown): bigint {
  // Unlike `instanceof`, this knows a date from another realm.
  const isDate = Object.prototype.toString.call(time) === "[object Date]";
  if (!isDate && typeof time !== "number" && !(typeof time === "string" && SECONDS.test(time))) {
    throw new TypeError(`clock must be seconds since 1970 or a Date, not ${shown(time)}`);
  }
  const seconds = Number(time) / (isDate ? 1000 : 1);
  if (Math.abs(seconds) <= FARTHEST_SECONDS) return toTimestamp(seconds);
  throw new RangeError(`clock must be at most ${FARTHEST_SECONDS} seconds from 1970, not ${shown(time)}`);
}

function parseUser(text: string): User {
  const [, uid, gid = uid] = /^(\d+)(?::(\d+))?$/.exec(text) ?? [];
  if (uid === undefined) throw new TypeError(`a user is "UID[:GID]" or { uid, gid, groups }, not ${shown(text)}`);
  return { uid: Number(uid), gid: Number(gid) };
}

export function toUser(user: unknown): Required<User> {
  const { uid, gid = uid, groups = [] } = user && typeof user === "object" ? (user as User) : parseUser(String(user));
  return {
    uid: toCount(uid, "the user's uid"),
    gid: toCount(gid, "the user's gid"),
    groups: Array.from(groups, (group) => toCount(group, "the user's group")),
  };
}

export function toLocale(locale: unknown): [country: string, language: string] {
  if (typeof locale !== "string") throw new TypeError(`a locale is "COUNTRY:LANGUAGE", not ${shown(locale)}`);
  const [country = "", ...language] = locale.split(":");
  return [country, language.join(":")];
}

function parseFault(text: string): Partial<Fault> {
  const [, call, path, errno, nth] = /^([^:]+):(.+):([a-z]\w*)(?::(\d+))?$/is.exec(text) ?? [];
  return { call, path, errno, nth: nth === undefined ? nth : Number(nth) };
}

export function toFault(fault: unknown): Fault {
  const { call, path, errno, nth } = typeof fault === "string" ? parseFault(fault) : (Object(fault) as Partial<Fault>);
  if (call !== undefined && path !== undefined && errno !== undefined) return { call, path, errno, nth };
  throw new TypeError(`a fault is "CALL:GLOB:ERRNO[:NTH]" or { call, path, errno, nth }, not ${JSON.stringify(fault)}`);
}
