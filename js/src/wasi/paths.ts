// WASI's `path_` functions.

import { NONE, SOME, WASI } from "../component/core.js";
import { opened } from "../component/generated/layouts.js";
import {
  FILESTAT_SIZE,
  PAYLOAD_32,
  PAYLOAD_64,
  PAYLOAD_8,
  toFollow,
  toOpenFlags,
  toTimes,
  writeFilestat,
} from "./convert.js";
import { errno, STUCK, SUCCESS, type Program } from "./program.js";

/** Waits for a FIFO's other end to be opened. */
export function awaitPartner(program: Program, fd: number, out: number): number {
  const { adapter } = program.component;
  return program.wait({
    attempt() {
      if (adapter.poll("wasi", fd, "partner").tag === "waiting") return STUCK;
      program.memory.setU32(out, fd);
      return SUCCESS;
    },
    giveUp() {
      adapter.discard("wasi", fd);
      return errno("edeadlk");
    },
  });
}

export function pathFunctions(program: Program) {
  const { component, memory } = program;

  return {
    path_open(
      dir: number,
      lookup: number,
      at: number,
      length: number,
      flags: number,
      rights: bigint,
      _inherited: bigint,
      fdFlags: number,
      fdOut: number,
    ) {
      const out = memory.output(fdOut, 4);
      const how = toOpenFlags(lookup, flags, rights, fdFlags);
      const size = memory.pathLength(at, length);
      const path = memory.pass(component, at, size);
      const failure = component.finish(component.enter().open(WASI, SOME, dir, path, size, how, NONE, 0), PAYLOAD_32);
      if (failure) return failure;
      const fd = component.view.getUint32(component.answer + opened.offsets.fd, true);
      if (component.bytes[component.answer + opened.offsets.waits]) return awaitPartner(program, fd, out);
      memory.view.setUint32(out, fd, true);
      return SUCCESS;
    },

    path_filestat_get(dir: number, lookup: number, at: number, length: number, statOut: number) {
      const out = memory.output(statOut, FILESTAT_SIZE);
      const follow = toFollow(lookup);
      const size = memory.pathLength(at, length);
      const path = memory.pass(component, at, size);
      const failure = component.finish(component.enter().stat(WASI, SOME, dir, path, size, follow), PAYLOAD_64);
      if (!failure) writeFilestat(program, out);
      return failure;
    },

    path_filestat_set_times(
      dir: number,
      lookup: number,
      at: number,
      length: number,
      atime: bigint,
      mtime: bigint,
      flags: number,
    ) {
      const times = toTimes(atime, mtime, flags);
      const follow = toFollow(lookup);
      const size = memory.pathLength(at, length);
      const path = memory.pass(component, at, size);
      return component.finish(component.enter().utime(WASI, SOME, dir, path, size, follow, ...times), PAYLOAD_8);
    },

    path_readlink(dir: number, at: number, length: number, buffer: number, room: number, lengthOut: number) {
      const out = memory.output(lengthOut, 4);
      const start = memory.output(buffer, room >>> 0);
      const size = memory.pathLength(at, length);
      const path = memory.pass(component, at, size);
      component.scatter.into(memory.bytes, start, room >>> 0);
      const failure = component.finish(component.enter().readlink(WASI, SOME, dir, path, size, room), PAYLOAD_32);
      if (!failure) memory.view.setUint32(out, component.view.getUint32(component.answer, true), true);
      return failure;
    },

    path_create_directory(dir: number, at: number, length: number) {
      const size = memory.pathLength(at, length);
      const path = memory.pass(component, at, size);
      return component.finish(component.enter().mkdir(WASI, SOME, dir, path, size, NONE, 0), PAYLOAD_8);
    },

    path_remove_directory(dir: number, at: number, length: number) {
      const size = memory.pathLength(at, length);
      const path = memory.pass(component, at, size);
      return component.finish(component.enter().rmdir(WASI, SOME, dir, path, size), PAYLOAD_8);
    },

    path_unlink_file(dir: number, at: number, length: number) {
      const size = memory.pathLength(at, length);
      const path = memory.pass(component, at, size);
      return component.finish(component.enter().unlink(WASI, SOME, dir, path, size), PAYLOAD_8);
    },

    path_symlink(targetAt: number, targetLength: number, dir: number, at: number, length: number) {
      const [targetSize, size] = [memory.pathLength(targetAt, targetLength), memory.pathLength(at, length)];
      const [target, path] = [memory.pass(component, targetAt, targetSize), memory.pass(component, at, size)];
      return component.finish(component.enter().symlink(WASI, target, targetSize, SOME, dir, path, size), PAYLOAD_8);
    },

    path_link(
      oldDir: number,
      lookup: number,
      oldAt: number,
      oldLength: number,
      dir: number,
      at: number,
      length: number,
    ) {
      const follow = toFollow(lookup);
      const [oldSize, size] = [memory.pathLength(oldAt, oldLength), memory.pathLength(at, length)];
      const [old, path] = [memory.pass(component, oldAt, oldSize), memory.pass(component, at, size)];
      const result = component.enter().link(WASI, SOME, oldDir, old, oldSize, follow, SOME, dir, path, size);
      return component.finish(result, PAYLOAD_8);
    },

    path_rename(oldDir: number, oldAt: number, oldLength: number, dir: number, at: number, length: number) {
      const [oldSize, size] = [memory.pathLength(oldAt, oldLength), memory.pathLength(at, length)];
      const [old, path] = [memory.pass(component, oldAt, oldSize), memory.pass(component, at, size)];
      const result = component.enter().rename(WASI, SOME, oldDir, old, oldSize, SOME, dir, path, size);
      return component.finish(result, PAYLOAD_8);
    },
  };
}
