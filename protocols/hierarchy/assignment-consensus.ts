/**
 * Consensus among m processes from atomic m-register assignment.
 *
 * Herlihy, "Wait-Free Synchronization", Theorem 20. Each process assigns to its own register and to one that it shares
 * with each other process. The shared registers tell the order of the assignments, and the earliest wins.
 *
 * The paper assigns bare inputs, and then equal inputs hide the order: `tagged=false` breaks agreement at n = 3. Here
 * each process assigns its id as well. If n > m, the assignment is split into several, and agreement fails.
 */
import { consensus, param, protocol } from 'bivalent';
import { allPairs, raceRegisters, runRace } from './parts/assignment-race.js';

export default protocol(
  {
    n: param.integer(3, { min: 2, description: 'processes' }),
    m: param.integer(({ n }) => n, { min: 1, description: 'registers that one assignment can write' }),
    tagged: param.boolean(true, { description: 'whether a process assigns its id with its input' }),
  },
  ({ n, m, tagged }, shared) => {
    const race = { n, m, pairs: allPairs(n) };
    const { r } = shared({ r: raceRegisters(race) });
    return {
      processes: n,
      task: consensus([0, 1]),
      progress: ['wait-free'],
      *process({ id, input }) {
        return yield* runRace(race, r, id, tagged ? { writer: id, value: input } : { value: input });
      },
    };
  },
);
