// Builds dist/ from src/ and from the component that the Rust host runs.

import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { brotliCompressSync } from "node:zlib";

import { transpileBytes } from "@bytecodealliance/jco-transpile";
import { build, type Plugin } from "esbuild";

async function unpackComponent(directory: string, name: string): Promise<void> {
  const component = readFileSync(`${directory}/${name}.wasm`);
  const { files } = await transpileBytes(component, { name, instantiation: "sync", base64Cutoff: 0 });
  writeFileSync(`dist/${name}.wasm`, files[`${name}.core.wasm`] ?? "");
}

const embedding: Plugin = {
  name: "embedding",
  setup(build) {
    build.onResolve({ filter: /\.wasm\.br$/ }, ({ path }) => ({ path, namespace: "embedded" }));
    build.onLoad({ filter: /./, namespace: "embedded" }, ({ path }) => ({
      contents: brotliCompressSync(readFileSync(`dist/${path.replace(/\.br$/, "")}`)),
      loader: "base64",
    }));
  },
};

/** What runs in a Worker is one script, kept as text, so that no bundler or server has to know of it. */
async function workerScript(): Promise<string> {
  const options = { bundle: true, target: "es2022", minify: true, write: false } as const;
  const { outputFiles } = await build({
    ...options,
    entryPoints: ["src/worker/inside/main.ts"],
    external: ["node:*", "*/store.js"],
  });
  return outputFiles[0]?.text ?? "";
}

/** An entry point that imports a platform's must leave that one's code in its own file, beside the WebAssembly. */
const platformsStay: Plugin = {
  name: "platforms stay",
  setup: (build) =>
    build.onResolve({ filter: /^\.\.\/platforms\// }, ({ path }) => ({
      path: path.endsWith("node.js") ? "./node.js" : "./index.js",
      external: true,
    })),
};

async function bundle(): Promise<void> {
  await build({
    entryPoints: {
      index: "src/platforms/web.ts",
      node: "src/platforms/node.ts",
      workerd: "src/platforms/workerd.ts",
      worker: "src/worker/web.ts",
      "worker-node": "src/worker/node.ts",
    },
    define: { WORKER_SCRIPT: JSON.stringify(await workerScript()) },
    external: ["node:*", "*.wasm"],
    plugins: [embedding, platformsStay],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    minify: true,
    lineLimit: 500,
    legalComments: "none",
  });
  for (const name of ["LICENSE-MIT", "LICENSE-APACHE"]) cpSync(`../${name}`, `dist/${name}`);
  cpSync("assets/NOTICES.txt", "dist/NOTICES.txt");
}

function declareTypes(): void {
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  const tsc = (...args: string[]) => execFileSync(process.execPath, [compiler, ...args], { encoding: "utf8" });
  tsc("--project", "tsconfig.types.json", "--noCheck");
  // Only what the public types lead to is shipped.
  const used = tsc("--ignoreConfig", "--listFilesOnly", "--module", "nodenext", "dist/types/worker/index.d.ts");
  for (const name of readdirSync("dist/types", { recursive: true, encoding: "utf8" })) {
    if (name.endsWith(".ts") && !used.includes(`dist/types/${name.replaceAll("\\", "/")}`))
      rmSync(`dist/types/${name}`);
  }
}

rmSync("dist", { recursive: true, force: true });
mkdirSync("dist");
await unpackComponent("assets", "archive");
await unpackComponent("../host/assets", "filesystem");
await bundle();
declareTypes();
