/**
 * `Expander.expand`, written out for one layout, so that shifts and masks are constants and a configuration stays in
 * registers. It handles a configuration only if each step from it is already in the tables, fits the layout and meets
 * no new bound, and the adversary cannot hold up a step that has a way through. It leaves all others to the expander.
 */

import { SOME_BLOCKED, SOME_CUT, SOME_MOVE } from './expander.js';
import { footprintInline, skipInline } from './reduction/commuting.js';
import { DOES_COMPLETE, IS_OPTIONAL, NOTED, POSITION_BITS, STATUS_BITS } from './store/edge-store.js';
import type { Plan } from './store/layout.js';
import { findInline } from './tables/pair-table.js';
import {
  BOUNDED,
  BRANCH,
  COMPLETES,
  HELD,
  IGNORED,
  LEEWAY,
  NOTES_SHIFT,
  OPTIONAL,
  PATIENT,
  SOME_DUE,
  SOME_HELD,
  SOME_OUTCOME,
  SOME_SURE,
  SOME_WAY,
  SURE,
  VOID,
} from './tables/step-flags.js';
import { AT_CUT, BYZANTINE, ENDED, LISTED, NEW_CUT, RULES_OUT, SEES_CALLER, UNFINISHED } from './tables/step-tables.js';

export interface Batch {
  /** How many successors there are. Those that are certain to be found anyway are only counted as transitions. */
  count: number;
  transitions: number;
  /** Bit s is set if some configuration has status s. */
  statuses: number;
}

/**
 * What the loop works on, in this order, and then the resting nodes of each process.
 * - `input` holds the configurations, and `lasts` the signature of the step that first led to each.
 * - `steps` is the step tables' entries. `roots`, `tree` and `questions` are those of the property table.
 * - `left` gets those that it did not expand, as their number, or whose properties are unknown, as its complement.
 * - If edges are recorded, `labels` and `rows` are as in the edge store, counted from the batch's start.
 *   Otherwise `signatures` gets that of each step.
 * - `locals` and `flags` are scratch space, with room for as many successors as `successors` and `labels` have.
 */
const READ = 'input lasts facts steps stepsCells lists fields roots tree treeCells questions';
const WRITTEN = 'left rows successors labels signatures locals flags';

/** Expands `count` configurations, and gives the number of entries in `left`. */
export type ExpandLoop = (count: number, capacity: number, batch: Batch) => number;

/** An appearance key holds the appearance of every process in this many bits. */
export const KEY_BITS = 22;

const MAX_PROCESSES = 12;
const MAX_WORDS = 16;

const lines = <T>(items: readonly T[], text: (item: T, k: number) => string) => items.map(text).join('\n');

const field = (slot: string) =>
  `const word = fields[${slot} << 2], shift = fields[(${slot} << 2) | 1], mask = fields[(${slot} << 2) | 2];`;

/** How far the new local state is above that of process `q`, and how far below as a negative number, without a branch. */
const distanceTo = (q: number) =>
  `const gap${q} = (local - id${q}) | 0, below${q} = gap${q} & (gap${q} >> 31), above${q} = gap${q} ^ below${q};`;

/**
 * Like `Expander.follow`. It stores the ends of a step from successor `at` on, and gives where they end, or -1. The new
 * local states go to `locals`, for the caller to put in place, and the footprints to `signatures`. It sets `prospect`.
 */
