/** The chances and the expected steps of an instance. */
import type { Pass } from '../../explore/limits.js';
import type { Exploration, Stress } from '../../explore/search.js';
import { type Instance, withSystem } from '../../load/instantiate.js';
import { BivalentError, unknownName, usageError } from '../../model/errors.js';
import type { System } from '../../model/system.js';
import { compact, nonEmpty } from '../describe.js';
import { type ExploreOptions, explore, summarize } from '../exploration.js';
import { instantiateWithin, startClock } from '../loading.js';
import type { Warning } from '../result.js';
import { unseenNames } from '../vacuity.js';
import { type Answer, answerTo, opposite, printed } from './answer.js';
import { union } from './arena.js';
import { finishingOf } from './finishing.js';
import { Game, type Goal, hasFinished } from './game.js';
import { type Amount, type Extremes, type Finishing, isDecided, type ProbabilityResult } from './result.js';

/** The options of `probability`. */
export interface ProbabilityOptions extends ExploreOptions {
  /** How wide an interval may be, times its value if that is above 1. By default 1e-6. */
  readonly precision?: number;
  /** Whether to give each value as a fraction too. */
  readonly exact?: boolean;
  /** Counts the steps until this one of the protocol's `chances` is true. By default, until all have returned. */
  readonly until?: string;
  /** Whether to add the chance of having finished against steps, which `probabilityPage` plots. */
  readonly finishing?: boolean;
}

const DEFAULT_PRECISION = 1e-6;
const ANY_CHANCE: Answer = { interval: [0, 1] };
const ANY_NUMBER: Answer = { interval: [0, Number.POSITIVE_INFINITY] };

const TOO_FINE: Warning = {
  code: 'wide-interval',
  message: 'Rounding keeps some interval wider than was asked. It still encloses the value. Try --exact.',
};

/** What is known so far. A limit may end the analysis between any two answers. */
class Measurement {
  readonly chances: Record<'min' | 'max', Answer>[];
  readonly steps = { min: ANY_NUMBER, max: ANY_NUMBER };
  finishing: Finishing | undefined;

  constructor(
    private readonly exploration: Exploration,
    private readonly options: ProbabilityOptions & { readonly precision: number },
  ) {
    this.chances = exploration.space.system.chances.map(() => ({ min: ANY_CHANCE, max: ANY_CHANCE }));
  }

  *take(): Pass {
    const { space } = this.exploration;
    const { precision, exact = false, until } = this.options;
    const demands = { precision, exact };
    const game = yield* Game.of(this.exploration);
    let end: Goal | undefined;
    for (const [k, chance] of space.system.chances.entries()) {
      const goal = yield* game.goal(space.tabulate(chance));
      if (chance.name === until) end = goal;
      this.chances[k].min = opposite(yield* answerTo(game.missing(goal), demands));
      this.chances[k].max = yield* answerTo(game.reaching(goal), demands);
    }
    end ??= yield* game.goal(hasFinished(space));
    this.steps.min = yield* answerTo(game.fewestSteps(end), demands);
    this.steps.max = yield* answerTo(game.mostSteps(end), demands);
    if (this.options.finishing) this.finishing = yield* curvesOf(game, end);
  }

  extremes<Value extends Amount>({ min, max }: Record<'min' | 'max', Answer>): Extremes<Value> {
    const { precision, exact } = this.options;
    return compact({
      min: printed(min.interval, precision) as [Value, Value],
      max: printed(max.interval, precision) as [Value, Value],
      exact: exact ? nonEmpty(compact({ min: min.exact, max: max.exact })) : undefined,
    });
  }
}

/** The best scheduler is given what lies past a cut, and the worst is not, so the true curves lie between the two. */
function* curvesOf(game: Game, goal: Goal): Pass<Finishing> {
  const { reached, unknown, stays } = goal;
  const rough = { precision: 1e-4, exact: false };
  const most = (yield* answerTo(game.reaching(goal), rough)).interval[1];
  const least = opposite(yield* answerTo(game.missing(goal), rough)).interval[0];
  return yield* finishingOf(game.arena, game.root, [
    { finished: union(reached, unknown), lost: new Uint8Array(reached.length), limit: most },
    { finished: reached, lost: union(stays, unknown), limit: least },
  ]);
}

async function measure(instance: Instance, system: System, given: ProbabilityOptions): Promise<ProbabilityResult> {
  const { until, precision = DEFAULT_PRECISION } = given;
  const names = system.chances.map(({ name }) => name);
  if (until !== undefined && !names.includes(until)) throw usageError(unknownName('chance', until, names));
  const exploration = await explore(instance, system, { watched: [], edges: true }, given);
  const { space, watchdog } = exploration;
  const measurement = new Measurement(exploration, { ...given, precision });
  watchdog.enter('probability');
  try {
    // Only the limit on states leaves time for the part that was found.
    if (!watchdog.stop || watchdog.stop.reason === 'max-states') await watchdog.drive(measurement.take());
  } catch (error) {
    if (!(error instanceof BivalentError && error.code === 'limit')) throw error;
    watchdog.end({ reason: 'capacity', message: error.message });
  }
  const result = compact({
    ...summarize(instance, exploration),
    complete: exploration.complete && !watchdog.stop,
    states: space.size,
    precision,
    chances: measurement.chances.map((answers, k) => ({ name: names[k], ...measurement.extremes<number>(answers) })),
    expectedSteps: compact({ ...measurement.extremes(measurement.steps), until }),
    finishing: measurement.finishing,
  });
  if (result.complete) result.warnings.push(...unseenNames(exploration));
  if (result.complete && exploration.bounds.size === 0 && !isDecided(result)) result.warnings.push(TOO_FINE);
  return result;
}

export function probabilityOf(given: Instance, limits: ProbabilityOptions & Stress = {}): Promise<ProbabilityResult> {
  const options = startClock(limits);
  return withSystem(
    { ...given, properties: [], measured: true },
    (instance, system) => measure(instance, system, options),
    instantiateWithin(options),
  );
}
