// The panel that makes the five calls on a path, and shows each answer or errno.

import { ErrnoError, type Calls, type CallPath, type Job, type PathconfName } from "sandtree";

import { count, element, messageOf, visible } from "./page.js";
import { bytesOf, textOf, type Path } from "./paths.js";

const PATHCONF_NAMES: Exclude<PathconfName, number>[] = [
  ...(["PC_NAME_MAX", "PC_PATH_MAX", "PC_LINK_MAX", "PC_THREAD_SAFE", "PC_PIPE_BUF", "PC_ACL", "PC_ACL_MAX"] as const),
  ...(["PC_MAX_CANON", "PC_MAX_INPUT", "PC_POSIX_CHOWN_RESTRICTED", "PC_POSIX_NO_TRUNC", "PC_POSIX_VDISABLE"] as const),
];
const ENTRIES_MAX = 100;
const READ_MAX = 4096;

const input = (id: string) => element(id, HTMLInputElement);
const quoted = (text: string) => visible(JSON.stringify(text));

function closing(calls: Calls, fd: number, use: (fd: number) => string): string {
  try {
    return use(fd);
  } finally {
    calls.close(fd);
  }
}

const CALLS: Record<string, (calls: Calls, path: CallPath) => string> = {
  lstat(calls, path) {
    const { fileType, size, mode, nlink, ino, uid, gid } = calls.lstat(path);
    const facts = [count(Number(size), "byte"), `mode ${mode.toString(8).padStart(4, "0")}`, count(nlink, "link")];
    return [fileType, ...facts, `inode ${ino}`, `owner ${uid}:${gid}`].join(", ");
  },

  readlink(calls, path) {
    const { length, text } = calls.readlink(path, Number(input("readlink-size").value));
    return `${quoted(text)}, length ${length}`;
  },

  readdir: (calls, path) =>
    closing(calls, calls.opendir(path), (fd) => {
      const names = [];
      for (let entry; names.length <= ENTRIES_MAX && (entry = calls.readdir(fd));) names.push(visible(entry.text));
      return names.fill("…", ENTRIES_MAX).join("  ");
    }),

  readv(calls, path) {
    const lengths = input("readv-lengths")
      .value.split(/[\s,]+/)
      .filter(Boolean)
      .map(Number);
    if (!lengths.every((length) => length <= READ_MAX))
      throw new Error(`Give lengths of up to ${READ_MAX}, as in 8 16.`);
    return closing(calls, calls.open(path, { read: true, nonblock: true }), (fd) =>
      calls
        .readv(fd, lengths)
        .map((bytes) => quoted(new TextDecoder().decode(bytes)))
        .join(" "),
    );
  },

  pathconf: (calls, path) =>
    String(calls.pathconf(path, element("pathconf-name", HTMLSelectElement).value as PathconfName)),
};

function explain(error: unknown): string {
  if (!(error instanceof ErrnoError)) return messageOf(error);
  const words = /: ([^,]*)/.exec(error.message)?.[1] ?? "";
  return `${error.code} (${String(error.errno)}) ${words}${error.reason ? `, ${error.reason.name}` : ""}`;
}

export class CallsPanel {
  readonly #field = input("call-path");
  #job: Job | undefined;
  /** The chosen file's exact name, until the field is edited. */
  #chosen: Uint8Array | undefined;

  constructor() {
    const form = element("call-form", HTMLFormElement);
    element("pathconf-name", HTMLSelectElement).append(...PATHCONF_NAMES.map((name) => new Option(name)));
    this.#field.addEventListener("input", () => (this.#chosen = undefined));
    form.addEventListener("input", () => this.#update());
    form.addEventListener("submit", (event) => event.preventDefault());
  }

  choose(path: Path): void {
    [this.#field.value, this.#chosen] = [textOf(path), bytesOf(path)];
    this.#update();
  }

  show(job: Job): void {
    this.#job = job;
    this.#update();
  }

  #update(): void {
    if (!this.#job) return;
    for (const [name, call] of Object.entries(CALLS)) {
      const output = element(name, HTMLOutputElement);
      try {
        [output.value, output.className] = [call(this.#job.calls, this.#chosen ?? this.#field.value), ""];
      } catch (error) {
        [output.value, output.className] = [explain(error), "bad"];
      }
    }
  }
}
