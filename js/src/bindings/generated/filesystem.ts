// Generated from wit/ by `cargo xtask build`.

import * as abi from "../abi.js";
import type { Core } from "../core.js";
import * as wit from "./types.js";

export class Calls {
  constructor(private readonly core: Core) {}

  readlink(path: Uint8Array, size: number): wit.LinkTarget {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list3 = core.pass(path);
    word0 = list3.address;
    word1 = list3.length;
    word2 = abi.u32(size);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#readlink"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: { length: core.view.getUint32(out + 4, true) >>> 0, bytes: core.lend(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)).slice() } } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/calls@0.1.0#readlink"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  opendir(path: Uint8Array): number {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#opendir"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  readdir(fd: number): wit.Dirent | undefined {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#readdir"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 4) === 0 ? undefined : { name: core.lend(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)).slice(), fileType: wit.FILE_TYPE[core.view.getUint8(out + 4 + 4 + 8)]!, fileno: core.view.getUint32(out + 4 + 4 + 12, true) >>> 0, genId: core.view.getUint32(out + 4 + 4 + 16, true) >>> 0, reclen: core.view.getUint32(out + 4 + 4 + 20, true) >>> 0, ccsid: core.view.getUint16(out + 4 + 4 + 24, true) >>> 0, country: core.text(core.view.getUint32(out + 4 + 4 + 28, true), core.view.getUint32(out + 4 + 4 + 28 + 4, true)), language: core.text(core.view.getUint32(out + 4 + 4 + 36, true), core.view.getUint32(out + 4 + 4 + 36 + 4, true)) }) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/calls@0.1.0#readdir"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  rewinddir(fd: number): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#rewinddir"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  readv(fd: number, lengths: Array<number>): Array<Uint8Array> {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    if (lengths.length > 32768) lengths = lengths.slice(0, 32768);
    word0 = abi.u32(fd);
    const list3 = core.passList(lengths, 4, 4, (item4, at5) => {
      core.view.setUint32(at5, abi.u32(item4), true);
    });
    word1 = list3.address;
    word2 = list3.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#readv"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: abi.list(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true), 8, (at6) => (core.lend(core.view.getUint32(at6, true), core.view.getUint32(at6 + 4, true)).slice())) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/calls@0.1.0#readv"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  lstat(path: Uint8Array): wit.Stat {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#lstat"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: { fileType: wit.FILE_TYPE[core.view.getUint8(out + 8)]!, mode: core.view.getUint16(out + 8 + 2, true) >>> 0, nlink: core.view.getUint32(out + 8 + 4, true) >>> 0, uid: core.view.getUint32(out + 8 + 8, true) >>> 0, gid: core.view.getUint32(out + 8 + 12, true) >>> 0, dev: core.view.getUint32(out + 8 + 16, true) >>> 0, ino: core.view.getUint32(out + 8 + 20, true) >>> 0, generation: core.view.getUint32(out + 8 + 24, true) >>> 0, size: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 32, true)), blocks: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 40, true)), atime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 48, true)), mtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 56, true)), ctime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 64, true)), birthtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 72, true)) } } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  stat(path: Uint8Array): wit.Stat {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#stat"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: { fileType: wit.FILE_TYPE[core.view.getUint8(out + 8)]!, mode: core.view.getUint16(out + 8 + 2, true) >>> 0, nlink: core.view.getUint32(out + 8 + 4, true) >>> 0, uid: core.view.getUint32(out + 8 + 8, true) >>> 0, gid: core.view.getUint32(out + 8 + 12, true) >>> 0, dev: core.view.getUint32(out + 8 + 16, true) >>> 0, ino: core.view.getUint32(out + 8 + 20, true) >>> 0, generation: core.view.getUint32(out + 8 + 24, true) >>> 0, size: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 32, true)), blocks: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 40, true)), atime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 48, true)), mtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 56, true)), ctime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 64, true)), birthtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 72, true)) } } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  fstat(fd: number): wit.Stat {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#fstat"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: { fileType: wit.FILE_TYPE[core.view.getUint8(out + 8)]!, mode: core.view.getUint16(out + 8 + 2, true) >>> 0, nlink: core.view.getUint32(out + 8 + 4, true) >>> 0, uid: core.view.getUint32(out + 8 + 8, true) >>> 0, gid: core.view.getUint32(out + 8 + 12, true) >>> 0, dev: core.view.getUint32(out + 8 + 16, true) >>> 0, ino: core.view.getUint32(out + 8 + 20, true) >>> 0, generation: core.view.getUint32(out + 8 + 24, true) >>> 0, size: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 32, true)), blocks: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 40, true)), atime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 48, true)), mtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 56, true)), ctime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 64, true)), birthtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 72, true)) } } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  bpx1lst(path: Uint8Array, length: number): Uint8Array {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list3 = core.pass(path);
    word0 = list3.address;
    word1 = list3.length;
    word2 = abi.u32(length);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#bpx1lst"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.lend(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true)).slice() } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/calls@0.1.0#bpx1lst"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  pathconf(path: Uint8Array, name: wit.PathconfName): number {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list4 = core.pass(path);
    word0 = list4.address;
    word1 = list4.length;
    if (name.tag === "chown-restricted") {
      word2 = 0;
    } else if (name.tag === "link-max") {
      word2 = 1;
    } else if (name.tag === "max-canon") {
      word2 = 2;
    } else if (name.tag === "max-input") {
      word2 = 3;
    } else if (name.tag === "name-max") {
      word2 = 4;
    } else if (name.tag === "no-trunc") {
      word2 = 5;
    } else if (name.tag === "path-max") {
      word2 = 6;
    } else if (name.tag === "pipe-buf") {
      word2 = 7;
    } else if (name.tag === "vdisable") {
      word2 = 8;
    } else if (name.tag === "acl") {
      word2 = 9;
    } else if (name.tag === "acl-max") {
      word2 = 10;
    } else if (name.tag === "thread-safe") {
      word2 = 11;
    } else if (name.tag === "number") {
      const case5 = name.val;
      word2 = 12;
      word3 = abi.u32(case5);
    } else abi.noSuchCase(name, "chown-restricted, link-max, max-canon, max-input, name-max, no-trunc, path-max, pipe-buf, vdisable, acl, acl-max, thread-safe, number");
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#pathconf"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  fpathconf(fd: number, name: wit.PathconfName): number {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    word0 = abi.u32(fd);
    if (name.tag === "chown-restricted") {
      word1 = 0;
    } else if (name.tag === "link-max") {
      word1 = 1;
    } else if (name.tag === "max-canon") {
      word1 = 2;
    } else if (name.tag === "max-input") {
      word1 = 3;
    } else if (name.tag === "name-max") {
      word1 = 4;
    } else if (name.tag === "no-trunc") {
      word1 = 5;
    } else if (name.tag === "path-max") {
      word1 = 6;
    } else if (name.tag === "pipe-buf") {
      word1 = 7;
    } else if (name.tag === "vdisable") {
      word1 = 8;
    } else if (name.tag === "acl") {
      word1 = 9;
    } else if (name.tag === "acl-max") {
      word1 = 10;
    } else if (name.tag === "thread-safe") {
      word1 = 11;
    } else if (name.tag === "number") {
      const case3 = name.val;
      word1 = 12;
      word2 = abi.u32(case3);
    } else abi.noSuchCase(name, "chown-restricted, link-max, max-canon, max-input, name-max, no-trunc, path-max, pipe-buf, vdisable, acl, acl-max, thread-safe, number");
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#fpathconf"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  open(path: Uint8Array, how: wit.OpenFlags, mode: number): number {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list4 = core.pass(path);
    word0 = list4.address;
    word1 = list4.length;
    word2 = wit.fromOpenFlags(how);
    word3 = abi.u16(mode);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#open"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  close(fd: number): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#close"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  dup(fd: number): number {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#dup"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  write(fd: number, data: Uint8Array): number {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    if (data.length > 1048576) data = data.slice(0, 1048576);
    word0 = abi.u32(fd);
    const list3 = core.pass(data);
    word1 = list3.address;
    word2 = list3.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#write"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  lseek(fd: number, offset: bigint, whence: wit.Whence): bigint {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0n;
    let word2 = 0;
    word0 = abi.u32(fd);
    word1 = abi.s64(offset);
    word2 = abi.indexOf(wit.WHENCE, whence);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#lseek"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: BigInt.asUintN(64, core.view.getBigUint64(out + 8, true)) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  truncate(path: Uint8Array, size: bigint): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0n;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list3 = core.pass(path);
    word0 = list3.address;
    word1 = list3.length;
    word2 = abi.u64(size);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#truncate"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  ftruncate(fd: number, size: bigint): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0n;
    word0 = abi.u32(fd);
    word1 = abi.u64(size);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#ftruncate"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  mkdir(path: Uint8Array, mode: number): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list3 = core.pass(path);
    word0 = list3.address;
    word1 = list3.length;
    word2 = abi.u16(mode);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#mkdir"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  mkfifo(path: Uint8Array, mode: number): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list3 = core.pass(path);
    word0 = list3.address;
    word1 = list3.length;
    word2 = abi.u16(mode);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#mkfifo"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  symlink(target: Uint8Array, path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    if (target.length > 32768) target = target.slice(0, 32768);
    if (path.length > 32768) path = path.slice(0, 32768);
    const list4 = core.pass(target);
    word0 = list4.address;
    word1 = list4.length;
    const list5 = core.pass(path);
    word2 = list5.address;
    word3 = list5.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#symlink"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  link(old: Uint8Array, new_: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    if (old.length > 32768) old = old.slice(0, 32768);
    if (new_.length > 32768) new_ = new_.slice(0, 32768);
    const list4 = core.pass(old);
    word0 = list4.address;
    word1 = list4.length;
    const list5 = core.pass(new_);
    word2 = list5.address;
    word3 = list5.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#link"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  rename(old: Uint8Array, new_: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    if (old.length > 32768) old = old.slice(0, 32768);
    if (new_.length > 32768) new_ = new_.slice(0, 32768);
    const list4 = core.pass(old);
    word0 = list4.address;
    word1 = list4.length;
    const list5 = core.pass(new_);
    word2 = list5.address;
    word3 = list5.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#rename"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  unlink(path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#unlink"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  rmdir(path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#rmdir"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  chdir(path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#chdir"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  chmod(path: Uint8Array, mode: number): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list3 = core.pass(path);
    word0 = list3.address;
    word1 = list3.length;
    word2 = abi.u16(mode);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#chmod"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  chown(path: Uint8Array, uid: number | undefined, gid: number | undefined): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list6 = core.pass(path);
    word0 = list6.address;
    word1 = list6.length;
    const case7 = uid;
    if (case7 == null) {
      word2 = 0;
    } else {
      word2 = 1;
      word3 = abi.u32(case7);
    }
    const case8 = gid;
    if (case8 == null) {
      word4 = 0;
    } else {
      word4 = 1;
      word5 = abi.u32(case8);
    }
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#chown"]!(word0, word1, word2, word3, word4, word5) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  utime(path: Uint8Array, atime: wit.NewTime, mtime: wit.NewTime): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0n;
    let word4 = 0;
    let word5 = 0n;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list6 = core.pass(path);
    word0 = list6.address;
    word1 = list6.length;
    if (atime.tag === "keep") {
      word2 = 0;
    } else if (atime.tag === "now") {
      word2 = 1;
    } else if (atime.tag === "at") {
      const case7 = atime.val;
      word2 = 2;
      word3 = abi.s64(case7);
    } else abi.noSuchCase(atime, "keep, now, at");
    if (mtime.tag === "keep") {
      word4 = 0;
    } else if (mtime.tag === "now") {
      word4 = 1;
    } else if (mtime.tag === "at") {
      const case8 = mtime.val;
      word4 = 2;
      word5 = abi.s64(case8);
    } else abi.noSuchCase(mtime, "keep, now, at");
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#utime"]!(word0, word1, word2, word3, word4, word5) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  setfacl(path: Uint8Array, entry: wit.AclEntry): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    const list5 = core.pass(path);
    word0 = list5.address;
    word1 = list5.length;
    if (entry.who.tag === "user") {
      const case6 = entry.who.val;
      word2 = 0;
      word3 = abi.u32(case6);
    } else if (entry.who.tag === "group") {
      const case6 = entry.who.val;
      word2 = 1;
      word3 = abi.u32(case6);
    } else abi.noSuchCase(entry.who, "user, group");
    word4 = abi.u8(entry.permissions);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#setfacl"]!(word0, word1, word2, word3, word4) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  chlabel(path: Uint8Array, label: string): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    if (label.length > 32768) label = label.slice(0, 32768);
    const list4 = core.pass(path);
    word0 = list4.address;
    word1 = list4.length;
    const list5 = core.passText(label);
    word2 = list5.address;
    word3 = list5.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#chlabel"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  pipe(): [number, number] {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#pipe"]!() >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: abi.tuple(core.view.getUint32(out + 4, true) >>> 0, core.view.getUint32(out + 4 + 4, true) >>> 0) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  socket(socketType: wit.SocketType): number {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.indexOf(wit.SOCKET_TYPE, socketType);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#socket"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  socketpair(socketType: wit.SocketType): [number, number] {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.indexOf(wit.SOCKET_TYPE, socketType);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#socketpair"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: abi.tuple(core.view.getUint32(out + 4, true) >>> 0, core.view.getUint32(out + 4 + 4, true) >>> 0) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  shutdown(fd: number, how: wit.Directions): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    word0 = abi.u32(fd);
    word1 = wit.fromDirections(how);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#shutdown"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  encode(text: Uint8Array): Uint8Array {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    if (text.length > 1048577) text = text.slice(0, 1048577);
    const list2 = core.pass(text);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#encode"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.lend(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true)).slice() } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/calls@0.1.0#encode"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  decode(bytes: Uint8Array, ccsid: number | undefined): string {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    if (bytes.length > 1048577) bytes = bytes.slice(0, 1048577);
    const list4 = core.pass(bytes);
    word0 = list4.address;
    word1 = list4.length;
    const case5 = ccsid;
    if (case5 == null) {
      word2 = 0;
    } else {
      word2 = 1;
      word3 = abi.u16(case5);
    }
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#decode"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.text(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true)) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/calls@0.1.0#decode"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  explain(call: string, error: wit.Errno): wit.Explanation {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    if (call.length > 32768) call = call.slice(0, 32768);
    const list3 = core.passText(call);
    word0 = list3.address;
    word1 = list3.length;
    word2 = abi.indexOf(wit.ERRNO, error);
    core.enter();
    const out = (core.exports["sandtree:fs/calls@0.1.0#explain"]!(word0, word1, word2) >>> 0);
    const answer = { name: core.text(core.view.getUint32(out, true), core.view.getUint32(out + 4, true)), code: core.view.getUint32(out + 8, true) >>> 0, message: core.text(core.view.getUint32(out + 12, true), core.view.getUint32(out + 12 + 4, true)), reason: (core.view.getUint8(out + 20) === 0 ? undefined : { name: core.text(core.view.getUint32(out + 20 + 4, true), core.view.getUint32(out + 20 + 4 + 4, true)), code: core.view.getUint32(out + 20 + 4 + 8, true) >>> 0 }) };
    core.exports["cabi_post_sandtree:fs/calls@0.1.0#explain"]!(out);
    core.leave();
    return answer;
  }
}

