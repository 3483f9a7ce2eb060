/**
 * Each question as equations with one solution: a node's value is the best, over its plays, of the play's cost and the
 * mean value after it. What the graph decides is taken out, and so is each cycle that costs the adversary nothing.
 */
import type { Pass } from '../../explore/limits.js';
import { type Arena, complement, type Marks } from './arena.js';
import { Mdp } from './mdp.js';

/** The two nodes whose value is known. The next is the one that is asked about. */
export const [ZERO, ONE, ROOT] = [0, 1, 2];

export interface Equations {
  readonly mdp: Mdp;
  readonly maximize: boolean;
  /** No value is above this. */
  readonly ceiling: number;
}

/** A number where the graph decides it. */
export type Question = Equations | number;

/** What `root` reaches of the `open` nodes, with each end component of `free` as one node. */
function* collapse(arena: Arena, free: Arena, root: number, ones: Marks | undefined, open: Marks): Pass<Mdp> {
  const { size, begins, ends, firstEdge, targets, chanceIds, costs, chances } = arena.mdp;
  const { labels, inner } = yield* free.endComponents();
  // The nodes of each label, as linked lists.
  const [heads, next] = [new Int32Array(size + 2).fill(-1), new Int32Array(size)];
  for (let node = 0; node < size; node++) {
    next[node] = heads[labels[node]];
    heads[labels[node]] = node;
  }
  const mdp = new Mdp(ROOT, chances);
  const [nodes, origins] = [new Int32Array(size + 2), new Int32Array(size + ROOT)];
  const nodeOf = (old: number) => {
    if (!open[old]) return ones?.[old] ? ONE : ZERO;
    if (nodes[labels[old]] === 0) {
      nodes[labels[old]] = mdp.addNode();
      origins[mdp.size - 1] = labels[old];
    }
    return nodes[labels[old]];
  };
  const addAll = () => {
    for (let node = nodeOf(root); node < mdp.size; node++) {
      mdp.open(node);
      for (let old = heads[origins[node]]; old >= 0; old = next[old]) {
        for (let play = begins[old]; play < ends[old]; play++) {
          if (!arena.allowed[play] || inner[play]) continue;
          for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++)
            mdp.addEdge(nodeOf(targets[edge]), chanceIds[edge]);
          mdp.endPlay(ones ? 0 : costs[play]);
        }
      }
    }
  };
  yield addAll();
  return mdp;
}

export function* greatestChance(whole: Arena, root: number, goal: Marks): Pass<Question> {
  const possible = whole.reaching(goal);
  if (!possible[root]) return 0;
  const sure = yield* whole.sureOf(goal);
  if (sure[root]) return 1;
  const open = possible.map((mark, node) => mark & ~sure[node]);
  const arena = whole.stoppedAt(complement(open));
  return { mdp: yield* collapse(arena, arena, root, sure, open), maximize: true, ceiling: 1 };
}

export function* leastSteps(whole: Arena, root: number, goal: Marks): Pass<Question> {
  const sure = yield* whole.sureOf(goal);
  if (!sure[root]) return Number.POSITIVE_INFINITY;
  const arena = whole.stoppedAt(goal).within(sure);
  const free = arena.only((play) => arena.mdp.costs[play] === 0);
  const there = yield* free.sureOf(goal);
  if (there[root]) return 0;
  const mdp = yield* collapse(arena, free.stoppedAt(there), root, undefined, complement(there));
  return { mdp, maximize: false, ceiling: Number.POSITIVE_INFINITY };
}

/** A run that gets to `endless` may never reach `goal`. */
export function* greatestSteps(whole: Arena, root: number, goal: Marks, endless: Marks): Pass<Question> {
  const arena = whole.stoppedAt(goal);
  const { size, plays, costs, owners } = arena.mdp;
  const { inner } = yield* arena.endComponents();
  const [unbounded, stepping] = [endless.slice(), new Uint8Array(size)];
  for (let play = 0; play < plays; play++) {
    // A fair scheduler must leave such a cycle, but as late as it likes.
    unbounded[owners[play]] |= inner[play] & costs[play];
    stepping[owners[play]] |= arena.allowed[play] & costs[play];
  }
  if (arena.reaching(unbounded)[root]) return Number.POSITIVE_INFINITY;
  const open = arena.reaching(stepping);
  if (!open[root]) return 0;
  const mdp = yield* collapse(arena, arena, root, undefined, open);
  return { mdp, maximize: true, ceiling: Number.POSITIVE_INFINITY };
}
