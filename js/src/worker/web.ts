import "../platforms/web.js";
import type { ToOwner } from "./protocol/messages.js";
import { scriptFor, threads } from "./outside/thread.js";

export * from "./index.js";

const NOT_STARTED = "the Worker did not start: a content security policy must allow `worker-src blob:`";

let url: string | undefined;

threads.start = (listener) => {
  url ??= URL.createObjectURL(new Blob([scriptFor("self")], { type: "text/javascript" }));
  const worker = new Worker(url, { name: "sandtree" });
  worker.onmessage = ({ data }: MessageEvent<ToOwner>) => listener.receive(data);
  worker.onerror = (event) => {
    event.preventDefault();
    listener.fail(new Error(event.message || NOT_STARTED));
  };
  return {
    post: (message) => worker.postMessage(message),
    setBusy: () => undefined,
    end() {
      worker.onmessage = worker.onerror = null;
      worker.terminate();
    },
  };
};
