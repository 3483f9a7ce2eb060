/** What the task forbids the processes of one configuration to decide. */
import type { StateSpace } from '../../explore/state-space.js';
import { limitError } from '../../model/errors.js';
import type { StateProperty } from '../../model/property.js';
import type { SharedObject } from '../../model/shared.js';
import { showCount } from '../../model/show.js';
import type { Encoded } from '../../model/value.js';
import { type Appearance, evaluate, viewProcess } from '../../model/views.js';

/** Some positions, each with the place of an output. They must not all decide so. */
export type Ban = readonly (readonly [position: number, output: number])[];

export interface Demand {
  readonly id: number;
  readonly bans: readonly Ban[];
}

/** A decision tree over the objects that the task reads. */
type Node = Demand | { readonly object: SharedObject; readonly next: Map<Encoded, Node> };

const MOST_TUPLES = 1_000_000;
const ANY = -1;

/** Leaves out of each tuple what makes no difference, so that one clause stands for many. */
function generalized(broken: readonly (readonly number[])[], outputs: number): number[][] {
  const known = new Map<string, boolean>(broken.map((tuple) => [tuple.join(), true]));
  const isBroken = (cube: readonly number[]): boolean => {
    const [key, open] = [cube.join(), cube.indexOf(ANY)];
    if (!known.has(key))
      known.set(key, open >= 0 && [...Array(outputs).keys()].every((one) => isBroken(cube.with(open, one))));
    return known.get(key) as boolean;
  };
  const cubes = new Map<string, number[]>();
  for (const tuple of broken) {
    const alone = tuple.map((_, kept) => tuple.map((output, k) => (k === kept ? output : ANY))).find(isBroken);
    let cube = alone ?? [...tuple];
    for (const k of tuple.keys()) if (isBroken(cube.with(k, ANY))) cube = cube.with(k, ANY);
    cubes.set(cube.join(), cube);
  }
  return [...cubes.values()];
}

export class Demands {
  private readonly roots = new Map<Encoded, Node>();
  private count = 0;

  constructor(
    private readonly space: StateSpace,
    private readonly properties: readonly StateProperty[],
    private readonly outputs: readonly Encoded[],
  ) {}

  /** `shape` is equal for two configurations if their processes appear alike, but for what they have returned. */
  at(index: number, shape: string, appearances: () => readonly Appearance[]): Demand {
    const stateOf = (object: SharedObject) => this.space.stateOf(object, (slot) => this.space.read(index, slot));
    let node = this.roots.get(shape);
    while (node && 'object' in node) node = node.next.get(stateOf(node.object));
    if (node) return node;
    const reads = new Map<SharedObject, Encoded>();
    const read = (object: SharedObject) =>
      reads.get(object) ?? (reads.set(object, stateOf(object)).get(object) as Encoded);
    const demand = { id: this.count++, bans: this.bansFor(appearances(), read) };
    let [branches, key] = [this.roots, shape];
    for (const [object, state] of reads) {
      if (!branches.has(key)) branches.set(key, { object, next: new Map() });
      [branches, key] = [(branches.get(key) as Extract<Node, { next: unknown }>).next, state];
    }
    branches.set(key, demand);
    return demand;
  }

  private bansFor(appearances: readonly Appearance[], read: (object: SharedObject) => Encoded): Ban[] {
    const { outputs, properties } = this;
    const { system } = this.space;
    const done = [...appearances.keys()].filter((position) => appearances[position].output !== undefined);
    if (outputs.length ** done.length > MOST_TUPLES)
      throw limitError(`the processes can decide in over ${showCount(MOST_TUPLES)} ways`);
    const views = appearances.map((one) =>
      one.output === undefined
        ? [viewProcess(one, system)]
        : outputs.map((output) => viewProcess({ ...one, output }, system)),
    );
    const broken: number[][] = [];
    for (let code = 0; code < outputs.length ** done.length; code++) {
      const tuple = done.map((_, k) => Math.floor(code / outputs.length ** k) % outputs.length);
      const processes = views.map((all, position) => all[tuple[done.indexOf(position)] ?? 0]);
      if (!properties.every((property) => evaluate(property, system, processes, read))) broken.push(tuple);
    }
    return generalized(broken, outputs.length).map((cube) =>
      cube.flatMap((output, k) => (output === ANY ? [] : [[done[k], output] as const])),
    );
  }
}
