/**
 * `Expander.expand`, written out for one number of processes and of words, so that a configuration stays in
 * registers. It handles a configuration only if each step from it is plain or in the cache, and fits the layout. It leaves
 * all others to the expander.
 */

import { previousInClass } from '../model/system.js';
import { SOME_BLOCKED, SOME_CUT, SOME_MOVE } from './expander.js';
import { selectInline } from './reduction/ample-sets.js';
import { footprintInline, skipInline } from './reduction/commuting.js';
import { renameInline, twinsInline } from './reduction/rename-cache.js';
import { DOES_COMPLETE, IS_OPTIONAL, NOTED, POSITION_BITS, STATUS_BITS } from './store/edge-store.js';
import { findInline } from './tables/pair-table.js';
import { rootInline } from './tables/property-table.js';
import {
  FIND_RECORD,
  FIRST_STEP,
  FLAGS,
  FLIPS,
  FOOTPRINT,
  IS_SURE,
  LOCAL,
  NO_STEPS,
  STEPS,
  WAYS,
} from './tables/step-cache.js';
import { COMPLETES, NOTES_SHIFT, OPTIONAL, OUTSIDE } from './tables/step-flags.js';
import { AT_CUT, BYZANTINE, CHAINS, ENDED, LISTED, NEW_CUT, SEES_CALLER, UNFINISHED } from './tables/step-tables.js';

export interface Batch {
  /** How many successors there are. Those that are certain to be found anyway are only counted as transitions. */
  count: number;
  transitions: number;
  postponed: number;
  /** Bit s is set if some configuration has status s. */
  statuses: number;
}

/**
 * What the loop works on, in this order, and then for each process its resting nodes and its field's word, shift and
 * mask, and for each word the bits of the slots that name processes.
 * - `input` holds the configurations, and `lasts` the signature of the step that first led to each.
 * - `steps` is the step tables' entries, and `starts`, `branches` and `records` are the cache's.
 * - `roots`, `tree` and `questions` are those of the property table.
 * - `renamed` is the cells of the cache `renames`. `conflicts` and `ways` belong to `ample`. `nodes` is scratch space.
 * - `left` gets those that it did not expand, as their number, or whose properties are unknown, as its complement.
 * - If edges are recorded, `labels` and `rows` are as in the edge store, counted from the batch's start.
 *   Otherwise `signatures` gets that of each step.
 */
const READ =
  'input lasts facts steps stepsCells starts branches records fields roots rootsCells tree treeCells questions';
const REDUCING = 'renames renamed ample conflicts ways nodes';
const WRITTEN = 'left rows successors labels signatures';

/** Expands `count` configurations, and gives the number of entries in `left`. */
export type ExpandLoop = (count: number, capacity: number, batch: Batch) => number;

const MAX_PROCESSES = 12;
const MAX_WORDS = 16;

const lines = <T>(items: readonly T[], text: (item: T, k: number) => string) => items.map(text).join('\n');

const field = (slot: string) =>
  `const word = fields[${slot} << 2], shift = fields[(${slot} << 2) | 1], mask = fields[(${slot} << 2) | 2];`;

/** How far the new local state is above that of process `q`, and how far below as a negative number, without a branch. */
const distanceTo = (q: number) =>
  `const gap${q} = (local - id${q}) | 0, below${q} = gap${q} & (gap${q} >> 31), above${q} = gap${q} ^ below${q};`;

/** Like `PropertyTable.answerFor`, from a node of its tree. It gives 1 if the answer is known to be the empty one. */
const SETTLES_NOTHING = `const settlesNothing = (node, base) => {
    while (node < questions.length) {
      const slot = questions[node];
      if (slot <= 0) return slot === ~0 ? 1 : 0;
      ${field('slot')}
      const state = (input[base + word] >> shift) & mask;
      ${findInline('tree', 'edge', 'node', 'state', 'return 0')}
      node = treeCells[edge];
    }
    return 0;
  };`;

/** What a loop is written for. */
export interface LoopShape {
  readonly words: number;
  /** Whether objects name processes that symmetry moves. */
  readonly renames: boolean;
  /** The classes that are kept sorted. */
  readonly classOf: readonly number[];
  readonly linking: boolean;
  /** Under partial-order reduction, that of its forecast. */
  readonly width: number | undefined;
}

const LABEL = [
  [`flag & ${OPTIONAL}`, IS_OPTIONAL],
  [`flag & ${COMPLETES}`, DOES_COMPLETE],
  [`flag >> ${NOTES_SHIFT}`, NOTED],
]
  .map(([test, bit]) => ` | (${test} ? ${bit} : 0)`)
  .join('');

class LoopWriter {
  private readonly processes: number[];
  private readonly words: number[];
  /** The position before each one in its class, or -1. */
  private readonly previous: number[];

