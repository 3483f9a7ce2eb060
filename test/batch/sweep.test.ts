import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { combinations } from '../../src/batch/grid.js';
import { csvOf, markdownOf } from '../../src/batch/tables.js';
import { check, valence } from '../../src/index.js';
import { VERSION } from '../../src/package.js';
import { bivalent, example, protocolFile, scratch, verdictsOf } from '../support/protocols.js';
import { freshFolder, rowsIn, swept, textIn } from '../support/sweeps.js';

const chain = example('consensus-chain');

describe('grids', () => {
  test('take ranges, lists and list values', () => {
    expect(combinations({ n: ['2..3', '5'], mode: 'a..b', ids: [[0, 1]], k: Number.POSITIVE_INFINITY })).toEqual(
      [2, 3, 5].map((n) => ({ n, mode: 'a..b', ids: [0, 1], k: 'inf' })),
    );
  });

  test.each([
    ['5..2', /is empty/],
    ['2..', /as in 2\.\.5/],
    ['1..9999999999', /at most 100,000 runs/],
    [[], /no values/],
    [null, /takes numbers/],
  ])('reject %j', (n, message) => expect(() => combinations({ n })).toThrow(message));
});

describe('the command', () => {
  test('writes what check gives, the tables and the plot', async () => {
    const out = freshFolder();
    const { status, stdout, stderr } = bivalent([
      'sweep',
      chain,
      '-p',
      'n=2..3',
      '-p',
      't=0',
      '-p',
      't=1',
      '--out',
      out,
    ]);
    expect(status).toBe(0);
    expect(stdout.trim().split('\n')).toHaveLength(4);
    expect(stderr).toContain('4 done, 0 running, 0 remaining');
    const rows = rowsIn(out);
    expect(rows.map(({ params }) => params)).toEqual([2, 3].flatMap((n) => [0, 1].map((t) => ({ n, t, f: 1 }))));
    for (const row of rows) {
      const { id, analysis, request, limits, version, sourceHash, timings, ...result } = row;
      expect(result).toEqual(await check(chain, { params: row.params, workers: 1 }));
      expect([version, sourceHash]).toEqual([VERSION, expect.stringMatching(/^[0-9a-f]{64}$/)]);
      // One omission needs two links.
      expect(verdictsOf(row).agreement).toBe(row.params.t >= 1 ? 'holds' : 'violated');
    }
    const [heading, first] = textIn(out, 'results.csv').split('\n');
    expect(heading).toBe('protocol,n,t,f,agreement,validity,wait-free,states,transitions,depth,seconds,version,source');
    expect(first).toContain(`,2,0,1,violated,holds,holds,${rows[0].states},`);
    expect(textIn(out, 'results.md')).toContain('| 3 | 1 | 1 | holds | holds | holds |');
    const plot = textIn(out, 'results.svg');
    expect([plot.match(/<circle/g).length, plot.includes('t=0'), plot.includes('NaN')]).toEqual([8, true, false]);
  });

  test.each([
    [['-p', 'm=2..3'], 'Unknown param "m"'],
    [['--shard', '0/2'], 'I from 1 to N'],
    [['--plot', 'size'], 'Unknown param to plot'],
    [['--analysis', 'proof'], 'one of check, valence, consensus-number'],
  ])('refuses %j before it writes anything', (flags, message) => {
    const out = freshFolder();
    const { status, stderr } = bivalent(['sweep', chain, ...flags, '--out', out]);
    expect([status, textIn(out)]).toEqual([2, '']);
    expect(stderr).toContain(message);
  });
});

