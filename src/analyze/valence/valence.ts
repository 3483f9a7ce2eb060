/** The valence analysis of an instance. */
import type { Pass } from '../../explore/limits.js';
import type { Exploration, Stress } from '../../explore/search.js';
import type { StateSpace } from '../../explore/state-space.js';
import { type Instance, withSystem } from '../../load/instantiate.js';
import { BivalentError } from '../../model/errors.js';
import type { System } from '../../model/system.js';
import { compact } from '../describe.js';
import { type ExploreOptions, explore, summarize } from '../exploration.js';
import { instantiateWithin, startClock } from '../loading.js';
import type { SearchResult } from '../result.js';
import { findAdversary, findDisagreement } from './adversary.js';
import { inputValences, takeCensus } from './census.js';
import { findCritical } from './critical.js';
import { explain, groupByExplanation } from './explain.js';
import { drawGraph } from './graph.js';
import { Labelling } from './labelling.js';
import type { Critical, ValenceKind, ValenceResult } from './result.js';

/** The options of `valence`. */
export interface ValenceOptions extends ExploreOptions {
  /** How many critical configurations to list and explain. All are counted. By default, 100. */
  readonly maxCritical?: number;
  /** Whether to add the valence graph to the result, as `valenceDot` and `valencePage` need. */
  readonly graph?: boolean;
  /** How many bivalent configurations the graph shows one by one. By default, 80. */
  readonly maxNodes?: number;
}

type Analysis = Omit<ValenceResult, keyof SearchResult>;

/** How many configurations are still labelled once time or memory has run out. */
const LAST_EFFORT = 20_000;

function* analyse({ space, complete }: Exploration, size: number, options: ValenceOptions): Pass<Analysis> {
  const { maxCritical = 100, maxNodes = 80 } = options;
  const labelling = yield* Labelling.of(space, size, complete && size === space.size);
  const census = yield* takeCensus(labelling);
  const valences = census.labels.map((label, k) => ({
    ...labelling.labels.describe(label),
    configurations: census.totals[k],
  }));
  const total = (kind: ValenceKind) =>
    valences.reduce((sum, valence) => sum + (valence.kind === kind ? valence.configurations : 0), 0);
  const { count, sameObjectCount, paths } = yield* findCritical(labelling, maxCritical);
  const critical: Critical[] = [];
  for (const path of paths) {
    yield;
    critical.push(explain(labelling, path));
  }
  return compact({
    configurations: space.size,
    bivalent: total('bivalent'),
    univalent: total('univalent'),
    nullvalent: total('nullvalent'),
    undetermined: total('undetermined'),
    criticalCount: count,
    criticalOnOneObject: sameObjectCount,
    valences,
    initial: yield* inputValences(labelling, complete),
    critical,
    explanations: groupByExplanation(critical),
    adversary: yield* findAdversary(labelling),
    disagreement: yield* findDisagreement(labelling),
    graph: options.graph ? yield* drawGraph(labelling, census, paths, maxNodes) : undefined,
  });
}

/** The end of the first few levels. The last level is left out, since the search may not have looked at it. */
function nearPart(space: StateSpace): number {
  return space.size === 0 ? 0 : space.level(space.distanceOf(Math.min(LAST_EFFORT, space.size - 1)))[0];
}

/** What can be said without running any of the protocol's code. */
function unlabelled({ size }: StateSpace, options: ValenceOptions): Analysis {
  return compact({
    configurations: size,
    bivalent: 0,
    univalent: 0,
    nullvalent: 0,
    undetermined: size,
    criticalCount: 0,
    criticalOnOneObject: 0,
    valences: [],
    initial: [],
    critical: [],
    explanations: [],
    graph: options.graph ? { nodes: [], edges: [], levels: [] } : undefined,
  });
}

async function analyseWithinLimits(exploration: Exploration, options: ValenceOptions): Promise<Analysis> {
  const { space, watchdog } = exploration;
  watchdog.enter('valence');
  try {
    // Only the limit on states leaves time to label all that was found.
    const affordable = !watchdog.stop || watchdog.stop.reason === 'max-states';
    const whole = affordable && (await watchdog.drive(analyse(exploration, space.size, options)));
    const labelled = whole || (await watchdog.finish(analyse(exploration, nearPart(space), options)));
    if (labelled) return labelled;
  } catch (error) {
    if (!(error instanceof BivalentError && error.code === 'limit')) throw error;
    watchdog.end({ reason: 'capacity', message: error.message });
  }
  return (await watchdog.finish(analyse(exploration, 0, options))) ?? unlabelled(space, options);
}

export async function valenceInstance(given: Instance, limits: ValenceOptions & Stress = {}): Promise<ValenceResult> {
  const options = startClock(limits);
  const label = async (instance: Instance, system: System) => {
    const exploration = await explore(instance, system, { watched: [], edges: true }, options);
    const analysis = await analyseWithinLimits(exploration, options);
    const complete = exploration.complete && !exploration.watchdog.stop;
    return { ...summarize(instance, exploration), complete, ...analysis };
  };
  // Monitors would multiply the configurations, and no decision depends on them.
  return withSystem({ ...given, properties: [] }, label, instantiateWithin(options));
}
