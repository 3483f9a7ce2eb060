/**
 * What another thread can see of this one, and tell it. Only an outsider hears a signal while a step is stuck, or can
 * end protocol code that never reaches a patrol, such as one native call.
 */

/** Above 0 while this thread runs protocol code, or waits for it. */
export const IN_CODE = 0;
/** Changes whenever the limits are looked at. */
export const BEATS = 1;
/** One more than the index of the current phase. */
export const PHASE = 2;
/** Set from outside, for Ctrl-C. */
export const INTERRUPT = 3;

export function newPulse(): Int32Array {
  return new Int32Array(new SharedArrayBuffer(16));
}

export let pulse = newPulse();

export function adoptPulse(shared: Int32Array): void {
  pulse = shared;
}

export async function awaitingCode<T>(code: Promise<T>): Promise<T> {
  pulse[IN_CODE]++;
  try {
    return await code;
  } finally {
    pulse[IN_CODE]--;
  }
}
