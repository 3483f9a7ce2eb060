/** A record of the calls that began and ended in the last step, for a game on the graph of configurations. */
import { calling, NO_ARGS, ownFields } from '../../model/environment.js';
import type { LocalState } from '../../model/local-state.js';
import { objectType } from '../../model/object-type.js';
import type { SharedObject } from '../../model/shared.js';

/** Which player it is for, which end of a call it is, and what a monitor is told of that. */
export type Entry = readonly [player: number, end: string, args: readonly unknown[]];

export interface Log {
  readonly underWay: readonly Entry[];
  readonly last: readonly Entry[];
}

export const STEP_LOG = objectType({
  initial: { underWay: [], last: [] } as Log,
  operations: {
    note: ({ underWay }, ...entry: Entry) => ({ state: { underWay: [...underWay, entry], last: [] } }),
    close: ({ underWay }) => ({ state: { underWay: [], last: underWay } }),
  },
});

/** A process that closes the log at the end of each step. */
export function logging(state: LocalState, log: SharedObject, first = true): LocalState {
  const own = { ...ownFields(state), resume: (response: string) => logging(state.resume(response), log, false) };
  const closes = state.resting && !first;
  return {
    ...calling(own, closes ? [{ object: log, operation: 'close', args: NO_ARGS }] : [], () => own),
    arrival: state.arrival,
  };
}
