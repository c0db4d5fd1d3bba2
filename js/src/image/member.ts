// What the archive readers give. Names and link targets are binary strings.

import { fromBinary, toText } from "../bytes.js";
import type { DeviceNumbers } from "../bindings/generated/types.js";
import type { AclEntry } from "../bindings/generated/types.js";

/** Part of a file that is not a hole. */
export interface DataRun {
  offset: bigint;
  bytes: Uint8Array;
}

export type Body =
  | { type: "file"; size: bigint; runs: DataRun[] }
  | { type: "symlink" | "hard-link"; target: string }
  | { type: "device"; numbers: DeviceNumbers }
  | { type: "directory" | "fifo" | "whiteout" };

export interface Attributes {
  mode: number;
  uid: number;
  gid: number;
  atime: bigint;
  mtime: bigint;
  ctime: bigint;
  acl: AclEntry[];
  label: string;
}

export interface Member {
  name: string;
  body: Body;
  attributes: Attributes;
  /** As in `DEDEU`. */
  locale?: string | undefined;
  /** Its name only looks like a whiteout's. */
  literal?: boolean;
  /** Its name is spelled as the opaque marker, but it is the whiteout for one name. */
  hidesOne?: boolean;
}

/** What an archive may hold. */
export interface ArchiveLimits {
  maxBytes: number;
  maxEntries: number;
}

export const wholeFile = (bytes: Uint8Array): Body => ({
  type: "file",
  size: BigInt(bytes.length),
  runs: bytes.length > 0 ? [{ offset: 0n, bytes }] : [],
});

export const plainAttributes = (mode: number, time: bigint): Attributes => ({
  mode,
  uid: 0,
  gid: 0,
  atime: time,
  mtime: time,
  ctime: time,
  acl: [],
  label: "",
});

const FARTHEST_TIME = 2n ** 63n - 1n;

/** The nearest time that a job can hold. */
export const clampTime = (time: bigint): bigint =>
  time > FARTHEST_TIME ? FARTHEST_TIME : time < ~FARTHEST_TIME ? ~FARTHEST_TIME : time;

/** Names the entry that is at fault. */
export function entryError(name: string, problem: string): Error {
  const shown = toText(fromBinary(name.slice(0, 200)));
  return new Error(`the entry ${JSON.stringify(shown)} ${problem}`);
}

export const tooLarge = (limits: ArchiveLimits) =>
  new Error(`it unpacks to more than ${limits.maxBytes} bytes (maxBytes)`);
export const tooMany = (limits: ArchiveLimits) =>
  new Error(`it has more than ${limits.maxEntries} entries (maxEntries)`);

/** The archive is sound, but packed in a way that is not read. */
export class Unsupported extends Error {}
