// What a job's owner and its Worker tell each other.
//
// An idle Worker takes orders as messages. While a program runs it cannot, so the owner keeps them and rings; the Worker
// then asks for its mail. It waits for the answer in shared memory, or else by suspending the program with JSPI.

import type { Origin } from "../../image/origin.js";
import type { ProgramSource } from "../../run/module.js";
import type { Wire } from "./wire.js";

/** How a running Worker waits for its owner. Without either way, it is told nothing until the program ends. */
export type Waiting = SharedArrayBuffer | "jspi" | undefined;

/** An image that stays with the owner, under this number. With a length it is a Blob, and otherwise a source. */
export interface Remote {
  remote: number;
  length?: number;
  options?: object;
}

export interface Start {
  filesystem: WebAssembly.Module;
  reader: WebAssembly.Module | undefined;
  waiting: Waiting;
  options: Wire;
  images: { origin: Origin | Remote; at: string | undefined }[];
  changes: (Origin | Remote)[];
}

export interface Run {
  program: ProgramSource;
  options: Wire;
  /** All of the input, unless it arrives later. */
  stdin: Uint8Array | undefined;
  /** How many bytes each stream may take. */
  room: { output: number; error: number };
  /** Whether the Worker may be ended to stop it, so that the owner needs copies of the tree. */
  stoppable: boolean;
}

export interface Call {
  target: "job" | "fs" | "calls" | "worker";
  method: string;
  args: Wire;
}

export type Order = { id: number } & ({ start: Start } | { run: Run } | { call: Call });

export type Outcome = { value: Wire } | { error: Wire };

export interface Mail {
  calls: { id: number; call: Call }[];
  /** The input that was wanted. No bytes are its end. */
  input?: Uint8Array | undefined;
  /** The output is being taken more slowly than it is written. */
  congested: boolean;
  aborted: boolean;
}

export type Question = "mail" | "more" | { remote: number; method: "list" | "read"; args: unknown[] };

export type ToWorker = Order | { mail: Mail } | "ring";

export type ToOwner =
  /** A copy is the job's changes, or why they cannot be saved. It includes what the replies beside it confirm. */
  | { replies: ({ id: number } & Outcome)[]; copy?: Outcome | undefined }
  | { stream: "output" | "error"; bytes: Uint8Array<ArrayBuffer> }
  | { trace: Wire }
  | { ask: Question }
  | "wants input"
  /** The program's time starts now. */
  | "running";
