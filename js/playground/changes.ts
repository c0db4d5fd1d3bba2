// The panel that shows the changes as a diff.

import { structuredPatch } from "diff";
import type { Change, Job } from "sandtree";

import { count, download, element, make, visible } from "./page.js";
import { pathOf, type Path } from "./paths.js";
import { markOf } from "./tree.js";

const CHANGES_MAX = 200;
const TEXT_MAX = 256 << 10;
const LINES_MAX = 400;
const CLASSES: Record<string, string> = { "+": "added", "-": "deleted", "@": "aside", "\\": "aside" };

/** Nothing for a file that is large or binary. */
function textAt({ fs }: Job, path: Uint8Array): string | undefined {
  const stats = fs.lstatSync(path, { throwIfNoEntry: false });
  if (stats?.isSymbolicLink()) return `→ ${fs.readlinkSync(path)}\n`;
  if (!stats?.isFile()) return "";
  const text = stats.size <= TEXT_MAX ? fs.readFileSync(path, "utf8") : undefined;
  return text?.includes("\0") ? undefined : text;
}

function diff({ kind, bytes }: Change, before: Job, after: Job): string[] {
  const [old, now] = [kind === "added" ? "" : textAt(before, bytes), kind === "deleted" ? "" : textAt(after, bytes)];
  if (old === undefined || now === undefined) return ["\\ Binary, or too large to show"];
  const patch = structuredPatch("", "", old, now, "", "", { context: 3, maxEditLength: LINES_MAX });
  if (!patch) return [`\\ More than ${LINES_MAX} lines differ`];
  return patch.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldLines && oldStart},${oldLines} +${newLines && newStart},${newLines} @@`,
    ...lines,
  ]);
}

export function showChanges(
  { view, changes, layer }: { view: Job; changes: Change[]; layer: Uint8Array<ArrayBuffer> },
  before: Job,
  select: (path: Path) => void,
): void {
  const panel = element("changes", HTMLElement);
  element("changes-count", HTMLElement).textContent = changes.length > 0 ? String(changes.length) : "";
  panel.replaceChildren();
  for (const change of changes.slice(0, CHANGES_MAX)) {
    const row = make("button", "change", markOf(change.kind), " ", visible(change.path));
    row.disabled = change.kind === "deleted";
    row.addEventListener("click", () => select(pathOf(change.bytes)));
    const lines = diff(change, before, view).map((line) => make("div", CLASSES[line.charAt(0)] ?? "", line));
    panel.append(row, make("div", "diff", ...lines));
  }
  if (changes.length === 0) return;
  const save = make("button", "save", `Download ${count(changes.length, "change")}`);
  save.addEventListener("click", () => download("changes.tar", layer));
  panel.append(save);
}
