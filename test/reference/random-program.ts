/** Seeded random bodies for one process, which put a step in every position of every form of the language. */
import { Skipped } from './errors.js';
import { buildGraph } from './graph.js';
import { loadText, withImports } from './load.js';
import { randomSource } from './random.js';

/** A body gets the declarations that it mentions, and those that they mention. No closure reaches `u` or `t`. */
const DECLARATIONS = {
  a: 'let a = 0;',
  b: 'let b = 1;',
  u: 'let u = 0;',
  t: 'let t = 1;',
  xs: 'let xs = [0];',
  ys: 'let ys = [0];',
  o: 'let o = { v: 0, w: 1 };',
  s: 'let s = new Set([0, 1]);',
  m: 'let m = new Map([[0, 0]]);',
  k: 'let k = LEFT;',
  counter: 'const counter = (n) => () => (n = (n + 1) % 3);',
  Cell: `class Cell {
  #v = 0;
  static #made = 0;
  static made() { return Cell.#made % 2; }
  constructor(x = 0) { this.#v = x; Cell.#made++; this.peek = this.peek.bind(this); }
  get v() { return this.#v++ % 2; }
  set v(x) { this.#v = x % 3; }
  peek() { return this.#v; }
  *#step(x) { const y = yield* bit(); yield* pause(); return x + y; }
  *add(x) { this.#v += x + (yield* bit()); return x; }
  *twice(x) { return (yield* this.#step(x)) + +(#v in this); }
}`,
  Sub: `class Sub extends Cell {
  extra = 0;
  get v() { return 1 - super.v; }
  set v(x) { super.v = x; }
  *add(x) { this.extra = yield* super.add(yield* bit()); return x + super.peek() + this.extra; }
  static *make(x) { return new this(x + (yield* pause())); }
}`,
  count: 'function* count(n) { try { while (n < 3) yield n++; } finally { b = n; } }',
  nest: 'function* nest(n, x = n) { return n > 0 ? (yield* bit()) + (yield* nest(n - 1)) : x + (yield* pause()); }',
  rest: 'function* rest(x, { y = x } = {}, ...z) { yield* pause(); return (x + y + z.length + arguments.length) % 3; }',
  tag: 'const tag = (strings, ...x) => strings.length + x[0] + 2 * x[1];',
  phases:
    'const phases = { *one() { return 0; }, three: function* () { return 1; }, fourth: () => 2, get 7() { return () => 0; } };',
  f: 'let f = counter(0);',
  h: 'let h = counter(0);',
  c: 'let c = new Cell();',
  g: 'let g = count(0); g.next();',
  it: 'let it = [0, 1, 2].values();',
  im: 'let im = ImmutableSet([1, 2]);',
  li: 'let li = List([0]);',
  rec: 'let rec = Pair({ v: 1 });',
  votes: 'let votes = new Votes();',
  weak: 'const weak = new WeakMap();',
  pattern: 'const pattern = /0/g;',
  bytes: 'const bytes = new Uint8Array(2);',
};

/**
 * E is an expression, P one that takes no step, V a variable, U one that no closure reaches, T a target, S statements,
 * B the body of a generator, and J a jump.
 */
const STEPS = ['(yield* bit())', '(yield* bit())', '(yield* pause())'];
const ATOMS = ['a', 'b', 'u', 'u', 't', '0', '1'];
const READINGS = `f() | h() | c.v | c.peek() | o.v | xs.length | ys[0] ?? 2 | +(k === LEFT) | f.name.length | c.constructor.name.length
  | it.next().value ?? 0 | im.add(0).first() | li.last() | rec.v | votes.total() | weak.get(LEFT) ?? 0 | +pattern.test('0') | bytes[0] | Cell.made()`;
