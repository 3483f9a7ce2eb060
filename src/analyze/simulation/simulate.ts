/** Makes some runs of an instance, and keeps the shortest that settles each property. */

import { type Limits, type Pass, Watchdog } from '../../explore/limits.js';
import type { Instance } from '../../load/instantiate.js';
import { NO_ASSERT_FAILS } from '../../model/assertions.js';
import { unknownName, usageError } from '../../model/errors.js';
import { paramsToJson } from '../../model/params.js';
import { isConditional, isOff, isSafetyProperty, type Property } from '../../model/property.js';
import { nameOf } from '../../model/roles.js';
import { isOptional, type Move } from '../../model/semantics.js';
import { countProcesses, type System } from '../../model/system.js';
import { compact, describeBlocked } from '../describe.js';
import { instantiateWithin, startClock } from '../loading.js';
import { isDeadlocked } from '../replay/fair-run.js';
import { atEndOf, describeTrail, extend, settles, type Trail } from '../replay/trail.js';
import { Adversary } from './adversary.js';
import { Random } from './random.js';
import { remembering } from './remembering.js';
import type { SimulatedProperty, SimulateResult } from './result.js';

/** The options of `simulate`. */
export interface SimulateOptions extends Pick<Limits, 'timeout' | 'signal'> {
  /** Values for the protocol's params. Texts are read by each param's type. */
  readonly params?: Readonly<Record<string, unknown>>;
  /** One input for each process. By default, each run draws its own. */
  readonly inputs?: readonly unknown[];
  /** The names of the properties to check. By default, all that a finite run can settle. */
  readonly properties?: readonly string[];
  /** Who takes each step; `null` is the environment. Whatever it leaves open is still drawn for each run. */
  readonly schedule?: readonly (number | string | null)[];
  /** How many runs to make. By default 100. */
  readonly runs?: number;
  /** Where a random run is broken off. By default after 1,000 steps. */
  readonly maxSteps?: number;
  /** Equal seeds give equal results. By default 1. */
  readonly seed?: number;
  /** Called after each run. */
  readonly onProgress?: (progress: { runs: number; steps: number }) => void;
}

const DEFAULTS = { runs: 100, maxSteps: 1000, seed: 1 };

function isSimulable(property: Property): boolean {
  return isSafetyProperty(property) || property.kind === 'deadlock';
}

function selectNames({ properties }: System, names: readonly string[] | undefined): string[] {
  if (!names?.length) return properties.filter((one) => isSimulable(one) && !isOff(one)).map(({ name }) => name);
  const known = properties.map(({ name }) => name);
  for (const name of names) {
    if (!known.includes(name)) throw usageError(unknownName('property', name, known));
    if (!isSimulable(properties[known.indexOf(name)])) {
      throw usageError(
        `"${name}" is a property of endless runs or of all runs at once, which a simulation cannot judge. Use check.`,
      );
    }
  }
  return [...names];
}

/** A process goes by its name, and always by `p` and its position too. */
function positionOf(entry: number | string | null, system: System): number | null {
  if (typeof entry !== 'string') return entry;
  const names = Array.from({ length: countProcesses(system) }, (_, process) => nameOf(process, system.names));
  if (names.includes(entry)) return names.indexOf(entry);
  if (/^p\d+$/.test(entry)) return Number(entry.slice(1));
  throw usageError(unknownName('process in the schedule:', entry, names));
}

function resolveSchedule(system: System, schedule: readonly (number | null)[]): number[] {
  const processes = countProcesses(system);
  return schedule.map((process) => {
    if (process !== null && process >= processes) {
      throw usageError(`The schedule names process ${process}, but they count from 0 to ${processes - 1}.`);
    }
    const position = process ?? system.environment;
    if (position === undefined) throw usageError('The schedule names the environment, but no object takes steps.');
    return position;
  });
}

class Simulation {
  readonly tally = { runs: 0, steps: 0, truncated: 0 };
  /** For each property, the shortest run so far that settles it. */
  readonly settled = new Map<Property, Trail>();
  /** The first of the runs that got furthest in the schedule. */
  furthest: Trail | undefined;

  constructor(
    private readonly system: System,
    private readonly properties: readonly Property[],
    private readonly schedule: readonly number[] | undefined,
    private readonly options: SimulateOptions,
  ) {}

