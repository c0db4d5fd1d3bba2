// The standard streams of `job.wasi`: the embedder's own, the process's descriptors, or the console.

import { platform } from "../platform.js";
import { Streams, toSink, type Input, type Output } from "../wasi/streams.js";
import { toCount } from "../values.js";

/** A longer line is logged in parts, so that a program cannot fill the host's memory with one. */
const LINE_MAX = 64 << 10;

/** Logs output a line at a time. */
class ConsoleLines {
  readonly #decoder = new TextDecoder();
  #rest = "";

  constructor(private readonly method: "log" | "error") {}

  readonly write: Output = (bytes) => {
    const [first = "", ...others] = this.#decoder.decode(bytes, { stream: true }).split("\n");
    this.#rest += first;
    for (const next of others) this.#log(next);
    if (this.#rest.length >= LINE_MAX) this.#log("");
  };

  flush(): void {
    this.#rest += this.#decoder.decode();
    if (this.#rest) this.#log("");
  }

  #log(next: string): void {
    console[this.method]("%s", this.#rest);
    this.#rest = next;
  }
}

export class Stdio {
  readonly streams: Streams;
  readonly #consoles = [new ConsoleLines("log"), new ConsoleLines("error")] as const;

  constructor(stdin: Input | number = 0, stdout: Output | number = 1, stderr: Output | number = 2) {
    this.streams = new Streams(this.#input(stdin), this.#sink(stdout, "stdout"), this.#sink(stderr, "stderr"));
  }

  #input(from: Input | number): Input {
    if (typeof from !== "number") return from;
    const fd = toCount(from, "stdin");
    return (wanted) => platform.descriptors?.read(fd, wanted);
  }

  #sink(to: Output | number, name: string) {
    if (typeof to !== "number") return toSink(to, name);
    const [fd, { descriptors }] = [toCount(to, name), platform];
    return toSink(descriptors ? (bytes) => descriptors.write(fd, bytes) : this.#consoles[fd === 2 ? 1 : 0].write, name);
  }

  /** Logs what is left of the last lines. */
  flush(): void {
    for (const lines of this.#consoles) lines.flush();
  }
}
