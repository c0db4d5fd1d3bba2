// `sandtree/worker`: all that `sandtree` has, with a `Job` that lives in a Worker.

export * from "../index.js";
export type { FileSystem } from "./outside/fs.js";
export type { Input } from "./outside/input.js";
export { Job, type Calls } from "./outside/job.js";
export type { Output, RunOptions } from "./outside/running.js";
