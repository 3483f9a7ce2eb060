/**
 * ◇HP under partial synchrony, by polling.
 *
 * Arévalo, Fernández Anta, Imbs, Jiménez and Raynal, "Failure detectors in homonymous distributed systems", Figure 6
 * and Theorem 5. The figure, which is in parts/polling-detector.ts, needs lines 13 to 18 to be one step (`gap`), and
 * equal replies to count twice (`bag`).
 */
import { axioms, emulated, protocol } from 'bivalent';
import { homonymParams, homonyms } from '../parts/homonyms.js';
import { timingParams } from '../parts/timed-polls.js';
import { pollingDetector } from './parts/polling-detector.js';

export default protocol({ ...homonymParams(2), ...timingParams }, (params, shared) => {
  const system = homonyms(params);
  const { out } = shared({ out: emulated(axioms.diamondHP(), { ids: system.ids }) });
  return {
    ...system,
    eventuallyAlways: { 'eventual-output': out.eventual },
    process: pollingDetector(params, system.ids, shared, out.set),
  };
});
