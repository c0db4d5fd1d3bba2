// Images on their way to a Worker, which makes them again from their origins.

import { Image } from "../../image/image.js";
import { originOf, type ArchiveSource, type Origin } from "../../image/origin.js";
import type { ImageSource } from "../../image/listed.js";
import type { Outcome, Question, Remote } from "../protocol/messages.js";
import { toWire } from "../protocol/wire.js";
import { canShareMemory } from "./link.js";
import { ISOLATION } from "./running.js";
import { threads } from "./thread.js";

/** Keeps what cannot be sent, and answers the Worker's questions about it. */
export class Remotes {
  readonly #sources: ImageSource[] = [];

  send(image: Image | ArchiveSource): Origin | Remote {
    const origin = image instanceof Image ? image.origin : originOf(image);
    if ("source" in origin) {
      if (!canShareMemory())
        throw new Error(`a job in a Worker can ask a source of your own only through ${ISOLATION}`);
      return { remote: this.#sources.push(origin.source) - 1 };
    }
    if (!("archive" in origin && origin.archive instanceof Blob) || threads.readBlobs) return origin;
    const blob = origin.archive;
    const read = async (_: string, offset: number, length: number) =>
      new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer());
    const options = { name: (blob as Partial<File>).name, ...origin.options };
    return { remote: this.#sources.push({ list: () => [], read }) - 1, length: blob.size, options };
  }

  async answer({ remote, method, args }: Exclude<Question, string>): Promise<Outcome> {
    const [source, [path, offset, length]] = [this.#sources[remote] as ImageSource, args as [string, number, number]];
    try {
      if (method === "read") return { value: toWire(await source.read(path, offset, length)) };
      const entries = [...(await source.list(path))] as Record<string, unknown>[];
      // An entry may be an instance of a class, or hold more than can be sent.
      const plain = entries.map(({ name, type, size, target, mode, mtime }) => ({
        name,
        type,
        size,
        target,
        mode,
        mtime,
      }));
      return { value: toWire(plain) };
    } catch (thrown) {
      const { message = String(thrown), code } = Object(thrown) as { message?: string; code?: unknown };
      return { error: toWire(Object.assign(new Error(message), typeof code === "string" ? { code } : {})) };
    }
  }
}
