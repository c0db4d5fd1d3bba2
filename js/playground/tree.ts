// The file tree, which takes the keys of an ARIA tree.

import type { Change, Job } from "sandtree";

import { count, element, make, moveAmong, visible } from "./page.js";
import { bytesOf, childOf, parentOf, pathOf, textOf, type Path } from "./paths.js";

const SHOWN_MAX = 500;

export const markOf = (kind: Change["kind"]) =>
  Object.assign(make("span", `mark ${kind}`, kind.charAt(0).toUpperCase()), { title: kind });

export class TreeView {
  selected: Path = "/";
  readonly #list = element("tree", HTMLUListElement);
  readonly #open = new Set<Path>(["/"]);
  readonly #rows = new Map<Path, HTMLElement>();
  #marks = new Map<Path, Change["kind"]>();
  #job: Job | undefined;

  constructor(private readonly onSelect: (path: Path) => void) {
    this.#list.addEventListener("keydown", (event) => {
      if (this.#handleKey(event.key)) event.preventDefault();
    });
  }

  show(job: Job, changes: Change[]): void {
    this.#job = job;
    this.#marks = new Map(changes.map(({ bytes, kind }) => [pathOf(bytes), kind]));
    // The rows tell whether what was selected is still there.
    this.#render();
    while (!this.#rows.has(this.selected)) this.selected = parentOf(this.selected);
    this.#render();
    this.#scrollTo(this.selected);
  }

  /** Opens the directories above a path. */
  reveal(path: Path): void {
    for (let above = parentOf(path); above !== "/"; above = parentOf(above)) this.#open.add(above);
    this.#open.add("/");
  }

  select(path: Path): void {
    this.selected = path;
    this.reveal(path);
    this.#render();
    this.#scrollTo(path);
    this.onSelect(path);
  }

  /** Moves the list alone: `scrollIntoView` would move the page too. */
  #scrollTo(path: Path): void {
    const [row, list] = [this.#rows.get(path)?.getBoundingClientRect(), this.#list.getBoundingClientRect()];
    if (row) this.#list.scrollTop += Math.min(0, row.top - list.top) + Math.max(0, row.bottom - list.bottom);
  }

  #toggle(path: Path): void {
    if (path === "/" || !this.#open.delete(path)) this.#open.add(path);
    this.#render();
  }

  #handleKey(key: string): boolean {
    const path = this.selected;
    const expanded = this.#rows.get(path)?.ariaExpanded;
    const toggles = ["Enter", " ", expanded === "true" ? "ArrowLeft" : "ArrowRight"].includes(key);
    if (toggles && expanded) this.#toggle(path);
    else if (key === "ArrowLeft") this.select(parentOf(path));
    else if (!toggles) {
      const next = key === "ArrowRight" ? "ArrowDown" : key;
      return moveAmong([...this.#rows.keys()], path, next, ["ArrowUp", "ArrowDown"], (to) => this.select(to));
    }
    return true;
  }

  #render(): void {
    const hadFocus = this.#list.contains(document.activeElement);
    this.#rows.clear();
    this.#list.replaceChildren();
    this.#add("/", "/", "directory", 0);
    if (hadFocus) this.#rows.get(this.selected)?.focus();
  }

  #row(className: string, depth: number, text: string): HTMLElement {
    const row = make("li", className, make("span", "name", text));
    Object.assign(row, { role: "treeitem", ariaLevel: String(depth + 1), title: text });
    row.style.setProperty("--depth", String(depth));
    return this.#list.appendChild(row);
  }

  #add(path: Path, name: Path, type: "directory" | "link" | "file", depth: number): void {
    const row = this.#row(type, depth, visible(textOf(name)));
    const [isSelected, mark] = [path === this.selected, this.#marks.get(path)];
    Object.assign(row, { ariaSelected: String(isSelected), tabIndex: isSelected ? 0 : -1 });
    if (mark) row.append(markOf(mark));
    row.addEventListener("click", () => {
      if (type === "directory") this.#toggle(path);
      this.select(path);
    });
    this.#rows.set(path, row);
    if (type !== "directory") return;
    row.ariaExpanded = String(this.#open.has(path));
    if (this.#open.has(path)) this.#addEntries(path, depth + 1);
  }

  #addEntries(path: Path, depth: number): void {
    const entries = this.#job?.fs.readdirSync(bytesOf(path), { withFileTypes: true, encoding: "latin1" }) ?? [];
    entries.sort((one, other) => Number(other.isDirectory()) - Number(one.isDirectory()));
    for (const entry of entries.slice(0, SHOWN_MAX)) {
      const type = entry.isDirectory() ? "directory" : entry.isSymbolicLink() ? "link" : "file";
      this.#add(childOf(path, entry.name), entry.name, type, depth);
    }
    if (entries.length > SHOWN_MAX) this.#row("aside", depth, count(entries.length - SHOWN_MAX, "more", "more"));
  }
}
