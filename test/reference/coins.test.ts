import { expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { probabilityOf } from '../../src/analyze/probability/probability.js';
import { replayResult } from '../../src/analyze/replay/replay.js';
import { compile } from '../../src/load/compile.js';
import { expectToEnclose, measureSource } from '../support/chances.js';
import { protocolFile } from '../support/protocols.js';
import { randomSource, seeds } from './random.js';
import { drawCoinProtocol, textOfCoinProtocol } from './random-coins.js';
import { measureByEnumeration } from './schedulers.js';

const MOST_SCHEDULERS = 250;

const extremesOf = ({ chances, expectedSteps }) => [...chances, expectedSteps];

function expectValues(result, expected, precision) {
  for (const [k, found] of extremesOf(result).entries())
    for (const end of ['min', 'max']) expectToEnclose(found[end], expected[k][end], precision);
}

/** Its counterexample, if it has one, must replay. */
async function terminates(program, options = {}) {
  const result = await checkInstance({ program }, { workers: 1, properties: ['almost-sure-termination'], ...options });
  const { runs } = await replayResult(program, JSON.parse(JSON.stringify(result)));
  expect(runs.map(({ misfit }) => misfit)).toEqual(result.properties[0].verdict === 'holds' ? [] : [undefined]);
  return result.properties[0].verdict === 'holds';
}

test.each(seeds(50))('a protocol with coins has the values of the best and worst scheduler, seed %i', async (seed) => {
  const random = randomSource(seed);
  let [drawn, expected] = [];
  // Few of those with several processes are small enough, so most seeds wait for one.
  while (!(expected?.schedulers > 2 && (seed % 4 === 0 || drawn.codes.length > 1))) {
    drawn = drawCoinProtocol(random);
    expected = measureByEnumeration(drawn, MOST_SCHEDULERS);
  }
  const program = await compile(protocolFile(textOfCoinProtocol(drawn)));
  const values = [...expected.chances, expected.steps];
  expect(await terminates(program)).toBe(expected.terminates);
  expectValues(await probabilityOf({ program }, { workers: 1, symmetry: false }), values);
  const exact = await probabilityOf({ program }, { workers: 1, exact: true });
  expect(extremesOf(exact).map((one) => one.exact)).toEqual(values);
});

test.each(seeds(16))('a larger one has its fractions in its intervals, whatever is left out, seed %i', async (seed) => {
  const drawn = drawCoinProtocol(randomSource(seed));
  const program = await compile(protocolFile(textOfCoinProtocol(drawn)));
  const whole = await probabilityOf({ program }, { workers: 1, exact: true });
  const values = extremesOf(whole).map(({ exact }) => exact);
  const [workers, eager] = [1 + Number(seed % 8 === 0), true];
  expectValues(await probabilityOf({ program }, { workers, eager, symmetry: false, precision: 1e-9 }), values, 1e-9);
  const maxStates = Math.ceil(whole.states / 2);
  expectValues(await probabilityOf({ program }, { workers: 1, maxStates }), values, Number.POSITIVE_INFINITY);
  expectValues(await measureSource(textOfCoinProtocol(drawn, 0)), values, Number.POSITIVE_INFINITY);
  const verdict = await terminates(program, { firstLook: 4 });
  expect(await terminates(program, { symmetry: false, eager })).toBe(verdict);
  if (values[2].max !== 'inf') expect(verdict).toBe(true);
  if (values[2].min === 'inf') expect(verdict).toBe(false);
});
