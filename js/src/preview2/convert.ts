// Between the types of `sandtree:fs` and those of `wasi:filesystem`, in the shapes that jco gives them.

import { ERRNO, type Errno, type FileType, type NewTime, type Stat } from "../bindings/generated/types.js";
import { toExactText } from "../bytes.js";
import { failure } from "../component/component.js";

/** The code of the same meaning, or else the nearest. Any other errno is `io`. */
const CODES: Record<string, Errno[]> = {
  access: ["eacces"],
  "would-block": ["eagain", "ewouldblock"],
  "bad-descriptor": ["ebadf", "enotsock"],
  busy: ["ebusy"],
  deadlock: ["edeadlk"],
  quota: ["edquot", "emfile", "enfile"],
  exist: ["eexist"],
  "file-too-large": ["efbig"],
  "illegal-byte-sequence": ["eilseq", "econvert"],
  interrupted: ["eintr", "erestart", "ecanceled"],
  invalid: ["einval", "ebadname", "efault", "e2big"],
  "is-directory": ["eisdir"],
  loop: ["eloop"],
  "too-many-links": ["emlink"],
  "message-size": ["emsgsize"],
  "name-too-long": ["enametoolong"],
  "no-device": ["enodev", "enotavail"],
  "no-entry": ["enoent", "esrch"],
  "no-lock": ["enolck"],
  "insufficient-memory": ["enomem", "enobufs"],
  "insufficient-space": ["enospc"],
  "not-directory": ["enotdir"],
  "not-empty": ["enotempty"],
  "not-recoverable": ["edamage"],
  unsupported: ["enotsup", "enosys", "enotsafe"],
  "no-tty": ["enotty"],
  "no-such-device": ["enxio"],
  overflow: ["eoverflow", "erange"],
  "not-permitted": ["eperm"],
  pipe: ["epipe"],
  "read-only": ["erofs", "eroobj"],
  "invalid-seek": ["espipe"],
  "text-file-busy": ["etxtbsy"],
  "cross-device": ["exdev"],
};

export const errorCode = (errno: Errno) => Object.keys(CODES).find((code) => CODES[code]?.includes(errno)) ?? "io";

let hasCodes = false;

/** jco takes the `payload` of what is thrown as a function's error. So a failure needs no catching on its way there. */
export function giveFailuresCodes(): void {
  if (!hasCodes) for (const errno of ERRNO) Object.assign(failure(errno), { payload: errorCode(errno) });
  hasCodes = true;
}

/** The error of a function whose errors are not `wasi:filesystem`'s. */
export const refusal = (payload: unknown) => Object.assign(new Error("refused"), { payload });

export const TYPES: Record<FileType, string> = {
  file: "regular-file",
  directory: "directory",
  symlink: "symbolic-link",
  fifo: "fifo",
  "character-device": "character-device",
  "stream-socket": "socket",
  "datagram-socket": "socket",
};

/** A name or a link's target. WASI 0.2 cannot carry one that is not UTF-8. */
export function requireText(text: string | undefined): string {
  if (text === undefined) throw failure("eilseq");
  return text;
}

/** For a short name, a loop is quicker than a `TextDecoder`. */
export function toName(bytes: Uint8Array): string | undefined {
  if (bytes.length > 32) return toExactText(bytes);
  let name = "";
  for (const byte of bytes) {
    if (byte > 0x7f) return toExactText(bytes);
    name += String.fromCharCode(byte);
  }
  return name;
}

export interface Datetime {
  seconds: bigint;
  nanoseconds: number;
}

export type NewTimestamp = { tag: "no-change" } | { tag: "now" } | { tag: "timestamp"; val: Datetime };

const SECOND = 1_000_000_000n;
const LAST_TIME = 2n ** 63n - 1n;

/** WASI has no time before 1970. */
export const datetime = (time: bigint): Datetime =>
  time < 0n ? datetime(0n) : { seconds: time / SECOND, nanoseconds: Number(time % SECOND) };

/** A time beyond what the filesystem counts becomes the last that it does. */
export function newTime(time: NewTimestamp): NewTime {
  if (time.tag !== "timestamp") return { tag: time.tag === "now" ? "now" : "keep" };
  if (time.val.nanoseconds >= SECOND) throw failure("einval");
  const val = time.val.seconds * SECOND + BigInt(time.val.nanoseconds);
  return { tag: "at", val: val < LAST_TIME ? val : LAST_TIME };
}

/** Dividing a BigInt is slow, and a time is often the same as the last. */
function remembering(): typeof datetime {
  let [last, converted] = [0n, datetime(0n)];
  return (time) => (time === last ? converted : (converted = datetime((last = time))));
}

const [accessed, modified, changed] = [remembering(), remembering(), remembering()];

export const descriptorStat = ({ fileType, nlink, size, atime, mtime, ctime }: Stat) => ({
  type: TYPES[fileType],
  linkCount: BigInt(nlink),
  size,
  dataAccessTimestamp: accessed(atime),
  dataModificationTimestamp: modified(mtime),
  statusChangeTimestamp: changed(ctime),
});

/** Which file it is. C libraries report `lower` as the file number, so a write changes neither half. */
export const metadataHash = ({ ino, dev, generation }: Stat) => ({
  lower: BigInt(ino),
  upper: (BigInt(dev) << 32n) | BigInt(generation),
});
