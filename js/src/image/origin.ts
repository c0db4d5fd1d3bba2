// What an image is made from. A Worker makes it again from that.

import { isBytes, toBytes } from "../bytes.js";
import type { Size } from "../values.js";
import type { Contents, OpenFile } from "./contents.js";
import type * as Disk from "./disk.js";
import type { Listing } from "./folder.js";
import type { ImageSource } from "./listed.js";

/** A tar file (plain, gzip, zstd, xz or bzip2) or a zip file, recognised by its content. It may hold a container image. */
export type ArchiveSource = ArrayBufferView | ArrayBuffer | Blob;

export interface ImageOptions {
  /** What errors call the archive. Defaults to its path, or a `File`'s name. */
  name?: string;
  /** The most that it may unpack to. Default 1 GiB, or 8 GiB if it is read on demand. */
  maxBytes?: Size;
  /** Default 2,000,000. */
  maxEntries?: number;
  /** One of several container images: a tag, a platform or a digest, or several of those between commas. */
  select?: string;
}

/** @internal A string is a path. */
export type Origin =
  | { archive: Contents | Blob | OpenFile; options: ImageOptions }
  | { directory: Listing | string }
  | { source: ImageSource };

/** @internal Node's entry point replaces this. */
export const disk = {
  load: (): Promise<typeof Disk> => Promise.reject(new TypeError("only Node can open a path")),
};

/** @internal Copies bytes, since the caller may change or transfer its buffer. */
export function originOf(archive: ArchiveSource, options: ImageOptions = {}): Origin {
  if (archive instanceof Blob) return { archive, options };
  if (isBytes(archive)) return { archive: toBytes(archive, "an archive").slice(), options };
  throw new TypeError("an archive must be given as bytes or a Blob");
}
