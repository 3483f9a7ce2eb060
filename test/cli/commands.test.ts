import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { check } from '../../src/api/check.js';
import { init } from '../../src/api/init.js';
import { show } from '../../src/api/show.js';
import { StatusLine, textOptions, withProgress } from '../../src/cli/terminal.js';
import { packagePath } from '../../src/package.js';
import { toHaveVerdict } from '../../src/vitest.js';
import { bivalent, example, protocolFile, scratch, verdictsOf } from '../support/protocols.js';

expect.extend({ toHaveVerdict });

afterEach(() => {
  vi.unstubAllEnvs();
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

test('init writes a protocol that holds, and never overwrites', async () => {
  const file = await init(join(scratch, 'new folder', 'mine.js'));
  expect(await check(file)).toHaveVerdict('holds');
  writeFileSync(file, 'my work');
  await expect(init(file)).rejects.toThrow('exists already');
  await expect(init(join(file, 'below.ts'))).rejects.toThrow('Cannot write');
  await expect(init(join(scratch, 'mine'))).rejects.toThrow('ends in .ts or .js');
  expect(readFileSync(file, 'utf8')).toBe('my work');
});

test('show gives the source, params and claims', async () => {
  expect(await show('hierarchy/cas-consensus')).toMatchObject({
    source: readFileSync(packagePath('protocols/hierarchy/cas-consensus.ts'), 'utf8'),
    params: [{ name: 'n', default: 3, accepts: 'a whole number from 1', description: 'processes' }],
    claims: expect.arrayContaining([expect.objectContaining({ property: 'agreement', expect: 'holds' })]),
  });
  expect(await show(example('test-and-set'))).toMatchObject({ params: [{ name: 'n', default: 2 }], claims: [] });
});

test('the matcher asserts a verdict, and prints the trace when it fails', async () => {
  const result = await check(example('test-and-set'), { params: { n: 3 } });
  expect(result).toHaveVerdict('violated');
  expect(result).toHaveVerdict('holds', 'validity');
  expect(() => expect(result).toHaveVerdict('holds')).toThrow(/but it is violated.*race.testAndSet\(\) → 0/s);
  expect(() => expect(result).not.toHaveVerdict('holds', 'validity')).toThrow('not to be holds');
  expect(() => expect(result).not.toHaveVerdict('violated', 'validty')).toThrow('Did you mean "validity"?');
  expect(() => expect(result).not.toHaveVerdict('violate')).toThrow('Did you mean "violated"?');
  expect(() => expect(Promise.resolve(result)).toHaveVerdict('holds')).toThrow('await');
  expect(await check(example('test-and-set'), { maxStates: 9 })).not.toHaveVerdict('holds');
});

describe('a search that cannot finish', () => {
  const endless = protocolFile(`export default protocol({}, (_, shared) => {
    const { r } = shared({ r: fetchAndAdd(0) });
    return { processes: 2, invariants: { small: ({ state }) => state(r) < 1, natural: ({ state }) => state(r) >= 0 },
      *process() { for (;;) yield* r.fetchAndAdd(1); } };
  });`);
  const KEPT = { small: 'violated', natural: 'incomplete' };

  test('keeps its violations at Ctrl-C', async () => {
    const result = await withProgress(({ signal }) =>
      check(endless, { workers: 1, signal, onProgress: ({ depth }) => depth > 3 && process.emit('SIGINT') }),
    );
    expect([result.stopped.reason, verdictsOf(result)]).toEqual(['interrupted', KEPT]);
  });

  test.each([
    ['max-states', { maxStates: 50 }],
    ['timeout', { timeout: 1000 }],
    ['max-memory', { maxMemory: 2 ** 40 }],
  ])('keeps its violations at %s', async (reason, limit) => {
    // The clock or the memory jumps once the violation is behind the search.
    const now = performance.now.bind(performance);
    const onProgress = ({ depth }) => {
      if (depth > 3 && reason === 'timeout') vi.spyOn(performance, 'now').mockImplementation(() => now() + 2e6);
      if (depth > 3 && reason === 'max-memory') vi.spyOn(process.memoryUsage, 'rss').mockReturnValue(2 ** 41);
    };
    const result = await check(endless, { workers: 1, onProgress, ...limit });
    expect([result.stopped.reason, verdictsOf(result)]).toEqual([reason, KEPT]);
  });
});

test.each([
  ['a BOM and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
])('a protocol with %s, and spaces and accents in its path, gives the same lines', async (name, encode) => {
  const folder = join(scratch, `dossier é ${name}`);
  mkdirSync(folder);
  writeFileSync(join(folder, 'à trois.ts'), encode(readFileSync(example('test-and-set'), 'utf8')));
  const { properties } = await check(join(folder, 'à trois.ts'), { params: { n: 3 } });
  expect(properties[0].counterexample.steps[0].source).toEqual({ file: 'à trois.ts', line: 11 });
});

test.each([
  [{}, true, true],
  [{}, false, false],
  [{ NO_COLOR: '1' }, true, false],
  [{ TERM: 'dumb' }, true, false],
  [{ FORCE_COLOR: '1' }, false, true],
])('with %o and a terminal being %s, colour is %s', (variables, isTTY, color) => {
  for (const [name, value] of Object.entries({ NO_COLOR: '', FORCE_COLOR: '', TERM: 'xterm', ...variables })) {
    vi.stubEnv(name, value);
  }
  expect(textOptions({ isTTY }).color).toBe(color);
});

test.each([
  [true, ['\r123456789\x1b[K', '\r\x1b[K']],
  [false, []],
])('with a terminal being %s, the status line writes %j', (isTTY, expected) => {
  const written = [];
  const status = new StatusLine();
  vi.spyOn(performance, 'now').mockReturnValue(performance.now() + 1000);
  vi.stubGlobal('process', { env: {}, stderr: { isTTY, columns: 10, write: (text) => written.push(text) } });
  status.show('1234567890123');
  status.clear();
  vi.unstubAllGlobals();
  expect(written).toEqual(expected);
});

test('a reader that leaves early causes no error', () => {
  const script = '"$0" "$1" list | true';
  expect(spawnSync('sh', ['-c', script, process.execPath, packagePath('dist/cli.js')]).stderr.toString()).toBe('');
});

test('a command that is only a little like another gets no suggestion', () => {
  expect(bivalent(['sheet']).stderr).toBe("error: unknown command 'sheet'\n");
});

test('a misspelt flag exits with 2', () => {
  const { status, stderr } = bivalent(['check', 'x', '--max-state', '5']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Did you mean --max-states?')]);
});
