import { expect, test } from 'vitest';
import { param, paramsToJson, resolveParams } from '../../src/model/params.js';

const read = (defaults, given = {}) => paramsToJson(resolveParams(defaults, given));

test.each([
  [2, '3', 3],
  [2, 0, 0],
  [0.5, '1e-2', 0.01],
  [true, 'false', false],
  ['a', 7, '7'],
  [[0], '1,2.5', [1, 2.5]],
  [[0], '', []],
  [['a'], 'b,c', ['b', 'c']],
  [Number.POSITIVE_INFINITY, 'inf', 'inf'],
  [param.integer(2, { min: 1, max: 3 }), '3', 3],
  [param.integer(2, { max: Number.POSITIVE_INFINITY }), 'inf', 'inf'],
  [param.number(1), '0.5', 0.5],
  [param.boolean(false), true, true],
  [param.text('a'), '', ''],
  [param.integers([1]), [2, '3'], [2, 3]],
  [param.oneOf([1, 2]), '2', 2],
  [param.oneOf(['crash', 'omission']), undefined, 'crash'],
])('a value is read by the type of its param (%#)', (declared, given, value) => {
  expect(read({ x: declared }, { x: given })).toEqual({ x: value });
});

test.each([
  [2, ['2.5', '', '0x10', '3 apples', 'inf', '1e400', '9007199254740993', true, null, [2], Number.NaN]],
  [true, ['yes', 1, null]],
  ['a', [null, ['a']]],
  [[0], ['1,,2', '1,b']],
  [param.integer(2, { min: 1, max: 3 }), [0, '4']],
  [param.integers([1]), ['1.5']],
  [param.oneOf(['crash']), ['Crash', ['crash']]],
])('a value outside its type or range is refused (%#)', (declared, values) => {
  for (const x of values) expect(() => read({ x: declared }, { x }), String(x)).toThrow(/Param "x" must be/);
});

test('defaults and ranges follow the params before them', () => {
  const defaults = { n: 3, f: param.integer(({ n }) => n - 1, { max: ({ n }) => n }), size: ({ n, f }) => n * f };
  expect(read(defaults)).toEqual({ n: 3, f: 2, size: 6 });
  expect(read(defaults, { n: '5', f: '5' })).toEqual({ n: 5, f: 5, size: 25 });
  expect(() => read(defaults, { f: 4 })).toThrow('up to 3');
});

test('a param may have the name of a method of every object', () => {
  expect(read({ valueOf: 1 })).toEqual({ valueOf: 1 });
});

test.each([
  [() => read({ rounds: 1 }, { round: 2 }), 'Did you mean "rounds"'],
  [() => read({ f: ({ n }) => n, n: 1 }), 'Declare param "n" before'],
  [() => read({ f: ({ m }) => m }), 'Unknown param "m"'],
  [() => read({ f: {} }), 'The default of param "f"'],
  [() => param.integer(1, { minimum: 0 }), 'Unknown option of a param "minimum"'],
])('a mistake is named (%#)', (attempt, message) => {
  expect(attempt).toThrow(message);
});
