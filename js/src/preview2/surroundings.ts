// WASI 0.2 apart from files: the command line, clocks and randomness, and a network that is denied.

import { toText } from "../bytes.js";
import { monotonic, timeOfDay } from "../component/clock.js";
import { programImports, WASI_MODULE, type AnyImport } from "../wasi/imports.js";
import { Exit } from "../wasi/program.js";
import { TRANSFER_MAX, type Caller } from "./caller.js";
import { datetime, refusal } from "./convert.js";
import type { Channel, Io } from "./io.js";

/** As in wasmtime. */
const RANDOM_MAX = 64 << 20;

// eslint-disable-next-line @typescript-eslint/no-extraneous-class -- A resource that can do nothing.
class None {}

/** @internal */
export function environment(args: Uint8Array[], env: Uint8Array[], cwd: string | undefined) {
  return {
    getArguments: () => args.map(toText),
    getEnvironment: () => env.map((variable) => toText(variable).split(/=(.*)/s, 2)),
    initialCwd: () => cwd,
  };
}

/** @internal */
export function commandLine(caller: Caller, io: Io) {
  const channel = (which: "output" | "error"): Channel => ({
    room: () => TRANSFER_MAX,
    read: (length) => caller.streams.read(Math.min(Number(length), TRANSFER_MAX)),
    // The seat flushes the console as it is left.
    write: (bytes) => caller.call(() => caller.streams.write(which, bytes as Uint8Array<ArrayBuffer>)),
    release: () => undefined,
  });
  function exitWithCode(code: number): never {
    caller.seat.leave();
    // The fields are those of preview2-shim's.
    throw Object.assign(new Exit(code), { exitError: true, code });
  }
  const nothing = () => undefined;
  return {
    "wasi:cli/exit": { exit: ({ tag }: { tag: string }) => exitWithCode(tag === "ok" ? 0 : 1), exitWithCode },
    "wasi:cli/stdin": { getStdin: () => new io.InputStream(channel("output")) },
    "wasi:cli/stdout": { getStdout: () => new io.OutputStream(channel("output")) },
    "wasi:cli/stderr": { getStderr: () => new io.OutputStream(channel("error")) },
    "wasi:cli/terminal-input": { TerminalInput: None },
    "wasi:cli/terminal-output": { TerminalOutput: None },
    "wasi:cli/terminal-stdin": { getTerminalStdin: nothing },
    "wasi:cli/terminal-stdout": { getTerminalStdout: nothing },
    "wasi:cli/terminal-stderr": { getTerminalStderr: nothing },
  };
}

/** @internal */
export function clocks(io: Io) {
  const at = (milliseconds: number) => new io.Pollable(() => milliseconds);
  return {
    "wasi:clocks/wall-clock": { now: () => datetime(timeOfDay()), resolution: () => datetime(1_000_000n) },
    "wasi:clocks/monotonic-clock": {
      now: () => BigInt(Math.floor(monotonic() * 1e6)),
      resolution: () => 1000n,
      // A little late, or rounding could leave the clock just short of it.
      subscribeInstant: (instant: bigint) => at(Number(instant) / 1e6 + 1e-3),
      subscribeDuration: (duration: bigint) => at(monotonic() + Number(duration) / 1e6),
    },
  };
}

/** It is the job's, so that a fixed clock seeds it. */
export function randomness(caller: Caller) {
  let fill: AnyImport | undefined;
  function bytes(length: bigint): Uint8Array {
    if (length > RANDOM_MAX) throw new RangeError(`the program asks for ${length} random bytes`);
    const buffer = (caller.memory.bytes = new Uint8Array(Number(length)));
    (fill ??= programImports(caller)[WASI_MODULE]?.random_get as AnyImport)(0, buffer.length);
    return buffer;
  }
  const number = () => new DataView(bytes(8n).buffer).getBigUint64(0, true);
  return {
    "wasi:random/random": { getRandomBytes: bytes, getRandomU64: number },
    "wasi:random/insecure": { getInsecureRandomBytes: bytes, getInsecureRandomU64: number },
    "wasi:random/insecure-seed": { insecureSeed: () => [number(), number()] },
  };
}

const deny = (code: unknown) => (): never => {
  throw refusal(code);
};

/** Toolchains import `wasi:http` into programs that never use it. */
function noHttp(): never {
  throw new Error("the program uses wasi:http: give componentImports a `shim` that has it");
}

/** @internal */
export function noNetwork() {
  const [denied, http] = [deny("access-denied"), new Proxy({}, { get: () => noHttp })];
  return {
    "wasi:sockets/network": { Network: None, networkErrorCode: () => undefined },
    "wasi:sockets/instance-network": { instanceNetwork: () => new None() },
    "wasi:sockets/ip-name-lookup": { ResolveAddressStream: None, resolveAddresses: deny("permanent-resolver-failure") },
    "wasi:sockets/tcp": { TcpSocket: None },
    "wasi:sockets/udp": { UdpSocket: None, IncomingDatagramStream: None, OutgoingDatagramStream: None },
    "wasi:sockets/tcp-create-socket": { createTcpSocket: denied },
    "wasi:sockets/udp-create-socket": { createUdpSocket: denied },
    "wasi:http/types": http,
    "wasi:http/outgoing-handler": http,
  };
}
