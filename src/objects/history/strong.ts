/**
 * Golab, Higham and Woelfel, "Linearizable Implementations Do Not Suffice for Randomized Distributed Computation": the
 * linearization of a run is a prefix of that of each extension. So a player must keep to one of those that `linearizable`
 * keeps. It loses nothing by ordering calls only when one of them returns.
 */
import type { AnyObjectType } from '../../model/declaration.js';
import { protocolError } from '../../model/errors.js';
import { guarded } from '../../model/guard.js';
import type { Player } from '../../model/property.js';
import type { SharedMemory } from '../../model/shared.js';
import { decode, encode } from '../../model/value.js';
import { games, hear, type Monitor, VIOLATED } from '../monitor.js';
import { commitments, linearizable } from './linearizable.js';
import type { Log } from './step-log.js';

function linearizer(type: AnyObjectType, memory: SharedMemory, own: number): Player {
  const condition = linearizable(type);
  const read = (text: string) => decode(text, { resolve: memory.resolve, frozen: true });
  return {
    starts: commitments(condition.initial).map(encode),
    answers: (position, process, log) =>
      guarded('The specification', () => {
        let [states, bound]: [unknown[], string?] = [[read(position)]];
        for (const [player, end, args] of (read(log) as Log).last) {
          if (player !== own) continue;
          const heard = states.map((state) => hear(condition, memory.contextOf(process), state, end, args));
          bound ??= heard.find((one) => one.bound)?.bound;
          states = heard.flatMap(({ state }) => (state === VIOLATED ? [] : commitments(state)));
        }
        return { positions: [...new Set(states.map(encode))].sort(), bound };
      }),
  };
}

function refuseWrapper(): never {
  throw protocolError('stronglyLinearizable is about all runs at once, so it must be given to observed() directly.');
}

/** The object is strongly linearizable with respect to `type`, in the runs that this protocol has. Use it as `linearizable`. */
export function stronglyLinearizable(type: AnyObjectType): Monitor {
  linearizable(type);
  const made = { initial: null, invoke: refuseWrapper, respond: refuseWrapper };
  games.set(made, (_, memory, own) => linearizer(type, memory, own));
  return made;
}

games.set(stronglyLinearizable, linearizer);
