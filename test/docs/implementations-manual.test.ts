import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { checkFile, checkSource, example, verdictsOf } from '../support/protocols.js';

test.each(['counter', 'own-monitor'])('the manual shows all of examples/%s.ts', (name) => {
  expect(readFileSync(join(packagePath('docs'), 'implementations.md'), 'utf8')).toContain(
    readFileSync(example(name), 'utf8'),
  );
});

test('the counter is linearizable with compare-and-swap, and loses an increment in four steps without', async () => {
  const holds = { linearizable: 'holds', 'step-bound': 'holds', 'lock-free': 'holds' };
  expect(verdictsOf(await checkFile(example('counter')))).toEqual(holds);
  const options = { params: { careful: false }, properties: ['linearizable'], por: false };
  expect((await checkFile(example('counter'), options)).properties[0].counterexample.steps).toHaveLength(4);
});

test.each([
  [true, 'holds'],
  [false, 'violated'],
])('with atomic=%s, monotonic-reads %s', async (atomic, verdict) => {
  expect(verdictsOf(await checkFile(example('own-monitor'), { params: { atomic } }))).toEqual({
    'monotonic-reads': verdict,
  });
});

test('a snapshot from bivalent/parts stands in for the ideal one', async () => {
  const result = await checkSource(`import { doubleCollectSnapshot } from 'bivalent/parts';
    export default protocol({}, (_, shared) => {
      const { S } = shared({ S: doubleCollectSnapshot(2, 0) });
      const outcome = (text) => ({ processes }) => processes.map((p) => p.output).join() === text;
      return { processes: 2, sometimes: { both: outcome('1,1'), one: outcome('0,1'), neither: outcome('0,0') },
        *process({ id }) { yield* S.update(id, 1); return (yield* S.scan())[1 - id]; } };
    });`);
  expect(verdictsOf(result)).toEqual({ both: 'holds', one: 'holds', neither: 'violated' });
});
