import type { Job, Profile } from "sandtree";

import { CallsPanel } from "./calls.js";
import { showChanges } from "./changes.js";
import { itemsOf, layerOf, type Item } from "./dropped.js";
import { loadExample, OPENED, WELCOME_PATH } from "./example.js";
import { Files, type Layer, type Settings } from "./files.js";
import { download, element, messageOf } from "./page.js";
import { pathOf } from "./paths.js";
import { Runner } from "./runner.js";
import { TreeView } from "./tree.js";
import { view } from "./viewer.js";

const profile = element("profile", HTMLSelectElement);
const threads = element("threads", HTMLSelectElement);
const part = (id: string) => element(id, HTMLElement);

let files: Files | undefined;
let shown: Job;
let lastTask = Promise.resolve();

/** Does one thing at a time, and shows what goes wrong. */
function task(work: () => Promise<void>): Promise<void> {
  return (lastTask = lastTask.then(work).catch((error: unknown) => part("problem").replaceChildren(messageOf(error))));
}

/** A task that replaces the job, and so ends its program. */
function change(work: () => Promise<void>): void {
  part("problem").replaceChildren();
  void runner.stop().then(() => task(work));
}

function settings(): Settings {
  return { profile: profile.value as Profile, ...(threads.value === "1" ? {} : { threads: Number(threads.value) }) };
}

const calls = new CallsPanel();
const tree = new TreeView((path) => {
  calls.choose(path);
  view(shown, path);
});
const runner = new Runner(() => {
  part("saved").textContent = "";
  return task(refresh);
});

async function refresh(): Promise<void> {
  if (!files) return;
  try {
    await files.persist();
    part("saved").textContent = files.lasts ? "Saved in this browser" : "This browser keeps no files";
  } catch (error) {
    const isStale = (error as { code?: unknown }).code === "ESTALE";
    throw isStale ? new Error("Another tab has saved its files. Reload to see them: this tab's are not saved.") : error;
  } finally {
    const look = await files.look();
    shown = look.view;
    for (const { bytes } of look.changes.slice(0, 20)) tree.reveal(pathOf(bytes));
    tree.show(shown, look.changes);
    calls.show(shown);
    view(shown, tree.selected);
    runner.offer(shown);
    showChanges(look, files.before, (path) => tree.select(path));
  }
}

async function use(opened: Files, path?: string): Promise<void> {
  await runner.stop();
  files = opened;
  await refresh();
  if (path && shown.fs.existsSync(path)) tree.select(pathOf(new TextEncoder().encode(path)));
  runner.use(opened.job, path);
}

async function reopen(added: Layer[] = [], path?: string): Promise<void> {
  if (files) await use(await files.reopen(settings(), added), path);
}

async function start(): Promise<void> {
  for (const path of OPENED) tree.reveal(path);
  await use(await Files.open(settings(), [await loadExample()]), WELCOME_PATH);
}

function add(items: Item[]): void {
  change(async () => {
    const added = [];
    for (const item of items) added.push(await layerOf(item));
    await reopen(
      added.map(({ layer }) => layer),
      added.at(-1)?.path,
    );
  });
}

for (const setting of [profile, threads]) setting.addEventListener("change", () => change(reopen));
part("download").addEventListener("click", () => download("tree.tar", shown.save()));
part("reset").addEventListener("click", () => {
  if (!confirm("Remove all files that this page has saved?")) return;
  change(async () => {
    files?.job.close();
    await Files.erase();
    await start();
  });
});

for (const kind of ["files", "folder"]) {
  const picker = element(`${kind}-picker`, HTMLInputElement);
  part(`add-${kind}`).addEventListener("click", () => picker.click());
  picker.addEventListener("change", () => {
    const picked = Array.from(picker.files ?? []);
    const name = picked[0]?.webkitRelativePath.split("/")[0];
    add(name ? [{ name, folder: picked }] : picked);
    picker.value = "";
  });
}

for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") add(itemsOf(event.dataTransfer));
  });
}

void task(start);
