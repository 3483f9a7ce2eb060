/**
 * A strongly connected set of real configurations, with its edges stored. Symmetry is undone here: a cycle among
 * representatives need not bring each process back to its place, and questions of fairness are about real processes.
 */
import { grow } from '../explore/buffers.js';
import { findComponents } from '../explore/components.js';
import { type Pass, YIELD_MASK } from '../explore/limits.js';
import type { Edge, Point, StateSpace } from '../explore/state-space.js';
import { PairTable } from '../explore/tables/pair-table.js';

export type EdgeTest = (edge: number) => boolean;

/** Something that a cycle must include: an edge, or a node. */
export type Duty = { readonly edge: EdgeTest } | { readonly node: (node: number) => boolean };

export class Region {
  size = 0;
  /** The edges of node v are those from `firstEdge[v]` up to `firstEdge[v + 1]`. */
  firstEdge = new Int32Array(4);
  targets = new Int32Array(4);
  processes = new Uint8Array(4);
  flags = new Int32Array(4);
  /** The stored configuration of each node. */
  indices = new Int32Array(4);
  edgeCount = 0;
  private positions = new Uint8Array(16);

  private constructor(readonly space: StateSpace) {}

  /** The real configurations that `entry`, which becomes node 0, reaches inside its component. */
  static *around(space: StateSpace, entry: Point, components: Int32Array): Pass<Region> {
    const region = new Region(space);
    // Most regions are a spin on one configuration, and the table would cost more than all the rest.
    let nodes: PairTable | undefined;
    const arrangements = new Map<string, number>();
    const nodeOf = (point: Point) => {
      const arrangement = space.arrangementOf(point);
      if (!arrangements.has(arrangement)) arrangements.set(arrangement, arrangements.size);
      const key = arrangements.get(arrangement) as number;
      if (point.index === entry.index && key === 0) return 0;
      nodes ??= new PairTable(0);
      let at = nodes.find(point.index, key);
      if (at < 0) at = nodes.add(point.index, key, region.addNode(point));
      return nodes.cells[at];
    };
    arrangements.set(space.arrangementOf(entry), region.addNode(entry));
    for (let node = 0; node < region.size; node++) {
      if ((node & YIELD_MASK) === YIELD_MASK) yield;
      for (const { process, flags, to } of space.edgesFrom(region.pointOf(node))) {
        if (components[to.index] === components[entry.index]) region.addEdge(nodeOf(to), process, flags);
      }
      region.firstEdge[node + 1] = region.edgeCount;
    }
    return region;
  }

  pointOf(node: number): Point {
    const { processes } = this.space.system;
    const positions: number[] = [];
    for (let process = 0; process < processes; process++) positions.push(this.positions[node * processes + process]);
    return { index: this.indices[node], positions };
  }

  positionOf(node: number, process: number): number {
    return this.positions[node * this.space.system.processes + process];
  }

  /** Whether the stored configuration of some node passes `test`. A `subarray` would cost more than a small region. */
  someIndex(test: (index: number) => boolean): boolean {
    for (let node = 0; node < this.size; node++) if (test(this.indices[node])) return true;
    return false;
  }

  someEdge(test: EdgeTest): boolean {
    for (let edge = 0; edge < this.edgeCount; edge++) if (test(edge)) return true;
    return false;
  }

  /** The regions that remain when only the edges that `keep` accepts are left. Node order is kept. */
  *split(keep: (edge: number, from: number) => boolean): Pass<Region[]> {
    const kept = new Int32Array(this.edgeCount);
    let dropped = 0;
    for (let node = 0; node < this.size; node++) {
      for (let edge = this.firstEdge[node]; edge < this.firstEdge[node + 1]; edge++) {
        kept[edge] = keep(edge, node) ? this.targets[edge] : -1;
        if (kept[edge] < 0) dropped++;
      }
    }
    if (dropped === 0) return [this];
    if (dropped === this.edgeCount) return [];
    const graph = {
      size: this.size,
      targets: kept,
      expand: (node: number) => {
        graph.targets = kept.subarray(this.firstEdge[node], this.firstEdge[node + 1]);
        return graph.targets.length;
      },
    };
    const parts: Int32Array[] = [];
    const labels = yield* findComponents(graph, (members, cyclic) => cyclic && parts.push(members.toSorted()));
    const renumbered = new Int32Array(this.size);
    return parts.map((members) => {
      const part = new Region(this.space);
      for (const node of members) renumbered[node] = part.addNode(this.pointOf(node));
      for (const node of members) {
        for (let edge = this.firstEdge[node]; edge < this.firstEdge[node + 1]; edge++) {
          const inside = kept[edge] >= 0 && labels[kept[edge]] === labels[node];
          if (inside) part.addEdge(renumbered[kept[edge]], this.processes[edge], this.flags[edge]);
        }
        part.firstEdge[renumbered[node] + 1] = part.edgeCount;
      }
      return part;
    });
  }

  /** A cycle from node 0 that meets every duty, going to the nearest unmet one each time. */
  cycle(duties: readonly Duty[]): Edge[] {
    const meets = (duty: Duty, edge: number) => ('edge' in duty ? duty.edge(edge) : duty.node(this.targets[edge]));
    const edges: number[] = [];
    const end = () => (edges.length === 0 ? 0 : this.targets[edges[edges.length - 1]]);
    let left = duties.filter((duty) => 'edge' in duty || !duty.node(0));
    while (left.length > 0) {
      const leg = this.shortestWalk(end(), (edge) => left.some((duty) => meets(duty, edge)));
      for (const edge of leg) edges.push(edge);
      left = left.filter((duty) => !meets(duty, leg[leg.length - 1]));
    }
    const back = edges.length > 0 && end() === 0 ? [] : this.shortestWalk(end(), (edge) => this.targets[edge] === 0);
    return [...edges, ...back].map((edge, k, all) => ({
      process: this.processes[edge],
      flags: this.flags[edge],
      from: this.pointOf(k === 0 ? 0 : this.targets[all[k - 1]]),
      to: this.pointOf(this.targets[edge]),
    }));
  }

  private shortestWalk(from: number, ends: EdgeTest): number[] {
    const reached = new Map<number, readonly [node: number, edge: number] | undefined>([[from, undefined]]);
    for (const node of reached.keys()) {
      for (let edge = this.firstEdge[node]; edge < this.firstEdge[node + 1]; edge++) {
        if (ends(edge)) {
          const walk = [edge];
          for (let link = reached.get(node); link; link = reached.get(link[0])) walk.push(link[1]);
          return walk.reverse();
        }
        if (!reached.has(this.targets[edge])) reached.set(this.targets[edge], [node, edge]);
      }
    }
    throw new Error('A region has no cycle that meets its duties.');
  }

  private addNode({ index, positions }: Point): number {
    const node = this.size++;
    this.indices = grow(this.indices, this.size);
    this.firstEdge = grow(this.firstEdge, this.size + 1);
    this.positions = grow(this.positions, this.size * positions.length);
    this.indices[node] = index;
    this.positions.set(positions, node * positions.length);
    return node;
  }

  private addEdge(target: number, process: number, flags: number): void {
    const edge = this.edgeCount++;
    this.targets = grow(this.targets, this.edgeCount);
    this.processes = grow(this.processes, this.edgeCount);
    this.flags = grow(this.flags, this.edgeCount);
    this.targets[edge] = target;
    this.processes[edge] = process;
    this.flags[edge] = flags;
  }
}
