/** Whether some rule turns the views that a protocol returns into outputs that meet its task. */
import type { Exploration, Stress } from '../../explore/search.js';
import { type Instance, withSystem } from '../../load/instantiate.js';
import { BivalentError, protocolError } from '../../model/errors.js';
import { consensusPredicates, type StateProperty, taskPredicates } from '../../model/property.js';
import { ruleKey } from '../../model/rule.js';
import { countProcesses, renamesIds, type System } from '../../model/system.js';
import { toJson } from '../../model/value.js';
import { checkInstance } from '../check/check.js';
import { compact } from '../describe.js';
import { type ExploreOptions, explore, summarize } from '../exploration.js';
import { instantiateWithin, startClock } from '../loading.js';
import type { CheckResult } from '../result.js';
import { SolverThread } from '../sat/solver-thread.js';
import { Census, largest, type Scene, viewsIn } from './census.js';
import { Links, outputsLeft } from './chain.js';
import { Demands } from './demands.js';
import { complexOf, runsOf } from './evidence.js';
import { type Answer, type Formula, formulaOf } from './formula.js';
import type { SolvableResult } from './result.js';

/** The options of `solvable`. */
export interface SolvableOptions extends ExploreOptions {
  /** A file to save the protocol with its rule to, if there is one. */
  readonly out?: string;
  /** Whether to add the protocol complex, which `solvablePage` draws for two and three processes. */
  readonly complex?: boolean;
}

type Task = NonNullable<System['task']>;

type Finding = { decisions: number[] } | { reason: 'chain' | 'core'; scenes: Scene[] };

function taskOf({ task, processFaults }: System): Task {
  if (!task?.properties.length)
    throw protocolError('There is no task to solve. Give the spec a "task" with properties.');
  if (task.outputs.length === 0) throw protocolError('The task has no "outputs", or too many to list.');
  if (processFaults.restarts)
    throw protocolError('"solvable" cannot be combined with "restarts", after which a process has a second view.');
  return task;
}

function isConsensus([first, second, ...more]: readonly StateProperty[]): boolean {
  const isAgreement = consensusPredicates.has(first.predicate);
  return isAgreement && second?.name === 'validity' && taskPredicates.has(second.predicate) && more.length === 0;
}

async function bySolver(census: Census, { watchdog }: Exploration, outputs: number): Promise<Finding | undefined> {
  const { formula, runs } = formulaOf(census, outputs);
  const thread = new SolverThread<Formula, Answer, number[]>('rule-worker', watchdog);
  const earlier = watchdog.stop;
  let core: number[] | undefined;
  try {
    watchdog.stop = undefined;
    const answer = await thread.solve(formula, (groups) => {
      core = groups;
    });
    if (answer.kind === 'rule') return answer;
    if (answer.kind === 'stopped') watchdog.end(answer.stop);
    else core = answer.groups;
    return core && { reason: 'core', scenes: core.map((group) => runs[group]) };
  } finally {
    watchdog.stop ??= earlier;
    await thread.close();
  }
}

async function find(census: Census, exploration: Exploration, properties: StateProperty[], outputs: number) {
  const { watchdog, bounds } = exploration;
  // Only the limit on states leaves time for the part that was found.
  const hasTime = () => !watchdog.stop || watchdog.stop.reason === 'max-states';
  if (hasTime()) await watchdog.drive(census.take(bounds.size > 0));
  if (!hasTime() || census.scenes.length === 0) return undefined;
  const links = isConsensus(properties) ? new Links(census) : undefined;
  const scenes = links?.chain();
  if (scenes) return { reason: 'chain', scenes } as Finding;
  const decisions = links?.rule(outputs);
  return decisions ? { decisions } : bySolver(census, exploration, outputs);
}

