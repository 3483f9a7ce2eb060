/** Finds the duties that are enabled for each process, and those that a step is offered, as the walker goes through it. */
import { canBeEnabled } from '../../model/local-state.js';
import type { Encoded } from '../../model/value.js';
import { IGNORED, LEEWAY, OPTIONAL, PATIENT, type StepFlags, SURE, VOID } from './step-flags.js';

const NONE: readonly Encoded[] = [];

/** A choice or call in the step under way. */
interface Fork {
  /** The duties of its own outcomes, or of the tasks that it picks from. */
  own: readonly Encoded[];
  picksTask: boolean;
  /** Those that lie ahead on each of its ways so far. */
  ahead: readonly Encoded[] | undefined;
  /** How many offers were known when its latest way began. */
  offers: number;
}

export class Duties {
  /** Each list of duties that was enabled somewhere. */
  readonly lists: (readonly Encoded[])[] = [NONE];
  private readonly numbers = new Map<string, number>();
  private readonly forks: Fork[] = [];
  /** The duties that a call offers, and the successors that make the call. */
  private readonly offers: { duties: readonly Encoded[]; first: number; end: number }[] = [];
  /** The duties that cannot be avoided from the fork that was left last. */
  private last = NONE;

  constructor(private readonly flags: StepFlags) {}

  begin(): void {
    this.last = NONE;
    if (this.forks.length + this.offers.length > 0) this.forks.length = this.offers.length = 0;
  }

  enter(): void {
    this.forks.push({ own: NONE, picksTask: false, ahead: undefined, offers: this.offers.length });
  }

  addWay(flags: number, rest: number): void {
    const fork = this.forks[this.forks.length - 1];
    const { last } = this;
    const leeway = flags & LEEWAY;
    this.last = NONE;
    if (leeway === IGNORED) this.offers.length = fork.offers;
    fork.offers = this.offers.length;
    if (leeway === IGNORED || rest === VOID || (leeway === PATIENT && flags & OPTIONAL)) return;
    const { task, duties = NONE } = this.flags.notesOf(flags);
    fork.picksTask = task !== undefined;
    const own = fork.picksTask ? last : duties;
    if (own.length > 0 && rest === SURE && !(flags & OPTIONAL)) fork.own = [...fork.own, ...own];
    fork.ahead = last.length === 0 ? NONE : (fork.ahead?.filter((duty) => last.includes(duty)) ?? last);
  }

  /** The successors from `first` up to `end` go through this fork. */
  leave(prospect: number, first: number, end: number): void {
    const { own, picksTask, ahead = NONE } = this.forks.pop() as Fork;
    if (prospect !== SURE) return;
    this.last = picksTask || ahead.length === 0 ? own : [...own, ...ahead];
    if (!picksTask && own.length > 0) this.offers.push({ duties: own, first, end });
  }

  /**
   * Gives the number of the list that is enabled. Notes what else each step is offered in its flags, which lie `stride`
   * apart from `start` on.
   */
  end(steps: Int32Array, start: number, stride: number): number {
    const enabled = this.last.length > 0 ? this.last.filter(canBeEnabled) : NONE;
    for (const { duties, first, end } of this.offers) {
      const offers = duties.filter((duty) => !enabled.includes(duty));
      if (offers.length === 0) continue;
      const noted = this.flags.of(0, { offers });
      for (let at = start + first * stride; at < start + end * stride; at += stride)
        steps[at] = this.flags.join(steps[at], noted);
    }
    if (enabled.length === 0) return 0;
    const key = enabled.join('\n');
    if (!this.numbers.has(key)) this.numbers.set(key, this.lists.push(enabled) - 1);
    return this.numbers.get(key) as number;
  }
}