function followSource(allWords: readonly number[], processes: number): string {
  const names = allWords.map((w) => `w${w}`);
  const changed = allWords.map((w) => `w${w} ^ (word === ${w} ? change : 0)`);
  const end = (local: string, flags: string) => `
    if (at >= limit) return -1;
    ${lines(changed, (word, w) => `successors[at * ${allWords.length} + ${w}] = ${word};`)}
    locals[at] = ${local};
    signatures[at] = touched;
    flags[at++] = ${flags};`;
  const read = (slot: string) => `${field(slot)}
    const state = ((${names.reduce((rest, name, w) => `word === ${w} ? ${name} : ${rest}`)}) >>> shift) & mask;`;
  const keyOf = (node: string) => `facts[(${node} << 2) | 1] & ${SEES_CALLER} ? state * ${processes} + process : state`;
  return `let prospect = ${SURE}, weighed = 0;
  const follow = (process, node, before, footprint, at, limit, ${names}) => {
    const slot = facts[node << 2];
    ${read('slot')}
    const key = ${keyOf('node')};
    ${findInline('steps', 'entry', 'node', 'key', 'return -1')}
    if (stepsCells[entry] !== ${LISTED}) {
      if (stepsCells[entry + 1] > mask) return -1;
      const after = stepsCells[entry + 1], change = (state ^ after) << shift;
      const touched = footprint | ${footprintInline('node', 'state', 'after')};
      ${end('stepsCells[entry]', 'before')}
      prospect = ${SURE};
      return at;
    }
    const list = stepsCells[entry + 1];
    weighed = 0;
    if (lists[list] > 0) at = followList(process, node, list, state, before, footprint, at, limit, ${names});
    if (weighed === ${SOME_OUTCOME | SOME_WAY | SOME_SURE | SOME_HELD}) return -1;
    const isVoid = weighed === 0 ? (facts[(node << 2) | 1] & ${RULES_OUT}) !== 0 : weighed === ${SOME_OUTCOME};
    prospect = weighed & ${SOME_SURE} ? ${SURE} : isVoid ? ${VOID} : ${HELD};
    return at;
  };
  const followList = (process, node, list, held, before, footprint, at, limit, ${names}) => {
    let weights = 0;
    for (let item = list + 1, left = lists[list]; left > 0 && at >= 0; left--, item += 3) {
      const target = lists[item], after = lists[item + 1], own = lists[item + 2];
      if (own === ${BRANCH}) {
        const inner = ~target;
        ${read('after')}
        ${findInline('steps', 'entry', 'inner', 'state', 'return -1')}
        const more = stepsCells[entry + 1];
        if (lists[more] === 0) continue;
        at = followList(process, inner, more, state, before, footprint | facts[(node << 2) | 3], at, limit, ${names});
        weights |= weighed;
        continue;
      }
      const slot = facts[node << 2];
      ${field('slot')}
      const leeway = own & ${LEEWAY}, all = before | (own ^ leeway);
      if (after > mask || (all & ${BOUNDED}) !== 0) return -1;
      const change = (held ^ after) << shift;
      const touched = footprint | ${footprintInline('node', 'held', 'after')};
      if (target < 0) at = follow(process, ~target, all, touched, at, limit, ${changed});
      else {${end('target', 'all')}
        prospect = ${SURE};
      }
      weights |= ${SOME_OUTCOME};
      if (leeway === ${IGNORED} || prospect === ${VOID}) continue;
      weights |= ${SOME_WAY};
      if (prospect === ${HELD}) weights |= leeway === ${PATIENT} ? 0 : ${SOME_HELD};
      else if ((own & ${OPTIONAL}) === 0) weights |= leeway === 0 ? ${SOME_SURE} : ${SOME_SURE | SOME_DUE};
    }
    weighed = weights;
    return at;
  };`;
}

/** Like `PropertyTable.answerFor`, from a node of its tree. It gives 1 if the answer is known to be the empty one. */
const SETTLES_NOTHING = `const settlesNothing = (node, base) => {
    while (node < questions.length) {
      const slot = questions[node];
      if (slot <= 0) return slot === ~0 ? 1 : 0;
      ${field('slot')}
      const state = (input[base + word] >>> shift) & mask;
      ${findInline('tree', 'edge', 'node', 'state', 'return 0')}
      node = treeCells[edge];
    }
    return 0;
  };`;

