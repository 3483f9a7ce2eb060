/** Processes that lose their variables and start again with their inputs, while the objects keep their states. */
import { calling, ownFields } from '../../model/environment.js';
import { protocolError } from '../../model/errors.js';
import type { LocalState } from '../../model/local-state.js';
import { revisions, type StateProperty } from '../../model/property.js';
import { type Call, HISTORY, RESTARTS, type SharedMemory } from '../../model/shared.js';
import type { Encoded } from '../../model/value.js';
import { chargeFor } from './fault-mode.js';

const [RESTART, CARRY_ON] = [{ optional: true }, {}];

export const SELF_AGREEMENT: StateProperty = {
  kind: 'invariant',
  name: 'self-agreement',
  symmetric: true,
  lasting: true,
  inputBlind: true,
  predicate: ({ processes }) => !processes.some((process) => revisions.has(process)),
};

/** The call that spends the budget. What keeps track of a process between its steps would not hear of a restart. */
export function restartCall(memory: SharedMemory, budget: number): Call {
  const tracker = [...memory.byName.values()].findLast((object) => {
    if (object === memory.facade?.object) return !memory.facade.keeper;
    return object.hidden ? !object.isBudget && !memory.isAlarm(object) : object.type.onCrash;
  });
  if (!tracker) return chargeFor(memory, RESTARTS, budget);
  throw protocolError(
    `"restarts" cannot be combined with ${tracker.name.replace(HISTORY, '')}, which keeps track of each process. ` +
      'That goes for networks, detectors, observed objects, store buffers and pastCut.',
  );
}

/** The first output stands. `revised` is another one that the process has given since. */
type Past = Pick<LocalState, 'output' | 'revised'>;

/** `first` is where the process starts. It may restart between any two steps, after its last, and just before it returns. */
export function restartable(first: LocalState, input: Encoded, charge: Call): LocalState {
  function enter(state: LocalState, past: Past): LocalState {
    const output = past.output ?? state.output;
    const revised = past.revised ?? (state.output === output ? undefined : state.output);
    const alive: LocalState = {
      ...ownFields(state),
      key: `${input} ${output} ${revised} ${state.key}`,
      output,
      revised,
      resume: (response) => beforeReturn(state.resume(response), { output, revised }),
    };
    if (!state.resting || state.cut !== undefined) return { ...alive, arrival: state.arrival };
    const next = state.pending.kind === 'end' ? undefined : () => ({ ...alive, resting: false });
    return { ...choosing(alive, { output, revised }, next), arrival: state.arrival };
  }

  /** Nobody has seen the output that the step is about to give. */
  function beforeReturn(state: LocalState, past: Past): LocalState {
    if (state.output === undefined || past.output !== undefined) return enter(state, past);
    return choosing({ ...ownFields(state), output: undefined, resting: false }, past, () => enter(state, past));
  }

  function choosing(state: LocalState, past: Past, next: (() => LocalState) | undefined): LocalState {
    const resume = (choice: Encoded) =>
      next && choice === '1' ? next() : calling(state, [charge], () => enter(first, past));
    return { ...state, pending: { kind: 'choice', options: next ? [RESTART, CARRY_ON] : [RESTART] }, resume };
  }

  return enter(first, {});
}