describe('experiments', () => {
  const folder = join(scratch, 'study');
  mkdirSync(folder);
  cpSync(chain, join(folder, 'chain.ts'));

  test('in TypeScript have filters, expectations and every analysis', async () => {
    writeFileSync(
      join(folder, 'types.ts'),
      `import { objectType } from 'bivalent';
       export const flag = objectType({
         initial: 0, operations: { set: (old) => ({ state: 1, response: old }) }, invocations: [['set']] });`,
    );
    writeFileSync(
      join(folder, 'study.ts'),
      `import type { Experiment } from 'bivalent';
       export default { timeout: '5m', runs: [
         { protocol: 'chain.ts', params: { n: 2, t: '0..1', f: '0..2' }, where: ({ t, f }) => f <= t + 1,
           expect: ({ t, f }) => ({ agreement: f <= t ? 'holds' : 'violated', 'deadlock-free': 'holds' }) },
         { protocol: 'hierarchy/cas-consensus', analysis: 'valence', params: { n: 2 } },
         { protocol: 'queue', analysis: 'consensus-number', max: 2, expect: { atLeast: 2 } },
         { protocol: 'types.ts#flag', analysis: 'consensus-number', max: 3, expect: { atLeast: 2, atMost: 2 } },
       ] } satisfies Experiment;`,
    );
    const { rows } = await swept(join(folder, 'study.ts'));
    expect(rows.map(({ error }) => error)).toEqual(Array(8).fill(undefined));
    expect(rows.flatMap(({ unexpected }) => (unexpected ? [unexpected] : []))).toEqual(Array(7).fill([]));
    expect(rows.find(({ analysis }) => analysis === 'valence')).toMatchObject({
      ...(await valence('hierarchy/cas-consensus', { params: { n: 2 }, workers: 1 })),
      limits: { timeout: 300 },
    });
  });

  test('in JSON, even UTF-16, fail on a wrong expectation, and are not run again for a right one', () => {
    const [file, out] = [join(folder, 'study.json'), freshFolder()];
    const sweepExpecting = (agreement) => {
      const runs = [{ protocol: 'chain.ts', params: { n: 2, t: '0..1' }, where: 't < n - 1', expect: { agreement } }];
      writeFileSync(file, `\ufeff${JSON.stringify({ runs })}`, 'utf16le');
      return bivalent(['sweep', file, '--out', out]);
    };
    expect(sweepExpecting('holds')).toMatchObject({
      status: 1,
      stdout: expect.stringContaining('agreement is violated, expected holds'),
    });
    expect(sweepExpecting('violated')).toMatchObject({ status: 0, stderr: expect.stringContaining('1 from earlier') });
    expect(rowsIn(out)).toMatchObject([{ protocol: 'chain.ts', expected: { agreement: 'violated' }, unexpected: [] }]);
  });

  test.each([
    [{ protocol: chain, expects: {} }, /runs\[0\]: Unknown option "expects". Did you mean "expect"/],
    [{ protocol: 'queu', analysis: 'consensus-number' }, /runs\[0\]: .*Did you mean "queue"/],
    [{ protocol: chain, expect: { agreement: 'hold' } }, /Unknown verdict "hold"/],
    [{ protocol: chain, params: { n: 2 }, where: ({ m }) => m > 1 }, /"where": Unknown param of the grid "m"/],
  ])('name the place of a mistake: %#', (entry, message) => expect(swept({ runs: [entry] })).rejects.toThrow(message));

  test('hash the source, wherever its folder is', async () => {
    const body = `export default protocol({}, () => ({
      processes: 1, *process() { return import.meta.url.length > 0; } }));`;
    mkdirSync(join(scratch, 'far/away'), { recursive: true });
    const files = [protocolFile(body, 'here.ts'), protocolFile(body, 'far/away/here.ts')];
    files.push(protocolFile(body.replace('> 0', '> 1'), 'far/here.ts'));
    const { rows } = await swept({ runs: files.map((protocol) => ({ protocol })) });
    const [first, moved, changed] = files.map((file) => rows.find(({ protocol }) => protocol === file).sourceHash);
    expect([moved === first, changed === first]).toEqual([true, false]);
  });
});

describe('a run that goes wrong is a row, and the rest go on', () => {
  const file = protocolFile(`export default protocol({ how: 'fine' }, ({ how }, shared) => {
    if (how === 'exit') process.exit(7);
    if (how === 'kill') process.kill(process.pid, 'SIGKILL');
    if (how === 'hang') /^(a+)+$/.test('a'.repeat(80) + 'b');
    if (how === 'hoard') for (const kept = []; kept.length < 100; ) kept.push(new Uint8Array(2 ** 24).fill(1));
    const { counter } = shared({ counter: fetchAndAdd(0) });
    return { processes: 1, invariants: { always: () => true }, *process() {
      do yield* counter.fetchAndAdd(1); while (how === 'endless');
      if (how === 'throw') throw new Error('=1+1');
    } };
  });`);

  test('whatever it does', async () => {
    const out = freshFolder();
    const runs = [
      { protocol: file, params: { how: 'hang' }, timeout: 0.1 },
      { protocol: file, params: { how: ['exit', 'kill', 'throw', 'fine'] } },
      { protocol: file, params: { how: 'hoard' }, maxMemory: '200M' },
      { protocol: file, params: { how: 'endless' }, maxStates: 100 },
    ];
    const { rows } = await swept({ runs }, { out });
    const found = Object.fromEntries(rows.map((row) => [row.params.how, row.error ?? row.stopped ?? verdictsOf(row)]));
    expect(found).toMatchObject({
      hang: { code: 'limit', message: expect.stringContaining('0.1 s') },
      exit: { code: 'crash' },
      kill: { code: 'crash', message: expect.stringContaining('SIGKILL') },
      throw: { code: 'protocol', source: { line: 10 } },
      hoard: { code: 'limit', message: expect.stringContaining('200 MB') },
      endless: { reason: 'max-states' },
      fine: { always: 'holds' },
    });
    expect((await swept({ runs }, { out })).ran).toBe(0);
  });

  test('and is run again only under a higher limit, or with retry', async () => {
    const options = { params: { how: ['endless', 'fine'] }, out: freshFolder() };
    const ranWith = async (more) => (await swept(file, { ...options, ...more })).ran;
    expect([await ranWith({ maxStates: 20 }), await ranWith({ maxStates: 10 })]).toEqual([2, 0]);
    expect([await ranWith({ maxStates: 30 }), await ranWith({ maxStates: 30, retry: true })]).toEqual([1, 1]);
    expect(rowsIn(options.out).map(({ states }) => states)).toEqual([30, 2]);
  });
});

test('text is never a formula or markup', () => {
  const table = [['=A1', '-1+1', ' @x', '\t=1', 'a;+b', 'say "hi", twice', -1]];
  expect(csvOf(table)).toBe(`'=A1,'-1+1,' @x,\\x09=1,"a;'+b","say ""hi"", twice",-1\n`);
  expect(markdownOf([['a|b'], ['<img>\n[x](y)']])).toBe('| a\\|b |\n|---|\n| \\<img\\>\\\\x0a\\[x\\](y) |\n');
});
