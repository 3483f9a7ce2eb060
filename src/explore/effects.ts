/** What a call does to an object's state, by id. Many local states make the same call, and share the answer. */
import { signName, signsSeen, traitsOf } from '../model/assumptions.js';
import { applyCall, type Transition } from '../model/operation.js';
import type { Call } from '../model/shared.js';
import { decode } from '../model/value.js';
import type { Dictionary } from './dictionary.js';

export interface Effect extends Omit<Transition, 'state'> {
  /** The id of the object's state afterwards. */
  readonly after: number;
}

/** One call, however many local states make it. */
export interface SharedCall {
  readonly call: Call;
  readonly slot: number;
  users: number;
  readonly known: Map<number, readonly Effect[]>;
}

/** The answers are only a cache, so they are dropped when there are more than this. */
const MOST_KEPT = 500_000;

export class Effects {
  private readonly calls = new Map<string, SharedCall>();
  private kept = 0;
  /** The processes of one configuration often call the same object, one after the other. */
  private last = { slot: -1, state: -1, text: '' };

  constructor(private readonly dictionary: Dictionary) {}

  share(call: Call): SharedCall {
    const slot = this.dictionary.slotOf(call.object);
    const key = `${slot} ${call.operation}${call.args}`;
    const shared = this.calls.get(key) ?? { call, slot, users: 0, known: new Map() };
    if (shared.users++ === 0) this.calls.set(key, shared);
    return shared;
  }

  /** `key` stands for the state, together with the process if the object sees its caller. */
  of(shared: SharedCall, process: number, state: number, key: number): readonly Effect[] {
    const { call, slot, known } = shared;
    const cached = known.get(key);
    if (cached) return cached;
    if (this.last.slot !== slot || this.last.state !== state)
      this.last = { slot, state, text: this.dictionary.textOf(slot, state) };
    const before = this.last.text;
    const effects = applyCall(call, before, process).map(
      ({ state: text, response, fault, optional, along, bound, duty }) => {
        const after = text === before ? state : this.dictionary.idOf(slot, text);
        return { after, response, fault, optional, along, bound, duty };
      },
    );
    this.lookForSigns(call, process, before);
    if (shared.users === 1) return effects;
    if (++this.kept % MOST_KEPT === 0) for (const one of this.calls.values()) one.known.clear();
    known.set(key, effects);
    return effects;
  }

  private lookForSigns({ object, operation, args }: Call, process: number, state: string): void {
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
