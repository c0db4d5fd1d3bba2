// The clocks, and waiting without an event loop: a WASI call cannot return to it.

let millisecond = 0;
let timestamp = 0n;

/** The time of day in nanoseconds. Most calls fall in the same millisecond as the last, and reuse its BigInt. */
export function timeOfDay(): bigint {
  const now = Date.now();
  if (now !== millisecond) timestamp = BigInt((millisecond = now)) * 1_000_000n;
  return timestamp;
}

/** Time that was slept on a clock that stood still. */
let skipped = 0;

/** Milliseconds on a clock that never goes back. */
export const monotonic = (): number => performance.now() + skipped;

let cell: Int32Array | undefined;

/** Returns false where a thread may not block, as on a page. */
function block(milliseconds: number): boolean {
  try {
    // Without cross-origin isolation, this is the only way to a shared buffer.
    cell ??= new Int32Array(new WebAssembly.Memory({ initial: 1, maximum: 1, shared: true }).buffer);
    Atomics.wait(cell, 0, 0, milliseconds);
    return true;
  } catch {
    return false;
  }
}

/** Far more readings than fit in one step of the coarsest clock that runs. */
const STILL_READINGS = 2_000_000;

export function sleep(milliseconds: number): void {
  const end = monotonic() + milliseconds;
  if (milliseconds <= 0 || block(milliseconds)) return;
  for (let last = monotonic(), same = 0; last < end;) {
    const now = monotonic();
    same = now === last ? same + 1 : 0;
    // Edge runtimes stop the clock while code runs.
    if (same === STILL_READINGS) skipped += end - now + 1e-3;
    last = now;
  }
}
