/** What a protocol gets from 'bivalent' when the reference runs it. It is written from the manual, and imports no src. */
import { distinct, keyOf } from '../values.js';

export { FAILED, JUNK, NO_ANSWER, VIOLATED } from '../values.js';
export * from './actions.js';
export * from './detectors.js';
export * from './histories.js';
export * from './networks.js';
export * from './types.js';

export const protocol = (defaults, build) => ({ defaults, build });

export const equals = (a, b) => keyOf(a) === keyOf(b);

export const array = (length, element) => ({
  length,
  element: typeof element === 'function' ? element : () => element,
});

export const unboundedArray = (element) => array(Number.POSITIVE_INFINITY, element);

export function setAgreement(k, values) {
  const outputs = (processes) => processes.filter(({ done }) => done).map(({ output }) => output);
  const properties = {
    [k === 1 ? 'agreement' : 'k-agreement']: ({ processes }) => distinct(outputs(processes)).length <= k,
    validity: ({ processes }) =>
      outputs(processes).every((output) => processes.some((p) => !p.byzantine && equals(p.input, output))),
  };
  return { values, properties };
}

export const consensus = (values) => setAgreement(1, values);