const EXPRESSIONS = `(E + E) % 3 | E ? E : E | E && E | E || E | (E ? null : E) ?? E | E, E | T = E | T += E | T ^= E | T ||= E | T &&= E | T ??= E
  | V++ | --V & 1 | xs[E % 2]++ || 0 | +!E | -E & 1 | +(typeof E === 'number') | (void E) ?? E | 2 ** E % 3 | +(E < E) | +(E == E) | +(E in [E])
  | +((E ? c : o) instanceof (E ? Cell : Array)) | +(delete (E ? xs : ys)[E + 1])
  | [E, E][E % 2] | [, E, ...[E]].lastIndexOf(1) + 1 | Math.max(E, ...xs, E) | ({ ...o, a, v: E, [E]: E }).v | ({ u, t: E, get v() { return P; } }).u
  | \`\${E}\${xs}\${E}\`.lastIndexOf(1) + 1 | tag\`\${E}-\${E}\` | (E ? tag : () => 0)\`\${u}\${E}\`
  | xs.push(E, E) | ys.pop() ?? E | s.add(E).size | +s.delete(E) | [...s][0] ?? E | m.get(E) ?? E | m.set(E, E).size | votes.set(E, E).total()
  | g.next().value ?? E | g.return(E).value | yield* nest(E % 2) | yield* c.add(E) | yield* c.twice(E) | yield* rest(E, E ? { y: E } : undefined, ...xs)
  | (E ? f : h)(E) | (E ? o : null)?.[(E, 'v')] ?? 0 | (E ? f : null)?.(E) ?? E | (E ? { c } : null)?.c.peek(E) ?? u | (E ? c : null)?.peek?.(u = E) ?? 0
  | f.call(E, E) | Math.max.apply(null, [E, E]) | Math.max.bind(null, E)(E) | new (E ? Cell : Sub)(E).v | (yield* Sub.make(E)).peek()
  | ((x, y = a) => x + y)(E) | yield* (function* () { B })() | yield* (function* (x, y = x) { B })(E) | yield* { *go() { B } }.go()
  | yield* (E ? bit() : pause()) | (yield* gather(pause)).length + E | yield* choose([E, 1])
  | Object.values(phases)[E % 3].name.length | (class extends (E ? Cell : Array) { static [E] = 2; })[1] ?? 0 | ({ [\`k\${E}\`]() {} }).k0?.name.length ?? 0
  | ([V = E, V = E] = [undefined, E], u) | ({ [E ? 'v' : 'w']: V = E } = o).v | li.push(E).size | rec.set('v', E).v | xs.map((x) => x + P).at(E) ?? 0`;
const SIMPLE = `T = E; | V = E; | U = E; | U = E; | U = E; | E; | ; | ys = E ? xs : [...xs]; | h = E ? f : counter(P); | f = () => P; | h = () => (a = P);
  | f = ((x) => x).bind(null, E); | h = c.peek; | f = function named() { return named.name.length + P; }; | c = new (E ? Cell : Sub)(E);
  | k = E ? LEFT : RIGHT; | g = count(E); g.next(); | [V, T = P] = [E]; | [U, U] = [E, u]; | ({ v: V, z: V = E } = o); | delete o.w;
  | { const [x = E, { y = E } = {}, ...z] = [E || undefined, undefined, E]; E; U = x + y + z[0]; } | { const { v: x, ...y } = o; E; U = x + (y.w ?? 0); }
  | { let x = E, y = E; U = x + y; } | { var hoisted; U = hoisted ?? E; hoisted = E; } | { U = later(); function later() { return P; } }
  | o = { w: E, v: E }; | o = Object.create({ v: E }); | o = ((x) => ({ get v() { return x; }, set v(y) { x = y; } }))(E);
  | { let a = b; f = () => a++; h = E ? () => a : h; } | it = (E ? s : xs).values(); | im = E ? im.add(E) : ImmutableSet(Range(1, 12)).subtract(Range(3, 12));
  | li = li.set(0, E); | rec = rec.set('v', E); | weak.set(LEFT, E); | pattern.lastIndex = E; | bytes[E % 2] = E; | xs[E ? 2 : -1] = E; U = xs[-1] ?? 0;
  | if (E) J | if (E) J | if (E) J`;
const COMPOUND = `if (E) { S } else { S } | if (E) { S } | try { S } catch (e) { V = +e || 0; S } | try { S } finally { S }
  | try { S } catch { S } finally { S } | try { if (E) throw { x: E }; S } catch ({ x = E }) { S U = +x || 0; }
  | switch (E) { case 0: S default: S break; case P: S } | switch (E) { case E: S BREAKS case E: { let x = E; S U = x; } } | NAME: { S }`;
