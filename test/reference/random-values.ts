/**
 * Seeded random protocols about values: comparisons of copies, what survives being shared, and data that lies outside
 * the processes. Each is `{ source, verdict }`, for its one property, from what plain JavaScript gives. The manual
 * lets the checker refuse most of them.
 */
import { loadText } from './load.js';
import { randomSource } from './random.js';
import { keyOf } from './values.js';

const HEAD = `import { List, Map as ImmutableMap, OrderedSet, Record, Set as ImmutableSet } from 'immutable';
const Pair = Record({ v: 0, w: 0 }, 'Pair'), Other = Record({ v: 0, w: 0 }, 'Pair');
class Votes extends Map {}
class Row extends Array {}
class Point { v = 1; }
`;

const evaluate = (text) => loadText(`${HEAD}export default ${text};`);

/** How to put `_` into a value, and how to get it out again. */
const CONTAINERS = [
  ['[_]', '_[0]'],
  ['[0, _]', '_.at(-1)'],
  ['({ v: _ })', '_.v'],
  ['({ v: _, w: 1 })', '({ ..._ }).v'],
  ['new Map([[0, _]])', '_.get(0)'],
  ['new Map([[_, 0]])', '[..._.keys()][0]'],
  ['new Set([_])', '[..._][0]'],
  ['List([_])', '_.first()'],
  ['ImmutableMap({ v: _ })', "_.get('v')"],
  ['Pair({ v: _ })', '_.v'],
];

/** Each says whether X and Y are the same. */
const COMPARISONS = `X === Y | !(X !== Y) | X == Y | !(X != Y) | Object.is(X, Y) | [X].includes(Y) | [0, X].indexOf(Y) === 1 | [X].lastIndexOf(Y) === 0
  | new Set([X]).has(Y) | new Set([X, Y]).size === 1 | new Set().add(X).add(Y).size === 1 | new Set([X]).delete(Y) | new Map([[X, 1]]).has(Y)
  | new Map([[X, 1]]).get(Y) === 1 | new Map().set(X, 1).set(Y, 2).size === 1 | new Map([[X, 1], [Y, 2]]).size === 1 | new WeakSet([X]).has(Y)
  | ((p, q) => { switch (p) { case q: return true; default: return false; } })(X, Y) | [X].some((one) => one === Y) | [X, Y].every((one, _, all) => one === all[0])
  | ((equal) => equal && X === Y)(true) | Array.prototype.includes.call([X], Y) | [X]['includes'](Y) | [X]?.includes(Y) | (({ is }) => is(X, Y))(Object)
  | [Y].some(Set.prototype.has, new Set([X])) | [X].includes(...[Y]) | equals(X, Y) | List([X]).includes(Y) | ImmutableSet([X]).has(Y) | ImmutableSet([X, Y]).size === 1`;

const GUARDS = [
  'return _;',
  'return _;',
  'try { return _; } catch { return 0; }',
  'try { return _; } catch ({ message }) { return message; }',
  'let answer; try { answer = _; } finally { return answer; }',
];

const process = (objects, code) => ({ objects, fields: `processes: 1, *process() { ${code} }` });

/** Ways for `same` to get copies of A and of B. Its answer is the output of process 0, unless there is an `answer`. */
const ROUTES = [
  process('r: register(A), q: register(B)', 'return same(yield* r.read(), yield* q.read());'),
  process('r: register(A)', 'const first = yield* r.read(); yield* r.write(B); return same(first, yield* r.read());'),
  process('r: register(A)', 'return same(yield* r.read(), B);'),
  process('r: register(null)', 'yield* r.write(B); return same(A, yield* r.read());'),
  process('r: register([A, B])', 'const [x, y] = yield* r.read(); yield* r.read(); return same(x, y);'),
  process('r: snapshot(2, A)', 'yield* r.update(1, B); return same(...(yield* r.scan()));'),
  process(
    'r: objectType({ initial: A, operations: { test: (state, y) => ({ state, response: same(state, y) }) } })',
    'return yield* r.test(B);',
  ),
  process(
    'r: objectType({ initial: 0, operations: { test: (state, x, y) => ({ state, response: same(x, y) }) } })',
    'return yield* r.test(A, B);',
  ),
  process('r: readModifyWrite([A, B], { test: ([x, y]) => same(x, y) })', 'yield* r.test(); return yield* r.read();'),
  {
    objects: 'r: register(B)',
    fields:
      'processes: 1, task: { values: [A], properties: {} }, *process({ input }) { return same(input, yield* r.read()); }',
  },
  {
    objects: 'r: register(B)',
    fields: `processes: 1, automaton: { initial: () => ({ x: A }), pending: (s) => ('x' in s ? r.read() : s),
      next: ({ x }, y) => ({ output: same(x, y) }) }`,
  },
  { ...process('r: register(A), q: register(B)', 'yield* r.read();'), answer: 'same(state(r), state(q))' },
  { ...process('r: register(A)', 'yield* r.read(); return B;'), answer: 'same(state(r), processes[0].output)' },
  { ...process('r: register(A)', 'return yield* r.read();'), answer: 'same(processes[0].output, B)' },
  {
    objects: 'r: register(0)',
    fields: 'processes: 2, *process({ id }) { yield* r.read(); yield* expose({ id, ticket: id ? B : A }); }',
    answer: 'same(processes[0].exposed.ticket, processes[1].exposed.ticket)',
  },
];

