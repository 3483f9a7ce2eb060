/** A hidden object that takes the calls on others, as a heap and store buffers do. Traces and properties look through it. */
import type { Transition } from './operation.js';
import type { HeapContents } from './run.js';
import type { Configuration } from './semantics.js';
import type { Call, SharedObject } from './shared.js';
import type { Encoded } from './value.js';

export interface Accessed {
  readonly call: Call;
  readonly before: Encoded;
  readonly transition: Transition;
}

/** The numbers by which one run knows the nodes of a heap, and how many it has given out. No future depends on them. */
export interface Aliases {
  readonly numbers: readonly number[];
  readonly used: number;
}

export interface Facade {
  readonly object: SharedObject;
  /** The calls that the protocol made, for one on `object`. */
  show(access: Accessed, before: Configuration): { shown: Accessed[]; aliases?: Aliases };
  /** Set if it also holds the states of the others. */
  readonly keeper?: Keeper;
}

export interface Keeper {
  holds(object: SharedObject): boolean;
  /** The state of an object that it holds, in one of its own. */
  stateIn(own: Encoded, object: SharedObject): Encoded;
  /** Something that a process shows, with the names of the run in it. */
  named<Shown>(shown: Shown, configuration: Configuration, process: number): Shown;
  /** The objects that have left their initial states, and the nodes. */
  contents(configuration: Configuration): { objects: Map<SharedObject, Encoded>; heap: HeapContents };
}

/** Whether a name or a value has a node of a heap in it. */
export function mentionsNode(text: string): boolean {
  return text.includes('[#');
}

/** The state of an object, wherever it is kept. */
export function stateThrough(object: SharedObject, read: (object: SharedObject) => Encoded): Encoded {
  const { facade } = object.memory;
  return facade?.keeper?.holds(object) ? facade.keeper.stateIn(read(facade.object), object) : read(object);
}
