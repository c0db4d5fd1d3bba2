// The page's files: the example, with a store in OPFS over it.

import { Job, type Change, type Image, type JobOptions } from "sandtree";
import { Job as WorkerJob } from "sandtree/worker";

export type Settings = Pick<JobOptions, "profile" | "threads">;
export type Layer = Image | Uint8Array;

const STORE = "sandtree-playground";

/** Nothing where the browser keeps no files, as in some private windows. */
async function findStore(): Promise<FileSystemDirectoryHandle | undefined> {
  try {
    if (!("createWritable" in FileSystemFileHandle.prototype)) return undefined;
    return await (await navigator.storage.getDirectory()).getDirectoryHandle(STORE, { create: true });
  } catch {
    return undefined;
  }
}

export class Files {
  private constructor(
    private readonly options: JobOptions & { images: Layer[] },
    /** Programs run here. */
    readonly job: WorkerJob,
    /** The files as they were when that job began. */
    readonly before: Job,
  ) {}

  /** `added` goes over what is stored, and is stored too. */
  static async open(settings: Settings, images: Layer[], added: Layer[] = []): Promise<Files> {
    const store = await findStore();
    const options = { ...settings, store, images: store ? images : [...images, ...added], maxBytes: "256MiB" };
    if (store && added.length > 0) {
      const importer = await WorkerJob.create({ ...options, changes: added });
      await importer.persist().finally(() => importer.close());
    }
    return new Files(options, await WorkerJob.create(options), await Job.create(options));
  }

  static async erase(): Promise<void> {
    if (await findStore()) await (await navigator.storage.getDirectory()).removeEntry(STORE, { recursive: true });
  }

  get lasts(): boolean {
    return this.options.store !== undefined;
  }

  /** Gives the same files with a new job. If that fails, these stay in use. */
  async reopen(settings: Settings, added: Layer[]): Promise<Files> {
    const unstored = this.lasts ? [] : [await this.job.saveChanges()];
    const files = await Files.open(settings, [...this.options.images, ...unstored], added);
    this.job.close();
    return files;
  }

  async persist(): Promise<void> {
    if (this.lasts) await this.job.persist();
  }

  /** A copy on the page's own thread, which can be browsed while a program computes. */
  async look(): Promise<{ view: Job; changes: Change[]; layer: Uint8Array<ArrayBuffer> }> {
    const [changes, layer] = await Promise.all([this.job.changes(), this.job.saveChanges()]);
    const view = changes.length === 0 ? this.before : await Job.create({ ...this.options, changes: layer });
    return { view, changes, layer };
  }
}
