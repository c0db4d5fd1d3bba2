// The panel that runs a program, with its terminal and its trace.

import type { Job, TraceEvent } from "sandtree";
import type { Job as WorkerJob } from "sandtree/worker";

import { ARGUMENTS, PROGRAMS, SHELL } from "./example.js";
import { element, make, messageOf, moveAmong, visible } from "./page.js";
import { Terminal } from "./terminal.js";

/** The trace shows this many of the last calls, and is drawn at most this often, in milliseconds. */
const TRACE_MAX = 1000;
const TRACE_PERIOD = 200;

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

export class Runner {
  readonly #program = element("program-name", HTMLSelectElement);
  readonly #args = element("args", HTMLInputElement);
  readonly #stop = element("stop", HTMLButtonElement);
  readonly #terminal = new Terminal(part("screen"), () => void this.stop());
  #job: WorkerJob | undefined;
  #stopper: AbortController | undefined;
  #lastRun = Promise.resolve();
  #trace: string[] = [];
  #calls = 0;
  #isTraceDue = false;

  /** `paused` is called when the program waits for input, and when it has ended. */
  constructor(private readonly paused: () => Promise<void>) {
    setUpTabs();
    this.#stop.addEventListener("click", () => void this.stop());
    this.#program.addEventListener("change", () => this.#choose(this.#program.value));
    part("run-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#terminal.focus();
      this.#start();
    });
  }

  /** Lists the programs that a tree has. */
  offer({ fs }: Job): void {
    const isListable = fs.statSync(PROGRAMS, { throwIfNoEntry: false })?.isDirectory();
    const [names, chosen] = [isListable ? fs.readdirSync(PROGRAMS) : [], this.#program.value];
    if (names.join("/") === Array.from(this.#program.options, ({ value }) => value).join("/")) return;
    this.#program.replaceChildren(...names.map((name) => new Option(visible(name), name)));
    if (names.includes(chosen)) this.#program.value = chosen;
    else this.#choose(SHELL);
  }

  /** Goes on with another job. If `path` is a program, that is chosen. */
  use(job: WorkerJob, path = ""): void {
    this.#job = job;
    if (path.startsWith(`${PROGRAMS}/`)) this.#choose(path.slice(PROGRAMS.length + 1));
    if (this.#program.value === SHELL) this.#start();
  }

  stop(): Promise<void> {
    this.#stopper?.abort(new Error("Stopped"));
    return this.#lastRun;
  }

  #choose(name: string): void {
    [this.#program.value, this.#args.value] = [name, ARGUMENTS[name] ?? ""];
  }

  #start(): void {
    const [job, earlier, stopper] = [this.#job, this.stop(), new AbortController()];
    this.#stopper = stopper;
    if (job) this.#lastRun = earlier.then(() => this.#run(job, stopper.signal));
  }

  async #run(job: WorkerJob, signal: AbortSignal): Promise<void> {
    const [name, seconds] = [this.#program.value, element("timeout", HTMLInputElement).valueAsNumber];
    const write = (bytes: Uint8Array) => this.#terminal.write(bytes);
    let isOver = false;
    this.#terminal.clear();
    [this.#trace, this.#calls] = [[], 0];
    this.#drawTrace();
    this.#show("Running", { isRunning: true });
    try {
      await job.setTrace((event) => this.#note(event));
      const { status, error } = await job.run(await job.fs.readFile(`${PROGRAMS}/${name}`), {
        args: [name, ...splitWords(this.#args.value)],
        terminal: true,
        // The next line may start a loop, in which the job would answer nothing.
        stdin: () => this.paused().then(() => (isOver ? undefined : this.#terminal.read())),
        stdout: write,
        stderr: write,
        timeout: seconds > 0 ? seconds * 1000 : undefined,
        signal,
      });
      this.#show(`Exit status ${status}${error ? ` (${error.message})` : ""}`, { isBad: status !== 0 });
    } catch (error) {
      this.#show(messageOf(error), { isBad: !signal.aborted });
    }
    isOver = true;
    void this.paused();
  }

  #show(status: string, { isRunning = false, isBad = false }): void {
    Object.assign(part("status"), { textContent: status, className: isBad ? "aside bad" : "aside" });
    if (!isRunning && document.activeElement === this.#stop) part("run").focus();
    this.#stop.disabled = !isRunning;
  }

  #note({ thread, line }: TraceEvent): void {
    this.#calls++;
    if (this.#trace.push(`[${thread}] ${line}\n`) > 2 * TRACE_MAX) this.#trace.splice(0, TRACE_MAX);
    if (!this.#isTraceDue) setTimeout(() => this.#drawTrace(), TRACE_PERIOD);
    this.#isTraceDue = true;
  }

  #drawTrace(): void {
    this.#isTraceDue = false;
    const lines = this.#trace.slice(-TRACE_MAX);
    part("trace").replaceChildren(...lines.map((line) => (/ = -1 /.test(line) ? make("span", "bad", line) : line)));
    part("trace-count").textContent = this.#calls > 0 ? String(this.#calls) : "";
  }
}
