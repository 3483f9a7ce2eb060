/**
 * The specification of strong consensus: an object that replies once t + 1 processes have proposed one value.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Section 3.1. Every call
 * returns if n > 3t, and no object does better (Theorem 3.2). A Byzantine process may propose both values.
 */
import { type Action, type Caller, type Handle, objectType, param, protocol, type Steps } from 'bivalent';
import { byzantineConsensus, byzantineFaults, byzantineParams, mostByzantine } from './parts/byzantine.js';

/** Who has proposed 0 and who 1, until one value has t + 1 proposers. From then on only that value matters. */
type Ballots = readonly ReadonlySet<Caller>[] | number;

export function decisionOf(state: Ballots): number | null {
  return typeof state === 'number' ? state : null;
}

/** `traitors` is the most Byzantine processes that there can be. */
export function thresholdConsensus(t: number, traitors: number) {
  function record(state: Ballots, value: number, caller: Caller): Ballots {
    if (typeof state === 'number') return state;
    const proposers = new Set(state[value]).add(caller);
    return proposers.size > t ? value : state.with(value, proposers);
  }
  return objectType({
    initial: [new Set(), new Set()] as Ballots,
    seesCaller: true,
    operations: {
      /** The paper's apply. A reply that is already defined never changes, so it comes at once. */
      apply(before, value: number) {
        const state = record(before, value, this.caller);
        return { state, response: decisionOf(state) };
      },
      reply: (state) => (typeof state === 'number' ? [{ state, response: state }] : []),
      /**
       * A Byzantine apply. Nobody can tell that it happened until its value wins, so no behaviour is lost by holding
       * it back until the Byzantine processes could complete the t + 1 by themselves.
       */
      tip(state, value: number) {
        const decisive = typeof state !== 'number' && state[value].size + traitors > t;
        return decisive ? [{ state: record(state, value, this.caller) }] : [];
      },
    },
    readOnly: ['reply'],
    isFinal: (state) => typeof state === 'number',
  });
}

type ThresholdConsensus = Handle<ReturnType<typeof thresholdConsensus>>;

export function* propose(object: ThresholdConsensus, value: number): Steps<number> {
  return (yield* object.apply(value)) ?? (yield* object.reply());
}

/** The part of an access list that lets a process propose both values. */
export function proposals(object: ThresholdConsensus): Action<unknown>[] {
  return [object.tip(0), object.tip(1)];
}

export default protocol(
  { ...byzantineParams, n: param.integer(({ t }) => 3 * t + 1, { min: 1, description: 'processes' }) },
  (params, shared) => {
    const { x } = shared({ x: thresholdConsensus(params.t, mostByzantine(params)) });
    return {
      processes: params.n,
      anonymous: true,
      task: byzantineConsensus,
      progress: ['termination'],
      byzantine: byzantineFaults(params, () => proposals(x)),
      *process({ input }) {
        return yield* propose(x, input);
      },
    };
  },
);
