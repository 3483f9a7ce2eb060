/**
 * Consensus among 2m - 2 processes from atomic m-register assignment.
 *
 * Herlihy, "Wait-Free Synchronization", Theorem 21. Two groups each agree on a value as in Theorem 20. Then every
 * process races the members of the other group, and the group of the earliest wins. No protocol serves 2m - 1
 * processes (Theorem 22).
 *
 * Each process assigns its id with its value, for the reason given in assignment-consensus. An assignment to more than
 * m registers is split into several. At n = 4 the search is large: give it one input vector at a time.
 */
import { array, consensus, param, protocol } from 'bivalent';
import { allPairs, raceRegisters, runRace } from './parts/assignment-race.js';

export default protocol(
  {
    n: param.integer(2, { min: 2, description: 'processes' }),
    m: param.integer(({ n }) => Math.ceil(n / 2) + 1, {
      min: 1,
      description: 'registers that one assignment can write',
    }),
  },
  ({ n, m }, shared) => {
    const half = Math.ceil(n / 2);
    const groupOf = (id: number) => (id < half ? 0 : 1);
    const within = [half, n - half].map((size) => ({ n: size, m, pairs: allPairs(size) }));
    const across = { n, m, pairs: allPairs(n).filter(([i, j]) => groupOf(i) !== groupOf(j)) };
    const { phase1, phase2 } = shared({
      phase1: array(2, (group) => raceRegisters(within[group])),
      phase2: raceRegisters(across),
    });
    return {
      processes: n,
      task: consensus([0, 1]),
      progress: ['wait-free'],
      *process({ id, input }) {
        const group = groupOf(id);
        const rank = id - group * half;
        const value = yield* runRace(within[group], phase1[group], rank, { writer: id, value: input });
        return yield* runRace(across, phase2, id, { writer: id, value });
      },
    };
  },
);
