import { describe, expect, test } from 'vitest';
import { checkInstance } from '../../src/analyze/check/check.js';
import { solvableInstance } from '../../src/analyze/solvability/solvable.js';
import { catalogIds } from '../../src/load/catalog.js';
import { AS_CLAIMED, claimsOf, groupByInstance, SOLVABLE } from '../../src/load/claims.js';
import { compile } from '../../src/load/compile.js';
import { verdictsOf } from '../support/protocols.js';

describe.each(catalogIds())('%s', (id) => {
  const claims = claimsOf(id);
  let program;
  let comparedUnreduced = false;

  test('has claims', () => expect(claims.length).toBeGreaterThan(0));

  for (const group of groupByInstance(claims.filter((claim) => !claim.slow))) {
    const { params } = group[0];
    const expected = Object.fromEntries(group.map((claim) => [claim.property, claim.expect]));
    test(`${JSON.stringify(params)} gives ${JSON.stringify(expected)}`, async () => {
      program ??= await compile(id);
      if (SOLVABLE in expected) {
        const { verdict } = await solvableInstance({ program, params }, { workers: 1 });
        return expect(AS_CLAIMED[verdict]).toBe(expected[SOLVABLE]);
      }
      const options = { properties: Object.keys(expected), workers: 1 };
      const result = await checkInstance({ program, params }, options);
      expect(verdictsOf(result)).toEqual(expected);
      // One small instance of each protocol that a reduction applies to is also searched without any.
      if (comparedUnreduced || result.coverage.reductions.length === 0 || result.states > 3000) return;
      comparedUnreduced = true;
      const plain = await checkInstance({ program, params }, { ...options, symmetry: false, por: false });
      expect(verdictsOf(plain)).toEqual(expected);
    });
  }
});
