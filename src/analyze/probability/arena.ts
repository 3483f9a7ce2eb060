/** What the graph of a decision process decides by itself, with no arithmetic. A set is an array of 0 and 1. */
import { grow } from '../../explore/buffers.js';
import { type Digraph, findComponents } from '../../explore/components.js';
import type { Pass } from '../../explore/limits.js';
import type { Mdp } from './mdp.js';

export type Marks = Uint8Array;

/** For each node, the plays that have an edge to it. */
interface Inbound {
  readonly first: Int32Array;
  readonly plays: Int32Array;
}

function inboundOf({ size, plays: count, firstEdge, targets, edgeCount }: Mdp): Inbound {
  const first = new Int32Array(size + 2);
  for (let edge = 0; edge < edgeCount; edge++) first[targets[edge] + 2]++;
  for (let node = 2; node < first.length; node++) first[node] += first[node - 1];
  const plays = new Int32Array(edgeCount);
  for (let play = 0; play < count; play++)
    for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++) plays[first[targets[edge] + 1]++] = play;
  return { first, plays };
}

export function union(first: Marks, second: Marks): Marks {
  const both = first.slice();
  for (let node = 0; node < both.length; node++) both[node] |= second[node];
  return both;
}

export function complement(marks: Marks): Marks {
  const others = marks.slice();
  for (let node = 0; node < others.length; node++) others[node] ^= 1;
  return others;
}

/** The largest sets of nodes in which the adversary can stay for ever, and go from each to each. */
export interface EndComponents {
  /** Equal exactly within one of them. */
  readonly labels: Int32Array;
  readonly members: Marks;
  /** The plays that stay inside. */
  readonly inner: Marks;
}

/** A decision process with some of its plays. */
export class Arena {
  constructor(
    readonly mdp: Mdp,
    readonly allowed: Marks = new Uint8Array(mdp.plays).fill(1),
    private readonly inbound = inboundOf(mdp),
  ) {}

  only(keep: (play: number) => boolean): Arena {
    const allowed = this.allowed.slice();
    for (let play = 0; play < allowed.length; play++) if (allowed[play] && !keep(play)) allowed[play] = 0;
    return new Arena(this.mdp, allowed, this.inbound);
  }

  /** Runs end at these nodes. */
  stoppedAt(nodes: Marks): Arena {
    const { owners } = this.mdp;
    return this.only((play) => nodes[owners[play]] === 0);
  }

  /** No run enters or leaves `nodes`. */
  within(nodes: Marks): Arena {
    const { owners, firstEdge, targets } = this.mdp;
    return this.only((play) => {
      for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++) if (!nodes[targets[edge]]) return false;
      return nodes[owners[play]] === 1;
    });
  }

  /** The nodes from which some run reaches `goal`. `toward` gets the play that begins a shortest one. */
  reaching(goal: Marks, toward?: Int32Array): Marks {
    const { allowed, inbound } = this;
    const { size, owners } = this.mdp;
    const found = goal.slice();
    const queue = new Int32Array(size);
    let end = 0;
    for (let node = 0; node < size; node++) if (goal[node]) queue[end++] = node;
    for (let at = 0; at < end; at++) {
      for (let k = inbound.first[queue[at]]; k < inbound.first[queue[at] + 1]; k++) {
        const play = inbound.plays[k];
        if (!allowed[play] || found[owners[play]]) continue;
        found[owners[play]] = 1;
        queue[end++] = owners[play];
        if (toward) toward[owners[play]] = play;
      }
    }
    return found;
  }

  /** The nodes from which the adversary can reach `goal` with probability 1. */
  *sureOf(goal: Marks): Pass<Marks> {
    const arena = this.stoppedAt(goal);
    for (;;) {
      yield;
      const reaching = arena.reaching(goal);
      const { owners } = this.mdp;
      if (arena.drop((play) => !reaching[owners[play]], goal) === 0) return reaching;
    }
  }

  *endComponents(): Pass<EndComponents> {
    const arena = this.only(() => true);
    const { size, owners, firstEdge, targets } = this.mdp;
    const members = new Uint8Array(size);
    arena.drop(() => false, members);
    for (;;) {
      const labels = yield* findComponents(arena.digraph(), () => {});
      const leaves = (play: number) => {
        for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++)
          if (labels[targets[edge]] !== labels[owners[play]]) return true;
        return false;
      };
      if (arena.drop(leaves, members) > 0) continue;
      for (let play = 0; play < this.mdp.plays; play++) members[owners[play]] |= arena.allowed[play];
      return { labels, members, inner: arena.allowed };
    }
  }

  digraph(): Digraph {
    const { allowed } = this;
    const { size, begins, ends, firstEdge, targets } = this.mdp;
    const graph = {
      size,
      targets: new Int32Array(16),
      expand(node: number) {
        let count = 0;
        graph.targets = grow(graph.targets, firstEdge[ends[node]] - firstEdge[begins[node]]);
        for (let play = begins[node]; play < ends[node]; play++) {
          if (!allowed[play]) continue;
          for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++) graph.targets[count++] = targets[edge];
        }
        return count;
      },
    };
    return graph;
  }

  /** Forbids some plays, and then each that may lead to a node with none left, unless that is `safe`. Gives how many. */
  private drop(test: (play: number) => boolean, safe: Marks): number {
    const { allowed, inbound } = this;
    const { size, plays, owners } = this.mdp;
    const left = new Int32Array(size);
    const queue = new Int32Array(size);
    let [dropped, end] = [0, 0];
    for (let play = 0; play < plays; play++) {
      if (!allowed[play]) continue;
      if (!test(play)) left[owners[play]]++;
      else [allowed[play], dropped] = [0, dropped + 1];
    }
    for (let node = 0; node < size; node++) if (left[node] === 0 && !safe[node]) queue[end++] = node;
    for (let at = 0; at < end; at++) {
      for (let k = inbound.first[queue[at]]; k < inbound.first[queue[at] + 1]; k++) {
        const play = inbound.plays[k];
        if (!allowed[play]) continue;
        allowed[play] = 0;
        dropped++;
        if (--left[owners[play]] === 0 && !safe[owners[play]]) queue[end++] = owners[play];
      }
    }
    return dropped;
  }
}
