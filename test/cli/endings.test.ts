import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packagePath } from '../../src/package.js';
import { example, protocolFile, scratch } from '../support/protocols.js';
import { freshFolder, startBivalent, until } from '../support/sweeps.js';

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
