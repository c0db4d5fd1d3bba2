import type { Files, Shelf } from "./shelf.js";

export function opfsShelf(directory: FileSystemDirectoryHandle): Shelf {
  const files: Files = {
    async list() {
      const names = [];
      for await (const name of (directory as unknown as { keys(): AsyncIterable<string> }).keys()) names.push(name);
      return names;
    },

    // A `File` could not be read once it has been replaced.
    read: async (name) => new Uint8Array(await (await (await directory.getFileHandle(name)).getFile()).arrayBuffer()),

    async write(name, pieces) {
      // The browser writes to a swap file, which takes the file's place when it is closed.
      const stream = await (await directory.getFileHandle(name, { create: true })).createWritable();
      for (const piece of pieces) await stream.write(piece);
      await stream.close();
    },

    remove: (name) => directory.removeEntry(name),
  };
  return async (use) => await navigator.locks.request(`sandtree store ${directory.name}`, () => use(files));
}
