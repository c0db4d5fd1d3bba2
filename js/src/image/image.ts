import type { Source } from "../component/imports.js";
import type { Folder } from "./folder.js";
import type { ImageSource } from "./listed.js";
import { disk, originOf, type ArchiveSource, type ImageOptions, type Origin } from "./origin.js";

/** A page loads this with its first image. */
const opener = () => import("./open.js");

/** A read-only tree of files. Any number of jobs can share one, and each copies only what it writes. */
export class Image {
  /** @internal */
  readonly layers: Source[];
  /** @internal */
  readonly origin: Origin;

  private constructor(layers: Source[], origin: Origin) {
    [this.layers, this.origin] = [layers, origin];
  }

  /** @internal */
  static async make(origin: Origin): Promise<Image> {
    return new Image(await (await opener()).layersOf(origin), origin);
  }

  /** Indexes an archive. A faulty one is refused with an `ArchiveError`. In a browser, a large Blob is read on demand. */
  static async load(archive: ArchiveSource, options?: ImageOptions): Promise<Image> {
    return Image.make(originOf(archive, options));
  }

  /** As `load`, for an archive on Node's disk. A large one is read on demand. */
  static async open(path: string | URL, options?: ImageOptions): Promise<Image> {
    return Image.make({ archive: (await disk.load()).openFile(path), options: { name: String(path), ...options } });
  }

  /** A directory: a path in Node, or in a browser one that was picked or dropped, or is in OPFS. It is never written. */
  static async directory(source: string | URL | Folder): Promise<Image> {
    const isPath = typeof source === "string" || source instanceof URL;
    return Image.make({
      directory: isPath ? (await disk.load()).resolve(source) : await (await opener()).walk(source),
    });
  }

  /** Files from a source of your own, which is asked only for what jobs use. */
  static from(source: ImageSource): Promise<Image> {
    return Image.make({ source });
  }
}
