/**
 * The n-recording test of Delporte-Gallet, Fatourou, Fauconnier and Ruppert, "When Is Recoverable Consensus Harder Than
 * Consensus?". A response is lost in a restart, so the state alone must tell which team went first.
 */
import { evenTeams, joined, NOTHING, type Rules, sizeOf, viewsOf } from './race.js';
import type { TypeTable } from './type-table.js';

/** `read` is the call that tells the whole state. Without it a race proves nothing, but the lack of one does. */
export function recording(table: TypeTable, read: number | undefined): Rules {
  return {
    options: table.calls.length,
    *raceOf(entry) {
      const everyone = entry.calls.map((_, process) => 1 << process);
      // For each state that some of the calls can lead to: who may have been first.
      const firsts = new Map<number, number>();
      for (const process of entry.calls.keys()) {
        const views = yield* viewsOf(table, entry, 'state', process);
        if (!views) return undefined;
        for (const view of views) firsts.set(view.seen, (firsts.get(view.seen) ?? 0) | view.firsts);
      }
      const states = Array.from(firsts, ([seen, who]) => ({ response: NOTHING, seen, firsts: who }));
      const groups = joined(everyone, states);
      // If a team can get back to the start, the other has one member.
      const back = firsts.get(entry.start);
      const alone = groups.find((group) => sizeOf(group) === 1 && !(group & (back ?? 0)));
      const second = back === undefined ? evenTeams(groups)[1] : alone;
      if (groups.length === 1 || !second) return undefined;
      const views = states.map(({ seen, firsts: who }) => ({
        response: NOTHING,
        seen: read === undefined ? seen : table.moves(seen, read)[0].response,
        winner: Number((who & second) !== 0),
      }));
      const seats = entry.calls.map((call, process) => ({ call, team: (second >> process) & 1, views }));
      const observer = read === undefined ? 'state' : { probe: read };
      return { start: entry.start, observer, seats, recording: { returns: back !== undefined } };
    },
  };
}
