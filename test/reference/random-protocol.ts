/** Seeded random protocols, each as two texts: one with a generator, and one with the same code as an automaton. */
import { Skipped } from './errors.js';
import { buildGraph, overflows } from './graph.js';
import { loadText, withImports } from './load.js';
import { randomSource } from './random.js';
import { asAutomaton, asGenerator } from './random-code.js';

const custom = (initial, operations, more = '') =>
  `objectType({ initial: ${initial}, operations: { ${operations} }, ${more} })`;

/** Each has finitely many states. A `_` is an argument, and `number` reads the state `s` for invariants. */
const TYPES = [
  { type: 'register(0)', calls: ['read', 'write _'] },
  { type: 'register(0)', calls: ['read', 'write _'] },
  { type: 'testAndSet()', calls: ['testAndSet', 'testAndSet', 'reset', 'read'] },
  { type: 'swap(0)', calls: ['swap _', 'read'] },
  { type: 'compareAndSwap(0)', calls: ['compareAndSwap _ _', 'compareAndSet _ _', 'read'] },
  { type: 'stickyBit()', calls: ['write _', 'read'] },
  { type: 'consensusObject()', calls: ['propose _'], number: 's?.decision' },
  { type: 'loadLinked(0)', calls: ['loadLinked', 'storeConditional _'], number: 's.links?.size' },
  { type: 'readModifyWrite(0, { turn: (s) => (s + 1) % 3 })', calls: ['turn', 'read'] },
  {
    type: custom(
      0,
      `flip: (s) => [{ state: 0, response: s }, { state: 1, response: s }],
       guess: (s) => [{ state: s, response: 0 }, { state: s, response: s }]`,
    ),
    calls: ['flip', 'guess'],
  },
  {
    type: custom(
      2,
      'down: (s) => (s > 0 ? [{ state: s - 1, response: s }] : []), up: (s) => ({ state: Math.min(2, s + 1) })',
    ),
    calls: ['down', 'up'],
  },
  {
    type: custom(
      '[]',
      `join(s) { return { state: s.includes(this.caller) ? s : [...s, this.caller], response: s.indexOf(this.caller) + 1 }; },
       leave(s) { return s.length === 0 || s[0] === this.caller ? [{ state: s.slice(1), response: s.length }] : []; }`,
      'seesCaller: true',
    ),
    calls: ['join', 'join', 'leave'],
    number: 's.length',
  },
  {
    type: custom(
      'new Map()',
      `put(s, v) { return { state: new Map(s).set(this.caller, v), response: s.get(this.caller) ?? s.size }; },
       other(s) { return [0, ...[...s].filter(([c]) => c !== this.caller).map(([, v]) => v)].map((response) => ({ state: s, response })); }`,
      'seesCaller: true',
    ),
    calls: ['put _', 'other'],
    number: 's.size',
  },
];

function randomStatements({ pick, chance, some, below }, objects, { loops, cuts, atoms }) {
  const variable = () => pick(['a', 'b']);
  const value = () => pick([variable(), variable(), pick(atoms), String(below(3)), `(${variable()} + 1) % 3`]);
  const test = () => `${variable()} ${pick(['===', '!==', '<'])} ${value()}`;
  const call = () => {
    const { name, calls, shape } = pick(objects);
    const [operation, ...args] = pick(calls).split(' ');
    const index = { single: '', array: `[(${value()}) % 2]`, unboundedArray: `[${value()}]` }[shape];
    return { call: `${name}${index}.${operation}`, args: args.map(value), into: chance(80) ? variable() : undefined };
  };
  const block = (depth) => some(1, 2, () => statement(depth + 1));
  const statement = (depth) => {
    const roll = below(100);
    if (cuts && chance(25)) return { test: test(), yes: [{ cut: pick(['far', 'deep']) }], no: [] };
    if (roll < 8) return { choose: `[${value()}, ${value()}]`, into: variable() };
    if (roll < 18) return { label: pick(['here', 'there']) };
    if (roll < 22) return { set: value(), into: variable() };
    if (roll < 40 && depth < 2) return { test: test(), yes: block(depth), no: chance(50) ? block(depth) : [] };
    if (roll < 65 && depth < 2 && loops) return { test: test(), loop: [call(), ...(chance(60) ? block(depth) : [])] };
    if (roll > 90 && depth > 0) return { output: value() };
    return call();
  };
  // A process that backs off when it is disturbed: alone it finishes, and two can go on for ever.
  const contend = () => ({
    test: 'a !== 2',
    loop: [
      { call: 'turn.write', args: ['b'] },
      { call: 'turn.read', args: [], into: 'a' },
      { set: 'a === b ? 2 : 0', into: 'a' },
    ],
  });
  const middle = loops && chance(30) ? [{ ...call(), into: 'b' }, contend()] : [call(), statement(0)];
  return [...some(0, 1, () => statement(0)), ...middle, ...some(0, 2, () => statement(0)), { output: value() }];
}

