// A sandbox's files, as a stack of tar layers in its Durable Object's database.

import type { Job } from "sandtree";

/** The part of a Durable Object's storage that is used here. */
export interface Storage {
  sql: { exec(query: string, ...values: unknown[]): { toArray(): Record<string, unknown>[] } };
  transactionSync(work: () => void): void;
}

/** A taller or larger stack is flattened into one layer. */
const LAYERS_MAX = 16;
const BYTES_MAX = 24 << 20;
/** A row holds at most 2 MB. */
const ROW_BYTES = 1 << 20;

export class SandboxFull extends Error {}

export class Layers {
  constructor(private readonly storage: Storage) {
    storage.sql.exec("CREATE TABLE IF NOT EXISTS pieces (layer INTEGER, bytes BLOB)");
  }

  /** Lowest first. */
  load(): Blob[] {
    const layers: ArrayBuffer[][] = [];
    for (const { layer, bytes } of this.storage.sql.exec("SELECT layer, bytes FROM pieces ORDER BY rowid").toArray()) {
      (layers[layer as number] ??= []).push(bytes as ArrayBuffer);
    }
    return layers.map((pieces) => new Blob(pieces));
  }

  /** Stores all of a job's changes, or none. */
  keepChanges(job: Job): void {
    if (job.changes().length === 0) return;
    const { sql } = this.storage;
    const [stack] = sql
      .exec("SELECT count(DISTINCT layer) AS height, total(length(bytes)) AS size FROM pieces")
      .toArray();
    const [height, size] = [Number(stack?.height), Number(stack?.size)];

    const changes = job.saveChanges();
    const flatten = height >= LAYERS_MAX || size + changes.length > BYTES_MAX;
    const layer = flatten ? job.save() : changes;
    if (layer.length > BYTES_MAX) throw new SandboxFull(`a sandbox holds at most ${BYTES_MAX} bytes`);
    this.storage.transactionSync(() => {
      if (flatten) sql.exec("DELETE FROM pieces");
      for (let start = 0; start < layer.length; start += ROW_BYTES) {
        sql.exec(
          "INSERT INTO pieces VALUES (?, ?)",
          flatten ? 0 : height,
          layer.slice(start, start + ROW_BYTES).buffer,
        );
      }
    });
  }
}
