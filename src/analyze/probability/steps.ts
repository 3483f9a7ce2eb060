/** The steps of a state space as a decision process. Its first nodes are the configurations. */
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { StateSpace } from '../../explore/state-space.js';
import { BOUNDED } from '../../explore/tables/step-flags.js';
import type { Play } from '../../model/flips.js';
import { Mdp } from './mdp.js';

/** The node after the configurations stands for all that the search does not know. */
export function beyond({ size }: StateSpace): number {
  return size;
}

/** Gives plays to the node that is open. A pick that follows a flip within a step gets a node of its own. */
export class PlayWriter {
  private readonly inner: { node: number; plays: readonly Play[]; targetOf: (step: number) => number }[] = [];

  constructor(private readonly mdp: Mdp) {}

  add(play: Play, cost: number, targetOf: (step: number) => number): void {
    const { mdp } = this;
    for (const { chance, leadsTo } of play) {
      const node = typeof leadsTo === 'number' ? targetOf(leadsTo) : mdp.addNode();
      if (typeof leadsTo !== 'number') this.inner.push({ node, plays: leadsTo, targetOf });
      mdp.addEdge(node, mdp.chances.idOf(chance));
    }
    mdp.endPlay(cost);
  }

  /** Call it once that node has all its plays. */
  close(): void {
    for (let next = this.inner.pop(); next; next = this.inner.pop()) {
      this.mdp.open(next.node);
      for (const play of next.plays) this.add(play, 0, next.targetOf);
    }
  }
}

/** Whether an edge of the configuration read last is a step of a process that runs the protocol. */
function counts(space: StateSpace, index: number, edge: number): boolean {
  const mover = space.moverOf(edge);
  if (mover === space.system.environment) return false;
  if (!space.isOptional(edge)) return true;
  const target = space.targets[edge];
  const local = target < 0 ? space.localAt(index, mover) : space.localAt(target, space.goesTo(edge, mover));
  return local.role === undefined;
}

export interface Trust {
  /** Whether the search was complete. An edge with no target is then a Byzantine call that changes nothing. */
  readonly complete: boolean;
  /** Whether an outcome with a bound leads where it says. */
  readonly bounds: boolean;
}

export function* mdpOf(space: StateSpace, trust: Trust): Pass<Mdp> {
  const mdp = new Mdp(space.size + 1);
  const writer = new PlayWriter(mdp);
  const addSteps = (index: number) => {
    mdp.open(index);
    const count = space.expand(index);
    for (let first = 0, end = 0; end < count; first = end) {
      const steps: number[] = [];
      while (end < count && space.moverOf(end) === space.moverOf(first)) steps.push(space.flagsOf(end++));
      const targetOf = (step: number) => {
        const target = space.targets[first + step];
        if (target < 0) return trust.complete ? index : beyond(space);
        return steps[step] & BOUNDED && !trust.bounds ? beyond(space) : target;
      };
      for (const play of space.playsFor(steps)) {
        let [{ leadsTo }] = play;
        while (typeof leadsTo !== 'number') [[{ leadsTo }]] = leadsTo;
        writer.add(play, Number(counts(space, index, first + leadsTo)), targetOf);
      }
    }
    writer.close();
  };
  for (let index = 0; index < space.size; index++) {
    if ((index & YIELD_MASK) === 0) yield;
    addSteps(index);
  }
  return mdp;
}