function randomSources(random) {
  const { pick, chance, some, below } = random;
  const processes = pick([1, 2, 2, 2, 3, 3, 3, 3, 4]);
  const naming = pick(['anonymous', 'anonymous', 'classes', 'identified']);
  const mode = pick([undefined, undefined, undefined, 'crash', 'omission']);
  const hasTask = chance(50);
  const objects = some(1, 3, (index) => ({
    ...pick(chance(35) ? TYPES.slice(-4) : TYPES),
    name: `o${index}`,
    shape: pick(['single', 'single', 'single', 'array', 'unboundedArray']),
  }));
  const statements = randomStatements(random, objects, {
    // Parked calls would pile up without end in a loop.
    loops: mode !== 'omission' && chance(60),
    cuts: chance(30),
    atoms: ['1', ...(hasTask ? ['input', 'input'] : []), ...(naming === 'anonymous' ? [] : ['id', 'id'])],
  });
  const declare = ({ name, type, shape }) =>
    `${name}: ${{ single: type, array: `array(2, ${type})`, unboundedArray: `unboundedArray(${type})` }[shape]}`;
  const fact = () => {
    const { name, shape, number = 's' } = pick(objects);
    return pick([
      `((s) => ${number})(state(${name}${shape === 'single' ? '' : `[${below(2)}]`})) === ${below(3)}`,
      `processes.filter((p) => p.at === '${pick(['here', 'there'])}').length === ${below(3)}`,
      `processes.filter((p) => p.output === ${below(3)}).length === ${1 + below(2)}`,
      'processes.every((p) => p.done)',
    ]);
  };
  const faulty = objects.filter((_, index) => index === 0 || chance(60)).map(({ name }) => name);
  const fields = [
    `processes: ${processes}`,
    naming === 'anonymous' && 'anonymous: true',
    naming === 'classes' && `ids: [${some(processes, processes, () => below(2))}]`,
    hasTask && `task: ${pick(['consensus([0, 1])', 'consensus([0, 1])', 'setAgreement(2, [0, 1, 2])'])}`,
    hasTask && chance(30) && `inputs: [${some(1, 2, () => `[${some(processes, processes, () => below(2))}]`)}]`,
    mode && `faults: [{ mode: '${mode}', objects: [${faulty}], budget: ${pick([1, 1, 2, "'all'"])} }]`,
    `invariants: { never: ({ processes, state }) => !(${fact()} && ${fact()}) }`,
    `sometimes: { met: ({ processes, state }) => ${fact()} && ${fact()} }`,
    "progress: ['wait-free', 'lock-free', 'obstruction-free']",
  ];
  const source = (code) => `const small = (value) => (value === FAILED ? 2 : (Number(value) || 0) % 3);
export default protocol({}, (_, shared) => {
  const { turn, ${objects.map(({ name }) => name)} } = shared({ turn: register(0), ${objects.map(declare).join(',\n')} });
  return {
    ${fields.filter(Boolean).join(',\n    ')},
    ${code},
  };
});`;
  const context = naming === 'anonymous' ? '{ input }' : '{ id, input }';
  return {
    generator: source(`*process(${context}) {\nlet a = 0, b = 1;\n${asGenerator(statements)}\n}`),
    automaton: source(asAutomaton(statements, naming !== 'anonymous')),
  };
}

/** `{ generator, automaton, graph }`: the two texts, and the reference's graph. */
export function randomProtocol(seed, limit = 800) {
  const random = randomSource(seed);
  for (;;) {
    const { generator, automaton } = randomSources(random);
    try {
      const graph = buildGraph(loadText(withImports(automaton)), { limit });
      if (graph.nodes.length >= 8 && !overflows(graph)) return { generator, automaton, graph };
    } catch (error) {
      if (!(error instanceof Skipped)) throw error;
    }
  }
}
