/** The library calls that run protocol code under limits, by command. Each takes its argument, and then its options. */
import type { SynthesizeOptions } from '../analyze/synthesis/result.js';

export const CALLS = {
  check: async () => (await import('../api/check.js')).check,
  valence: async () => (await import('../api/valence.js')).valence,
  probability: async () => (await import('../api/probability.js')).probability,
  solvable: async () => (await import('../api/solvable.js')).solvable,
  fences: async () => (await import('../api/fences.js')).fences,
  mutate: async () => (await import('../api/mutate.js')).mutate,
  simulate: async () => (await import('../api/simulate.js')).simulate,
  'consensus-number': async () => (await import('../api/consensus-number.js')).consensusNumber,
  async synthesize() {
    const { synthesize } = await import('../api/synthesize.js');
    return (_: undefined, options: SynthesizeOptions) => synthesize(options);
  },
};

export type CallName = keyof typeof CALLS;

export type CallOf<Name extends CallName> = Awaited<ReturnType<(typeof CALLS)[Name]>>;

export type Call = (subject: unknown, options: object) => Promise<unknown>;
