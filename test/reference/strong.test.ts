/** Random counters and max registers, against a search for a prefix-preserving linearization of the tree of schedules. */
import { expect, test } from 'vitest';
import { replay } from '../../src/index.js';
import { checkFile, protocolFile, verdictsOf } from '../support/protocols.js';
import { randomSource, seeds } from './random.js';

/** An update writes its own register among some idle reads. A query combines some of the registers that it reads. */
function draw(seed) {
  const { some, pick, below, chance } = randomSource(seed);
  const idle = () => some(0, +chance(25), () => ({ read: below(2) }));
  const update = (id) => ({ amount: 1 + below(2), accesses: [...idle(), { write: id }, ...idle()] });
  const query = () => {
    const counted = pick([[0, 1], [1, 0], [0, 1], [1, 0], [0]]).map((read) => ({ read, counts: true }));
    return { accesses: [...idle(), ...counted, ...idle()] };
  };
  const scripts = [[update(0), ...some(0, 1, () => (chance(50) ? query() : update(0)))], [update(1)], [query()]];
  return { combine: pick(['(a, b) => a + b', 'Math.max']), scripts: chance(25) ? [scripts[0], scripts[2]] : scripts };
}

const sourceOf = ({ combine, scripts }) => `
  const combine = ${combine}, scripts = ${JSON.stringify(scripts)};
  const type = objectType({
    initial: 0,
    operations: { perform: (state, { amount }) => amount ? { state: combine(state, amount) } : { state, response: state } },
  });
  export default protocol({}, (_, shared) => {
    const built = implementation(type, { cells: array(2, register(0)) }, ({ cells }, self) => ({
      *perform({ amount, accesses }) {
        const own = yield* self.locals({ total: 0 });
        let sum = 0;
        for (const { read, write, counts } of accesses) {
          if (write !== undefined) yield* cells[write].write((own.total = combine(own.total, amount)));
          else if (counts) sum = combine(sum, yield* cells[read].read());
          else yield* cells[read].read();
        }
        return amount ? null : sum;
      },
    }));
    const { it } = shared({ it: observed(built, { linearizable, strongly: stronglyLinearizable }) });
    return { processes: scripts.length, *process({ id }) { for (const call of scripts[id]) yield* it.perform(call); } };
  });`;

function judge({ combine: text, scripts }) {
  const combine = text === 'Math.max' ? Math.max : (a, b) => a + b;
  const after = ({ cells, places, calls, now }, id) => {
    const [index, access, sum] = places[id];
    const { amount, accesses } = scripts[id][index];
    const { read, write, counts } = accesses[access];
    const total = counts ? combine(sum, cells[read]) : sum;
    const [name, ends] = [`${id}.${index}`, access + 1 === accesses.length];
    const call = { amount, from: now, ...calls[name], ...(ends && { to: now, response: amount ? null : total }) };
    return {
      cells: write === undefined ? cells : cells.with(write, combine(cells[write], amount)),
      places: places.with(id, ends ? [index + 1, 0, 0] : [index, access + 1, total]),
      calls: { ...calls, [name]: call },
      now: now + 1,
    };
  };
  /** Each linearization of `calls` that begins with `order`, a list of names with the responses that they are given. */
  function* linearizations(calls, order) {
    if (order.some(([name, response]) => 'to' in calls[name] && calls[name].response !== response)) return;
    const left = Object.keys(calls).filter((name) => !order.some(([other]) => other === name));
    if (left.every((name) => !('to' in calls[name]))) yield order;
    const state = order.reduce((sum, [name]) => combine(sum, calls[name].amount ?? 0), 0);
    for (const name of left)
      if (!left.some((other) => calls[other].to < calls[name].from))
        yield* linearizations(calls, [...order, [name, calls[name].amount ? null : state]]);
  }
  const children = (node) =>
    scripts.flatMap((script, id) => (node.places[id][0] < script.length ? [after(node, id)] : []));
  const some = (orders, passes) => {
    for (const order of orders) if (passes(order)) return true;
    return false;
  };
  const weakly = (node) => some(linearizations(node.calls, []), () => true) && children(node).every(weakly);
  const strongly = (node, order) =>
    some(linearizations(node.calls, order), (longer) => children(node).every((child) => strongly(child, longer)));
  const root = { cells: [0, 0], places: scripts.map(() => [0, 0, 0]), calls: {}, now: 0 };
  const verdict = (holds) => (holds ? 'holds' : 'violated');
  return { linearizable: verdict(weakly(root)), strongly: verdict(strongly(root, [])) };
}

test.each(seeds(50))('the game agrees with trying every linearization, seed %i', async (seed) => {
  const drawn = draw(seed);
  const result = await checkFile(protocolFile(sourceOf(drawn)), { workers: 1 });
  expect(verdictsOf(result)).toEqual(judge(drawn));
  if (result.properties[1].counterexample) expect((await replay(result)).runs.at(-1).fits).toBe(true);
});

test('the seeds have all three kinds of object', () => {
  const kinds = Array.from({ length: 50 }, (_, k) => Object.values(judge(draw(k + 1))).join());
  expect(new Set(kinds)).toEqual(new Set(['holds,holds', 'holds,violated', 'violated,violated']));
});
