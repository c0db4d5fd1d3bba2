// Shows one file.

import type { Job, Stats } from "sandtree";

import { count, element, visible } from "./page.js";
import { bytesOf, textOf, type Path } from "./paths.js";

const TEXT_MAX = 128 << 10;
const DUMP_MAX = 4 << 10;
const DUMP_WIDTH = 8;
const NAMES_MAX = 2000;

function hexDump(bytes: Uint8Array): string {
  const hex = (number: number, digits: number) => number.toString(16).padStart(digits, "0");
  const lines = [];
  for (let at = 0; at < bytes.length; at += DUMP_WIDTH) {
    const row = [...bytes.subarray(at, at + DUMP_WIDTH)];
    const letters = String.fromCharCode(...row).replace(/[^ -~]/g, ".");
    lines.push(
      `${hex(at, 4)}  ${row
        .map((byte) => hex(byte, 2))
        .join(" ")
        .padEnd(3 * DUMP_WIDTH)} ${letters}`,
    );
  }
  return lines.join("\n");
}

function fileText({ fs }: Job, path: Uint8Array, size: number): string {
  const start = new Uint8Array(Math.min(size, TEXT_MAX));
  const fd = fs.openSync(path);
  fs.readSync(fd, start);
  fs.closeSync(fd);
  const isBinary = start.includes(0);
  const shown = isBinary ? start.subarray(0, DUMP_MAX) : start;
  const rest = size > shown.length ? `\n… and ${count(size - shown.length, "more byte")}` : "";
  return (isBinary ? hexDump(shown) : new TextDecoder().decode(shown)) + rest;
}

function describe(job: Job, path: Uint8Array, stats: Stats): [facts: string, contents: string] {
  if (stats.isFile()) return [count(stats.size, "byte"), fileText(job, path, stats.size)];
  if (stats.isSymbolicLink()) return ["symbolic link", `→ ${visible(job.fs.readlinkSync(path))}`];
  if (!stats.isDirectory()) return [stats.isFIFO() ? "FIFO" : "device", ""];
  const names = job.fs.readdirSync(path).map(visible);
  return [count(names.length, "entry", "entries"), names.slice(0, NAMES_MAX).join("\n")];
}

export function view(job: Job, path: Path): void {
  const stats = job.fs.lstatSync(bytesOf(path));
  const [facts, contents] = describe(job, bytesOf(path), stats);
  element("viewer-title", HTMLElement).textContent = visible(textOf(path));
  element("viewer-facts", HTMLElement).textContent = `${facts} · ${(stats.mode & 0o7777).toString(8).padStart(4, "0")}`;
  element("contents", HTMLElement).textContent = contents;
}
