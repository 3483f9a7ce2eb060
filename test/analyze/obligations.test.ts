/** The search and the plain model each find what is owed in their own way, and must agree in every configuration. */
import { expect, test } from 'vitest';
import { checkSystem } from '../../src/analyze/check/judge.js';
import { replayEdges } from '../../src/analyze/confirm.js';
import { OPTIONAL } from '../../src/explore/tables/step-flags.js';
import { compile } from '../../src/load/compile.js';
import { instantiate } from '../../src/load/instantiate.js';
import { dutiesOffered, obligationsOf } from '../../src/model/obligations.js';
import { movesOf } from '../../src/model/semantics.js';
import { protocolFile } from '../support/protocols.js';

function randomSource(seed) {
  let bits = seed * 7919;
  const pick = (options) => {
    bits = (bits * 48271) % 2147483647;
    return options[bits % options.length];
  };
  const outcome = (response) => ({
    state: pick([0, 1]),
    response,
    optional: pick([undefined, undefined, undefined, true]),
    duty: pick([undefined, undefined, 'a', 'b']),
  });
  const table = () => JSON.stringify([0, 1].map(() => pick([[], [0], [0, 1], [0, 1], [0, 1]]).map(outcome)));
  const type = () => `objectType({ initial: 0, operations: { ask: (state) => ${table()}[state] } })`;
  const code = (depth) =>
    depth === 0
      ? pick(['', '', '', '', 'yield* until(() => false);', 'yield* crash();'])
      : `if (yield* ${pick(['choose([0, 1])', 'x.ask()', 'y.ask()'])}) { ${code(depth - 1)} } else { ${code(pick([0, depth - 1]))} }`;
  const loop = () => `for (;;) yield* atomically(function* () { ${code(3)} });`;
  return `export default protocol({}, (_, shared) => { const { x, y } = shared({ x: ${type()}, y: ${type()} });
    return { processes: 2, anonymous: true, crashes: ${pick([0, 1])}, explicitCrashes: true, progress: ['termination'],
      *process() { yield* spawn('other', function* () { ${loop()} }); ${loop()} } }; });`;
}

const seeds = Array.from({ length: 8 * Number(process.env.BIVALENT_SEEDS ?? 1) }, (_, seed) => seed + 1);

test.each(seeds)('random steps of several choices and calls (seed %d)', async (seed) => {
  const instance = { program: await compile(protocolFile(randomSource(seed))) };
  const { space } = (await checkSystem(instance, await instantiate(instance), { workers: 1, eager: true })).exploration;
  const reached = new Map(
    Array.from(space.starts(), ({ start, point }) => [point.index, [point, start.configuration]]),
  );
  for (const [point, configuration] of reached.values()) {
    const edges = space.edgesFrom(point);
    for (const process of [0, 1]) {
      const { tasks, duties } = obligationsOf(configuration, process);
      const owed = edges.filter((edge) => edge.process === process && !(edge.flags & OPTIONAL));
      expect(new Set(owed.map(({ flags }) => space.notesOf(flags).task))).toEqual(new Set(tasks));
      space.inspect(point.index);
      expect(new Set(space.dutiesOf(point.positions[process]))).toEqual(new Set(duties));
    }
    for (const edge of edges) {
      const [move] = replayEdges(space, configuration, [edge]);
      if (!reached.has(edge.to.index)) reached.set(edge.to.index, [edge.to, move.after]);
    }
    for (const process of [0, 1]) {
      const { duties } = obligationsOf(configuration, process);
      const own = edges.filter((edge) => edge.process === process);
      const found = own.flatMap(({ flags }) => space.notesOf(flags).offers ?? []);
      const offered = [...movesOf(configuration, process)].flatMap((move) => dutiesOffered(configuration, move));
      expect(new Set([...duties, ...found])).toEqual(new Set([...duties, ...offered]));
    }
  }
  expect(reached.size).toBe(space.size);
});
