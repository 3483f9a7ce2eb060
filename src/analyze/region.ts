/**
 * A strongly connected set of real configurations, with its edges stored. Symmetry is undone here: a cycle among
 * representatives need not bring each process back to its place, and questions of fairness are about real processes.
 */
import { grow } from '../explore/buffers.js';
import { findComponents } from '../explore/components.js';
import { type Pass, YIELD_MASK } from '../explore/limits.js';
import type { Edge, Point, StateSpace } from '../explore/state-space.js';
import { PairTable } from '../explore/tables/pair-table.js';
import { confined, type Play, playsOf, stepsBeside, stepsIn } from '../model/flips.js';

export type EdgeTest = (edge: number) => boolean;

/** Something that a cycle must include: an edge, or a node. */
export type Duty = { readonly edge: EdgeTest } | { readonly node: (node: number) => boolean };

function playsAlong(space: StateSpace, edges: readonly Pick<Edge, 'process' | 'flags'>[]): Play[] {
  return playsOf(
    edges.map(({ process, flags }) => {
      const { route } = space.notesOf(flags);
      return route && [{ way: process }, ...route];
    }),
  );
}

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

  private constructor(
    readonly space: StateSpace,
    /** Whether no coin can lead out of it, or of its parts: it has a step only with those that a flip may make of it. */
    private readonly closed: boolean,
  ) {}

  /** The real configurations that `entry`, which becomes node 0, reaches inside its component. */
  static *around(space: StateSpace, entry: Point, components: Int32Array, closed = false): Pass<Region> {
    const region = new Region(space, closed);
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
      const edges = space.edgesFrom(region.pointOf(node), closed);
      const isInside = (edge: number) => components[edges[edge].to.index] === components[entry.index];
      const inside = closed
        ? stepsIn(confined(playsAlong(space, edges), isInside))
        : [...edges.keys()].filter(isInside);
      for (const edge of inside) region.addEdge(nodeOf(edges[edge].to), edges[edge].process, edges[edge].flags);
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
    let parts: Int32Array[];
    let labels: Int32Array;
    do {
      parts = [];
      labels = yield* findComponents(graph, (members, cyclic) => cyclic && parts.push(members.toSorted()));
    } while (this.closed && (yield* this.dropLeaks(kept, labels)));
    const renumbered = new Int32Array(this.size);
    return parts.map((members) => {
      const part = new Region(this.space, this.closed);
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

  /** Drops each edge for which a flip could make one that leaves its component, and tells whether there was any. */
  private *dropLeaks(kept: Int32Array, labels: Int32Array): Pass<boolean> {
    let dropped = false;
    for (let node = 0; node < this.size; node++) {
      if ((node & YIELD_MASK) === YIELD_MASK) yield;
      const edges = kept.subarray(this.firstEdge[node], this.firstEdge[node + 1]);
      const isInside = (edge: number) => edges[edge] >= 0 && labels[edges[edge]] === labels[node];
      const safe = new Set(stepsIn(confined(this.playsAt(node), isInside)));
      for (const edge of edges.keys()) {
        if (safe.has(edge)) continue;
        dropped ||= isInside(edge);
        edges[edge] = -1;
      }
    }
    return dropped;
  }

  /** Its steps count from the first edge of `node`. */
  private playsAt(node: number): Play[] {
    const first = this.firstEdge[node];
    const edges = this.flags.subarray(first, this.firstEdge[node + 1]);
    return playsAlong(
      this.space,
      Array.from(edges, (flags, k) => ({ process: this.processes[first + k], flags })),
    );
  }

  /** A cycle from node 0 that meets every duty. */
  cycle(duties: readonly Duty[]): Edge[] {
    return this.tour(duties).map((edge, k, all) => this.edgeAt(k === 0 ? 0 : this.targets[all[k - 1]], edge));
  }

  /** For a closed region: that cycle, all that coins can make of its steps, and steps back from there, by their nodes. */
  *trap(duties: readonly Duty[]): Pass<{ from: number; to: number; edge: Edge }[]> {
    const taken = new Map<number, number>();
    const [served, reached] = [new Set<number>(), new Set<number>([0])];
    const take = (start: number, walk: readonly number[]) => {
      for (const [k, edge] of walk.entries()) {
        const node = k === 0 ? start : this.targets[walk[k - 1]];
        const first = this.firstEdge[node];
        served.add(node);
        for (const beside of stepsBeside(this.playsAt(node), edge - first)) {
          taken.set(first + beside, node);
          reached.add(this.targets[first + beside]);
        }
      }
    };
    take(0, this.tour(duties));
    for (const node of reached) {
      if (served.has(node)) continue;
      yield take(
        node,
        this.shortestWalk(node, (edge) => served.has(this.targets[edge])),
      );
    }
    return Array.from(taken, ([edge, from]) => ({ from, to: this.targets[edge], edge: this.edgeAt(from, edge) }));
  }

  private edgeAt(node: number, edge: number): Edge {
    const [from, to] = [this.pointOf(node), this.pointOf(this.targets[edge])];
    return { process: this.processes[edge], flags: this.flags[edge], from, to };
  }

  /** It goes to the nearest unmet duty each time. */
  private tour(duties: readonly Duty[]): number[] {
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
    return [...edges, ...back];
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
