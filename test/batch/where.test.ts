import { expect, test } from 'vitest';
import { combinations } from '../../src/batch/grid.js';
import { idOf } from '../../src/batch/row.js';
import { filterPoints, typedPoint } from '../../src/batch/where.js';
import { param, paramTypes } from '../../src/model/params.js';

const types = paramTypes({
  n: 2,
  t: param.integer(1, { max: ({ n }) => n - 1 }),
  careful: ({ n }) => n > 1,
  name: 'x',
  kinds: ['a'],
  mode: param.oneOf(['1', 2]),
});

test('a filter sees the declared types, also of values that are out of range', () => {
  const [point] = combinations({ n: '1e1', t: 'inf', careful: 'false', name: '7', kinds: 'a, 2', mode: 1 });
  expect({ ...typedPoint(point, types) }).toEqual({
    n: 10,
    t: Number.POSITIVE_INFINITY,
    careful: false,
    name: '7',
    kinds: ['a', '2'],
    mode: '1',
  });
  expect(() => filterPoints([{ t: 'many' }], 't > 1', types)).toThrow('Param "t" must be a number');
});

test.each([
  ['t = 1', 'Write t === 1'],
  ['t > 0 && !(t = 1)', 'Write t === 1'],
  [new Function('return ({ t }) => t = 1')(), 'Write t === 1'],
  ['t > 0, t < 2', 'with &&'],
  ['0 < t < 2', 'two comparisons'],
  ['({ t }) => t > 1', 'not a function'],
  [async ({ t }) => t > 1, 'or a promise'],
  [() => {}, 'returns nothing'],
])('the filter %s is refused', (where, message) => {
  expect(() => filterPoints(combinations({ t: '0..2' }), where, types)).toThrow(message);
});

test('an id does not depend on the separator in a path', () => {
  const id = (protocol) => idOf({ protocol, analysis: 'check', request: { params: { n: 1 } } });
  // It is that of the first row in the stored sweep.
  expect([id('../retry.ts'), id('.\\..\\retry.ts')]).toEqual(['bf8b9e720c61827e', 'bf8b9e720c61827e']);
});