  constructor(private readonly shape: LoopShape) {
    const { words, classOf } = shape;
    this.processes = [...classOf.keys()];
    this.words = Array.from({ length: words }, (_, w) => w);
    this.previous = previousInClass(classOf);
  }

  source(): string {
    const { processes, words } = this;
    const { linking, width } = this.shape;
    const unpack = (p: number) => `
      const id${p} = (input[base + word${p}] >> shift${p}) & mask${p};
      if (id${p} >= nodes${p}.length) return -1;
      const node${p} = (nodes${p}[id${p}] - 1) | 0;
      if (node${p} < 0) return -1;`;
    return `${FIND_RECORD}
    ${SETTLES_NOTHING}
    let transitions = 0, postponed = 0, statuses = 0;
    // Gives -1, or twice the end of the successors, plus 1 if no property needs a look. V8 would compile it twice if it
    // stood in the loop.
    const expandOne = (k, first, limit) => {
      const base = k * ${this.words.length}, last = lasts[k];
      ${lines(words, (w) => `const w${w} = input[base + ${w}];`)}
      ${lines(processes, unpack)}
      let at = first | 0, status = 0, waiting = 0, twins = ${linking ? 0 : this.tiesOf((p) => `id${p}`)};
      ${this.shape.renames ? `if (twins !== 0) ${twinsInline(this.words, 'twins')}` : ''}
      ${width === undefined ? lines(processes, (p) => this.allSteps(p)) : this.ampleSteps(width)}
      ${linking ? `rows[2 * k] = first; rows[2 * k + 1] = ((at - first) << ${STATUS_BITS}) | status;` : ''}
      transitions += ${processes.map((p) => `ways${p}`).join(' + ')} - waiting;
      postponed += waiting;
      statuses |= 1 << status;
      ${rootInline(
        processes.map((p) => `facts[(node${p} << 2) | 2]`),
        this.previous,
      )}
      return (at << 1) | settlesNothing(root, base);
    };
    return function expandLoop(count, capacity, batch) {
      // Plain steps do not look for room, so this leaves it for them.
      const limit = capacity - ${processes.length};
      let filled = 0, leftCount = 0;
      transitions = postponed = statuses = 0;
      for (let k = 0; k < count; k++) {
        const result = filled > limit ? -1 : expandOne(k, filled, limit);
        if (result < 0) left[leftCount++] = k;
        else if ((result & 1) === 0) left[leftCount++] = ~k;
        if (result >= 0) filled = result >> 1;
      }
      batch.count = filled;
      batch.transitions = transitions;
      batch.postponed = postponed;
      batch.statuses = statuses;
      return leftCount;
    };`;
  }

  /** A bit for each position whose local state is that of the one before it. */
  private tiesOf(idAt: (p: number) => string): string {
    const bits = this.previous.flatMap((before, p) => (before < 0 ? [] : `((${idAt(p)} === ${idAt(before)}) << ${p})`));
    return `(${['0', ...bits].join(' | ')})`;
  }

  private traits(p: number): string {
    return `
      const slot = facts[node${p} << 2], traits = facts[(node${p} << 2) | 1];
      if ((traits & ${NEW_CUT | (this.shape.linking ? BYZANTINE : 0)}) !== 0) return -1;
      if ((traits & ${AT_CUT}) !== 0) status |= ${SOME_CUT};`;
  }

  private lookUp(p: number): string {
    return `
      record${p} = findRecord(${p}, node${p}, base);
      if (record${p} < 0) return -1;
      ways${p} = records[record${p} + ${WAYS}];
      status |= records[record${p} + ${IS_SURE}] === 1 ? ${SOME_MOVE} : traits & ${UNFINISHED} ? ${SOME_BLOCKED} : 0;`;
  }

  /** The steps of a twin lead to the same representatives as those of the one before it. */
  private allSteps(p: number): string {
    const before = this.previous[p];
    return `
      let record${p} = 0, ways${p} = 0;
      step: {
        ${before < 0 ? '' : `if ((twins & ${1 << p}) !== 0) { ways${p} = ways${before}; break step; }`}
        ${this.traits(p)}
        if (slot === ${ENDED}) break step;
        ${this.shape.renames ? '' : this.plainStep(p)}
        ${this.lookUp(p)}
        ${this.recordedSteps(p)}
      }`;
  }

  private plainStep(p: number): string {
    return `if ((traits & ${SEES_CALLER | CHAINS}) === 0) {
      ${field('slot')}
      const before = (input[base + word] >> shift) & mask;
      ${findInline('steps', 'entry', `node${p}`, 'before', 'return -1')}
      const local = stepsCells[entry], after = stepsCells[entry + 1];
      if (local !== ${LISTED}) {
        if (after > mask) return -1;
        ${this.arrive(p, (w) => `w${w}`, '')}
        successors[at * ${this.words.length} + word] ^= (before ^ after) << shift;
        ${this.keep(p, footprintInline(`node${p}`, 'before', 'after'))}
        status |= ${SOME_MOVE};
        ways${p} = 1;
        break step;
      }
    }`;
  }