export class Adapter {
  constructor(private readonly core: Core) {}

  open(caller: wit.Caller, dir: number | undefined, path: Uint8Array, how: wit.OpenFlags, mode: number | undefined): wit.Step {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    let word7 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case8 = dir;
    if (case8 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case8);
    }
    const list9 = core.pass(path);
    word3 = list9.address;
    word4 = list9.length;
    word5 = wit.fromOpenFlags(how);
    const case10 = mode;
    if (case10 == null) {
      word6 = 0;
    } else {
      word6 = 1;
      word7 = abi.u16(case10);
    }
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#open"]!(word0, word1, word2, word3, word4, word5, word6, word7) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 4) === 0 ? { tag: "done" as const, val: core.view.getUint32(out + 4 + 4, true) >>> 0 } : { tag: "unfinished" as const, val: core.view.getUint32(out + 4 + 4, true) >>> 0 }) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  preopens(): Array<[number, Uint8Array]> {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#preopens"]!() >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: abi.list(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true), 12, (at0) => (abi.tuple(core.view.getUint32(at0, true) >>> 0, core.lend(core.view.getUint32(at0 + 4, true), core.view.getUint32(at0 + 4 + 4, true)).slice()))) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/adapter@0.1.0#preopens"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  close(caller: wit.Caller, fd: number): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#close"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  discard(caller: wit.Caller, fd: number): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    core.enter();
    core.exports["sandtree:fs/adapter@0.1.0#discard"]!(word0, word1);
    core.leave();
  }

  read(caller: wit.Caller, fd: number, request: wit.Request, length: number): wit.Step {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0n;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    if (request.position.tag === "current") {
      word2 = 0;
    } else if (request.position.tag === "at") {
      const case7 = request.position.val;
      word2 = 1;
      word3 = abi.u64(case7);
    } else if (request.position.tag === "end") {
      word2 = 2;
    } else abi.noSuchCase(request.position, "current, at, end");
    word4 = abi.u32(request.vectors);
    word5 = wit.fromTransferFlags(request.how);
    word6 = abi.u32(length);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#read"]!(word0, word1, word2, word3, word4, word5, word6) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 4) === 0 ? { tag: "done" as const, val: core.view.getUint32(out + 4 + 4, true) >>> 0 } : { tag: "unfinished" as const, val: core.view.getUint32(out + 4 + 4, true) >>> 0 }) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  write(caller: wit.Caller, fd: number, request: wit.Request, length: number): wit.Step {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0n;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    if (request.position.tag === "current") {
      word2 = 0;
    } else if (request.position.tag === "at") {
      const case7 = request.position.val;
      word2 = 1;
      word3 = abi.u64(case7);
    } else if (request.position.tag === "end") {
      word2 = 2;
    } else abi.noSuchCase(request.position, "current, at, end");
    word4 = abi.u32(request.vectors);
    word5 = wit.fromTransferFlags(request.how);
    word6 = abi.u32(length);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#write"]!(word0, word1, word2, word3, word4, word5, word6) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 4) === 0 ? { tag: "done" as const, val: core.view.getUint32(out + 4 + 4, true) >>> 0 } : { tag: "unfinished" as const, val: core.view.getUint32(out + 4 + 4, true) >>> 0 }) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  seek(caller: wit.Caller, fd: number, offset: bigint, whence: wit.Whence): bigint {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0n;
    let word3 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    word2 = abi.s64(offset);
    word3 = abi.indexOf(wit.WHENCE, whence);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#seek"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: BigInt.asUintN(64, core.view.getBigUint64(out + 8, true)) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  readEntries(caller: wit.Caller, fd: number, cookie: bigint, size: number): number {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0n;
    let word3 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    word2 = abi.u64(cookie);
    word3 = abi.u32(size);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#read-entries"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  linkTarget(caller: wit.Caller, dir: number | undefined, path: Uint8Array): Uint8Array {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case5 = dir;
    if (case5 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case5);
    }
    const list6 = core.pass(path);
    word3 = list6.address;
    word4 = list6.length;
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#link-target"]!(word0, word1, word2, word3, word4) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.lend(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true)).slice() } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/adapter@0.1.0#link-target"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  stat(caller: wit.Caller, dir: number | undefined, path: Uint8Array, follow: boolean): wit.Stat {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case6 = dir;
    if (case6 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case6);
    }
    const list7 = core.pass(path);
    word3 = list7.address;
    word4 = list7.length;
    word5 = (follow ? 1 : 0);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#stat"]!(word0, word1, word2, word3, word4, word5) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: { fileType: wit.FILE_TYPE[core.view.getUint8(out + 8)]!, mode: core.view.getUint16(out + 8 + 2, true) >>> 0, nlink: core.view.getUint32(out + 8 + 4, true) >>> 0, uid: core.view.getUint32(out + 8 + 8, true) >>> 0, gid: core.view.getUint32(out + 8 + 12, true) >>> 0, dev: core.view.getUint32(out + 8 + 16, true) >>> 0, ino: core.view.getUint32(out + 8 + 20, true) >>> 0, generation: core.view.getUint32(out + 8 + 24, true) >>> 0, size: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 32, true)), blocks: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 40, true)), atime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 48, true)), mtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 56, true)), ctime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 64, true)), birthtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 72, true)) } } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  fstat(caller: wit.Caller, fd: number): wit.Stat {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#fstat"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: { fileType: wit.FILE_TYPE[core.view.getUint8(out + 8)]!, mode: core.view.getUint16(out + 8 + 2, true) >>> 0, nlink: core.view.getUint32(out + 8 + 4, true) >>> 0, uid: core.view.getUint32(out + 8 + 8, true) >>> 0, gid: core.view.getUint32(out + 8 + 12, true) >>> 0, dev: core.view.getUint32(out + 8 + 16, true) >>> 0, ino: core.view.getUint32(out + 8 + 20, true) >>> 0, generation: core.view.getUint32(out + 8 + 24, true) >>> 0, size: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 32, true)), blocks: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 40, true)), atime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 48, true)), mtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 56, true)), ctime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 64, true)), birthtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 72, true)) } } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  describe(caller: wit.Caller, fd: number): wit.DescriptorStatus {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#describe"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: { fileType: wit.FILE_TYPE[core.view.getUint8(out + 8)]!, how: wit.toOpenFlags(core.view.getUint16(out + 8 + 2, true)), preopen: core.view.getUint8(out + 8 + 4) !== 0, standard: core.view.getUint8(out + 8 + 5) !== 0, rights: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8, true)), inheritedRights: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 16, true)) } } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  poll(caller: wit.Caller, fd: number, interest: wit.Interest): wit.Readiness {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    word2 = abi.indexOf(wit.INTEREST, interest);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#poll"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 8) === 0 ? { tag: "waiting" as const } : core.view.getUint8(out + 8) === 1 ? { tag: "ready" as const, val: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8, true)) } : core.view.getUint8(out + 8) === 2 ? { tag: "hung-up" as const, val: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8, true)) } : { tag: "host" as const, val: wit.STANDARD_STREAM[core.view.getUint8(out + 8 + 8)]! }) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  ftruncate(caller: wit.Caller, fd: number, size: bigint): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0n;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    word2 = abi.u64(size);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#ftruncate"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  sync(caller: wit.Caller, fd: number): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#sync"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  mkdir(caller: wit.Caller, dir: number | undefined, path: Uint8Array, mode: number | undefined): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case7 = dir;
    if (case7 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case7);
    }
    const list8 = core.pass(path);
    word3 = list8.address;
    word4 = list8.length;
    const case9 = mode;
    if (case9 == null) {
      word5 = 0;
    } else {
      word5 = 1;
      word6 = abi.u16(case9);
    }
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#mkdir"]!(word0, word1, word2, word3, word4, word5, word6) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  rmdir(caller: wit.Caller, dir: number | undefined, path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case5 = dir;
    if (case5 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case5);
    }
    const list6 = core.pass(path);
    word3 = list6.address;
    word4 = list6.length;
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#rmdir"]!(word0, word1, word2, word3, word4) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  unlink(caller: wit.Caller, dir: number | undefined, path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case5 = dir;
    if (case5 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case5);
    }
    const list6 = core.pass(path);
    word3 = list6.address;
    word4 = list6.length;
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#unlink"]!(word0, word1, word2, word3, word4) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  symlink(caller: wit.Caller, target: Uint8Array, dir: number | undefined, path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    if (target.length > 32768) target = target.slice(0, 32768);
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const list7 = core.pass(target);
    word1 = list7.address;
    word2 = list7.length;
    const case8 = dir;
    if (case8 == null) {
      word3 = 0;
    } else {
      word3 = 1;
      word4 = abi.u32(case8);
    }
    const list9 = core.pass(path);
    word5 = list9.address;
    word6 = list9.length;
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#symlink"]!(word0, word1, word2, word3, word4, word5, word6) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  link(caller: wit.Caller, oldDir: number | undefined, old: Uint8Array, follow: boolean, newDir: number | undefined, new_: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    let word7 = 0;
    let word8 = 0;
    let word9 = 0;
    if (old.length > 32768) old = old.slice(0, 32768);
    if (new_.length > 32768) new_ = new_.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case10 = oldDir;
    if (case10 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case10);
    }
    const list11 = core.pass(old);
    word3 = list11.address;
    word4 = list11.length;
    word5 = (follow ? 1 : 0);
    const case12 = newDir;
    if (case12 == null) {
      word6 = 0;
    } else {
      word6 = 1;
      word7 = abi.u32(case12);
    }
    const list13 = core.pass(new_);
    word8 = list13.address;
    word9 = list13.length;
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#link"]!(word0, word1, word2, word3, word4, word5, word6, word7, word8, word9) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  rename(caller: wit.Caller, oldDir: number | undefined, old: Uint8Array, newDir: number | undefined, new_: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    let word7 = 0;
    let word8 = 0;
    if (old.length > 32768) old = old.slice(0, 32768);
    if (new_.length > 32768) new_ = new_.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case9 = oldDir;
    if (case9 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case9);
    }
    const list10 = core.pass(old);
    word3 = list10.address;
    word4 = list10.length;
    const case11 = newDir;
    if (case11 == null) {
      word5 = 0;
    } else {
      word5 = 1;
      word6 = abi.u32(case11);
    }
    const list12 = core.pass(new_);
    word7 = list12.address;
    word8 = list12.length;
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#rename"]!(word0, word1, word2, word3, word4, word5, word6, word7, word8) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  utime(caller: wit.Caller, dir: number | undefined, path: Uint8Array, follow: boolean, atime: wit.NewTime, mtime: wit.NewTime): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    let word7 = 0n;
    let word8 = 0;
    let word9 = 0n;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case10 = dir;
    if (case10 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case10);
    }
    const list11 = core.pass(path);
    word3 = list11.address;
    word4 = list11.length;
    word5 = (follow ? 1 : 0);
    if (atime.tag === "keep") {
      word6 = 0;
    } else if (atime.tag === "now") {
      word6 = 1;
    } else if (atime.tag === "at") {
      const case12 = atime.val;
      word6 = 2;
      word7 = abi.s64(case12);
    } else abi.noSuchCase(atime, "keep, now, at");
    if (mtime.tag === "keep") {
      word8 = 0;
    } else if (mtime.tag === "now") {
      word8 = 1;
    } else if (mtime.tag === "at") {
      const case13 = mtime.val;
      word8 = 2;
      word9 = abi.s64(case13);
    } else abi.noSuchCase(mtime, "keep, now, at");
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#utime"]!(word0, word1, word2, word3, word4, word5, word6, word7, word8, word9) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  futime(caller: wit.Caller, fd: number, atime: wit.NewTime, mtime: wit.NewTime): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0n;
    let word4 = 0;
    let word5 = 0n;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    if (atime.tag === "keep") {
      word2 = 0;
    } else if (atime.tag === "now") {
      word2 = 1;
    } else if (atime.tag === "at") {
      const case6 = atime.val;
      word2 = 2;
      word3 = abi.s64(case6);
    } else abi.noSuchCase(atime, "keep, now, at");
    if (mtime.tag === "keep") {
      word4 = 0;
    } else if (mtime.tag === "now") {
      word4 = 1;
    } else if (mtime.tag === "at") {
      const case7 = mtime.val;
      word4 = 2;
      word5 = abi.s64(case7);
    } else abi.noSuchCase(mtime, "keep, now, at");
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#futime"]!(word0, word1, word2, word3, word4, word5) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  chmod(caller: wit.Caller, dir: number | undefined, path: Uint8Array, mode: number): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case6 = dir;
    if (case6 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case6);
    }
    const list7 = core.pass(path);
    word3 = list7.address;
    word4 = list7.length;
    word5 = abi.u16(mode);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#chmod"]!(word0, word1, word2, word3, word4, word5) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  chown(caller: wit.Caller, dir: number | undefined, path: Uint8Array, uid: number | undefined, gid: number | undefined): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    let word7 = 0;
    let word8 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case9 = dir;
    if (case9 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case9);
    }
    const list10 = core.pass(path);
    word3 = list10.address;
    word4 = list10.length;
    const case11 = uid;
    if (case11 == null) {
      word5 = 0;
    } else {
      word5 = 1;
      word6 = abi.u32(case11);
    }
    const case12 = gid;
    if (case12 == null) {
      word7 = 0;
    } else {
      word7 = 1;
      word8 = abi.u32(case12);
    }
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#chown"]!(word0, word1, word2, word3, word4, word5, word6, word7, word8) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  fchmod(caller: wit.Caller, fd: number, mode: number): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    word2 = abi.u16(mode);
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#fchmod"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  fchown(caller: wit.Caller, fd: number, uid: number | undefined, gid: number | undefined): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    word0 = abi.indexOf(wit.CALLER, caller);
    word1 = abi.u32(fd);
    const case6 = uid;
    if (case6 == null) {
      word2 = 0;
    } else {
      word2 = 1;
      word3 = abi.u32(case6);
    }
    const case7 = gid;
    if (case7 == null) {
      word4 = 0;
    } else {
      word4 = 1;
      word5 = abi.u32(case7);
    }
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#fchown"]!(word0, word1, word2, word3, word4, word5) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  lchown(caller: wit.Caller, dir: number | undefined, path: Uint8Array, uid: number | undefined, gid: number | undefined): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    let word7 = 0;
    let word8 = 0;
    if (path.length > 32768) path = path.slice(0, 32768);
    word0 = abi.indexOf(wit.CALLER, caller);
    const case9 = dir;
    if (case9 == null) {
      word1 = 0;
    } else {
      word1 = 1;
      word2 = abi.u32(case9);
    }
    const list10 = core.pass(path);
    word3 = list10.address;
    word4 = list10.length;
    const case11 = uid;
    if (case11 == null) {
      word5 = 0;
    } else {
      word5 = 1;
      word6 = abi.u32(case11);
    }
    const case12 = gid;
    if (case12 == null) {
      word7 = 0;
    } else {
      word7 = 1;
      word8 = abi.u32(case12);
    }
    core.enter();
    const out = (core.exports["sandtree:fs/adapter@0.1.0#lchown"]!(word0, word1, word2, word3, word4, word5, word6, word7, word8) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }
}

