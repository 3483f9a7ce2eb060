/**
 * Lets a few processes run on past the protocol's cuts while the others stand still, which is what shows whether they
 * finish alone. Each such run is a real one, in which the others are slow, so it is sound for every property.
 */
import { NO_ARGS, ownFields } from '../model/environment.js';
import { type LocalState, PAST_CUT, STOP_AT_CUT } from '../model/local-state.js';
import { objectType } from '../model/object-type.js';
import type { SharedMemory, SharedObject } from '../model/shared.js';
import { type Encoded, encode } from '../model/value.js';

/** The bound that a probe reports when its processes are still running after their last pass. */
export const PROBE_EXHAUSTED = 'a process that ran alone did not finish within "pastCut" more cuts';

const STANDS_STILL = 'it stands still while others run past a cut';
const [STOP, GO, JOIN] = ['stop', 'go', 'join'];

/** Counts the processes in the probe, and the cuts that they have passed. */
export function addProbe(memory: SharedMemory, x: number, pastCut: number): SharedObject {
  const type = objectType({
    initial: { members: 0, passes: 0 },
    operations: {
      admit(state) {
        if (state.members === 0) return [{ state, response: GO }];
        const joined = { state: { ...state, members: state.members + 1 }, response: JOIN, optional: true };
        return [{ state, response: STOP }, ...(state.members < x ? [joined] : [])];
      },
      pass(state, member: boolean) {
        const passed = { state: { members: Math.max(1, state.members), passes: state.passes + 1 }, response: JOIN };
        if (!member) return [{ state, response: STOP }, ...(state.members === 0 ? [passed] : [])];
        return [state.passes < pastCut ? passed : { state, response: STOP, bound: PROBE_EXHAUSTED }];
      },
    },
  });
  return memory.addHidden('[solo probe]', type);
}

/** A process that asks the probe before each step, and at each cut. */
export function probed(state: LocalState, probe: SharedObject, member = false): LocalState {
  const own = { ...ownFields(state), key: `${member ? '+' : '-'}${state.key}`, arrival: state.arrival };
  const { pending } = state;
  if (pending.kind === 'choice' && pending.atCut) {
    const resume = (answer: Encoded) =>
      answer === encode(STOP)
        ? probed(state.resume(STOP_AT_CUT), probe, member)
        : probed(state.resume(PAST_CUT), probe, true);
    return { ...own, pending: { kind: 'call', object: probe, operation: 'pass', args: encode([member]) }, resume };
  }
  const stepping = (joined: boolean) => ({
    ...own,
    resume: (response: Encoded) => probed(state.resume(response), probe, joined),
  });
  if (!state.resting || member || pending.kind === 'end') return stepping(member);
  const resume = (answer: Encoded): LocalState => {
    if (answer !== encode(STOP)) return { ...stepping(answer === encode(JOIN)), resting: false, arrival: undefined };
    const key = `still ${state.output} ${state.exposed} ${JSON.stringify(state.at)}`;
    return {
      ...ownFields(state),
      key,
      pending: { kind: 'end' },
      cut: STANDS_STILL,
      waiting: () => [],
      locals: () => ({}),
    };
  };
  return { ...own, pending: { kind: 'call', object: probe, operation: 'admit', args: NO_ARGS }, resume };
}
