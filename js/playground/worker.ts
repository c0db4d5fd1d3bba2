// Runs one program, away from the page, which ends this worker to stop it.

import { Job } from "sandtree";

import type { Order, Report, Text } from "./messages.js";
import { messageOf } from "./page.js";

/** The most characters of each stream that the page is given. */
const SHOWN_MAX = 200_000;
/** After the first few texts, the page gets them in batches, so that it stays free to stop a flood. */
const PROMPT_TEXTS = 500;
const BATCH_MILLISECONDS = 50;

const report = (message: Report) => postMessage(message);
const shown = { stdout: 0, stderr: 0, trace: 0 };
const pending: Text[] = [];
let [texts, flushed] = [0, 0];

function flush(): void {
  report({ texts: pending.splice(0) });
  flushed = performance.now();
}

/** Returns whether there is room for more. */
function send(stream: Text["stream"], text: string): boolean {
  const room = SHOWN_MAX - shown[stream];
  if (room <= 0) return false;
  shown[stream] += text.length;
  pending.push({ stream, text: text.length < room ? text : `${text.slice(0, room)}\n… the rest is not shown\n` });
  if (++texts < PROMPT_TEXTS || text.length >= room || performance.now() - flushed > BATCH_MILLISECONDS) flush();
  return true;
}

function output(stream: "stdout" | "stderr") {
  const decoder = new TextDecoder();
  return (bytes: Uint8Array) => void send(stream, decoder.decode(bytes, { stream: true }));
}

async function run({ settings, layers, program, args, stdin }: Order): Promise<void> {
  const job = await Job.create({ ...settings, images: layers, maxBytes: "256MiB" });
  job.setTrace(({ thread, line }) => {
    if (!send("trace", `${settings.threads ? `[${thread}] ` : ""}${line}\n`)) job.setTrace();
  });
  const start = performance.now();
  const { status, error } = await job.run(program, { args, stdin, stdout: output("stdout"), stderr: output("stderr") });
  const milliseconds = performance.now() - start;
  flush();
  try {
    report({
      outcome: { status, error: error?.message, milliseconds, changes: job.changes(), layer: job.saveChanges() },
    });
  } catch (failure) {
    report({ failure: messageOf(error ?? failure) });
  }
}

addEventListener("message", ({ data }: MessageEvent<Order>) => {
  run(data).catch((error: unknown) => report({ failure: messageOf(error) }));
});
