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

async function bundle(): Promise<void> {
  await build({
    entryPoints: { index: "src/platforms/web.ts", node: "src/platforms/node.ts", workerd: "src/platforms/workerd.ts" },
    external: ["node:*", "*.wasm"],
    plugins: [embedding],
    outdir: "dist",
    chunkNames: "chunks/[name]-[hash]",
    bundle: true,
    splitting: true,
    format: "esm",
    target: "es2022",
    minify: true,
    lineLimit: 120,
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
  const used = tsc("--ignoreConfig", "--listFilesOnly", "--module", "nodenext", "dist/types/index.d.ts");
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
