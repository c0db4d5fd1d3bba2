import { platform } from "../platform.js";

export * from "../index.js";

async function load(url: URL): Promise<WebAssembly.Module> {
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url.href}: status ${response.status}`);
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

// Bundlers know this form, and copy the file.
platform.loadFilesystem = () => load(new URL("./filesystem.wasm", import.meta.url));
platform.loadArchiveReader = () => load(new URL("./archive.wasm", import.meta.url));
