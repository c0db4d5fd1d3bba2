import { platform } from "../platform.js";
// workerd compiles WebAssembly only when it loads a Worker.
import archiveReader from "./archive.wasm";
import filesystem from "./filesystem.wasm";

export * from "../index.js";

platform.loadFilesystem = () => Promise.resolve(filesystem);
platform.loadArchiveReader = () => Promise.resolve(archiveReader);
