import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { beforeAll, describe, expect, test } from 'vitest';
import { packagePath, require } from '../../src/package.js';
import { checkFile, example, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

/** Each is a file of the checker, a piece of its text, and what stands there once the fault is put in. */
const FAULTS = {
  views: ['explore/tables/predicate-judge.ts', 'this.views[position]', "this.views[FAULT === 'views' ? 0 : position]"],
  finally: ['load/instrument/liveness.ts', 'if (leaving.length > 0)', "if (FAULT !== 'finally' && leaving.length > 0)"],
  timing: ['load/generator-automaton.ts', 'timing?.[0]', "(FAULT === 'timing' ? '' : timing?.[0])"],
  'timing of an action': ['load/anatomy.ts', 'request.timing,', "FAULT === 'timing' || request.timing,"],
  names: ['load/instrument/instrument.ts', 'this.givenName(node);', "FAULT === 'names' ? '' : this.givenName(node);"],
  cycles: ['explore/components.ts', 'if (cyclic) entries', "if (FAULT !== 'cycles' && cyclic) entries"],
  reduction: [
    'explore/reduction/ample-sets.ts',
    'conflicts[process] = found;',
    "conflicts[process] = FAULT === 'reduction' ? 0 : found;",
  ],
  examination: ['analyze/audit/audit.ts', 'if (!isPass(result))', 'if (UNEXAMINED || !isPass(result))'],
};

let faulty;

beforeAll(async () => {
  const outfile = join(scratch, 'faulty.cjs');
  const putIn = ({ onLoad, onResolve }) => {
    onResolve({ filter: /^[a-z@]/ }, ({ path }) =>
      path.startsWith('node:') ? undefined : { path, namespace: 'required' },
    );
    onLoad({ filter: /./, namespace: 'required' }, ({ path }) => ({ contents: `module.exports = LOAD('${path}');` }));
    for (const [file, sound, broken] of Object.values(FAULTS)) {
      const text = readFileSync(packagePath(`src/${file}`), 'utf8');
      expect(text).toContain(sound);
      onLoad({ filter: new RegExp(file) }, () => ({ contents: text.replace(sound, broken), loader: 'ts' }));
    }
  };
  await build({
    stdin: {
      contents: `export { checkInstance } from './analyze/check/check.js'; export { compile } from './load/compile.js';`,
      resolveDir: packagePath('src'),
    },
    outfile,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    tsconfigRaw: {},
    footer: { js: 'let FAULT, UNEXAMINED; module.exports.put = (...given) => ([FAULT, UNEXAMINED] = given);' },
    banner: {
      js: `'use strict'; const LOAD = require('node:module').createRequire(${JSON.stringify(packagePath('package.json'))});`,
    },
    define: {
      'import.meta.url': JSON.stringify(pathToFileURL(packagePath('dist/index.js')).href),
    },
    plugins: [{ name: 'faults', setup: putIn }],
  });
  faulty = require(outfile);
});

const withRegisters = (spec) =>
  protocolFile(`export default protocol({}, (_, shared) => {
  const { r, s } = shared({ r: register(0), s: register(0) });
  return { processes: 2, ${spec} };
});`);

async function checkWith(fault, file, options, unexamined = false) {
  faulty.put(fault, unexamined);
  return faulty.checkInstance({ program: await faulty.compile(file) }, { workers: 1, unhurried: true, ...options });
}

describe('the cross-examination alone finds a fault in', () => {
  test.each([
    [
      'views',
      `invariants: { p: ({ processes: all }) => !all.some((p) => all.some((q) => p !== q && p.at === 'cs' && q.at === 'cs')) },
       *process() { yield* r.read(); yield* label('cs'); yield* r.read(); }`,
      /wrong about "p".*\n.*\n {2}p\d {2}r\.read/,
    ],
    [
      'finally',
      `invariants: { p: ({ processes }) => processes[0].output !== 1 },
       *process({ id }) {
         if (id === 1) return yield* r.write(1);
         let seen;
         for (;;) try { seen = yield* r.read(); break; } finally { yield* s.write(0); }
         return seen;
       }`,
      /two histories of p0 were taken for one state/,
    ],
    [
      'timing',
      `invariants: { p: ({ processes, state }) => !processes.every((p) => p.done) || state(r) === 2 },
       *process() {
         yield* s.read();
         const value = yield* ((yield* choose([true, false])) ? withNextStep(r.read()) : r.read());
         yield* r.write(value + 1);
       }`,
      /contradicts the search/,
    ],
    [
      'names',
      `invariants: { p: ({ processes }) => processes[0].output !== 'f' }, *process() { yield* r.read(); return { f() {} }.f.name; }`,
      /does something else in the text as it is written/,
    ],
    ['cycles', "progress: ['wait-free'], *process() { while (!(yield* r.read())); }", /this run breaks "wait-free"/],
  ])('%s', async (fault, spec, message) => {
    const file = withRegisters(spec);
    const options = { por: false };
    expect((await checkWith(undefined, file, options)).properties[0].verdict).toBe('violated');
    expect((await checkWith(fault, file, options, true)).properties[0].verdict).toBe('holds');
    await expect(checkWith(fault, file, options)).rejects.toThrow(message);
  });
});

test('an audit finds a fault in partial-order reduction that random runs are unlikely to meet', async () => {
  const file = withRegisters(`sometimes: { p: ({ processes }) => processes[1].at === 'met' },
    *process({ id }) {
      let met = id === 1;
      for (let k = 1; k <= 12; k++) if (id === 0) yield* r.write(k); else if ((yield* r.read()) !== k) met = false;
      if (met) { yield* label('met'); yield* s.read(); }
    }`);
  await expect(checkWith('reduction', file, { eager: true, audit: true })).rejects.toThrow(
    /without partial-order reduction/,
  );
});

test('an audit keeps the result, and says what it covered', async () => {
  const options = { params: { n: 2 }, workers: 1, eager: true };
  const { audit, ...result } = await checkFile(example('filter-lock'), { ...options, audit: true });
  expect(result).toEqual(await checkFile(example('filter-lock'), options));
  expect(Math.min(audit.runs, audit.steps, audit.merges)).toBeGreaterThan(0);
  const confirmed = Object.fromEntries(audit.repeats.map(({ without, confirmed }) => [without, confirmed]));
  const all = Object.keys(verdictsOf(result));
  expect(confirmed).toMatchObject({ 'generated loops': all, 'shortcuts of types': all, 'merging of local states': [] });
});

test('a run is found in the space although its objects name the processes in another order', async () => {
  const source = `export default protocol({}, (_, shared) => {
    const { net } = shared({ net: channels() });
    return {
      processes: 3,
      anonymous: true,
      progress: ['termination'],
      *process() { yield* net.broadcast(1); return yield* net.next(); },
    };
  });`;
  const result = await checkFile(protocolFile(source), { workers: 1, unhurried: true, por: false });
  expect(verdictsOf(result).termination).toBe('holds');
});
