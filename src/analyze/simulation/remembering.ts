import { ownFields } from '../../model/environment.js';
import type { LocalState } from '../../model/local-state.js';
import type { System } from '../../model/system.js';
import type { Encoded } from '../../model/value.js';

/** Beyond this many local states, those of earlier runs are forgotten. */
const KEPT_STATES = 100_000;

function lookUp<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as Value;
}

/** A system whose processes run their code once for each local step. It drops arrivals, which only liveness needs. */
export function remembering(system: System): System {
  const automata = new Map<LocalState, Map<string, LocalState>>();
  let size = 0;

  function remember(state: LocalState, known: Map<string, LocalState>): LocalState {
    const make = (): LocalState => {
      const successors = new Map<Encoded, LocalState>();
      size++;
      return {
        ...ownFields(state),
        resume: (response) => lookUp(successors, response, () => remember(state.resume(response), known)),
      };
    };
    // The key of a failure does not say which assert it was.
    return state.resting && !state.unmerged && !state.failure ? lookUp(known, state.key, make) : make();
  }

  return {
    ...system,
    start(process, input) {
      if (size > KEPT_STATES) {
        automata.clear();
        size = 0;
      }
      const first = system.start(process, input);
      return remember(
        first,
        lookUp(automata, first, () => new Map()),
      );
    },
  };
}
