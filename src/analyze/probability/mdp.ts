/** A Markov decision process, in flat arrays. At a node the adversary picks a play, and a coin one of its edges. */
import { grow } from '../../explore/buffers.js';
import { approximate, type Chance } from '../../model/chance.js';

/** Numbers the chances that occur, which are few. */
export class Chances {
  readonly exact: Chance[] = [];
  readonly values: number[] = [];
  private readonly ids = new Map<Chance, number>();

  idOf(chance: Chance): number {
    let id = this.ids.get(chance);
    if (id === undefined) {
      id = this.exact.push(chance) - 1;
      this.values.push(approximate(chance));
      this.ids.set(chance, id);
    }
    return id;
  }
}

/** How many of a node's latest plays a new one is compared with. Interchangeable processes repeat each other's. */
const COMPARED = 4;

export class Mdp {
  /** The plays of node v are those from `begins[v]` up to `ends[v]`. */
  begins = new Int32Array(4);
  ends = new Int32Array(4);
  plays = 0;
  owners = new Int32Array(4);
  /** How many steps each play counts for. */
  costs = new Uint8Array(4);
  /** The edges of play c are those from `firstEdge[c]` up to `firstEdge[c + 1]`. */
  firstEdge = new Int32Array(4);
  targets = new Int32Array(4);
  chanceIds = new Int32Array(4);
  size = 0;
  private edges = 0;
  private node = -1;

  constructor(
    nodes: number,
    readonly chances = new Chances(),
  ) {
    while (this.size < nodes) this.addNode();
  }

  get edgeCount(): number {
    return this.edges;
  }

  addNode(): number {
    this.begins = grow(this.begins, this.size + 1);
    this.ends = grow(this.ends, this.size + 1);
    return this.size++;
  }

  /** The plays that follow are all those of `node`. */
  open(node: number): void {
    this.node = node;
    this.begins[node] = this.ends[node] = this.plays;
  }

  addEdge(target: number, chanceId: number): void {
    if (this.edges === this.targets.length) {
      this.targets = grow(this.targets, this.edges + 1);
      this.chanceIds = grow(this.chanceIds, this.edges + 1);
    }
    this.targets[this.edges] = target;
    this.chanceIds[this.edges++] = chanceId;
  }

  /** Makes a play of the edges since the last one. */
  endPlay(cost: number): void {
    const { plays, node } = this;
    for (let other = Math.max(this.begins[node], plays - COMPARED); other < plays; other++) {
      if (this.costs[other] !== cost || !this.repeats(other)) continue;
      this.edges = this.firstEdge[plays];
      return;
    }
    if (plays + 2 > this.firstEdge.length) {
      this.firstEdge = grow(this.firstEdge, plays + 2);
      this.owners = grow(this.owners, this.firstEdge.length);
      this.costs = grow(this.costs, this.firstEdge.length);
    }
    this.owners[plays] = node;
    this.costs[plays] = cost;
    this.firstEdge[plays + 1] = this.edges;
    this.ends[node] = ++this.plays;
  }

  private repeats(play: number): boolean {
    const { firstEdge, targets, chanceIds, edges } = this;
    const shift = firstEdge[this.plays] - firstEdge[play];
    if (firstEdge[play + 1] + shift !== edges) return false;
    for (let edge = firstEdge[this.plays]; edge < edges; edge++)
      if (targets[edge] !== targets[edge - shift] || chanceIds[edge] !== chanceIds[edge - shift]) return false;
    return true;
  }
}
