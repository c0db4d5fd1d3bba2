const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
const strictDecoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Bytes, or text that stands for its UTF-8. */
export type Data = string | ArrayBufferView | ArrayBuffer;

export const toText = (bytes: Uint8Array): string => decoder.decode(bytes);

/** Returns nothing for bytes that are not UTF-8. */
export function toExactText(bytes: Uint8Array): string | undefined {
  try {
    return strictDecoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Unlike `instanceof`, this knows a buffer from another realm. */
export const isBytes = (data: unknown): data is ArrayBufferView | ArrayBuffer =>
  ArrayBuffer.isView(data) || Object.prototype.toString.call(data) === "[object ArrayBuffer]";

/** Views data as bytes. `name` is what an error calls it. */
export function toBytes(data: Data, name: string): Uint8Array {
  if (typeof data === "string") return encoder.encode(data);
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (isBytes(data)) return new Uint8Array(data);
  throw new TypeError(`${name} must be a string or bytes`);
}

export function concat(pieces: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let offset = 0;
  for (const piece of pieces) {
    whole.set(piece, offset);
    offset += piece.length;
  }
  return whole;
}

/** One character for each byte: a form in which any name can be split, compared and used as a key. */
export function toBinary(bytes: Uint8Array | Uint16Array): string {
  let binary = "";
  for (let start = 0; start < bytes.length; start += 4096) {
    binary += Reflect.apply(String.fromCharCode, null, bytes.subarray(start, start + 4096)) as string;
  }
  return binary;
}

export function fromBinary(binary: string): Uint8Array {
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
