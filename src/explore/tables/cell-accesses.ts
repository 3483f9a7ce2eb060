/** A call on an object of cells, as a tree of accesses: one for each cell that it reads, and then for each it changes. */
import type { Anatomy } from '../../model/cells.js';
import type { Call } from '../../model/shared.js';
import { type CellFunction, type Leaf, type Progress, type Unfolded, unfold } from '../../model/unfolding.js';
import { encode } from '../../model/value.js';
import type { Access, Branch, Effect } from './access.js';
import type { Dictionary } from './dictionary.js';

const NO_RESPONSE = encode(undefined);

export interface Workshop {
  readonly dictionary: Dictionary;
  newId(): number;
}

/** An outcome of the call, before the state of the cell that was read last is known. */
interface Ending {
  readonly leaf: Leaf;
  /** What it does to that cell. */
  readonly own: CellFunction | undefined;
  readonly writes: readonly Access[];
}

export class CellAccesses {
  constructor(
    private readonly workshop: Workshop,
    private readonly call: Call,
    private readonly process: number,
  ) {}

  root(): Access {
    const start = { answers: [], path: [] };
    const first = this.unfold(start);
    if ('question' in first) return this.reading(first.question, start);
    const ways = this.waysOf(first, start, undefined);
    const slot = this.workshop.dictionary.emptySlot;
    return this.access(slot, (state) => this.effectsOf(ways, slot, state));
  }

  private unfold(progress: Progress): Unfolded {
    return unfold(this.call.object.cells as Anatomy, this.call, this.process, progress);
  }

  private access(slot: number, compute: (state: number) => (Effect | Branch)[]): Access {
    const known = new Map<number, (Effect | Branch)[]>();
    const effects = (_: number, state: number) =>
      known.get(state) ?? (known.set(state, compute(state)).get(state) as Effect[]);
    return { id: this.workshop.newId(), object: this.call.object, slot, seesCaller: false, effects };
  }

  private reading(question: CellFunction, progress: Progress): Access {
    const { dictionary } = this.workshop;
    const slot = dictionary.slotOfCell(this.call.object, question.key);
    const byAnswer = new Map<string, (Ending | Branch)[]>();
    return this.access(slot, (state) => {
      const answer = question.of(dictionary.textOf(slot, state));
      const next = { ...progress, answers: [...progress.answers, answer] };
      if (!byAnswer.has(answer)) byAnswer.set(answer, this.waysOf(this.unfold(next), next, question.key));
      return this.effectsOf(byAnswer.get(answer) as Ending[], slot, state);
    });
  }

  private writing(write: CellFunction): Access {
    const slot = this.workshop.dictionary.slotOfCell(this.call.object, write.key);
    return this.access(slot, (state) => [{ after: this.after(write, slot, state), response: NO_RESPONSE }]);
  }

  private after(write: CellFunction | undefined, slot: number, state: number): number {
    const { dictionary } = this.workshop;
    return write ? dictionary.idOf(slot, write.of(dictionary.textOf(slot, state))) : state;
  }

  private waysOf(unfolded: Unfolded, progress: Progress, key: string | undefined): (Ending | Branch)[] {
    if ('question' in unfolded) return [{ branch: this.reading(unfolded.question, progress) }];
    return unfolded.ways.flatMap((leaf, index) => {
      if (!leaf) {
        const inside = { ...progress, path: [...progress.path, index] };
        return this.waysOf(this.unfold(inside), inside, key);
      }
      const writes = leaf.writes.filter((write) => write.key !== key).map((write) => this.writing(write));
      return { leaf, own: leaf.writes.find((write) => write.key === key), writes };
    });
  }

  private effectsOf(ways: readonly (Ending | Branch)[], slot: number, state: number): (Effect | Branch)[] {
    return ways.map((way) => {
      if ('branch' in way) return way;
      const { response, fault, optional, along, bound, duty } = way.leaf;
      return {
        after: this.after(way.own, slot, state),
        response,
        fault,
        optional,
        along,
        bound,
        duty,
        writes: way.writes,
      };
    });
  }
}
