// The page's state is a stack of archives: the example, what was dropped in, and each run's changes.

import { Image, Job, type Change, type Profile } from "sandtree";

import { CallsPanel } from "./calls.js";
import { loadExample } from "./example.js";
import type { Outcome, Settings } from "./messages.js";
import { download, element, messageOf } from "./page.js";
import { pathOf } from "./paths.js";
import { Runner } from "./runner.js";
import { TreeView } from "./tree.js";
import { view } from "./viewer.js";

const ARCHIVE_NAME = /\.(tar|tgz|tzst|zip|jar|whl|tar\.gz|tar\.zst)$/i;

const profile = element("profile", HTMLSelectElement);
const threads = element("threads", HTMLSelectElement);
const picker = element("picker", HTMLInputElement);

let layers: { bytes: Uint8Array; image: Image }[] = [];
let changes: Change[] = [];
let job: Job;
let lastTask = Promise.resolve();

/** Does one thing at a time, and shows what goes wrong until something that the user asks for succeeds. */
function task(work: () => void | Promise<void>, { asked = true } = {}): void {
  const problem = element("problem", HTMLElement);
  lastTask = lastTask.then(work).then(
    () => (asked ? problem.replaceChildren() : undefined),
    (error: unknown) => problem.replaceChildren(messageOf(error)),
  );
}

function settings(): Settings {
  return { profile: profile.value as Profile, ...(threads.value === "1" ? {} : { threads: Number(threads.value) }) };
}

const calls = new CallsPanel();
const tree = new TreeView((path) => {
  calls.choose(path);
  task(() => view(job, path));
});
const runner = new Runner({
  tree: () => ({ settings: settings(), layers: layers.map(({ bytes }) => bytes) }),
  select: (path) => tree.select(path),
  keep: (outcome) => task(() => keep(outcome), { asked: false }),
});

async function keep(outcome: Outcome): Promise<void> {
  changes = outcome.changes;
  for (const { bytes } of changes.slice(0, 20)) tree.reveal(pathOf(bytes));
  await addLayer(outcome.layer);
}

async function rebuild(stack = layers): Promise<void> {
  job = await Job.create({ ...settings(), images: stack.map(({ image }) => image) });
  layers = stack;
  tree.show(job, changes);
  calls.show(job);
  view(job, tree.selected);
}

async function addLayer(bytes: Uint8Array, name = "the changes"): Promise<void> {
  await rebuild([...layers, { bytes, image: await Image.load(bytes, { name }) }]);
}

async function open(file: File): Promise<void> {
  const bytes = new Uint8Array(await file.arrayBuffer());
  if (pathOf(bytes.subarray(0, 4)) === "\0asm") return runner.load({ name: file.name, bytes }, "");
  try {
    await addLayer(bytes, file.name);
  } catch (error) {
    if (ARCHIVE_NAME.test(file.name)) throw error;
    const holder = await Job.create({ bare: true });
    holder.fs.writeFileSync(file.name, bytes);
    await addLayer(holder.saveChanges());
    tree.select(pathOf(new TextEncoder().encode(`/${file.name}`)));
  }
}

function openAll(chosen: FileList | null | undefined): void {
  const files = Array.from(chosen ?? []);
  task(async () => {
    for (const file of files) await open(file);
  });
}

async function reset(): Promise<void> {
  const example = await loadExample();
  runner.load(example.program, example.args);
  [layers, changes] = [[], []];
  for (const path of example.opened) tree.reveal(path);
  await addLayer(example.layer);
  tree.select(example.selected);
}

for (const setting of [profile, threads]) setting.addEventListener("change", () => task(() => rebuild()));
element("reset", HTMLElement).addEventListener("click", () => task(reset));
element("download", HTMLElement).addEventListener("click", () => task(() => download("tree.tar", job.save())));
element("open", HTMLElement).addEventListener("click", () => picker.click());
picker.addEventListener("change", () => {
  openAll(picker.files);
  picker.value = "";
});

for (const type of ["dragover", "dragleave", "drop"] as const) {
  addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dropping", type === "dragover");
    if (type === "drop") openAll(event.dataTransfer.files);
  });
}

task(reset);
