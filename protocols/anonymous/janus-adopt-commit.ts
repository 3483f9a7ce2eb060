/**
 * Adopt-commit with O(√n) writes, from the first K rounds of Janus.
 *
 * Bouzid, Sutra and Travers, "Anonymous Agreement: The Janus Algorithm", a remark in the conclusion, which gives no
 * code. Here a process commits its estimate if the test of round K passes, and otherwise adopts it.
 */
import { param, protocol } from 'bivalent';
import { adoptCommit } from '../parts/adopt-commit.js';
import { INPUTS, N, onAnyValues } from '../parts/anonymous.js';
import { janusRound, ROUND_REGISTERS, windowFor } from './janus.js';

const params = {
  n: N,
  inputs: INPUTS,
  window: param.integer(({ n }) => windowFor(n), { min: 1, description: 'K, the number of rounds' }),
};

export default protocol(params, ({ n, inputs, window }, shared) => {
  const registers = shared(ROUND_REGISTERS);
  return {
    processes: n,
    anonymous: true,
    ...onAnyValues(n, inputs, 'equality', adoptCommit),
    progress: ['wait-free'],
    *process({ input }) {
      let [est, rnd, canDecide] = [input, 0, false];
      while (rnd < window) [est, rnd, canDecide] = yield* janusRound(registers, est, rnd, window);
      return [canDecide ? 'commit' : 'adopt', est];
    },
  };
});
