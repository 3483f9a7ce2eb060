/**
 * The ways to deal the processes of a configuration out again within their classes. A representative stands for all of
 * them, so a predicate must give one answer on all. Nothing short of trying them shows that of arbitrary code.
 */

/** All of them for 7 processes. */
export const MOST_ARRANGEMENTS = 5040;
const SAMPLES = 500;

/** Runs the predicate on an arrangement, and gives the positions that it has looked at, in that order. */
export type Trial = (arrangement: readonly number[]) => readonly number[];

function swapped(items: readonly number[], a: number, b: number): number[] {
  return items.with(a, items[b]).with(b, items[a]);
}

/** For each other item that could be at `reads[k]` after the same reads before it: one position that holds it. */
function rivalsOf(items: readonly number[], classOf: readonly number[], reads: readonly number[], k: number): number[] {
  const at = reads[k];
  const holders = new Map<number, number>();
  for (const [other, item] of items.entries()) {
    if (classOf[other] !== classOf[at] || item === items[at]) continue;
    const read = reads.indexOf(other);
    if (read < 0 || read > k) holders.set(item, other);
  }
  return [...holders.values()];
}

/** Two arrangements that agree wherever the predicate looks are one to it, so only one of them is tried. */
function tryAll(items: readonly number[], classOf: readonly number[], trial: Trial): boolean {
  const todo = [{ items, fixed: 0 }];
  for (let next = todo.pop(), known = 1; next; next = todo.pop()) {
    const reads = trial(next.items);
    for (let k = next.fixed; k < reads.length; k++) {
      for (const other of rivalsOf(next.items, classOf, reads, k)) {
        if (++known > MOST_ARRANGEMENTS) return false;
        todo.push({ items: swapped(next.items, reads[k], other), fixed: k + 1 });
      }
    }
  }
  return true;
}

/** The number of ways to fill the positions in `reads`, or some number above the most that are tried. */
function countWays(items: readonly number[], classOf: readonly number[], reads: readonly number[]): number {
  let ways = 1;
  for (const first of new Set(reads.map((at) => classOf[at]))) {
    const length = reads.filter((at) => classOf[at] === first).length;
    const copies = new Map<number, number>();
    for (const [at, item] of items.entries()) if (classOf[at] === first) copies.set(item, (copies.get(item) ?? 0) + 1);
    // For each length, the sequences of the kinds of item so far.
    let sequences = [1, ...Array<number>(length).fill(0)];
    for (const most of copies.values()) {
      sequences = sequences.map((_, total) => {
        let sum = 0;
        for (let own = 0, places = 1; own <= Math.min(most, total); places = (places * (total - own)) / ++own)
          sum += places * sequences[total - own];
        return sum;
      });
    }
    ways *= sequences[length];
  }
  return ways;
}

/** Every swap of two, and then seeded shuffles. */
function trySome(items: readonly number[], classOf: readonly number[], trial: Trial): void {
  const peers = items.map((_, at) => [...Array(at + 1).keys()].filter((other) => classOf[other] === classOf[at]));
  for (const [at, others] of peers.entries()) {
    for (const other of others) if (items[other] !== items[at]) trial(swapped(items, at, other));
  }
  const shuffled = [...items];
  for (let sample = 0, seed = 1; sample < SAMPLES; sample++) {
    for (const [at, others] of peers.entries()) {
      seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
      const other = others[Math.floor((seed / 2 ** 32) * others.length)];
      [shuffled[at], shuffled[other]] = [shuffled[other], shuffled[at]];
    }
    trial(shuffled);
  }
}

/** Tries `items` first, and then other arrangements of them. Tells whether those were all that the predicate can tell apart. */
export function tryArrangements(items: readonly number[], classOf: readonly number[], trial: Trial): boolean {
  const reads = trial(items);
  const few = countWays(items, classOf, reads) <= MOST_ARRANGEMENTS;
  if (few && tryAll(items, classOf, (arrangement) => (arrangement === items ? reads : trial(arrangement)))) return true;
  trySome(items, classOf, trial);
  return false;
}
