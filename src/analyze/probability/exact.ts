/** The solution in fractions, by policy iteration from the policy that floating point has found. */
import Fraction from 'fraction.js';
import type { Pass } from '../../explore/limits.js';
import { blocksOf, type Enclosure } from './enclose.js';
import { ONE, ROOT, ZERO } from './equations.js';

const [NONE, ALL] = [new Fraction(0), new Fraction(1)];

/** A node's value is its constant, and the values of other nodes times their factors. */
interface Row {
  constant: Fraction;
  readonly factors: Map<number, Fraction>;
}

function addTo({ factors }: Row, node: number, factor: Fraction): void {
  factors.set(node, factors.get(node)?.add(factor) ?? factor);
}

/** Gaussian elimination, of the node that adds the fewest entries first. It puts the solution into `values`. */
function* eliminate(rows: ReadonlyMap<number, Row>, values: Fraction[]): Pass {
  const users = new Map(Array.from(rows.keys(), (node) => [node, new Set<number>()]));
  const usersOf = (node: number) => users.get(node) as Set<number>;
  for (const [node, { factors }] of rows) for (const used of factors.keys()) usersOf(used).add(node);
  const order: number[] = [];
  for (let limit = 0; users.size > 0; limit = 2 * limit + 1) {
    for (const node of [...users.keys()]) {
      const row = rows.get(node) as Row;
      if (usersOf(node).size * row.factors.size > limit) continue;
      const leaving = ALL.sub(row.factors.get(node) ?? NONE);
      row.factors.delete(node);
      usersOf(node).delete(node);
      row.constant = row.constant.div(leaving);
      for (const [used, factor] of row.factors) {
        row.factors.set(used, factor.div(leaving));
        usersOf(used).delete(node);
      }
      for (const user of usersOf(node)) {
        const other = rows.get(user) as Row;
        const share = other.factors.get(node) as Fraction;
        other.factors.delete(node);
        other.constant = other.constant.add(share.mul(row.constant));
        for (const [used, factor] of row.factors) {
          addTo(other, used, share.mul(factor));
          usersOf(used).add(user);
        }
        yield;
      }
      users.delete(node);
      order.push(node);
    }
  }
  for (const node of order.reverse()) {
    const { constant, factors } = rows.get(node) as Row;
    values[node] = [...factors].reduce((sum, [used, factor]) => sum.add(factor.mul(values[used])), constant);
    yield;
  }
}

export function* exactValue({ equations, components, policy }: Enclosure): Pass<Fraction> {
  const { begins, ends, costs, firstEdge, targets, chanceIds, chances } = equations.mdp;
  const exact = chances.exact.map((chance) => new Fraction(chance));
  const values: Fraction[] = new Array(equations.mdp.size);
  [values[ZERO], values[ONE]] = [NONE, ALL];
  const rowOf = (play: number, isOpen: (node: number) => boolean) => {
    const row: Row = { constant: new Fraction(costs[play]), factors: new Map() };
    for (let edge = firstEdge[play]; edge < firstEdge[play + 1]; edge++) {
      const chance = exact[chanceIds[edge]];
      if (isOpen(targets[edge])) addTo(row, targets[edge], chance);
      else row.constant = row.constant.add(chance.mul(values[targets[edge]]));
    }
    return row;
  };
  for (const members of blocksOf(components)) {
    const isInside = (node: number) => components.components[node] === components.components[members[0]];
    for (let changed = true; changed; ) {
      yield* eliminate(new Map(Array.from(members, (node) => [node, rowOf(policy[node], isInside)])), values);
      changed = false;
      for (const node of members) {
        let best = values[node];
        for (let play = begins[node]; play < ends[node]; play++) {
          const { constant } = rowOf(play, () => false);
          if (equations.maximize ? constant.gt(best) : constant.lt(best))
            [best, policy[node], changed] = [constant, play, true];
        }
        yield;
      }
    }
  }
  return values[ROOT];
}
