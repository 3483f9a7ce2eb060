/** What a protocol gets from 'bivalent' when the reference runs it. It is written from the manual, and imports no src. */
import { distinct, equals } from '../values.js';

export { equals, FAILED, JUNK, NO_ANSWER, VIOLATED } from '../values.js';
export * from './actions.js';
export * from './bags.js';
export * from './cells.js';
export * from './channels.js';
export * from './detectors.js';
export * from './histories.js';
export { onMessage } from './messages.js';
export * from './synchrony.js';
export * from './types.js';

export const protocol = (defaults, build) => ({ defaults, build });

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
