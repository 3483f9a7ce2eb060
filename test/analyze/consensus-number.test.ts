import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, consensusNumber, namedType, objectType } from '../../src/index.js';
import { packagePath } from '../../src/package.js';
import { bivalent, example, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

const HOLDS = { agreement: 'holds', validity: 'holds', 'wait-free': 'holds' };
const read = (state) => ({ state, response: state });
const range = ({ atLeast, atMost }) => [atLeast, atMost];

describe("Herlihy's hierarchy", () => {
  test.each([
    ['register', 1, 1],
    ['test-and-set', 2, 2],
    ['swap', 2, 2],
    ['fetch-and-add', 2, 2],
    ['cas-bit', 2, 2],
    ['queue', 2, null],
    ['stack', 2, null],
    ['compare-and-swap', 4, null],
    ['sticky-bit', 4, null],
    ['queue-with-peek', 4, null],
  ])('up to four processes, %s lies from %i to %s', async (type, atLeast, atMost) => {
    const result = await consensusNumber(type, { max: 4, maxTypeStates: 100, workers: 1 });
    expect(result).toMatchObject({ format: 1, atLeast, atMost, witness: { processes: atLeast, verified: true } });
  });
});

describe('an upper bound', () => {
  test('is withheld when the states were cut off, though those seen interfere', async () => {
    // A counter up to 20, where it turns into a sticky bit.
    const type = objectType({
      initial: 0,
      operations: {
        add: (state, by) => ({ state: state < 20 ? state + 1 : state === 20 ? state + by : state, response: state }),
      },
      invocations: [
        ['add', 1],
        ['add', 2],
      ],
    });
    const cut = await consensusNumber(type, { max: 3, maxTypeStates: 10 });
    expect(cut).toMatchObject({ atLeast: 2, atMost: null, classification: { readModifyWrite: null } });
    expect(await consensusNumber(type, { max: 3 })).toMatchObject({ atLeast: 3, lowerBound: { race: { start: 20 } } });
  });

  test('is given when the states just fit', async () => {
    expect(range(await consensusNumber('fetch-and-add', { maxTypeStates: 8 }))).toEqual([2, 2]);
    expect(range(await consensusNumber('fetch-and-add', { maxTypeStates: 7 }))).toEqual([2, null]);
  });

  test.each([
    ['an operation is never invoked', { ...namedType('sticky-bit'), invocations: [['read']] }, /"write"/],
    ['the type is nondeterministic', namedType('set-agreement'), /nondeterministic/],
    [
      'a call blocks',
      objectType({ initial: 1, operations: { take: (left) => (left ? { state: 0 } : []) }, invocations: [['take']] }),
      /block/,
    ],
  ])('is withheld when %s', async (_, type, reason) => {
    const result = await consensusNumber(type);
    expect(result).toMatchObject({ atLeast: 1, atMost: null, upperBound: null });
    expect(result.noUpperBound).toMatch(reason);
  });

  test('is withheld from LL/SC, which has no race and yet serves any number', async () => {
    const file = protocolFile(`export const cell = objectType({
      ...loadLinked(0), invocations: [['loadLinked'], ['storeConditional', 1], ['read'], ['write', 0]] });`);
    expect(await consensusNumber(file)).toMatchObject({ atMost: null, domain: { complete: false } });
  });

  test('is withheld when the analysis is stopped', async () => {
    const result = await consensusNumber('swap', { signal: AbortSignal.abort() });
    expect(result).toMatchObject({ atMost: null, stopped: { reason: 'interrupted' } });
  });
});

test('an operation called read does not make a type readable', async () => {
  const blind = { ...namedType('sticky-bit').operations, read: (state) => ({ state, response: 0 }) };
  const result = await consensusNumber(objectType({ ...namedType('sticky-bit'), operations: blind }), { max: 3 });
  expect(result).toMatchObject({ atLeast: 1, atMost: null, classification: { readable: false } });
});

test.each([1, 2, 3])('a window of the last %i writes serves just that many', async (size) => {
  const type = objectType({
    initial: [],
    operations: { write: (values, value) => ({ state: [...values, value].slice(-size) }), read },
    invocations: [['write', 0], ['write', 1], ['read']],
  });
  expect(range(await consensusNumber(type))).toEqual([size, size]);
});

test.each([
  ['fetch-and-inc', 4, [2, 2], 'solo-connectivity'],
  ['consensus', 3, [3, 3], 'port-count'],
  ['set-agreement', 3, [1, 1], 'solo-connectivity'],
  ['equality-negation', undefined, [1, 2], 'port-count'],
])('one-shot %s with %s ports lies in %j', async (type, ports, expected, method) => {
  const result = await consensusNumber(type, { ports });
  expect(range(result)).toEqual(expected);
  expect(result).toMatchObject({ classification: { oneShot: true }, upperBound: { method } });
});

describe('a saved witness', () => {
  test.each(['sticky.ts', 'deep/er/sticky.js'])('passes check on every vector, as %s', async (name) => {
    const witness = join(scratch, name);
    const result = await consensusNumber(`${example('sticky-bit')}#stickyBit`, { max: 3, witness });
    expect(readFileSync(witness, 'utf8')).toBe(result.witness.source);
    const checked = await check(witness, { params: { values: 3 }, workers: 1 });
    expect(verdictsOf(checked)).toEqual(HOLDS);
    expect(checked.coverage).toMatchObject({ processes: 3, inputVectors: 27 });
  });

  test('spells out any kind of value', async () => {
    const file = protocolFile(`import { List, Record } from 'immutable';
      const odd = [new Set([1n]), new Map([["it's", undefined]]), List([NaN]),
        Record({ a: 1 })({ a: 2 }), { $: FAILED }];
      export default objectType({
        initial: null,
        operations: { 'take it': (state) => ({ state: null, response: state }), put: (_, value) => ({ state: value }) },
        invocations: [['take it'], ['put', odd]],
      });`);
    expect(await consensusNumber(file)).toMatchObject({ atLeast: 2, atMost: 2, witness: { verified: true } });
  });
});

describe('the command', () => {
  test('prints JSON', () => {
    const { status, stdout } = bivalent(['consensus-number', 'test-and-set', '--json', '--witness', 'tas.ts']);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({ format: 1, atLeast: 2, atMost: 2 });
    expect(existsSync(join(scratch, 'tas.ts'))).toBe(true);
  });

  test('exits with 2 on an unknown type', () => {
    const { status, stderr } = bivalent(['consensus-number', 'test-and-sets']);
    expect(status).toBe(2);
    expect(stderr).toContain('Did you mean "test-and-set"?');
  });
});

describe('a wrong call', () => {
  const file = protocolFile(`export const bare = testAndSet();
    export const three = 3;
    export const broken = objectType({ initial: 0, invocations: [['get']], operations: {
      get(state) { throw new Error('no'); } } });`);

  test.each([
    ['missing.ts#type', {}, /There is no file missing.ts/],
    [file, {}, /exports several types/],
    [`${file}#bar`, {}, /Did you mean "bare"/],
    [`${file}#three`, {}, /is not an object type/],
    [`${file}#bare`, {}, /must list the calls to try/],
    [`${file}#broken`, { witness: file }, /holds what the witness imports/],
    ['swap', { max: 13 }, /"max" must be a whole number from 1 to 12/],
    ['swap', { maximum: 3 }, /Unknown option/],
  ])('is refused: %#', async (type, options, message) => {
    await expect(consensusNumber(type, options)).rejects.toThrow(message);
  });

  test('is refused for a type that is more than its operations', async () => {
    const leaky = objectType({ ...namedType('sticky-bit'), events: { forget: () => ({ state: null }) } });
    await expect(consensusNumber(leaky)).rejects.toThrow(/has "events"/);
    const census = protocolFile(`export default objectType({ initial: 0, seesCaller: true, invocations: [['count']],
      operations: { count(state) { return { state, response: this.processes.length }; } } });`);
    await expect(consensusNumber(census, { ports: 2 })).rejects.toThrow(/reads this.processes/);
  });

  test('names the line where an operation threw', async () => {
    await expect(consensusNumber(`${file}#broken`)).rejects.toMatchObject({ code: 'protocol', source: { line: 5 } });
  });
});

test('the walk in the manual runs as printed', () => {
  const page = readFileSync(packagePath('docs/consensus-numbers.md'), 'utf8');
  const blocks = (language) => [...page.matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))].map((m) => m[1]);
  const [type, excerpt] = blocks('ts');
  protocolFile(type.replace(/^import.*\n/, ''), 'window.ts');
  const sessions = blocks('console').join('').split('$ bivalent ').slice(1);
  expect(sessions).toHaveLength(4);
  for (const session of sessions) {
    const [command, ...printed] = session.split('\n');
    const { status, stdout } = bivalent(command.split(' '));
    expect(status).toBe(0);
    for (const part of printed.join('\n').split(/^ {2}\.{3}$\n?/m)) expect(stdout).toContain(part);
  }
  expect(readFileSync(join(scratch, 'witness.ts'), 'utf8')).toContain(excerpt);
});
