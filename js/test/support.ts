// What the tests share. `cargo xtask test` builds the programs and the command that they use.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";

import { parse } from "@bytecodealliance/jco-transpile/wasm-tools";
import type { FileSystem, Job, RunOptions, Stats } from "sandtree";

export const PACKAGE = resolve(import.meta.dirname, "..");
const TARGET = resolve(PACKAGE, "..", process.env.CARGO_TARGET_DIR ?? "target");
export const PROGRAMS = join(TARGET, "programs");

export const COMMAND = join(TARGET, "release/sandtree");

export const program = (name: string) => readFileSync(join(PROGRAMS, `${name}.wasm`));
export const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

/** Assembles a program from WebAssembly's text format. */
export const assemble = async (source: string) => new Uint8Array(await parse(source));

/** Runs a program, and gives its output as text. */
export async function run(job: Job, name: string, args: string[], options: RunOptions = {}) {
  const result = await job.run(program(name), { args: [name, ...args], ...options });
  return { ...result, stdout: text(result.stdout), stderr: text(result.stderr) };
}

/** Runs tests/programs/fixtures/tool.c, which does what its arguments say. */
export const tool = (job: Job, steps: string, options?: RunOptions) =>
  run(job, "fixtures/tool", steps.split(" "), options);

const SCRATCH = mkdtempSync(join(tmpdir(), "sandtree-"));
process.once("exit", () => rmSync(SCRATCH, { recursive: true, force: true }));

/** A new directory, which goes when the process ends. */
export const scratch = () => mkdtempSync(`${SCRATCH}/`);

/** Runs shell commands in a directory, and returns their output. */
export const sh = (cwd: string, script: string) => execFileSync("sh", ["-ec", script], { cwd, maxBuffer: 1 << 28 });

/** Runs the Rust host's command. */
export const sandtree = (args: string[], input = "") => execFileSync(COMMAND, args, { input, encoding: "utf8" });

/** What the Rust host saves after a command: by default, its shell with the lines of `input`. */
export function savedByRust({
  images = [] as Uint8Array[],
  options = [] as string[],
  command = ["shell"],
  input = "",
}) {
  const directory = scratch();
  const layers = images.flatMap((bytes, index) => {
    writeFileSync(`${directory}/${index}`, bytes);
    return ["--image", `${directory}/${index}`];
  });
  const saves = ["--save", `${directory}/whole`, "--save-changes", `${directory}/changes`];
  sandtree([...command.slice(0, 1), ...options, ...layers, ...saves, ...command.slice(1)], input);
  return { whole: readFileSync(`${directory}/whole`), changes: readFileSync(`${directory}/changes`) };
}

type Field = "mode" | "nlink" | "uid" | "gid" | "size" | `${string}Ms`;

/** Each path below the root, with the named parts of its status. A directory's size is left out. */
export function describeTree(fs: FileSystem, fields: readonly Extract<keyof Stats, Field>[]): Record<string, object> {
  const describe = (path: Buffer) => {
    const stats = fs.lstatSync(path);
    const shown = fields
      .filter((field) => field !== "size" || !stats.isDirectory())
      .map((field) => [field, stats[field]] as const);
    const contents = stats.isSymbolicLink()
      ? fs.readlinkSync(path)
      : stats.isFile() && stats.size < 1 << 20 && fs.readFileSync(path, "utf8");
    return [path.toString(), { ...Object.fromEntries(shown), contents }] as const;
  };
  const paths = fs.readdirSync("/", { recursive: true, encoding: "buffer" });
  return Object.fromEntries(paths.map((path) => describe(Buffer.concat([Buffer.from("/"), path]))));
}
