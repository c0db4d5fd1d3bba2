/** Bytes that may lie outside memory. A `Uint8Array` is such a thing too. */
export interface Contents {
  readonly length: number;
  /** The range lies within the bytes. Throws if they cannot be read. */
  subarray(start: number, end: number): Uint8Array;
}

/** A file on Node's disk. All threads of the process can use its descriptor. */
export interface OpenFile {
  readonly fd: number;
  readonly length: number;
  readonly version: string;
}

export const stale = (options?: ErrorOptions) =>
  Object.assign(new Error("the file has changed or is gone", options), { code: "ESTALE" });

/** An archive up to this size is read at once. */
export const SMALL = 8 << 20;
