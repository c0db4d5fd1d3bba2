// Builds dist/ from src/ and from the component that the Rust host runs.

import { execFileSync } from "node:child_process";
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";

import { transpileBytes } from "@bytecodealliance/jco-transpile";
import { build } from "esbuild";

import { layouts } from "./wit.js";

const GENERATED = "src/component/generated";

async function unpackComponent(directory: string, stem: string): Promise<void> {
  const component = readFileSync(`${directory}/${stem}.wasm`);
  const { files } = await transpileBytes(component, { name: stem, instantiation: "sync", base64Cutoff: 0 });
  for (const [name, bytes] of Object.entries(files)) {
    if (name === `${stem}.core.wasm`) writeFileSync(`dist/${stem}.wasm`, bytes);
    if (!name.startsWith("interfaces/")) continue;
    const path = name.replace("interfaces", GENERATED);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes);
  }
}

function writeLayouts(): void {
  const wit = readdirSync("../wit").map((name) => readFileSync(`../wit/${name}`, "utf8"));
  const interfaces = ["calls", "adapter", "control", "images", "archive-pieces", "archive-reader"];
  writeFileSync(`${GENERATED}/layouts.ts`, layouts(wit.join("\n"), interfaces));
}

async function bundle(): Promise<void> {
  await build({
    entryPoints: { index: "src/platforms/web.ts", node: "src/platforms/node.ts", workerd: "src/platforms/workerd.ts" },
    external: ["node:*", "*.wasm"],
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
  cpSync(GENERATED, "dist/types/component/generated", { recursive: true, filter: (name) => !/layouts/.test(name) });
  // Only what the public types lead to is shipped.
  const used = tsc("--ignoreConfig", "--listFilesOnly", "--module", "nodenext", "dist/types/index.d.ts");
  for (const name of readdirSync("dist/types", { recursive: true, encoding: "utf8" })) {
    if (name.endsWith(".ts") && !used.includes(`dist/types/${name.replaceAll("\\", "/")}`))
      rmSync(`dist/types/${name}`);
  }
}

for (const directory of [GENERATED, "dist"]) {
  rmSync(directory, { recursive: true, force: true });
  mkdirSync(directory);
}
// The filesystem comes last, since it declares all of the types that the two share.
await unpackComponent("assets", "archive");
await unpackComponent("../host/assets", "filesystem");
writeLayouts();
await bundle();
declareTypes();
