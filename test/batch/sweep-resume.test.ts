import { spawnSync } from 'node:child_process';
import { appendFileSync, cpSync, existsSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { Lock } from '../../src/batch/lock.js';
import { merge, sweep } from '../../src/index.js';
import { packagePath } from '../../src/package.js';
import { bivalent, example, protocolFile, scratch } from '../support/protocols.js';
import { freshFolder, gatedSource, rowsIn, startBivalent, swept, textIn, until } from '../support/sweeps.js';

const chain = example('consensus-chain');
const params = { n: 2, t: '0..2', f: '0..7' };
const RUNS = 24;
const command = (out) => ['sweep', chain, '-p', 'n=2', '-p', 't=0..2', '-p', 'f=0..7', '--workers', '2', '--out', out];
const FILES = ['plan.json', 'results.csv', 'results.jsonl', 'results.md', 'results.svg'];

const whole = freshFolder();
beforeAll(() => swept(chain, { params, out: whole }));

function copyOfWhole() {
  const out = freshFolder();
  cpSync(whole, out, { recursive: true });
  return out;
}

test('a sweep killed at random moments resumes to the same rows', async () => {
  for (let round = 0; round < Number(process.env.KILL_ROUNDS ?? 1); round++) {
    const out = freshFolder();
    for (let kills = 0; kills < 3; kills++) {
      const before = textIn(out).length;
      const running = startBivalent(command(out));
      if (kills === 0) await sleep(500 * Math.random());
      else await until(() => running.ended || textIn(out).length > before).then(() => sleep(30 * Math.random()));
      expect([null, 0], running.output).toContain(await running.kill());
    }
    const kept = rowsIn(out).length;
    expect((await swept(chain, { params, out })).progress.reused).toBeGreaterThanOrEqual(kept);
    expect([rowsIn(out), readdirSync(out).sort()]).toEqual([rowsIn(whole), FILES]);
  }
});

test.each([
  ['half a line', 100, 1],
  ['only its line end', 1, 0],
])('a file that lost %s is repaired', async (_, lost, ran) => {
  const out = copyOfWhole();
  writeFileSync(join(out, 'results.jsonl'), textIn(whole).slice(0, -lost));
  expect((await swept(chain, { params, out })).ran).toBe(ran);
  expect(rowsIn(out)).toEqual(rowsIn(whole));
});

test.each([
  ['{"format":1,"pro\n{}\n', /results.jsonl:1 is not a row/],
  ['my own notes', /results.jsonl:1 is not a row/],
  ['{"format":2}\n', /needs a newer Bivalent/],
])('other damage is refused, and left as it is: %j', async (text, message) => {
  const out = copyOfWhole();
  writeFileSync(join(out, 'results.jsonl'), text);
  await expect(merge([whole], { out })).rejects.toThrow(message);
  expect([textIn(out), readdirSync(out).sort()]).toEqual([text, FILES]);
});

test('only what is new or has changed is run, and other rows stay', async () => {
  const [file, moved, out] = [join(scratch, 'edited.ts'), join(scratch, 'moved/edited.ts'), freshFolder()];
  cpSync(chain, file);
  const ran = async (n, protocol = file) => (await swept(protocol, { params: { n }, out })).ran;
  expect([await ran('2..3'), await ran('1..2')]).toEqual([2, 1]);
  appendFileSync(file, 'export const edited = true;');
  expect(await ran('1..3')).toBe(3);
  cpSync(file, moved);
  expect(await ran('1..3', moved)).toBe(0);
  expect(rowsIn(out).map((row) => [row.protocol, row.params.n])).toEqual([1, 2, 3].map((n) => [moved, n]));
});

test('a second sweep into a folder is refused, until the first is killed', async () => {
  const [gate, out] = [join(scratch, 'gate'), freshFolder()];
  const args = ['sweep', protocolFile(gatedSource(gate)), '-p', 'n=2..3', '--workers', '2', '--out', out];
  const first = startBivalent(args);
  await until(() => rowsIn(out).length === 1 && existsSync(`${gate}.reached`));
  const before = textIn(out);
  expect(bivalent(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(`process ${first.pid}`) });
  expect(textIn(out)).toBe(before);
  // Nothing reaps it while the next one runs, so it is still there as a zombie.
  first.kill();
  writeFileSync(gate, '');
  expect(bivalent(args).status).toBe(0);
  expect(rowsIn(out)).toHaveLength(2);
});

test('a lock from another machine counts until it is stale', async () => {
  const out = copyOfWhole();
  const foreign = join(out, '.lock-elsewhere-1-1-abc');
  writeFileSync(foreign, '');
  await expect(Lock.acquire(out)).rejects.toThrow(/another machine/);
  utimesSync(foreign, 0, 0);
  (await Lock.acquire(out)).release();
  expect(readdirSync(out).sort()).toEqual(FILES);
});

test('rows are streamed, and leaving the loop ends the runs and frees the folder', async () => {
  const [gate, out] = [join(scratch, 'shut'), freshFolder()];
  for await (const row of sweep(protocolFile(gatedSource(gate)), { params: { n: '2..3' }, workers: 2, out })) {
    expect(row.params).toEqual({ n: 2 });
    await until(() => textIn(scratch, 'shut.reached') !== '');
    break;
  }
  expect([rowsIn(out).length, readdirSync(out).sort()]).toEqual([1, FILES]);
  expect(() => process.kill(Number.parseInt(readFileSync(`${gate}.reached`, 'utf8'), 10), 0)).toThrow('ESRCH');
});

test('a file that can grow no more gives an error, and keeps whole rows', async () => {
  const out = freshFolder();
  const limited = ['-c', 'ulimit -f 16 && exec "$@"', 'sh', process.execPath, packagePath('dist/cli.js')];
  const { status, stderr } = spawnSync('sh', [...limited, ...command(out)], { encoding: 'utf8' });
  expect([status, stderr]).toEqual([2, expect.stringMatching(/Cannot write .*results.jsonl: .*rows so far are safe/)]);
  const kept = rowsIn(out).length;
  expect([kept > 0, textIn(out).at(-1), readdirSync(out)]).toEqual([true, '\n', ['plan.json', 'results.jsonl']]);
  expect((await swept(chain, { params, out })).ran).toBe(RUNS - kept);
  expect(rowsIn(out)).toEqual(rowsIn(whole));
});

test('shards share the runs out, and merge to the whole', async () => {
  const [shards, out] = [[freshFolder(), freshFolder()], freshFolder()];
  for (const [at, shard] of shards.entries()) bivalent([...command(shard), '--shard', `${at + 1}/2`]);
  expect(shards.map((shard) => rowsIn(shard).length)).toEqual([RUNS / 2, RUNS / 2]);
  expect(bivalent(['merge', ...shards, '--out', out]).status).toBe(0);
  expect([rowsIn(out), readdirSync(out).sort()]).toEqual([rowsIn(whole), FILES]);

  const other = copyOfWhole();
  writeFileSync(join(other, 'results.jsonl'), textIn(whole).replaceAll('"sourceHash":"', '"sourceHash":"0'));
  await expect(merge([shards[0], other], { out })).rejects.toThrow(/different versions/);
  await expect(merge([freshFolder()], { out })).rejects.toThrow(/not the folder of a sweep/);
  expect(rowsIn(out)).toEqual(rowsIn(whole));
});
