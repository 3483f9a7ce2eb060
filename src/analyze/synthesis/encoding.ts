/**
 * The formula. One variable says "this node does this action", and one "this configuration is reachable". Every
 * clause about runs is true of every correct protocol, so an unsatisfiable subset of them shows that there is none.
 */

import type { Literal, Solver } from '../sat/solver.js';
import { needlessSteps } from './needless-steps.js';
import type { Forest, Premise, Strategy } from './problem.js';
import { type Renaming, renamings } from './renamings.js';
import { type Configuration, type Edge, keyOf } from './runs.js';

/** Comparing more nodes than this costs more than it prunes. */
const COMPARED_NODES = 64;

export class Encoding {
  private readonly does: Literal[][];
  private readonly reachable = new Map<string, Literal>();
  private readonly known = new Set<string>();

  constructor(
    private readonly forest: Forest,
    private readonly solver: Solver,
    starts: readonly Configuration[],
  ) {
    this.does = forest.nodes.map((_, node) => Array.from({ length: forest.actions(node) }, () => solver.variable()));
    for (const actions of this.does) {
      solver.add(actions);
      for (const [index, a] of actions.entries()) for (const b of actions.slice(0, index)) solver.add([-a, -b]);
    }
    for (const start of starts) solver.add([this.reaches(start)]);
  }

  /**
   * Leaves out protocols, but never all the correct ones: among those in which the fewest nodes make a call, the
   * lexicographically least `Strategy` has no needless step, and no renaming makes it less.
   */
  prune(): void {
    for (const premises of needlessSteps(this.forest)) this.solver.add(this.deny(premises));
    for (const renaming of renamings(this.forest)) this.requireNoGreater(renaming);
  }

  /** Adds that `edge` can be taken from `from`. */
  learn(from: Configuration, { premises, to }: Edge): void {
    const clause = [-this.reaches(from), ...this.deny(premises), ...(to ? [this.reaches(to)] : [])];
    const key = clause.join();
    if (this.known.has(key)) return;
    this.known.add(key);
    this.solver.add(clause);
  }

  /** A protocol that none of the steps learnt so far refutes. */
  candidate(): Strategy | undefined {
    return this.solver.solve(this.does)?.map((actions) => actions.indexOf(true));
  }

  private deny(premises: readonly Premise[]): Literal[] {
    return premises.map(([node, action]) => -this.does[node][action]);
  }

  private reaches(configuration: Configuration): Literal {
    const key = keyOf(configuration);
    const variable = this.reachable.get(key) ?? this.solver.variable();
    this.reachable.set(key, variable);
    return variable;
  }

  /** The lex-leader constraint of Crawford, Ginsberg, Luks and Roy, on the first nodes. */
  private requireNoGreater({ source, action }: Renaming): void {
    const { solver, does } = this;
    let equalSoFar = solver.variable();
    solver.add([equalSoFar]);
    for (const [node, actions] of does.slice(0, COMPARED_NODES).entries()) {
      const stillEqual = solver.variable();
      for (const [own, ownLiteral] of actions.entries()) {
        for (const [other, otherLiteral] of does[source[node]].entries()) {
          if (source[node] === node && other !== own) continue;
          const both = [-equalSoFar, -ownLiteral, -otherLiteral];
          if (own > action(other)) solver.add(both);
          else if (own === action(other)) solver.add([...both, stillEqual]);
        }
      }
      equalSoFar = stillEqual;
    }
  }
}
