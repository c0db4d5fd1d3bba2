// One round of the benchmark, in a process of its own: `hosts.ts HOST PROGRAM SCALE`.

import { mkdtempSync, existsSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

import { browserShim, instantiate } from "../test/jco.js";

/** Each runs the program over an empty `/work`, with its output going to this process's. */
export const HOSTS = {
  async sandtree(module: WebAssembly.Module, args: string[]) {
    const { Job } = await import("sandtree");
    const job = await Job.create();
    job.fs.mkdirSync("/work");
    await job.run(module, {
      args,
      stdout: (bytes) => process.stdout.write(bytes),
      stderr: (bytes) => process.stderr.write(bytes),
    });
  },

  async browser_wasi_shim(module: WebAssembly.Module, args: string[]) {
    const { ConsoleStdout, File, OpenFile, PreopenDirectory, WASI } = await import("@bjorn3/browser_wasi_shim");
    const outputs = [process.stdout, process.stderr].map(
      (stream) => new ConsoleStdout((bytes) => stream.write(bytes.slice())),
    );
    const descriptors = [new OpenFile(new File([])), ...outputs, new PreopenDirectory("/work", new Map())];
    const wasi = new WASI(args, [], descriptors, { debug: false });
    const instance = await WebAssembly.instantiate(module, { wasi_snapshot_preview1: wasi.wasiImport });
    wasi.start(instance as unknown as Parameters<typeof wasi.start>[0]);
  },

  async "node:wasi"(module: WebAssembly.Module, args: string[]) {
    const { WASI } = await import("node:wasi");
    // On tmpfs, where there is one.
    const directory = mkdtempSync(join(existsSync("/dev/shm") ? "/dev/shm" : tmpdir(), "fsbench-"));
    try {
      const wasi = new WASI({ version: "preview1", args, preopens: { "/work": directory } });
      wasi.start(await WebAssembly.instantiate(module, wasi.getImportObject() as WebAssembly.Imports));
    } finally {
      rmSync(directory, { recursive: true });
    }
  },
};

/** The same for a component, of which each is given the script that jco made. */
export const COMPONENT_HOSTS = {
  async sandtree(script: string, args: string[]) {
    const job = await (await import("sandtree")).Job.create();
    job.fs.mkdirSync("/work");
    (await instantiate(script, job.componentImports({ args })))();
  },

  async "preview2-shim"(script: string, args: string[]) {
    (await instantiate(script, await browserShim(args)))();
  },
};

export const ROUND_SCRIPT = fileURLToPath(import.meta.url);

if (process.argv[1] === ROUND_SCRIPT) {
  const [host, program = "", scale = "1"] = process.argv.slice(2);
  const args = ["fsbench", "/work", scale];
  // jco's own code takes most of each call, and a whole run to warm up.
  if (program.endsWith(".js"))
    for (let run = 0; run < 2; run++) await COMPONENT_HOSTS[host as keyof typeof COMPONENT_HOSTS](program, args);
  else await HOSTS[host as keyof typeof HOSTS](await WebAssembly.compile(readFileSync(program)), args);
}
