// WASI's `poll_oneoff`.

import { WASI } from "../component/core.js";
import { interest, readiness } from "../component/generated/layouts.js";
import { monotonic } from "../run/clock.js";
import { PAYLOAD_64 } from "./convert.js";
import { readClock } from "./process.js";
import { errno, STUCK, SUCCESS, type Program } from "./program.js";

const [CLOCK, FD_READ, FD_WRITE] = [0, 1, 2];
const [SUBSCRIPTION_SIZE, EVENT_SIZE] = [48, 32];
const ABSOLUTE_TIME = 1;
const HANGUP = 1;
/** Each is kept while the call waits. No job has this many descriptors. */
const SUBSCRIPTIONS_MAX = 1 << 18;

interface Subscription {
  userdata: bigint;
  type: number;
  /** A descriptor, or a clock. */
  subject: number;
  /** For a clock: when it is due, on the monotonic one. Nothing if there is no such clock. */
  deadline?: number;
}

interface Event {
  error?: number;
  bytes?: bigint;
  flags?: number;
}

function readSubscription(view: DataView, at: number): Subscription {
  const [userdata, type, subject] = [view.getBigUint64(at, true), view.getUint8(at + 8), view.getUint32(at + 16, true)];
  const now = type === CLOCK ? readClock(subject) : undefined;
  if (now === undefined) return { userdata, type, subject };
  const delay = view.getBigUint64(at + 24, true) - (view.getUint16(at + 40, true) & ABSOLUTE_TIME ? now : 0n);
  return { userdata, type, subject, deadline: monotonic() + Number(delay) / 1e6 };
}

/** Returns nothing while it is not due. */
function check({ component }: Program, { type, subject, deadline }: Subscription): Event | undefined {
  if (type === CLOCK) {
    if (deadline === undefined) return { error: errno("einval") };
    return monotonic() >= deadline ? {} : undefined;
  }
  const wanted = type === FD_READ ? interest.cases.read : interest.cases.write;
  const error = component.finish(component.enter().poll(WASI, subject, wanted), PAYLOAD_64);
  if (error) return { error };
  const { tag, val } = readiness.load(component, component.answer) as {
    tag: keyof typeof readiness.cases;
    val: bigint;
  };
  if (tag === "waiting") return undefined;
  // The host's streams answer every call, if need be by blocking.
  return tag === "host" ? { bytes: 1n } : { bytes: val, flags: tag === "hung-up" ? HANGUP : 0 };
}

export function pollFunctions(program: Program) {
  const { memory } = program;

  function report(subscriptions: Subscription[], events: number, countOut: number): number {
    let count = 0;
    for (const subscription of subscriptions) {
      const event = check(program, subscription);
      if (!event) continue;
      const at = events + EVENT_SIZE * count++;
      memory.bytes.fill(0, at, at + EVENT_SIZE);
      memory.view.setBigUint64(at, subscription.userdata, true);
      memory.view.setUint16(at + 8, event.error ?? SUCCESS, true);
      memory.view.setUint8(at + 10, subscription.type);
      memory.view.setBigUint64(at + 16, event.bytes ?? 0n, true);
      memory.view.setUint16(at + 24, event.flags ?? 0, true);
    }
    memory.view.setUint32(countOut, count, true);
    return count > 0 ? SUCCESS : STUCK;
  }

  return {
    poll_oneoff(input: number, eventsOut: number, length: number, countOut: number) {
      if (length === 0 || length >>> 0 > SUBSCRIPTIONS_MAX) return errno("einval");
      const start = memory.input(input, SUBSCRIPTION_SIZE * length);
      const [events, count] = [memory.output(eventsOut, EVENT_SIZE * length), memory.output(countOut, 4)];
      const subscriptions = Array.from({ length }, (_, index) =>
        readSubscription(memory.view, start + SUBSCRIPTION_SIZE * index),
      );
      if (subscriptions.some(({ type }) => type > FD_WRITE)) return errno("einval");

      const attempt = () => report(subscriptions, events, count);
      const deadline = subscriptions.reduce((first, next) => Math.min(first, next.deadline ?? Infinity), Infinity);
      return attempt() === SUCCESS ? SUCCESS : program.wait({ attempt, deadline });
    },
  };
}
