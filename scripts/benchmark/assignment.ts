/** A part of the catalog's largest search. Each of its 16 input vectors has as many states. */
import { protocol, specOf } from 'bivalent';
import twoPhase from '../../protocols/hierarchy/two-phase-assignment.js';

export default protocol({ vectors: 2 }, ({ vectors }, shared) => ({
  ...specOf(twoPhase, { n: 4, m: 3 }, shared),
  inputs: Array.from({ length: vectors }, (_, vector) => [0, 1, 2, 3].map((process) => (vector >> process) & 1)),
}));
