/** What the fault modes share. Each is a wrapper from type to type. */

import { NO_ARGS } from '../../model/environment.js';
import { type OperationContext, objectType, type WrappedOutcome } from '../../model/object-type.js';
import type { Call, SharedMemory } from '../../model/shared.js';

export interface FaultSetting {
  /** What an object must call when it first deviates. Empty if the budget covers every object. */
  readonly charge: readonly Call[];
  readonly processes: number;
  /** Whether a property may compare the object's state at two moments of a run, and so see when it changes. */
  readonly timed: boolean;
}

export interface Invoked {
  readonly operation: string;
  readonly args: readonly unknown[];
  readonly context: OperationContext;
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
