/**
 * Races between two teams, as in Ruppert's "Determining Consensus Numbers". Each process makes one call on one object,
 * and must be able to tell from its view which team's call came first, whoever else has or has not called by then.
 */
import type { Pass } from '../../explore/limits.js';
import { mentionsCaller } from '../../model/value.js';
import type { TeamRace } from './result.js';
import type { Reach, TypeTable } from './type-table.js';

/** What a view holds besides the response: nothing, the object's later state, or the response of a read-only call. */
export type Observer = 'response' | 'state' | { readonly probe: number };

export interface View {
  readonly response: number;
  /** What the observer shows. */
  readonly seen: number;
  /** The processes that may have come first, as a bit set. */
  firsts: number;
}

/** What a process does to the object: a call, and perhaps another if that has had the response `after`. */
export interface Script {
  readonly call: number;
  readonly next?: { readonly after: number; readonly call: number };
}

export interface Seat extends Script {
  readonly team: number;
  readonly views: readonly { readonly response: number; readonly seen: number; readonly winner: number }[];
}

export interface Race {
  readonly start: number;
  /** With `probes`, a process makes all these calls after its script, and the `response` of a view lists all responses. */
  readonly observer: Observer | { readonly probes: readonly number[] };
  readonly seats: readonly Seat[];
  /** Set if the state alone tells the winner, and a process may restart. Team 1 then has one member if `returns`. */
  readonly recording?: { readonly returns: boolean };
}

export const NOTHING = -1;

/** `undefined` if the probe blocks or changes the state, so that a protocol could not use it. */
function observe(table: TypeTable, observer: Observer, state: number, process: number): number[] | undefined {
  if (observer === 'response') return [NOTHING];
  if (observer === 'state') return [state];
  const moves = table.moves(state, observer.probe, process);
  const harmless = moves.length > 0 && moves.every((move) => move.state === state);
  return harmless ? moves.map(({ response }) => response) : undefined;
}

export interface Entry {
  readonly start: number;
  /** For each process: one of the options of the search. */
  readonly calls: readonly number[];
}

/** The views of one process, over all sequences of distinct processes. `undefined` if a call can block. */
export function* viewsOf(
  table: TypeTable,
  entry: Entry,
  observer: Observer,
  process: number,
): Pass<View[] | undefined> {
  const views = new Map<string, View>();
  let level = [{ moved: 0, state: entry.start, response: NOTHING, firsts: 0 }];
  while (level.length > 0) {
    const next = new Map<string, (typeof level)[number]>();
    for (const { moved, state, response, firsts } of level) {
      const observed = response === NOTHING ? [] : observe(table, observer, state, process);
      if (!observed) return undefined;
      for (const seen of observed) {
        const key = `${response} ${seen}`;
        views.set(key, { response, seen, firsts: firsts | (views.get(key)?.firsts ?? 0) });
      }
      for (const [mover, call] of entry.calls.entries()) {
        if (moved & (1 << mover)) continue;
        const moves = table.moves(state, call, mover);
        if (moves.length === 0) return undefined;
        for (const move of moves) {
          const own = mover === process ? move.response : response;
          const key = `${moved | (1 << mover)} ${move.state} ${own}`;
          const merged = (firsts || 1 << mover) | (next.get(key)?.firsts ?? 0);
          next.set(key, { moved: moved | (1 << mover), state: move.state, response: own, firsts: merged });
        }
      }
    }
    level = [...next.values()];
    yield;
  }
  return [...views.values()];
}

export function sizeOf(set: number): number {
  return set.toString(2).replaceAll('0', '').length;
}

/** A protocol file cannot write down a caller. */
function namesCaller({ type, values }: TypeTable, { response, seen }: View): boolean {
  return Boolean(type.seesCaller) && [response, seen].some((value) => mentionsCaller(values[value] ?? ''));
}

/** `groups`, with those made one that some view confuses. Each is a bit set of processes. */
export function joined(groups: readonly number[], views: readonly View[]): number[] {
  return views.reduce(
    (all, { firsts }) => [
      ...all.filter((group) => !(group & firsts)),
      all.reduce((union, group) => (group & firsts ? union | group : union), 0),
    ],
    [...groups],
  );
}

export function evenTeams(groups: readonly number[]): number[] {
  const teams = [0, 0];
  for (const group of groups.toSorted((a, b) => sizeOf(b) - sizeOf(a) || a - b)) {
    teams[Number(sizeOf(teams[1]) < sizeOf(teams[0]))] |= group;
  }
  return teams;
}

