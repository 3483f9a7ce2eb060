import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { bivalent, example, protocolFile, scratch, verdictsOf } from '../support/protocols.js';
import { freshFolder, startBivalent, swept, until } from '../support/sweeps.js';

const cli = packagePath('dist/cli.js');

test.each(['SIGTERM', 'SIGHUP'])('%s saves a check and reports it, also when it is sent twice', async (signal) => {
  const checkpoint = join(scratch, signal);
  const flags = ['-p', 'n=8', '--workers', '1', '--checkpoint', checkpoint, '--checkpoint-interval', '1ms'];
  const running = startBivalent(['check', example('filter-lock'), ...flags]);
  await until(() => running.ended || existsSync(checkpoint));
  running.kill(signal);
  expect(await running.kill(signal)).toBe(3);
  expect([running.output, existsSync(checkpoint)]).toEqual([expect.stringContaining('it was interrupted'), true]);
});

test('a sweep whose reader has left writes its tables, frees its folder and exits with 3', async () => {
  const file = protocolFile('export default protocol({ k: 1 }, () => ({ processes: 1, *process() {} }));');
  const out = freshFolder();
  const child = spawn(process.execPath, [cli, 'sweep', file, '-p', 'k=1..100', '--workers', '1', '--out', out]);
  child.stdout.destroy();
  expect((await once(child, 'exit'))[0]).toBe(3);
  expect(readdirSync(out).filter((name) => /lock|csv/.test(name))).toEqual(['results.csv']);
});

test.skipIf(!existsSync('/dev/full')).each([
  ['exec "$@" > /dev/full', 'the disk is full'],
  ['ulimit -f 1 && exec "$@" > part.json', 'the file has reached the largest size allowed'],
])('with %s, the result goes to standard error', (script, cause) => {
  const command = [process.execPath, cli, 'check', example('test-and-set'), '-p', 'n=3', '--json', '--workers', '1'];
  const { status, stderr } = spawnSync('sh', ['-c', script, 'sh', ...command], { cwd: scratch, encoding: 'utf8' });
  const [message, ...result] = stderr.split('\n');
  expect([status, message]).toEqual([2, `error: Cannot write the output: ${cause}.`]);
  expect(JSON.parse(result.join('\n')).properties[0].verdict).toBe('violated');
});

/** The first step breaks `small`. The second says so, and then runs `code`. */
function stuckIn(code) {
  return protocolFile(`const fib = (x) => (x < 2 ? 1 : fib(x - 1) + fib(x - 2));
    export default protocol({}, (_, shared) => {
      const { r } = shared({ r: fetchAndAdd(0) });
      return { processes: 1, invariants: { small: ({ state }) => state(r) < 1, ok: () => true },
        *process() { for (const k of [0, 1, 2]) yield* r.fetchAndAdd(1); console.log('stuck'); ${code} } };
    });`);
}

const NATIVE = "/^(a+)+$/.test('a'.repeat(80) + 'b');";

test.concurrent.each([
  ['SIGINT', 'fib(60);', /violated in 1 step.*interrupted, in code that was still running at .*\.ts:2/s],
  ['SIGTERM', NATIVE, /violated: by a run that was not rebuilt.*it was interrupted/s],
])('%s reaches a step that is stuck in %s', async (signal, code, text) => {
  const running = startBivalent(['check', stuckIn(code), '--workers', '1']);
  await running.says('stuck');
  expect([await running.kill(signal), running.output]).toEqual([1, expect.stringMatching(text)]);
});

test.concurrent('a sweep that has to kill a run keeps its violation', async () => {
  const file = stuckIn('process.exit(9);');
  const { rows } = await swept(file, { workers: 1 });
  expect(rows).toMatchObject([{ stopped: { reason: 'capacity' } }]);
  expect(verdictsOf(rows[0])).toEqual({ small: 'violated', ok: 'incomplete' });
});

test.skipIf(process.platform !== 'linux')('under ulimit -v, a check uses as many threads as fit', () => {
  const command = [process.execPath, cli, 'check', example('filter-lock'), '-p', 'n=4', '--workers', '16'];
  const { status, stdout } = spawnSync('sh', ['-c', 'ulimit -v 4000000 && exec "$@"', 'sh', ...command]);
  expect([status, `${stdout}`]).toEqual([0, expect.stringContaining('Explored all')]);
});

test('a witness that cannot be saved after all leaves its result', () => {
  const source = protocolFile(`import { mkdirSync } from 'node:fs';
    const block = () => void mkdirSync(${JSON.stringify(join(scratch, 'taken.ts'))}, { recursive: true });
    export const bit = objectType({ initial: 0, invocations: [['read']], operations: { read: (state) => ({ state, response: block() ?? state }) } });`);
  const { status, stdout, stderr } = bivalent(['consensus-number', source, '--witness', 'taken.ts', '--json']);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Cannot write the witness')]);
  expect(JSON.parse(stdout)).toMatchObject({ atLeast: 1, witness: { source: expect.stringContaining('protocol(') } });
});
