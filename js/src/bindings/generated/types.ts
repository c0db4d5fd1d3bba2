// Generated from wit/ by `cargo xtask build`.

/** Why a call failed. Numbers differ between profiles: `calls.explain` gives them. */
export type Errno = (typeof ERRNO)[number];
export const ERRNO = ["e2big", "eacces", "eaddrnotavail", "eagain", "ebadf", "ebadfid", "ebadname", "ebusy", "ecanceled", "econnaborted", "econnrefused", "econnreset", "econvert", "edamage", "edeadlk", "edquot", "eexist", "efault", "efbig", "efilecvt", "ehostdown", "ehostunreach", "eilseq", "eintr", "einval", "eio", "eisdir", "eloop", "emfile", "emlink", "emsgsize", "enametoolong", "enetdown", "enetreset", "enetunreach", "enfile", "enobufs", "enodev", "enoent", "enolck", "enomem", "enospc", "enosys", "enotavail", "enotconn", "enotdir", "enotempty", "enotsafe", "enotsock", "enotsup", "enotty", "enxio", "eoverflow", "eperm", "epipe", "erange", "erestart", "erofs", "eroobj", "espipe", "esrch", "estale", "etimedout", "etxtbsy", "eunatch", "eunknown", "ewouldblock", "exdev"] as const;
/** What an inode is. */
export type FileType = (typeof FILE_TYPE)[number];
export const FILE_TYPE = ["file", "directory", "symlink", "fifo", "character-device", "stream-socket", "datagram-socket"] as const;
/** What `lstat`, `stat` and `fstat` report. */
export interface Stat {
  /** What it is. */
  fileType: FileType;
  /** Permission bits, with set-user-ID, set-group-ID and sticky: at most 0o7777. */
  mode: number;
  /** How many names it has. A directory counts `.` and each subdirectory's `..`. */
  nlink: number;
  /** The owner. */
  uid: number;
  /** The owning group. */
  gid: number;
  /** The mounted filesystem that holds it. */
  dev: number;
  /** The file number: never 0, and unique in the job while the file exists. */
  ino: number;
  /** Tells apart the files that have had this number. */
  generation: number;
  /** Bytes. For a link, those of its target in the caller's CCSID. */
  size: bigint;
  /** 512-byte blocks of data; holes have none. */
  blocks: bigint;
  /** When it was last read. */
  atime: bigint;
  /** When its contents last changed. */
  mtime: bigint;
  /** When it, or anything about it, last changed. */
  ctime: bigint;
  /** When it was made. */
  birthtime: bigint;
}
/** What `readlink` returns. */
export interface LinkTarget {
  /** The bytes returned or, for size 0, the bytes that the whole target has. */
  length: number;
  /** The start of the target, with no terminator. */
  bytes: Uint8Array;
}
/** A directory entry, with the fields of IBM i's `struct dirent`. */
export interface Dirent {
  /** The name, in `ccsid`. */
  name: Uint8Array;
  /** What it names. */
  fileType: FileType;
  /** The same number as `stat.ino`. */
  fileno: number;
  /** The same number as `stat.generation`. */
  genId: number;
  /** The size of IBM i's structure, through the name's terminator. */
  reclen: number;
  /** The job's CCSID when the directory was opened; never 65535. */
  ccsid: number;
  /** Two letters: the country of the job that made the entry. */
  country: string;
  /** Three letters: the language of the job that made the entry. */
  language: string;
}
/** How to open a file. */
export interface OpenFlags {
  /** For reading. */
  read?: boolean;
  /** For writing. */
  write?: boolean;
  /** Make the file if it is missing. */
  create?: boolean;
  /** With `create`: fail if the name exists. */
  exclusive?: boolean;
  /** Empty the file. */
  truncate?: boolean;
  /** Each write goes to the end. */
  append?: boolean;
  /** Fail if the last component is a symbolic link. */
  noFollow?: boolean;
  /** Fail unless it is a directory. */
  directory?: boolean;
  /** Fail rather than wait. */
  nonblock?: boolean;
  /** Allow offsets from 2 GB on. Implied, except under the `ibm-i` profile. */
  largeFile?: boolean;
  /** Writes reach storage before they return. As there is none, this is only kept and reported. */
  sync?: boolean;
  /** The same, for data alone. */
  dataSync?: boolean;
  /** The same, for reads. */
  readSync?: boolean;
}
export const toOpenFlags = (bits: number) => ({ read: (bits & 1) !== 0, write: (bits & 2) !== 0, create: (bits & 4) !== 0, exclusive: (bits & 8) !== 0, truncate: (bits & 16) !== 0, append: (bits & 32) !== 0, noFollow: (bits & 64) !== 0, directory: (bits & 128) !== 0, nonblock: (bits & 256) !== 0, largeFile: (bits & 512) !== 0, sync: (bits & 1024) !== 0, dataSync: (bits & 2048) !== 0, readSync: (bits & 4096) !== 0 });
export const fromOpenFlags = (set: OpenFlags) => (set.read ? 1 : 0) | (set.write ? 2 : 0) | (set.create ? 4 : 0) | (set.exclusive ? 8 : 0) | (set.truncate ? 16 : 0) | (set.append ? 32 : 0) | (set.noFollow ? 64 : 0) | (set.directory ? 128 : 0) | (set.nonblock ? 256 : 0) | (set.largeFile ? 512 : 0) | (set.sync ? 1024 : 0) | (set.dataSync ? 2048 : 0) | (set.readSync ? 4096 : 0);
export const OPEN_FLAGS = ["read", "write", "create", "exclusive", "truncate", "append", "noFollow", "directory", "nonblock", "largeFile", "sync", "dataSync", "readSync"] as const;
/** What an offset counts from. */
export type Whence = (typeof WHENCE)[number];
export const WHENCE = ["start", "current", "end", "data", "hole"] as const;
/** A time to set. */
export type NewTime = { tag: "keep" } | { tag: "now" } | { tag: "at"; val: bigint };
/** A limit or option that `pathconf` reports. */
export type PathconfName = { tag: "chown-restricted" } | { tag: "link-max" } | { tag: "max-canon" } | { tag: "max-input" } | { tag: "name-max" } | { tag: "no-trunc" } | { tag: "path-max" } | { tag: "pipe-buf" } | { tag: "vdisable" } | { tag: "acl" } | { tag: "acl-max" } | { tag: "thread-safe" } | { tag: "number"; val: number };
/** How a socket carries data. */
export type SocketType = (typeof SOCKET_TYPE)[number];
export const SOCKET_TYPE = ["stream", "datagram"] as const;
/** The directions of a socket. */
export interface Directions {
  /** Towards the caller. */
  read?: boolean;
  /** Towards the partner. */
  write?: boolean;
}
export const toDirections = (bits: number) => ({ read: (bits & 1) !== 0, write: (bits & 2) !== 0 });
export const fromDirections = (set: Directions) => (set.read ? 1 : 0) | (set.write ? 2 : 0);
export const DIRECTIONS = ["read", "write"] as const;
/** Whom an entry of an access list is for. */
export type Principal = { tag: "user"; val: number } | { tag: "group"; val: number };
/** An entry of an access list. */
export interface AclEntry {
  /** Whom it is for. */
  who: Principal;
  /** Read 4, write 2, search or execute 1. */
  permissions: number;
}
/** A z/OS reason code. */
export interface Reason {
  /** As in `JRFileNotThere`. */
  name: string;
  /** Its number. */
  code: number;
}
/** An errno as the job's profile reports it. */
export interface Explanation {
  /** As in `ENOENT`. */
  name: string;
  /** The profile's number. */
  code: number;
  /** A few words for people. */
  message: string;
  /** Present where z/OS gives one. */
  reason?: Reason | undefined;
}
/** On whose behalf a call is made. */
export type Caller = (typeof CALLER)[number];
export const CALLER = ["wasi", "native", "embedder", "wasi3"] as const;
/** One of the host's standard streams. */
export type StandardStream = (typeof STANDARD_STREAM)[number];
export const STANDARD_STREAM = ["input", "output", "error"] as const;
/** What the host's descriptor for a standard stream refers to. */
export interface StreamStatus {
  /** Its type. */
  fileType: FileType;
  /** It is a terminal. */
  terminal: boolean;
  /** Its size in bytes. */
  size: bigint;
  /** When its contents last changed. */
  mtime: bigint;
}
/** A call on such a descriptor that moves no data. */
export type StreamAction = { tag: "seek"; val: [bigint, Whence] } | { tag: "resize"; val: bigint } | { tag: "sync" } | { tag: "shutdown"; val: Directions };
/** Where in a file to read or write. */
export type Position = { tag: "current" } | { tag: "at"; val: bigint } | { tag: "end" };
/** What else there is to know about a read or a write. */
export interface TransferFlags {
  /** It goes on with a call that waited or was cut into pieces, and so meets no fault. */
  resumed?: boolean;
  /** Fail with `enotsock` on anything but a socket. */
  socket?: boolean;
  /** Leave what is read for the next read. */
  peek?: boolean;
}
export const toTransferFlags = (bits: number) => ({ resumed: (bits & 1) !== 0, socket: (bits & 2) !== 0, peek: (bits & 4) !== 0 });
export const fromTransferFlags = (set: TransferFlags) => (set.resumed ? 1 : 0) | (set.socket ? 2 : 0) | (set.peek ? 4 : 0);
export const TRANSFER_FLAGS = ["resumed", "socket", "peek"] as const;
/** A read or a write, apart from its data. */
export interface Request {
  /** Where. */
  position: Position;
  /** How many buffers the program gave. */
  vectors: number;
  /** The rest. */
  how: TransferFlags;
}
/** How far a call has come. */
export type Step = { tag: "done"; val: number } | { tag: "unfinished"; val: number };
/** Some bytes of the lent memory. */
export interface Span {
  /** Where they start. */
  address: number;
  /** How many they are. */
  length: number;
}
/** What a call waits for. */
export interface Wait {
  /** Any other call of the job may end the wait, and so may a standard stream that was not ready. */
  watches: boolean;
  /** The wait ends by then, on the clock of `process.monotonic`. */
  deadline?: bigint | undefined;
  /** It has moved bytes since it last waited, which may end another call's wait. */
  moved: boolean;
}
/** A read or a write of a standard stream. */
export interface StreamTransfer {
  /** The stream. */
  which: StandardStream;
  /** Where and how. For a stream that has no `stream-status`, there is nothing to heed. */
  request: Request;
  /** The buffers, in order. */
  spans: Array<Span>;
}
/** What only the host can do for a call. The answer is 0, unless a case says otherwise. */
export type Need = { tag: "wait"; val: Wait } | { tag: "input"; val: StreamTransfer } | { tag: "output"; val: StreamTransfer } | { tag: "pause" } | { tag: "spawn"; val: string } | { tag: "join"; val: number };
/** What a descriptor is. */
export interface DescriptorStatus {
  /** What it refers to. */
  fileType: FileType;
  /** How it was opened. */
  how: OpenFlags;
  /** It is the preopened `/`. */
  preopen: boolean;
  /** It is a standard stream, whose offset it shares with the host. */
  standard: boolean;
  /** The rights that WASI 0.1 reports for it. */
  rights: bigint;
  /** The rights that WASI 0.1 reports for what is opened through it. */
  inheritedRights: bigint;
}
/** What to wait for. */
export type Interest = (typeof INTEREST)[number];
export const INTEREST = ["read", "write", "partner"] as const;
/** Whether a descriptor is ready. */
export type Readiness = { tag: "waiting" } | { tag: "ready"; val: bigint } | { tag: "hung-up"; val: bigint } | { tag: "host"; val: StandardStream };
/** Which system a job behaves as: its error numbers, path limits and starting tree. */
export type Profile = (typeof PROFILE)[number];
export const PROFILE = ["posix", "ibm-i", "zos"] as const;
/** What a job starts from. */
export interface Origin {
  /** Its profile. */
  profile: Profile;
  /** Leave out `/dev` and `/tmp`. */
  bare: boolean;
  /** A fixed time, or none for the platform's. */
  clock?: bigint | undefined;
  /** A random number, so that programs cannot pick names that collide. No answer depends on it. */
  hashSeed: bigint;
}
/** What a job may hold. */
export interface Limits {
  /** Bytes of data, names, link targets, access lists and queued messages. At most 3 GiB, without `control.set-resident`. */
  bytes: bigint;
  /** Files, directories, links, pipes and sockets that it adds. At most 4,000,000. */
  inodes: number;
  /** Open descriptors, 0 to 2 included. At most 65,536. */
  open: number;
  /** Threads at one time. */
  threads: number;
}
/** What a job holds, counted as in `limits`. */
export interface Usage {
  /** Bytes. */
  bytes: bigint;
  /** Inodes. */
  inodes: number;
  /** Programs' descriptors. */
  open: number;
  /** Threads. */
  threads: number;
}
/** Why a `control` function failed. */
export interface Refusal {
  /** The nearest errno. */
  errno: Errno;
  /** A sentence for people that names the cause. */
  message: string;
}
/** How a path differs from the tree that the job started with. */
export type ChangeKind = (typeof CHANGE_KIND)[number];
export const CHANGE_KIND = ["added", "modified", "deleted"] as const;
/** One difference. */
export interface Change {
  /** How it differs. */
  kind: ChangeKind;
  /** The absolute path. */
  path: Uint8Array;
  /** It is in a part of the starting tree, such as `/tmp`, that a host's directory does not list. */
  unlisted: boolean;
  /** The image and the node that it started as, if it still has that node's contents. */
  origin?: [number, bigint] | undefined;
}
/** How much to save. */
export type Scope = (typeof SCOPE)[number];
export const SCOPE = ["whole", "changes"] as const;
/** An errno under every numbering. */
export interface ErrnoNumbers {
  /** The error. */
  errno: Errno;
  /** As in `ENOENT`. */
  name: string;
  /** A few words for people. */
  message: string;
  /** What a WASI 0.1 program sees: WASI's number, or else IBM i's. */
  wasi: number;
  /** z/OS's number, or else IBM i's. */
  zos: number;
}
/** The names that `control` takes. */
export interface Catalog {
  /** Every errno, in the order of the enum. */
  errnos: Array<ErrnoNumbers>;
  /** The kinds of filesystem. */
  kinds: Array<string>;
  /** The calls that a fault can name. */
  calls: Array<string>;
  /** The CCSIDs. */
  ccsids: Array<number>;
}
/** A call that has ended, or has begun to wait. */
export interface TraceEvent {
  /** Its name, as a fault would give it. */
  call: string;
  /** The first path that a fault would be matched against; empty if there is none. */
  path: Uint8Array;
  /** The call with its arguments and result, as strace would print it. No control characters. */
  line: string;
  /** A fault on every call and the glob `*` counts this one. */
  faultable: boolean;
}
/** What a disk keeps through a power cut. */
export type Durability = (typeof DURABILITY)[number];
export const DURABILITY = ["posix", "ext4"] as const;
/** A change that a disk makes whole or not at all: to a name, a size, a mode or one sector. */
export interface Effect {
  /** The call that made it, counted from 0 as the trace reports them. */
  call: number;
  /** The call after which it lasts, if there is one. */
  syncedBy?: number | undefined;
  /** The earlier effects without which it cannot reach the disk. */
  needs: Array<number>;
  /** It is a file's data. */
  isData: boolean;
  /** What `control.replay` takes. */
  bytes: Uint8Array;
}
/** What sort of image it is. */
export interface ImageTraits {
  /** It is a directory of the host. The job claims the files that it changes. Unless its root is `implied`, listings leave out what the starting tree has there. */
  directory?: boolean;
  /** It may change. The job asks again about what it saw over half a second ago. */
  live?: boolean;
  /** It holds the changes that a job saved against the images below, and they count as this job's. */
  changes?: boolean;
}
export const toImageTraits = (bits: number) => ({ directory: (bits & 1) !== 0, live: (bits & 2) !== 0, changes: (bits & 4) !== 0 });
export const fromImageTraits = (set: ImageTraits) => (set.directory ? 1 : 0) | (set.live ? 2 : 0) | (set.changes ? 4 : 0);
export const IMAGE_TRAITS = ["directory", "live", "changes"] as const;
/** How a directory of an image lies over one of the same path in a lower layer. */
export interface Layering {
  /** It hides the lower one's entries. */
  opaque?: boolean;
  /** The image has only entries below it, so the lower one's mode, owner and times stand. */
  implied?: boolean;
}
export const toLayering = (bits: number) => ({ opaque: (bits & 1) !== 0, implied: (bits & 2) !== 0 });
export const fromLayering = (set: Layering) => (set.opaque ? 1 : 0) | (set.implied ? 2 : 0);
export const LAYERING = ["opaque", "implied"] as const;
/** A character device's numbers. Those of the devices in `/dev` are Linux's, and 22:0 to 22:2 for the standard streams. */
export interface DeviceNumbers {
  /** The major number. */
  major: number;
  /** The minor number. */
  minor: number;
}
/** What a node of an image is. */
export type NodeBody = { tag: "file"; val: bigint } | { tag: "directory"; val: Layering } | { tag: "symlink"; val: Uint8Array } | { tag: "fifo" } | { tag: "device"; val: DeviceNumbers } | { tag: "whiteout" };
/** A file of an image. */
export interface Node {
  /** What the image knows it by. Hard links to one file share it. */
  id: bigint;
  /** What it is. */
  body: NodeBody;
  /** Its permission bits. */
  mode: number;
  /** Its owner. */
  uid: number;
  /** Its group. */
  gid: number;
  /** How many names it has. For a directory: 2 and its subdirectories, or 0 if unknown. */
  links: number;
  /** When it was last read. */
  atime: bigint;
  /** When its contents last changed. */
  mtime: bigint;
  /** When anything about it last changed. */
  ctime: bigint;
  /** Its access list; usually empty. */
  acl: Array<AclEntry>;
  /** Its security label; usually empty. */
  label: string;
  /** The country and language of the name that led to it, as in `DEDEU`; empty for `USENU`. */
  locale: string;
}
/** An entry of an image's directory. */
export interface ImageEntry {
  /** Its name. */
  name: Uint8Array;
  /** What it names. */
  node: Node;
}
/** How to open an archive. */
export interface ArchiveOptions {
  /** How many bytes it has. */
  size: bigint;
  /** The host holds it in memory. A plain tar file then counts against `max-bytes`, and a zip file is checked in full. */
  inMemory: boolean;
  /** The most that it may unpack to. */
  maxBytes: bigint;
  /** The entries that it may have. */
  maxEntries: number;
  /** Which of several container images to take. */
  select?: string | undefined;
  /** A random number, so that it cannot pick names that collide. No answer depends on it. */
  hashSeed: bigint;
}
/** Which of `archive-options` stands in the way. */
export type ArchiveOption = (typeof ARCHIVE_OPTION)[number];
export const ARCHIVE_OPTION = ["max-bytes", "max-entries", "select"] as const;
/** Why an archive is refused. */
export interface ArchiveFlaw {
  /** The entry at fault, or else the last one that could be read. */
  entry?: Uint8Array | undefined;
  /** A sentence for people that names the cause. */
  reason: string;
  /** The option that could let it through. */
  remedy?: ArchiveOption | undefined;
}
