/** What the fault modes share. Each is a wrapper from type to type. */

import { NO_ARGS } from '../../model/environment.js';
import { protocolError } from '../../model/errors.js';
import {
  type ObjectType,
  type OperationContext,
  type Operations,
  objectType,
  type WrappedOutcome,
} from '../../model/object-type.js';
import type { Call, SharedMemory } from '../../model/shared.js';

export interface FaultSetting {
  /** What an object must call when it first deviates. Empty if the budget covers every object. */
  readonly charge: readonly Call[];
  readonly processes: number;
}

export interface Invoked {
  readonly operation: string;
  readonly args: readonly unknown[];
  readonly context: OperationContext;
}

/** A type with the operations of `type`, each of which does what `respond` says. */
export function deriveType<State>(
  type: ObjectType,
  initial: State,
  respond: (state: State, call: Invoked) => WrappedOutcome<State>[],
  events?: Operations<State>,
): ObjectType {
  if (type.events || type.onCrash || type.stabilize) {
    throw protocolError('An object that takes steps by itself or observes crashes cannot be given faults.');
  }
  const operations = Object.keys(type.operations).map((operation) => [
    operation,
    function (this: OperationContext, state: State, ...args: unknown[]) {
      return respond(state, { operation, args, context: this });
    },
  ]);
  return objectType({ initial, operations: Object.fromEntries(operations), seesCaller: type.seesCaller, events });
}

/** An outcome that takes a fault, which no fair run has to. It is possible only if `charge` goes through. */
export function deviation<State>(outcome: WrappedOutcome<State>, charge: readonly Call[]): WrappedOutcome<State> {
  return { ...outcome, optional: true, along: [...charge, ...(outcome.along ?? [])] };
}

/** The call that spends one of a new budget. It blocks once all is spent, which rules out the outcome that made it. */
export function chargeFor(memory: SharedMemory, name: string, budget: number): Call {
  const type = objectType({
    initial: 0,
    operations: { spend: (spent) => (spent < budget ? [{ state: spent + 1 }] : []) },
  });
  return { object: memory.addHidden(`[budget of ${name}]`, type, 'budget'), operation: 'spend', args: NO_ARGS };
}
