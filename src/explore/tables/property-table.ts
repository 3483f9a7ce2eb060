/**
 * The answers of the properties that single configurations decide, in a decision tree: first over how each process
 * appears, then over the object states that the predicates go on to read.
 */
import { signsSeen } from '../../model/assumptions.js';
import { ordersCallers, renamedReads } from '../../model/caller-order.js';
import { protocolError } from '../../model/errors.js';
import type { ProcessView, StateProperty } from '../../model/property.js';
import type { SharedObject } from '../../model/shared.js';
import { evaluate, viewProcess } from '../../model/views.js';
import { grow } from '../buffers.js';
import { KEY_BITS } from '../expand-loop.js';
import { OBSERVES } from '../reduction/forecast.js';
import type { Layout } from '../store/layout.js';
import { tryArrangements } from './arrangements.js';
import { Trie } from './pair-table.js';
import { StateReader } from './state-reader.js';
import type { StepTables } from './step-tables.js';

const UNKNOWN = 0;
/** Replacing an array slows the generated loop for a while. */
const USUAL_NODES = 4096;

/** Begins the sign that the symmetry of a property was only sampled. Its name follows. */
export const SAMPLED = 'sampled ';

/** A view that calls `note` whenever anything of it is read. */
function noting(view: ProcessView, note: () => unknown): ProcessView {
  const read = () => {
    note();
    return view;
  };
  return new Proxy(view, {
    get: (_, field) => Reflect.get(read(), field),
    has: (_, field) => Reflect.has(read(), field),
    ownKeys: () => Reflect.ownKeys(read()),
    getOwnPropertyDescriptor: (_, field) => Reflect.getOwnPropertyDescriptor(read(), field),
  });
}

type Views = Record<'plain' | 'noting', ProcessView>;

export class PropertyTable {
  /** Lists of the properties that a configuration settles: invariants that fail, and "sometimes" that are met. */
  readonly answers: (readonly number[])[] = [[]];
  private readonly answerIds = new Map([['', 0]]);
  tree = new Trie();
  /** For each node of the tree: the slot to read next, the complement of an answer, or UNKNOWN. */
  questions = new Int32Array(USUAL_NODES);
  private readonly reader: StateReader;
  private rootsByKey: Uint16Array | undefined;
  private readonly appearances: Int32Array;
  /** The position before each one in its class, if processes may be permuted, or -1. */
  private readonly previous: Int8Array;
  /** By position and appearance, since two processes that look alike are still two. */
  private readonly views: Views[][];
  private readonly looked = new Set<number>();

  constructor(
    private readonly properties: readonly StateProperty[],
    private readonly tables: StepTables,
    private readonly layout: Layout,
    private readonly symmetric: boolean,
  ) {
    const { classOf } = tables.dictionary.system;
    this.reader = new StateReader(tables.dictionary, layout);
    this.appearances = new Int32Array(classOf.length);
    this.views = classOf.map(() => []);
    this.previous = Int8Array.from(classOf, (first, at) => (symmetric ? classOf.slice(0, at).lastIndexOf(first) : -1));
  }

  /** For the generated loop: the node of the tree for each appearance key, or node 0, which is always UNKNOWN. */
  get roots(): Uint16Array {
    this.rootsByKey ??= new Uint16Array(2 ** KEY_BITS);
    return this.rootsByKey;
  }

  /** Must be called before the tree is read in a new layout. */
  refresh(): void {
    if (!this.reader.isOutdated()) return;
    this.tree = new Trie();
    this.questions.fill(UNKNOWN);
    this.rootsByKey?.fill(0);
  }

  /** The index into `answers` for the configuration at `base`, whose processes are at `nodes`. */
  answerFor(packed: Int32Array, base: number, nodes: Int32Array): number {
    this.refresh();
    const { appearances, previous, tree } = this;
    for (let process = 0; process < nodes.length; process++) {
      const appearance = this.tables.facts[4 * nodes[process] + 2];
      let at = process;
      for (; previous[at] >= 0 && appearances[previous[at]] > appearance; at = previous[at]) {
        appearances[at] = appearances[previous[at]];
      }
      appearances[at] = appearance;
    }
    let root = 0;
    for (let process = 0; process < nodes.length; process++) root = tree.child(root, appearances[process]);
    if (this.rootsByKey) this.noteRoot(this.rootsByKey, nodes, root);
    for (let node = root; ; ) {
      const question = node < this.questions.length ? this.questions[node] : UNKNOWN;
      if (question < 0) return ~question;
      if (question === UNKNOWN) return this.learn(packed, base, root);
      node = tree.child(node, this.layout.read(packed, base, question));
    }
  }

