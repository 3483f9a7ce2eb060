/** A check from end to end: the verdicts, their cross-examination, and shorter runs for them. */
import type { Stress } from '../../explore/search.js';
import { type Instance, withSystem } from '../../load/instantiate.js';
import type { System } from '../../model/system.js';
import { audit, examineBriefly } from '../audit/audit.js';
import { instantiateWithin, startClock } from '../loading.js';
import type { CheckResult } from '../result.js';
import { interimResult } from './interim.js';
import { checkSystem, selectProperties } from './judge.js';
import { mergeResults } from './merge.js';
import type { CheckOptions } from './options.js';
import { withRunsPastCuts } from './past-cuts.js';

export type { CheckOptions };

const SHORTENING_STATES = 100_000;
/** For finding again what an earlier pass had found, once a limit has been reached. */
const RECOVERY_SECONDS = 1;

/** `result` with the runs that a search without partial-order reduction finds for `properties`, where it does. */
async function withPlainRuns(
  result: CheckResult,
  properties: readonly string[],
  instance: Instance,
  system: System,
  options: CheckOptions & Stress,
): Promise<CheckResult> {
  if (properties.length === 0) return result;
  const maxStates = Math.min(
    options.maxStates ?? Number.POSITIVE_INFINITY,
    Math.max(SHORTENING_STATES, 2 * result.states),
  );
  const again = {
    ...options,
    auxiliary: true,
    por: false,
    outcomes: false,
    checkpoint: undefined,
    properties,
    maxStates,
  };
  const { result: plain } = await checkSystem(instance, system, again);
  const shown = (name: string) =>
    plain.properties.find((one) => one.name === name && (one.counterexample ?? one.witness));
  return { ...result, properties: result.properties.map((one) => shown(one.name) ?? one) };
}

/** The runs of a reduced search need not be shortest. A plain one of a few times its size may find those that are. */
function worthShortening({ properties, stopped, coverage }: CheckResult): string[] {
  const cutShort = stopped && stopped.reason !== 'max-states';
  if (!coverage.reductions.includes('partial order') || cutShort) return [];
  return properties.filter((one) => one.counterexample ?? one.witness).map(({ name }) => name);
}

export async function checkInstance(given: Instance, options: CheckOptions & Stress = {}): Promise<CheckResult> {
  const properties = options.properties?.length ? options.properties : undefined;
  const timed = startClock(options);
  const { started } = timed;
  const judge = async (instance: Instance, system: System) => {
    const timing = { started, building: performance.now() - started };
    const settled = new Set<string>();
    const tell = () => options.onInterim?.(interimResult(instance, system, settled));
    const onSettled = (name: string) => settled.size < settled.add(name).size && tell();
    tell();
    const { result, exploration, searched } = await checkSystem(instance, system, { ...timed, onSettled });
    if (options.verdictsOnly && !system.omissions.pastCuts) return result;
    if (exploration.migration) result.warnings.push({ code: 'checkpoint-migrated', message: exploration.migration });
    // Each repeat of an audit gets a time of its own.
    const untimed = { ...options, started: undefined };
    if (!options.audit) await examineBriefly(searched, exploration, result, options, timing);
    const audited = options.audit && { audit: await audit(searched, exploration, result, untimed, timing) };
    const shortened = await withPlainRuns(result, worthShortening(result), instance, system, timed);
    const lost = result.properties.flatMap(({ name, missingRun }) =>
      missingRun && exploration.earlier.has(name) && !exploration.settled.has(name) ? name : [],
    );
    const briefly = { ...untimed, timeout: RECOVERY_SECONDS };
    const recovered = await withPlainRuns(shortened, lost, instance, system, briefly);
    return {
      ...(system.omissions.pastCuts ? await withRunsPastCuts(recovered, instance, timed) : recovered),
      ...audited,
    };
  };
  const judgeAll = async (instance: Instance, system: System) => {
    const selected = selectProperties(system, properties);
    const games = instance.playing ? [] : selected.filter(({ kind }) => kind === 'branching');
    if (games.length === 0) return judge(instance, system);
    options.onInterim?.(interimResult(instance, system, new Set()));
    const results = games.length < selected.length || options.outcomes ? [await judge(instance, system)] : [];
    for (const { name } of games) {
      const checkpoint =
        options.checkpoint && `${options.checkpoint}.${system.properties.findIndex((one) => one.name === name)}`;
      const own = { ...timed, properties: [name], checkpoint, outcomes: false, onInterim: undefined };
      results.push(await checkInstance({ ...given, playing: name }, own));
    }
    return mergeResults(results, selected);
  };
  const withinCuts = properties?.includes('obstruction-free') === false && !options.outcomes;
  return withSystem({ ...given, properties, withinCuts }, judgeAll, instantiateWithin(timed));
}
