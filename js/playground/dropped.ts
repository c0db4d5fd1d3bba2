// What the user drops or picks, as layers.

import { Image, Job, type Folder } from "sandtree";
import { Job as WorkerJob } from "sandtree/worker";

import { PROGRAMS } from "./example.js";
import type { Layer } from "./files.js";

export type Item = File | { name: string; folder: Folder };

const ARCHIVE_NAME = /\.(tar|tgz|tzst|txz|zip|jar|whl|tar\.\w+)$/i;

/** The items can be had only while the event lasts. */
export const itemsOf = (transfer: DataTransfer): Item[] =>
  Array.from(transfer.items).flatMap<Item>((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? { name: entry.name, folder: entry } : (item.getAsFile() ?? []);
  });

/** Gives where it lies too, unless it is an archive. */
export async function layerOf(item: Item): Promise<{ layer: Layer; path?: string }> {
  if ("folder" in item) {
    const [image, path] = [await Image.directory(item.folder), `/${item.name}`];
    // It is copied, since the page could not read it after a reload.
    const copier = await WorkerJob.create({ bare: true, images: [{ image, at: path }] });
    return { layer: await copier.save().finally(() => copier.close()), path };
  }
  try {
    return { layer: await Image.load(item) };
  } catch (error) {
    if (ARCHIVE_NAME.test(item.name)) throw error;
  }
  const isProgram = (await item.slice(0, 4).text()) === "\0asm";
  const [holder, path] = [await Job.create({ bare: true }), `${isProgram ? PROGRAMS : ""}/${item.name}`];
  if (isProgram) holder.fs.mkdirSync(PROGRAMS);
  holder.fs.writeFileSync(path, new Uint8Array(await item.arrayBuffer()));
  return { layer: holder.saveChanges(), path };
}