function protocolText(head, { objects, fields, answer = 'processes[0].output' }, right) {
  return `${HEAD}${head}
export default protocol({}, (_, shared) => {
  const { r, q } = shared({ ${objects} });
  return {
    invariants: { right: ({ processes, state }) => !processes.every((p) => p.done) || ${answer} === ${JSON.stringify(right)} },
    ${fields},
  };
});`;
}

const put = (template, text) => template.replace(/\b_\b/, () => text);

function comparison({ pick, chance, some }) {
  const core = pick(CONTAINERS)[0];
  const layers = some(0, 2, () => pick(CONTAINERS));
  const [left, right] = ['1', chance(85) ? '1' : '2'].map((leaf) => put(core, leaf));
  const wrapped = (text) => layers.reduce((inner, [wrap]) => put(wrap, inner), text);
  const unwrapped = (text) => layers.reduceRight((outer, [, unwrap]) => put(unwrap, outer), text);
  const test = pick(COMPARISONS.split(/\s\|\s/))
    .trim()
    .replace(/\b[XY]\b/g, (name) => unwrapped(name.toLowerCase()));
  const head = `const A = ${wrapped(left)}, B = ${wrapped(right)};\nfunction same(x, y) { ${put(pick(GUARDS), test)} }`;
  return {
    source: protocolText(head, pick(ROUTES), keyOf(evaluate(left)) === keyOf(evaluate(right))),
    verdict: 'holds',
    mustAnswer: test.startsWith('equals('),
  };
}

/** Values that are easy to change by copying, each with a question that would show it. */
const ODDITIES = [
  ['[, 1]', 'Object.keys(_).length'],
  ['Array(2)', '0 in _'],
  ['[undefined, null]', '_.map((one) => typeof one)'],
  ['Object.assign([], { [-1]: 1 })', '_[-1]'],
  ['Object.assign([1], { 0.5: 1, name: 2 })', 'Object.keys(_).length'],
  ['({ v: undefined })', "'v' in _"],
  ["({ $: 'Set', value: [] })", '_ instanceof Set'],
  ['JSON.parse(\'{ "__proto__": 1 }\')', 'Object.keys(_)'],
  ['Object.create(null)', "'toString' in _"],
  ['Object.create({ v: 1 })', '_.v'],
  ["Object.defineProperty({}, 'v', { value: 1 })", '_.v'],
  ["({ [Symbol.for('v')]: 1 })", "_[Symbol.for('v')]"],
  ['Object.assign(new Map(), { v: 1 })', '_.v'],
  ['Object.assign(new Set(), { v: 1 })', '_.v'],
  ['new Map([[1, 0], ["1", 1], [1n, 2]])', '_.size'],
  ['new Votes([[0, 1]])', '_ instanceof Votes'],
  ['Row.of(1)', '_ instanceof Row'],
  ['new Point()', '_ instanceof Point'],
  ['Pair({ v: 1 })', '_ instanceof Pair'],
  ['[Pair({ v: 1 }), Other({ v: 1 })]', '_.map((one) => one instanceof Other)'],
  ['Record({ v: 5 })({ v: 1 })', "_.delete('v').v"],
  ['OrderedSet([2, 1])', '_.first()'],
  ['List([, 1])', '_.size'],
  ['-0', '1 / _'],
  ['-0', 'Object.is(_, 0)'],
  ['-0', 'Math.atan2(_, -1)'],
  // These come back sorted, which a third entry gives in place of what plain JavaScript has.
  ['new Set([10, 9, 1])', '[..._]', '1,9,10'],
  ["new Map([['b', 0], ['a', 1]])", '[..._.keys()]', 'a,b'],
  ['[Number.NaN, -Infinity, 2n ** 70n]', '_'],
  ["'\\ud800'", '_.charCodeAt(0)'],
  ['new Date(5)', '_.valueOf()'],
  ['Uint8Array.of(1)', '_ instanceof Uint8Array'],
];

