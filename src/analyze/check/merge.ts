/** Each branching property has a search of its own, and a check reports them as one. */
import type { Property } from '../../model/property.js';
import { compact } from '../describe.js';
import type { CheckResult } from '../result.js';

function union<Item>(lists: readonly (readonly Item[])[]): Item[] {
  return [...new Map(lists.flat().map((item) => [JSON.stringify(item), item])).values()];
}

/** The counts and reductions are those of the first. */
export function mergeResults(results: readonly CheckResult[], order: readonly Property[]): CheckResult {
  const [first] = results;
  const placeOf = ({ name }: { name: string }) => order.findIndex((property) => property.name === name);
  const properties = new Map(results.toReversed().flatMap((one) => one.properties.map((each) => [each.name, each])));
  return compact({
    ...first,
    stopped: results.find(({ stopped }) => stopped)?.stopped,
    complete: first.complete && results.every(({ complete, stopped }) => complete || !stopped),
    coverage: {
      ...first.coverage,
      bounds: union(results.map(({ coverage }) => coverage.bounds)).sort(),
      assumptions: union(results.map(({ coverage }) => coverage.assumptions)),
    },
    warnings: union(results.map(({ warnings }) => warnings)),
    properties: [...properties.values()].sort((a, b) => placeOf(a) - placeOf(b)),
  });
}
