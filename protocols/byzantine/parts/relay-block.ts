/** One block of Lemma 3.2 in Malkhi, Merritt, Reiter and Taubenfeld, "Objects shared by Byzantine processes". */
import { type Action, array, type Handles, type Steps, stickyBit } from 'bivalent';
import { writesOfBit } from './byzantine.js';

/** `x` is private to the members. Each member writes its own bit of `r`, which everyone can read. */
export function relayBlock(size: number) {
  return { x: stickyBit(), r: array(size, stickyBit()) };
}

type Block = Handles<ReturnType<typeof relayBlock>>;

/** A member offers its value, and publishes the one that stuck. */
export function* relay({ x, r }: Block, member: number, value: number): Steps<number> {
  yield* x.write(value);
  const stuck = (yield* x.read()) as number;
  yield* r[member].write(stuck);
  return stuck;
}

/** Reads the public bits again and again until t + 1 show the same value. */
export function* blockValue({ r }: Block, t: number): Steps<number> {
  for (;;) {
    const count = [0, 0];
    for (const bit of r) {
      const value = yield* bit.read();
      if (value !== null && ++count[value] > t) return value;
    }
  }
}

export function accessOf({ x, r }: Block, member: number): Action<unknown>[] {
  return [...writesOfBit(x), ...writesOfBit(r[member])];
}
