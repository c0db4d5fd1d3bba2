import { isBytes, toBytes } from "../bytes.js";
import type { Source } from "../component/imports.js";
import { ArchiveError } from "../errors.js";
import { requireKnown, toSize, type Size } from "../values.js";
import { loadReader, openArchive } from "./archive.js";

/** A tar file (plain, gzip, zstd, xz or bzip2) or a zip file, recognised by its content. It may hold a container image. */
export type ArchiveSource = ArrayBufferView | ArrayBuffer | Blob;

export interface ImageOptions {
  /** What errors call the archive. Defaults to a `File`'s name. */
  name?: string;
  /** The most that it may unpack to. Default 1 GiB. */
  maxBytes?: Size;
  /** Default 2,000,000. */
  maxEntries?: number;
  /** One of several container images, by tag, platform or digest: `"alpine:3,linux/arm64"`. */
  select?: string;
}

/** Copies, since the caller may change or transfer its buffer. */
async function ownBytes(archive: ArchiveSource): Promise<Uint8Array<ArrayBuffer>> {
  if (archive instanceof Blob) return new Uint8Array(await archive.arrayBuffer());
  if (!isBytes(archive)) throw new TypeError("an archive must be given as bytes or a Blob");
  return toBytes(archive, "an archive").slice();
}

/** A read-only tree of files. Any number of jobs can share one, and each copies only what it writes. */
export class Image {
  /** @internal */
  readonly layers: Source[];

  private constructor(layers: Source[]) {
    this.layers = layers;
  }

  /** Unpacks and indexes an archive. A faulty one is refused with an `ArchiveError`. */
  static async load(archive: ArchiveSource, options: ImageOptions = {}): Promise<Image> {
    requireKnown(options, ["name", "maxBytes", "maxEntries", "select"]);
    const { name = (archive as Partial<File> | undefined)?.name, maxEntries = 2_000_000, select } = options;
    if (!(maxEntries >= 0)) throw new TypeError("maxEntries must be a number from 0 up");
    if (!["string", "undefined"].includes(typeof select)) throw new TypeError("select must be a string");
    const maxBytes = toSize(options.maxBytes, "maxBytes") ?? 2 ** 30;
    const limits = {
      maxBytes: BigInt(Math.floor(Math.min(maxBytes, Number.MAX_SAFE_INTEGER))),
      maxEntries: Math.floor(Math.min(maxEntries, 2 ** 32 - 1)),
    };
    const pieces = [await ownBytes(archive)];
    const module = await loadReader();
    try {
      return new Image(await openArchive(module, pieces, { ...limits, select }));
    } catch (cause) {
      throw new ArchiveError(`cannot load ${name ?? "the archive"}: ${(cause as Error).message}`, { cause });
    }
  }
}
