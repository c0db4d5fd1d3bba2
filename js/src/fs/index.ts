import type { Component } from "../component/component.js";
import { callbackFunctions, type Callbacks } from "./async/callbacks.js";
import { later } from "./async/later.js";
import { promiseFunctions, type Promises } from "./async/promises.js";
import { streamFunctions, type Streams } from "./async/streams.js";
import { constants } from "./constants.js";
import { Dir } from "./directories.js";
import { Dirent, Stats } from "./stats.js";
import { syncFunctions, type Sync } from "./sync.js";

/** node:fs, over a job's tree. Its functions need no `this`, so they may be destructured. */
export type FileSystem = Sync &
  Callbacks &
  Streams & {
    constants: typeof constants;
    promises: Promises;
    Dir: typeof Dir;
    Dirent: typeof Dirent;
    Stats: typeof Stats;
  };

/** @internal */
export function createFileSystem(component: Component): FileSystem {
  const sync = syncFunctions(component);
  const call = later(sync);
  const promises = promiseFunctions(call);
  const { F_OK, R_OK, W_OK, X_OK } = constants;
  const values = { F_OK, R_OK, W_OK, X_OK, constants, promises, Dir, Dirent, Stats };
  return { ...sync, ...callbackFunctions(call, promises), ...streamFunctions(call), ...values };
}
