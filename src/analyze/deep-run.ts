/** A run that never repeats a configuration, and goes far deeper than a search by levels can. */
import { BivalentError } from '../model/errors.js';
import { type Configuration, keyOf, movesOf } from '../model/semantics.js';
import type { Random } from './simulation/random.js';

/** How many steps are tried, and how many ways to take one. */
const [STEPS, WAYS] = [2400, 16];
/** Going back means replaying a process from its start, which costs a step for each so many of the run. */
const REPLAYED_PER_STEP = 100;

function* successors(from: Configuration, random: Random, mayFinish: boolean): Generator<Configuration> {
  for (const process of random.shuffled([...from.locals.keys()])) {
    const ways: Configuration[] = [];
    for (const { after } of movesOf(from, process)) if (ways.push(after) === WAYS) break;
    for (const after of random.shuffled(ways)) {
      const [was, is] = [from.locals[process], after.locals[process]];
      if (is.cut === undefined && is.role === was.role && (mayFinish || is.output === was.output)) yield after;
    }
  }
}

/**
 * Searches depth first. Gives the longest run, unless that had stopped getting longer by the time the search gave up.
 * Without `mayFinish` it keeps every process going, as an adversary must to prolong a race.
 */
export function deepRun(start: Configuration, random: Random, mayFinish: boolean): Configuration[] | undefined {
  const seen = new Set([keyOf(start)]);
  const path = [{ at: start, next: successors(start, random, mayFinish) }];
  const longest: Configuration[] = [];
  let [shared, grewAt] = [0, 0];
  try {
    for (let steps = 0; steps < STEPS; steps++) {
      if (path.length === 0) return undefined;
      const { done, value } = path[path.length - 1].next.next();
      if (done) {
        path.pop();
        steps += path.length / REPLAYED_PER_STEP;
      } else if (seen.size < seen.add(keyOf(value)).size)
        path.push({ at: value, next: successors(value, random, mayFinish) });
      shared = Math.min(shared, path.length);
      if (path.length <= longest.length) continue;
      longest.length = shared;
      for (; shared < path.length; shared++) longest.push(path[shared].at);
      grewAt = steps;
    }
  } catch (error) {
    // A mistake out there is for a search to report.
    if (error instanceof BivalentError && error.code === 'protocol') return undefined;
    throw error;
  }
  return grewAt > 0.75 * STEPS ? longest : undefined;
}