  private ampleSteps(width: number): string {
    const { processes, previous } = this;
    const equals = this.shape.renames ? [...new Set(this.shape.classOf)].map((first) => this.peersOf(first)) : [];
    const find = (p: number) => `
      let record${p} = ${NO_STEPS}, ways${p} = 0;
      {${this.traits(p)}
        if (slot !== ${ENDED}) {${this.lookUp(p)}}
      }`;
    const take = (p: number) => `
      if ((chosen & ${1 << p}) === 0) waiting += ways${p};
      else if (${previous[p] < 0 ? 'true' : `(twins & ${1 << p}) === 0 || (chosen & ${1 << previous[p]}) === 0`}) {
        ${this.recordedSteps(p)}
      }`;
    return `${lines(processes, find)}${selectInline(processes.length, width, equals)}${lines(processes, take)}`;
  }

  private recordedSteps(p: number): string {
    return `
      let item = records[record${p} + ${FIRST_STEP}], count = records[record${p} + ${STEPS}];
      if (at + count > limit) return -1;
      for (; count > 0; count--, item += ${FLIPS + this.words.length}) {
        const local = records[item + ${LOCAL}], flag = records[item + ${FLAGS}];
        if ((flag & ${OUTSIDE}) !== 0) return -1;
        ${this.arrive(p, (w) => `w${w} ^ records[item + ${FLIPS + w}]`, LABEL)}
        ${this.keep(p, `records[item + ${FOOTPRINT}]`)}
      }`;
  }

  private peersOf(p: number): number[] {
    const { classOf } = this.shape;
    return this.processes.filter((q) => classOf[q] === classOf[p]);
  }

  /** Stores the successor that has these words, once `p` has gone to `local` and its class is sorted again. */
  private arrive(p: number, word: (w: number) => string, label: string): string {
    const { linking } = this.shape;
    const peers = this.peersOf(p);
    const others = peers.filter((q) => q !== p);
    // The others are sorted, so the k-th of all is the new local state, clamped between two neighbours.
    const sorted = (q: number, k: number) =>
      `const new${q} = (local${k < others.length ? ` - above${others[k]}` : ''}${k > 0 ? ` - below${others[k - 1]}` : ''}) | 0;`;
    const place = (q: number) => `successors[at * ${this.words.length} + word${q}] ^= (new${q} ^ id${q}) << shift${q};`;
    const arrival = `${peers[0]}${others.map((q) => ` + ((id${q} - local) >>> 31)`).join('')}`;
    const ties = this.tiesOf((q) => (peers.includes(q) ? `new${q}` : `id${q}`));
    return `
      if (local > mask${p}) return -1;
      ${lines(others, distanceTo)}
      ${lines(peers, sorted)}
      ${lines(this.words, (w) => `let x${w} = ${word(w)};`)}
      ${this.shape.renames ? renameInline(this.words, p, arrival, ties) : ''}
      ${lines(this.words, (w) => `successors[at * ${this.words.length} + ${w}] = x${w};`)}
      ${lines(peers, place)}
      ${linking ? `labels[at] = ${this.shape.renames ? 'move' : `${p} | ((${arrival}) << ${POSITION_BITS})`}${label};` : ''}`;
  }

  /** Commuting steps spare a lookup only where every step is taken, and no slot is renamed. */
  private keep(p: number, footprint: string): string {
    if (this.shape.linking) return 'at++;';
    if (this.shape.renames || this.shape.width !== undefined) return 'signatures[at++] = 0;';
    return `${skipInline(this.peersOf(p), `id${p}`, footprint)} signatures[at] = signature; at = (at + (skip ^ 1)) | 0;`;
  }
}

/** There is no loop for layouts that it would not suit. */
export function expandLoopSource(shape: LoopShape): string | undefined {
  const { words, classOf, linking } = shape;
  // A label can only tell of a move among neighbours.
  if (linking && classOf.some((first, process) => first !== process && first !== classOf[process - 1]))
    return undefined;
  if (classOf.length > MAX_PROCESSES || words > MAX_WORDS) return undefined;
  return new LoopWriter(shape).source();
}

export function expandLoopNames({ classOf, words }: LoopShape): string[] {
  return [
    ...`${READ} ${REDUCING} ${WRITTEN}`.split(' '),
    ...classOf.flatMap((_, p) => ['nodes', 'word', 'shift', 'mask'].map((name) => `${name}${p}`)),
    ...Array.from({ length: words }, (_, w) => `naming${w}`),
  ];
}