/** A value that only a jump carries through a `finally`. */
const GUARDED = `try { u = E; if (E) J } finally { E; } u = P; | try { u = E; J } finally { S } | try { try { t = E; if (E) J } finally { E; } t = 0; } finally { E; }
  | try { u = E; if (E) throw E; u = 0; } catch { if (E) J } finally { E; } u = 1; | try { t = E; if (E) J } finally { if (E) J } t = P;`;
const LOOPS = `for (let i = 0; i < 2; i++) { if (E) f = () => i; S } | for (let i = E; i < 2 && E; i += 1 + E ** 2) { S } | for (V of [E, E]) { S }
  | for (const x of [...s]) { S V = x; } | for (const [i, x] of xs.entries()) { if (i > 1) break; S V = x; } | for (V of count(E + 1)) { S }
  | for (const x in o) { S V = +(x === 'v'); } | for (V of List([P, P])) { S } | for (const [x] of new Map(m)) { V = x; S }
  | for (const { x = E } of [{}, { x: 1 }]) { S U = x; } | for (xs[E % 2] of [0, 1]) { S } | for (const x in E ? 'ab' : [E]) { S U = +x; }
  | for (var WHILE = 0; WHILE++ < 2 && E; ) { S } | while (FUEL-- > 0 && E) { S } | do { S } while (FUEL-- > 0 && E); | for (;;) { if (FUEL-- <= 0) return 2; S }`;
const TASKS = `yield* parallel([function* () { B }, function* () { B }]); | a = yield* race([function* () { B }, bit]);
  | yield* spawn('NAME', function* () { B }); S | yield* atomically(function* () { B });
  | yield* spawn('NAME', function* () { yield* until(() => a === 1); B }); S | o = yield* keeper.locals(); S
  | { const task = yield* spawn('NAME', function* () { B }); S if (E) yield* abandon(task); V = +task.done; }`;
const OBSERVED = {
  xs: 'xs',
  ys: 'ys',
  o: '[o, o.v]',
  s: '[...s]',
  m: '[...m]',
  f: 'f()',
  h: 'h()',
  c: 'c.v',
  g: '[...g]',
  it: '[...it]',
  k: 'k === LEFT',
  im: '[...im.add(0)]',
  li: 'li',
  rec: 'rec',
  weak: 'weak.get(LEFT)',
  pattern: 'pattern.lastIndex',
  bytes: '[...bytes]',
};

const listed = (text) => text.split(/\s\|\s/).map((one) => one.trim());
const mentions = (text, name) => new RegExp(`(?<![.\\w])${name}\\b|\\.\\.\\.${name}\\b`).test(text);

export function randomBody({ pick, chance, some }, withTasks = false) {
  let names = 0;
  const fill = (template, depth, jumps) => {
    const parts = {
      E: () => `(${depth < 3 && chance(25) ? fill(pick(listed(EXPRESSIONS)), depth + 1, jumps) : leaf()})`,
      P: () => pick(['a', 'b', '0', '1', '0', 'o.v']),
      V: () => pick(['a', 'b', 'u', 't']),
      U: () => pick(['u', 'u', 't']),
      T: () => pick(['a', 'u', 't', 'o.v', 'c.v', 'xs[0]', 'ys[a % 2]', '(E ? o : c).v']).replace('E', leaf),
      S: () => some(1, depth === 0 ? 2 : 1, () => statement(depth + 1, jumps)).join('\n'),
      B: () => `let u = 0, t = 1; ${statement(depth + 1, ['return E;'])} return u;`,
      J: () => fill(pick(jumps), depth + 1, jumps),
      BREAKS: () => `${fill(pick(listed(GUARDED)), depth + 1, ['break;'])} break;`,
    };
    return template.replace(/\b([EPVUTSBJ]|BREAKS)\b/g, (part) => parts[part]());
  };
  const leaf = () => pick(chance(45) ? STEPS : chance(80) ? ATOMS : listed(READINGS));
  const statement = (depth, jumps) => {
    if (depth < 3 && chance(jumps.length > 2 ? 35 : 5)) return fill(pick(listed(GUARDED)), depth + 1, jumps);
    if (depth > 1 || chance(45)) return fill(pick(listed(SIMPLE)), depth, jumps);
    const name = `name${names++}`;
    if (chance(50)) {
      const loop = pick(listed(LOOPS)).replaceAll('WHILE', name).replaceAll('FUEL', `${name}left`);
      const fuel = loop.includes('left') ? `let ${name}left = 2; ` : '';
      return `${fuel}${name}: ${fill(loop, depth, [...jumps, 'break;', 'continue;', `break ${name};`, `continue ${name};`])}`;
    }
    const compound = pick(listed(COMPOUND));
    const inner = compound.includes('NAME') ? [...jumps, `break ${name};`, `break ${name};`] : jumps;
    return fill(compound.replace('NAME', name), depth, inner);
  };
  const tasks = () => fill(pick(listed(TASKS)).replace('NAME', `name${names++}`), 1, ['return E;']);
  const code = (withTasks ? some(1, 2, tasks) : some(1, 3, () => statement(0, ['return E;', 'throw E;']))).join('\n');
  const seen = Object.entries({ a: 'a', b: 'b', u: 'u', t: 't', ...OBSERVED }).filter(
    ([name]) => mentions(code, name) && chance(70),
  );
  const declare = (text, [name, declaration]) => (mentions(text, name) ? `${declaration}\n${text}` : text);
  return Object.entries(DECLARATIONS).reduceRight(
    declare,
    `${code}\nyield* pause();\nreturn [${seen.map(([, text]) => text).join(', ')}];`,
  );
}

