/** Valences as small integers: twice the id of a set of decisions, plus one if part of the future is unknown. */
import { PairTable } from '../../explore/tables/pair-table.js';
import { type Encoded, toJson } from '../../model/value.js';
import type { Valence, ValenceKind } from './result.js';

export type Label = number;

/** No decision, and nothing hidden. Joining it changes nothing. */
export const NONE: Label = 0;
/** No decision so far, and an unknown future. */
export const OPEN: Label = 1;

const KINDS: readonly ValenceKind[] = ['bivalent', 'univalent', 'nullvalent', 'undetermined'];

/** Numbers by size, before all other values, which go by their text. */
function compareDecisions(a: Encoded, b: Encoded): number {
  const [x, y] = [Number(a), Number(b)];
  return Number(Number.isNaN(x)) - Number(Number.isNaN(y)) || x - y || compareTexts(a, b);
}

export function compareTexts(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

export class Labels {
  private readonly sets: (readonly Encoded[])[] = [[]];
  private readonly ids = new Map<string, number>([['[]', 0]]);
  private readonly unions = new PairTable(0);

  of(decisions: readonly Encoded[]): Label {
    const set = [...new Set(decisions)].sort(compareDecisions);
    const key = JSON.stringify(set);
    if (!this.ids.has(key)) this.ids.set(key, this.sets.push(set) - 1);
    return 2 * (this.ids.get(key) as number);
  }

  join(a: Label, b: Label): Label {
    const x = a >> 1;
    const y = b >> 1;
    if (x === y || x === 0 || y === 0) return a | b;
    let at = this.unions.find(x, y);
    if (at < 0) at = this.unions.add(x, y, this.of([...this.sets[x], ...this.sets[y]]));
    return this.unions.cells[at] | ((a | b) & OPEN);
  }

  isBivalent(label: Label): boolean {
    return this.sets[label >> 1].length > 1;
  }

  isUnivalent(label: Label): boolean {
    return (label & OPEN) === 0 && this.sets[label >> 1].length === 1;
  }

  describe(label: Label): Valence {
    const decisions = this.sets[label >> 1].map(toJson);
    return { kind: this.kindOf(label), decisions, exact: (label & OPEN) === 0 };
  }

  /** An order that does not depend on which label was made first. */
  compare(a: Label, b: Label): number {
    const [x, y] = [this.sets[a >> 1], this.sets[b >> 1]];
    const differs = x.findIndex((decision, k) => decision !== y[k]);
    return (
      KINDS.indexOf(this.kindOf(a)) - KINDS.indexOf(this.kindOf(b)) ||
      y.length - x.length ||
      (differs < 0 ? a - b : compareDecisions(x[differs], y[differs]))
    );
  }

  private kindOf(label: Label): ValenceKind {
    if (this.isBivalent(label)) return 'bivalent';
    return label & OPEN ? 'undetermined' : label === NONE ? 'nullvalent' : 'univalent';
  }
}
