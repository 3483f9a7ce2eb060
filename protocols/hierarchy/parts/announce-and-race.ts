/** The shape that Herlihy's two-process protocols share: announce the input, race, and follow the winner. */
import { type Register, register, type Steps } from 'bivalent';

/** Where a process announces its input. */
export const announcement = register<number | null>(null);

/**
 * What the loser of a race decides: the first input that another process has announced, or failing that its own.
 * Between two processes this is `prefer[Q]`. Among more it is a guess, as the race does not tell who won.
 */
export function* rivalInput(prefer: Register<number | null>[], id: number, input: number): Steps<number> {
  for (let other = 0; other < prefer.length; other++) {
    if (other === id) continue;
    const value = yield* prefer[other].read();
    if (value !== null) return value;
  }
  return input;
}