export class Waits {
  constructor(private readonly core: Core) {}

  needs(ticket: number): wit.Need {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u32(ticket);
    core.enter();
    const out = (core.exports["sandtree:fs/waits@0.1.0#needs"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 8) === 0 ? { tag: "wait" as const, val: { watches: core.view.getUint8(out + 8 + 8) !== 0, deadline: (core.view.getUint8(out + 8 + 8 + 8) === 0 ? undefined : BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8 + 8 + 8, true))), moved: core.view.getUint8(out + 8 + 8 + 24) !== 0 } } : core.view.getUint8(out + 8) === 1 ? { tag: "input" as const, val: { which: wit.STANDARD_STREAM[core.view.getUint8(out + 8 + 8)]!, request: { position: (core.view.getUint8(out + 8 + 8 + 8) === 0 ? { tag: "current" as const } : core.view.getUint8(out + 8 + 8 + 8) === 1 ? { tag: "at" as const, val: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8 + 8 + 8, true)) } : { tag: "end" as const }), vectors: core.view.getUint32(out + 8 + 8 + 8 + 16, true) >>> 0, how: wit.toTransferFlags(core.view.getUint8(out + 8 + 8 + 8 + 20)) }, spans: abi.list(core.view.getUint32(out + 8 + 8 + 32, true), core.view.getUint32(out + 8 + 8 + 32 + 4, true), 8, (at1) => ({ address: core.view.getUint32(at1, true) >>> 0, length: core.view.getUint32(at1 + 4, true) >>> 0 })) } } : core.view.getUint8(out + 8) === 2 ? { tag: "output" as const, val: { which: wit.STANDARD_STREAM[core.view.getUint8(out + 8 + 8)]!, request: { position: (core.view.getUint8(out + 8 + 8 + 8) === 0 ? { tag: "current" as const } : core.view.getUint8(out + 8 + 8 + 8) === 1 ? { tag: "at" as const, val: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8 + 8 + 8, true)) } : { tag: "end" as const }), vectors: core.view.getUint32(out + 8 + 8 + 8 + 16, true) >>> 0, how: wit.toTransferFlags(core.view.getUint8(out + 8 + 8 + 8 + 20)) }, spans: abi.list(core.view.getUint32(out + 8 + 8 + 32, true), core.view.getUint32(out + 8 + 8 + 32 + 4, true), 8, (at2) => ({ address: core.view.getUint32(at2, true) >>> 0, length: core.view.getUint32(at2 + 4, true) >>> 0 })) } } : core.view.getUint8(out + 8) === 3 ? { tag: "pause" as const } : core.view.getUint8(out + 8) === 4 ? { tag: "spawn" as const, val: core.text(core.view.getUint32(out + 8 + 8, true), core.view.getUint32(out + 8 + 8 + 4, true)) } : { tag: "join" as const, val: core.view.getUint32(out + 8 + 8, true) >>> 0 }) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.exports["cabi_post_sandtree:fs/waits@0.1.0#needs"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  resume(ticket: number, reply: { tag: "ok"; val: number } | { tag: "err"; val: wit.Errno }): wit.Step {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    word0 = abi.u32(ticket);
    if (reply.tag === "ok") {
      const case3 = reply.val;
      word1 = 0;
      word2 = abi.u32(case3);
    } else if (reply.tag === "err") {
      const case3 = reply.val;
      word1 = 1;
      word2 = abi.indexOf(wit.ERRNO, case3);
    } else abi.noSuchCase(reply, "ok, err");
    core.enter();
    const out = (core.exports["sandtree:fs/waits@0.1.0#resume"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 4) === 0 ? { tag: "done" as const, val: core.view.getUint32(out + 4 + 4, true) >>> 0 } : { tag: "unfinished" as const, val: core.view.getUint32(out + 4 + 4, true) >>> 0 }) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }
}

