import { appendFileSync, cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test, vi } from 'vitest';
import { merge, sweep } from '../../src/index.js';
import { packagePath } from '../../src/package.js';
import { bivalent, protocolFile, scratch } from '../support/protocols.js';
import { freshFolder, rowsIn, textIn } from '../support/sweeps.js';

vi.mock('../../src/package.js', async (original) => ({ ...(await original()), VERSION: '0.2.0' }));

async function ran(target, options) {
  let last;
  const onProgress = (now) => {
    last = now;
  };
  for await (const row of sweep(target, { workers: 1, onProgress, ...options }))
    expect(row.unexpected ?? []).toEqual([]);
  return last.done - last.reused;
}

function copyOf(folder) {
  const copy = freshFolder();
  cpSync(folder, copy, { recursive: true });
  return copy;
}

const merged = (...folders) => merge(folders, { out: freshFolder() });
const paramsOf = (runs) => runs.map(({ params }) => params);

const protocol = protocolFile(`export default protocol({ careful: true, t: Infinity }, ({ careful }) =>
  ({ processes: 1, invariants: { ok: () => careful }, *process() {} }));`);
const experiment = {
  runs: [
    {
      protocol,
      params: { t: [0, 1, 2, 3, Number.POSITIVE_INFINITY] },
      where: ({ t }) => t >= 1,
      expect: ({ careful }) => ({ ok: careful ? 'holds' : 'violated' }),
    },
  ],
};
const shards = [freshFolder(), freshFolder()];

beforeAll(async () => {
  for (const [at, out] of shards.entries()) {
    await ran(experiment, { params: { careful: 'false' }, shard: { index: at + 1, count: 2 }, out });
  }
});

test('a merge names a missing shard, until that is merged too', async () => {
  const out = freshFolder();
  const first = await merge([shards[0]], { out });
  expect(first.missing.map(({ params }) => params.t)).toEqual([2, 'inf']);
  expect(first.missingShards).toEqual([{ index: 2, count: 2 }]);
  const { status, stdout } = bivalent(['merge', out, '--out', freshFolder()]);
  expect([status, stdout]).toEqual([3, expect.stringMatching(/2 runs are missing.*\nNo folder has shard 2\/2/)]);
  expect(await merge([shards[1]], { out })).toMatchObject({ rows: { length: 4 }, missing: [], missingShards: [] });
});

test('a shard that was killed is unfinished, before its first row or within a character', async () => {
  const killed = copyOf(shards[1]);
  rmSync(join(killed, 'results.jsonl'));
  expect(await merged(shards[0], killed)).toMatchObject({ missing: { length: 2 }, missingShards: [] });
  writeFileSync(join(killed, 'results.jsonl'), `${textIn(shards[1]).split('\n')[0]}\n`);
  appendFileSync(join(killed, 'results.jsonl'), Buffer.from('{"é').subarray(0, -1));
  expect((await merged(shards[0], killed)).missing).toMatchObject([{ params: { t: 'inf' } }]);
});

test('a row from other code does not count, and shards that planned other code are refused', async () => {
  const [stale, other] = [copyOf(shards[1]), copyOf(shards[1])];
  writeFileSync(join(stale, 'results.jsonl'), textIn(stale).replace('"sourceHash":"', '"sourceHash":"0'));
  expect((await merged(shards[0], stale)).missing).toMatchObject([{ params: { t: 2 } }]);
  writeFileSync(join(other, 'plan.json'), textIn(other, 'plan.json').replace('"content":"', '"content":"0'));
  await expect(merged(shards[0], other)).rejects.toThrow('different versions');
});

test.each([
  ['{"format":2}', 'needs a newer Bivalent'],
  ['{"format":1,"shards":[],"runs":[{}]}', 'is not the plan of a sweep'],
])('the plan %s is refused', async (text, message) => {
  const folder = copyOf(shards[0]);
  writeFileSync(join(folder, 'plan.json'), text);
  await expect(merged(folder)).rejects.toThrow(message);
});

test('a stored plan tells what its folder lacks, and a folder of 0.1.0 has none', async () => {
  const { rows, missing, missingShards } = await merged(packagePath('test/stored/format-1-plan'));
  expect([paramsOf(rows), paramsOf(missing), missingShards]).toEqual([
    [{ n: 1 }],
    [{ n: 2 }],
    [{ index: 2, count: 2 }],
  ]);
  const old = packagePath('test/stored/format-1/sweep');
  expect(await merged(old)).toMatchObject({ rows: { length: 2 }, missing: [], unplanned: [old] });
});

test('the rows of 0.1.0 are run again by a later version, also for the same source and under an id from Windows', async () => {
  cpSync(packagePath('test/stored/retry.ts'), join(scratch, 'retry.ts'));
  mkdirSync(join(scratch, 'study'));
  const study = join(scratch, 'study/STUDY.JSON');
  writeFileSync(study, '// Both sizes.\n{ "runs": [{ "protocol": "../retry.ts", "params": { "n": "1..2" }, },] }');
  const out = copyOf(packagePath('test/stored/format-1/sweep'));
  const results = join(out, 'results.jsonl');
  expect(await ran(study, { out })).toBe(2);
  const current = rowsIn(out);
  expect(current.map(({ version }) => version)).toEqual(['0.2.0', '0.2.0']);

  const aged = readFileSync(results, 'utf8').replaceAll('"0.2.0"', '"0.1.0"');
  writeFileSync(results, aged.replace(current[0].id, '0123456789abcdef'));
  rmSync(join(out, 'plan.json'));
  expect(await ran(study, { out })).toBe(2);
  expect(rowsIn(out)).toEqual(current);
});
