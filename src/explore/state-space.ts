/** The graph that a search leaves behind. */
import { type Play, playsOf } from '../model/flips.js';
import type { LocalState } from '../model/local-state.js';
import type { StateProperty } from '../model/property.js';
import type { Configuration, Start } from '../model/semantics.js';
import type { SharedObject } from '../model/shared.js';
import type { System } from '../model/system.js';
import { type Encoded, renameCallers } from '../model/value.js';
import type { Engine, Range } from './engine.js';
import { initialVectors, packVector, type Vector } from './starts.js';
import { EdgeReader } from './store/edge-reader.js';
import type { Dictionary } from './tables/dictionary.js';
import { Trie } from './tables/pair-table.js';
import { PropertyTable } from './tables/property-table.js';
import { StateReader } from './tables/state-reader.js';

/** A configuration with real process ids: a stored representative, and each process's position in it. */
export interface Point {
  readonly index: number;
  readonly positions: readonly number[];
}

/** A step between real configurations. */
export interface Edge {
  readonly process: number;
  readonly flags: number;
  readonly from: Point;
  readonly to: Point;
}

function inverse(permutation: ArrayLike<number>): number[] {
  const inverted = new Array<number>(permutation.length);
  for (let k = 0; k < permutation.length; k++) inverted[permutation[k]] = k;
  return inverted;
}

export class StateSpace extends EdgeReader {
  readonly system: System;
  /** Whether partial-order reduction chooses the edges. They are then only some of the steps. */
  readonly reduced: boolean;
  /** Whether a limit broke a step off. To expand the last level again would take as long. */
  hasStuckStep = false;
  /** Whether passes with different forecasts have stored it together. Its edges then need not lead to all of it. */
  isMended = false;
  private readonly nodes: Int32Array;
  private reader: StateReader | undefined;
  private readonly shapes = new Trie();
  private readonly plays: Play[][] = [];

  constructor(
    engine: Engine,
    private readonly levels: readonly number[],
    linked: Range,
    /** Whether each process has one task, and no step a duty of its own. */
    readonly hasPlainSteps: boolean,
  ) {
    super(engine, levels[levels.length - 1], linked);
    this.system = engine.system;
    this.nodes = new Int32Array(engine.system.processes);
    this.reduced = engine.expander.ample !== undefined;
  }

  /** The distance of the farthest configuration. */
  get depth(): number {
    return Math.max(0, this.levels.length - 2);
  }

  /** The indices of the configurations at one distance from the start. */
  level(distance: number): Range {
    return [this.levels[distance], this.levels[distance + 1]];
  }

  distanceOf(index: number): number {
    return this.levels.findLastIndex((start) => start <= index);
  }

  /** A value from the representative of `point`, with real process ids. */
  realize({ positions }: Point, value: Encoded): Encoded {
    return renameCallers(value, (position) => positions.indexOf(position), this.system.memory.resolve);
  }

  /** What the adversary can do with some steps of one process, which are given by their flags. */
  playsFor(steps: readonly number[]): readonly Play[] {
    const shape = steps.reduce((node, flags) => this.shapes.child(node, flags), 0);
    this.plays[shape] ??= playsOf(steps.map((flags) => this.notesOf(flags).route));
    return this.plays[shape];
  }

  /** Tabulates one more predicate. */
  tabulate(property: StateProperty): (index: number) => boolean {
    const { tables, layout, store } = this.engine;
    const table = new PropertyTable([{ ...property, kind: 'sometimes' }], tables, layout, this.symmetric);
    return (index) => table.answerFor(store.wordsOf(index), store.baseOf(index), this.nodesAt(index)) !== 0;
  }

  localAt(index: number, position: number): LocalState {
    return this.engine.dictionary.localOf(position, this.read(index, position)).state;
  }

  /** The watched properties that a configuration settles. */
  settledAt(index: number): string[] {
    const { properties, store, options } = this.engine;
    return properties.answers[properties.answerFor(store.wordsOf(index), store.baseOf(index), this.nodesAt(index))].map(
      (k) => options.watched[k],
    );
  }

  /** A stored configuration as it stands, with each process at its own position. */
  pointAt(index: number): Point {
    return { index, positions: [...this.system.classOf.keys()] };
  }

  /** The initial configurations, in a fixed order. Unless `all`, some that only permute others are left out. */
  *starts(all = false): Generator<{ start: Start; point: Point }> {
    const { engine } = this;
    for (const { start, vector } of initialVectors(engine, this.symmetric && !all)) {
      const index = this.find(vector);
      if (index < 0) return;
      yield { start, point: { index, positions: inverse(engine.symmetry?.order ?? this.pointAt(index).positions) } };
    }
  }

