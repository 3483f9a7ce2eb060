/**
 * BG simulation: n simulators agree on a run of m processes, and each crash blocks at most one of those.
 *
 * Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems", Figure 13.2 and Theorem 13.3. A view is reduced to the
 * number of updates that it has seen of each simulated process. The simulators get one value from each instance of safe
 * agreement, the first is one of their inputs, the views are ordered by containment, and the l-th view of a process has
 * its l-th update and no later one (simulation-consistent). They terminate if m > crashes.
 *
 * The figure cannot run as printed. Here lines 15 and 24 call SA, line 24 proposes the view, and instance 0 agrees on
 * the input, as the proof has it. Simulator i has input i.
 */
import {
  array,
  equals,
  expose,
  type Predicate,
  param,
  protocol,
  type Shared,
  type Spec,
  type Steps,
  snapshot,
} from 'bivalent';
import { upTo } from '../parts/range.js';
import { type Counters, top } from '../parts/snapshot-checks.js';
import { smallestViewAgreement } from './safe-agreement.js';

/** For each simulated process, what its instances 0, 1, ... have decided: an input, and then views. */
type Agreed = (number | Counters)[][];

/** One pass through lines 14 to 25, for simulated process j. */
type Turn = (j: number) => Steps<'moved' | 'blocked' | 'decided'>;

const within = (small: Counters, large: Counters) => small.every((count, j) => count <= large[j]);

const consistent: Predicate = ({ processes }) => {
  const all = processes.flatMap(({ exposed }) =>
    ((exposed.agreed ?? []) as Agreed).flatMap((values, j) => values.map((value, l) => ({ j, l, value }))),
  );
  const views = all.filter(({ l }) => l > 0).map(({ j, l, value }) => ({ j, l, view: value as Counters }));
  return (
    all.every((a) => all.every((b) => a.j !== b.j || a.l !== b.l || equals(a.value, b.value))) &&
    all.every(({ l, value }) => l > 0 || processes.some(({ input }) => input === value)) &&
    views.every(({ j, l, view }) => view[j] === l) &&
    views.every((a) => views.every((b) => within(a.view, b.view) || within(b.view, a.view)))
  );
};

/** `n` simulators run `m` processes, which decide after `steps` snapshots. `schedule` gives turns until one does. */
export function bgSimulation(
  { n, m, steps, crashes }: Readonly<Record<'n' | 'm' | 'steps' | 'crashes', number>>,
  shared: Shared,
  schedule: (turn: Turn) => Steps,
): Spec<number> {
  const zeros = () => upTo(m).map(() => 0);
  const { S, SA } = shared({
    S: snapshot<Counters>(n, zeros()),
    SA: array(m, array(steps + 1, smallestViewAgreement<number | Counters>(n))),
  });
  return {
    processes: n,
    inputs: [upTo(n)],
    crashes,
    invariants: { 'simulation-consistent': consistent },
    progress: ['termination'],
    *process({ id: i, input }) {
      const l = upTo(m).map(() => -1);
      const resolved = upTo(m).map(() => true);
      const state = zeros();
      const agreed: Agreed = upTo(m).map(() => []);
      yield* schedule(function* (j) {
        if (!resolved[j]) {
          const x = yield* SA[j][l[j]].resolve(); // 15
          if (x === null) return 'blocked'; // 16
          agreed[j].push(x);
          yield* expose({ agreed });
          state[j] = l[j] + 1; // 17
          yield* S.update(i, state); // 18
          resolved[j] = true; // 19
          return l[j] === steps ? 'decided' : 'moved'; // 20
        }
        const v = top(yield* S.scan()); // 22, 26 to 28
        l[j]++; // 23
        yield* SA[j][l[j]].propose(l[j] === 0 ? input : v); // 24, 29, 30
        resolved[j] = false; // 25
        return 'moved';
      });
    },
  };
}

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'simulators' }),
    m: param.integer(2, { min: 1, description: 'simulated processes' }),
    steps: param.integer(1, { min: 0, description: 'snapshots after which a simulated process decides' }),
    crashes: param.integer(({ n }) => n - 1, {
      min: 0,
      max: ({ n }) => n - 1,
      description: 'simulators that may stop',
    }),
  },
  (params, shared) =>
    bgSimulation(params, shared, function* (turn) {
      let j = 0;
      while ((yield* turn(j)) !== 'decided') j = (j + 1) % params.m; // 13
    }),
);
