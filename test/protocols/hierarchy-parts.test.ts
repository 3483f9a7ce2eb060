import { describe, expect, test } from 'vitest';
import { isLinearizable, portHistory } from '../../protocols/booster/parts/port-history.js';
import { dor } from '../../protocols/resilience/parts/dor.js';
import { timestampOrder, weakSnapshotOrder } from '../../protocols/time-lapse/parts/weak-snapshot-checks.js';
import { namedType, VIOLATED } from '../../src/authoring.js';

// Lo and Hadzilacos, Section 3.1 and Lemma 10.
test('dor has 17 states, and two pairs of enrollments that neither commute nor overwrite', () => {
  const after = (state, ...values) => values.reduce((now, v) => dor.operations.enroll(now, v).state, state);
  const numbers = [0, 1, 2, 3, 4, 5];
  const states = new Map([['fresh', dor.initial]]);
  for (const state of states.values()) for (const v of numbers) states.set(`${after(state, v)}`, after(state, v));
  expect(states.size).toBe(17);

  const conflicts = [];
  for (const [name, state] of states) {
    for (const a of numbers) {
      for (const b of numbers.slice(a + 1)) {
        const [ab, ba, onlyA, onlyB] = [[a, b], [b, a], [a], [b]].map((order) => `${after(state, ...order)}`);
        if (ab !== ba && ab !== onlyB && ba !== onlyA) conflicts.push([name, a, b]);
      }
    }
  }
  expect(conflicts).toEqual([
    ['fresh', 0, 1],
    ['0', 2, 3],
  ]);
});

/** An event is [caller, operation, k] at the start of a call, and has the response too at its end. */
function accepts(monitor, events) {
  let state = monitor.initial;
  for (const [caller, operation, k, ...response] of events) {
    const call = { caller, operation, args: operation === 'scan' ? [] : [caller, k] };
    state = response.length > 0 ? monitor.respond(state, call, response[0]) : monitor.invoke(state, call);
    if (state === VIOLATED) return false;
  }
  return true;
}

const begin = (caller, operation, k = 1) => [[caller, operation, k]];
const end = (caller, operation, response = null, k = 1) => [[caller, operation, k, response]];
const whole = (caller, operation, response) => [...begin(caller, operation), ...end(caller, operation, response)];

describe('weak-snapshot', () => {
  const updating = [...begin(0, 'update'), ...begin(1, 'update')];
  const scanning = [...begin(2, 'scan'), ...begin(3, 'scan')];
  test.each([
    ['concurrent scans disagree', true, updating, scanning, end(2, 'scan', [1, 0, 0, 0]), end(3, 'scan', [0, 1, 0, 0])],
    ['successive scans disagree', false, updating, whole(2, 'scan', [1, 0, 0, 0]), whole(3, 'scan', [0, 1, 0, 0])],
    ['a scan misses a past update', false, whole(0, 'update'), whole(2, 'scan', [0, 0, 0, 0])],
    ['a scan returns a future update', false, whole(2, 'scan', [1, 0, 0, 0])],
    [
      'it has only the later of two',
      false,
      scanning,
      whole(0, 'update'),
      whole(1, 'update'),
      end(2, 'scan', [0, 1, 0, 0]),
    ],
    ['it has only the earlier', true, scanning, whole(0, 'update'), whole(1, 'update'), end(2, 'scan', [1, 0, 0, 0])],
  ])('%s: %s', (_, verdict, ...events) => expect(accepts(weakSnapshotOrder(4), events.flat())).toBe(verdict));
});

describe('timestamp-order', () => {
  const overlapping = [...begin(0, 'label'), ...whole(1, 'label'), ...end(0, 'label')];
  const scan = (...names) => whole(2, 'scan', names);
  test.each([
    ['overlapping labels in either order', true, overlapping, scan('2.0', '1.1', '0.1')],
    ['in both orders', false, overlapping, scan('2.0', '1.1', '0.1'), scan('2.0', '0.1', '1.1')],
    ['against real time', false, whole(0, 'label'), whole(1, 'label'), scan('2.0', '1.1', '0.1')],
    ['an initial label after a real one', false, whole(0, 'label'), scan('1.0', '0.1', '2.0')],
    ['no order', false, whole(2, 'scan', null)],
  ])('%s: %s', (_, verdict, ...events) => expect(accepts(timestampOrder(3), events.flat())).toBe(verdict));
});

// A digit invokes fetch&increment at that port, and `1=0` answers port 1 with 0.
test.each([
  ['0 1 0=1', true],
  ['0 0=1', false],
  ['0 1 0=0 1=0', false],
  ['0 1 0=0 0=1', false],
  ['0 2 0=1 1 1=0', false],
  ['0 2 0=1 1 1=2', true],
])('the history %s of simulated threads is linearizable: %s', (history, verdict) => {
  const { initial, operations } = portHistory(3);
  const calls = history.split(' ').reduce((state, event) => {
    const [port, response] = event.split('=').map(Number);
    if (response === undefined) return operations.invoke(state, port, ['fetchAndInc']).state;
    return operations.respond(state, { port, response }).state;
  }, initial);
  expect(isLinearizable(namedType('fetch-and-inc'), calls)).toBe(verdict);
});