  /**
   * The steps out of a real configuration, in an order that does not depend on how the search numbered things. With
   * `all`, also those that go beyond the search, to the index -1.
   */
  edgesFrom(from: Point, all = false): Edge[] {
    const { index, positions } = from;
    const processes = inverse(positions);
    const edges: Edge[] = [];
    for (let edge = 0, count = this.expand(index); edge < count; edge++) {
      const isBeyond = this.targets[edge] < 0;
      if (isBeyond && !all) continue;
      const moved = this.symmetric && !isBeyond ? positions.map((position) => this.goesTo(edge, position)) : positions;
      const to = { index: this.targets[edge], positions: moved };
      edges.push({ process: processes[this.moverOf(edge)], flags: this.flagsOf(edge), from, to });
    }
    if (!this.symmetric || (this.engine.layout.plan.naming.length === 0 && !this.engine.tables.members))
      return edges.sort((a, b) => a.process - b.process);
    // An object that mentions processes may list its outcomes by their positions in the representative.
    const texts = new Map(edges.map((edge) => [edge, edge.to.index < 0 ? '' : this.textOf(edge.to)]));
    const byText = (a: string, b: string) => Number(a > b) - Number(a < b);
    return edges.sort((a, b) => a.process - b.process || byText(texts.get(a) as string, texts.get(b) as string));
  }

  /** Equal for two points of one index exactly if they are the same real configuration. */
  arrangementOf(point: Point): string {
    if (!this.symmetric) return '';
    return `${this.localIdsOf(point)} ${this.statesIn(point, this.engine.layout.plan.naming)}`;
  }

  /** A number for the local state at a position, which is the same wherever symmetry moves it. */
  kindOfLocal(index: number, position: number): number {
    const id = this.read(index, position);
    return this.engine.tables.members?.coloursOf(position, id)[position] ?? id;
  }

  /** Whether a point is this configuration of the plain model. */
  matches(point: Point, { locals, inputs, objects }: Configuration): boolean {
    const processes = locals.map((state, process) =>
      this.engine.dictionary.textOfLocal({ state, input: inputs[process] }),
    );
    const states = this.partsOf(objects).map(([slot, text]) => this.entryOf(slot, text));
    return this.textOf(point) === JSON.stringify([processes, JSON.stringify(states.sort())]);
  }

  get dictionary(): Dictionary {
    return this.engine.dictionary;
  }

  /** The index of a configuration of the plain model, or of its representative. -1 if the search has not met it. */
  indexOf({ locals, inputs, objects }: Configuration): number {
    const { dictionary } = this.engine;
    const vector = new Map(
      locals.map((state, process) => [
        process,
        dictionary.lookUp(process, dictionary.textOfLocal({ state, input: inputs[process] })),
      ]),
    );
    // A state that mentions processes may so far have an id only as it is in the representative.
    for (const [slot, text] of this.partsOf(objects)) vector.set(slot, dictionary.idOf(slot, text));
    return [...vector.values()].includes(-1) ? -1 : this.find(vector);
  }

  /** The slots that ever hold more than one value: first those of the processes, at their positions. */
  slots(): number[] {
    return this.engine.layout.plan.places.flatMap(([, , width], slot) => (width > 0 ? [slot] : []));
  }

  objectAt(index: number, slot: number): { name: string; state: Encoded } {
    const { dictionary } = this.engine;
    return { name: dictionary.nameOf(slot), state: dictionary.textOf(slot, this.read(index, slot)) };
  }

  /** An object's state, from the ids that `idAt` gives for the slots that hold it. */
  stateOf(object: SharedObject, idAt: (slot: number) => number): Encoded {
    this.reader ??= new StateReader(this.dictionary, this.engine.layout);
    return this.reader.stateOf(object, idAt);
  }

  /** Equal for two points exactly if their objects are in the same states. */
  objectsAt(point: Point): string {
    const slots = this.slots().filter((slot) => slot > this.dictionary.emptySlot);
    return JSON.stringify(this.statesIn(point, slots));
  }

  private find(vector: Vector): number {
    const packed = packVector(this.engine, vector);
    const found = Int32Array.of(-1);
    if (packed) this.engine.store.findAll(packed, 1, found);
    return found[0] < this.size ? found[0] : -1;
  }

  private nodesAt(index: number): Int32Array {
    const { nodes } = this;
    for (let position = 0; position < nodes.length; position++)
      nodes[position] = this.engine.tables.nodeOf(position, this.read(index, position));
    return nodes;
  }

  private partsOf(objects: Configuration['objects']): [slot: number, text: Encoded][] {
    return [...objects].flatMap(([object, state]) => this.dictionary.partsOf(object, state));
  }

  private entryOf(slot: number, text: Encoded, realize = (value: Encoded) => value): string {
    return `${this.dictionary.nameOf(slot)}${realize(this.dictionary.keyOf(slot) ?? '')}=${realize(text)}`;
  }

  /** Those of `slots` that have left their initial state. */
  private statesIn(point: Point, slots: readonly number[]): string[] {
    const realize = (value: Encoded) => this.realize(point, value);
    const states = slots.flatMap((slot) => {
      const id = this.read(point.index, slot);
      return id === 0 ? [] : this.entryOf(slot, this.dictionary.textOf(slot, id), realize);
    });
    return states.sort();
  }

  /** By real process. */
  private localIdsOf({ index, positions }: Point): number[] {
    const { members } = this.engine.tables;
    const processes = members && inverse(positions);
    return positions.map((position) => {
      const id = this.read(index, position);
      return processes ? members.imageOf(position, id, processes) : id;
    });
  }

  private textOf(point: Point): string {
    const processes = this.localIdsOf(point).map((id, process) => this.dictionary.textOf(process, id));
    return JSON.stringify([processes, this.objectsAt(point)]);
  }
}
