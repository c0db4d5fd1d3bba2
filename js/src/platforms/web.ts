import { platform } from "../platform.js";

export * from "../index.js";

platform.loadFilesystem = async () => {
  // Bundlers know this form, and copy the file.
  const url = new URL("./filesystem.wasm", import.meta.url);
  const response = await fetch(url);
  if (!response.ok) throw new Error(`cannot load ${url.href}: status ${response.status}`);
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
};
