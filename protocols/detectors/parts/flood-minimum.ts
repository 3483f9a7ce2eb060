import { type Detector, messageRounds, type Shared, type Steps } from 'bivalent';

/** Bonnet and Raynal's flooding: in each round, keep the least of as many estimates as the detector says. */
export function floodMinimum(shared: Shared, rounds: number, detector: Detector<number>) {
  const { flood, aal } = shared({
    flood: messageRounds<{ est: number }>(rounds, ['est'], { eager: true }),
    aal: detector,
  });
  return function* propose(value: number): Steps<number> {
    for (let r = 1; r <= rounds; r++) {
      const { est } = yield* flood.enter(r);
      yield* est.broadcast(value);
      const [values] = yield* est.receiveWith(aal.query, (got, alive) => got.length >= alive);
      value = Math.min(...values);
    }
    return value;
  };
}