/** A kind of race: how many options a process has, and whether an entry is such a race. */
export interface Rules {
  readonly options: number;
  raceOf(entry: Entry): Pass<Race | undefined>;
  /** Whether to give up. */
  isSpent?(): boolean;
}

export function oneCallEach(table: TypeTable, observer: Observer): Rules {
  return { options: table.calls.length, raceOf: (entry) => raceOf(table, entry, observer) };
}

/** Two processes that some view confuses must be teammates. There is a race if that leaves two groups or more. */
function* raceOf(table: TypeTable, entry: Entry, observer: Observer): Pass<Race | undefined> {
  let groups = entry.calls.map((_, process) => 1 << process);
  const allViews: View[][] = [];
  for (const process of entry.calls.keys()) {
    const views = yield* viewsOf(table, entry, observer, process);
    if (!views || (observer !== 'state' && views.some((view) => namesCaller(table, view)))) return undefined;
    groups = joined(groups, views);
    if (groups.length === 1) return undefined;
    allViews.push(views);
  }
  const teams = evenTeams(groups);
  const teamOf = (processes: number) => (processes & teams[0] ? 0 : 1);
  const seats = entry.calls.map((call, process) => ({
    call,
    team: teamOf(1 << process),
    views: allViews[process].map(({ response, seen, firsts }) => ({ response, seen, winner: teamOf(firsts) })),
  }));
  return { start: entry.start, observer, seats };
}

/**
 * Looks for the largest race. Dropping a process from a team of two or more leaves a race, so every race grows from
 * a race of two, one process at a time, and nothing else needs to be tried.
 */
export class RaceSearch {
  /** The largest so far. */
  best: Race | undefined;

  constructor(
    private readonly table: TypeTable,
    private readonly reach: Reach,
    private readonly ports = Number.POSITIVE_INFINITY,
  ) {}

  /** The processes in the largest race, or 1. */
  get size(): number {
    return this.best?.seats.length ?? 1;
  }

  /** Ends at a race of `goal` processes. If it ends without one, none of the start states has one. */
  *run(rules: Rules, goal: number): Pass {
    for (const { state, depth } of this.reach.states) {
      const most = Math.min(goal, this.ports - depth);
      if (most <= this.size || mentionsCaller(this.table.values[state])) continue;
      const tried = new Set<string>();
      for (let call = 0; call < rules.options && !rules.isSpent?.(); call++) {
        yield* this.grow({ start: state, calls: [call] }, rules, most, tried);
      }
    }
  }

  private *grow({ start, calls }: Entry, rules: Rules, most: number, tried: Set<string>): Pass {
    // Repeating the rarest call first keeps the teams even, and the witness shallow.
    const uses = (call: number) => calls.filter((other) => other === call).length || calls.length + 1;
    for (const call of [...Array(rules.options).keys()].sort((a, b) => uses(a) - uses(b))) {
      if (this.size >= most || rules.isSpent?.()) return;
      const entry = { start, calls: [...calls, call].sort((a, b) => a - b) };
      if (tried.has(entry.calls.join())) continue;
      tried.add(entry.calls.join());
      const race = yield* rules.raceOf(entry);
      if (!race) continue;
      if (race.seats.length > this.size) this.best = race;
      yield* this.grow(entry, rules, most, tried);
    }
  }
}

export type ViewPart = 'response' | 'seen';

/** The least of its view that tells a process the winner. */
export function partsNeeded({ views }: Seat): ViewPart[] {
  const decides = (part: ViewPart) => {
    const won = new Set(views.filter(({ winner }) => winner === 0).map((view) => view[part]));
    return views.every((view) => view.winner === 0 || !won.has(view[part]));
  };
  return decides('response') ? ['response'] : decides('seen') ? ['seen'] : ['response', 'seen'];
}

export function describeRace(table: TypeTable, { start, seats, observer }: Race): TeamRace {
  const byTeam = <T>(describe: (seat: Seat) => T) =>
    [0, 1].map((team) => seats.filter((seat) => seat.team === team).map(describe)) as [T[], T[]];
  const probed =
    typeof observer === 'object' && 'probe' in observer && seats.some((seat) => partsNeeded(seat).includes('seen'));
  return {
    start: JSON.parse(table.values[start]),
    teams: byTeam(({ call }) => table.invocation(call)),
    ...(seats.some(({ next }) => next) && { next: byTeam(({ next }) => (next ? table.invocation(next.call) : null)) }),
    ...(probed && { probe: table.invocation(observer.probe) }),
    ...(typeof observer === 'object' &&
      'probes' in observer && { probes: observer.probes.map((call) => table.invocation(call)) }),
  };
}
