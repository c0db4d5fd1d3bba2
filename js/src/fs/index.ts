import type { Component } from "../component/component.js";
import { attributeFunctions } from "./attributes.js";
import { constants } from "./constants.js";
import { copyFunctions } from "./copy.js";
import { Dir, directoryFunctions } from "./directories.js";
import { fileFunctions } from "./files.js";
import { nameFunctions } from "./names.js";
import { Dirent, Stats } from "./stats.js";
import { Tree } from "./tree.js";

export function createFileSystem(component: Component) {
  const tree = new Tree(component);
  return {
    constants,
    Dir,
    Dirent,
    Stats,
    ...fileFunctions(tree),
    ...attributeFunctions(tree),
    ...nameFunctions(tree),
    ...directoryFunctions(tree),
    ...copyFunctions(tree),
  };
}

/** node:fs's synchronous functions, over a job's tree. They need no `this`, so they may be destructured. */
export type FileSystem = ReturnType<typeof createFileSystem>;