function source({ words, places }: Plan, classOf: readonly number[], linking: boolean): string {
  const processes = [...classOf.keys()];
  const allWords = Array.from({ length: words }, (_, w) => w);
  const bits = Math.floor(KEY_BITS / processes.length);
  const mask = (p: number) => 2 ** places[p][2] - 1;

  const step = (p: number) => {
    const peers = processes.filter((q) => classOf[q] === classOf[p]);
    const others = peers.filter((q) => q !== p);
    const twin = linking ? undefined : peers[peers.indexOf(p) - 1];
    // The others are sorted, so the k-th of all is the new local state, clamped between two neighbours.
    const sorted = (k: number) =>
      `(local${k < others.length ? ` - above${others[k]}` : ''}${k > 0 ? ` - below${others[k - 1]}` : ''})`;
    const changes = (w: number) =>
      peers.map((q, k) => (places[q][0] === w ? ` ^ ((${sorted(k)} ^ id${q}) << ${places[q][1]})` : '')).join('');
    const arrival = `${peers[0]}${others.map((q) => ` + ((id${q} - local) >>> 31)`).join('')}`;
    const arrive = (word: (w: number) => string, label: string) => `
      if (local > ${mask(p)}) return -1;
      ${lines(others, distanceTo)}
      ${lines(allWords, (w) => `successors[at * ${words} + ${w}] = ${word(w)}${changes(w)};`)}
      ${linking ? `labels[at] = ${p} | ((${arrival}) << ${POSITION_BITS})${label};` : ''}`;
    const keep = (footprint: string) =>
      linking
        ? 'at++;'
        : `${skipInline(peers, `id${p}`, footprint)} signatures[at] = signature; at = (at + (skip ^ 1)) | 0; skipped += skip;`;
    const label = [
      [`flag & ${OPTIONAL}`, IS_OPTIONAL],
      [`flag & ${COMPLETES}`, DOES_COMPLETE],
      [`flag >> ${NOTES_SHIFT}`, NOTED],
    ].map(([test, bit]) => ` | (${test} ? ${bit} : 0)`);
    return `
      let plain${p} = false;
      step: {
        ${twin === undefined ? '' : `if (id${p} === id${twin} && plain${twin}) { plain${p} = true; skipped++; break step; }`}
        const slot = facts[node${p} << 2], traits = facts[(node${p} << 2) | 1];
        if ((traits & ${NEW_CUT | (linking ? BYZANTINE : 0)}) !== 0) return -1;
        if ((traits & ${AT_CUT}) !== 0) status |= ${SOME_CUT};
        if (slot === ${ENDED}) break step;
        if ((traits & ${SEES_CALLER}) === 0) {
          ${field('slot')}
          const before = (input[base + word] >>> shift) & mask;
          ${findInline('steps', 'entry', `node${p}`, 'before', 'return -1')}
          const local = stepsCells[entry], after = stepsCells[entry + 1];
          if (local !== ${LISTED}) {
            if (after > mask) return -1;
            ${arrive((w) => `w${w}`, '')}
            successors[at * ${words} + word] ^= (before ^ after) << shift;
            ${keep(footprintInline(`node${p}`, 'before', 'after'))}
            status |= ${SOME_MOVE};
            plain${p} = true;
            break step;
          }
        }
        const end = follow(${p}, node${p}, 0, 0, at, limit, ${allWords.map((w) => `w${w}`)});
        if (end < 0) return -1;
        let optional = ${OPTIONAL};
        for (let from = at; from < end; from++) {
          const local = locals[from], flag = flags[from];
          optional &= flag;
          ${arrive((w) => `successors[from * ${words} + ${w}]`, label.join(''))}
          ${keep('signatures[from]')}
        }
        status |= optional === 0 ? ${SOME_MOVE} : traits & ${UNFINISHED} ? ${SOME_BLOCKED} : 0;
      }`;
  };

  return `${followSource(allWords, processes.length)}
  ${SETTLES_NOTHING}
  let spared = 0, statuses = 0;
  // Gives -1, or twice the end of the successors, plus 1 if no property needs a look. V8 would compile it twice if it
  // stood in the loop.
  const expandOne = (k, first, limit) => {
    const base = k * ${words}, last = lasts[k];
    ${lines(allWords, (w) => `const w${w} = input[base + ${w}];`)}
    ${lines(
      processes,
      (p) => `
      const id${p} = (w${places[p][0]} >>> ${places[p][1]}) & ${mask(p)};
      if (id${p} >= nodes${p}.length) return -1;
      const node${p} = (nodes${p}[id${p}] - 1) | 0;
      if (node${p} < 0) return -1;`,
    )}
    let at = first | 0, skipped = 0, status = 0;
    ${lines(processes, step)}
    ${linking ? `rows[2 * k] = first; rows[2 * k + 1] = ((at - first) << ${STATUS_BITS}) | status;` : ''}
    spared += skipped;
    statuses |= 1 << status;
    ${lines(processes, (p) => `const looks${p} = facts[(node${p} << 2) | 2];`)}
    const fits = (${processes.map((p) => `looks${p}`).join(' | ')}) >> ${bits} === 0;
    const root = fits ? roots[${processes.map((p) => `(looks${p} << ${p * bits})`).join(' | ')}] : 0;
    return (at << 1) | settlesNothing(root, base);
  };
  return function expandLoop(count, capacity, batch) {
    // Plain steps do not look for room, so this leaves it for them.
    const limit = capacity - ${processes.length};
    let filled = 0, leftCount = 0;
    spared = statuses = 0;
    for (let k = 0; k < count; k++) {
      const result = filled > limit ? -1 : expandOne(k, filled, limit);
      if (result < 0) left[leftCount++] = k;
      else if ((result & 1) === 0) left[leftCount++] = ~k;
      if (result >= 0) filled = result >> 1;
    }
    batch.count = filled;
    batch.transitions = filled + spared;
    batch.statuses = statuses;
    return leftCount;
  };`;
}

/** `classOf` has the classes that are kept sorted. There is no loop for layouts that it would not suit. */
export function expandLoopSource(plan: Plan, classOf: readonly number[], linking: boolean): string | undefined {
  // A label can only tell of a move among neighbours.
  if (linking && classOf.some((first, process) => first !== process && first !== classOf[process - 1]))
    return undefined;
  const renames = plan.naming.length > 0 && classOf.some((first, process) => first !== process);
  if (renames || classOf.length > MAX_PROCESSES || plan.words > MAX_WORDS || plan.places.length === 0) return undefined;
  return source(plan, classOf, linking);
}

export function expandLoopArrays(processes: number): string[] {
  return [...`${READ} ${WRITTEN}`.split(' '), ...Array.from({ length: processes }, (_, p) => `nodes${p}`)];
}
