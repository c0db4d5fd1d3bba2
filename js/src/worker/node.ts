import { Worker } from "node:worker_threads";

import "../platforms/node.js";
import type { ToOwner } from "./protocol/messages.js";
import { scriptFor, threads } from "./outside/thread.js";

export * from "./index.js";

threads.readBlobs = false;

threads.start = (listener) => {
  // The process's own flags could load other code into it, or make the script a module.
  const worker = new Worker(scriptFor('require("node:worker_threads").parentPort'), { eval: true, execArgv: [] });
  let isEnded = false;
  worker.on("message", (message: ToOwner) => isEnded || listener.receive(message));
  worker.on("error", (error) => isEnded || listener.fail(error));
  return {
    post: (message) => worker.postMessage(message),
    setBusy: (isBusy) => (isBusy ? worker.ref() : worker.unref()),
    end() {
      isEnded = true;
      void worker.terminate();
    },
  };
};
