/**
 * Pairwise set consensus from single-writer registers: any two correct processes output sets that meet.
 *
 * Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes", Theorem 4.3, given in
 * prose. It is t-threshold for n > 3t. Process i proposes i, and a Byzantine process has one more value to write.
 */
import { array, param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { byzantineFaults, byzantineParams, isCorrectInput, outputs, ownedRegisters } from './parts/byzantine.js';

export default protocol(
  {
    ...byzantineParams,
    n: param.integer(({ t }) => 3 * t + 1, { min: 1, description: 'processes' }),
    quorum: param.integer(({ t }) => 2 * t + 1, {
      min: 1,
      max: ({ n, t }) => Math.min(n, 3 * t + 1),
      description: 'registers that must have shown a value',
    }),
  },
  (params, shared) => {
    const { n, t, quorum } = params;
    const owned = ownedRegisters(params, upTo(n + 1));
    const { r } = shared({ r: array(n, owned.of) });
    const polled = Math.min(n, 3 * t + 1);
    return {
      processes: n,
      inputs: [upTo(n)],
      invariants: {
        'pairwise-intersection': ({ processes }) => {
          const sets: number[][] = outputs(processes);
          return sets.every((one) => sets.every((other) => one.some((value) => other.includes(value))));
        },
        'weak-validity': ({ processes }) =>
          processes.some(({ byzantine }) => byzantine) ||
          outputs(processes).every((set: number[]) => set.every((value) => isCorrectInput(processes, value))),
      },
      progress: ['termination'],
      byzantine: byzantineFaults(params, ({ id }) => owned.writes([r[id]])),
      *process({ id, input }) {
        yield* r[id].write(input);
        const unseen = upTo(polled);
        let values: number[] = [];
        while (polled - unseen.length < quorum) {
          const j = unseen.shift() as number;
          const value = yield* r[j].read();
          if (value === null) unseen.push(j);
          else if (!values.includes(value)) values = [...values, value].sort((a, b) => a - b);
        }
        return values;
      },
    };
  },
);
