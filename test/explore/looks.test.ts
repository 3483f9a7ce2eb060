import { join } from 'node:path';
import { expect, test } from 'vitest';
import { levelsToLookAt } from '../../src/explore/looks.js';
import { checkFile, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

/** Process 0 counts for ever. Process 1 sets a flag, and then does `rest`. */
const endless = (properties, rest = 'for (;;) yield* r.read();') =>
  protocolFile(`export default protocol({}, (_, shared) => {
    const { r, c } = shared({ r: register(0), c: fetchAndAdd(0) });
    return { processes: 2, ${properties}, *process({ id }) {
      if (id === 0) for (;;) { yield* c.fetchAndAdd(); yield* completed(); }
      for (let i = 0; i < 8; i++) yield* r.write(i);
      ${rest}
    } };
  });`);

const OPTIONS = { firstLook: 4, workers: 1, maxStates: 3000 };
const SPINS = endless("progress: ['wait-free']");

test('a lasso ends an endless search, on any number of workers and across checkpoints', async () => {
  const result = await checkFile(SPINS, OPTIONS);
  expect(result).toMatchObject({ complete: false, properties: [{ verdict: 'violated' }] });
  expect(result.stopped).toBeUndefined();
  const { steps, cycle } = result.properties[0].counterexample;
  expect([steps.length, cycle.length]).toEqual([8, 1]);
  const eager = { ...OPTIONS, por: false, eager: true };
  expect(await checkFile(SPINS, { ...eager, workers: 2 })).toEqual(result);
  const checkpoint = join(scratch, 'lasso.checkpoint');
  for (const maxStates of [10, result.states - 20]) await checkFile(SPINS, { ...eager, checkpoint, maxStates });
  expect(await checkFile(SPINS, { ...eager, checkpoint })).toEqual(result);
});

test('a cycle is not fair for want of the steps that lead out of the first levels', async () => {
  const file = endless("progress: ['termination']", 'while ((yield* c.read()) === 0);');
  expect(verdictsOf(await checkFile(file, { ...OPTIONS, maxStates: 600 }))).toEqual({ termination: 'incomplete' });
});

test('what a look has found outlasts a limit and a checkpoint, while another property is open', async () => {
  const file = endless('invariants: { ok: () => true, low: (_, after) => after.state(c) < 12 }');
  // With fewer states, only the analysis after the search finds it, and a checkpoint does not hold that.
  const options = { ...OPTIONS, maxStates: 6000, checkpoint: join(scratch, 'open.checkpoint') };
  const first = await checkFile(file, options);
  expect(verdictsOf(first)).toEqual({ ok: 'incomplete', low: 'violated' });
  expect(first.properties[1].counterexample.steps).toHaveLength(12);
  const resumed = await checkFile(file, { ...options, maxStates: undefined, timeout: 0.001 });
  expect(resumed.properties).toEqual(first.properties);
});

test.each([
  ['narrow', () => 10],
  ['bell-shaped', (level) => Math.ceil(1e6 * Math.exp(-(((level - 40) / 12) ** 2)))],
])('the looks at a %s search cover a small part of it, and keep up with it', (_, widthOf) => {
  const levels = [0];
  const looks = [0];
  while (levels.at(-1) < 2e7 && levels.length < 50_000) {
    levels.push(levels.at(-1) + widthOf(levels.length));
    const look = levelsToLookAt(levels, looks.at(-1), 5000);
    if (look) looks.push(look.at(-1));
  }
  expect(looks.reduce((a, b) => a + b)).toBeLessThan(levels.at(-1) / 5);
  expect(looks.at(-1)).toBeGreaterThan(levels.at(-1) / 64);
});
