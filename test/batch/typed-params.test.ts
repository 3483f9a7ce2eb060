import { expect, test } from 'vitest';
import { check } from '../../src/index.js';
import { protocolFile, verdictsOf } from '../support/protocols.js';
import { swept } from '../support/sweeps.js';

const protocol = protocolFile(`export default protocol(
  { careful: true, t: param.integer(1, { max: Infinity }), kinds: ['a'] },
  ({ careful, kinds }) => ({ processes: 1, invariants: { ok: () => careful && !kinds.includes('b') }, *process() {} }));`);

test('a space in a list is no part of an item', async () => {
  expect(verdictsOf(await check(protocol, { params: { kinds: 'a, b' } }))).toEqual({ ok: 'violated' });
});

test('"where" and "expect" are given Infinity and false, not their texts', async () => {
  const run = {
    protocol,
    params: { t: [0, 1, Number.POSITIVE_INFINITY], careful: [true, false] },
    where: ({ t }) => t >= 1,
    expect: ({ careful }) => ({ ok: careful ? 'holds' : 'violated' }),
  };
  const { rows } = await swept({ runs: [run] }, { params: { careful: 'false' }, workers: 1 });
  expect(rows.map(({ expected, unexpected }) => [expected, unexpected])).toEqual(
    Array(2).fill([{ ok: 'violated' }, []]),
  );
});
