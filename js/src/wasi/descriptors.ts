// WASI's functions on descriptors, apart from reading and writing.

import { toBytes } from "../bytes.js";
import { WASI } from "../component/core.js";
import { descriptorStatus, directions, fileType, whence } from "../component/generated/layouts.js";
import {
  copyUnsigned,
  FILESTAT_SIZE,
  fromFdFlags,
  PAYLOAD_32,
  PAYLOAD_64,
  PAYLOAD_8,
  toFdFlags,
  toFileType,
  toTimes,
  writeFilestat,
} from "./convert.js";
import { errno, SUCCESS, type Program } from "./program.js";

const STATUS = descriptorStatus.offsets;
const WHENCES = [whence.cases.start, whence.cases.current, whence.cases.end];
const ROOT = toBytes("/", "the root");
const LAST_ADVICE = 5;

export function descriptorFunctions(program: Program) {
  const { component, memory, preopens } = program;

  const describe = (fd: number) => component.finish(component.enter().describe(WASI, fd), PAYLOAD_64);
  const describedType = () => component.view.getUint8(component.answer + STATUS.fileType);
  const sync = (fd: number) => component.finish(component.enter().sync(WASI, fd), PAYLOAD_8);

  function preopenName(fd: number): Uint8Array | undefined {
    if (describe(fd)) return undefined;
    return preopens.get(fd) ?? (component.bytes[component.answer + STATUS.preopen] ? ROOT : undefined);
  }

  function seek(fd: number, offset: bigint, origin: number, offsetOut: number): number {
    const out = memory.output(offsetOut, 8);
    const from = WHENCES[origin];
    if (from === undefined) return errno("einval");
    const failure = component.finish(component.enter().seek(WASI, fd, offset, from), PAYLOAD_64);
    if (!failure) copyUnsigned(component.view, component.answer, memory.view, out);
    return failure;
  }

  return {
    fd_seek: seek,
    fd_tell: (fd: number, out: number) => seek(fd, 0n, WHENCES.indexOf(whence.cases.current), out),
    fd_sync: sync,
    fd_datasync: sync,

    fd_close(fd: number) {
      const failure = component.finish(component.enter().close(WASI, fd), PAYLOAD_8);
      if (preopens.size > 0 && describe(fd)) preopens.delete(fd);
      return failure;
    },

    fd_renumber(fd: number, to: number) {
      const failure = component.finish(component.enter().renumber(WASI, fd, to), PAYLOAD_8);
      if (failure) return failure;
      const name = preopens.get(fd);
      preopens.delete(fd);
      preopens.delete(to);
      if (name) preopens.set(to, name);
      return SUCCESS;
    },

    fd_prestat_get(fd: number, out: number) {
      const name = preopenName(fd);
      if (name) memory.setU64(out, BigInt(name.length) << 32n);
      return name ? SUCCESS : errno("ebadf");
    },

    fd_prestat_dir_name(fd: number, out: number, room: number) {
      const name = preopenName(fd);
      if (!name) return errno("ebadf");
      if (room >>> 0 < name.length) return errno("enametoolong");
      memory.set(out, name);
      return SUCCESS;
    },

    fd_fdstat_get(fd: number, statusOut: number) {
      const out = memory.output(statusOut, 24);
      const failure = describe(fd);
      if (failure) return failure;
      const { view, answer } = component;
      memory.view.setUint16(out, toFileType(describedType()), true);
      memory.view.setUint16(out + 2, toFdFlags(view.getUint16(answer + STATUS.how, true)), true);
      memory.view.setUint32(out + 4, 0, true);
      copyUnsigned(view, answer + STATUS.rights, memory.view, out + 8);
      copyUnsigned(view, answer + STATUS.inheritedRights, memory.view, out + 16);
      return SUCCESS;
    },

    fd_fdstat_set_flags(fd: number, flags: number) {
      const how = fromFdFlags(flags);
      return component.finish(component.enter().setFlags(WASI, fd, how), PAYLOAD_8);
    },

    fd_fdstat_set_rights: (fd: number) => describe(fd) || errno("enotsup"),

    fd_filestat_get(fd: number, statOut: number) {
      const out = memory.output(statOut, FILESTAT_SIZE);
      const failure = component.finish(component.enter().fstat(WASI, fd), PAYLOAD_64);
      if (!failure) writeFilestat(program, out);
      return failure;
    },

    fd_filestat_set_size: (fd: number, size: bigint) =>
      component.finish(component.enter().ftruncate(WASI, fd, size), PAYLOAD_8),

    fd_filestat_set_times(fd: number, atime: bigint, mtime: bigint, flags: number) {
      const times = toTimes(atime, mtime, flags);
      return component.finish(component.enter().futime(WASI, fd, ...times), PAYLOAD_8);
    },

    fd_allocate: (fd: number, offset: bigint, length: bigint) =>
      component.finish(component.enter().allocate(WASI, fd, offset, length), PAYLOAD_8),

    fd_advise(fd: number, _offset: bigint, _length: bigint, advice: number) {
      const failure = describe(fd) || (describedType() === fileType.cases.fifo ? errno("espipe") : SUCCESS);
      return failure || (advice >>> 0 > LAST_ADVICE ? errno("einval") : SUCCESS);
    },

    fd_readdir(fd: number, buffer: number, room: number, cookie: bigint, usedOut: number) {
      const out = memory.output(usedOut, 4);
      const start = memory.output(buffer, room >>> 0);
      component.scatter.into(memory.bytes, start, room >>> 0);
      const failure = component.finish(component.enter().readEntries(WASI, fd, cookie, room), PAYLOAD_32);
      if (!failure) memory.view.setUint32(out, component.view.getUint32(component.answer, true), true);
      return failure;
    },

    sock_shutdown(fd: number, how: number) {
      const ends = (how & 1 ? directions.bits.read : 0) | (how & 2 ? directions.bits.write : 0);
      return component.finish(component.enter().shutdown(WASI, fd, how >>> 0 > 3 ? 0 : ends), PAYLOAD_8);
    },

    // No socket listens.
    sock_accept(fd: number) {
      const failure = describe(fd);
      if (failure) return failure;
      if (describedType() === fileType.cases["stream-socket"]) return errno("einval");
      return errno(describedType() === fileType.cases["datagram-socket"] ? "enotsup" : "enotsock");
    },
  };
}