  private noteRoot(roots: Uint16Array, nodes: Int32Array, root: number): void {
    const bits = Math.floor(KEY_BITS / nodes.length);
    let key = 0;
    for (let process = 0; process < nodes.length; process++) {
      const appearance = this.tables.facts[4 * nodes[process] + 2];
      if (appearance >> bits !== 0) return;
      key |= appearance << (process * bits);
    }
    if (root < 2 ** 16) roots[key] = root;
  }

  private learn(packed: Int32Array, base: number, root: number): number {
    const { dictionary } = this.tables;
    const reads = new Map<number, number>();
    const read = (object: SharedObject) => {
      this.tables.lessons?.push(OBSERVES, dictionary.slotOf(object), 0, 0);
      return this.reader.stateOf(
        object,
        (slot) => reads.set(slot, this.layout.read(packed, base, slot)).get(slot) as number,
      );
    };
    const settled = [...this.properties.keys()].filter(
      (index) => this.decide(this.properties[index], read) === (this.properties[index].kind === 'sometimes'),
    );
    dictionary.system.assertUnchanged();
    if (!this.answerIds.has(settled.join())) this.answerIds.set(settled.join(), this.answers.push(settled) - 1);
    const answer = this.answerIds.get(settled.join()) as number;

    let node = root;
    for (const [slot, value] of reads) {
      this.ask(node, slot);
      node = this.tree.child(node, value);
    }
    this.ask(node, ~answer);
    return answer;
  }

  private ask(node: number, question: number): void {
    this.questions = grow(this.questions, node + 1);
    if (this.questions[node] !== UNKNOWN && this.questions[node] !== question) {
      throw protocolError('A property read different objects in the same situation. It must be a pure function.');
    }
    this.questions[node] = question;
  }

  private viewsOf(id: number, position: number): Views {
    const views = this.views[position];
    if (views[id]) return views[id];
    const plain = viewProcess(this.tables.appearances[id], this.tables.dictionary.system);
    views[id] = { plain, noting: noting(plain, () => this.looked.add(position)) };
    return views[id];
  }

  /** The appearances in an order that is the same in every thread, which that of their ids is not. */
  private sortedByText(): number[] {
    const { classOf } = this.tables.dictionary.system;
    const textOf = (id: number) => JSON.stringify(this.tables.appearances[id]);
    const items = [...this.appearances];
    const classes = new Map<number, number[]>();
    for (const first of new Set(classOf)) {
      const members = items.filter((_, at) => classOf[at] === first);
      classes.set(
        first,
        members.sort((a, b) => (textOf(a) < textOf(b) ? -1 : 1)),
      );
    }
    return classOf.map((first) => classes.get(first)?.shift() as number);
  }

  /** A representative stands for all its permutations, so the predicate must say the same of each. */
  private decide(property: StateProperty, read: (object: SharedObject) => string): boolean {
    const { system } = this.tables.dictionary;
    let seesOrder = false;
    const watched = (object: SharedObject) => {
      const state = read(object);
      seesOrder ||= this.symmetric && ordersCallers(object, state);
      return state;
    };
    const answerOn = (arrangement: readonly number[], kind: keyof Views, reading = watched) => {
      const views = arrangement.slice(0, system.environment).map((id, position) => this.viewsOf(id, position)[kind]);
      return evaluate(property, system, views, reading);
    };
    if (!this.symmetric || property.symmetric) return answerOn([...this.appearances], 'plain');
    let first: boolean | undefined;
    const trial = (arrangement: readonly number[], reading = watched) => {
      this.looked.clear();
      const answer = answerOn(arrangement, 'noting', reading);
      first ??= answer;
      if (answer === first) return [...this.looked];
      throw protocolError(
        `Property "${property.name}" is not symmetric: its answer changes when interchangeable processes swap places. ` +
          'Treat them alike, as some() and every() do, or check with --no-symmetry.',
        system.sourceOf(property.predicate),
      );
    };
    const sorted = this.sortedByText();
    const exhaustive = tryArrangements(sorted, system.classOf, trial);
    if (seesOrder) for (const renamed of renamedReads(system.classOf, read)) trial(sorted, renamed);
    if (!exhaustive) signsSeen(system.memory).add(SAMPLED + property.name);
    return first as boolean;
  }
}
