/** What the search keeps of a step, beside where it leads, in one integer. */
import type { Chance } from '../../model/chance.js';
import type { Turn } from '../../model/flips.js';
import type { Encoded } from '../../model/value.js';
import { PairTable } from './pair-table.js';

/** No fair run has to take it. */
export const OPTIONAL = 1;
/** Its successor does not fit the layout. */
export const OUTSIDE = 2;
/** The process completes an operation in it. */
export const COMPLETES = 4;
/** Its notes have a bound. */
export const BOUNDED = 8;
/** Only in the step tables, on one way to go on from a choice or a call: its `Leeway`. */
export const [FREE, DUE, PATIENT, IGNORED] = [0, 16, 32, 48];
export const LEEWAY = 48;
/** Only in the step tables, alone: the ways on from the target count as ways of the same call. */
export const BRANCH = 64;
/** The bits from here on number the step's notes. */
export const NOTES_SHIFT = 7;

const BITS = (1 << NOTES_SHIFT) - 1;

/** The rest of a step: the adversary cannot hold it up, or can, or no run goes that way. */
export const [SURE, HELD, VOID] = [0, 1, 2];

/** What the ways on from one point of a step add up to, as bits. */
export const [SOME_WAY, SOME_SURE, SOME_DUE, SOME_HELD] = [1, 2, 4, 8];
/** The call has an outcome, if only one that no run can take. */
export const SOME_OUTCOME = 16;

/** What one way adds to that. */
export function weightOf(flags: number, rest: number): number {
  const leeway = flags & LEEWAY;
  if (leeway === IGNORED || rest === VOID) return 0;
  if (rest === HELD) return leeway === PATIENT ? SOME_WAY : SOME_WAY | SOME_HELD;
  return flags & OPTIONAL ? SOME_WAY : SOME_WAY | SOME_SURE | (leeway === FREE ? 0 : SOME_DUE);
}

export function prospectOf(weights: number, ifNone: number): number {
  if (weights & SOME_DUE || (weights & (SOME_SURE | SOME_HELD)) === SOME_SURE) return SURE;
  return weights === 0 ? ifNone : weights === SOME_OUTCOME ? VOID : HELD;
}

export interface Notes {
  /** The task that takes the step, if the process has several. */
  readonly task?: string;
  readonly abandoned?: readonly string[];
  /** The duties of strong fairness that it meets. */
  readonly duties?: readonly Encoded[];
  /** Those that its calls offer, unless they are enabled where it begins. Only the expander fills this in. */
  readonly offers?: readonly Encoded[];
  /** Why it leaves behaviour out. */
  readonly bound?: string;
  /** These two are kept only where chances count. In the step tables, on one side of a flip: its chance. */
  readonly chance?: Chance;
  /** On a step that has a flip: the way that it takes at each fork. */
  readonly route?: readonly Turn[];
}

function concat<T>(first: readonly T[] | undefined, second: readonly T[] | undefined): readonly T[] | undefined {
  return first && second ? [...first, ...second] : (first ?? second);
}

export class StepFlags {
  private readonly notes: Notes[] = [{}];
  private readonly numbers = new Map([['{}', 0]]);
  private readonly merged = new PairTable(0);

  /** Whether no step so far has had a task or a duty of its own. */
  plain = true;

  of(bits: number, { task, abandoned, duties, offers, bound, chance, route }: Notes): number {
    const notes = { task, abandoned, duties, offers, bound, chance, route };
    const key = JSON.stringify(notes);
    if (!this.numbers.has(key)) this.numbers.set(key, this.notes.push(notes) - 1);
    if (task !== undefined || duties) this.plain = false;
    return bits | (bound === undefined ? 0 : BOUNDED) | ((this.numbers.get(key) as number) << NOTES_SHIFT);
  }

  notesOf(flags: number): Notes {
    return this.notes[flags >> NOTES_SHIFT];
  }

  /** The flags of a step that has two parts. */
  join(first: number, second: number): number {
    if (first >> NOTES_SHIFT === 0 || second >> NOTES_SHIFT === 0) return first | second;
    let at = this.merged.find(first, second);
    if (at < 0) {
      const [a, b] = [this.notesOf(first), this.notesOf(second)];
      const notes = {
        task: a.task ?? b.task,
        abandoned: concat(a.abandoned, b.abandoned),
        duties: concat(a.duties, b.duties),
        offers: concat(a.offers, b.offers),
        bound: a.bound ?? b.bound,
        chance: a.chance ?? b.chance,
        route: a.route ?? b.route,
      };
      at = this.merged.add(first, second, this.of((first | second) & BITS, notes));
    }
    return this.merged.cells[at];
  }
}
