// Generated from wit/ by `cargo xtask build`.

import * as abi from "../abi.js";
import type { Core } from "../core.js";
import * as wit from "./types.js";

export class ArchiveReader {
  constructor(private readonly core: Core) {}

  open(options: wit.ArchiveOptions): Array<wit.Node> {
    const core = this.core.require();
    let word0 = 0n;
    let word1 = 0;
    let word2 = 0n;
    let word3 = 0;
    let word4 = 0;
    let word5 = 0;
    let word6 = 0;
    let word7 = 0n;
    word0 = abi.u64(options.size);
    word1 = (options.inMemory ? 1 : 0);
    word2 = abi.u64(options.maxBytes);
    word3 = abi.u32(options.maxEntries);
    const case8 = options.select;
    if (case8 == null) {
      word4 = 0;
    } else {
      word4 = 1;
      const list9 = core.passText(case8);
      word5 = list9.address;
      word6 = list9.length;
    }
    word7 = abi.u64(options.hashSeed);
    core.enter();
    const out = (core.exports["sandtree:fs/archive-reader@0.1.0#open"]!(word0, word1, word2, word3, word4, word5, word6, word7) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: abi.list(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true), 88, (at10) => ({ id: BigInt.asUintN(64, core.view.getBigUint64(at10, true)), body: (core.view.getUint8(at10 + 8) === 0 ? { tag: "file" as const, val: BigInt.asUintN(64, core.view.getBigUint64(at10 + 8 + 8, true)) } : core.view.getUint8(at10 + 8) === 1 ? { tag: "directory" as const, val: wit.toLayering(core.view.getUint8(at10 + 8 + 8)) } : core.view.getUint8(at10 + 8) === 2 ? { tag: "symlink" as const, val: core.lend(core.view.getUint32(at10 + 8 + 8, true), core.view.getUint32(at10 + 8 + 8 + 4, true)).slice() } : core.view.getUint8(at10 + 8) === 3 ? { tag: "fifo" as const } : core.view.getUint8(at10 + 8) === 4 ? { tag: "device" as const, val: { major: core.view.getUint32(at10 + 8 + 8, true) >>> 0, minor: core.view.getUint32(at10 + 8 + 8 + 4, true) >>> 0 } } : { tag: "whiteout" as const }), mode: core.view.getUint16(at10 + 24, true) >>> 0, uid: core.view.getUint32(at10 + 28, true) >>> 0, gid: core.view.getUint32(at10 + 32, true) >>> 0, links: core.view.getUint32(at10 + 36, true) >>> 0, atime: BigInt.asIntN(64, core.view.getBigUint64(at10 + 40, true)), mtime: BigInt.asIntN(64, core.view.getBigUint64(at10 + 48, true)), ctime: BigInt.asIntN(64, core.view.getBigUint64(at10 + 56, true)), acl: abi.list(core.view.getUint32(at10 + 64, true), core.view.getUint32(at10 + 64 + 4, true), 12, (at11) => ({ who: (core.view.getUint8(at11) === 0 ? { tag: "user" as const, val: core.view.getUint32(at11 + 4, true) >>> 0 } : { tag: "group" as const, val: core.view.getUint32(at11 + 4, true) >>> 0 }), permissions: core.view.getUint8(at11 + 8) >>> 0 })), label: core.text(core.view.getUint32(at10 + 72, true), core.view.getUint32(at10 + 72 + 4, true)), locale: core.text(core.view.getUint32(at10 + 80, true), core.view.getUint32(at10 + 80 + 4, true)) })) } : { tag: "err" as const, val: { entry: (core.view.getUint8(out + 4) === 0 ? undefined : core.lend(core.view.getUint32(out + 4 + 4, true), core.view.getUint32(out + 4 + 4 + 4, true)).slice()), reason: core.text(core.view.getUint32(out + 4 + 12, true), core.view.getUint32(out + 4 + 12 + 4, true)), remedy: (core.view.getUint8(out + 4 + 20) === 0 ? undefined : wit.ARCHIVE_OPTION[core.view.getUint8(out + 4 + 20 + 1)]!) } });
    core.exports["cabi_post_sandtree:fs/archive-reader@0.1.0#open"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  lookup(layer: number, directory: bigint, name: Uint8Array): wit.Node | undefined {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0n;
    let word2 = 0;
    let word3 = 0;
    word0 = abi.u32(layer);
    word1 = abi.u64(directory);
    const list4 = core.pass(name);
    word2 = list4.address;
    word3 = list4.length;
    core.enter();
    const out = (core.exports["sandtree:fs/archive-reader@0.1.0#lookup"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 8) === 0 ? undefined : { id: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8, true)), body: (core.view.getUint8(out + 8 + 8 + 8) === 0 ? { tag: "file" as const, val: BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8 + 8 + 8, true)) } : core.view.getUint8(out + 8 + 8 + 8) === 1 ? { tag: "directory" as const, val: wit.toLayering(core.view.getUint8(out + 8 + 8 + 8 + 8)) } : core.view.getUint8(out + 8 + 8 + 8) === 2 ? { tag: "symlink" as const, val: core.lend(core.view.getUint32(out + 8 + 8 + 8 + 8, true), core.view.getUint32(out + 8 + 8 + 8 + 8 + 4, true)).slice() } : core.view.getUint8(out + 8 + 8 + 8) === 3 ? { tag: "fifo" as const } : core.view.getUint8(out + 8 + 8 + 8) === 4 ? { tag: "device" as const, val: { major: core.view.getUint32(out + 8 + 8 + 8 + 8, true) >>> 0, minor: core.view.getUint32(out + 8 + 8 + 8 + 8 + 4, true) >>> 0 } } : { tag: "whiteout" as const }), mode: core.view.getUint16(out + 8 + 8 + 24, true) >>> 0, uid: core.view.getUint32(out + 8 + 8 + 28, true) >>> 0, gid: core.view.getUint32(out + 8 + 8 + 32, true) >>> 0, links: core.view.getUint32(out + 8 + 8 + 36, true) >>> 0, atime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 8 + 40, true)), mtime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 8 + 48, true)), ctime: BigInt.asIntN(64, core.view.getBigUint64(out + 8 + 8 + 56, true)), acl: abi.list(core.view.getUint32(out + 8 + 8 + 64, true), core.view.getUint32(out + 8 + 8 + 64 + 4, true), 12, (at5) => ({ who: (core.view.getUint8(at5) === 0 ? { tag: "user" as const, val: core.view.getUint32(at5 + 4, true) >>> 0 } : { tag: "group" as const, val: core.view.getUint32(at5 + 4, true) >>> 0 }), permissions: core.view.getUint8(at5 + 8) >>> 0 })), label: core.text(core.view.getUint32(out + 8 + 8 + 72, true), core.view.getUint32(out + 8 + 8 + 72 + 4, true)), locale: core.text(core.view.getUint32(out + 8 + 8 + 80, true), core.view.getUint32(out + 8 + 8 + 80 + 4, true)) }) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.exports["cabi_post_sandtree:fs/archive-reader@0.1.0#lookup"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  entries(layer: number, directory: bigint): Array<wit.ImageEntry> {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0n;
    word0 = abi.u32(layer);
    word1 = abi.u64(directory);
    core.enter();
    const out = (core.exports["sandtree:fs/archive-reader@0.1.0#entries"]!(word0, word1) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: abi.list(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true), 96, (at2) => ({ name: core.lend(core.view.getUint32(at2, true), core.view.getUint32(at2 + 4, true)).slice(), node: { id: BigInt.asUintN(64, core.view.getBigUint64(at2 + 8, true)), body: (core.view.getUint8(at2 + 8 + 8) === 0 ? { tag: "file" as const, val: BigInt.asUintN(64, core.view.getBigUint64(at2 + 8 + 8 + 8, true)) } : core.view.getUint8(at2 + 8 + 8) === 1 ? { tag: "directory" as const, val: wit.toLayering(core.view.getUint8(at2 + 8 + 8 + 8)) } : core.view.getUint8(at2 + 8 + 8) === 2 ? { tag: "symlink" as const, val: core.lend(core.view.getUint32(at2 + 8 + 8 + 8, true), core.view.getUint32(at2 + 8 + 8 + 8 + 4, true)).slice() } : core.view.getUint8(at2 + 8 + 8) === 3 ? { tag: "fifo" as const } : core.view.getUint8(at2 + 8 + 8) === 4 ? { tag: "device" as const, val: { major: core.view.getUint32(at2 + 8 + 8 + 8, true) >>> 0, minor: core.view.getUint32(at2 + 8 + 8 + 8 + 4, true) >>> 0 } } : { tag: "whiteout" as const }), mode: core.view.getUint16(at2 + 8 + 24, true) >>> 0, uid: core.view.getUint32(at2 + 8 + 28, true) >>> 0, gid: core.view.getUint32(at2 + 8 + 32, true) >>> 0, links: core.view.getUint32(at2 + 8 + 36, true) >>> 0, atime: BigInt.asIntN(64, core.view.getBigUint64(at2 + 8 + 40, true)), mtime: BigInt.asIntN(64, core.view.getBigUint64(at2 + 8 + 48, true)), ctime: BigInt.asIntN(64, core.view.getBigUint64(at2 + 8 + 56, true)), acl: abi.list(core.view.getUint32(at2 + 8 + 64, true), core.view.getUint32(at2 + 8 + 64 + 4, true), 12, (at3) => ({ who: (core.view.getUint8(at3) === 0 ? { tag: "user" as const, val: core.view.getUint32(at3 + 4, true) >>> 0 } : { tag: "group" as const, val: core.view.getUint32(at3 + 4, true) >>> 0 }), permissions: core.view.getUint8(at3 + 8) >>> 0 })), label: core.text(core.view.getUint32(at2 + 8 + 72, true), core.view.getUint32(at2 + 8 + 72 + 4, true)), locale: core.text(core.view.getUint32(at2 + 8 + 80, true), core.view.getUint32(at2 + 8 + 80 + 4, true)) } })) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/archive-reader@0.1.0#entries"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  read(layer: number, file: bigint, offset: bigint, length: number): Uint8Array {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0n;
    let word2 = 0n;
    let word3 = 0;
    word0 = abi.u32(layer);
    word1 = abi.u64(file);
    word2 = abi.u64(offset);
    word3 = abi.u32(length);
    core.enter();
    const out = (core.exports["sandtree:fs/archive-reader@0.1.0#read"]!(word0, word1, word2, word3) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: core.lend(core.view.getUint32(out + 4, true), core.view.getUint32(out + 4 + 4, true)).slice() } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 4)]! });
    core.exports["cabi_post_sandtree:fs/archive-reader@0.1.0#read"]!(out);
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }

  nextData(layer: number, file: bigint, offset: bigint): [bigint, bigint] | undefined {
    const core = this.core.require();
    let word0 = 0;
    let word1 = 0n;
    let word2 = 0n;
    word0 = abi.u32(layer);
    word1 = abi.u64(file);
    word2 = abi.u64(offset);
    core.enter();
    const out = (core.exports["sandtree:fs/archive-reader@0.1.0#next-data"]!(word0, word1, word2) >>> 0);
    const answer = (core.view.getUint8(out) === 0 ? { tag: "ok" as const, val: (core.view.getUint8(out + 8) === 0 ? undefined : abi.tuple(BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8, true)), BigInt.asUintN(64, core.view.getBigUint64(out + 8 + 8 + 8, true)))) } : { tag: "err" as const, val: wit.ERRNO[core.view.getUint8(out + 8)]! });
    core.leave();
    if (answer.tag === "err") throw core.fail(answer.val);
    return answer.val;
  }
}

/** What the module imports. Bytes are lent only for the call. */
export interface Host {
  read(piece: number, offset: bigint, length: number): Uint8Array | undefined;
  keep(bytes: Uint8Array): number;
  release(piece: number): void;
}

export const imports = (core: Core, host: Host) => ({
  "sandtree:fs/archive-pieces@0.1.0": {
    "read"(word0: number, word1: bigint, word2: number, word3: number) {
      const answer = host.read(word0 >>> 0, BigInt.asUintN(64, word1), word2 >>> 0);
      const out = word3 >>> 0;
      const case4 = answer;
      if (case4 == null) {
        core.view.setUint8(out, 0);
      } else {
        core.view.setUint8(out, 1);
        const list5 = core.pass(case4);
        core.view.setUint32(out + 4, list5.address, true);
        core.view.setUint32(out + 4 + 4, list5.length, true);
      }
    },
    "keep"(word0: number, word1: number) {
      const answer = host.keep(core.lend(word0, word1));
      return abi.u32(answer);
    },
    "release"(word0: number) {
      host.release(word0 >>> 0);
    },
  },
});
