// Components, as jco gives them to users.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

import { transpileBytes } from "@bytecodealliance/jco-transpile";

/** Does what `jco transpile --instantiation --name app` does, and returns the path of the script. */
export async function transpile(component: string, directory: string): Promise<string> {
  const { files } = await transpileBytes(readFileSync(component), { name: "app", instantiation: "async" });
  for (const [name, bytes] of Object.entries(files)) {
    mkdirSync(dirname(`${directory}/${name}`), { recursive: true });
    writeFileSync(`${directory}/${name}`, bytes);
  }
  writeFileSync(`${directory}/package.json`, '{ "type": "module" }');
  return `${directory}/app.js`;
}

const compiled = new Map<string, Promise<WebAssembly.Module>>();

/** Instantiates a transpiled command, and returns its `run`. */
export async function instantiate(script: string, imports: object): Promise<() => void> {
  const app = (await import(script)) as { instantiate(...args: unknown[]): Promise<{ run: { run: () => void } }> };
  function load(name: string) {
    const path = script.replace("app.js", name);
    if (!compiled.has(path)) compiled.set(path, WebAssembly.compile(readFileSync(path)));
    return compiled.get(path);
  }
  return (await app.instantiate(load, imports)).run.run;
}

/** preview2-shim's imports as a browser gets them, with an empty `/work` in memory. */
export async function browserShim(args: string[]): Promise<Record<string, object>> {
  const entry = import.meta.resolve("@bytecodealliance/preview2-shim").replace("/nodejs/", "/browser/");
  const shim = (await import(entry)) as Record<string, Record<string, (config?: object) => Record<string, object>>>;
  const write = (bytes: Uint8Array) => process.stdout.write(bytes);
  const cli = shim.cli?.createCli?.({ arguments: args, stdout: { write }, stderr: { write } });
  shim.filesystem?._setPreopens?.({ "/work": { dir: {} } });
  const interfaces = Object.entries({ ...shim, cli }).flatMap(([name, members]) =>
    Object.entries(members ?? {}).map(([member, value]) => [
      `wasi:${name}/${member.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`,
      value,
    ]),
  );
  return Object.fromEntries(interfaces) as Record<string, object>;
}
