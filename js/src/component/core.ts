// The `adapter` interface as the canonical ABI flattens it, for WASI's calls. Going through JavaScript
// values costs more than most calls do. Each function returns the address of its result.

import * as layouts from "./generated/layouts.js";

type Caller = number;
type Address = number;
/** An `option<fd>`, then a `list<u8>`. */
type At = [hasDir: number, dir: number, path: Address, length: number];
type Request = [position: number, offset: bigint, vectors: number, how: number];
export type Times = [atime: number, atimeAt: bigint, mtime: number, mtimeAt: bigint];

export interface CoreAdapter {
  open(caller: Caller, ...rest: [...At, how: number, hasMode: number, mode: number]): Address;
  close(caller: Caller, fd: number): Address;
  renumber(caller: Caller, fd: number, to: number): Address;
  read(caller: Caller, fd: number, ...rest: [...Request, length: bigint]): Address;
  write(caller: Caller, fd: number, ...rest: [...Request, data: Address, length: number]): Address;
  seek(caller: Caller, fd: number, offset: bigint, whence: number): Address;
  readEntries(caller: Caller, fd: number, cookie: bigint, size: number): Address;
  readlink(caller: Caller, ...rest: [...At, size: number]): Address;
  stat(caller: Caller, ...rest: [...At, follow: number]): Address;
  fstat(caller: Caller, fd: number): Address;
  describe(caller: Caller, fd: number): Address;
  identify(caller: Caller, fd: number): Address;
  setFlags(caller: Caller, fd: number, how: number): Address;
  poll(caller: Caller, fd: number, interest: number): Address;
  ftruncate(caller: Caller, fd: number, size: bigint): Address;
  allocate(caller: Caller, fd: number, offset: bigint, length: bigint): Address;
  sync(caller: Caller, fd: number): Address;
  mkdir(caller: Caller, ...rest: [...At, hasMode: number, mode: number]): Address;
  rmdir(caller: Caller, ...at: At): Address;
  unlink(caller: Caller, ...at: At): Address;
  symlink(caller: Caller, target: Address, length: number, ...at: At): Address;
  link(caller: Caller, ...rest: [...At, follow: number, ...At]): Address;
  rename(caller: Caller, ...rest: [...At, ...At]): Address;
  utime(caller: Caller, ...rest: [...At, follow: number, ...Times]): Address;
  futime(caller: Caller, fd: number, ...times: Times): Address;
  shutdown(caller: Caller, fd: number, how: number): Address;
}

export const WASI = layouts.caller.cases.wasi;
export const [NONE, SOME] = [0, 1];

/** The most data that crosses at once: the component allocates an argument before it can refuse it. */
export const PIECE_MAX = 1 << 20;
/** Paths are cut to this, which is still too long. */
export const PATH_CUT = 32 << 10;
