import { expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { Generated } from '../../src/explore/generated.js';
import { compile } from '../../src/load/compile.js';
import { checkSource } from '../support/protocols.js';

// Below 20,000 states only an eager search compiles the loop, so the other one shows what the expander finds.
test.each([
  ['faults and a monitor', 'object-failures/consensus-graceful', { n: 2, f: 3 }],
  ['corruption', 'memory-faults/consensus-staged', { n: 2 }],
  ['calls that block', 'object-failures/parallel-vote', { q: 3 }],
  ['cuts', 'anonymous/brs-set-agreement', { rounds: 2 }],
  ['Byzantine processes', 'byzantine/election', { n: 3, byz: 2 }],
  ['messages and tasks', 'detectors/count-flood', { n: 3 }],
  ['a bounded channel', 'broadcast/rb-basic', { n: 2, crashes: 1 }],
  ['operations that complete', 'registers/tromp-bit', { writes: 3, reads: 3 }],
  ['crashes', 'textbook/safe-agreement', { n: 3, crashes: 2 }],
])('the generated loop gives the result of the expander, with %s', async (_, id, params) => {
  const instance = { program: await compile(id), params };
  for (const symmetry of [false, true]) {
    const options = { workers: 1, por: false, symmetry };
    const all = await checkInstance(instance, options);
    expect(all.states).toBeLessThan(20_000);
    expect(await checkInstance(instance, { ...options, eager: true })).toEqual(all);
    // Without progress no edges are recorded, which makes another loop.
    const properties = all.properties.filter(({ kind }) => kind === 'invariant').map(({ name }) => name);
    expect(await checkInstance(instance, { ...options, properties, eager: true })).toEqual(
      await checkInstance(instance, { ...options, properties }),
    );
  }
});

test.each([
  ['registers', 'textbook/commit-adopt', { n: 3 }, 'coherence'],
  ['symmetry', 'anonymous/race-consensus', { n: 4 }, 'agreement'],
  ['a monitor that names processes', 'memory-faults/tas-n', { n: 3, faulty: 1 }, 'linearizable'],
])('the generated loop reduces as the expander does, with %s', async (_, id, params, property) => {
  const instance = { program: await compile(id), params };
  const options = { workers: 1, eager: true, properties: [property] };
  expect(await checkInstance(instance, options)).toEqual(
    await checkInstance(instance, { ...options, interpreted: true }),
  );
});

test('generated code follows its arrays, before and after it is compiled again', () => {
  const first = new Generated(['cells'], 'return () => cells[0];');
  const [a, b] = [Int32Array.of(1), Int32Array.of(2)];
  const seen = [a, a, b, b, b, a].map((cells) => first.over([cells], 1e6)());
  expect(seen).toEqual([1, 1, 2, 2, 2, 1]);
});

test('a worst case above 255 steps is exact', async () => {
  const source = `
    import { protocol, register } from 'bivalent';
    export default protocol({}, (_, shared) => {
      const { r } = shared({ r: register(0) });
      return { processes: 2, progress: ['wait-free'], *process({ id }) { for (let k = 0; k < 300 * id + 2; k++) yield* r.read(); } };
    });`;
  const { properties } = await checkSource(source, { workers: 1 });
  expect(properties).toMatchObject([{ name: 'wait-free', verdict: 'holds', worstCaseSteps: 302 }]);
});

// Each process reaches its end alone first, so the tables are full by the time that both are there.
test.each([
  ['only optional steps are a deadlock', 'for (;;) yield* gate.mayPass();', 'violated'],
  ['a process at a cut is none', "if (id === 0) yield* cut('enough'); yield* gate.wait();", 'bounded'],
])('in the generated loop, %s', async (_, end, verdict) => {
  const source = `
    import { cut, objectType, protocol, register } from 'bivalent';
    const operations = { mayPass: (state) => [{ state, optional: true }], wait: () => [] };
    export default protocol({}, (_, shared) => {
      const { r, gate } = shared({ r: register(0), gate: objectType({ initial: 0, operations }) });
      return { processes: 2, *process({ id }) { for (let k = 0; k < 3; k++) yield* r.read(); ${end} } };
    });`;
  const { properties } = await checkSource(source, { workers: 1, por: false, eager: true });
  expect(properties).toMatchObject([{ name: 'deadlock-free', verdict }]);
});
