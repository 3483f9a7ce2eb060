/**
 * The phases that Figures 8 and 9 share in Arévalo, Fernández Anta, Imbs, Jiménez and Raynal, "Failure detectors in
 * homonymous distributed systems". Line numbers are those of Figure 9. ⊥ is `null`.
 */
import { type Action, type Bag, choose, type Detector, type Handle, type HomonymousLeader, type Steps } from 'bivalent';

export type Estimate = number | null;
export type Coord = { id: number; est: number };

export interface Sender {
  broadcast<Message>(bag: Pick<Bag<Message>, 'broadcast'>, message: Message): Steps;
}

/** Lines 10-14: leaders wait for their homonyms, and take the least estimate of those. */
export function* coordinate(coord: Bag<Coord>, D: Handle<Detector<HomonymousLeader>>, id: number, est: number) {
  const own = (got: Coord[]) => got.filter((message) => message.id === id).map((message) => message.est);
  const [heard] = yield* coord.receiveWith(
    () => D.query(),
    (got, { leader, multiplicity }) => leader !== id || own(got).length >= multiplicity,
  );
  return own(heard).length > 0 ? Math.min(...own(heard)) : est;
}

/** Lines 16-18: a leader's estimate spreads. */
export function* phase0<Reading>(
  sender: Sender,
  ph0: Bag<number>,
  query: () => Action<Reading>,
  leads: (reading: Reading) => boolean,
  est: number,
): Steps<number> {
  const [heard] = yield* ph0.receiveWith(query, (got, reading) => leads(reading) || got.length > 0);
  if (heard.length > 0) est = yield* choose(new Set(heard));
  yield* sender.broadcast(ph0, est);
  return est;
}

/** Lines 50-53: the one value among the estimates of Phase 2, if there is one, and whether ⊥ is absent. */
export function outcomeOf(estimates: readonly Estimate[]): { value: Estimate; decides: boolean } {
  const values = [...new Set(estimates)].filter((est) => est !== null);
  if (values.length !== 1) return { value: null, decides: false };
  return { value: values[0], decides: !estimates.includes(null) };
}