export class Control {
  constructor(private readonly core: Core) {}

  start(origin: wit.Origin): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0n;
    let word4 = 0n;
    word0 = abi.indexOf(wit.PROFILE, origin.profile);
    word1 = (origin.bare ? 1 : 0);
    const case5 = origin.clock;
    if (case5 == null) {
      word2 = 0;
    } else {
      word2 = 1;
      word3 = abi.s64(case5);
    }
    word4 = abi.u64(origin.hashSeed);
    core.enter();
    core.exports["sandtree:fs/control@0.1.0#start"]!(word0, word1, word2, word3, word4);
    core.leave();
  }

  mount(path: Uint8Array, kind: string): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    const list4 = core.pass(path);
    word0 = list4.address;
    word1 = list4.length;
    const list5 = core.passText(kind);
    word2 = list5.address;
    word3 = list5.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#mount"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#mount"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  attach(path: Uint8Array, image: number, root: wit.Node, traits: wit.ImageTraits): Uint8Array {
    const core = this.core.require();
    let word0 = 0;
    const all = core.passList([0], 112, 8, (_item, at) => {
      const list1 = core.pass(path);
      core.view.setUint32(at, list1.address, true);
      core.view.setUint32(at + 4, list1.length, true);
      core.view.setUint32(at + 8, abi.u32(image), true);
      core.view.setBigUint64(at + 16, abi.u64(root.id), true);
      if (root.body.tag === "file") {
        const case2 = root.body.val;
        core.view.setUint8(at + 16 + 8, 0);
        core.view.setBigUint64(at + 16 + 8 + 8, abi.u64(case2), true);
      } else if (root.body.tag === "directory") {
        const case2 = root.body.val;
        core.view.setUint8(at + 16 + 8, 1);
        core.view.setUint8(at + 16 + 8 + 8, wit.fromLayering(case2));
      } else if (root.body.tag === "symlink") {
        const case2 = root.body.val;
        core.view.setUint8(at + 16 + 8, 2);
        const list3 = core.pass(case2);
        core.view.setUint32(at + 16 + 8 + 8, list3.address, true);
        core.view.setUint32(at + 16 + 8 + 8 + 4, list3.length, true);
      } else if (root.body.tag === "fifo") {
        core.view.setUint8(at + 16 + 8, 3);
      } else if (root.body.tag === "device") {
        const case2 = root.body.val;
        core.view.setUint8(at + 16 + 8, 4);
        core.view.setUint32(at + 16 + 8 + 8, abi.u32(case2.major), true);
        core.view.setUint32(at + 16 + 8 + 8 + 4, abi.u32(case2.minor), true);
      } else if (root.body.tag === "whiteout") {
        core.view.setUint8(at + 16 + 8, 5);
      } else abi.noSuchCase(root.body, "file, directory, symlink, fifo, device, whiteout");
      core.view.setUint16(at + 16 + 24, abi.u16(root.mode), true);
      core.view.setUint32(at + 16 + 28, abi.u32(root.uid), true);
      core.view.setUint32(at + 16 + 32, abi.u32(root.gid), true);
      core.view.setUint32(at + 16 + 36, abi.u32(root.links), true);
      core.view.setBigUint64(at + 16 + 40, abi.s64(root.atime), true);
      core.view.setBigUint64(at + 16 + 48, abi.s64(root.mtime), true);
      core.view.setBigUint64(at + 16 + 56, abi.s64(root.ctime), true);
      const list4 = core.passList(root.acl, 12, 4, (item5, at6) => {
        if (item5.who.tag === "user") {
          const case7 = item5.who.val;
          core.view.setUint8(at6, 0);
          core.view.setUint32(at6 + 4, abi.u32(case7), true);
        } else if (item5.who.tag === "group") {
          const case7 = item5.who.val;
          core.view.setUint8(at6, 1);
          core.view.setUint32(at6 + 4, abi.u32(case7), true);
        } else abi.noSuchCase(item5.who, "user, group");
        core.view.setUint8(at6 + 8, abi.u8(item5.permissions));
      });
      core.view.setUint32(at + 16 + 64, list4.address, true);
      core.view.setUint32(at + 16 + 64 + 4, list4.length, true);
      const list8 = core.passText(root.label);
      core.view.setUint32(at + 16 + 72, list8.address, true);
      core.view.setUint32(at + 16 + 72 + 4, list8.length, true);
      const list9 = core.passText(root.locale);
      core.view.setUint32(at + 16 + 80, list9.address, true);
      core.view.setUint32(at + 16 + 80 + 4, list9.length, true);
      core.view.setUint8(at + 104, wit.fromImageTraits(traits));
    });
    word0 = all.address;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#attach"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.lend(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true)).slice() } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#attach"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  protect(path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#protect"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#protect"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  getLimits(): wit.Limits {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#get-limits"]!() >>> 0);
    const answer = { bytes: BigInt.asUintN(64, core.view.getBigUint64(out, true)), inodes: core.view.getUint32(out + 8, true) >>> 0, open: core.view.getUint32(out + 12, true) >>> 0, threads: core.view.getUint32(out + 16, true) >>> 0 };
    core.leave();
    return answer;
  }

  setLimits(limits: wit.Limits): void {
    const core = this.core.require();
    let word0 = 0n;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    word0 = abi.u64(limits.bytes);
    word1 = abi.u32(limits.inodes);
    word2 = abi.u32(limits.open);
    word3 = abi.u32(limits.threads);
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#set-limits"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#set-limits"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  setResident(bytes: bigint): void {
    const core = this.core.require();
    let word0 = 0n;
    word0 = abi.u64(bytes);
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#set-resident"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#set-resident"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  setCwd(path: Uint8Array): Uint8Array {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#set-cwd"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.lend(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true)).slice() } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#set-cwd"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  addPreopen(path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#add-preopen"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#add-preopen"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  setUser(uid: number, gid: number, groups: Array<number>): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    word0 = abi.u32(uid);
    word1 = abi.u32(gid);
    const list4 = core.passList(groups, 4, 4, (item5, at6) => {
      core.view.setUint32(at6, abi.u32(item5), true);
    });
    word2 = list4.address;
    word3 = list4.length;
    core.enter();
    core.exports["sandtree:fs/control@0.1.0#set-user"]!(word0, word1, word2, word3);
    core.leave();
  }

  setCcsid(ccsid: number): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u16(ccsid);
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#set-ccsid"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#set-ccsid"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  setDefaultCcsid(ccsid: number): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u16(ccsid);
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#set-default-ccsid"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#set-default-ccsid"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  setLocale(country: string, language: string): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    const list4 = core.passText(country);
    word0 = list4.address;
    word1 = list4.length;
    const list5 = core.passText(language);
    word2 = list5.address;
    word3 = list5.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#set-locale"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#set-locale"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  setCachedReaddir(on: boolean): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = (on ? 1 : 0);
    core.enter();
    core.exports["sandtree:fs/control@0.1.0#set-cached-readdir"]!(word0);
    core.leave();
  }

  setClock(clock: bigint | undefined): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0n;
    const case2 = clock;
    if (case2 == null) {
      word0 = 0;
    } else {
      word0 = 1;
      word1 = abi.s64(case2);
    }
    core.enter();
    core.exports["sandtree:fs/control@0.1.0#set-clock"]!(word0, word1);
    core.leave();
  }

  setThreads(count: number): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.u32(count);
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#set-threads"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#set-threads"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  beginThread(streams: Array<wit.OpenFlags>): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    const list2 = core.passList(streams, 2, 2, (item3, at4) => {
      core.view.setUint16(at4, wit.fromOpenFlags(item3), true);
    });
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#begin-thread"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 1)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  preopen(path: Uint8Array, name: Uint8Array): number {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    const list4 = core.pass(path);
    word0 = list4.address;
    word1 = list4.length;
    const list5 = core.pass(name);
    word2 = list5.address;
    word3 = list5.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#preopen"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.view.getUint32(out + 4, true) >>> 0 } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  endThread(): void {
    const core = this.core.require();
    core.enter();
    core.exports["sandtree:fs/control@0.1.0#end-thread"]!();
    core.leave();
  }

  addFault(call: string, glob: Uint8Array, errno: string, nth: number | undefined): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    let word7 = 0;
    const list8 = core.passText(call);
    word0 = list8.address;
    word1 = list8.length;
    const list9 = core.pass(glob);
    word2 = list9.address;
    word3 = list9.length;
    const list10 = core.passText(errno);
    word4 = list10.address;
    word5 = list10.length;
    const case11 = nth;
    if (case11 == null) {
      word6 = 0;
    } else {
      word6 = 1;
      word7 = abi.u32(case11);
    }
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#add-fault"]!(word0, word1, word2, word3, word4, word5, word6, word7) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#add-fault"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  clearFaults(): void {
    const core = this.core.require();
    core.enter();
    core.exports["sandtree:fs/control@0.1.0#clear-faults"]!();
    core.leave();
  }

  setTrace(on: boolean): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = (on ? 1 : 0);
    core.enter();
    core.exports["sandtree:fs/control@0.1.0#set-trace"]!(word0);
    core.leave();
  }

  lock(path: Uint8Array, start: bigint, length: bigint): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    let word2 = 0n;
    let word3 = 0n;
    const list4 = core.pass(path);
    word0 = list4.address;
    word1 = list4.length;
    word2 = abi.u64(start);
    word3 = abi.u64(length);
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#lock"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#lock"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  unlock(path: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    const list2 = core.pass(path);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#unlock"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#unlock"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  getUsage(): wit.Usage {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#get-usage"]!() >>> 0);
    const answer = { bytes: BigInt.asUintN(64, core.view.getBigUint64(out, true)), inodes: core.view.getUint32(out + 8, true) >>> 0, open: core.view.getUint32(out + 12, true) >>> 0, threads: core.view.getUint32(out + 16, true) >>> 0 };
    core.leave();
    return answer;
  }

  changes(): Array<wit.Change> {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#changes"]!() >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: abi.list(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true), 40, (at0) => ({ kind: wit.CHANGE_KIND[core.view.getUint8(at0)]!, path: core.lend(core.view.getUint32(at0 + 4, true), core.view.getUint32(at0 + 4 + 4, true)).slice(), unlisted: core.view.getUint8(at0 + 12) !== 0, origin: (core.view.getUint8(at0 + 16) === 0 ? undefined : abi.tuple(core.view.getUint32(at0 + 16 + 8, true) >>> 0, BigInt.asUintN(64, core.view.getBigUint64(at0 + 16 + 8 + 8, true)))) })) } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#changes"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  save(scope: wit.Scope): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.indexOf(wit.SCOPE, scope);
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#save"]!(word0) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#save"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  rebase(): void {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#rebase"]!() >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#rebase"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  startRecording(durability: wit.Durability): void {
    const core = this.core.require();
    let word0 = 0;
    word0 = abi.indexOf(wit.DURABILITY, durability);
    core.enter();
    core.exports["sandtree:fs/control@0.1.0#start-recording"]!(word0);
    core.leave();
  }

  endRecording(): [Uint8Array, Array<wit.Effect>] {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#end-recording"]!() >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: abi.tuple(core.lend(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true)).slice(), abi.list(core.view.getUint32(out + 4 + 8, true), core.view.getUint32(out + 4 + 8 + 4, true), 32, (at0) => ({ call: core.view.getUint32(at0, true) >>> 0, syncedBy: (core.view.getUint8(at0 + 4) === 0 ? undefined : core.view.getUint32(at0 + 4 + 4, true) >>> 0), needs: abi.list(core.view.getUint32(at0 + 12, true), core.view.getUint32(at0 + 12 + 4, true), 4, (at1) => (core.view.getUint32(at1, true) >>> 0)), isData: core.view.getUint8(at0 + 20) !== 0, bytes: core.lend(core.view.getUint32(at0 + 24, true), core.view.getUint32(at0 + 24 + 4, true)).slice() }))) } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#end-recording"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  replay(recorded: Uint8Array): void {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0;
    const list2 = core.pass(recorded);
    word0 = list2.address;
    word1 = list2.length;
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#replay"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#replay"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  verify(): void {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#verify"]!() >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const } : { tag: "err" as const, val: { errno: wit.ERRNO[core.view.getUint8(out + 4)]!, message: core.text(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)) } });
    core.exports["cabi_post_sandtree:fs/control@0.1.0#verify"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
  }

  getCatalog(): wit.Catalog {
    const core = this.core.require();
    core.enter();
    const out = (core.exports["sandtree:fs/control@0.1.0#get-catalog"]!() >>> 0);
    const answer = { errnos: abi.list(core.view.getUint32(out, true), core.view.getUint32(out + 4, true), 24, (at0) => ({ errno: wit.ERRNO[core.view.getUint8(at0)]!, name: core.text(core.view.getUint32(at0 + 4, true), core.view.getUint32(at0 + 4 + 4, true)), message: core.text(core.view.getUint32(at0 + 12, true), core.view.getUint32(at0 + 12 + 4, true)), wasi: core.view.getUint16(at0 + 20, true) >>> 0, zos: core.view.getUint16(at0 + 22, true) >>> 0 })), kinds: abi.list(core.view.getUint32(out + 8, true), core.view.getUint32(out + 8 + 4, true), 8, (at1) => (core.text(core.view.getUint32(at1, true), core.view.getUint32(at1 + 4, true)))), calls: abi.list(core.view.getUint32(out + 16, true), core.view.getUint32(out + 16 + 4, true), 8, (at2) => (core.text(core.view.getUint32(at2, true), core.view.getUint32(at2 + 4, true)))), ccsids: abi.list(core.view.getUint32(out + 24, true), core.view.getUint32(out + 24 + 4, true), 2, (at3) => (core.view.getUint16(at3, true) >>> 0)) };
    core.exports["cabi_post_sandtree:fs/control@0.1.0#get-catalog"]!(out);
    core.leave();
    return answer;
  }
}

