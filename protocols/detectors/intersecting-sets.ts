/**
 * Intersecting sets from AΣ': each process gets some proposed values, and any two results share one.
 *
 * Bouzid and Travers, "Anonymity, Failures, Detectors and Consensus", Figure 1 and Lemma B.1. propose(v) gives some of
 * the values proposed so far, and any two results meet. Line 7 stores the label before the value, and line 5 reads them
 * the other way round.
 */
import {
  type Action,
  choose,
  cut,
  detectors,
  implementation,
  messageBag,
  objectType,
  param,
  protocol,
  type RankedQuorums,
  race,
  type Steps,
  withLastStep,
} from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { upTo } from '../parts/range.js';
import { idle } from './parts/idle.js';
import { picks, setOf } from './parts/picks.js';

type Value = number | null;
type Label = readonly number[];
type Estimate = [round: number, value: Value, label: Label];

/** The specification. Without `meeting`, results need not intersect. */
export function idealIntersectingSets(meeting: boolean) {
  const type = objectType({
    initial: { proposed: [] as Value[], results: [] as Value[][] },
    operations: {
      invoke: (state, value: Value) => ({ state: { ...state, proposed: setOf([...state.proposed, value]) } }),
      respond: ({ proposed, results }) =>
        proposed
          .flatMap((_, last) => picks(proposed, last + 1))
          .filter((set) => results.every((result) => result.some((value) => set.includes(value))))
          .map((set) => ({ state: { proposed, results: meeting ? setOf([...results, set]) : [] }, response: set })),
    },
  });
  return implementation(null, { set: type }, ({ set }) => ({
    *propose(value: Value): Steps<Value[]> {
      // An earlier proposal only adds to what others may get.
      yield* withLastStep(set.invoke(value));
      return yield* set.respond();
    },
  }));
}

/** Whether each entry of `quorum` lies within a label of its own. */
function covers(labels: readonly Label[], [first, ...rest]: readonly Label[]): boolean {
  const fits = (label: Label) => first.every((atom) => label.includes(atom));
  return !first || labels.some((label, k) => fits(label) && covers(labels.toSpliced(k, 1), rest));
}

/** Lines 5 and 6: the values of each instance of a quorum among the messages of one round. */
function results(got: readonly Estimate[], quorums: readonly (readonly Label[])[]): Value[][] {
  const labelsOf = (some: Estimate[]) => some.map(([, , label]) => label);
  const instances = quorums.flatMap((quorum) =>
    picks(got, quorum.length).filter((some) => some.every(([r]) => r === some[0][0]) && covers(labelsOf(some), quorum)),
  );
  return setOf(instances.map((some) => setOf(some.map(([, value]) => value))));
}

/** Figure 1 of "Anonymity, Failures, Detectors and Consensus", from AΣ'. After `rounds`, a process only listens. */
export function intersectingSets(rounds: number) {
  const base = {
    est: messageBag<Estimate>({ eager: true, groupBy: ([round]) => round }),
    dec: messageBag<Value[]>({ eager: true, distinct: true }),
  };
  return implementation(null, base, ({ est, dec }) => {
    function listen(known: readonly (readonly Label[])[]): Steps<Estimate[]> {
      return race({
        resend: () => cut(`a proposal goes beyond round ${rounds}`),
        listen: () => est.receive((got) => results(got, known).length > 0),
      });
    }
    function* findQuorum(prop: Value, query: () => Action<RankedQuorums>): Steps<never> {
      let known: (readonly Label[])[] = [];
      for (let r = 1; ; r++) {
        const { label, quorums } = yield* query();
        known = setOf([...known, ...quorums]);
        yield* est.broadcast([r, prop, label]);
        const got = yield* r < rounds ? est.receive(() => true, { afresh: true }) : listen(known);
        const found = results(got, known);
        if (found.length === 0) continue;
        yield* est.leave();
        yield* dec.broadcast(yield* choose(found));
        return yield* idle();
      }
    }
    return {
      *propose(prop: Value, query: () => Action<RankedQuorums>): Steps<Value[]> {
        const result = yield* race({ t1: () => findQuorum(prop, query), t2: dec.next });
        yield* est.leave();
        yield* dec.leave();
        yield* dec.broadcast(result);
        return result;
      },
    };
  });
}

export default protocol(
  {
    ...crashParams(2, 1),
    rounds: roundCap(2),
    atoms: param.integer(1, { min: 0, description: 'labels are sets of this many atoms' }),
    sigma: param.oneOf(['any', 'unsafe'], { description: 'with "unsafe", quorums need not intersect' }),
  },
  ({ n, t, rounds, atoms, sigma }, shared) => {
    const { sets, quorums } = shared({
      sets: intersectingSets(rounds),
      quorums: detectors.aSigmaPrime({ kind: sigma, atoms, polled: true }),
    });
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      inputs: [upTo(n)],
      invariants: {
        intersection: ({ processes }) => {
          const results: number[][] = processes.filter(({ done }) => done).map(({ output }) => output);
          return results.every((a) => results.every((b) => a.some((value) => b.includes(value))));
        },
        validity: ({ processes }) =>
          processes.every(({ output = [] }) => output.every((v: number) => processes.some(({ input }) => input === v))),
      },
      process: ({ input }) => sets.propose(input, quorums.query),
    };
  },
);
