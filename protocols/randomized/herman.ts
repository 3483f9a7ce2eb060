/**
 * Self-stabilization on an anonymous ring of odd size: tokens move at random, and two that meet vanish.
 *
 * Herman, "Probabilistic Self-Stabilization". From any configuration, one token is left with probability 1. The ring is
 * synchronous, so one process makes the moves of all, and a step is a round. It returns once the ring is stable.
 */
import { atomically, coin, objectType, param, protocol, register } from 'bivalent';

/** A station has a token if its bit equals that of the one before it. */
const hasToken = (x: readonly number[], i: number) => x[i] === x.at(i - 1);
const tokens = (x: readonly number[]) => x.filter((_, i) => hasToken(x, i)).length;

export default protocol(
  { n: param.integer(5, { min: 1, description: 'stations; it must be odd' }) },
  ({ n }, shared) => {
    const all = Array.from({ length: 2 ** n }, (_, bits) => Array.from({ length: n }, (_, i) => (bits >> i) & 1));
    const { ring } = shared({ ring: objectType({ ...register(all[0]), initialStates: all }) });

    function* round() {
      const x = yield* ring.read();
      const next: number[] = [];
      for (let i = 0; i < n; i++) next.push(hasToken(x, i) ? yield* coin([0, 1]) : x[(i + n - 1) % n]);
      yield* ring.write(next);
      return tokens(next);
    }

    return {
      processes: 1,
      invariants: { 'no-new-token': (before, after) => tokens(after.state(ring)) <= tokens(before.state(ring)) },
      progress: ['almost-sure-termination', 'termination'],
      *process() {
        while ((yield* atomically(round)) !== 1);
      },
    };
  },
);
