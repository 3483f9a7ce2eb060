/** The catalog's largest search, on fewer input vectors than its 16, or on more with a third value. Each has as many states. */
import { consensus, protocol, specOf } from 'bivalent';
import twoPhase from '../../protocols/hierarchy/two-phase-assignment.js';

export default protocol({ vectors: 2 }, ({ vectors }, shared) => {
  const values = vectors > 16 ? [0, 1, 2] : [0, 1];
  const digit = (vector: number, process: number) => Math.floor(vector / values.length ** process) % values.length;
  return {
    ...specOf(twoPhase, { n: 4, m: 3 }, shared),
    task: consensus(values),
    inputs: Array.from({ length: vectors }, (_, vector) => [0, 1, 2, 3].map((process) => digit(vector, process))),
  };
});
