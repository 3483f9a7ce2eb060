/** The views of a state space, the sets of them that occur together, and a shortest run to each such set. */
import { type Pass, YIELD_MASK } from '../../explore/limits.js';
import type { Edge, Point, StateSpace } from '../../explore/state-space.js';
import { Trie } from '../../explore/tables/pair-table.js';
import { BOUNDED } from '../../explore/tables/step-flags.js';
import { boundsIn } from '../../model/preludes.js';
import { ruleKey } from '../../model/rule.js';
import type { Start } from '../../model/semantics.js';
import { countProcesses } from '../../model/system.js';
import type { Encoded } from '../../model/value.js';
import { type Appearance, appearanceOf } from '../../model/views.js';
import type { Path } from '../paths.js';
import type { Ban, Demands } from './demands.js';

export const NO_VIEW = -1;

export interface View {
  readonly who: string;
  readonly text: Encoded;
}

/** All that a rule and the task can tell of a configuration. */
export interface Scene {
  /** The nearest such configuration. */
  readonly index: number;
  /** By position. */
  readonly inputs: readonly (Encoded | undefined)[];
  readonly views: readonly number[];
  readonly bans: readonly Ban[];
}

interface Member {
  readonly appearance: Appearance;
  readonly shape: number;
  readonly view: number;
}

export function viewsIn({ views }: Scene): number[] {
  return views.filter((view) => view !== NO_VIEW);
}

/** The first of each group of `items` whose sorted members are no proper part of another's. */
export function largest<T>(
  items: readonly T[],
  membersOf: (item: T) => readonly number[],
  groupOf = (_: T) => '',
): T[] {
  const parts = new Set<string>();
  const dropOne = (group: string, members: readonly number[]) => {
    for (const k of members.keys()) {
      const fewer = members.toSpliced(k, 1);
      if (parts.size < parts.add(`${group} ${fewer}`).size) dropOne(group, fewer);
    }
  };
  const sets = items.map((item) => membersOf(item).toSorted((a, b) => a - b));
  for (const [k, item] of items.entries()) dropOne(groupOf(item), sets[k]);
  return items.filter((item, k) => sets[k].length > 0 && parts.size < parts.add(`${groupOf(item)} ${sets[k]}`).size);
}

export class Census {
  readonly views: View[] = [];
  /** Nearest first. */
  readonly scenes: Scene[] = [];
  private readonly viewIds = new Map<string, number>();
  private readonly shapes = new Map<string, number>();
  private readonly members: Member[][];
  private readonly starts = new Map<number, { start: Start; point: Point }>();
  /** One more than the configuration from which each was first reached. */
  private readonly parents: Int32Array;

  constructor(
    readonly space: StateSpace,
    private readonly demands: Demands,
  ) {
    this.members = Array.from({ length: countProcesses(space.system) }, () => []);
    this.parents = new Int32Array(space.size);
  }

  /** It has an order of its own, which no thread has a say in. What follows a bound may be no real run, and is left out. */
  *take(hasBounds: boolean): Pass {
    const { space, parents } = this;
    const queue = new Int32Array(space.size);
    let end = 0;
    const reach = (index: number, parent: number) => {
      parents[index] = parent + 1;
      queue[end++] = index;
    };
    for (const first of space.starts()) {
      yield;
      if (parents[first.point.index] !== 0 || boundsIn(first.start.events.flat()) !== boundsIn([])) continue;
      this.starts.set(first.point.index, first);
      reach(first.point.index, first.point.index);
    }
    const [trie, seen] = [new Trie(), new Set<number>()];
    for (let at = 0; at < end; at++) {
      if ((at & YIELD_MASK) === 0) yield;
      const index = queue[at];
      const members = this.members.map((_, position) => this.memberAt(index, position));
      const shape = members.reduce((node, member) => trie.child(node, member.shape), 0);
      const { id, bans } = this.demands.at(index, `${shape}`, () => members.map(({ appearance }) => appearance));
      const key = members.reduce((node, { view }) => trie.child(node, view - NO_VIEW), trie.child(shape, id));
      if (seen.size < seen.add(key).size) {
        const [inputs, views] = [members.map(({ appearance }) => appearance.input), members.map(({ view }) => view)];
        this.scenes.push({ index, inputs, views, bans });
      }
      for (let edge = 0, count = space.expand(index); edge < count; edge++) {
        const target = space.targets[edge];
        if (target >= 0 && parents[target] === 0 && !(hasBounds && space.flagsOf(edge) & BOUNDED)) reach(target, index);
      }
    }
  }

  viewOf(who: string, text: Encoded): number {
    const key = ruleKey(who, text);
    if (!this.viewIds.has(key)) this.viewIds.set(key, this.views.push({ who, text }) - 1);
    return this.viewIds.get(key) as number;
  }

  pathTo({ index }: Scene): Path {
    const indices = [index];
    while (!this.starts.has(indices[0])) indices.unshift(this.parents[indices[0]] - 1);
    const { start, point } = this.starts.get(indices[0]) as { start: Start; point: Point };
    const edges: Edge[] = [];
    for (const next of indices.slice(1)) {
      const from = edges.at(-1)?.to ?? point;
      edges.push(this.space.edgesFrom(from).find(({ to, flags }) => to.index === next && !(flags & BOUNDED)) as Edge);
    }
    return { start, edges, end: edges.at(-1)?.to ?? point };
  }

  private memberAt(index: number, position: number): Member {
    const { space, shapes } = this;
    const id = space.read(index, position);
    if (!this.members[position][id]) {
      const local = space.dictionary.localOf(position, id);
      const appearance = appearanceOf(local.state, space.dictionary.keptInput(local));
      const { output } = appearance;
      const key = JSON.stringify({ ...appearance, output: output !== undefined });
      if (!shapes.has(key)) shapes.set(key, shapes.size);
      const view = output === undefined ? NO_VIEW : this.viewOf(space.system.identities[position], output);
      this.members[position][id] = { appearance, shape: shapes.get(key) as number, view };
    }
    return this.members[position][id];
  }
}
