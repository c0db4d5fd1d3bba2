import { concat } from "../bytes.js";
import type { DurableStorage, Files, Shelf } from "./shelf.js";

/** A row holds at most 2 MB. */
const ROW_BYTES = 1 << 20;

/** A Durable Object has one instance, so its users need only take turns. */
const lastUses = new WeakMap<DurableStorage, Promise<unknown>>();

export function durableShelf(storage: DurableStorage): Shelf {
  const { sql } = storage;
  const select = <T>(query: string, ...values: unknown[]) =>
    Array.from(sql.exec(query, ...values), (row) => Object.values(row)[0] as T);
  const remove = (name: string) => void sql.exec("DELETE FROM sandtree WHERE name = ?", name);
  const files: Files = {
    list: () => Promise.resolve(select<string>("SELECT name FROM sandtree WHERE start = 0")),

    read(name) {
      const rows = select<ArrayBuffer>("SELECT bytes FROM sandtree WHERE name = ? ORDER BY start", name);
      return Promise.resolve(concat(rows.map((row) => new Uint8Array(row))));
    },

    write(name, pieces) {
      storage.transactionSync(() => {
        remove(name);
        let start = 0;
        for (const piece of pieces) {
          for (let at = 0; at < piece.length; at += ROW_BYTES)
            sql.exec("INSERT INTO sandtree VALUES (?, ?, ?)", name, start + at, piece.slice(at, at + ROW_BYTES).buffer);
          start += piece.length;
        }
      });
      return Promise.resolve();
    },

    remove: (name) => Promise.resolve(remove(name)),
  };
  return (use) => {
    const result = Promise.allSettled([lastUses.get(storage)]).then(() => {
      sql.exec("CREATE TABLE IF NOT EXISTS sandtree (name TEXT, start INTEGER, bytes BLOB, PRIMARY KEY (name, start))");
      return use(files);
    });
    lastUses.set(storage, result);
    return result;
  };
}
