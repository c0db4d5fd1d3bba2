// `wasi:filesystem`'s descriptor. Each method is a call of the `adapter` interface, which has the rules.

import type { Stat } from "../bindings/generated/types.js";
import { failure } from "../component/component.js";
import { orNothing } from "../fs/errors.js";
import { toPath, type Caller } from "./caller.js";
import { descriptorStat, metadataHash, newTime, requireText, toName, TYPES, type NewTimestamp } from "./convert.js";
import { DirectoryEntryStream, FileChannel, OpenFile } from "./file.js";
import { DISPOSE, type Io } from "./io.js";

type Flags<Name extends string> = Partial<Record<Name, boolean>>;
type Lookup = Flags<"symlinkFollow">;
type Opening = Flags<"create" | "directory" | "exclusive" | "truncate">;
type Access = Flags<"read" | "write" | "fileIntegritySync" | "dataIntegritySync" | "requestedWriteSync">;

const follows = (lookup: Lookup) => lookup.symlinkFollow ?? false;

export class Descriptor {
  readonly #file: OpenFile;
  readonly #caller: Caller;
  readonly #io: Io;

  constructor(file: OpenFile, io: Io) {
    this.#file = file.hold();
    this.#caller = file.caller;
    this.#io = io;
  }

  get #fd(): number {
    return this.#file.fd;
  }

  openAt(lookup: Lookup, path: string, { create, directory, exclusive, truncate }: Opening, access: Access) {
    const caller = this.#caller;
    const how = {
      read: access.read,
      write: access.write,
      create,
      exclusive,
      truncate,
      noFollow: !follows(lookup),
      directory,
      sync: access.fileIntegritySync,
      dataSync: access.dataIntegritySync,
      readSync: access.requestedWriteSync,
    };
    const fd = caller.call((adapter) => caller.settle(adapter.open("wasi", this.#fd, toPath(path), how, undefined)));
    return new Descriptor(new OpenFile(caller, fd), this.#io);
  }

  readViaStream(offset: bigint) {
    return new this.#io.InputStream(new FileChannel(this.#file, "read", offset));
  }

  writeViaStream(offset?: bigint) {
    return new this.#io.OutputStream(new FileChannel(this.#file, "write", offset));
  }

  appendViaStream() {
    return this.writeViaStream();
  }

  readDirectory() {
    return new DirectoryEntryStream(this.#file);
  }

  read(length: bigint, offset: bigint) {
    const bytes = this.#caller.read(this.#fd, { tag: "at", val: offset }, length);
    return [bytes, bytes.length === 0];
  }

  write(bytes: Uint8Array, offset: bigint) {
    return BigInt(this.#caller.write(this.#fd, { tag: "at", val: offset }, bytes));
  }

  /** Advice is taken, and changes nothing. */
  advise() {
    if (this.#file.status.fileType === "fifo") throw failure("espipe");
  }

  sync() {
    this.#caller.call((adapter) => adapter.sync("wasi", this.#fd));
  }

  syncData() {
    this.sync();
  }

  /** Every directory has `mutate-directory`: programs change directories without having asked for it. */
  getFlags() {
    const { fileType, how } = this.#file.status;
    const { read, write, sync: fileIntegritySync, dataSync: dataIntegritySync, readSync: requestedWriteSync } = how;
    const mutateDirectory = fileType === "directory";
    return { read, write, fileIntegritySync, dataIntegritySync, requestedWriteSync, mutateDirectory };
  }

  getType() {
    return TYPES[this.#file.status.fileType];
  }

  setSize(size: bigint) {
    this.#caller.call((adapter) => adapter.ftruncate("wasi", this.#fd, size));
  }

  setTimes(atime: NewTimestamp, mtime: NewTimestamp) {
    this.#caller.call((adapter) => adapter.futime("wasi", this.#fd, newTime(atime), newTime(mtime)));
  }

  setTimesAt(lookup: Lookup, path: string, atime: NewTimestamp, mtime: NewTimestamp) {
    this.#caller.call((adapter) =>
      adapter.utime("wasi", this.#fd, toPath(path), follows(lookup), newTime(atime), newTime(mtime)),
    );
  }

  #stat(): Stat {
    return this.#caller.call((adapter) => adapter.fstat("wasi", this.#fd));
  }

  #statAt(lookup: Lookup, path: string): Stat {
    return this.#caller.call((adapter) => adapter.stat("wasi", this.#fd, toPath(path), follows(lookup)));
  }

  stat() {
    return descriptorStat(this.#stat());
  }

  statAt(lookup: Lookup, path: string) {
    return descriptorStat(this.#statAt(lookup, path));
  }

  metadataHash() {
    return metadataHash(this.#stat());
  }

  metadataHashAt(lookup: Lookup, path: string) {
    return metadataHash(this.#statAt(lookup, path));
  }

  isSameObject(other: Descriptor) {
    return orNothing(() => this.#fd === other.#fd || this.#stat().ino === other.#stat().ino) ?? false;
  }

  createDirectoryAt(path: string) {
    this.#caller.call((adapter) => adapter.mkdir("wasi", this.#fd, toPath(path), undefined));
  }

  removeDirectoryAt(path: string) {
    this.#caller.call((adapter) => adapter.rmdir("wasi", this.#fd, toPath(path)));
  }

  unlinkFileAt(path: string) {
    this.#caller.call((adapter) => adapter.unlink("wasi", this.#fd, toPath(path)));
  }

  readlinkAt(path: string) {
    return requireText(toName(this.#caller.call((adapter) => adapter.linkTarget("wasi", this.#fd, toPath(path)))));
  }

  symlinkAt(target: string, path: string) {
    this.#caller.call((adapter) => adapter.symlink("wasi", toPath(target), this.#fd, toPath(path, 1)));
  }

  linkAt(lookup: Lookup, old: string, directory: Descriptor, path: string) {
    this.#caller.call((adapter) =>
      adapter.link("wasi", this.#fd, toPath(old), follows(lookup), directory.#fd, toPath(path, 1)),
    );
  }

  renameAt(old: string, directory: Descriptor, path: string) {
    this.#caller.call((adapter) => adapter.rename("wasi", this.#fd, toPath(old), directory.#fd, toPath(path, 1)));
  }

  [DISPOSE]() {
    this.#file.release();
  }
}
