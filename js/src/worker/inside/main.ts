// The Worker's script. It holds one job.

import type { Component } from "../../component/component.js";
import { Blocks } from "../../image/blocks.js";
import { disk, type ImageOptions, type Origin } from "../../image/origin.js";
import type { SourceEntry } from "../../image/listed.js";
import { Image, Job, type JobOptions, type RunOptions } from "../../index.js";
import { platform } from "../../platform.js";
import type { Order, Outcome, Remote, Run, Start, Waiting } from "../protocol/messages.js";
import { Shared } from "../protocol/shared.js";
import { fromWire, toWire } from "../protocol/wire.js";
import { perform } from "./calls.js";
import { Exchange } from "./exchange.js";
import { Inbox } from "./inbox.js";
import { listen, post } from "./port.js";
import { BlockingScheduler, SuspendingScheduler, WorkerScheduler } from "./schedulers.js";

const inbox = new Inbox();
let job: Job;
let waiting: Exclude<Waiting, SharedArrayBuffer> | Shared;

function ask(remote: number, method: "list" | "read", ...args: unknown[]): unknown {
  post({ ask: { remote, method, args } });
  const outcome = (waiting as Shared).awaitAnswer(() => post({ ask: "more" })) as Outcome;
  if ("error" in outcome) throw fromWire(outcome.error);
  return fromWire(outcome.value);
}

function imageOf(origin: Origin | Remote): Promise<Image> {
  if (!("remote" in origin)) return Image.make(origin);
  const { remote, length, options } = origin;
  const list = (path: string) => ask(remote, "list", path) as SourceEntry[];
  const read = (...args: [path: string, offset: number, length: number]) => ask(remote, "read", ...args) as Uint8Array;
  if (length === undefined) return Image.make({ source: { list, read } });
  const archive = new Blocks().buffer({ length, subarray: (start, end) => read("", start, end - start) });
  return Image.make({ archive, options: options as ImageOptions });
}

async function start(order: Start): Promise<void> {
  platform.loadFilesystem = () => Promise.resolve(order.filesystem);
  platform.loadArchiveReader = () => Promise.resolve(order.reader as WebAssembly.Module);
  disk.load = () => import("../../image/disk.js");
  waiting = typeof order.waiting === "object" ? new Shared(order.waiting) : order.waiting;
  const images = await Promise.all(order.images.map(async ({ origin, at }) => ({ image: await imageOf(origin), at })));
  const changes = await Promise.all(order.changes.map(imageOf));
  job = await Job.create({ ...(fromWire(order.options) as JobOptions), images, changes });
}

async function run(order: Run) {
  const options = fromWire(order.options) as RunOptions;
  const exchange = new Exchange(job, order);
  exchange.copies?.send();
  const schedule = (component: Component) =>
    waiting instanceof Shared
      ? new BlockingScheduler(component, exchange, waiting)
      : waiting
        ? new SuspendingScheduler(component, exchange, inbox)
        : new WorkerScheduler(component, exchange);
  const { status, error } = await job.run(order.program, options, { streams: exchange, schedule });
  return error ? { status, error } : { status };
}

function obey(order: Order): void {
  const reply = (outcome: Outcome) => post({ replies: [{ id: order.id, ...outcome }] });
  if ("call" in order) return reply(perform(job, order.call));
  ("start" in order ? start(order.start) : run(order.run)).then(
    (value) => reply({ value: toWire(value) }),
    (error: unknown) => reply({ error: toWire(error) }),
  );
}

listen((message) => {
  if (message === "ring") inbox.ring();
  else if ("mail" in message) inbox.deliver(message.mail);
  else obey(message);
});
