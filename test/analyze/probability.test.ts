import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { check, formatCheck, probability, probabilityPage, replay, simulate } from '../../src/index.js';
import { expectToEnclose, measureFile, measureSource } from '../support/chances.js';
import { bivalent, checkSource, example, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

const ALMOST_SURE = 'almost-sure-termination';

/** One process with `body`, unless `more` says otherwise. The chance `yes` is that some process returns true. */
const spec = (body, more = '', objects = '') => `export default protocol({}, (_, shared) => {
  const { x, o } = shared({ x: register(0), o: ${objects || 'register(0)'} });
  return { processes: 1, progress: ['${ALMOST_SURE}'], chances: { yes: ({ processes }) => processes.some((p) => p.output === true) },
    ${more}
    *process({ id, input }) { ${body} } };
});`;

const exactOf = async (...parts) => (await measureSource(spec(...parts), { exact: true })).chances[0].exact;
const both = (value) => ({ min: value, max: value });

describe('weights', () => {
  test.each([
    ['[0.1, 0.9]', '1/10'],
    ['[1 / 3, 1 - 1 / 3]', '1/3'],
    ['[1e-12, 1]', '1/1000000000001'],
    ['[2, 0]', '1'],
    ['[0, 2]', '0'],
  ])('%s give the first side %s', async (weights, value) => {
    expect(await exactOf(`yield* x.read(); return yield* coin([true, false], ${weights});`)).toEqual(both(value));
  });

  test('equal sides add up', async () => {
    expect(await exactOf('yield* x.read(); return yield* coin([true, false, true]);')).toEqual(both('2/3'));
  });

  test('are part of the local state while the flip waits for its step', async () => {
    const body = 'const w = yield* choose([1, 3]); const side = yield* withNextStep(coin([true, false], [w, 1]));';
    expect(await exactOf(`${body} yield* x.read(); return side;`)).toEqual({ min: '1/2', max: '3/4' });
  });

  test('work in an explicit automaton', async () => {
    const text = `export default protocol({}, (_, shared) => {
      const { x } = shared({ x: register(0) });
      return { processes: 1, automaton: { initial: () => 0, next: (at, side) => (at === 0 ? 1 : side),
        pending: (at) => (at === 0 ? x.read() : at === 1 ? coin([0, 2], [3, 1]) : { output: 1 }) } };
    });`;
    expect((await measureSource(text, { exact: true })).expectedSteps.exact).toEqual(both('4'));
  });

  test.each([
    ['coin([])', /at least one option/],
    ['coin([0, 1], [1])', /as many weights/],
    ['coin([0, 1], [1, -1])', /the weight -1/],
    ['coin([0, 1], [0, 0])', /some weight above 0/],
    ['coin([0, 1], [NaN, 1])', /the weight NaN/],
  ])('%s is refused', async (call, message) => {
    await expect(checkSource(spec(`yield* ${call};`))).rejects.toThrow(message);
  });
});

describe('outcomes with weights', () => {
  const die = (fields = '') =>
    `objectType({ initial: 0, operations: { roll: (state) => [{ state, response: true, weight: 1 }, { state, response: false, ${fields} }] } })`;
  const ROLL = 'return yield* o.roll();';

  test('are flips', async () => {
    expect(await exactOf(ROLL, '', die('weight: 5'))).toEqual(both('1/6'));
  });

  test.each([
    ['', /all of its outcomes, or to none/],
    ['weight: 1, optional: true', /None can be optional/],
  ])('cannot stand beside one with "%s"', async (fields, message) => {
    await expect(checkSource(spec(ROLL, '', die(fields)))).rejects.toThrow(message);
  });

  test('are choices under a fault mode, where chances are refused', async () => {
    const text = spec(ROLL, "faults: [{ mode: 'omission', objects: o, budget: 1 }],", die('weight: 1'));
    await expect(measureSource(text)).rejects.toThrow(/o has outcomes with weights, which a fault mode/);
    await expect(checkSource(text)).rejects.toThrow(/o has outcomes with weights/);
    expect(verdictsOf(await checkSource(text, { properties: ['deadlock-free'] }))).toEqual({
      'deadlock-free': 'holds',
    });
  });

  test('are refused in a type of cells', async () => {
    const cells =
      'cellType({ initial: 0, operations: { roll: (state) => [{ state, weight: 1 }, { state, weight: 1 }] } })';
    await expect(measureSource(spec(ROLL, '', cells))).rejects.toThrow(/takes no weights/);
  });
});

describe('what the adversary knows', () => {
  const GUESS = 'const guess = yield* choose([0, 1]);';
  const FLIP = 'const side = yield* coin([0, 1]);';

  test.each(['', 'yield* x.read();'])('a choice sees the flips before it and none after, after "%s"', async (first) => {
    expect(await exactOf(`${first} ${GUESS} ${FLIP} return guess === side;`)).toEqual(both('1/2'));
    expect(await exactOf(`${first} ${FLIP} ${GUESS} return guess === side;`)).toEqual({ min: '0', max: '1' });
  });

  test("a choice at the start may see another process's flip", async () => {
    const body = `if (id === 1) { ${FLIP} yield* x.write(side + 1); return; }
      ${GUESS} let seen; while (!(seen = yield* x.read())); return seen === guess + 1;`;
    expect(await exactOf(body, 'processes: 2,')).toEqual({ min: '0', max: '1' });
  });

  test('a flip with the next step is not seen before that step', async () => {
    const race = (flip) => `if (id === 1) return void (yield* x.write(1));
      const side = yield* ${flip}; return side === (yield* x.read());`;
    expect(await exactOf(race('coin([0, 1])'), 'processes: 2,')).toEqual({ min: '0', max: '1' });
    expect(await exactOf(race('withNextStep(coin([0, 1]))'), 'processes: 2,')).toEqual(both('1/2'));
  });

  test.each([
    'yield* atomically(function* () { const side = yield* coin([0, 1]); const seen = yield* x.read(); yield* until(() => seen === side); });',
    'yield* x.read(); if (yield* coin([true, false])) yield* crash();',
  ])('a step that can block after its flip is refused: %s', async (body) => {
    const text = spec(body, 'crashes: 1, explicitCrashes: true,');
    const refusal = { message: expect.stringMatching(/After this flip the step can block/), source: { line: 6 } };
    await expect(measureSource(text)).rejects.toMatchObject(refusal);
    await expect(checkSource(text)).rejects.toMatchObject(refusal);
    expect((await checkSource(text, { properties: ['deadlock-free'] })).properties).toHaveLength(1);
  });

  test('a start that a ghost rules out after a flip is refused', async () => {
    const gate = 'ghost(objectType({ initial: 0, operations: { pass: (state, side) => (side ? { state } : []) } }))';
    const text = spec(`${FLIP} yield* o.pass(side); yield* x.read();`, '', gate);
    await expect(measureSource(text)).rejects.toThrow(/After this flip/);
  });
});

describe('fair schedulers', () => {
  const HANDSHAKE = `if (id === 1) return void (yield* x.write(1));
    while (!(yield* x.read())); return yield* coin([true, false]);`;

  test('must let everyone run, but may be late', async () => {
    const result = await measureSource(spec(HANDSHAKE, 'processes: 2,'), { exact: true });
    expect([result.chances[0].exact, result.expectedSteps.exact]).toEqual([both('1/2'), { min: '2', max: 'inf' }]);
  });

  test('may crash a process', async () => {
    expect(await exactOf(HANDSHAKE, 'processes: 2, crashes: 1,')).toEqual({ min: '0', max: '1/2' });
    expect(verdictsOf(await checkSource(spec(HANDSHAKE, 'processes: 2, crashes: 1,')))[ALMOST_SURE]).toBe('violated');
  });

  test('must let a detector stabilize', async () => {
    const body = 'while ((yield* o.query()) !== id || (yield* coin([true, false]))); return true;';
    const text = spec(
      `if (id === 1) { while ((yield* o.query()) !== id && !(yield* x.read())); return true; } ${body}`,
      'processes: 2,',
      'detectors.omega()',
    );
    expect((await measureSource(text)).chances[0].min).toEqual([1, 1]);
  });

  test('count no step of the environment, of a traitor or of a crash', async () => {
    const clock =
      'objectType({ initial: 0, operations: { read: (state) => ({ state, response: state }) }, events: { tick: (state) => ({ state: 1 - state }) } })';
    const more = 'processes: 2, byzantine: { processes: [1], may: () => [x.write(1), x.write(0)] },';
    const result = await measureSource(spec('do yield* o.read(); while (yield* coin([true, false]));', more, clock), {
      exact: true,
      finishing: true,
    });
    expect(result.expectedSteps.exact).toEqual(both('2'));
    for (const curve of ['best', 'worst']) expect(result.finishing[curve].slice(0, 4)).toEqual([0, 0.5, 0.75, 0.875]);
  });

  test('may use a fault', async () => {
    const body = 'while ((yield* o.read()) === FAILED || (yield* coin([true, false]))); return true;';
    const text = (budget) => spec(body, `faults: [{ mode: 'crash', objects: o, budget: ${budget} }],`);
    expect(verdictsOf(await checkSource(text(0)))[ALMOST_SURE]).toBe('holds');
    expect(verdictsOf(await checkSource(text(1)))[ALMOST_SURE]).toBe('violated');
    expect((await measureSource(text(1))).chances[0]).toMatchObject({ min: [0, 0], max: [1, 1] });
  });
});

describe('intervals', () => {
  test('a cut widens them by what lies past it', async () => {
    const body =
      "for (let k = 0; k < 3; k++) { yield* x.read(); if (yield* coin([true, false])) return true; } yield* cut('rounds');";
    const { chances, expectedSteps } = await measureSource(spec(body), { exact: true });
    expect(chances[0]).toEqual({ name: 'yes', min: [expect.closeTo(7 / 8, 6), 1], max: [expect.closeTo(7 / 8, 6), 1] });
    expect(expectedSteps.max).toEqual([expect.closeTo(7 / 4, 6), 'inf']);
    expect(verdictsOf(await checkSource(spec(body)))[ALMOST_SURE]).toBe('bounded');
  });

  test('so does an outcome with a bound', async () => {
    const type = "objectType({ initial: 0, operations: { go: (state) => ({ state, bound: 'full' }) } })";
    const { chances } = await measureSource(spec('yield* o.go(); return true;', '', type));
    expect(chances[0]).toMatchObject({ min: [0, 1], max: [0, 1] });
  });

  // Haddad and Monmege, "Interval Iteration Algorithm for MDPs and IMDPs": value iteration stops near 0.
  test.each([12, 60])('they enclose the value of a chain that is left once in 2^%i tries', async (length) => {
    const body = `for (;;) {
      yield* x.read();
      const side = yield* coin([true, false], [7, 3]);
      let k = 0;
      while (k < ${length} && (yield* x.read(), yield* coin([true, false]))) k++;
      if (k === ${length}) return side;
    }`;
    const { chances, expectedSteps } = await measureSource(spec(body));
    expectToEnclose(chances[0].min, '7/10');
    expectToEnclose(expectedSteps.max, 3 * 2 ** length - 2);
  });
});

describe('runs', () => {
  test('a trap replays, and not once a coin leads out of it', async () => {
    const game = (sides) =>
      spec(`for (;;) { yield* x.write(yield* coin(${sides})); if ((yield* x.read()) === 2) return; }`);
    const result = await check(protocolFile(game('[0, 1]')));
    expect(formatCheck(result)).toMatch(
      /by a trap that no coin leads out of.*flips 0 \(chance 1\/2\).*Whatever the coins say/s,
    );
    const file = join(scratch, 'trap.json');
    writeFileSync(file, JSON.stringify(result));
    expect((await replay(file)).runs[0]).toMatchObject({
      fits: true,
      run: { trap: result.properties[0].counterexample.trap },
    });
    const { runs } = await replay(file, { protocol: protocolFile(game('[0, 1, 2]')) });
    expect(runs[0].misfit.reason).toMatch(/a coin can lead out of its trap/);
  });

  test('simulate draws by the weights', async () => {
    const file = protocolFile(spec('do yield* x.read(); while (yield* coin([true, false], [9, 1]));'));
    const { steps, runs } = await simulate(file, { runs: 2000 });
    expect(steps / runs).toBeGreaterThan(9);
    expect(steps / runs).toBeLessThan(11);
  });
});

describe('the command', () => {
  test('exits with 3 where a limit leaves an interval wide', async () => {
    const { status, stdout } = bivalent(['probability', example('random-walk'), '--max-states', '60', '--json']);
    expect(status).toBe(3);
    expectToEnclose(JSON.parse(stdout).chances[0].min, '49/128', 1);
  });

  test('names the chances when --until has none of them', async () => {
    await expect(probability(example('random-walk'), { until: 'heads' })).rejects.toThrow(/Unknown chance "heads"/);
  });

  test('plots both schedulers', async () => {
    const result = await measureFile(example('random-walk'), { finishing: true });
    const { best, worst } = result.finishing;
    expect(best.every((chance, k) => chance >= worst[k] && chance >= (best[k - 1] ?? 0))).toBe(true);
    expect(worst.at(-1)).toBeGreaterThan(0.99);
    expect(probabilityPage(result).match(/<polyline/g)).toHaveLength(2);
  });

  test('is an analysis of a sweep, with expected values', async () => {
    const runs = [{ protocol: 'randomized/aspnes-herlihy', params: { K: [2, 4] }, expect: { 'max steps': 50 } }];
    const [file, out] = [join(scratch, 'chances.json'), join(scratch, 'chances')];
    writeFileSync(file, JSON.stringify({ analysis: 'probability', runs }));
    const { status, stdout } = bivalent(['sweep', file, '--out', out]);
    expect([status, stdout.match(/max steps is .*/g)]).toEqual([1, ['max steps is 162, expected 50']]);
    expect(readFileSync(join(out, 'results.csv'), 'utf8')).toMatch(/min all-heads.*\n.*0\.3828125/);
  });
});
