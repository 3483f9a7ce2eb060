import type { Source } from '../model/run.js';
import type { SoughtLabel } from '../model/system.js';

/** A variable that a frame or a closure holds. */
export interface Slot {
  /** Its name in the protocol's source. Empty for a value that the language holds, such as half of a sum. */
  readonly name: string;
  /** A closure can reach it and it is reassigned, so it matters who else holds the same variable. */
  readonly aliasable?: boolean;
  /** It is declared at the top of a module, so there is only one. */
  readonly topLevel?: boolean;
  /** It belongs to an enclosing function. */
  readonly outer?: boolean;
}

/** A place where a generator suspends or a function is created, with the variables that matter there. */
export interface Site {
  readonly source: Source | undefined;
  readonly slots: readonly Slot[];
  /** Why state hides here that the slots do not show. */
  readonly opaque?: string;
  /** For a `yield*`: whether what follows is a method call, as a call on an object is. */
  readonly callsMethod?: boolean;
  /** For a class: the private fields that it declares. */
  readonly privates?: readonly string[];
  /** For an object literal: whether it has a getter or a setter. */
  readonly hasAccessors?: boolean;
  /** For a function: whether it takes its name from a computed key. */
  readonly namedByKey?: boolean;
}

/** How the result of a call is used: as what no generator is, so that one would have to run at once, or in unknown ways. */
export type Use = 'data' | 'steps' | 'unknown';

/** What the protocol's own files may do, that makes it worth a costly test. */
export interface Habits {
  /** See the order of an object's fields. */
  listsFields?: boolean;
  /** Use a part of Node that can answer differently each time. */
  reachesOut?: boolean;
  /** Make any object the prototype of another. */
  inherits?: boolean;
  /** Use `node:assert` or `console.assert`. */
  asserts?: boolean;
  /** Have a generator that yields values, and not only steps. */
  yieldsData?: boolean;
  /** Tell -0 from 0. */
  seesSignOfZero?: boolean;
}

/** A protocol file and its imports, bundled and instrumented. Plain data, so it can go to another thread or machine. */
export interface Program {
  /** The file or catalog id, as the caller gave it. */
  readonly name: string;
  /** The body of an async function that returns the file's exports. */
  readonly code: string;
  /** The same without instrumentation. */
  readonly plainCode: string;
  /** A digest of the files that the protocol's author wrote. */
  readonly digest: string;
  readonly habits: Habits;
  readonly sites: readonly Site[];
  /** The names that the code compares some `.at` with, or reads from some `.exposed`. */
  readonly soughtLabels: readonly SoughtLabel[];
  /** The origin of each line of `code`. */
  readonly lines: readonly (Source | null)[];
}

/** The name by which instrumented code reaches the runtime. */
export const RUNTIME = '$$bivalent';

/** The module from which a bundle takes what the running copy provides. */
export const KERNEL = 'bivalent:kernel';