function survival({ pick, some }) {
  const [core, question, sorted] = pick(ODDITIES);
  const layers = some(0, 1, () => pick(CONTAINERS));
  const value = layers.reduce((inner, [wrap]) => put(wrap, inner), core);
  const asked = `String(${put(
    question,
    layers.reduceRight((outer, [, unwrap]) => put(unwrap, outer), 'x'),
  )})`;
  const head = `const A = ${value}, B = ${value};\nconst same = (x) => ${asked};`;
  // A constant that was never shared keeps its order.
  const routes = ROUTES.filter(({ fields }) => !sorted || !fields.includes('same(A'));
  const right = sorted ?? evaluate(`((x) => ${asked})(${value})`);
  return { source: protocolText(head, pick(routes), right), verdict: 'holds' };
}

/** A place for a bit outside the processes: how to make it, set it and test it. */
const HOLDERS = [
  ['{ up: false }', 'box.up = true', 'box.up'],
  ['[]', 'box.push(1)', 'box.length > 0'],
  ['new Set()', 'Set.prototype.add.call(box, 1)', 'box.has(1)'],
  ['new Votes()', 'box.set(1, 1)', 'box.has(1)'],
  ['new WeakSet()', 'box.add(KEY)', 'box.has(KEY)'],
  ['new WeakMap()', 'box.set(KEY, 1)', 'box.has(KEY)'],
  ['new Uint8Array(1)', 'box[0] = 1', 'box[0] === 1'],
  ['new Date(0)', 'box.setTime(1)', 'box.getTime() === 1'],
  ['/a/g', "box.lastIndex = 0, box.test('a')", 'box.lastIndex === 1'],
  ['[1].values()', 'box.next()', '[...box].length === 0'],
  ['(function* () { yield 1; })()', 'box.return()', 'box.next().done'],
  [
    'new (class { #up = false; raise() { this.#up = true; } get up() { return this.#up; } })()',
    'box.raise()',
    'box.up',
  ],
  ['class { static up = false; }', 'box.up = true', 'box.up'],
  ['((up) => (value) => (up ||= value))(false)', 'box(true)', 'box(false)'],
  ['List().asMutable()', 'box.push(1)', 'box.size > 0'],
  ['new Proxy({}, {})', 'box.up = true', 'box.up === true'],
];

const REACHES = [
  'const box = MAKE, raise = () => (SET), isUp = () => TEST;',
  'const [raise, isUp] = ((box) => [() => (SET), () => TEST])(MAKE);',
  'const [raise, isUp] = ((one) => [((box) => (SET)).bind(null, one), ((box) => TEST).bind(null, one)])(MAKE);',
  'const [raise, isUp] = ((one) => [function () { const box = this; SET; }.bind(one), function () { const box = this; return TEST; }.bind(one)])(MAKE);',
  'const all = new Map([[0, MAKE]]), raise = (box = all.get(0)) => (SET), isUp = (box = all.get(0)) => TEST;',
  'const all = new WeakMap([[KEY, MAKE]]), raise = (box = all.get(KEY)) => (SET), isUp = (box = all.get(KEY)) => TEST;',
];

/** Process 0 can see the bit that process 1 sets. */
function outside({ pick }) {
  const [MAKE, SET, TEST] = pick(HOLDERS);
  const head = `const KEY = {};\n${pick(REACHES).replace(/MAKE|SET|TEST/g, (part) => ({ MAKE, SET, TEST })[part])}`;
  const raise = pick(['raise();', 'try { raise(); } catch {}']);
  const fields = `processes: 2, *process({ id }) { yield* r.read(); if (id === 0) return isUp(); ${raise} }`;
  return { source: protocolText(head, { objects: 'r: register(0)', fields }, false), verdict: 'violated' };
}

export function randomValues(seed) {
  const random = randomSource(seed);
  const form = random.pick([comparison, comparison, survival, outside]);
  return { ...form(random), form: form.name };
}
