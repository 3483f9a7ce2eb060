/**
 * Runs the catalog's claims on the built package. Arguments keep only the ids that begin with them, `--quick` leaves
 * out the slow claims, and `--audit` audits each check.
 */
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { catalogIds } from '../src/load/catalog.js';
import { AS_CLAIMED, claimsOf, groupByInstance, SOLVABLE } from '../src/load/claims.js';
import { messageOf } from '../src/model/errors.js';
import { readSeconds } from '../src/model/quantity.js';
import { packagePath } from '../src/package.js';

const { check, solvable }: typeof import('../src/index.js') = await import(
  pathToFileURL(packagePath('dist/index.js')).href
);

const { values, positionals: prefixes } = parseArgs({
  allowPositionals: true,
  options: {
    timeout: { type: 'string', default: '10m' },
    workers: { type: 'string' },
    quick: { type: 'boolean' },
    audit: { type: 'boolean' },
  },
});
const limits = {
  timeout: readSeconds(values.timeout),
  workers: values.workers ? Number(values.workers) : undefined,
};

let [passed, failed] = [0, 0];
for (const id of catalogIds().filter(
  (one) => prefixes.length === 0 || prefixes.some((prefix) => one.startsWith(prefix)),
)) {
  for (const claims of groupByInstance(claimsOf(id).filter(({ slow }) => !(slow && values.quick)))) {
    const { params } = claims[0];
    const flags = Object.entries(params).map(([name, value]) => `-p ${name}=${value}`);
    const started = performance.now();
    let result: { states: number; properties: { name: string; verdict: string }[] } | undefined;
    let failure = '';
    try {
      const found = claims[0].property === SOLVABLE && (await solvable(id, { ...limits, params }));
      result = found
        ? { ...found, properties: [{ name: SOLVABLE, verdict: AS_CLAIMED[found.verdict] }] }
        : await check(id, {
            ...limits,
            audit: values.audit,
            params,
            properties: claims.map(({ property }) => property),
          });
    } catch (error) {
      [failure] = messageOf(error).split('\n');
    }
    const cost = `${result?.states ?? 0} states, ${((performance.now() - started) / 1000).toFixed(1)} s`;
    for (const { property, expect } of claims) {
      const verdict = result?.properties.find(({ name }) => name === property)?.verdict ?? failure;
      if (verdict === expect) passed++;
      else failed++;
      const outcome = verdict === expect ? verdict : `${verdict}, expected ${expect}`;
      console.log(`${verdict === expect ? 'ok  ' : 'FAIL'} ${id} ${flags.join(' ')} ${property}: ${outcome} (${cost})`);
    }
  }
}
console.log(`${passed} passed, ${failed} failed`);
process.exitCode = failed === 0 ? 0 : 1;
