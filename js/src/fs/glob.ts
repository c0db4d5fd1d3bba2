// Finding names by patterns: `*`, `?`, `[a-z]`, `**`, `{a,b}`, and groups such as `@(a|b)`.

import { join, normalize, toPath, type PathLike } from "./arguments.js";
import { invalidType, orNothing, show } from "./errors.js";
import { Dirent } from "./stats.js";
import type { Entry, Tree } from "./tree.js";

export interface GlobOptions {
  cwd?: PathLike | undefined;
  withFileTypes?: boolean | undefined;
  /** Patterns, or a function that is given each path or `Dirent`. What is excluded is not entered. */
  exclude?: readonly string[] | ((entry: never) => boolean) | undefined;
}

export type Match<Options> = Options extends { withFileTypes: true } ? Dirent : string;

function expandBraces(pattern: unknown): string[] {
  if (typeof pattern !== "string") throw invalidType("pattern", "of type string", pattern);
  const [, before, choices, after] = /^(.*)\{([^{}]*,[^{}]*)\}(.*)$/s.exec(pattern) ?? [];
  return choices?.split(",").flatMap((choice) => expandBraces([before, choice, after].join(""))) ?? [pattern];
}

const toSource = (part: string): string =>
  part.replace(/([@?*+!])\(([^()]*)\)|\[([!^]?)(.[^\]]*)\]|\W/gsu, (all, ...[count, group, not, set]: string[]) => {
    if (set) return `[${not && "^"}${set.replace(/[\\\]]/g, "\\$&")}]`;
    if (!count) return { "*": ".*", "?": "." }[all] ?? all.replace(/[$()+.[\\\]^{|}]/, "\\$&");
    const choices = `(?:${(group ?? "").split("|").map(toSource).join("|")})`;
    return count === "!" ? `(?!${choices}(?:$|\\.)).*` : choices + count.replace("@", "");
  });

export function globFunctions(tree: Tree) {
  /** The paths that match, as binary strings, with their types. */
  function search(patterns: unknown, cwd: string, isExcluded: (entry: Entry) => boolean): Map<string, Entry> {
    const found = new Map<string, Entry>();
    const place = (path: string) => (path.startsWith("/") ? path : join(cwd, path));
    const visit = (path: string, [part, ...rest]: string[]): void => {
      const below = (name: string) => (path ? join(path, name) : name);
      if (part === undefined) {
        const type = orNothing(() => tree.stat(place(path), false))?.fileType;
        const name = path.replace(/(?<=.)\/$/, "") || ".";
        if (type && !isExcluded({ name, type })) found.set(name, { name, type });
      } else if (!/[*?[(]/.test(part)) {
        visit(part === "." ? path : below(toPath(part)), rest);
      } else {
        const wanted = new RegExp(`^${part.startsWith(".") ? "" : "(?!\\.)"}${toSource(part)}$`, "su");
        if (part === "**") visit(path && join(path, ""), rest);
        for (const { name, type } of orNothing(() => tree.list(place(path))) ?? []) {
          if (!wanted.test(show(name)) || isExcluded({ name: below(name), type })) continue;
          if (part === "**" && type === "directory") visit(below(name), [part, ...rest]);
          else if (part !== "**" || rest.length === 0) visit(below(name), rest);
        }
      }
    };
    for (const pattern of [patterns].flat().flatMap(expandBraces))
      visit(pattern.startsWith("/") ? "/" : "", pattern.split("/"));
    return found;
  }

  return {
    globSync: <Options extends GlobOptions | undefined = undefined>(
      pattern: string | readonly string[],
      options?: Options,
    ): Match<Options>[] => {
      const { cwd = "/", withFileTypes, exclude = [] } = options ?? {};
      const top = normalize(toPath(cwd, "options.cwd"));
      const present = ({ name, type }: Entry) => {
        if (!withFileTypes) return show(name);
        const path = show(normalize(name.startsWith("/") ? name : join(top, name)));
        return new Dirent(path.slice(path.lastIndexOf("/") + 1), type, normalize(`${path}/..`));
      };
      const excluded = search(typeof exclude === "function" ? [] : exclude, top, () => false);
      const isExcluded = (entry: Entry) =>
        typeof exclude === "function" ? exclude(present(entry) as never) : excluded.has(entry.name);
      return Array.from(search(pattern, top, isExcluded).values(), present) as Match<Options>[];
    },
  };
}
