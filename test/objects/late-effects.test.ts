import { expect, test } from 'vitest';
import { replay } from '../../src/index.js';
import { checkFile, protocolFile, verdictsOf } from '../support/protocols.js';

/** A write that is lost when its process passes a label stays lost. */
const staysLost = (modes, object = 'register(0)', index = '') =>
  protocolFile(`export default protocol({}, (_, shared) => {
    const { o, other } = shared({ o: ${object}, other: register(0) });
    const r = o${index};
    return { processes: 1, faults: ${JSON.stringify(modes)}.map((mode) => ({ mode, objects: o, budget: 1 })),
      leadsTo: { lost: [({ processes: [p], state }) => p.at === 'mid' && state(r) === 0,
        ({ processes: [p], state }) => p.done && state(r) !== 1] },
      *process() { yield* r.write(1); yield* label('mid'); yield* other.read(); } }; });`);

test.each([[['omission']], [['crash', 'omission']], [['omission', 'crash']], [['omission', 'nr-crash']]])(
  'under %j, a property sees a write take effect between the steps on other objects',
  async (modes) => {
    const path = staysLost(modes);
    const result = await checkFile(path, { workers: 1, properties: ['lost'] });
    expect(result.properties[0].counterexample.steps).toContainEqual(
      expect.objectContaining({ process: null, fault: 'write(1) takes effect now' }),
    );
    expect((await replay(result, { protocol: path })).runs[0].fits).toBe(true);
  },
);

test('a crash has no late effect', async () => {
  expect(verdictsOf(await checkFile(staysLost(['crash']), { workers: 1 })).lost).toBe('holds');
});

test('in an unbounded array, the property is refused', async () => {
  const path = staysLost(['omission'], 'unboundedArray(register(0))', '[0]');
  await expect(checkFile(path, { workers: 1 })).rejects.toThrow('needs its late effects as steps');
});
