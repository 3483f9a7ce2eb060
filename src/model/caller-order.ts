/**
 * A Set or Map lists the callers in it by process, which symmetry changes. So a predicate that reads one is also asked
 * with the callers renamed, and must give the same answer.
 */
import { traitsOf } from './assumptions.js';
import type { SharedObject } from './shared.js';
import { type Encoded, mentionsCaller, mentionsUnordered, renameCallers } from './value.js';

type Read = (object: SharedObject) => Encoded;

/** Only its own `quiescent` can read a network. */
export function ordersCallers(object: SharedObject, state: Encoded): boolean {
  return !traitsOf(object).traitors && mentionsCaller(state) && mentionsUnordered(state);
}

/** `read` with each class mirrored, and with each rotated by every amount. That puts each caller in each place. */
export function renamedReads(classOf: readonly number[], read: Read): Read[] {
  const classes = classOf.map((first) => [...classOf.keys()].filter((process) => classOf[process] === first));
  const moved = (move: (place: number) => number): Read => {
    const rename = (process: number) => {
      const members = classes[process];
      return members.at(move(members.indexOf(process)) % members.length) as number;
    };
    return (object) => renameCallers(read(object), rename, object.resolve);
  };
  const largest = Math.max(...classes.map(({ length }) => length));
  const rotations = Array.from({ length: largest - 1 }, (_, k) => moved((place) => place + k + 1));
  return largest > 2 ? [...rotations, moved((place) => -1 - place)] : rotations;
}
