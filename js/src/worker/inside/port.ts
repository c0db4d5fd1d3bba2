import type { Outcome, ToOwner, ToWorker } from "../protocol/messages.js";
import { toWire } from "../protocol/wire.js";

/** Whoever starts the Worker declares this, ahead of the script. */
declare const port: {
  postMessage(message: ToOwner, transfer?: ArrayBuffer[]): void;
  addEventListener(type: "message", listener: (event: { data: ToWorker }) => void): void;
};

export const post = (message: ToOwner, transfer?: ArrayBuffer[]) => port.postMessage(message, transfer);

export const listen = (listener: (message: ToWorker) => void) =>
  port.addEventListener("message", ({ data }) => listener(data));

export function outcomeOf(work: () => unknown): Outcome {
  try {
    return { value: toWire(work()) };
  } catch (error) {
    return { error: toWire(error) };
  }
}
