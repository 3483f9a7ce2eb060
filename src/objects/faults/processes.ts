/** Faults of processes, as wrappers from automaton to automaton. */
import { Action } from '../../model/action.js';
import { calling, callingForEver, NO_ARGS, ON_CRASH, ownFields } from '../../model/environment.js';
import { protocolError } from '../../model/errors.js';
import type { LocalState } from '../../model/local-state.js';
import type { Call, SharedMemory } from '../../model/shared.js';
import { encode } from '../../model/value.js';
import { BAD_ACCESS_LIST, betrayals } from '../messages/traitors.js';
import { chargeFor } from './fault-mode.js';

const CARRY_ON = {};
const DEVIATE = { optional: true };

/** What a crash does: it spends the budget, and tells the objects that observe crashes. */
export function crashCalls(memory: SharedMemory, budget: number): Call[] {
  const observers = memory.objects.filter(({ type }) => type.onCrash);
  return [
    chargeFor(memory, 'crashes', budget),
    ...observers.map((object) => ({ object, operation: ON_CRASH, args: NO_ARGS })),
  ];
}

/** Properties still see what a crashed process has output and exposed. */
function crashed({ output, revised, exposed }: LocalState): LocalState {
  const state: LocalState = {
    key: `crashed ${output} ${exposed}${revised ?? ''}`,
    role: 'crashed',
    resting: true,
    pending: { kind: 'end' },
    output,
    revised,
    exposed,
    resume: () => state,
    waiting: () => [],
    locals: () => ({}),
  };
  return state;
}

/** A process that can crash as a step of its own: between any two steps, after its last, or where it asks to. */
export function crashable(state: LocalState, calls: readonly Call[]): LocalState {
  const crash = () => calling(state, calls, () => crashed(state));
  if (state.arrival?.crashes) {
    return { ...ownFields(state), resting: false, pending: { kind: 'choice', options: [DEVIATE] }, resume: crash };
  }
  const alive = { ...ownFields(state), resume: (response: string) => crashable(state.resume(response), calls) };
  if (!state.resting) return { ...alive, arrival: state.arrival };
  const options = state.pending.kind === 'end' ? [DEVIATE] : [DEVIATE, CARRY_ON];
  const resume = (choice: string) => (choice === '0' ? crash() : { ...alive, resting: false });
  return { ...alive, arrival: state.arrival, pending: { kind: 'choice', options }, resume };
}

function callOf({ request }: Action<unknown>): Call {
  if (request.kind !== 'call') throw protocolError(BAD_ACCESS_LIST);
  return { object: request.object, operation: request.operation, args: encode(request.args) };
}

/** A process that makes any of the calls of its access list at any time, or none for ever. */
export function byzantine(accessList: unknown, memory: SharedMemory, context: { readonly id: number }): LocalState {
  if (!Array.isArray(accessList) && !(accessList instanceof Action)) throw protocolError(BAD_ACCESS_LIST);
  const items: unknown[] = Array.isArray(accessList) ? accessList : [accessList];
  const state = callingForEver('byzantine', items.filter((item) => item instanceof Action).map(callOf));
  const sends = items.filter((item) => !(item instanceof Action));
  return calling(
    state,
    betrayals(memory, sends, () => context.id),
    () => state,
  );
}

/** A process that is Byzantine from the start, if `charge` allows, or else correct. */
export function perhapsByzantine(correct: LocalState, faulty: LocalState, charge: Call): LocalState {
  const resume = (choice: string) => (choice === '0' ? correct : calling(faulty, [charge], () => faulty));
  return { ...faulty, resting: false, pending: { kind: 'choice', options: [CARRY_ON, DEVIATE] }, resume };
}
