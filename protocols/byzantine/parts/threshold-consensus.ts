/** The t-threshold strong consensus object of Malkhi, Merritt, Reiter and Taubenfeld, Section 3.1. */
import { type Action, type Caller, type Handle, objectType, type Steps } from 'bivalent';

/** Who has proposed 0 and who 1, until one value has t + 1 proposers. From then on only that value matters. */
export type Ballots = readonly ReadonlySet<Caller>[] | number;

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
