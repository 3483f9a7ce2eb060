/**
 * Finding out who assigned first, with multiple assignment (Herlihy, "Wait-Free Synchronization", Theorem 20).
 *
 * Each process has a register r_i of its own, and shares a register r_ij with each of its rivals.
 */
import { equals, type Handle, memoryWithAssignment, type Steps } from 'bivalent';

/** Two rivals, with i > j. */
export type Pair = readonly [i: number, j: number];

/** What a process assigns. Without `writer`, two processes with equal values cannot be told apart. */
export interface Entry {
  readonly value: number;
  readonly writer?: number;
}

export interface Race {
  /** How many processes take part. */
  readonly n: number;
  /** How many registers one assignment can write. */
  readonly m: number;
  readonly pairs: readonly Pair[];
}

type Registers = Handle<ReturnType<typeof raceRegisters>>;

export function allPairs(n: number): Pair[] {
  const pairs: Pair[] = [];
  for (let i = 1; i < n; i++) {
    for (let j = 0; j < i; j++) pairs.push([i, j]);
  }
  return pairs;
}

/** Cell i is r_i, and cell n + k is the r_ij of the k-th pair. */
export function raceRegisters({ n, m, pairs }: Race) {
  return memoryWithAssignment<Entry | null>(m, Array(n + pairs.length).fill(null));
}

/** Writes r_id and every r_ij of process `id`. If they are more than m, it takes several assignments. */
function* assignAll({ n, m, pairs }: Race, r: Registers, id: number, entry: Entry): Steps<void> {
  const cells = [id, ...pairs.flatMap((pair, k) => (pair.includes(id) ? [n + k] : []))];
  for (let start = 0; start < cells.length; start += m) {
    yield* r.assign(cells.slice(start, start + m).map((cell) => [cell, entry]));
  }
}

/** Which process of the k-th pair assigned first, and what. `null` if neither has. */
function* orderOf({ n, pairs }: Race, r: Registers, k: number) {
  const [i, j] = pairs[k];
  if ((yield* r.read(n + k)) === null) return null;
  const ri = yield* r.read(i);
  const rj = yield* r.read(j);
  // Once both have assigned, r_ij holds the entry of the later one.
  const jIsFirst = ri === null || (rj !== null && equals(yield* r.read(n + k), ri));
  return jIsFirst ? { first: j, second: i, value: rj?.value } : { first: i, second: j, value: ri.value };
}

/** Assigns `entry`, and returns the value of a source: a process that precedes some rival and follows none. */
export function* runRace(race: Race, r: Registers, id: number, entry: Entry): Steps<number> {
  yield* assignAll(race, r, id, entry);
  const standing: (number | 'beaten' | undefined)[] = Array(race.n).fill(undefined);
  for (let k = 0; k < race.pairs.length; k++) {
    const order = yield* orderOf(race, r, k);
    if (order === null) continue;
    standing[order.first] ??= order.value;
    standing[order.second] = 'beaten';
  }
  return standing.find((value) => typeof value === 'number') ?? entry.value;
}
