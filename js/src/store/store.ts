// A store is a short stack of saved layers, `0001.tar` lowest, and a file `version` that changes with any of them.
//
// A job lays the stack over its images, and keeps its own changes as one more layer. So persisting costs what that job
// has changed. Layers of like size are merged: the result replaces the lowest of them, and then the others are removed
// from the bottom up. To lay those over the result again changes nothing, so the stack is right after every step.

import { toText } from "../bytes.js";
import { ErrnoError } from "../errors.js";
import { Image } from "../image/image.js";
import { requireKnown } from "../values.js";
import { durableShelf } from "./durable.js";
import { opfsShelf } from "./opfs.js";
import { shelves, type DurableStorage, type Files, type Shelf, type StorePlace } from "./shelf.js";

export interface PersistOptions {
  /** Also merges all that earlier jobs stored into one layer, which frees the space of what they deleted. */
  compact?: boolean;
}

/** A job of either kind. */
interface Saver {
  changes(): unknown[] | Promise<unknown[]>;
  saveChanges(output: (bytes: Uint8Array<ArrayBuffer>) => void): void | Promise<void>;
  close?(): void;
}

/** Makes a job like the store's own, with `below` over its images, and with these changes. */
type Merger = (below: Image[], changes: Image[]) => Promise<Saver>;

interface Layer {
  name: string;
  size: number;
  image: Image;
}

const VERSION = "version";
/** A stack is left alone until it is this tall, or a merge would take in this many bytes. */
const TALL = 8;
const HEAVY = 1 << 20;

/** The layers last seen in each place. A job for each request then reads only what the one before it wrote. */
const seen = new WeakMap<object, { version: string; layers: Layer[] }>();

async function shelfAt(place: StorePlace): Promise<Shelf> {
  if (typeof place === "string" || place instanceof URL) return shelves.directory(place);
  if ("getFileHandle" in Object(place)) return opfsShelf(place as FileSystemDirectoryHandle);
  if ("transactionSync" in Object(place)) return durableShelf(place as DurableStorage);
  throw new TypeError("store must be a path, a FileSystemDirectoryHandle or a Durable Object's storage");
}

const versionOf = async (files: Files, names: string[]) =>
  names.includes(VERSION) ? toText((await files.read(VERSION)) as Uint8Array) : "";

async function loadLayer(files: Files, name: string): Promise<Layer[]> {
  const archive = await files.read(name);
  if (archive.length === 0) return [];
  const options = { name: `the store's ${name}`, maxBytes: Infinity, maxEntries: Infinity };
  return [{ name, size: archive.length, image: await Image.make({ archive, options }) }];
}

async function changesOf(job: Saver): Promise<Uint8Array<ArrayBuffer>[]> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  await job.saveChanges((piece) => void pieces.push(piece));
  return pieces;
}

/** The lowest layer that is at most twice all those above it. So a byte is rewritten a logarithmic number of times. */
function lowestToMerge(layers: Layer[]): number {
  let above = layers.reduce((sum, { size }) => sum + size, 0);
  const isDue = ({ size }: Layer) => 2 * (above -= size) >= size && (layers.length >= TALL || above >= HEAVY);
  const index = layers.findIndex(isDue);
  return index < 0 ? layers.length : index;
}

const imagesOf = (layers: Layer[]) => layers.map(({ image }) => image);

/** @internal One job's use of a store. */
export class Store {
  /** The name of the job's own layer, once it has one. */
  #own: string | undefined;

  private constructor(
    private readonly shelf: Shelf,
    private readonly key: object,
    private version: string,
    private layers: Layer[],
  ) {}

  static async open(place: StorePlace): Promise<Store> {
    const [shelf, key] = [await shelfAt(place), Object(place) as object];
    return shelf(async (files) => {
      const names = await files.list();
      const [version, earlier, layers] = [await versionOf(files, names), seen.get(key), [] as Layer[]];
      const known = version && earlier?.version === version ? earlier.layers : [];
      for (const name of names.filter((name) => /^\d{4}\.tar$/.test(name)).sort()) {
        const layer = known.find((layer) => layer.name === name);
        layers.push(...(layer ? [layer] : await loadLayer(files, name)));
      }
      seen.set(key, { version, layers });
      return new Store(shelf, key, version, layers);
    });
  }

  /** What the job lays over its images. */
  get images(): Image[] {
    return imagesOf(this.layers);
  }

  /** Gives the job's `persist`. */
  persister(job: Saver, merger: Merger): (options?: PersistOptions) => Promise<void> {
    let last: Promise<void> | undefined;
    return (options = {}) => (last = Promise.allSettled([last]).then(() => this.#persist(job, merger, options)));
  }

  async #persist(job: Saver, merger: Merger, options: PersistOptions): Promise<void> {
    requireKnown(options, ["compact"]);
    const own = this.#own || (await job.changes()).length > 0 ? await changesOf(job) : undefined;
    if (!own && !(options.compact && this.layers.length > 1)) return;
    await this.shelf(async (files) => {
      await this.#advance(files);
      await this.#merge(files, options.compact ? 0 : lowestToMerge(this.layers), merger);
      if (own) await files.write((this.#own ??= this.#nextName()), own);
      seen.set(this.key, { version: this.version, layers: this.layers });
    });
  }

  #nextName(): string {
    return `${String(parseInt(this.layers.at(-1)?.name ?? "0") + 1).padStart(4, "0")}.tar`;
  }

  /** Comes before any other write, so that no job can miss one. */
  async #advance(files: Files): Promise<void> {
    if ((await versionOf(files, await files.list())) !== this.version) {
      const message = "another job has persisted to the store since this one opened it: create the job again";
      throw new ErrnoError(message, { code: "ESTALE" });
    }
    const version = crypto.randomUUID();
    await files.write(VERSION, [new TextEncoder().encode(version)]);
    this.version = version;
  }

  async #merge(files: Files, from: number, merger: Merger): Promise<void> {
    const [below, [lowest, ...others]] = [this.layers.slice(0, from), this.layers.slice(from)];
    if (!lowest || others.length === 0) return;
    const job = await merger(imagesOf(below), imagesOf([lowest, ...others]));
    await files.write(lowest.name, await changesOf(job).finally(() => job.close?.()));
    // An earlier attempt may have removed some.
    const names = await files.list();
    for (const { name } of others) if (names.includes(name)) await files.remove(name);
    this.layers = [...below, ...(await loadLayer(files, lowest.name))];
  }
}
