import { detectors, param } from 'bivalent';

/** Li's detector N. Its axioms let it foresee crashes, and the proofs assume that it does not. */
export const oracleParam = param.oneOf(['timely', 'prophetic'], {
  description: 'whether N counts a process out only after its crash, or also before',
});

/** N as a count of the live. Nobody waits for fewer than n - t messages. */
export function liveCount({ n, t, oracle }: { n: number; t: number; oracle: string }) {
  return oracle === 'timely' ? detectors.psi() : detectors.count({ min: n - t, polled: true });
}
