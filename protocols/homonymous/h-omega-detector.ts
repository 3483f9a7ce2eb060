/**
 * HΩ under partial synchrony: the least id that polling finds, and how often.
 *
 * Arévalo, Fernández Anta, Imbs, Jiménez and Raynal, "Failure detectors in homonymous distributed systems", Corollary
 * 2, on Figure 6. The paper does not say what an empty multiset gives. Here the output stays as it was.
 */
import { axioms, emulated, protocol } from 'bivalent';
import { homonymParams, homonyms, leastOf } from '../parts/homonyms.js';
import { timingParams } from '../parts/timed-polls.js';
import { pollingDetector } from './diamond-hp-detector.js';

export default protocol({ ...homonymParams(2), ...timingParams }, (params, shared) => {
  const system = homonyms(params);
  const { out } = shared({ out: emulated(axioms.hOmega(), { ids: system.ids }) });
  return {
    ...system,
    eventuallyAlways: { 'eventual-output': out.eventual },
    process: pollingDetector(params, system.ids, shared, function* (trusted) {
      if (trusted.length > 0) yield* out.set(leastOf(trusted));
    }),
  };
});
