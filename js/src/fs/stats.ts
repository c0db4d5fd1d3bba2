// node:fs's `Stats` and `Dirent`.

import type { FileType, Stat } from "../bindings/generated/types.js";
import { constants } from "./constants.js";

export const BLOCK_SIZE = 4096;

const TYPE_BITS: Record<FileType, number> = {
  file: constants.S_IFREG,
  directory: constants.S_IFDIR,
  symlink: constants.S_IFLNK,
  fifo: constants.S_IFIFO,
  "character-device": constants.S_IFCHR,
  "stream-socket": constants.S_IFSOCK,
  "datagram-socket": constants.S_IFSOCK,
};

class Typed {
  readonly #bits: number;

  /** @internal */
  constructor(type: FileType) {
    this.#bits = TYPE_BITS[type];
  }

  isFile(): boolean {
    return this.#bits === constants.S_IFREG;
  }

  isDirectory(): boolean {
    return this.#bits === constants.S_IFDIR;
  }

  isSymbolicLink(): boolean {
    return this.#bits === constants.S_IFLNK;
  }

  isFIFO(): boolean {
    return this.#bits === constants.S_IFIFO;
  }

  isCharacterDevice(): boolean {
    return this.#bits === constants.S_IFCHR;
  }

  isBlockDevice(): boolean {
    return this.#bits === constants.S_IFBLK;
  }

  isSocket(): boolean {
    return this.#bits === constants.S_IFSOCK;
  }
}

export class Dirent<Name = string> extends Typed {
  /** The same as `parentPath`. */
  readonly path: string;

  /** @internal */
  constructor(
    readonly name: Name,
    type: FileType,
    readonly parentPath: string,
  ) {
    super(type);
    this.path = parentPath;
  }
}

type Time = "atime" | "mtime" | "ctime" | "birthtime";
type Count = "dev" | "mode" | "nlink" | "uid" | "gid" | "rdev" | "blksize" | "ino" | "size" | "blocks";
type StatsOf<N> = Typed & Record<Count | `${Time}Ms`, N> & Record<Time, Date>;

export type Stats = StatsOf<number>;
export type BigIntStats = StatsOf<bigint> & Record<`${Time}Ns`, bigint>;

/** As in Node, what `bigint: true` gives is not an instance of it. */
export const Stats = class extends Typed {} as new (type: FileType) => Stats;
export const BigIntStats = class extends Typed {} as new (type: FileType) => BigIntStats;

export interface StatOptions {
  bigint?: boolean | undefined;
  throwIfNoEntry?: boolean | undefined;
}

export type StatsFor<Options> = Options extends { bigint: true } ? BigIntStats : Stats;

const TIMES = ["atime", "mtime", "ctime", "birthtime"] as const;

export function toStats<Options extends StatOptions | undefined>(stat: Stat, options: Options): StatsFor<Options> {
  const { dev, nlink, uid, gid, ino, size, blocks } = stat;
  const mode = stat.mode | TYPE_BITS[stat.fileType];
  const counts = { dev, mode, nlink, uid, gid, rdev: 0, blksize: BLOCK_SIZE, ino, size, blocks };
  const fields: Record<string, number | bigint | Date> = {};
  for (const [name, count] of Object.entries(counts)) fields[name] = options?.bigint ? BigInt(count) : Number(count);
  for (const name of TIMES) {
    const whole = stat[name] / 1_000_000n;
    const milliseconds = Number(whole) + Number(stat[name] % 1_000_000n) / 1e6;
    fields[`${name}Ms`] = options?.bigint ? whole : milliseconds;
    if (options?.bigint) fields[`${name}Ns`] = stat[name];
    fields[name] = new Date(options?.bigint ? Number(whole) : Math.round(milliseconds));
  }
  return Object.assign(new (options?.bigint ? BigIntStats : Stats)(stat.fileType), fields) as StatsFor<Options>;
}
