/** The edges out of one configuration at a time: from the edge store where it has them, or else from the tables. */
import type { Encoded } from '../../model/value.js';
import { grow } from '../buffers.js';
import type { Engine, Range } from '../engine.js';
import { COMPLETES, type Notes, OPTIONAL, OUTSIDE } from '../tables/step-flags.js';
import { AT_CUT, UNFINISHED } from '../tables/step-tables.js';
import {
  DOES_COMPLETE,
  type EdgeMemory,
  IDLE,
  IS_OPTIONAL,
  labelsOf,
  NOTED,
  POSITION_BITS,
  rotated,
  SHUFFLED,
  STATUS_BITS,
} from './edge-store.js';

const POSITION_MASK = (1 << POSITION_BITS) - 1;
/** The two positions of a label. */
const MOVE_MASK = (1 << (2 * POSITION_BITS)) - 1;

export class EdgeReader {
  /** Whether a stored configuration stands for its permutations too. Positions then differ from process ids. */
  readonly symmetric: boolean;
  /** Of the configuration read last: its status, and where each edge leads, or -1 if beyond the search. */
  status = 0;
  targets = new Int32Array(64);
  private index = -1;
  /** Where its edges begin in the store, or -1 if they were computed. */
  private first = -1;
  /** Whether the expander holds its edges. */
  private computed = false;
  private readonly edges: EdgeMemory | undefined;
  private readonly labels: Uint16Array;
  /** The origins for each move that a label can tell of. */
  private readonly rotations = new Array<Uint8Array>(MOVE_MASK + 1);
  private readonly shuffled: Uint8Array;

  constructor(
    protected readonly engine: Engine,
    /** Configurations have the indices below this, in order of their distance from the start. */
    readonly size: number,
    /** The configurations whose edges are in the store. */
    private readonly linked: Range,
  ) {
    this.symmetric = engine.options.symmetric;
    this.edges = engine.edges;
    this.labels = engine.edges ? labelsOf(engine.edges) : new Uint16Array(0);
    this.shuffled = new Uint8Array(engine.system.processes);
    this.addRotation(0);
    engine.expander.tracking = true;
  }

  /** Whether reading edges is so cheap that a pass may do it twice to save other work. */
  get isLinked(): boolean {
    return this.edges !== undefined && this.linked[0] === 0 && this.linked[1] >= this.size;
  }

  /** Reads a configuration's steps without looking up where they lead, and gives their number. */
  inspect(index: number): number {
    this.index = index;
    this.first = -1;
    this.computed = false;
    this.status = this.compute();
    return this.engine.expander.count;
  }

  /** Reads the edges out of a configuration, and gives their number. They last until the next call. */
  expand(index: number): number {
    const { edges, labels, size } = this;
    if (edges === undefined || !this.isStored(index)) return this.expandAnew(index);
    const first = edges.rows[2 * index];
    const count = edges.rows[2 * index + 1] >>> STATUS_BITS;
    this.index = index;
    this.first = first;
    this.computed = false;
    this.status = edges.rows[2 * index + 1] & ((1 << STATUS_BITS) - 1);
    if (count > this.targets.length) this.targets = grow(this.targets, count);
    const { targets } = this;
    for (let edge = 0; edge < count; edge++) {
      const target = edges.targets[first + edge];
      // An idle call would make a cycle of every configuration, and no property can see it.
      targets[edge] = target >= size || (target === index && labels[first + edge] & IDLE) ? -1 : target;
    }
    return count;
  }

  /** The position of the process that takes an edge. */
  moverOf(edge: number): number {
    return this.first < 0 ? this.engine.expander.movers[edge] : this.labels[this.first + edge] & POSITION_MASK;
  }

  flagsOf(edge: number): number {
    const label = this.first < 0 ? NOTED : this.labels[this.first + edge];
    if ((label & NOTED) === 0) return (label & IS_OPTIONAL ? OPTIONAL : 0) | (label & DOES_COMPLETE ? COMPLETES : 0);
    if (!this.computed) this.compute();
    return this.engine.expander.flags[edge];
  }