/** Throws unless each process gets its view, and the rule then meets the task. */
export async function verified(
  instance: Instance,
  names: readonly string[],
  options: ExploreOptions,
): Promise<CheckResult> {
  const { workers, symmetry, maxMemory, timeout, signal, started, onProgress } = options;
  const limits = { workers, symmetry, maxMemory, timeout, signal, started, onProgress };
  const { properties } = await instantiateWithin(limits)(instance);
  const progress = properties.flatMap(({ name, kind }) => (kind === 'progress' ? name : []));
  const result = await checkInstance(instance, { ...limits, properties: [...names, ...progress] });
  const broken = result.properties.find(({ verdict }) => verdict === 'violated');
  if (!broken) return result;
  if (names.includes(broken.name))
    throw new Error(`A rule that was found breaks "${broken.name}". This is a bug in Bivalent.`);
  const error = protocolError(`Some process never gets a view to decide on: "${broken.name}" is violated.`);
  throw Object.assign(error, { run: broken.counterexample });
}

async function solve(instance: Instance, system: System, options: SolvableOptions): Promise<SolvableResult> {
  const { outputs, properties: names } = taskOf(system);
  const properties = names.map((name) => system.properties.find((one) => one.name === name) as StateProperty);
  // A rule may tell ids apart, a picture shows each process, and a task of the user's may do either.
  const symmetry =
    !options.complex && !renamesIds(system) && properties.every(({ symmetric }) => symmetric) && options.symmetry;
  const exploration = await explore(instance, system, { watched: [], edges: true }, { ...options, symmetry });
  const { space, watchdog, complete, bounds } = exploration;
  const census = new Census(space, new Demands(space, properties, outputs));
  watchdog.enter('solvability');
  const finding: Finding | undefined = await find(census, exploration, properties, outputs.length).catch((error) => {
    if (!(error instanceof BivalentError && error.code === 'limit')) throw error;
    return void watchdog.end({ reason: 'capacity', message: error.message });
  });
  const refuted = finding && 'scenes' in finding ? finding : undefined;
  const isWhole = complete && bounds.size === 0;
  const decisions =
    isWhole && finding && 'decisions' in finding ? finding.decisions.map((place) => outputs[place]) : undefined;
  const rule = decisions && new Map(census.views.map(({ who, text }, view) => [ruleKey(who, text), decisions[view]]));
  const check = rule && (await verified({ ...instance, rule }, names, options));
  const holds = check?.properties.every(({ verdict }) => verdict === 'holds');
  const draws = options.complex && countProcesses(system) <= 3;
  const left = draws ? outputsLeft(census, outputs.length) : [];
  const decisionOf = (view: number) =>
    decisions?.[view] ?? (left[view].size === 1 ? outputs[[...left[view]][0]] : undefined);
  const distinct = new Set(system.identities).size;
  const summary = summarize(instance, exploration);
  return compact({
    ...summary,
    stopped: summary.stopped ?? (check?.stopped && { ...check.stopped, phase: 'verification' as const }),
    verdict: refuted ? 'unsolvable' : holds ? 'solvable' : 'unknown',
    task: { properties: [...names], outputs: outputs.map(toJson) },
    ids: system.identities[0] === 'any' ? 'none' : distinct < system.identities.length ? 'shared' : 'unique',
    states: space.size,
    views: census.views.length,
    facets: largest(census.scenes, viewsIn).length,
    rule: holds
      ? census.views.map(({ who, text }, view) => ({
          who,
          view: JSON.parse(text),
          decision: JSON.parse(decisions?.[view] as string),
        }))
      : undefined,
    check,
    reason: refuted?.reason,
    runs: refuted && (await watchdog.finish(runsOf(census, refuted.scenes, refuted.reason === 'chain'))),
    complex: draws ? await watchdog.finish(complexOf(census, refuted?.scenes ?? [], decisionOf)) : undefined,
  });
}

export async function solvableInstance(
  given: Instance,
  limits: SolvableOptions & Stress = {},
): Promise<SolvableResult> {
  const options = startClock(limits);
  const load = instantiateWithin(options);
  const system = await load(given);
  const { properties } = taskOf(system);
  // A task of the user's may see steps that a search for safety alone leaves out.
  const exact = system.properties.some((one) => properties.includes(one.name) && !('lasting' in one && one.lasting));
  const instance = { ...given, properties, exact };
  return withSystem(instance, (own, loaded) => solve(own, loaded, options), load);
}
