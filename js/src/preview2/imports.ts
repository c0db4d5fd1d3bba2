// `job.componentImports`: all that a component imports, as `jco transpile --instantiation` asks for it.

import { toText } from "../bytes.js";
import type { Component } from "../component/component.js";
import { Stdio } from "../run/stdio.js";
import { encodeArgs, encodeEnv } from "../run/strings.js";
import { requireKnown, requireObject, type Environment } from "../values.js";
import type { Input, Output } from "../wasi/streams.js";
import { Caller } from "./caller.js";
import { errorCode, giveFailuresCodes } from "./convert.js";
import { Descriptor } from "./descriptor.js";
import { DirectoryEntryStream, OpenFile } from "./file.js";
import { defineIo, DISPOSE, type Interfaces, type Io } from "./io.js";
import { nativeInterfaces } from "./native.js";
import type { Seat } from "./seat.js";
import { clocks, commandLine, environment, noNetwork, randomness } from "./surroundings.js";

export interface ComponentOptions {
  /** The arguments, starting with the program's name. */
  args?: readonly string[];
  env?: Environment;
  /** Standard input. Empty by default. */
  stdin?: Input;
  /** Defaults to Node's descriptor 1, or else to `console.log`. */
  stdout?: Output;
  /** Defaults to Node's descriptor 2, or else to `console.error`. */
  stderr?: Output;
  /** What preview2-shim's `getImportObject` gave. It then serves all but the filesystem and the options above. */
  shim?: object;
}

type Wasi =
  | `cli/${"environment" | "exit" | `${"" | "terminal-"}std${"in" | "out" | "err"}` | `terminal-${"in" | "out"}put`}`
  | `clocks/${"wall" | "monotonic"}-clock`
  | `filesystem/${"types" | "preopens"}`
  | `http/${"types" | "outgoing-handler"}`
  | `io/${"error" | "poll" | "streams"}`
  | `random/${"random" | "insecure" | "insecure-seed"}`
  | `sockets/${`${"" | "instance-"}network` | "ip-name-lookup" | `${"tcp" | "udp"}${"" | "-create-socket"}`}`;

type Patch = `${"" | 1}${0 | 1 | 2 | 3 | 4 | 5 | 6 | 7 | 8 | 9}`;

/** jco's code asks for a name without its version, but jco's types ask for one with it. */
type Name = `wasi:${Wasi}${"" | `@0.2.${Patch}`}` | `sandtree:fs/${"calls" | "threads" | "types"}${"" | "@0.1.0"}`;

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- jco makes types of its own for each component.
export type ComponentImports = Record<Name, any> & {
  /** Closes the files that the component has left open. */
  close(): void;
};

/** The engine optimizes for classes, so instances share them. */
let ownIo: Io | undefined;

/** Frees the seat of a component that was dropped with files open. */
let abandoned: FinalizationRegistry<Seat> | undefined;

/** @internal */
export function componentImports(
  component: Component,
  options: ComponentOptions,
  job: { env?: Environment; cwd?: string },
): ComponentImports {
  requireKnown(options, ["args", "env", "stdin", "stdout", "stderr", "shim"]);
  requireObject(options.shim ?? {}, "shim");
  const shim = options.shim as Interfaces | undefined;
  if (shim && !shim["wasi:io/streams"]) throw new TypeError("shim must be what `getImportObject()` gives, unversioned");
  giveFailuresCodes();
  const stdio = new Stdio(options.stdin ?? "", options.stdout, options.stderr);
  const caller = new Caller(component, stdio.streams, stdio.flush.bind(stdio));
  const io = shim ? defineIo(shim) : (ownIo ??= defineIo());
  const ownEnvironment = environment(encodeArgs(options.args ?? ["program"]), encodeEnv(job.env, options.env), job.cwd);
  const cli = commandLine(caller, io);

  const close = caller.seat.leave.bind(caller.seat);
  const imports = {
    "wasi:io/error": io,
    "wasi:io/streams": io,
    ...{ ...cli, ...clocks(io), ...randomness(caller), ...noNetwork(), ...shim },
    ...nativeInterfaces(caller),
    "wasi:io/poll": { ...io, ...shim?.["wasi:io/poll"], poll: io.poll },
    "wasi:cli/environment": {
      ...ownEnvironment,
      ...shim?.["wasi:cli/environment"],
      ...(options.args && { getArguments: ownEnvironment.getArguments }),
      ...((options.env ?? job.env) && { getEnvironment: ownEnvironment.getEnvironment }),
      initialCwd: ownEnvironment.initialCwd,
    },
    "wasi:filesystem/types": {
      Descriptor,
      DirectoryEntryStream,
      filesystemErrorCode: (error: unknown) => (error instanceof io.Error ? errorCode(error.errno) : undefined),
    },
    "wasi:filesystem/preopens": {
      getDirectories: () =>
        caller.seat
          .take()
          .map(([, name], index) => [new Descriptor(new OpenFile(caller, undefined, index), io), toText(name)]),
    },
  };
  for (const name of ["stdin", "stdout", "stderr"] as const)
    if (options[name] !== undefined) Object.assign(imports, { [`wasi:cli/${name}`]: cli[`wasi:cli/${name}`] });
  if ("FinalizationRegistry" in globalThis)
    (abandoned ??= new FinalizationRegistry((seat) => seat.leave())).register(caller, caller.seat);
  return Object.defineProperties(imports, { close: { value: close }, [DISPOSE]: { value: close } }) as never;
}
