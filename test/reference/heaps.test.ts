/** Random pointer programs, against a heap that never drops or renames a node. */
import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';
import { randomSource, seeds } from './random.js';

const KINDS = [
  'new',
  'new',
  'get',
  'get',
  'put',
  'put',
  'cas',
  'follow',
  'link',
  'peek',
  'poke',
  'same',
  'free',
  'free',
];

function draw(seed) {
  const { some, pick, below } = randomSource(seed);
  const instruction = () => ({
    kind: pick(KINDS),
    a: pick(['x', 'y']),
    b: pick(['x', 'y']),
    root: below(2),
    value: 1 + below(3),
  });
  const opening = (id) => [
    { kind: 'new', a: 'x', value: 4 + id },
    { kind: pick(['put', 'put', 'cas']), a: 'x', b: 'y', root: 0 },
    { kind: 'get', a: 'y', root: 0 },
  ];
  return some(2, 2, (id) => [...opening(id), ...some(4, 7, instruction)]);
}

const lineOf = ({ kind, a, b, root, value }) =>
  ({
    new: `${a} = yield* nodes.allocate({ value: ${value} });`,
    get: `${a} = yield* roots[${root}].read();`,
    put: `yield* roots[${root}].write(${a});`,
    cas: `seen += +(yield* roots[${root}].compareAndSet(${b}, ${a}));`,
    follow: `if (${b}) ${a} = yield* ${b}.next.read();`,
    link: `if (${a}) yield* ${a}.next.write(${b});`,
    peek: `if (${a}) seen += yield* ${a}.value.read();`,
    poke: `if (${a}) yield* ${a}.value.write(${value});`,
    same: 'seen += +(x === y);',
    free: `if (${a}) yield* nodes.free(${a});`,
  })[kind];

const sourceOf = (programs) => `
  export default protocol({}, (_, shared) => {
    const { roots, nodes } = shared({
      roots: array(2, atomic(null)),
      nodes: heap({ value: register(0), next: register(null) }, { checkUseAfterFree: true }),
    });
    return {
      processes: 2,
      progress: ['wait-free'],
      *process({ id }) {
        let x = null, y = null, seen = '';
        ${programs.map((code, id) => `if (id === ${id}) {\n${code.map(lineOf).join('\n')}\n}`).join('\n')}
        return seen;
      },
    };
  });`;

/** Every state after one step of a process: some allocations, one access, and the frees that follow. */
function* stepsOf(code, before, id, phase = 'opening') {
  const state = structuredClone(before);
  const own = state.processes[id];
  for (; own.at < code.length; own.at++) {
    const { kind, a, b, root, value } = code[own.at];
    const target = { follow: own[b], link: own[a], peek: own[a], poke: own[a], free: own[a] }[kind];
    if (target === null) continue;
    const node = state.nodes[target];
    if (kind === 'same') own.seen += +(own.x === own.y);
    else if (kind === 'free') {
      state.twice ||= node.freed;
      node.freed = true;
      phase = 'closing';
    } else if (phase === 'closing') break;
    else if (kind === 'new') {
      own.at++;
      for (const number of [state.nodes.length, ...state.nodes.flatMap(({ freed }, k) => (freed ? k : []))]) {
        const next = structuredClone(state);
        next.nodes[number] = { value, next: null, freed: false };
        next.processes[id][a] = number;
        yield* stepsOf(code, next, id);
      }
      return;
    } else {
      phase = 'closing';
      state.stale ||= Boolean(node?.freed);
      if (kind === 'get') own[a] = state.roots[root];
      if (kind === 'cas') own.seen += +(state.roots[root] === own[b]);
      if (kind === 'put' || (kind === 'cas' && state.roots[root] === own[b])) state.roots[root] = own[a];
      if (kind === 'follow') own[a] = node.next;
      if (kind === 'link') node.next = own[b];
      if (kind === 'peek') own.seen += node.value;
      if (kind === 'poke') node.value = value;
    }
  }
  yield state;
}

function explore(programs) {
  const processes = programs.map(() => ({ at: 0, x: null, y: null, seen: '' }));
  const all = new Set([JSON.stringify({ processes, roots: [null, null], nodes: [], twice: false, stale: false })]);
  const found = { outputs: new Set(), twice: false, stale: false };
  for (const text of all) {
    const state = JSON.parse(text);
    const busy = [0, 1].filter((id) => state.processes[id].at < programs[id].length);
    if (busy.length === 0) found.outputs.add(state.processes.map(({ seen }) => seen).join());
    found.twice ||= state.twice;
    found.stale ||= state.stale;
    for (const id of busy) for (const next of stepsOf(programs[id], state, id)) all.add(JSON.stringify(next));
  }
  return found;
}

test.each(seeds(60))('a heap loses and adds no behaviour, seed %i', async (seed) => {
  const programs = draw(seed);
  const { outputs, twice, stale } = explore(programs);
  const result = await checkSource(sourceOf(programs), { outcomes: true, workers: 1, audit: seed % 10 === 0 });
  expect(new Set(result.outcomes.map((outcome) => outcome.outputs.join()))).toEqual(outputs);
  expect({ 'no-double-free': 'holds', ...verdictsOf(result) }).toMatchObject({
    'no-double-free': twice ? 'violated' : 'holds',
    'no-use-after-free': stale ? 'violated' : 'holds',
    'wait-free': 'holds',
  });
});
