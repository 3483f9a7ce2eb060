/**
 * Symmetry for the generated loop, where objects name processes. What becomes of their slots depends only on what those
 * hold, on who moved to where, and on which local states are then equal. This remembers recent answers of `Symmetry`.
 */
import type { Expander } from '../expander.js';
import type { Layout, Plan } from '../store/layout.js';
import type { Symmetry } from './symmetry.js';

const ENTRY_BITS = 17;
/** An entry is these, and then for each word: the bits of those slots before, and after. */
const [QUESTION, ANSWER, WORDS] = [0, 1, 2];
/** A question has a bit for each position that is tied with the one before, and then these. */
const [MOVER_SHIFT, ARRIVAL_SHIFT, OF_SUCCESSOR, OF_SOURCE] = [16, 20, 1 << 24, 1 << 25];

/** Declares `entry`, and runs `ifAbsent` unless that is about `question` and the words `name0`, `name1`, ... */
function findInline(words: readonly number[], question: string, name: string, ifAbsent: string): string {
  const keys = words.map((w) => `(${name}${w} & naming${w})`);
  return `
    const question = ${question};
    let hash = Math.imul(question, 0x85ebca6b);
    ${keys.map((key) => `hash = Math.imul(hash ^ (hash >>> 15) ^ ${key}, 0x9e3779b1);`).join('\n')}
    const entry = (hash >>> ${32 - ENTRY_BITS}) * ${WORDS + 2 * keys.length};
    if (((renamed[entry] ^ question) | ${keys.map((key, k) => `(renamed[entry + ${WORDS + 2 * k}] ^ ${key})`).join(' | ')}) !== 0) {
      ${ifAbsent}
    }`;
}

/** For generated code: sets `twins` to those of `ties` whose swap changes nothing in the words `w0`, `w1`, ... */
export function twinsInline(words: readonly number[], ties: string): string {
  const learn = 'renames.learnTwins(entry, question, input, base);';
  return `{${findInline(words, `${ties} | ${OF_SOURCE}`, 'w', learn)} twins = renamed[entry + ${ANSWER}]; }`;
}

/** For generated code: renames the words `x0`, `x1`, ... of a successor, and declares the `move` for its label. */
export function renameInline(words: readonly number[], mover: number, arrival: string, ties: string): string {
  const question = `${ties} | ((${arrival}) << ${ARRIVAL_SHIFT}) | ${(mover << MOVER_SHIFT) | OF_SUCCESSOR}`;
  const learn = `${words.map((w) => `successors[at * ${words.length} + ${w}] = x${w};`).join('')}
    if (!renames.learn(entry, question, input, base, local, at)) return -1;`;
  const update = (w: number) => `x${w} = (x${w} & ~naming${w}) | renamed[entry + ${WORDS + 2 * w + 1}];`;
  return `${findInline(words, question, 'x', learn)}
    ${words.map(update).join('\n')}
    const move = renamed[entry + ${ANSWER}];`;
}

export class RenameCache {
  cells = new Int32Array(0);
  private plan: Plan | undefined;
  /** For each word, the bits of the slots that name processes. */
  masks = new Int32Array(0);
  /** Where in the batch the configuration is that `symmetry` was given last. */
  private base = -1;

  constructor(
    private readonly expander: Expander,
    private readonly symmetry: Symmetry,
    private readonly layout: Layout,
  ) {}

  /** Must be called before each batch. */
  begin(): void {
    this.base = -1;
    if (this.plan === this.layout.plan) return;
    this.plan = this.layout.plan;
    const { words, places, naming } = this.plan;
    this.masks = new Int32Array(words);
    for (const [word, shift, width] of naming.map((slot) => places[slot]))
      this.masks[word] |= (2 ** width - 1) << shift;
    const length = naming.length === 0 ? 0 : (WORDS + 2 * words) << ENTRY_BITS;
    this.cells = length > this.cells.length ? new Int32Array(length) : this.cells.fill(0, 0, length);
  }

  learnTwins(entry: number, question: number, input: Int32Array, base: number): void {
    this.enter(input, base);
    let twins = 0;
    for (let process = 0; process < this.symmetry.order.length; process++)
      if (this.symmetry.hasTwinAmong(process, -1)) twins |= 1 << process;
    this.copy(input, base, entry + WORDS);
    this.cells[entry + QUESTION] = question;
    this.cells[entry + ANSWER] = twins;
  }

  /** The successor at `index` lacks its new local state. This tells whether its representative fits the layout. */
  learn(entry: number, question: number, input: Int32Array, base: number, local: number, index: number): boolean {
    const { expander, cells } = this;
    const mover = (question >> MOVER_SHIFT) & 15;
    const at = index * this.layout.words;
    this.enter(input, base);
    cells[entry + QUESTION] = 0;
    this.copy(expander.successors, at, entry + WORDS);
    if (!this.symmetry.canonicalize(expander.successors, at, mover, local)) return false;
    this.copy(expander.successors, at, entry + WORDS + 1);
    cells[entry + QUESTION] = question;
    cells[entry + ANSWER] = expander.tracking ? expander.labelFor(mover, 0) : 0;
    return true;
  }

  private enter(input: Int32Array, base: number): void {
    if (this.base === base) return;
    this.expander.look(input, base);
    this.symmetry.beginWith(this.expander.source, this.expander.ids);
    this.base = base;
  }

  private copy(packed: Int32Array, base: number, to: number): void {
    const { masks, cells } = this;
    for (let w = 0; w < masks.length; w++) cells[to + 2 * w] = packed[base + w] & masks[w];
  }
}
