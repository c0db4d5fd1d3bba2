// A store in a directory on Node's disk.
//
// Node has no file locks. So each user makes a claim, a directory with a name of its own, and goes on only if it then
// finds no other. Every change is a rename out of the claim or into it, which fails once the claim has been broken.

import { randomUUID } from "node:crypto";
import * as fs from "node:fs/promises";
import { hostname } from "node:os";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";

import { openFile, resolve } from "../image/disk.js";
import type { Files, Shelf } from "./shelf.js";

const PREFIX = ".claim-";
/** A claim is broken if its process is gone, or has not renewed it for this many milliseconds. */
const LEASE = 20_000;

const codeOf = (error: unknown) => (error as { code?: string }).code;
const ownPrefix = () => `${PREFIX}${encodeURIComponent(hostname())}@`;

async function isAbandoned(directory: string, claim: string): Promise<boolean> {
  try {
    if (claim.startsWith(ownPrefix())) process.kill(parseInt(claim.slice(ownPrefix().length)), 0);
  } catch (error) {
    if (codeOf(error) === "ESRCH") return true;
  }
  const stats = await fs.stat(join(directory, claim)).catch(() => undefined);
  return !stats || Math.abs(Date.now() - stats.mtimeMs) > LEASE;
}

const discard = (path: string) => fs.rm(path, { recursive: true, force: true, maxRetries: 3 });

async function makeClaim(directory: string): Promise<string> {
  for (let pause = 2; ; pause = Math.min(2 * pause, 200)) {
    const own = `${ownPrefix()}${process.pid}-${randomUUID()}`;
    await fs.mkdir(join(directory, own));
    const others = (await fs.readdir(directory)).filter((name) => name.startsWith(PREFIX) && name !== own);
    if (others.length === 0) return join(directory, own);
    await discard(join(directory, own));
    for (const other of others) if (await isAbandoned(directory, other)) await discard(join(directory, other));
    await setTimeout(Math.random() * pause);
  }
}

async function withFile(path: string, flags: string, use?: (file: fs.FileHandle) => Promise<void>): Promise<void> {
  const file = await fs.open(path, flags);
  try {
    await use?.(file);
    await file.sync();
  } finally {
    await file.close();
  }
}

function filesOf(directory: string, claim: string): Files {
  async function move(from: string, to: string): Promise<void> {
    await fs.rename(from, to);
    // The steps must reach the disk in order. Windows cannot sync a directory.
    if (process.platform !== "win32") await withFile(directory, "r");
  }
  return {
    list: () => fs.readdir(directory),
    read: (name) => Promise.resolve(openFile(join(directory, name))),
    async write(name, pieces) {
      await withFile(join(claim, name), "wx", (file) => fs.writeFile(file, pieces));
      await move(join(claim, name), join(directory, name));
    },
    remove: (name) => move(join(directory, name), join(claim, `removed-${name}`)),
  };
}

export async function directoryShelf(path: string | URL): Promise<Shelf> {
  await fs.mkdir(path, { recursive: true });
  const directory = resolve(path);
  return async (use) => {
    const claim = await makeClaim(directory);
    const renewal = setInterval(() => void fs.utimes(claim, new Date(), new Date()).catch(() => undefined), LEASE / 10);
    try {
      return await use(filesOf(directory, claim));
    } finally {
      clearInterval(renewal);
      await discard(claim);
    }
  };
}
