/** Code must mean under the checker what it means in Node, or be refused. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { outputsOf } from '../support/outcomes.js';
import { checkFile, checkSource, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

const BIT = '(yield* choose([0, 1]))';
const SPIN = 'do yield* r.read(); while (yield* choose([0, 1]));';
const RECORDS = "import { Record } from 'immutable'; const A = Record({ v: 0 }), B = Record({ v: 0 });";

test.each([
  ['a method', '({ a() {} }).a'],
  ['an arrow in a literal', '({ a: () => 0 }).a'],
  ['a computed key', '({ ["a".trim()]: function* () {} }).a'],
  ['a variable', '(() => { const a = () => 0; return a; })()'],
  ['a default', '((a = () => 0) => a)()'],
  ['a class field', 'new (class { a = () => 0; })().a'],
  ['a class that the bundler renames', '(() => { class a { static me = a; } return a; })()'],
  ['a function that the bundler renames', '(() => { function a() {} return a; })()'],
])('the name of %s is kept', async (_, fn) => {
  expect(await outputsOf(`return (${fn}).name + a();`, { top: 'function a() { return ""; }' })).toEqual(['a']);
});

describe('both values get through, and a spin merges, with', () => {
  test.each([
    ['break', `let x; for (;;) { try { x = ${BIT}; break; } finally { ${SPIN} } } return x;`],
    [
      'continue',
      `let x; for (let i = 0; ; i++) { if (i) return x; try { x = ${BIT}; continue; } finally { ${SPIN} } x = 2; }`,
    ],
    ['a label', `let x; out: { try { x = ${BIT}; break out; } finally { ${SPIN} } x = 2; } return x;`],
    [
      'a switch',
      `let x; switch (0) { case 0: try { x = ${BIT}; break; } finally { ${SPIN} } default: x = 2; } return x;`,
    ],
    [
      'a jump from catch',
      `let x; for (;;) { try { throw 0; } catch { x = ${BIT}; break; } finally { ${SPIN} } } return x;`,
    ],
    [
      'two finally blocks',
      `let x; for (;;) { try { try { x = ${BIT}; break; } finally { ${SPIN} } } finally { ${SPIN} } } return x;`,
    ],
    ['a return from for...of', `try { for (const x of [${BIT}]) return x; } finally { ${SPIN} }`],
    [
      'a cancelled return',
      `try { try { return ${BIT}; } finally { l: try { return 2; } finally { break l; } } } finally { ${SPIN} }`,
    ],
    ['a bound function', `const f = ((x) => x).bind(null, ${BIT}); ${SPIN} return f();`],
    ['a Proxy', `const p = new Proxy({ x: ${BIT} }, {}); ${SPIN} return p.x;`],
    [
      'a private generator',
      `class A { *#f(x) { ${SPIN} return x; } static *#g(x) { ${SPIN} return x; } *f(x) { return yield* A.#g(yield* this.#f(x)); } } return yield* new A().f(${BIT});`,
    ],
    [
      'super in a generator',
      `const on = (v) => class extends class { f() { return v; } } { *g() { ${SPIN} return super.f(); } }; return yield* on(${BIT}).prototype.g.call({});`,
    ],
    [
      'super in a literal',
      `const v = ${BIT}, { g } = { __proto__: { v }, *g() { ${SPIN} return super.v; } }; return yield* g.call({});`,
    ],
    ['a loop over a subclass of Set', `for (const x of new (class extends Set {})([${BIT}])) { ${SPIN} return x; }`],
  ])('%s', async (_, body) => expect(await outputsOf(body)).toEqual([0, 1]));
});

test.each([
  ['a default on a prototype', 'class A {} A.prototype.n = 0;', 'const a = new A(); a.n++; return a.n;', 1],
  ['defaults that are inherited', 'const D = { n: 0 };', 'const a = Object.create(D); a.n = 2; return a.n + D.n;', 2],
  ['a static of a subclass', 'class A { static n = 0; }', 'class B extends A {} B.n = 2; return B.n + A.n;', 2],
  ['a subclass of Set', 'class S extends Set {}', 'return new S([1]).add(2).size;', 2],
  [
    'a WeakMap over its own objects',
    'const W = new WeakMap();',
    'const k = {}; W.set(k, 1); yield* r.read(); return W.get(k);',
    1,
  ],
  ['a hole', '', 'yield* r.write([, 1]); return 0 in (yield* r.read());', false],
  [
    'Records with equal defaults',
    RECORDS,
    'yield* r.write([A(), B()]); const [a, b] = yield* r.read(); return a instanceof A && !(a instanceof B) && b.constructor === B;',
    true,
  ],
  ['Records of two kinds', RECORDS, 'return equals(A(), B());', true],
])('%s works', async (_, top, body, output) => expect(await outputsOf(body, { top })).toEqual([output]));

test.each([
  ['a bound method of a Set', 'const add = ((s) => s.add.bind(s))(new Set());', 'add(1);', /outside a process/],
  ['the prototype of Map', 'const M = new Map();', 'Map.prototype.set.call(M, 1, 1);', /outside a process/],
  [
    'super in a Map',
    'const M = new (class extends Map { put() { super.set(1, 1); } })();',
    'M.put();',
    /outside a process/,
  ],
  ['Reflect', 'const O = { v: 0 };', 'Reflect.set(O, "v", 1);', /outside a process/],
  ['a value in a WeakMap', 'const K = {}, W = new WeakMap([[K, { v: 0 }]]);', 'W.get(K).v = 1;', /outside a process/],
  ['a Proxy', 'const P = new Proxy({ v: 0 }, {});', 'P.v = 1;', /outside a process/],
  ['a prototype', 'class A { f() {} }', 'A.prototype.f = 1;', /outside every process/],
  ['a foreign class', 'const U = new URLSearchParams();', 'U.set("a", "b");', /outside every process/],
  [
    'a mutable copy',
    "import { List } from 'immutable'; const L = List().asMutable();",
    'L.set(0, 1);',
    /outside every process/,
  ],
  ['a generator', 'const G = (function* () { for (;;) yield 0; })();', 'G.next();', /outside every process/],
  ['a built-in object', '', 'Array.count = 1;', /cannot change Array/],
  ['a write that finally hides', 'const O = { v: 0 };', 'try { O.v = 1; } finally { return 0; }', /outside a process/],
  ['a timer', '', 'setTimeout(() => 0);', /run code later/],
  ['an async function', '', 'const later = (async () => 0)();', /run code later/],
  ['a field of an array', '', 'yield* r.write(Object.assign([], { 1.5: 0 }));', /field "1.5"/],
  ['a field of a Set', '', 'yield* r.write(Object.assign(new Set(), { x: 0 }));', /field "x"/],
  ['a getter', '', 'yield* r.write({ get x() { return 0; } });', /getter/],
  ['a hidden field', '', 'yield* r.write(Object.defineProperty({}, "x", { value: 0 }));', /enumerable/],
  [
    'a late kind of Record',
    RECORDS,
    'const C = Record({ w: 0 }); yield* r.write(C()); return (yield* r.read()) instanceof C;',
    /lost its kind/,
  ],
])('%s is refused', async (_, top, body, message) => {
  await expect(outputsOf(`yield* r.read(); ${body}`, { top })).rejects.toThrow(message);
});

test('a shared -0 is 0, or is refused if the code could tell', async () => {
  const sharing = (result) => outputsOf(`yield* r.write(-0); const x = yield* r.read(); return ${result};`);
  expect(await sharing('x / 2 + 1')).toEqual([1]);
  for (const result of ['1 / x < 0', 'Object.is(x, 0)'])
    await expect(sharing(result)).rejects.toThrow(/A -0 is shared/);
});

test('a shared object without a prototype inherits nothing', async () => {
  const code = "yield* r.write(Object.create(null)); return 'toString' in (yield* r.read());";
  expect(await outputsOf(code)).toEqual([false]);
});

test('a variable that only a built-in type reaches cannot be changed', async () => {
  const objects = 'o: readModifyWrite(0, { bump: (v) => { seen = true; return v; }, peek: () => Number(seen) })';
  await expect(outputsOf('yield* o.bump();', { top: 'let seen = false;', objects })).rejects.toThrow(
    /"seen" was changed/,
  );
});

test('a process that stops being deterministic late is refused', async () => {
  const body = 'for (let i = 0; i < 310; i++) yield* r.read(); yield* r.write(randomUUID());';
  await expect(outputsOf(body, { top: "import { randomUUID } from 'node:crypto';" })).rejects.toThrow(/deterministic/);
});

test('a label of a task that outlives the process is not hidden by its last one', async () => {
  const source = (invariant) => `export default protocol({}, (_, shared) => { const { r } = shared({ r: register(0) });
    return { processes: 1, invariants: { x: ({ processes: [p] }) => ${invariant} },
      *process() { yield* spawn('t', function* () { yield* label('cs'); yield* r.read(); }); yield* label('end'); } }; });`;
  await expect(checkSource(source("p.at !== 'cs'"))).rejects.toThrow(/"end" and "cs" at once/);
  expect(verdictsOf(await checkSource(source('p.done')))).toEqual({ x: 'holds' });
});

test('a type that knows neighbours is refused under symmetry only', async () => {
  const source = `export default protocol({}, (_, shared) => {
    const { ring } = shared({ ring: objectType({ initial: null, seesCaller: true, operations: {
      pass(holder) { const { processes: all, caller } = this; return { state: all[(all.indexOf(caller) + 1) % all.length], response: holder === caller }; } } }) });
    return { processes: 3, anonymous: true, progress: ['wait-free'], *process() { return yield* ring.pass(); } }; });`;
  await expect(checkSource(source)).rejects.toThrow(/does not treat interchangeable processes alike/);
  expect(verdictsOf(await checkSource(source, { symmetry: false }))).toEqual({ 'wait-free': 'holds' });
});

test('files may have upper-case extensions, and JSON may have comments', async () => {
  writeFileSync(join(scratch, 'size.JSON'), '{ "n": 3, // processes\n}');
  const body =
    "import size from './size.JSON'; export default protocol({}, (): any => ({ processes: size.n, *process() {} }));";
  expect((await checkFile(protocolFile(body, 'UPPER.TS'))).coverage.processes).toBe(3);
});

test('a file that is not UTF-8 is refused at its own line', async () => {
  const file = join(scratch, 'legacy.ts');
  writeFileSync(file, Buffer.from("// one\nexport default '\xe4\xe0';", 'latin1'));
  await expect(checkFile(file)).rejects.toMatchObject({
    source: { file: expect.stringMatching(/legacy.ts$/), line: 2 },
  });
});
