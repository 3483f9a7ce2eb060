/**
 * The answers of the properties that single configurations decide, in a decision tree: first over how each process
 * appears, then over the object states that the predicates go on to read.
 */

import { protocolError } from '../../model/errors.js';
import type { StateProperty } from '../../model/property.js';
import type { SharedObject } from '../../model/shared.js';
import { previousInClass } from '../../model/system.js';
import { grow } from '../buffers.js';
import { OBSERVES } from '../reduction/forecast.js';
import type { Layout } from '../store/layout.js';
import { PairTable, Trie } from './pair-table.js';
import { PredicateJudge } from './predicate-judge.js';
import { StateReader } from './state-reader.js';
import type { StepTables } from './step-tables.js';

const UNKNOWN = 0;
/** Replacing an array slows the generated loop for a while. */
const USUAL_NODES = 4096;

/** The key of a root is two integers, each with the appearances of half the processes in this many bits. */
function bitsInKey(processes: number): number {
  return Math.floor(30 / Math.ceil(processes / 2));
}

/** For generated code that has `roots`: declares the `root` for these appearances, which is node 0 if it is not known. */
export function rootInline(appearances: readonly string[], previous: readonly number[]): string {
  const bits = bitsInKey(appearances.length);
  const looks = appearances.map((_, p) => `looks${p}`);
  const sink = (p: number, q = previous[p]): string =>
    q < 0
      ? ''
      : `gap = (looks${p} - looks${q}) | 0; gap &= gap >> 31;
        looks${p} = (looks${p} - gap) | 0; looks${q} = (looks${q} + gap) | 0;\n${sink(q)}`;
  const half = (k: number) =>
    ['0', ...looks.filter((_, p) => p % 2 === k).map((one, at) => `(${one} << ${at * bits})`)].join(' | ');
  return `
    ${appearances.map((one, p) => `let looks${p} = ${one};`).join('\n')}
    let gap = 0;
    ${looks.map((_, p) => sink(p)).join('')}
    const found = (${looks.join(' | ')}) >> ${bits} === 0 ? roots.find(${half(0)}, ${half(1)}) : -1;
    const root = found < 0 ? 0 : rootsCells[found];`;
}

export class PropertyTable {
  /** Lists of the properties that a configuration settles: invariants that fail, and "sometimes" that are met. */
  readonly answers: (readonly number[])[] = [[]];
  private readonly answerIds = new Map([['', 0]]);
  tree = new Trie();
  /** For each node of the tree: the slot to read next, the complement of an answer, or UNKNOWN. */
  questions = new Int32Array(USUAL_NODES);
  private readonly reader: StateReader;
  /** From the key of the sorted appearances to a node of the tree. Node 0 is always UNKNOWN. */
  roots = new PairTable(0);
  private readonly appearances: Int32Array;
  /** The position before each one in its class, if processes may be permuted, or -1. */
  private readonly previous: Int8Array;
  private readonly judge: PredicateJudge;

  constructor(
    private readonly properties: readonly StateProperty[],
    private readonly tables: StepTables,
    private readonly layout: Layout,
    symmetric: boolean,
  ) {
    const { classOf } = tables.dictionary.system;
    this.reader = new StateReader(tables.dictionary, layout);
    this.appearances = new Int32Array(classOf.length);
    this.judge = new PredicateJudge(tables.dictionary.system, tables.appearances, symmetric);
    this.previous = Int8Array.from(previousInClass(classOf), (before) => (symmetric ? before : -1));
  }

  /** Must be called before the tree is read in a new layout. */
  refresh(): void {
    if (!this.reader.isOutdated()) return;
    this.tree = new Trie();
    this.questions.fill(UNKNOWN);
    this.roots = new PairTable(0);
  }

  /** The index into `answers` for the configuration at `base`, whose processes are at `nodes`. */
  answerFor(packed: Int32Array, base: number, nodes: Int32Array): number {
    this.refresh();
    const root = this.rootFor(nodes);
    for (let node = root; ; ) {
      const question = node < this.questions.length ? this.questions[node] : UNKNOWN;
      if (question < 0) return ~question;
      if (question === UNKNOWN) return this.learn(packed, base, root);
      node = this.tree.child(node, this.layout.read(packed, base, question));
    }
  }

  private rootFor(nodes: Int32Array): number {
    const { appearances, previous, roots } = this;
    for (let process = 0; process < nodes.length; process++) {
      const appearance = this.tables.facts[4 * nodes[process] + 2];
      let at = process;
      for (; previous[at] >= 0 && appearances[previous[at]] > appearance; at = previous[at]) {
        appearances[at] = appearances[previous[at]];
      }
      appearances[at] = appearance;
    }
    const bits = bitsInKey(nodes.length);
    let [even, odd] = [0, 0];
    for (let at = 0; at < nodes.length; at++) {
      if (appearances[at] >> bits !== 0) return this.nodeOfAppearances();
      if (at & 1) odd |= appearances[at] << ((at >> 1) * bits);
      else even |= appearances[at] << ((at >> 1) * bits);
    }
    const known = roots.find(even, odd);
    const at = known >= 0 ? known : roots.add(even, odd, this.nodeOfAppearances());
    return roots.cells[at];
  }

  private nodeOfAppearances(): number {
    return this.appearances.reduce((node, appearance) => this.tree.child(node, appearance), 0);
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
      (index) =>
        this.judge.decide(this.properties[index], [...this.appearances], read) ===
        (this.properties[index].kind === 'sometimes'),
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
}
