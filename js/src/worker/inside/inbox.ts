import type { Mail } from "../protocol/messages.js";
import { post } from "./port.js";

/** The longest that a timer takes. */
const TIMER_MAX = 2 ** 31 - 1;

/** Rings and mail, for a Worker that hears them through its event loop. */
export class Inbox {
  #hasRung = false;
  #wake: (() => void) | undefined;
  #deliver: ((mail: Mail) => void) | undefined;
  /** One turn of the event loop. A timer would take 4 ms. */
  #hop: MessageChannel | undefined;

  ring(): void {
    this.#hasRung = true;
    this.#wake?.();
  }

  deliver(mail: Mail): void {
    this.#deliver?.(mail);
  }

  /** Gives whether it rang, within this time or before. */
  async awaitRing(milliseconds: number): Promise<boolean> {
    let timer;
    if (!this.#hasRung) {
      await new Promise<void>((wake) => {
        this.#wake = wake;
        if (milliseconds > 0) return void (timer = setTimeout(wake, Math.min(Math.ceil(milliseconds), TIMER_MAX)));
        (this.#hop ??= new MessageChannel()).port1.onmessage = () => wake();
        this.#hop.port2.postMessage(undefined);
      });
    }
    clearTimeout(timer);
    const hasRung = this.#hasRung;
    this.#hasRung = false;
    return hasRung;
  }

  askForMail(): Promise<Mail> {
    post({ ask: "mail" });
    return new Promise((deliver) => (this.#deliver = deliver));
  }
}
