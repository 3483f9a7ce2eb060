/** The top level of a file and its builder are the user's code too, and run under the limits. */
import { type Limits, Stopped, Watchdog } from '../explore/limits.js';
import { type Instance, instantiate } from '../load/instantiate.js';
import { BivalentError } from '../model/errors.js';
import type { Watch } from '../model/guard.js';
import type { System } from '../model/system.js';

/** The limits, with their time running from now unless it already is. */
export function startClock<Options extends Limits>(options: Options): Options & { started: number } {
  return { ...options, started: options.started ?? performance.now() };
}

/** Throws `Stopped` if a limit ends it, since there is nothing yet to give a result about. */
export async function loadWithin<T>(limits: Limits, load: (watch: Watch) => Promise<T>): Promise<T> {
  const watchdog = new Watchdog(limits, 'loading');
  watchdog.allowGrace(true);
  try {
    return await load((code) => watchdog.watch(code));
  } catch (error) {
    if (!watchdog.stop) throw error;
    watchdog.end(watchdog.stop, error instanceof BivalentError ? error.source : undefined);
    throw new Stopped(watchdog.stop);
  }
}

export function instantiateWithin(limits: Limits): (instance: Instance) => Promise<System> {
  return (instance) => loadWithin(limits, (watch) => instantiate(instance, watch));
}
