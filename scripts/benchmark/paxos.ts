/** Single-decree Paxos with a step for each send and each reception. It has the states of peers/paxos.pml. */
import { identifiedChannels, protocol } from 'bivalent';

type Msg =
  | { type: 'prepare'; b: number }
  | { type: 'promise'; b: number; ab: number; av: number | null }
  | { type: 'accept'; b: number; v: number }
  | { type: 'accepted'; b: number };
export default protocol({ acceptors: 3, proposers: 2, bug: false }, ({ acceptors, proposers, bug }, shared) => {
  const { net } = shared({ net: identifiedChannels<Msg>() });
  const majority = Math.floor(acceptors / 2) + 1;
  function* acceptor() {
    let promised = -1,
      ab = -1,
      av: number | null = null;
    for (;;) {
      const { from, message: m } = yield* net.next();
      if (m.type === 'prepare' && m.b > promised) {
        promised = m.b;
        yield* net.send(from, { type: 'promise', b: m.b, ab, av });
      } else if (m.type === 'accept' && m.b >= promised) {
        [promised, ab, av] = [m.b, m.b, m.v];
        yield* net.send(from, { type: 'accepted', b: m.b });
      }
    }
  }
  function* proposer(b: number, v: number) {
    for (let a = 0; a < acceptors; a++) yield* net.send(a, { type: 'prepare', b });
    for (let got = 0, best = -1; got < majority; ) {
      const { message: m } = yield* net.next();
      if (m.type !== 'promise') continue;
      got++;
      if (!bug && m.ab > best) [best, v] = [m.ab, m.av as number];
    }
    for (let a = 0; a < acceptors; a++) yield* net.send(a, { type: 'accept', b, v });
    for (let got = 0; got < majority; ) if ((yield* net.next()).message.type === 'accepted') got++;
    return v;
  }
  return {
    processes: acceptors + proposers,
    invariants: {
      agreement: ({ processes }) => new Set(processes.filter((p) => p.done).map((p) => p.output)).size <= 1,
    },
    *process({ id }) {
      return id < acceptors ? yield* acceptor() : yield* proposer(id - acceptors, id);
    },
  };
});
