import { expect, test } from 'vitest';
import * as authoring from '../../src/authoring.js';
import { applyCall } from '../../src/model/operation.js';
import { objectOf, SharedMemory } from '../../src/model/shared.js';
import { decode, encode } from '../../src/model/value.js';

const api = { ...authoring };

/** The responses to calls such as `write(1)`, made one after another. `1:` before a call makes process 1 the caller. */
function responses(type, calls) {
  const object = objectOf(new SharedMemory().shared({ object: type }).object);
  let state = object.initial;
  return calls.split(' ').map((call) => {
    const [, caller = 0, operation, args] = /^(?:(\d):)?(\w+)\((.*)\)$/.exec(call);
    const transitions = applyCall({ object, operation, args: encode(JSON.parse(`[${args}]`)) }, state, Number(caller));
    expect(transitions).toHaveLength(1);
    state = transitions[0].state;
    return decode(transitions[0].response);
  });
}

test.each([
  ['register', [0], 'read() write([1]) read() read()', [0, null, [1], [1]]],
  ['testAndSet', [], 'read() testAndSet() testAndSet() read() reset() testAndSet()', [0, 0, 1, 1, null, 0]],
  ['testAndSet', [1], 'testAndSet()', [1]],
  ['swap', [0], 'swap(1) swap(2) read() write(3) swap(4)', [0, 1, 2, null, 3]],
  ['fetchAndAdd', [5], 'fetchAndAdd(2) fetchAndAdd() fetchAndAdd(-8) read()', [5, 7, 8, 0]],
  ['compareAndSwap', [[0]], 'compareAndSwap([1],2) compareAndSwap([0],3) read()', [[0], [0], 3]],
  ['compareAndSwap', [0], 'compareAndSet(1,2) read() compareAndSet(0,3) read()', [false, 0, true, 3]],
  ['readModifyWrite', [1, { times: (x, k) => x * k }], 'times(2) times(3) read()', [1, 2, 6]],
  ['loadLinked', [0], 'storeConditional(1) loadLinked() 1:storeConditional(2) read()', [false, 0, false, 0]],
  [
    'loadLinked',
    [0],
    'loadLinked() 1:loadLinked() 1:storeConditional(0) storeConditional(2) 1:storeConditional(3) read()',
    [0, 0, true, false, false, 0],
  ],
  ['loadLinked', [0], 'loadLinked() 1:write(0) storeConditional(1)', [0, null, false]],
  ['loadLinked', [0], 'loadLinked() 1:storeConditional(1) 1:read() storeConditional(2) read()', [0, false, 0, true, 2]],
  ['queue', [[1]], 'enqueue(0) dequeue() dequeue() dequeue()', [null, 1, 0, null]],
  ['queueWithPeek', [], 'peek() enqueue(1) enqueue(2) peek() dequeue() peek()', [null, null, null, 1, 1, 2]],
  ['stack', [[1, 2]], 'push(0) pop() pop() pop() pop()', [null, 0, 2, 1, null]],
  ['stickyBit', [], 'read() write(0) write(1) read()', [null, null, null, 0]],
  ['consensusObject', [], 'propose(0) 1:propose(1)', [0, 0]],
  ['consensusObject', [], 'propose(null) propose(1)', [null, null]],
  ['snapshot', [2, 0], 'scan() update(1,7) scan()', [[0, 0], null, [0, 7]]],
  ['memoryWithMove', [[1, 2]], 'move(0,1) read(0) read(1) write(0,3) read(1)', [null, 1, 1, null, 1]],
  ['memoryWithSwap', [[1, 2]], 'swap(0,1) read(0) read(1) swap(1,1) read(1)', [null, 2, 1, null, 1]],
  ['memoryWithAssignment', [2, [0, 0, 0]], 'assign([[0,5],[2,6]]) read(0) read(1) read(2)', [null, 5, 0, 6]],
])('%s follows its specification (%#)', (name, args, calls, expected) => {
  expect(responses(api[name](...args), calls)).toEqual(expected);
});

test.each([
  ['snapshot', [2, 0], 'update(2,0)', 'out of range'],
  ['snapshot', [2, 0], 'update(-1,0)', 'out of range'],
  ['memoryWithMove', [[0]], 'move(1,0)', 'out of range'],
  ['memoryWithSwap', [[0]], 'swap(0,0.5)', 'out of range'],
  ['memoryWithAssignment', [1, [0, 0]], 'assign([[0,1],[1,1]])', 'can write only 1'],
  ['stickyBit', [], 'write(null)', 'cannot hold null'],
])('%s refuses a call outside its specification (%#)', (name, args, calls, message) => {
  expect(() => responses(api[name](...args), calls)).toThrow(message);
});
