// The synchronous functions, on which all the others stand.

import type { Component } from "../component/component.js";
import type { Mode, PathLike } from "./arguments.js";
import { attributeFunctions } from "./attributes.js";
import { copyFunctions } from "./copy.js";
import { directoryFunctions } from "./directories.js";
import { unsupported } from "./errors.js";
import { fileFunctions } from "./files.js";
import { globFunctions } from "./glob.js";
import { nameFunctions } from "./names.js";
import { Tree } from "./tree.js";

export function syncFunctions(component: Component) {
  const tree = new Tree(component);
  const [names, directories] = [nameFunctions(tree), directoryFunctions(tree)];
  return {
    ...fileFunctions(tree),
    ...attributeFunctions(tree),
    ...names,
    ...directories,
    ...copyFunctions(tree),
    ...globFunctions(tree),
    lchmodSync: unsupported("lchmod") as (path: PathLike, mode: Mode) => void,

    mkdtempDisposableSync(prefix: PathLike) {
      const path = directories.mkdtempSync(prefix);
      const remove = () => names.rmSync(path, { recursive: true, force: true });
      return { path, remove, [Symbol.dispose]: remove } as { path: string; remove: () => void };
    },
  };
}

export type Sync = ReturnType<typeof syncFunctions>;
