import { describe, expect, test } from 'vitest';
import { consensusNumber, discerning, objectType, soloConnectivity } from '../../src/index.js';
import { claimsOf } from '../../src/load/claims.js';

describe.each([
  ['hierarchy/discerning', discerning, 11],
  ['booster/solo-connectivity', soloConnectivity, 9],
])('%s', (id, decide, count) => {
  const claims = claimsOf(id);
  test('has its claims', () => expect(claims).toHaveLength(count));
  test.each(claims)('$params gives $expect', async ({ params: { type, ...options }, expect: verdict }) => {
    expect((await decide(type, options)).verdict).toBe(verdict);
  });
});

test('a queue is discerning, though its consensus number is 2', async () => {
  expect((await discerning('queue', { n: 4 })).verdict).toBe('holds');
});

test('finding no race among some of the states settles nothing', async () => {
  expect((await discerning('fetch-and-add', { n: 3, maxTypeStates: 4 })).verdict).toBe('incomplete');
});

test('ports may accept different calls', async () => {
  const [tas, read] = [['testAndSet'], ['read']];
  expect((await soloConnectivity('test-and-set', { k: 2, ports: [[tas], [read], [read]] })).verdict).toBe('holds');
  const { disconnection } = await soloConnectivity('test-and-set', { k: 2, ports: [[tas], [read], [tas]] });
  expect(disconnection.calls.map(({ port }) => port)).toEqual([0, 2]);
});

test('a type with too few ports, or one that blocks, is refused', async () => {
  await expect(soloConnectivity('equality-negation', { k: 3 })).rejects.toThrow(/It has 2/);
  await expect(soloConnectivity('equality-negation', { k: 3, ports: 3 })).rejects.toThrow(/blocks in state "spent"/);
  await expect(discerning('swap', { n: 1 })).rejects.toThrow(/from 2/);
});

// What follows spells out the definitions by brute force, on random transition tables: table[state][call] = outcomes.

function randomTable(seed, branching) {
  let x = seed * 7919 + 1;
  const below = (bound) => {
    x = (x * 48271) % 2147483647;
    return (x >> 8) % bound;
  };
  const states = 2 + below(3);
  const outcome = () => ({ state: below(states), response: below(2 + (seed % 2)) });
  const times = (count, make) => Array.from({ length: count }, make);
  return times(states, () => times(2, () => times(1 + below(branching), outcome)));
}

function typeOf(table) {
  const invocations = [...table[0].keys()].map((call) => ['call', call]);
  return objectType({ initial: 0, operations: { call: (state, call) => table[state][call] }, invocations });
}

function product(lists) {
  return lists.reduce((tuples, list) => tuples.flatMap((tuple) => list.map((item) => [...tuple, item])), [[]]);
}

/** Every nonempty sequence of distinct processes. */
function runs(table, state, calls, responses = new Map()) {
  const waiting = [...calls.keys()].filter((process) => !responses.has(process));
  return waiting.flatMap((process) =>
    table[state][calls[process]].flatMap((outcome) => {
      const grown = new Map(responses).set(process, outcome.response);
      return [{ responses: grown, state: outcome.state }, ...runs(table, outcome.state, calls, grown)];
    }),
  );
}

function statesAfter(table, steps) {
  if (steps === 0) return [0];
  return [...new Set(statesAfter(table, steps - 1).flatMap((from) => table[from].flat().map(({ state }) => state)))];
}

function isDiscerning(table, n) {
  const starts = new Set([...table.keys()].flatMap((steps) => statesAfter(table, steps)));
  const vectors = product(Array(n).fill([0, 1]));
  const splits = vectors.filter((teams) => new Set(teams).size === 2);
  return product([[...starts], vectors]).some(([start, calls]) => {
    const all = runs(table, start, calls);
    return splits.some((teams) => {
      const views = [new Set(), new Set()];
      for (const { responses, state } of all) {
        const [first] = responses.keys();
        for (const entry of responses) views[teams[first]].add(`${entry} ${state}`);
      }
      return [...views[0]].every((view) => !views[1].has(view));
    });
  });
}

function areConnected(table, state, calls, chosen) {
  const simplexes = runs(table, state, calls)
    .filter(({ responses }) => responses.size === calls.length)
    .map(({ responses }) => [...responses].map(String));
  const component = new Set([`0,${chosen[0]}`]);
  for (const vertex of component) {
    for (const other of simplexes.filter((simplex) => simplex.includes(vertex)).flat()) component.add(other);
  }
  return chosen.every((response, process) => component.has(`${process},${response}`));
}

function isSoloConnected(table, k, ports) {
  return [...Array(ports - k + 1).keys()].every((used) => {
    const free = [...Array(ports - used).keys()];
    const portSets = product(Array(k).fill(free)).filter((set) => set.every((port, i) => i === 0 || port > set[i - 1]));
    const simplexes = product([portSets, product(Array(k).fill([0, 1]))]);
    return statesAfter(table, used).every((state) => {
      const solo = product(table[state].map((outcomes) => [...new Set(outcomes.map(({ response }) => response))]));
      return product(free.map(() => solo)).some((sigma) =>
        simplexes.every(([set, calls]) => {
          const chosen = set.map((port, i) => sigma[port][calls[i]]);
          return areConnected(table, state, calls, chosen);
        }),
      );
    });
  });
}

const SEEDS = [...Array(120).keys()];

test.each([2, 3, 4])('%i-discerning agrees with its definition on random types', async (n) => {
  const verdicts = new Set();
  for (const seed of SEEDS.slice(0, n < 4 ? undefined : 25)) {
    const table = randomTable(seed, 1);
    const { verdict } = await discerning(typeOf(table), { n });
    expect(verdict, `seed ${seed}`).toBe(isDiscerning(table, n) ? 'holds' : 'violated');
    verdicts.add(verdict);
  }
  expect(verdicts.size).toBe(2);
});

test.each([
  [2, 2],
  [2, 3],
  [3, 3],
])('%i-solo-connectivity on %i ports agrees with its definition on random types', async (k, ports) => {
  const verdicts = new Set();
  for (const seed of SEEDS) {
    const table = randomTable(seed, seed % 3 === 0 ? 1 : 2);
    const { verdict } = await soloConnectivity(typeOf(table), { k, ports });
    expect(verdict, `seed ${seed}`).toBe(isSoloConnected(table, k, ports) ? 'holds' : 'violated');
    verdicts.add(verdict);
  }
  expect(verdicts.size).toBe(2);
});

test('on random types the witness passes, and the bounds meet where the theorems say', async () => {
  for (const seed of SEEDS.slice(0, 24)) {
    const deterministic = seed % 4 > 0;
    const ports = seed % 3 === 0 ? 3 : undefined;
    const result = await consensusNumber(typeOf(randomTable(seed, deterministic ? 1 : 2)), { max: 3, ports });
    expect(result.witness.verified, `seed ${seed}`).toBe(true);
    expect(result.atLeast).toBeLessThanOrEqual(result.atMost ?? 3);
    if (deterministic && ports) expect(result.atMost).toBe(result.atLeast);
  }
});
