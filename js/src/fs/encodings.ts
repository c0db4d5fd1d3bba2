// Node's encodings, also where there is no Buffer.

import { fromBinary, toBinary, toBytes, toText } from "../bytes.js";
import { invalidType, invalidValue } from "./errors.js";

/** A `Buffer` where there is one, or else a `Uint8Array`. */
export type Bytes = typeof globalThis extends { Buffer: { alloc(size: number): infer B } }
  ? B
  : Uint8Array<ArrayBuffer>;

interface Codec {
  encode(text: string): Uint8Array;
  decode(bytes: Uint8Array): string;
}

const utf8: Codec = { encode: (text) => toBytes(text, "text"), decode: toText };
const latin1: Codec = { encode: fromBinary, decode: toBinary };

function fromBase64(text: string): Uint8Array {
  const digits = text
    .replace(/=.*|[^\w+/-]/gs, "")
    .replaceAll("-", "+")
    .replaceAll("_", "/");
  return fromBinary(atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits));
}

const toBase64 = (bytes: Uint8Array) => btoa(toBinary(bytes));

const utf16: Codec = {
  encode(text) {
    const units = new Uint16Array(text.length);
    for (let at = 0; at < text.length; at++) units[at] = text.charCodeAt(at);
    return new Uint8Array(units.buffer);
  },
  // The copy is aligned. `TextDecoder` would replace a lone surrogate, which Node keeps.
  decode: (bytes) => toBinary(new Uint16Array(bytes.slice().buffer, 0, bytes.length >> 1)),
};

const HEX_DIGITS = fromBinary("0123456789abcdef");

const hex: Codec = {
  /** Stops at the first pair that is not two digits. */
  encode(text) {
    const end = text.search(/[^\da-f]/i);
    const bytes = new Uint8Array((end < 0 ? text.length : end) >> 1);
    const digit = (at: number) => (text.charCodeAt(at) & 0xf) + 9 * (text.charCodeAt(at) >> 6);
    for (let at = 0; at < bytes.length; at++) bytes[at] = 16 * digit(2 * at) + digit(2 * at + 1);
    return bytes;
  },
  decode(bytes) {
    const digits = new Uint8Array(2 * bytes.length);
    for (let at = 0; at < digits.length; at++) {
      digits[at] = HEX_DIGITS[((bytes[at >> 1] ?? 0) >> (at & 1 ? 0 : 4)) & 0xf] ?? 0;
    }
    return toText(digits);
  },
};

const CODECS = {
  utf8,
  "utf-8": utf8,
  latin1,
  binary: latin1,
  utf16le: utf16,
  "utf-16le": utf16,
  ucs2: utf16,
  "ucs-2": utf16,
  ascii: { encode: fromBinary, decode: (bytes) => toBinary(bytes.map((byte) => byte & 0x7f)) },
  base64: { encode: fromBase64, decode: toBase64 },
  base64url: {
    encode: fromBase64,
    decode: (bytes) => toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""),
  },
  hex,
} satisfies Record<string, Codec>;

export type Encoding = keyof typeof CODECS;

function codec(encoding: unknown): Codec {
  const name = String(encoding).toLowerCase();
  if (!Object.hasOwn(CODECS, name)) throw invalidValue("encoding", encoding, "is invalid encoding");
  return CODECS[name as Encoding];
}

export const encode = (text: string, encoding: Encoding | null | undefined) => codec(encoding || "utf8").encode(text);

/** Takes over `bytes`. */
export function decode(bytes: Uint8Array, encoding: Encoding | "buffer" | null | undefined): string | Bytes {
  if (encoding && encoding !== "buffer") return codec(encoding).decode(bytes);
  return ("Buffer" in globalThis ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) : bytes) as Bytes;
}

/** Options, for which the name of an encoding may stand. */
export function toOptions<T extends { encoding?: Encoding | "buffer" | null | undefined }>(
  options: T | T["encoding"],
): Partial<T> {
  const given: unknown = typeof options === "string" ? { encoding: options } : (options ?? {});
  if (typeof given !== "object") throw invalidType("options", "one of type string or object", options);
  const { encoding } = given as T;
  if (encoding && encoding !== "buffer") codec(encoding);
  return given as T;
}

/** How a name is returned: as UTF-8 text, unless this says otherwise. */
export type NameOptions = Encoding | "buffer" | null | { encoding?: Encoding | "buffer" | null | undefined };
export type Name<Options> = Options extends "buffer" | { encoding: "buffer" } ? Bytes : string;

/** Converts a binary string. */
export const toName = <Options extends NameOptions | undefined>(name: string, options: Options) =>
  decode(
    fromBinary(name),
    toOptions<{ encoding?: Encoding | "buffer" | null }>(options).encoding || "utf8",
  ) as Name<Options>;
