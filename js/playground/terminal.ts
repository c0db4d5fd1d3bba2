// The terminal. WASI has no line discipline, so a line is edited here and given to the program when it is entered.

import { FitAddon } from "@xterm/addon-fit";
import { Terminal as Xterm } from "@xterm/xterm";

/** Lets a backspace go up to the previous row of a long line. */
const REVERSE_WRAP = "\x1b[?45h";
/** An escape sequence, or else one character. */
// eslint-disable-next-line no-control-regex -- Keys arrive as control characters.
const KEY = /\x1b(?:\[[0-?]*[@-~]|O?.)?|./gsu;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\u3000-\u303f\uff01-\uff60]/u;

export class Terminal {
  readonly #xterm = new Xterm({
    convertEol: true,
    cursorBlink: true,
    fontFamily: 'ui-monospace, "SF Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace',
    fontSize: 13,
    lineHeight: 1.25,
    theme: { background: "#191e1c", foreground: "#e6e9e2", cursor: "#6fd0b4", red: "#ff9c88" },
  });
  /** The characters of the line that is being typed. */
  readonly #line: string[] = [];
  readonly #history: string[] = [];
  #recalled = 0;
  /** What has been entered, and not yet read. An empty one is the end of the input. */
  #entered: string[] = [];
  #reader: ((text: string) => void) | undefined;

  constructor(
    holder: HTMLElement,
    private readonly interrupt: () => void,
  ) {
    const fit = new FitAddon();
    this.#xterm.loadAddon(fit);
    this.#xterm.open(holder);
    // Tab moves on, so that the keyboard is never trapped.
    this.#xterm.attachCustomKeyEventHandler(({ key }) => key !== "Tab");
    this.#xterm.onData((data) => data.match(KEY)?.forEach((key) => this.#press(key)));
    new ResizeObserver(() => holder.offsetWidth > 0 && fit.fit()).observe(holder);
  }

  /** Starts afresh, for another program. */
  clear(): void {
    [this.#line.length, this.#entered, this.#reader] = [0, [], undefined];
    this.#xterm.write(`\x1bc${REVERSE_WRAP}`);
  }

  focus(): void {
    this.#xterm.focus();
  }

  /** Settles when the bytes have been drawn, which holds back a program that floods. */
  write(bytes: Uint8Array): Promise<void> {
    return new Promise((drawn) => this.#xterm.write(bytes, drawn));
  }

  read(): Promise<string> {
    return new Promise((reader) => {
      this.#reader = reader;
      this.#deliver();
    });
  }

  #deliver(): void {
    if (!this.#reader || this.#entered.length === 0) return;
    this.#reader(this.#entered.shift() ?? "");
    this.#reader = undefined;
  }

  #type(text: string): void {
    this.#line.push(...Array.from(text));
    this.#xterm.write(text);
  }

  #erase(count: number): void {
    for (const character of this.#line.splice(-count).filter((character) => !/\p{M}/u.test(character)))
      this.#xterm.write(WIDE.test(character) ? "\b\b\x1b[2X" : "\b\x1b[X");
  }

  #enter(ending: string): void {
    const text = this.#line.splice(0).join("");
    if (text) this.#history.push(text);
    this.#recalled = this.#history.length;
    this.#xterm.write(ending);
    this.#entered.push(text + ending);
    this.#deliver();
  }

  #recall(step: number): void {
    this.#recalled = Math.max(0, Math.min(this.#history.length, this.#recalled + step));
    this.#erase(Infinity);
    this.#type(this.#history[this.#recalled] ?? "");
  }

  #press(key: string): void {
    const action = {
      "\r": () => this.#enter("\n"),
      "\x04": () => this.#enter(""),
      "\x03": this.interrupt,
      "\x7f": () => this.#erase(1),
      "\x15": () => this.#erase(Infinity),
      "\t": () => this.#type("    "),
      "\x1b[A": () => this.#recall(-1),
      "\x1b[B": () => this.#recall(1),
    }[key];
    if (action) action();
    else if (key >= " ") this.#type(key);
  }
}
