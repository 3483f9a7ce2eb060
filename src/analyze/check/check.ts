/** A check from end to end: the verdicts, their cross-examination, and shorter runs for them. */
import type { Stress } from '../../explore/search.js';
import { type Instance, withSystem } from '../../load/instantiate.js';
import type { System } from '../../model/system.js';
import { audit, examineBriefly } from '../audit/audit.js';
import type { CheckResult } from '../result.js';
import { checkSystem } from './judge.js';
import type { CheckOptions } from './options.js';

export type { CheckOptions };

const SHORTENING_STATES = 100_000;

/** The runs of a reduced search need not be shortest. A plain one of a few times its size may find those that are. */
async function shortened(
  result: CheckResult,
  instance: Instance,
  system: System,
  options: CheckOptions & Stress,
): Promise<CheckResult> {
  const properties = result.properties.filter((one) => one.counterexample ?? one.witness).map(({ name }) => name);
  const cutShort = result.stopped && result.stopped.reason !== 'max-states';
  if (!result.coverage.reductions.includes('partial order') || properties.length === 0 || cutShort) return result;
  const maxStates = Math.min(
    options.maxStates ?? Number.POSITIVE_INFINITY,
    Math.max(SHORTENING_STATES, 2 * result.states),
  );
  const { result: plain } = await checkSystem(instance, system, {
    ...options,
    por: false,
    checkpoint: undefined,
    properties,
    maxStates,
  });
  const shorter = (name: string) =>
    plain.properties.find((one) => one.name === name && (one.counterexample ?? one.witness));
  return { ...result, properties: result.properties.map((one) => shorter(one.name) ?? one) };
}

export async function checkInstance(given: Instance, options: CheckOptions & Stress = {}): Promise<CheckResult> {
  const properties = options.properties?.length ? options.properties : undefined;
  const started = performance.now();
  return withSystem({ ...given, properties }, async (instance, system) => {
    const timing = { started, building: performance.now() - started };
    const { result, exploration, searched } = await checkSystem(instance, system, options);
    if (exploration.migration) result.warnings.push({ code: 'checkpoint-migrated', message: exploration.migration });
    if (!options.audit) await examineBriefly(searched, exploration, result, options, timing);
    const audited = options.audit && { audit: await audit(searched, exploration, result, options, timing) };
    return { ...(await shortened(result, instance, system, options)), ...audited };
  });
}