export const GATHER = `const LIMIT = { passes: 2 };
function* gather(step) {
  const seen = [];
  while (seen.length < LIMIT.passes) seen.push(yield* step());
  return seen;
}`;

const KEEPER = `const { keeper } = shared({
    keeper: implementation(null, {}, (_, self) => ({ *locals() { return yield* self.locals({ v: 0 }); } })),
  });`;

/**
 * `yield* bit()` is a step that answers 0 or 1. `yield* pause()` is a step that answers 0, or with the param `spin`,
 * a loop of any number of steps. The properties say that the process can return just these `outputs`.
 */
export function programText(body, outputs = []) {
  return `import { List, Map as ImmutableMap, OrderedSet, Range, Record, Set as ImmutableSet } from 'immutable';
${body.includes('gather') ? GATHER : ''}
${body.includes('Votes') ? 'class Votes extends Map { total() { return this.size; } }' : ''}
${body.includes('Pair') ? "const Pair = Record({ v: 0, w: 0 }, 'Pair');" : ''}
const TOP = [{}, {}];
export default protocol({ spin: false, outputs: ${JSON.stringify(JSON.stringify(outputs))} }, ({ spin, outputs }, shared) => {
  const { coin } = shared({ coin: objectType({ initial: 0, operations: {
    flip: () => [{ state: 0, response: 0 }, { state: 0, response: 1 }],
    tick: () => ({ state: 0, response: 0 }),
  } }) });
  ${body.includes('keeper') ? KEEPER : ''}
  const [LEFT, RIGHT] = [[], []];
  const bit = () => coin.flip();
  function* pause() {
    while (yield* spin ? coin.flip() : coin.tick());
    return 0;
  }
  function* body() {
${body}
  }
  const known = JSON.parse(outputs);
  return {
    processes: 1,
    invariants: { known: ({ processes: [p] }) => !p.done || known.includes(p.output) },
    sometimes: Object.fromEntries(known.map((one, i) => [i, ({ processes: [p] }) => p.output === one])),
    progress: ['wait-free'],
    *process() {
      try {
        return JSON.stringify([yield* body()]);
      } catch (error) {
        return error instanceof Error ? error.name : JSON.stringify({ error });
      }
    },
  };
});`;
}

/** `{ body, graph }`. */
export function randomProgram(seed, withTasks, onSkip) {
  for (const random = randomSource(seed); ; ) {
    const body = randomBody(random, withTasks);
    const source = withImports(programText(body));
    try {
      return { body, graph: buildGraph(loadText(source), { limit: 250 }) };
    } catch (error) {
      if (!(error instanceof Skipped)) throw Object.assign(error, { source });
      onSkip(error.message);
    }
  }
}
