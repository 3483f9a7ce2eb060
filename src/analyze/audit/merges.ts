/** Histories that were given one key must go on alike. */

import type { Pass } from '../../explore/limits.js';
import type { Dictionary, History } from '../../explore/tables/dictionary.js';
import type { Merge } from '../../explore/tables/merge-log.js';
import { isCopiesMatter } from '../../load/identity.js';
import { BivalentError } from '../../model/errors.js';
import type { LocalState } from '../../model/local-state.js';
import { nameOf } from '../../model/roles.js';
import { showJson } from '../../model/show.js';
import type { Encoded } from '../../model/value.js';
import type { Random } from '../simulation/random.js';
import { Disagreement } from './disagreement.js';

/** All the responses of a history, from the start. */
function responsesOf(dictionary: Dictionary, process: number, last: History): Encoded[] {
  const parts = [last];
  while (parts[0].origin >= 0) parts.unshift(dictionary.historyOf(process, parts[0].origin));
  return parts.flatMap(({ responses }) => responses);
}

/** The state after the responses of one step, unless the process does not take them as one. */
function afterStep(from: LocalState, responses: readonly Encoded[]): LocalState | undefined {
  let state = from;
  try {
    for (const [k, response] of responses.entries()) {
      if (k > 0 && state.resting) return undefined;
      state = state.resume(response);
    }
  } catch (error) {
    if (!(error instanceof BivalentError) || error.code === 'limit' || isCopiesMatter(error)) throw error;
    return undefined;
  }
  return state.resting ? state : undefined;
}

function disagreement(dictionary: Dictionary, { process, id, local, history }: Merge, onward: Encoded[]): Error {
  const show = (responses: Encoded[]) => responses.map((text) => showJson(JSON.parse(text))).join(', ') || 'none';
  const { source } = local.state;
  const place = source ? ` at ${source.file}:${source.line}` : '';
  return new Disagreement(
    `two histories of ${nameOf(process, dictionary.system.names)} were taken for one state${place}, and go on differently`,
    [
      `the responses and choices of one: ${show(responsesOf(dictionary, process, dictionary.historyOf(process, id)))}`,
      `those of the other: ${show(responsesOf(dictionary, process, history))}`,
      `and then, of both: ${show(onward)}`,
    ],
  );
}

/** Takes a merged history along some `steps` of those that the search took from the other. */
export function* followMerge(dictionary: Dictionary, merge: Merge, steps: number, random: Random): Pass {
  const { process } = merge;
  let { id, local } = merge;
  const onward: Encoded[] = [];
  for (let left = steps; left > 0; left--) {
    const exit = random.pick(dictionary.log.exitsOf(process, id));
    if (!exit) return;
    onward.push(...exit.responses);
    const state = afterStep(local.state, exit.responses);
    if (!state || dictionary.textOfLocal({ ...local, state }) !== dictionary.textOf(process, exit.target)) {
      throw disagreement(dictionary, merge, onward);
    }
    [id, local] = [exit.target, { ...local, state }];
    yield;
  }
}