  /** Reads a configuration in the cheapest way that gives its status and `isOptional`, and gives its number of steps. */
  glance(index: number): number {
    return this.isStored(index) ? this.expand(index) : this.inspect(index);
  }

  /** Like `flagsOf(edge) & OPTIONAL`, and always cheap. */
  isOptional(edge: number): boolean {
    return this.first < 0
      ? (this.flagsOf(edge) & OPTIONAL) !== 0
      : (this.labels[this.first + edge] & IS_OPTIONAL) !== 0;
  }

  /** Like `flagsOf(edge) & COMPLETES`, and always cheap. */
  completes(edge: number): boolean {
    return this.first < 0
      ? (this.flagsOf(edge) & COMPLETES) !== 0
      : (this.labels[this.first + edge] & DOES_COMPLETE) !== 0;
  }

  notesOf(flags: number): Notes {
    return this.engine.tables.flags.notesOf(flags);
  }

  /** For each position in an edge's target: the position that its process had before. It lasts until the next call. */
  originsOf(edge: number): Uint8Array {
    if (!this.symmetric) return this.rotations[0];
    const label = this.first < 0 ? SHUFFLED : this.labels[this.first + edge];
    if ((label & SHUFFLED) === 0) return this.rotations[label & MOVE_MASK] ?? this.addRotation(label & MOVE_MASK);
    if (!this.computed) this.compute();
    const { shuffled } = this;
    for (let k = 0; k < shuffled.length; k++) shuffled[k] = this.engine.expander.orders[edge * shuffled.length + k];
    return shuffled;
  }

  /** The position in an edge's target of the process that was at `position`. */
  goesTo(edge: number, position: number): number {
    if (!this.symmetric) return position;
    const origins = this.originsOf(edge);
    let after = 0;
    while (origins[after] !== position) after++;
    return after;
  }

  /** These four are about the process at `position` in the configuration read last. */
  dutiesOf(position: number): readonly Encoded[] {
    if (!this.computed) this.compute();
    return this.engine.expander.dutiesOf(position);
  }

  isBlocked(position: number): boolean {
    if (!this.computed) this.compute();
    return this.engine.expander.blocked[position] === 1;
  }

  /** Whether it has yet to finish, and is at no cut. */
  isUnfinished(position: number): boolean {
    return (this.traitsAt(position) & UNFINISHED) !== 0;
  }

  isAtCut(position: number): boolean {
    return (this.traitsAt(position) & AT_CUT) !== 0;
  }

  /** The id in one slot of a configuration. */
  read(index: number, slot: number): number {
    const { layout, store } = this.engine;
    return layout.read(store.wordsOf(index), store.baseOf(index), slot);
  }

  private isStored(index: number): boolean {
    return this.edges !== undefined && index >= this.linked[0] && index < this.linked[1];
  }

  private addRotation(move: number): Uint8Array {
    this.rotations[move] = this.shuffled.map((_, at) => rotated(move & POSITION_MASK, move >> POSITION_BITS, at));
    return this.rotations[move];
  }

  private traitsAt(position: number): number {
    const { tables } = this.engine;
    const node = tables.nodeOf(position, this.read(this.index, position));
    return tables.facts[4 * node + 1];
  }

  private compute(): number {
    const { expander, store } = this.engine;
    expander.clear();
    const status = expander.expand(store.wordsOf(this.index), store.baseOf(this.index));
    this.computed = true;
    return status;
  }

  private expandAnew(index: number): number {
    const count = this.inspect(index);
    const { successors, flags, labels } = this.engine.expander;
    this.targets = grow(this.targets, count);
    const { targets } = this;
    this.engine.store.findAll(successors, count, targets);
    for (let edge = 0; edge < count; edge++) {
      const idle = targets[edge] === index && labels[edge] & IDLE;
      if (idle || flags[edge] & OUTSIDE || targets[edge] >= this.size) targets[edge] = -1;
    }
    return count;
  }
}
