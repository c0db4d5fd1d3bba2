// The tree that job.fs and node:fs are compared on.

import type nodeFs from "node:fs";

export type Fs = typeof nodeFs;

process.umask(0o022);

export function plant(fs: Fs, root: string): void {
  for (const directory of ["dir/sub", "empty"]) fs.mkdirSync(`${root}/${directory}`, { recursive: true });
  for (const file of ["file", "dir/b", "dir/é", "dir/sub/a"]) fs.writeFileSync(`${root}/${file}`, `in ${file}`);
  for (const [link, target] of Object.entries({ link: "file", dangling: "none", loop: "loop", down: "dir/sub" })) {
    fs.symlinkSync(target, `${root}/${link}`);
  }
}

export function snapshot(fs: Fs, path: string): unknown {
  const stats = fs.lstatSync(path);
  if (stats.isSymbolicLink()) return fs.readlinkSync(path);
  if (stats.isFile()) return [stats.mode, stats.nlink, fs.readFileSync(path, "hex")];
  return [stats.mode, fs.readdirSync(path).map((name) => [name, snapshot(fs, `${path}/${name}`)])];
}
