/** Random litmus tests, against the axioms of TSO and PSO. These have no buffers, only one order of all accesses. */
import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';
import { randomSource, seeds } from './random.js';

function draw(seed) {
  const { some, pick, below, chance } = randomSource(seed);
  const count = chance(30) ? 3 : 2;
  const alike = chance(25);
  let value = 0;
  const access = (kinds, cell = below(2)) => ({ kind: pick(kinds), cell, value: ++value });
  const thread = (id) => [
    access(['write', 'write', 'write', 'read'], id % 2),
    ...some(0, 4 - count, () => access(['write', 'write', 'write', 'read', 'read', 'fence', 'swap'])),
    access(['read', 'read', 'read', 'write'], 1 - (id % 2)),
  ];
  const first = thread(0);
  return { alike, threads: some(count, count, (id) => (alike || id === 0 ? first : thread(id))) };
}

/** Whether `first` must reach memory before `second`, which follows it in its thread. */
function isOrdered(model, first, second) {
  if (first.kind !== 'write' || second.kind === 'fence' || second.kind === 'swap') return true;
  return second.kind === 'write' && (model === 'tso' || first.cell === second.cell);
}

/** A read sees the last write in the order, among those before it there and those before it in its thread. */
function allowed(model, threads) {
  const events = threads.flatMap((code, thread) => code.map((access, place) => ({ ...access, thread, place })));
  const precedes = (a, b) => a.thread === b.thread && a.place < b.place;
  const results = new Set();
  const extend = (order) => {
    const left = events.filter((event) => !order.includes(event));
    for (const event of left)
      if (!left.some((other) => precedes(other, event) && isOrdered(model, other, event))) extend([...order, event]);
    if (left.length > 0) return;
    const writes = (cell) => order.filter((one) => one.cell === cell && ['write', 'swap'].includes(one.kind));
    const seenBy = (read) =>
      writes(read.cell).findLast((one) => order.indexOf(one) < order.indexOf(read) || precedes(one, read))?.value ?? 0;
    const reads = (thread) => events.filter((one) => one.thread === thread && ['read', 'swap'].includes(one.kind));
    const last = [0, 1].map((cell) => writes(cell).at(-1)?.value ?? 0);
    results.add(JSON.stringify([threads.map((_, thread) => reads(thread).map(seenBy)), last]));
  };
  extend([]);
  return results;
}

const lineOf = ({ kind, cell, value }) =>
  ({
    write: `yield* cells[${cell}].write(${value});`,
    read: `seen.push(yield* cells[${cell}].read());`,
    swap: `seen.push(yield* cells[${cell}].swap(${value}));`,
    fence: 'yield* fence();',
  })[kind];

const sourceOf = (model, { alike, threads }, views) => `
  const views = ${JSON.stringify(views)};
  const viewOf = ({ processes }) => processes.every(({ done }) => done) && processes.map(({ output }) => output.join()).sort().join('|');
  export default protocol({}, (_, shared) => {
    const { cells } = shared({ cells: array(2, atomic(0)) });
    return {
      processes: ${threads.length},
      anonymous: ${alike},
      memory: '${model}',
      progress: ['wait-free', 'termination'],
      invariants: { allowed: (now) => viewOf(now) === false || views.includes(viewOf(now)) },
      sometimes: Object.fromEntries(views.map((view) => ['sees ' + view, (now) => viewOf(now) === view])),
      *process(context) {
        const seen = [];
        ${threads
          .slice(0, alike ? 1 : undefined)
          .map((code, id) => `if (${alike || `context.id === ${id}`}) {\n${code.map(lineOf).join('\n')}\n}`)
          .join('\n')}
        return seen;
      },
    };
  });`;

test.each(
  seeds(40).flatMap((seed) => [
    ['tso', seed],
    ['pso', seed],
  ]),
)('%s has the results of its axioms, seed %i', async (model, seed) => {
  const litmus = draw(seed);
  const expected = allowed(model, litmus.threads);
  const views = [...new Set(Array.from(expected, (text) => JSON.parse(text)[0].map(String).sort().join('|')))];
  const source = sourceOf(model, litmus, views);
  const { outcomes } = await checkSource(source, {
    outcomes: true,
    properties: ['allowed'],
    por: seed % 2 === 0,
    workers: 1,
  });
  const found = outcomes.map(({ outputs, objects }) =>
    JSON.stringify([outputs, [0, 1].map((cell) => objects[`cells[${cell}]`] ?? 0)]),
  );
  expect(new Set(found)).toEqual(expected);
  const reduced = await checkSource(source, { workers: 1 });
  expect(new Set(Object.values(verdictsOf(reduced)))).toEqual(new Set(['holds']));
  expect(reduced.coverage.reductions.includes('symmetry')).toBe(litmus.alike);
});
