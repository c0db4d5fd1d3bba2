// Starting a Worker, which each entry point does in its own way.

import type { ToOwner, ToWorker } from "../protocol/messages.js";

/** The build puts `inside/main.ts` here. */
declare const WORKER_SCRIPT: string;

export interface Thread {
  post(message: ToWorker): void;
  /** Says whether anything waits for it, and so whether it should keep the process alive. */
  setBusy(isBusy: boolean): void;
  /** Nothing is heard from it afterwards. */
  end(): void;
}

export interface Listener {
  receive(message: ToOwner): void;
  fail(error: Error): void;
}

/** `port` is an expression for what the Worker's messages pass through. */
export const scriptFor = (port: string) => `const port = ${port};\n${WORKER_SCRIPT}`;

export const threads = {
  start: (_listener: Listener): Thread => {
    throw new Error('import it as "sandtree/worker", or from its dist/worker.js');
  },
  /** Whether a Worker can read a Blob without waiting. */
  readBlobs: true,
};
