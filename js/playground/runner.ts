// The panel that runs a program, and shows its output, its trace and its changes.

import type { Order, Outcome, Report, Text } from "./messages.js";
import { count, download, element, make, moveAmong, visible } from "./page.js";
import { pathOf, type Path } from "./paths.js";
import { markOf } from "./tree.js";

const CHANGES_MAX = 1000;

const part = (id: string) => element(id, HTMLElement);

/** Splits at spaces, except within quotes. */
const splitWords = (line: string) =>
  (line.match(/(?:"[^"]*"|'[^']*'|\S)+/g) ?? []).map((word) => word.replace(/"([^"]*)"|'([^']*)'/g, "$1$2"));

function setUpTabs(): void {
  const tabs = [...part("tabs").querySelectorAll("button")];
  const choose = (chosen: HTMLElement | undefined) => {
    for (const tab of tabs) {
      Object.assign(tab, { ariaSelected: String(tab === chosen), tabIndex: tab === chosen ? 0 : -1 });
      part(tab.getAttribute("aria-controls") ?? "").hidden = tab !== chosen;
    }
  };
  for (const tab of tabs) {
    tab.addEventListener("click", () => choose(tab));
    tab.addEventListener("focus", () => choose(tab));
    tab.addEventListener("keydown", (event) => {
      if (moveAmong(tabs, tab, event.key, ["ArrowLeft", "ArrowRight"], (next) => next.focus())) event.preventDefault();
    });
  }
  choose(tabs[0]);
}

/** What the panel needs from the rest of the page. */
interface Owner {
  /** The tree to run in. */
  tree(): Pick<Order, "settings" | "layers">;
  keep(outcome: Outcome): void;
  select(path: Path): void;
}

export class Runner {
  readonly #args = element("args", HTMLInputElement);
  readonly #run = element("run", HTMLButtonElement);
  readonly #stop = element("stop", HTMLButtonElement);
  #program: { name: string; bytes: Uint8Array } | undefined;
  #worker: Worker | undefined;
  #calls = 0;

  constructor(private readonly owner: Owner) {
    setUpTabs();
    this.#stop.addEventListener("click", () => this.stop());
    part("run-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#start();
    });
  }

  load(program: { name: string; bytes: Uint8Array }, args: string): void {
    this.stop();
    this.#clear("");
    [this.#program, this.#args.value] = [program, args];
    part("program-name").textContent = visible(program.name);
  }

  stop(): void {
    if (this.#worker) this.#end("Stopped; its changes were dropped", true);
  }

  #clear(status: string): void {
    for (const id of ["output", "trace", "changes", "trace-count", "changes-count"]) part(id).replaceChildren();
    Object.assign(part("status"), { textContent: status, className: "aside" });
    this.#calls = 0;
  }

  /** The focus follows the button that can be used. */
  #setWorker(worker: Worker | undefined): void {
    this.#worker?.terminate();
    this.#worker = worker;
    const [on, off] = worker ? [this.#stop, this.#run] : [this.#run, this.#stop];
    on.disabled = false;
    if (document.activeElement === off) on.focus();
    off.disabled = true;
  }

  #start(): void {
    if (!this.#program || this.#worker) return;
    const worker = new Worker(new URL("./worker.ts", import.meta.url), { type: "module" });
    worker.addEventListener("error", () => this.#end("The worker failed", true));
    worker.addEventListener("message", ({ data }: MessageEvent<Report>) => {
      if (worker !== this.#worker) return;
      if ("texts" in data) this.#append(data.texts);
      else if ("failure" in data) this.#end(data.failure, true);
      else this.#finish(data.outcome);
    });
    this.#clear("Running…");
    this.#setWorker(worker);
    const args = [this.#program.name, ...splitWords(this.#args.value)];
    const stdin = element("stdin", HTMLTextAreaElement).value;
    worker.postMessage({ ...this.owner.tree(), program: this.#program.bytes, args, stdin } satisfies Order);
  }

  #append(texts: Text[]): void {
    for (const { stream, text } of texts) {
      if (stream === "trace") this.#calls++;
      const isBad = stream === "stderr" || (stream === "trace" && / = -1 /.test(text));
      part(stream === "trace" ? "trace" : "output").append(isBad ? make("span", "bad", text) : text);
    }
    part("trace-count").textContent = this.#calls > 0 ? String(this.#calls) : "";
  }

  #end(status: string, failed: boolean): void {
    this.#setWorker(undefined);
    Object.assign(part("status"), { textContent: status, className: failed ? "aside bad" : "aside" });
  }

  #finish(outcome: Outcome): void {
    const { status, error, milliseconds, changes, layer } = outcome;
    this.#end(`Exit status ${status}${error ? ` (${error})` : ""} · ${Math.ceil(milliseconds)} ms`, status !== 0);
    part("changes-count").textContent = String(changes.length);
    for (const { kind, path, bytes } of changes.slice(0, CHANGES_MAX)) {
      const row = make("button", "change", markOf(kind), " ", visible(path));
      row.disabled = kind === "deleted";
      row.addEventListener("click", () => this.owner.select(pathOf(bytes)));
      part("changes").append(row);
    }
    if (changes.length > 0) {
      const save = make("button", "save", `Download ${count(changes.length, "change")}`);
      save.addEventListener("click", () => download("changes.tar", layer));
      part("changes").append(save);
    }
    this.owner.keep(outcome);
  }
}