  *all(): Pass {
    const { runs = DEFAULTS.runs, seed = DEFAULTS.seed, onProgress } = this.options;
    const random = new Random(seed);
    while (this.tally.runs < runs) {
      this.tally.runs++;
      yield* this.one(new Adversary(this.system, random));
      onProgress?.({ runs: this.tally.runs, steps: this.tally.steps });
      yield;
    }
  }

  private *one(adversary: Adversary): Pass {
    const { schedule, tally } = this;
    const length = schedule?.length ?? this.options.maxSteps ?? DEFAULTS.maxSteps;
    for (let trail = adversary.start(); trail; tally.steps++) {
      let move: Move | undefined;
      if (!schedule) move = adversary.anyMove(trail);
      else if (trail.length < length) move = adversary.moveOf(trail, schedule[trail.length]);
      // A step that has to happen shows that there is no deadlock, which is costly to ask.
      this.inspect(trail, !move || isOptional(move));
      if (schedule && trail.length > (this.furthest?.length ?? -1)) this.furthest = trail;
      if (move && trail.length === length) tally.truncated++;
      if (!move || trail.length === length) return;
      trail = extend(trail, move);
      yield;
    }
  }

  private inspect(trail: Trail, mayBeStuck: boolean): void {
    const { system, settled } = this;
    for (const property of this.properties) {
      if ((settled.get(property)?.length ?? Number.POSITIVE_INFINITY) <= trail.length) continue;
      const isSettled = atEndOf(trail, () =>
        isSafetyProperty(property) ? settles(system, trail, property) : mayBeStuck && isDeadlocked(system, trail.end),
      );
      if (isSettled) settled.set(property, trail);
    }
  }
}

function judge({ name, kind }: Property, trail: Trail | undefined): SimulatedProperty {
  if (!trail) return { name, kind, verdict: 'incomplete' };
  const run = describeTrail(trail);
  if (kind === 'sometimes') return { name, kind, verdict: 'met', witness: run };
  const counterexample = kind === 'deadlock' ? { ...run, blocked: describeBlocked(trail.end) } : run;
  return { name, kind, verdict: 'violated', counterexample };
}

function assertFollowed(schedule: readonly (number | null)[], furthest: Trail): void {
  if (furthest.length === schedule.length) return;
  const process = schedule[furthest.length];
  const who = process === null ? 'the environment' : nameOf(process, furthest.start.names);
  const error = usageError(`Step ${furthest.length + 1} of the schedule is for ${who}, which can take no step there.`);
  error.run = describeTrail(furthest);
  throw error;
}

export async function simulateInstance(instance: Instance, options: SimulateOptions): Promise<SimulateResult> {
  const limits = startClock({ timeout: options.timeout, signal: options.signal });
  const instantiate = instantiateWithin(limits);
  const names = selectNames(await instantiate(instance), options.properties);
  const system = await instantiate({ ...instance, properties: names });
  const selected = system.properties.filter((one) => names.includes(one.name) || one === NO_ASSERT_FAILS);
  const { seed = DEFAULTS.seed } = options;
  const schedule = options.schedule?.map((entry) => positionOf(entry, system));
  const positions = schedule && resolveSchedule(system, schedule);
  const simulation = new Simulation(remembering(system), selected, positions, options);
  const watchdog = new Watchdog(limits, 'simulation', system.locate);
  try {
    await watchdog.drive(simulation.all());
    system.assertUnchanged();
  } catch (error) {
    throw system.locate(error);
  }
  const { tally, settled, furthest } = simulation;
  if (schedule && furthest && !watchdog.stop) assertFollowed(schedule, furthest);
  const asked = Boolean(options.properties?.length);
  return compact({
    format: 1,
    protocol: instance.program.name,
    params: paramsToJson(system.params),
    seed,
    ...tally,
    stopped: watchdog.stop,
    properties: selected
      .filter((one) => settled.has(one) || (asked ? names.includes(one.name) : !isConditional(one)))
      .map((property) => judge(property, settled.get(property))),
    unchecked: asked ? [] : system.properties.filter((property) => !isSimulable(property)).map(({ name }) => name),
    run: furthest && describeTrail(furthest),
  });
}
