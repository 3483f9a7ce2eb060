/** Puts the state of an object together for a predicate, from its slot or from those of its cells. */
import { joinCells } from '../../model/cells.js';
import type { SharedObject } from '../../model/shared.js';
import type { Encoded } from '../../model/value.js';
import type { Layout, Plan } from '../store/layout.js';
import type { Dictionary } from './dictionary.js';

export class StateReader {
  /** For each object of cells that was read: the slots of those that can have left their initial state. */
  private readonly cells = new Map<SharedObject, number[]>();
  private plan: Plan | undefined;

  constructor(
    private readonly dictionary: Dictionary,
    private readonly layout: Layout,
  ) {}

  /** `idAt` is asked for each slot that the state depends on. */
  stateOf(object: SharedObject, idAt: (slot: number) => number): Encoded {
    const { dictionary } = this;
    const textAt = (slot: number) => dictionary.textOf(slot, idAt(slot));
    if (!object.cells) return textAt(dictionary.slotOf(object));
    if (!this.cells.has(object)) this.cells.set(object, this.cellsOf(object));
    const slots = this.cells.get(object) as number[];
    const cells = slots.map((slot): [Encoded, Encoded] => [dictionary.keyOf(slot) as Encoded, textAt(slot)]);
    return joinCells(object.cells, cells, object.resolve);
  }

  /** Whether an object that was read has gained cells, which voids what was learned from the others. It says so once. */
  isOutdated(): boolean {
    if (this.plan === this.layout.plan) return false;
    this.plan = this.layout.plan;
    const outdated = [...this.cells].some(([object, slots]) => this.cellsOf(object).join() !== slots.join());
    if (outdated) this.cells.clear();
    return outdated;
  }

  private cellsOf({ name }: SharedObject): number[] {
    const { dictionary } = this;
    return this.layout.plan.places.flatMap(([, , width], slot) =>
      width > 0 && slot > dictionary.emptySlot && dictionary.nameOf(slot) === name && dictionary.keyOf(slot)
        ? slot
        : [],
    );
  }
}
