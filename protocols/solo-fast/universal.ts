/**
 * A wait-free implementation of any type that uses compare-and-swap only under step contention.
 *
 * Attiya, Guerraoui and Kouznetsov, "Computing with Reads and Writes in the Absence of Step Contention",
 * Corollary 7, which gives no code: Herlihy's universal construction, with Figure 3 as its consensus.
 */
import { contended, linearizable, observed, onlyUnderStepContention, param, protocol, runScript } from 'bivalent';
import { callsOf, N, scriptsOf, TYPES } from '../parts/anonymous.js';
import { universal } from '../parts/universal.js';
import { soloFastConsensus } from './parts/solo-fast-consensus.js';

const params = {
  n: N,
  type: param.oneOf(['fetch-inc', 'register'], { description: 'the type to implement' }),
  work: param.text(({ type }) => (type === 'register' ? 'w1|r' : 'i|i'), {
    description: 'a script for each process: r reads, w1 writes 1, i fetches and increments',
  }),
};

export default protocol(params, ({ n, type: name, work }, shared) => {
  const { type, calls } = TYPES[name];
  const scripts = scriptsOf(work, n, calls).map(callsOf);
  const object = contended(universal(type, { n, consensus: soloFastConsensus(n) }), {
    'step-solo-fast': onlyUnderStepContention(),
  });
  const { X } = shared({ X: observed(object, { linearizable }) });
  return {
    processes: n,
    progress: ['wait-free'],
    *process({ id }) {
      yield* runScript(X, scripts[id]);
    },
  };
});
