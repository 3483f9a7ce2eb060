/** What the search keeps of a step, beside where it leads, in one integer. */
import type { Encoded } from '../model/value.js';
import { PairTable } from './pair-table.js';

/** No fair run has to take it. */
export const OPTIONAL = 1;
/** Its successor does not fit the layout. */
export const OUTSIDE = 2;
/** The process completes an operation in it. */
export const COMPLETES = 4;
/** Its notes have a bound. */
export const BOUNDED = 8;
/** The bits from here on number the step's notes. */
export const NOTES_SHIFT = 4;

const BITS = (1 << NOTES_SHIFT) - 1;

export interface Notes {
  /** The task that takes the step, if the process has several. */
  readonly task?: string;
  readonly abandoned?: readonly string[];
  /** The duties of strong fairness that it meets. */
  readonly duties?: readonly Encoded[];
  /** Why it leaves behaviour out. */
  readonly bound?: string;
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

  of(bits: number, { task, abandoned, duties, bound }: Notes): number {
    const notes = { task, abandoned, duties, bound };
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
        bound: a.bound ?? b.bound,
      };
      at = this.merged.add(first, second, this.of((first | second) & BITS, notes));
    }
    return this.merged.cells[at];
  }
}
