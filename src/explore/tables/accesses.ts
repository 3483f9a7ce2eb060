/** The access of each call: what it does to an object's state, by id. */
import { signName, signsSeen, traitsOf } from '../../model/assumptions.js';
import { applyCall } from '../../model/operation.js';
import type { Call } from '../../model/shared.js';
import { decode } from '../../model/value.js';
import type { Access, Effect } from './access.js';
import { callsAsText, parseCalls } from './call-text.js';
import { CellAccesses, type Workshop } from './cell-accesses.js';
import type { Dictionary } from './dictionary.js';
import type { Script } from './notebook.js';

/** The effects on whole objects are only a cache, so they are dropped when there are more than this. */
const MOST_KEPT = 500_000;

export class Accesses implements Workshop {
  private readonly byCall = new Map<string, { access: Access; users: number }>();
  private readonly caches: Map<number, readonly Effect[]>[] = [];
  private kept = 0;
  private count = 0;
  /** The processes of one configuration often call the same object, one after the other. */
  private last = { slot: -1, state: -1, text: '' };

  constructor(readonly dictionary: Dictionary) {}

  newId(): number {
    return this.count++;
  }

  /** It serves `process`, and all that share local states with it. */
  accessFor(call: Call, process: number): Access {
    const { object } = call;
    const slot = this.dictionary.slotOf(object);
    const key = `${slot} ${call.operation}${call.args}`;
    if (!object.cells) return this.once(key, (isShared) => this.onWhole(call, slot, isShared));
    const rootOf = (caller: number) =>
      this.once(`${key} ${object.type.seesCaller ? caller : ''}`, () => new CellAccesses(this, call, caller).root());
    if (!object.type.seesCaller || this.dictionary.isAlone(process)) return rootOf(process);
    // Which cells it touches depends on who calls.
    const effects = (caller: number) => [{ branch: rootOf(caller) }];
    return this.once(key, () => ({
      id: this.newId(),
      object,
      slot: this.dictionary.emptySlot,
      seesCaller: true,
      effects,
    }));
  }

  private once(key: string, make: (isShared: () => boolean) => Access): Access {
    let entry = this.byCall.get(key);
    if (!entry) {
      entry = { access: make(() => entry?.users !== 1), users: 0 };
      this.byCall.set(key, entry);
    }
    entry.users++;
    return entry.access;
  }

  private onWhole(call: Call, slot: number, isShared: () => boolean): Access {
    const { object } = call;
    const seesCaller = Boolean(object.type.seesCaller);
    const known = new Map<number, readonly Effect[]>();
    this.caches.push(known);
    const effects = (process: number, state: number) => {
      const key = seesCaller ? state * this.dictionary.emptySlot + process : state;
      const found = known.get(key) ?? this.recall(call, slot, process, state, key);
      if (!isShared() || known.has(key)) return found;
      if (++this.kept % MOST_KEPT === 0) for (const cache of this.caches) cache.clear();
      known.set(key, found);
      return found;
    };
    return {
      id: this.newId(),
      object,
      slot,
      seesCaller,
      hastens: traitsOf(object).hastens === call.operation,
      effects,
    };
  }

  /** `key` stands for the state, and for the caller if that matters. */
  private recall(call: Call, slot: number, process: number, state: number, key: number): Effect[] {
    const question = () => `${key} ${call.operation}${call.args}`;
    return this.dictionary.notebook.recall(slot, question, () => this.apply(call, slot, process, state), this.script);
  }

  private readonly script: Script<Effect[]> = {
    write: (effects) => JSON.stringify(effects.map((one) => ({ ...one, along: one.along && callsAsText(one.along) }))),
    read: (page) => {
      const effects: Effect[] = [];
      for (const { after, response, fault, optional, along: named, bound, duty, chance } of JSON.parse(page)) {
        const along = named && parseCalls(named, this.dictionary.system.memory);
        if (named && !along) return undefined;
        effects.push({ after, response, fault, optional, along, bound, duty, chance });
      }
      return effects;
    },
  };

  private apply(call: Call, slot: number, process: number, state: number): Effect[] {
    if (this.last.slot !== slot || this.last.state !== state)
      this.last = { slot, state, text: this.dictionary.textOf(slot, state) };
    const before = this.last.text;
    const effects = applyCall(call, before, process).map(
      ({ state: text, response, fault, optional, along, bound, duty, chance }) => {
        const after = text === before ? state : this.dictionary.idOf(slot, text);
        return { after, response, fault, optional, along, bound, duty, chance };
      },
    );
    this.lookForSigns(call, process, before);
    return effects;
  }

  lookForSigns({ object, operation, args }: Call, process: number, state: string): void {
    for (const assumption of traitsOf(object).assumptions ?? []) {
      for (const sign of assumption.signs ?? []) {
        const name = sign.operation === operation && signName(object.name, assumption, sign);
        if (!name || signsSeen(object.memory).has(name)) continue;
        const [before, given] = [state, args].map((text) => decode(text, { resolve: object.resolve }));
        if (sign.test.call(object.memory.contextOf(process), object.view(before), ...(given as unknown[])))
          signsSeen(object.memory).add(name);
      }
    }
  }
}
