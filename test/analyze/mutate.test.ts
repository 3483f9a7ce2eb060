import { expect, test } from 'vitest';
import { mutate, show } from '../../src/index.js';
import { bivalent, protocolFile } from '../support/protocols.js';

const lock = (invariant) =>
  protocolFile(`export default protocol({ polite: false }, ({ polite }, shared) => {
    const { flag, victim, log } = shared({ flag: array(2, register(false)), victim: register(0), log: register(0) });
    return {
      processes: 2,
      invariants: { exclusion: ${invariant} },
      *process({ id }) {
        yield* flag[id].write(true);
        yield* victim.write(id);
        while ((yield* flag[1 - id].read()) && (yield* victim.read()) === id);
        if (polite) return;
        yield* label('critical');
        yield* log.write(id);
      },
    };
  });`);

const EXCLUSION = "({ processes }) => !processes.every((p) => p.at === 'critical')";

test("each step of Peterson's entry is needed, in its order, and the log is not", async () => {
  const { mutants, needless, properties } = await mutate(lock(EXCLUSION), { workers: 1 });
  const fates = Object.fromEntries(mutants.map(({ change, fate }) => [change, fate]));
  expect(fates).toMatchObject({
    'drop `flag[id].write(true)`': 'killed',
    'drop `victim.write(id)`': 'killed',
    'swap `flag[id].write(true)` with `victim.write(id)`': 'killed',
    'drop `log.write(id)`': 'survived',
  });
  expect(Object.keys(fates).filter((change) => /polite|label/.test(change))).toEqual([]);
  expect(needless.map(({ line }) => line)).toEqual([13]);
  expect(properties).toEqual([{ name: 'exclusion', kills: mutants.filter(({ fate }) => fate === 'killed').length }]);
});

test('a property that cannot fail scores 0, and the command says so', () => {
  const { status, stdout } = bivalent(['mutate', lock('() => true')]);
  expect(status).toBe(1);
  expect(stdout).toMatch(/The score is 0%.*No mutant violates exclusion/s);
});

test('a mutant with endless states is undecided, and a protocol that passes nothing is refused', async () => {
  const counting = protocolFile(`export default protocol({}, (_, shared) => {
    const { count } = shared({ count: fetchAndAdd(0) });
    return { processes: 1, invariants: { fine: () => true }, *process() { for (;;) if ((yield* count.fetchAndAdd(1)) > 1) return; } };
  });`);
  expect((await mutate(counting, { maxStates: 50 })).mutants.map(({ fate }) => fate)).toEqual([
    'survived',
    'undecided',
  ]);
  await expect(mutate(lock('() => false'))).rejects.toThrow(/passes no property/);
});

test('show gives the algorithm of an entry that imports it', async () => {
  const { imports } = await show('snapshot/helping');
  expect(imports.find(({ file }) => file === 'parts/snapshots.ts').source).toContain('function helpingSnapshot');
  expect((await show('anonymous/janus')).source).toContain('function* janusRound');
});
