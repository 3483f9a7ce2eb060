import { expect, test } from 'vitest';
import { consensusNumber, synthesize } from '../../src/index.js';
import { protocolFile } from '../support/protocols.js';

/** A cell whose first value stays. `later` goes into the outcome of each call after the first. */
const cell = (later, fields) =>
  protocolFile(`export const type = objectType({ initial: null, invocations: [['set', 0], ['set', 1]], ${fields}
    operations: { set(state, value) { return state === null ? { state: value } : { state, ${later} }; } } });`);

test.each([
  ['uses NO_ANSWER', 'response: NO_ANSWER', ''],
  ['uses optional', 'optional: true', ''],
  ['uses bound', `bound: 'full'`, ''],
  ['has "events"', '', 'events: { reset: () => ({ state: null }) },'],
  ['has "stabilize"', '', 'stabilize: (state) => ({ state }), isStable: () => true,'],
  ['has "initialStates"', '', 'initialStates: [null, 0],'],
  ['reads this.ids', 'response: this.ids ?? null', 'seesCaller: true,'],
  ['reads this.crashes', 'response: this.crashes ?? null', 'seesCaller: true,'],
])('consensus-number refuses a type that %s', async (message, later, fields) => {
  await expect(consensusNumber(cell(later, fields), { max: 2, workers: 1 })).rejects.toThrow(message);
});

test('synthesize refuses such a type too', async () => {
  const objects = [cell('response: NO_ANSWER', '')];
  await expect(synthesize({ objects, processes: 2, steps: 1 })).rejects.toThrow('uses NO_ANSWER');
});
