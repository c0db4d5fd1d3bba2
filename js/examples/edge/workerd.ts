// Starts a Worker in workerd on the loopback address, bundled as wrangler would bundle it.

import { dirname, extname } from "node:path";

import { build } from "esbuild";
import { Miniflare } from "miniflare";

import config from "./wrangler.json" with { type: "json" };

interface Options {
  durableObjects?: Record<string, { className: string; useSQLite: boolean }>;
  durableObjectsPersist?: string;
  port?: number;
}

export async function startWorker(entry: string, options: Options = {}) {
  const { outputFiles } = await build({
    entryPoints: [entry],
    outdir: dirname(entry),
    bundle: true,
    format: "esm",
    conditions: ["workerd"],
    loader: { ".wasm": "copy" },
    write: false,
  });
  const isWasm = (file: { path: string }) => extname(file.path) === ".wasm";
  // The first module is the Worker.
  const modules = outputFiles
    .sort((one, other) => Number(isWasm(one)) - Number(isWasm(other)))
    .map(
      (file) =>
        ({
          type: isWasm(file) ? "CompiledWasm" : "ESModule",
          path: file.path,
          contents: new Uint8Array(file.contents),
        }) as const,
    );
  const worker = new Miniflare({
    ...options,
    modules,
    modulesRoot: dirname(entry),
    compatibilityDate: config.compatibility_date,
    host: "127.0.0.1",
    cf: false,
  });
  return { url: await worker.ready, stop: () => worker.dispose() };
}

/** Starts the example, with its sandboxes in a directory. Port 0 is any that is free. */
export const startExample = (state: string, port = 0) =>
  startWorker(`${import.meta.dirname}/${config.main}`, {
    durableObjects: { SANDBOXES: { className: "Sandbox", useSQLite: true } },
    durableObjectsPersist: state,
    port,
  });