/** What a program imports. `begin` comes before each call, and `end` makes its errno of its status. */
export const programImports = (begin: () => Core["exports"], extent: () => number, end: (status: number) => number) => ({
  wasi_snapshot_preview1: {
    args_get: (pointers: number, buffer: number) => end(begin()["sandtree:fs/preview1@0.1.0#args-get"]!(extent(), pointers, buffer)),
    args_sizes_get: (count: number, size: number) => end(begin()["sandtree:fs/preview1@0.1.0#args-sizes-get"]!(extent(), count, size)),
    environ_get: (pointers: number, buffer: number) => end(begin()["sandtree:fs/preview1@0.1.0#environ-get"]!(extent(), pointers, buffer)),
    environ_sizes_get: (count: number, size: number) => end(begin()["sandtree:fs/preview1@0.1.0#environ-sizes-get"]!(extent(), count, size)),
    clock_res_get: (clock: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#clock-res-get"]!(extent(), clock, out)),
    clock_time_get: (clock: number, precision: bigint, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#clock-time-get"]!(extent(), clock, precision, out)),
    fd_advise: (fd: number, offset: bigint, length: bigint, advice: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-advise"]!(extent(), fd, offset, length, advice)),
    fd_allocate: (fd: number, offset: bigint, length: bigint) => end(begin()["sandtree:fs/preview1@0.1.0#fd-allocate"]!(extent(), fd, offset, length)),
    fd_close: (fd: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-close"]!(extent(), fd)),
    fd_datasync: (fd: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-datasync"]!(extent(), fd)),
    fd_fdstat_get: (fd: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-fdstat-get"]!(extent(), fd, out)),
    fd_fdstat_set_flags: (fd: number, fdflags: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-fdstat-set-flags"]!(extent(), fd, fdflags)),
    fd_fdstat_set_rights: (fd: number, rights: bigint, inherited: bigint) => end(begin()["sandtree:fs/preview1@0.1.0#fd-fdstat-set-rights"]!(extent(), fd, rights, inherited)),
    fd_filestat_get: (fd: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-filestat-get"]!(extent(), fd, out)),
    fd_filestat_set_size: (fd: number, size: bigint) => end(begin()["sandtree:fs/preview1@0.1.0#fd-filestat-set-size"]!(extent(), fd, size)),
    fd_filestat_set_times: (fd: number, atime: bigint, mtime: bigint, fstflags: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-filestat-set-times"]!(extent(), fd, atime, mtime, fstflags)),
    fd_pread: (fd: number, vectors: number, count: number, offset: bigint, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-pread"]!(extent(), fd, vectors, count, offset, out)),
    fd_prestat_dir_name: (fd: number, buffer: number, size: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-prestat-dir-name"]!(extent(), fd, buffer, size)),
    fd_prestat_get: (fd: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-prestat-get"]!(extent(), fd, out)),
    fd_pwrite: (fd: number, vectors: number, count: number, offset: bigint, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-pwrite"]!(extent(), fd, vectors, count, offset, out)),
    fd_read: (fd: number, vectors: number, count: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-read"]!(extent(), fd, vectors, count, out)),
    fd_readdir: (fd: number, buffer: number, size: number, cookie: bigint, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-readdir"]!(extent(), fd, buffer, size, cookie, out)),
    fd_renumber: (fd: number, to: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-renumber"]!(extent(), fd, to)),
    fd_seek: (fd: number, offset: bigint, whence: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-seek"]!(extent(), fd, offset, whence, out)),
    fd_sync: (fd: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-sync"]!(extent(), fd)),
    fd_tell: (fd: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-tell"]!(extent(), fd, out)),
    fd_write: (fd: number, vectors: number, count: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#fd-write"]!(extent(), fd, vectors, count, out)),
    path_create_directory: (dir: number, path: number, length: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-create-directory"]!(extent(), dir, path, length)),
    path_filestat_get: (dir: number, lookup: number, path: number, length: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-filestat-get"]!(extent(), dir, lookup, path, length, out)),
    path_filestat_set_times: (dir: number, lookup: number, path: number, length: number, atime: bigint, mtime: bigint, fstflags: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-filestat-set-times"]!(extent(), dir, lookup, path, length, atime, mtime, fstflags)),
    path_link: (oldDir: number, lookup: number, old: number, oldLength: number, dir: number, path: number, length: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-link"]!(extent(), oldDir, lookup, old, oldLength, dir, path, length)),
    path_open: (dir: number, lookup: number, path: number, length: number, oflags: number, rights: bigint, inherited: bigint, fdflags: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-open"]!(extent(), dir, lookup, path, length, oflags, rights, inherited, fdflags, out)),
    path_readlink: (dir: number, path: number, length: number, buffer: number, size: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-readlink"]!(extent(), dir, path, length, buffer, size, out)),
    path_remove_directory: (dir: number, path: number, length: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-remove-directory"]!(extent(), dir, path, length)),
    path_rename: (oldDir: number, old: number, oldLength: number, dir: number, path: number, length: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-rename"]!(extent(), oldDir, old, oldLength, dir, path, length)),
    path_symlink: (target: number, targetLength: number, dir: number, path: number, length: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-symlink"]!(extent(), target, targetLength, dir, path, length)),
    path_unlink_file: (dir: number, path: number, length: number) => end(begin()["sandtree:fs/preview1@0.1.0#path-unlink-file"]!(extent(), dir, path, length)),
    poll_oneoff: (subscriptions: number, events: number, count: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#poll-oneoff"]!(extent(), subscriptions, events, count, out)),
    proc_raise: (signal: number) => end(begin()["sandtree:fs/preview1@0.1.0#proc-raise"]!(extent(), signal)),
    random_get: (buffer: number, size: number) => end(begin()["sandtree:fs/preview1@0.1.0#random-get"]!(extent(), buffer, size)),
    sched_yield: () => end(begin()["sandtree:fs/preview1@0.1.0#sched-yield"]!(extent())),
    sock_accept: (fd: number, fdflags: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#sock-accept"]!(extent(), fd, fdflags, out)),
    sock_recv: (fd: number, vectors: number, count: number, riflags: number, out: number, outFlags: number) => end(begin()["sandtree:fs/preview1@0.1.0#sock-recv"]!(extent(), fd, vectors, count, riflags, out, outFlags)),
    sock_send: (fd: number, vectors: number, count: number, siflags: number, out: number) => end(begin()["sandtree:fs/preview1@0.1.0#sock-send"]!(extent(), fd, vectors, count, siflags, out)),
    sock_shutdown: (fd: number, how: number) => end(begin()["sandtree:fs/preview1@0.1.0#sock-shutdown"]!(extent(), fd, how)),
  },
  wasi_unstable: {
    fd_filestat_get: (fd: number, out: number) => end(begin()["sandtree:fs/unstable@0.1.0#fd-filestat-get"]!(extent(), fd, out)),
    fd_seek: (fd: number, offset: bigint, whence: number, out: number) => end(begin()["sandtree:fs/unstable@0.1.0#fd-seek"]!(extent(), fd, offset, whence, out)),
    path_filestat_get: (dir: number, lookup: number, path: number, length: number, out: number) => end(begin()["sandtree:fs/unstable@0.1.0#path-filestat-get"]!(extent(), dir, lookup, path, length, out)),
    poll_oneoff: (subscriptions: number, events: number, count: number, out: number) => end(begin()["sandtree:fs/unstable@0.1.0#poll-oneoff"]!(extent(), subscriptions, events, count, out)),
  },
  sandtree: {
    bind: (fd: number, port: number) => end(begin()["sandtree:fs/sdk@0.1.0#bind"]!(extent(), fd, port)),
    bpx1lst: (path: number, length: number, area: number, size: number, codes: number) => end(begin()["sandtree:fs/sdk@0.1.0#bpx1lst"]!(extent(), path, length, area, size, codes)),
    chdir: (dir: number, path: number, length: number) => end(begin()["sandtree:fs/sdk@0.1.0#chdir"]!(extent(), dir, path, length)),
    chmod: (path: number, length: number, mode: number) => end(begin()["sandtree:fs/sdk@0.1.0#chmod"]!(extent(), path, length, mode)),
    chown: (path: number, length: number, uid: number, gid: number) => end(begin()["sandtree:fs/sdk@0.1.0#chown"]!(extent(), path, length, uid, gid)),
    connect: (fd: number, port: number) => end(begin()["sandtree:fs/sdk@0.1.0#connect"]!(extent(), fd, port)),
    decode: (bytes: number, length: number, ccsid: number, buffer: number, size: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#decode"]!(extent(), bytes, length, ccsid, buffer, size, out)),
    dup: (fd: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#dup"]!(extent(), fd, out)),
    encode: (text: number, length: number, buffer: number, size: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#encode"]!(extent(), text, length, buffer, size, out)),
    fpathconf: (fd: number, name: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#fpathconf"]!(extent(), fd, name, out)),
    fstat: (fd: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#fstat"]!(extent(), fd, out)),
    getcwd: (buffer: number, size: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#getcwd"]!(extent(), buffer, size, out)),
    mkdir: (path: number, length: number, mode: number) => end(begin()["sandtree:fs/sdk@0.1.0#mkdir"]!(extent(), path, length, mode)),
    mkfifo: (path: number, length: number, mode: number) => end(begin()["sandtree:fs/sdk@0.1.0#mkfifo"]!(extent(), path, length, mode)),
    open: (path: number, length: number, how: number, mode: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#open"]!(extent(), path, length, how, mode, out)),
    pathconf: (path: number, length: number, name: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#pathconf"]!(extent(), path, length, name, out)),
    pipe: (out: number) => end(begin()["sandtree:fs/sdk@0.1.0#pipe"]!(extent(), out)),
    readdir: (fd: number, entry: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#readdir"]!(extent(), fd, entry, out)),
    readlink: (path: number, length: number, buffer: number, size: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#readlink"]!(extent(), path, length, buffer, size, out)),
    rewinddir: (fd: number) => end(begin()["sandtree:fs/sdk@0.1.0#rewinddir"]!(extent(), fd)),
    sendto: (fd: number, data: number, length: number, port: number) => end(begin()["sandtree:fs/sdk@0.1.0#sendto"]!(extent(), fd, data, length, port)),
    set_receive_timeout: (fd: number, nanoseconds: bigint) => end(begin()["sandtree:fs/sdk@0.1.0#set-receive-timeout"]!(extent(), fd, nanoseconds)),
    socket: (socketType: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#socket"]!(extent(), socketType, out)),
    socketpair: (socketType: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#socketpair"]!(extent(), socketType, out)),
    stat: (path: number, length: number, follow: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#stat"]!(extent(), path, length, follow, out)),
    thread_join: (thread: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#thread-join"]!(extent(), thread, out)),
    thread_self: (out: number) => end(begin()["sandtree:fs/sdk@0.1.0#thread-self"]!(extent(), out)),
    thread_spawn: (args: number, length: number, out: number) => end(begin()["sandtree:fs/sdk@0.1.0#thread-spawn"]!(extent(), args, length, out)),
  },
});

/** What the module imports. Bytes are lent only for the call. */
export interface Host {
  lookup(image: number, directory: bigint, name: Uint8Array): { tag: "ok"; val: wit.Node | undefined } | { tag: "err"; val: wit.Errno };
  entries(image: number, directory: bigint): { tag: "ok"; val: Array<wit.ImageEntry> } | { tag: "err"; val: wit.Errno };
  read(image: number, file: bigint, offset: bigint, length: number): { tag: "ok"; val: Uint8Array } | { tag: "err"; val: wit.Errno };
  readInto(image: number, file: bigint, offset: bigint, into: wit.Span): { tag: "ok" } | { tag: "err"; val: wit.Errno };
  nextData(image: number, file: bigint, offset: bigint): { tag: "ok"; val: [bigint, bigint] | undefined } | { tag: "err"; val: wit.Errno };
  claim(image: number, node: bigint): void;
  keep(image: number, file: bigint): void;
  spill(offset: bigint, bytes: Uint8Array): { tag: "ok" } | { tag: "err"; val: wit.Errno };
  now(): bigint;
  entropy(): Uint8Array;
  warn(message: string): void;
  emit(bytes: Uint8Array): { tag: "ok" } | { tag: "err"; val: wit.Errno };
  prepare(start: Uint8Array, length: number): void;
  trace(event: wit.TraceEvent): void;
  contains(address: number, length: number): boolean;
  load(address: number, length: number): Uint8Array | undefined;
  loadInto(core: Core, address: number, length: number, into: number): boolean;
  store(address: number, bytes: Uint8Array): boolean;
  thread(): number;
  args(): Array<Uint8Array>;
  variables(): Array<Uint8Array>;
  monotonic(): bigint;
  resolution(monotonic: boolean): number;
  pollStream(which: wit.StandardStream, interest: wit.Interest): wit.Readiness;
  describeStream(which: wit.StandardStream): wit.StreamStatus | undefined;
  actOnStream(which: wit.StandardStream, action: wit.StreamAction): { tag: "ok"; val: bigint } | { tag: "err"; val: wit.Errno };
}

export const imports = (core: Core, host: Host) => ({
  "sandtree:fs/images@0.1.0": {
    "lookup"(word0: number, word1: bigint, word2: number, word3: number, word4: number) {
      const answer = host.lookup(word0 >>> 0, BigInt.asUintN(64, word1), core.lend(word2, word3));
      const out = word4 >>> 0;
      if (answer.tag === "ok") {
        const case5 = answer.val;
        core.view.setUint8(out, 0);
        const case6 = case5;
        if (case6 == null) {
          core.view.setUint8(out + 8, 0);
        } else {
          core.view.setUint8(out + 8, 1);
          core.view.setBigUint64(out + 8 + 8, abi.u64(case6.id), true);
          if (case6.body.tag === "file") {
            const case7 = case6.body.val;
            core.view.setUint8(out + 8 + 8 + 8, 0);
            core.view.setBigUint64(out + 8 + 8 + 8 + 8, abi.u64(case7), true);
          } else if (case6.body.tag === "directory") {
            const case7 = case6.body.val;
            core.view.setUint8(out + 8 + 8 + 8, 1);
            core.view.setUint8(out + 8 + 8 + 8 + 8, wit.fromLayering(case7));
          } else if (case6.body.tag === "symlink") {
            const case7 = case6.body.val;
            core.view.setUint8(out + 8 + 8 + 8, 2);
            const list8 = core.pass(case7);
            core.view.setUint32(out + 8 + 8 + 8 + 8, list8.address, true);
            core.view.setUint32(out + 8 + 8 + 8 + 8 + 4, list8.length, true);
          } else if (case6.body.tag === "fifo") {
            core.view.setUint8(out + 8 + 8 + 8, 3);
          } else if (case6.body.tag === "device") {
            const case7 = case6.body.val;
            core.view.setUint8(out + 8 + 8 + 8, 4);
            core.view.setUint32(out + 8 + 8 + 8 + 8, abi.u32(case7.major), true);
            core.view.setUint32(out + 8 + 8 + 8 + 8 + 4, abi.u32(case7.minor), true);
          } else if (case6.body.tag === "whiteout") {
            core.view.setUint8(out + 8 + 8 + 8, 5);
          } else abi.noSuchCase(case6.body, "file, directory, symlink, fifo, device, whiteout");
          core.view.setUint16(out + 8 + 8 + 24, abi.u16(case6.mode), true);
          core.view.setUint32(out + 8 + 8 + 28, abi.u32(case6.uid), true);
          core.view.setUint32(out + 8 + 8 + 32, abi.u32(case6.gid), true);
          core.view.setUint32(out + 8 + 8 + 36, abi.u32(case6.links), true);
          core.view.setBigUint64(out + 8 + 8 + 40, abi.s64(case6.atime), true);
          core.view.setBigUint64(out + 8 + 8 + 48, abi.s64(case6.mtime), true);
          core.view.setBigUint64(out + 8 + 8 + 56, abi.s64(case6.ctime), true);
          const list9 = core.passList(case6.acl, 12, 4, (item10, at11) => {
            if (item10.who.tag === "user") {
              const case12 = item10.who.val;
              core.view.setUint8(at11, 0);
              core.view.setUint32(at11 + 4, abi.u32(case12), true);
            } else if (item10.who.tag === "group") {
              const case12 = item10.who.val;
              core.view.setUint8(at11, 1);
              core.view.setUint32(at11 + 4, abi.u32(case12), true);
            } else abi.noSuchCase(item10.who, "user, group");
            core.view.setUint8(at11 + 8, abi.u8(item10.permissions));
          });
          core.view.setUint32(out + 8 + 8 + 64, list9.address, true);
          core.view.setUint32(out + 8 + 8 + 64 + 4, list9.length, true);
          const list13 = core.passText(case6.label);
          core.view.setUint32(out + 8 + 8 + 72, list13.address, true);
          core.view.setUint32(out + 8 + 8 + 72 + 4, list13.length, true);
          const list14 = core.passText(case6.locale);
          core.view.setUint32(out + 8 + 8 + 80, list14.address, true);
          core.view.setUint32(out + 8 + 8 + 80 + 4, list14.length, true);
        }
      } else if (answer.tag === "err") {
        const case5 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 8, abi.indexOf(wit.ERRNO, case5));
      } else abi.noSuchCase(answer, "ok, err");
    },
    "entries"(word0: number, word1: bigint, word2: number) {
      const answer = host.entries(word0 >>> 0, BigInt.asUintN(64, word1));
      const out = word2 >>> 0;
      if (answer.tag === "ok") {
        const case3 = answer.val;
        core.view.setUint8(out, 0);
        const list4 = core.passList(case3, 96, 8, (item5, at6) => {
          const list7 = core.pass(item5.name);
          core.view.setUint32(at6, list7.address, true);
          core.view.setUint32(at6 + 4, list7.length, true);
          core.view.setBigUint64(at6 + 8, abi.u64(item5.node.id), true);
          if (item5.node.body.tag === "file") {
            const case8 = item5.node.body.val;
            core.view.setUint8(at6 + 8 + 8, 0);
            core.view.setBigUint64(at6 + 8 + 8 + 8, abi.u64(case8), true);
          } else if (item5.node.body.tag === "directory") {
            const case8 = item5.node.body.val;
            core.view.setUint8(at6 + 8 + 8, 1);
            core.view.setUint8(at6 + 8 + 8 + 8, wit.fromLayering(case8));
          } else if (item5.node.body.tag === "symlink") {
            const case8 = item5.node.body.val;
            core.view.setUint8(at6 + 8 + 8, 2);
            const list9 = core.pass(case8);
            core.view.setUint32(at6 + 8 + 8 + 8, list9.address, true);
            core.view.setUint32(at6 + 8 + 8 + 8 + 4, list9.length, true);
          } else if (item5.node.body.tag === "fifo") {
            core.view.setUint8(at6 + 8 + 8, 3);
          } else if (item5.node.body.tag === "device") {
            const case8 = item5.node.body.val;
            core.view.setUint8(at6 + 8 + 8, 4);
            core.view.setUint32(at6 + 8 + 8 + 8, abi.u32(case8.major), true);
            core.view.setUint32(at6 + 8 + 8 + 8 + 4, abi.u32(case8.minor), true);
          } else if (item5.node.body.tag === "whiteout") {
            core.view.setUint8(at6 + 8 + 8, 5);
          } else abi.noSuchCase(item5.node.body, "file, directory, symlink, fifo, device, whiteout");
          core.view.setUint16(at6 + 8 + 24, abi.u16(item5.node.mode), true);
          core.view.setUint32(at6 + 8 + 28, abi.u32(item5.node.uid), true);
          core.view.setUint32(at6 + 8 + 32, abi.u32(item5.node.gid), true);
          core.view.setUint32(at6 + 8 + 36, abi.u32(item5.node.links), true);
          core.view.setBigUint64(at6 + 8 + 40, abi.s64(item5.node.atime), true);
          core.view.setBigUint64(at6 + 8 + 48, abi.s64(item5.node.mtime), true);
          core.view.setBigUint64(at6 + 8 + 56, abi.s64(item5.node.ctime), true);
          const list10 = core.passList(item5.node.acl, 12, 4, (item11, at12) => {
            if (item11.who.tag === "user") {
              const case13 = item11.who.val;
              core.view.setUint8(at12, 0);
              core.view.setUint32(at12 + 4, abi.u32(case13), true);
            } else if (item11.who.tag === "group") {
              const case13 = item11.who.val;
              core.view.setUint8(at12, 1);
              core.view.setUint32(at12 + 4, abi.u32(case13), true);
            } else abi.noSuchCase(item11.who, "user, group");
            core.view.setUint8(at12 + 8, abi.u8(item11.permissions));
          });
          core.view.setUint32(at6 + 8 + 64, list10.address, true);
          core.view.setUint32(at6 + 8 + 64 + 4, list10.length, true);
          const list14 = core.passText(item5.node.label);
          core.view.setUint32(at6 + 8 + 72, list14.address, true);
          core.view.setUint32(at6 + 8 + 72 + 4, list14.length, true);
          const list15 = core.passText(item5.node.locale);
          core.view.setUint32(at6 + 8 + 80, list15.address, true);
          core.view.setUint32(at6 + 8 + 80 + 4, list15.length, true);
        });
        core.view.setUint32(out + 4, list4.address, true);
        core.view.setUint32(out + 4 + 4, list4.length, true);
      } else if (answer.tag === "err") {
        const case3 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 4, abi.indexOf(wit.ERRNO, case3));
      } else abi.noSuchCase(answer, "ok, err");
    },
    "read"(word0: number, word1: bigint, word2: bigint, word3: number, word4: number) {
      const answer = host.read(word0 >>> 0, BigInt.asUintN(64, word1), BigInt.asUintN(64, word2), word3 >>> 0);
      const out = word4 >>> 0;
      if (answer.tag === "ok") {
        const case5 = answer.val;
        core.view.setUint8(out, 0);
        const list6 = core.pass(case5);
        core.view.setUint32(out + 4, list6.address, true);
        core.view.setUint32(out + 4 + 4, list6.length, true);
      } else if (answer.tag === "err") {
        const case5 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 4, abi.indexOf(wit.ERRNO, case5));
      } else abi.noSuchCase(answer, "ok, err");
    },
    "read-into"(word0: number, word1: bigint, word2: bigint, word3: number, word4: number, word5: number) {
      const answer = host.readInto(word0 >>> 0, BigInt.asUintN(64, word1), BigInt.asUintN(64, word2), { address: word3 >>> 0, length: word4 >>> 0 });
      const out = word5 >>> 0;
      if (answer.tag === "ok") {
        core.view.setUint8(out, 0);
      } else if (answer.tag === "err") {
        const case6 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 1, abi.indexOf(wit.ERRNO, case6));
      } else abi.noSuchCase(answer, "ok, err");
    },
    "next-data"(word0: number, word1: bigint, word2: bigint, word3: number) {
      const answer = host.nextData(word0 >>> 0, BigInt.asUintN(64, word1), BigInt.asUintN(64, word2));
      const out = word3 >>> 0;
      if (answer.tag === "ok") {
        const case4 = answer.val;
        core.view.setUint8(out, 0);
        const case5 = case4;
        if (case5 == null) {
          core.view.setUint8(out + 8, 0);
        } else {
          core.view.setUint8(out + 8, 1);
          core.view.setBigUint64(out + 8 + 8, abi.u64(case5[0]), true);
          core.view.setBigUint64(out + 8 + 8 + 8, abi.u64(case5[1]), true);
        }
      } else if (answer.tag === "err") {
        const case4 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 8, abi.indexOf(wit.ERRNO, case4));
      } else abi.noSuchCase(answer, "ok, err");
    },
    "claim"(word0: number, word1: bigint) {
      host.claim(word0 >>> 0, BigInt.asUintN(64, word1));
    },
    "keep"(word0: number, word1: bigint) {
      host.keep(word0 >>> 0, BigInt.asUintN(64, word1));
    },
    "spill"(word0: bigint, word1: number, word2: number, word3: number) {
      const answer = host.spill(BigInt.asUintN(64, word0), core.lend(word1, word2));
      const out = word3 >>> 0;
      if (answer.tag === "ok") {
        core.view.setUint8(out, 0);
      } else if (answer.tag === "err") {
        const case4 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 1, abi.indexOf(wit.ERRNO, case4));
      } else abi.noSuchCase(answer, "ok, err");
    },
  },
  "sandtree:fs/platform@0.1.0": {
    "now"() {
      const answer = host.now();
      return abi.s64(answer);
    },
    "entropy"(word0: number) {
      const answer = host.entropy();
      const out = word0 >>> 0;
      const list1 = core.pass(answer);
      core.view.setUint32(out, list1.address, true);
      core.view.setUint32(out + 4, list1.length, true);
    },
    "warn"(word0: number, word1: number) {
      host.warn(core.text(word0, word1));
    },
    "emit"(word0: number, word1: number, word2: number) {
      const answer = host.emit(core.lend(word0, word1));
      const out = word2 >>> 0;
      if (answer.tag === "ok") {
        core.view.setUint8(out, 0);
      } else if (answer.tag === "err") {
        const case3 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 1, abi.indexOf(wit.ERRNO, case3));
      } else abi.noSuchCase(answer, "ok, err");
    },
    "prepare"(word0: number, word1: number, word2: number) {
      host.prepare(core.lend(word0, word1), word2 >>> 0);
    },
    "trace"(word0: number, word1: number, word2: number, word3: number, word4: number, word5: number, word6: number) {
      host.trace({ call: core.text(word0, word1), path: core.lend(word2, word3).slice(), line: core.text(word4, word5), faultable: word6 !== 0 });
    },
  },
  "sandtree:fs/memory@0.1.0": {
    "contains"(word0: number, word1: number) {
      const answer = host.contains(word0 >>> 0, word1 >>> 0);
      return (answer ? 1 : 0);
    },
    "load"(word0: number, word1: number, word2: number) {
      const answer = host.load(word0 >>> 0, word1 >>> 0);
      const out = word2 >>> 0;
      const case3 = answer;
      if (case3 == null) {
        core.view.setUint8(out, 0);
      } else {
        core.view.setUint8(out, 1);
        const list4 = core.pass(case3);
        core.view.setUint32(out + 4, list4.address, true);
        core.view.setUint32(out + 4 + 4, list4.length, true);
      }
    },
    "load-into"(word0: number, word1: number, word2: number) {
      const answer = host.loadInto(core, word0 >>> 0, word1 >>> 0, word2 >>> 0);
      return (answer ? 1 : 0);
    },
    "store"(word0: number, word1: number, word2: number) {
      const answer = host.store(word0 >>> 0, core.lend(word1, word2));
      return (answer ? 1 : 0);
    },
  },
  "sandtree:fs/process@0.1.0": {
    "thread"() {
      const answer = host.thread();
      return abi.u32(answer);
    },
    "args"(word0: number) {
      const answer = host.args();
      const out = word0 >>> 0;
      const list1 = core.passList(answer, 8, 4, (item2, at3) => {
        const list4 = core.pass(item2);
        core.view.setUint32(at3, list4.address, true);
        core.view.setUint32(at3 + 4, list4.length, true);
      });
      core.view.setUint32(out, list1.address, true);
      core.view.setUint32(out + 4, list1.length, true);
    },
    "variables"(word0: number) {
      const answer = host.variables();
      const out = word0 >>> 0;
      const list1 = core.passList(answer, 8, 4, (item2, at3) => {
        const list4 = core.pass(item2);
        core.view.setUint32(at3, list4.address, true);
        core.view.setUint32(at3 + 4, list4.length, true);
      });
      core.view.setUint32(out, list1.address, true);
      core.view.setUint32(out + 4, list1.length, true);
    },
    "monotonic"() {
      const answer = host.monotonic();
      return abi.u64(answer);
    },
    "resolution"(word0: number) {
      const answer = host.resolution(word0 !== 0);
      return abi.u32(answer);
    },
    "poll-stream"(word0: number, word1: number, word2: number) {
      const answer = host.pollStream(wit.STANDARD_STREAM[word0]!, wit.INTEREST[word1]!);
      const out = word2 >>> 0;
      if (answer.tag === "waiting") {
        core.view.setUint8(out, 0);
      } else if (answer.tag === "ready") {
        const case3 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setBigUint64(out + 8, abi.u64(case3), true);
      } else if (answer.tag === "hung-up") {
        const case3 = answer.val;
        core.view.setUint8(out, 2);
        core.view.setBigUint64(out + 8, abi.u64(case3), true);
      } else if (answer.tag === "host") {
        const case3 = answer.val;
        core.view.setUint8(out, 3);
        core.view.setUint8(out + 8, abi.indexOf(wit.STANDARD_STREAM, case3));
      } else abi.noSuchCase(answer, "waiting, ready, hung-up, host");
    },
    "describe-stream"(word0: number, word1: number) {
      const answer = host.describeStream(wit.STANDARD_STREAM[word0]!);
      const out = word1 >>> 0;
      const case2 = answer;
      if (case2 == null) {
        core.view.setUint8(out, 0);
      } else {
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 8, abi.indexOf(wit.FILE_TYPE, case2.fileType));
        core.view.setUint8(out + 8 + 1, (case2.terminal ? 1 : 0));
        core.view.setBigUint64(out + 8 + 8, abi.u64(case2.size), true);
        core.view.setBigUint64(out + 8 + 16, abi.s64(case2.mtime), true);
      }
    },
    "act-on-stream"(word0: number, word1: number, word2: bigint, word3: number, word4: number) {
      const answer = host.actOnStream(wit.STANDARD_STREAM[word0]!, (word1 === 0 ? { tag: "seek" as const, val: abi.tuple(BigInt.asIntN(64, word2), wit.WHENCE[word3]!) } : word1 === 1 ? { tag: "resize" as const, val: BigInt.asUintN(64, word2) } : word1 === 2 ? { tag: "sync" as const } : { tag: "shutdown" as const, val: wit.toDirections(Number(word2)) }));
      const out = word4 >>> 0;
      if (answer.tag === "ok") {
        const case5 = answer.val;
        core.view.setUint8(out, 0);
        core.view.setBigUint64(out + 8, abi.u64(case5), true);
      } else if (answer.tag === "err") {
        const case5 = answer.val;
        core.view.setUint8(out, 1);
        core.view.setUint8(out + 8, abi.indexOf(wit.ERRNO, case5));
      } else abi.noSuchCase(answer, "ok, err");
    },
  },
});
