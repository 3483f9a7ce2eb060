/**
 * k-simultaneous binary consensus from registers and the failure detector C_k.
 *
 * Bouzid and Travers, "Anonymity-Preserving Failure Detectors", Algorithm 3 and Theorem 6.3. Each input is a word
 * of k bits, and a process decides one position and its bit. The figure never clears aux, which here starts empty in
 * each round. With C_k as "printed", termination fails. The detector "common" has all correct processes end on one
 * output.
 */
import {
  array,
  cut,
  detectors,
  type ProcessView,
  param,
  protocol,
  register,
  type Steps,
  unboundedArray,
} from 'bivalent';
import { ADOPT_COMMIT, N } from '../parts/anonymous.js';
import { upTo } from '../parts/range.js';
import { roundObjects } from './c-consensus.js';
import { untilDecided } from './parts/decision-register.js';

const params = {
  n: N,
  k: param.integer(2, { min: 1, max: 8, description: 'positions' }),
  inputs: param.text('', { description: 'a word of k bits for each process, as in 00,11, or none for every vector' }),
  d0: param.integer(1, { min: 0, description: 'the lowest output of the detector' }),
  maxd: param.integer(2, { min: ({ d0 }) => d0, description: 'its highest output' }),
  rounds: param.integer(({ maxd }) => Math.max(1, maxd), { min: 1, description: 'rounds before a process is cut' }),
  crashes: param.integer(({ n }) => n - 1, { min: 0, max: ({ n }) => n - 1, description: 'processes that may crash' }),
  detector: param.oneOf(['common', 'printed'], { description: 'C_k with one more axiom, or as the paper defines it' }),
  safeAgreement: param.oneOf(['axioms', 'registers'], {
    description: 'any object that meets the axioms, or Algorithm 4',
  }),
  adoptCommit: ADOPT_COMMIT,
};

type Decision = readonly [position: number, bit: number];

function decisions(processes: readonly ProcessView[]): Decision[] {
  return processes.filter(({ done }) => done).map(({ output }) => output);
}

export default protocol(params, (given, shared) => {
  const { n, k, inputs, d0, maxd, rounds, crashes, detector, safeAgreement, adoptCommit } = given;
  const values = upTo(2 ** k).map((word) => word.toString(2).padStart(k, '0'));
  const words = inputs === '' ? undefined : inputs.split(',');
  if (words?.some((word) => !values.includes(word))) throw new Error(`Each input must be a word of ${k} bits.`);
  const { round, D, C } = shared({
    round: unboundedArray(array(k, roundObjects(safeAgreement, adoptCommit))),
    D: register<Decision | null>(null),
    // Fewer than k crashes oblige it to nothing, so then it need not remember them.
    C: detectors.ck({ k, min: d0, max: maxd, common: detector === 'common', signaling: crashes >= k }),
  });

  /** Lines 9 to 17: the position ℓ, and aux[ℓ]. Every other entry of aux is ⊥. */
  function* agree(r: number, est: readonly number[]): Steps<readonly [l: number, aux: number | null]> {
    for (let i = 0; i < k; i++) {
      const aux = yield* round[r][i].SA.propose(est[i]);
      if (aux !== null) return [i, aux];
    }
    for (let l = 0; ; l = (l + 1) % k) {
      const aux = yield* round[r][l].SA.read();
      if ((yield* C.query()) > r || aux !== null) return [l, aux];
    }
  }

  function* T1(est: readonly number[]): Steps<unknown> {
    for (let r = 1; ; r++) {
      while ((yield* C.query()) < r);
      if (r > rounds) yield* cut(`more than ${rounds} rounds`);
      const [l, aux] = yield* agree(r, est);
      for (const i of [l, ...upTo(k).toSpliced(l, 1)]) {
        const [b, u] = yield* round[r][i].AC.propose(i === l ? aux : null);
        if (b === 'commit' && u !== null) return yield* D.write([i, u]);
        if (u !== null) est = est.with(i, u);
      }
    }
  }

  return {
    processes: n,
    anonymous: true,
    task: { values, properties: {} },
    inputs: words && [words],
    invariants: {
      agreement: ({ processes }) =>
        decisions(processes).every(([i, b], _, all) => all.every(([j, other]) => i !== j || b === other)),
      validity: ({ processes }) =>
        decisions(processes).every(([i, b]) => processes.some(({ input }) => input[i] === `${b}`)),
    },
    crashes,
    progress: ['termination'],
    *process({ input }) {
      return yield* untilDecided(D, () => T1([...input].map(Number)));
    },
  };
});
