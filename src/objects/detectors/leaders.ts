/** Detectors that elect leaders. They promise nothing before they stabilize. */
import { type Caller, equals } from '../../model/value.js';
import {
  builtInDetector,
  COUNTS_UP_TO,
  DETECTOR_OPTIONS,
  type Detector,
  type DetectorOptions,
  KNOWN_IDS,
} from './detector.js';
import { between, checkOptions, distinct, idsOf, powerSet, sorted } from './sets.js';

function teams(processes: readonly Caller[]): ReadonlySet<Caller>[] {
  return powerSet(processes).flatMap((team) => (team.length > 0 ? [new Set(team)] : []));
}

/** Ω: an id. Eventually that of one correct process, everywhere. */
export function omega(options?: DetectorOptions): Detector<number> {
  return builtInDetector<number, number>(
    {
      outputs: (query) => distinct(idsOf(query.processes, query)),
      limits: (view) => distinct(idsOf(view.correct, view)),
      allows: (output, leader) => output === leader,
      hidesCrashes: true,
    },
    options,
    { assumes: [KNOWN_IDS] },
  );
}

/** AΩ, also called Θ: a boolean. Eventually true at one correct process, and false at the others. */
export function aOmega(options?: DetectorOptions): Detector<boolean> {
  return builtInDetector<boolean, Caller>(
    {
      outputs: () => [false, true],
      limits: ({ correct }) => correct,
      allows: (output, leader, { reader }) => output === (reader === leader),
      hidesCrashes: true,
    },
    options,
  );
}

/** An output of AΩ'. */
export interface Leadership {
  readonly leader: boolean;
  readonly quantity: number;
}

/** AΩ': eventually some correct processes are the leaders, and only they know how many. Counts go up to n + 1. */
export function aOmegaPrime(options?: DetectorOptions): Detector<Leadership> {
  return builtInDetector<Leadership, ReadonlySet<Caller>>(
    {
      outputs: ({ processes }) =>
        between(0, processes.length + 1).flatMap((quantity) => [false, true].map((leader) => ({ leader, quantity }))),
      limits: ({ correct }) => teams(correct),
      allows: ({ leader, quantity }, leaders, { reader }) =>
        leaders.has(reader) ? leader && quantity === leaders.size : !leader,
      hidesCrashes: true,
    },
    options,
    { assumes: [COUNTS_UP_TO] },
  );
}

/** An output of HΩ. */
export interface HomonymousLeader {
  readonly leader: number;
  readonly multiplicity: number;
}

/**
 * HΩ: eventually the id of a correct process, and how many correct processes have it. Before that, counts go up to
 * n + 1, and one more than the largest id stands for the ids that nobody has.
 */
export function hOmega(options?: DetectorOptions): Detector<HomonymousLeader> {
  return builtInDetector<HomonymousLeader, HomonymousLeader>(
    {
      outputs(query) {
        const ids = distinct(idsOf(query.processes, query));
        const counts = between(0, query.processes.length + 1);
        return [...ids, Math.max(...ids) + 1].flatMap((leader) =>
          counts.map((multiplicity) => ({ leader, multiplicity })),
        );
      },
      limits(view) {
        const ids = idsOf(view.correct, view);
        return distinct(ids).map((leader) => ({ leader, multiplicity: ids.filter((id) => id === leader).length }));
      },
      allows: (output, limit) => equals(output, limit),
      hidesCrashes: true,
    },
    options,
    {
      assumes: [
        COUNTS_UP_TO,
        'names only one id that no process has, which leaves nothing out if all such ids are treated alike',
      ],
    },
  );
}

/** An output of AL. */
export interface Ranking {
  readonly rank: number;
  readonly multiplicity: number;
}

/** The options of AL. */
export interface RankOptions extends DetectorOptions {
  /** The highest rank that the leaders may end with. By default 1. */
  readonly k?: number;
  /** Ranks go from 1 to this. By default k + 1, which stands for all above k. */
  readonly ranks?: number;
  /** The set of leaders is empty, which the class does not allow. */
  readonly leaderless?: boolean;
}

/** AL^k: eventually some correct processes, and no others, have one rank up to k, and know how many they are. */
export function aL(options: RankOptions = {}): Detector<Ranking> {
  const { k = 1, ranks = k + 1, leaderless, ...rest } = options;
  checkOptions(options, { k: 1, ranks: k + 1 }, ['leaderless', ...DETECTOR_OPTIONS]);
  return builtInDetector<Ranking, { rank: number; leaders: ReadonlySet<Caller> }>(
    {
      outputs: ({ processes }) =>
        between(1, ranks).flatMap((rank) =>
          between(0, processes.length).map((multiplicity) => ({ rank, multiplicity })),
        ),
      limits: ({ correct }) =>
        (leaderless ? [new Set<Caller>()] : teams(correct)).flatMap((leaders) =>
          between(1, k).map((rank) => ({ rank, leaders })),
        ),
      allows: (output, { rank, leaders }, { reader }) =>
        leaders.has(reader) ? output.rank === rank && output.multiplicity === leaders.size : output.rank !== rank,
      hidesCrashes: true,
    },
    rest,
    {
      assumes: [
        `gives no rank above ${ranks}, which leaves nothing out if all ranks above ${k} are treated alike`,
        leaderless && 'ends with no leader, which its class does not allow',
      ],
    },
  );
}

function listsOf(items: readonly number[]): number[][] {
  const longer = (first: number) => listsOf(items.filter((item) => item !== first)).map((rest) => [first, ...rest]);
  return [[], ...items.flatMap(longer)];
}

/** Ξ, for unique ids: a list of ids without repeats. Eventually the correct ones come first, in any order. */
export function xi(options?: DetectorOptions): Detector<readonly number[]> {
  return builtInDetector<readonly number[]>(
    {
      outputs: (query) => listsOf(distinct(idsOf(query.processes, query))),
      allows: (list, _, query) => equals(sorted(list.slice(0, query.correct.length)), idsOf(query.correct, query)),
      hidesCrashes: true,
    },
    options,
    { assumes: [KNOWN_IDS] },
  );
}
