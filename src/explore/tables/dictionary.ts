/**
 * The numbering that turns a configuration into a vector of small integers. The vector has one slot for each process
 * and one for each object or cell that the search has met. An initial state is 0, so a new slot changes no vector.
 */

import { type Anatomy, splitState } from '../../model/cells.js';
import { MAX_OBJECTS } from '../../model/declaration.js';
import { protocolError } from '../../model/errors.js';
import { type LocalState, trustingKeys } from '../../model/local-state.js';
import type { SharedObject } from '../../model/shared.js';
import type { System } from '../../model/system.js';
import type { Encoded } from '../../model/value.js';
import type { Interner } from './interner.js';
import { MergeLog } from './merge-log.js';
import { Notebook } from './notebook.js';

/** Processes, hidden objects and declared objects together stay below this. */
export const MAX_SLOTS = MAX_OBJECTS + 1024;

/** The domain of the objects' names. Slot s has domain s + 1, or shares that of the first process of its class. */
const NAMES = 0;
const SEES_CALLER = 'sees caller';
/** Between the name of an object and the key of a cell. No encoded value holds it. */
const CELL = '\0';

export interface Local {
  readonly state: LocalState;
  readonly input: Encoded;
}

/** How to reach a local state: from the one with id `origin`, or from the start if that is -1. */
export interface History {
  readonly origin: number;
  readonly responses: readonly Encoded[];
}

export class Dictionary {
  /** A slot that always holds 0, for what touches no object. Those of the objects follow it. */
  readonly emptySlot: number;
  readonly log = new MergeLog();
  readonly notebook = new Notebook();
  private readonly slots = new Map<SharedObject, number>();
  /** The local states that this thread has built, for each class. */
  private readonly locals: Local[][];

  constructor(
    readonly system: System,
    readonly interner: Interner,
  ) {
    this.emptySlot = system.processes;
    this.locals = system.codeOf.map(() => []);
  }

  get slotCount(): number {
    return this.emptySlot + 1 + this.interner.sizeOf(NAMES);
  }

  /** Whether no other process has the same local states. */
  isAlone(process: number): boolean {
    const { codeOf } = this.system;
    return codeOf.indexOf(codeOf[process]) === codeOf.lastIndexOf(codeOf[process]);
  }

  /** How many ids the slot's values have so far. */
  sizeOf(slot: number): number {
    return this.interner.sizeOf(this.domainOf(slot));
  }

  /** That of an object of cells only stands for it, and always holds 0. */
  slotOf(object: SharedObject): number {
    let slot = this.slots.get(object);
    if (slot === undefined) {
      slot = this.addSlot(object.name, Boolean(object.type.seesCaller), object.initial);
      this.slots.set(object, slot);
    }
    return slot;
  }

  slotOfCell(object: SharedObject, key: Encoded): number {
    const { initial } = object.cells as Anatomy;
    this.slotOf(object);
    return this.addSlot(object.name + CELL + key, Boolean(object.type.seesCaller), initial);
  }

  /** The slot of the cell of the same object that has another key. */
  slotBeside(slot: number, key: Encoded): number {
    return this.addSlot(this.nameOf(slot) + CELL + key, this.seesCaller(slot), this.textOf(slot, 0));
  }

  /** The slots that hold an object's state, each with its part. Cells in their initial state are left out. */
  partsOf(object: SharedObject, state: Encoded): [slot: number, text: Encoded][] {
    if (!object.cells) return [[this.slotOf(object), state]];
    return splitState(object.cells, state, object.resolve).map(([key, text]) => [this.slotOfCell(object, key), text]);
  }

  /** The name of the object that a slot belongs to. */
  nameOf(slot: number): string {
    const name = this.interner.textOf(NAMES, slot - this.emptySlot - 1);
    return name.includes(CELL) ? name.slice(0, name.lastIndexOf(CELL)) : name;
  }

  /** The slot of that object. */
  wholeOf(slot: number): number {
    return this.emptySlot + 1 + this.interner.lookUp(NAMES, this.nameOf(slot));
  }

  /** The key of a cell. Any other slot has none. */
  keyOf(slot: number): Encoded | undefined {
    const name = this.interner.textOf(NAMES, slot - this.emptySlot - 1);
    return name.includes(CELL) ? name.slice(name.lastIndexOf(CELL) + 1) : undefined;
  }

  /** Whether the states in an object's slot may mention processes. */
  seesCaller(slot: number): boolean {
    return this.interner.noteOf(NAMES, slot - this.emptySlot - 1) === SEES_CALLER;
  }

  /** The id of an object's state. */
  idOf(slot: number, state: Encoded): number {
    return this.interner.intern(this.domainOf(slot), state);
  }

  /** An object's state, or a process's input and key. */
  textOf(slot: number, id: number): string {
    return this.interner.textOf(this.domainOf(slot), id);
  }

  /** For a process's slot, it is the same in every search. */
  hashOf(slot: number, id: number): number {
    return this.interner.hashOf(this.domainOf(slot), id);
  }

  /** The input, if configurations hold it. */
  keptInput({ input }: Local): Encoded | undefined {
    return this.system.keepsInputs ? input : undefined;
  }

  textOfLocal(local: Local): string {
    return `${this.keptInput(local) ?? ''} ${local.state.key}`;
  }

  /** The id of a local state. The first history that reaches it is kept, for other threads to replay. */
  idOfLocal(process: number, local: Local, history: History): number {
    const { origin, responses } = history;
    const note = JSON.stringify([origin, origin < 0 ? local.input : '', responses]);
    const id = this.interner.intern(this.domainOf(process), this.textOfLocal(local), note);
    const first = this.system.codeOf[process];
    this.locals[first][id] ??= local;
    this.log.note(first, id, local, history, this.locals[first][id].state !== local.state);
    return id;
  }

  /** The id that a text has in a slot, or -1. */
  lookUp(slot: number, text: string): number {
    return this.interner.lookUp(this.domainOf(slot), text);
  }

  /** The first history that reached a local state. `input` is set only if that begins at the start. */
  historyOf(process: number, id: number): History & { readonly input: Encoded } {
    const [origin, input, responses] = JSON.parse(this.interner.noteOf(this.domainOf(process), id));
    return { origin, input, responses };
  }

  localOf(process: number, id: number): Local {
    const known = this.locals[this.system.codeOf[process]];
    const missing: (History & { at: number; input: Encoded })[] = [];
    for (let at = id; at >= 0 && !known[at]; at = missing[missing.length - 1].origin) {
      missing.push({ at, ...this.historyOf(process, at) });
    }
    for (const { at, origin, input, responses } of missing.reverse()) {
      const from = origin < 0 ? { state: this.system.start(process, input), input } : known[origin];
      const follow = () => responses.reduce((state, response) => state.resume(response), from.state);
      const local = { ...from, state: trustingKeys(follow) };
      if (this.textOfLocal(local) !== this.textOf(process, at)) {
        throw protocolError('The protocol acted differently in another thread. It must be deterministic.');
      }
      known[at] = local;
    }
    return known[id];
  }

  private addSlot(name: string, seesCaller: boolean, initial: Encoded): number {
    const slot = this.emptySlot + 1 + this.interner.intern(NAMES, name, seesCaller ? SEES_CALLER : '');
    if (slot >= MAX_SLOTS) throw protocolError(`A protocol can use at most ${MAX_OBJECTS} shared objects and cells.`);
    this.idOf(slot, initial);
    return slot;
  }

  private domainOf(slot: number): number {
    return 1 + (slot < this.emptySlot ? this.system.codeOf[slot] : slot);
  }
}
