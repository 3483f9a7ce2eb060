/** One strongly connected part of the equations, solved by policy iteration in floating point. Nothing here is trusted. */
import { grow } from '../../explore/buffers.js';
import { findComponents } from '../../explore/components.js';
import type { Pass } from '../../explore/limits.js';
import type { Equations } from './equations.js';
import { solveChain } from './linear.js';

const MOST_POLICIES = 1000;
/** Sweeps that look for better plays cost less than solving for a policy, and carry the news further. */
const SWEEPS = 4;

export class Block {
  /** Its nodes and plays have numbers of their own. The edges are those to another of its nodes. */
  private readonly firstPlay: Int32Array;
  private readonly origins: Int32Array;
  private readonly firstEdge: Int32Array;
  private targets = new Int32Array(4);
  private weights = new Float64Array(4);
  /** Whether a play may leave the block, and how likely it is to leave its node. */
  private readonly leaks: Uint8Array;
  private readonly moves: Float64Array;
  /** What each play gets from its cost and the nodes outside. */
  private readonly bases: Float64Array;
  private readonly policy: Int32Array;
  private readonly x: Float64Array;
  private readonly places: Int32Array;

  /** `placeOf` gives the place of a node among `members`, or -1. `plays` holds a policy under which every run leaves. */
  constructor(
    private readonly equations: Equations,
    private readonly members: Int32Array,
    private readonly placeOf: (node: number) => number,
    private readonly plays: Int32Array,
  ) {
    const { begins, ends, firstEdge, targets, chanceIds, chances } = equations.mdp;
    const count = members.reduce((sum, node) => sum + ends[node] - begins[node], 0);
    [this.firstPlay, this.firstEdge] = [new Int32Array(members.length + 1), new Int32Array(count + 1)];
    [this.origins, this.leaks] = [new Int32Array(count), new Uint8Array(count)];
    [this.moves, this.bases] = [new Float64Array(count), new Float64Array(count)];
    [this.policy, this.places] = [new Int32Array(members.length), new Int32Array(members.length).fill(-1)];
    this.x = new Float64Array(members.length);
    let [own, edges] = [0, 0];
    for (let place = 0; place < members.length; place++) {
      const node = members[place];
      for (let play = begins[node]; play < ends[node]; play++) {
        let moves = 0;
        for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++)
          if (targets[edge] !== node) moves += chances.values[chanceIds[edge]];
        if (moves === 0) continue;
        this.targets = grow(this.targets, edges + firstEdge[play + 1] - firstEdge[play]);
        this.weights = grow(this.weights, this.targets.length);
        for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++) {
          const target = placeOf(targets[edge]);
          if (target < 0) this.leaks[own] = 1;
          if (target < 0 || target === place) continue;
          this.targets[edges] = target;
          this.weights[edges++] = chances.values[chanceIds[edge]] / moves;
        }
        if (play === plays[node]) this.policy[place] = own;
        this.origins[own] = play;
        this.moves[own] = moves;
        this.firstEdge[++own] = edges;
      }
      this.firstPlay[place + 1] = own;
    }
  }

  /** Solves the equations with `margin` added to each play, for the best policy or, unless `improve`, the one it has. */
  *solve(values: Float64Array, margin: number, improve: boolean): Pass {
    const { members, policy, x } = this;
    const tolerance = Math.abs(margin) / 8;
    this.setBases(values, margin);
    let earlier = policy.slice();
    for (let round = 0; round < MOST_POLICIES; round++) {
      while (!(yield* this.evaluate(tolerance, earlier)));
      earlier = policy.slice();
      if (!improve || !this.improve(tolerance)) break;
      for (let sweep = 1; sweep < SWEEPS; sweep++) yield void this.improve(tolerance);
    }
    for (let place = 0; place < members.length; place++) {
      values[members[place]] = Math.max(0, Math.min(x[place], this.equations.ceiling));
      this.plays[members[place]] = this.origins[policy[place]];
    }
  }

  private setBases(values: Float64Array, margin: number): void {
    const { firstEdge, targets, chanceIds, chances, costs } = this.equations.mdp;
    for (let own = 0; own < this.firstPlay[this.members.length]; own++) {
      const play = this.origins[own];
      let sum = costs[play];
      for (let edge = firstEdge[play]; this.leaks[own] && edge < firstEdge[play + 1]; edge++)
        if (this.placeOf(targets[edge]) < 0) sum += chances.values[chanceIds[edge]] * values[targets[edge]];
      this.bases[own] = sum / this.moves[own] + margin;
    }
  }

  private valueOf(play: number): number {
    const { firstEdge, targets, weights, x } = this;
    let sum = this.bases[play];
    for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++) sum += weights[edge] * x[targets[edge]];
    return sum;
  }

  /** One sweep. It tells whether some node has changed its play. */
  private improve(tolerance: number): boolean {
    const { firstPlay, policy, x } = this;
    const sign = this.equations.maximize ? 1 : -1;
    let changed = false;
    for (let node = 0; node < x.length; node++) {
      let best = this.valueOf(policy[node]);
      for (let play = firstPlay[node]; play < firstPlay[node + 1]; play++) {
        const value = this.valueOf(play);
        if (!(sign * (value - best) > tolerance + 8 * Number.EPSILON * Math.abs(best))) continue;
        best = value;
        policy[node] = play;
        changed = true;
      }
      x[node] = best;
    }
    return changed;
  }

  /** Few nodes lie on a cycle once the policy is fixed. Where it would never leave, it is put back, and this fails. */
  private *evaluate(tolerance: number, earlier: Int32Array): Pass<boolean> {
    const { firstEdge, targets, policy, x } = this;
    const graph = {
      size: x.length,
      targets: new Int32Array(16),
      expand(node: number) {
        const first = firstEdge[policy[node]];
        const count = firstEdge[policy[node] + 1] - first;
        graph.targets = grow(graph.targets, count);
        for (let k = 0; k < count; k++) graph.targets[k] = targets[first + k];
        return count;
      },
    };
    const order = new Int32Array(x.length);
    const cycles: Int32Array[] = [];
    let listed = 0;
    yield* findComponents(graph, (members, cyclic) => {
      for (let k = 0; k < members.length; k++) order[listed++] = members[k];
      if (cyclic) cycles.push(order.subarray(listed - members.length, listed));
    });
    let done = 0;
    const substitute = (end: number) => {
      for (; done < end; done++) x[order[done]] = this.valueOf(policy[order[done]]);
    };
    for (const cycle of cycles) {
      substitute(cycle.byteOffset / cycle.BYTES_PER_ELEMENT);
      done += cycle.length;
      if (yield* this.solveCycle(cycle, tolerance)) continue;
      for (const node of cycle) policy[node] = earlier[node];
      return false;
    }
    substitute(order.length);
    return true;
  }

  private *solveCycle(cycle: Int32Array, tolerance: number): Pass<boolean> {
    const { firstEdge, policy, places, x } = this;
    let most = 0;
    for (let row = 0; row < cycle.length; row++) {
      places[cycle[row]] = row;
      most += firstEdge[policy[cycle[row]] + 1] - firstEdge[policy[cycle[row]]];
    }
    const [b, own] = [new Float64Array(cycle.length), new Float64Array(cycle.length)];
    const [first, targets, weights] = [new Int32Array(cycle.length + 1), new Int32Array(most), new Float64Array(most)];
    let [leaks, count] = [0, 0];
    for (let row = 0; row < cycle.length; row++) {
      const play = policy[cycle[row]];
      leaks |= this.leaks[play];
      own[row] = x[cycle[row]];
      b[row] = this.bases[play];
      for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++) {
        targets[count] = places[this.targets[edge]];
        if (targets[count] >= 0) weights[count++] = this.weights[edge];
        else b[row] += this.weights[edge] * x[this.targets[edge]];
      }
      first[row + 1] = count;
    }
    const leaves = leaks === 1 || count < most;
    if (leaves) yield* solveChain({ first, targets, weights }, b, own, tolerance);
    for (let row = 0; row < cycle.length; row++) {
      x[cycle[row]] = own[row];
      places[cycle[row]] = -1;
    }
    return leaves;
  }
}
