import { expect, test } from 'vitest';
import { checkSource, verdictsOf } from '../support/protocols.js';

async function holds(limits, code) {
  const result = await checkSource(`export default protocol({}, (_, shared) => {
    const { r, note } = shared({ r: observed(register(0), { linearizable }), note: ghost(register(0)) });
    const cost = costBound('cost', ${limits});
    function* operation() { yield* r.read(); yield* note.write(1); yield* r.read(); yield* r.write(0); }
    return { processes: 2, anonymous: true, invariants: { cheap: cost.holds }, *process() { ${code} } };
  });`);
  expect(result.warnings?.map(({ code }) => code) ?? []).not.toContain('unmerged-states');
  return verdictsOf(result).cheap;
}

const AGAIN_AND_AGAIN = 'for (;;) yield* cost.measure(operation);';

test.each([
  ['{ steps: 3, reads: 2, writes: 1 }', AGAIN_AND_AGAIN, 'holds'],
  ['{ steps: 2 }', AGAIN_AND_AGAIN, 'violated'],
  ['{ reads: 1 }', AGAIN_AND_AGAIN, 'violated'],
  ['{ writes: 0 }', AGAIN_AND_AGAIN, 'violated'],
  ['{ reads: 5 }', 'yield* cost.measure(function* () { while ((yield* r.read()) === 0); });', 'violated'],
  ['{ steps: 2 }', 'yield* cost.measure(() => parallel([() => r.read(), () => r.read()]));', 'holds'],
  ['{ steps: 1 }', 'yield* cost.measure(() => parallel([() => r.read(), () => r.read()]));', 'violated'],
])('a bound of %s on "%s" %s', async (limits, code, verdict) => expect(await holds(limits, code)).toBe(verdict));

test('a counter that does not exist is refused', () => expect(holds('{ step: 1 }', '')).rejects.toThrow(/steps/));
