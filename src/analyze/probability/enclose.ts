/**
 * Bounds that are proved. The equations have one solution, so values that no sweep raises lie above it, and values that no
 * sweep lowers lie below. Such values come from solving with a small margin on each play. One sweep, which allows for every
 * rounding, then tests them.
 */
import { type Components, sortComponents } from '../../explore/components.js';
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import { Arena } from './arena.js';
import { Block } from './block.js';
import { type Equations, ONE, ROOT, ZERO } from './equations.js';

export type Interval = readonly [low: number, high: number];

/** More than all that can be lost below the least normal number. */
const UNDERFLOW = 1e-290;
const [MOST_MARGINS, MOST_WIDENINGS] = [4, 5];
/** The first margin, as a share of the width that is wanted. A run adds it once for each play. */
const [FOR_CHANCES, FOR_STEPS] = [1e-5, 1e-2];

/** The members of each component, after those of all that it leads to. */
export function* blocksOf({ order, components }: Components): Generator<Int32Array> {
  for (let start = 0, end = 0; end < order.length; start = end) {
    while (end < order.length && components[order[end]] === components[order[start]]) end++;
    if (order[start] >= ROOT) yield order.subarray(start, end);
  }
}

export class Enclosure {
  /** The best play that is known for each node. Every run under them ends. */
  readonly policy: Int32Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly places: Int32Array;

  private constructor(
    readonly equations: Equations,
    arena: Arena,
    readonly components: Components,
  ) {
    const { size } = equations.mdp;
    [this.low, this.high] = [new Float64Array(size), new Float64Array(size)];
    [this.policy, this.places] = [new Int32Array(size), new Int32Array(size)];
    this.low[ONE] = this.high[ONE] = 1;
    arena.reaching(new Uint8Array(size).fill(1, ZERO, ROOT), this.policy);
  }

  static *of(equations: Equations): Pass<Enclosure> {
    const arena = new Arena(equations.mdp);
    return new Enclosure(equations, arena, yield* sortComponents(arena.digraph(), false));
  }

  /** As narrow as `width`, times the value if that is above 1, unless rounding is in the way. */
  *narrow(width: number): Pass<Interval> {
    let margin = width * (this.equations.ceiling === 1 ? FOR_CHANCES : FOR_STEPS);
    let [low, high] = [0, this.equations.ceiling];
    for (let tries = 0; tries < MOST_MARGINS; tries++) {
      yield* this.solve(margin);
      [low, high] = [Math.max(low, this.low[ROOT]), Math.min(high, this.high[ROOT])];
      const excess = (high - low) / (width * Math.max(1, low));
      if (excess <= 1 || margin < Number.EPSILON) break;
      margin /= 4 * Math.min(excess, 1 / width);
    }
    return [low, high];
  }

  private *solve(margin: number): Pass {
    let singles = 0;
    for (const members of blocksOf(this.components)) {
      if (members.length > 1) yield* this.solveBlock(members, margin);
      else if (this.solveSingle(members[0]) && (++singles & YIELD_MASK) === 0) yield;
    }
  }

  /** What a play is worth when it is repeated until it leaves its node, rounded up (1) or down (-1). */
  private worth(play: number, values: Float64Array, direction: number): number {
    const { owners, costs, firstEdge, targets, chanceIds, chances } = this.equations.mdp;
    let [sum, moves] = [costs[play], 0];
    for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++) {
      if (targets[edge] === owners[play]) continue;
      const chance = chances.values[chanceIds[edge]];
      sum += chance * values[targets[edge]];
      moves += chance;
    }
    if (moves === 0) return this.equations.ceiling;
    const error = (firstEdge[play + 1] - firstEdge[play] + 4) * Number.EPSILON;
    const value = ((sum + direction * UNDERFLOW) / moves) * (1 + direction * error);
    return Math.max(0, Math.min(value, this.equations.ceiling));
  }

  /** The right side of a node's equation. */
  private best(node: number, values: Float64Array, direction: number): number {
    const { mdp, maximize, ceiling } = this.equations;
    let best = maximize ? 0 : ceiling;
    for (let play = mdp.begins[node]; play < mdp.ends[node]; play++) {
      const value = this.worth(play, values, direction);
      best = maximize ? Math.max(best, value) : Math.min(best, value);
    }
    return best;
  }

  private solveSingle(node: number): true {
    this.low[node] = this.best(node, this.low, -1);
    this.high[node] = this.best(node, this.high, 1);
    return true;
  }

  private *solveBlock(members: Int32Array, least: number): Pass {
    const { places, equations } = this;
    const { components } = this.components;
    for (let place = 0; place < members.length; place++) places[members[place]] = place;
    const placeOf = (node: number) => (components[node] === components[members[0]] ? places[node] : -1);
    const block = new Block(equations, members, placeOf, this.policy);
    // The side that must hold against every play comes first. Its policy then serves for the other.
    for (const [turn, direction] of (equations.maximize ? [1, -1] : [-1, 1]).entries()) {
      const values = direction > 0 ? this.high : this.low;
      const holds = (node: number) => direction * values[node] >= direction * this.best(node, values, direction);
      let [margin, proved] = [least, false];
      for (let tries = 0; tries < MOST_WIDENINGS && !proved; tries++) {
        yield* block.solve(values, direction * margin, turn === 0);
        proved = members.every(holds);
        const most = members.reduce((sofar, node) => Math.max(sofar, values[node]), 0);
        margin = Math.max(8 * margin, 32 * Number.EPSILON * most);
      }
      if (!proved) for (const node of members) values[node] = direction > 0 ? equations.ceiling : 0;
    }
  }
}
