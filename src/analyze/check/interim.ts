/** What a check knows before it ends, for whoever may have to end it from outside. */
import type { Instance } from '../../load/instantiate.js';
import { paramsToJson } from '../../model/params.js';
import type { System } from '../../model/system.js';
import { checkedIn, scopeOf } from '../exploration.js';
import type { CheckResult } from '../result.js';
import { withoutRun } from './settle.js';

/** It has no runs and no counts, and is yet to be given its `stopped`. */
export function interimResult(instance: Instance, system: System, settled: ReadonlySet<string>): CheckResult {
  const checked = checkedIn(instance, system).filter(({ kind }) => kind !== 'deadlock' || instance.properties);
  const listed = system.properties.filter((property) => settled.has(property.name) || checked.includes(property));
  return {
    format: 1,
    protocol: instance.program.name,
    params: paramsToJson(system.params),
    complete: false,
    coverage: { ...scopeOf(system), bounds: [], reductions: [], assumptions: [] },
    warnings: [{ code: 'killed', message: 'The check did not stop by itself and was killed, so its counts are lost.' }],
    states: 0,
    transitions: 0,
    depth: 0,
    properties: listed.map(({ name, kind }) => ({
      name,
      kind,
      ...(settled.has(name) ? withoutRun({ kind }, 'the check was killed') : { verdict: 'incomplete' }),
    })),
  };
}
