/** The register of Attiya, Bar-Noy and Dolev, with a step for each reception. */
import {
  identifiedChannels,
  implementation,
  linearizable,
  objectType,
  observed,
  onMessage,
  protocol,
  runScript,
  until,
} from 'bivalent';

type Msg = { type: 'get' | 'got' | 'put' | 'ack'; op: number; ts?: number; v?: number };
// register(0) has no operation in which to start the server, so the type gets an idle one.
const served = objectType({
  initial: 0,
  operations: {
    read: (s) => ({ state: s, response: s }),
    write: (_, v: number) => ({ state: v }),
    serve: (s) => ({ state: s }),
  },
});
export default protocol({ n: 3, readers: 1, reads: 2, bug: false }, ({ n, readers, reads, bug }, shared) => {
  const abd = implementation(served, { net: identifiedChannels<Msg>() }, ({ net }, self) => {
    const vars = () => self.locals({ ts: 0, v: 0, op: 0, replies: [] as Msg[] });
    function* phase(m: Omit<Msg, 'op'>) {
      const my = yield* vars();
      my.replies = [];
      yield* net.broadcast({ ...m, op: ++my.op });
      yield* until(() => my.replies.length > n / 2);
      return my.replies;
    }
    return {
      *serve() {
        const my = yield* vars();
        yield* onMessage(net, function* ({ from, message: m }) {
          if (m.type === 'get') yield* net.send(from, { type: 'got', op: m.op, ts: my.ts, v: my.v });
          else if (m.type === 'put') {
            if ((m.ts as number) > my.ts) [my.ts, my.v] = [m.ts as number, m.v as number];
            yield* net.send(from, { type: 'ack', op: m.op });
          } else if (m.op === my.op) my.replies.push(m);
        });
      },
      *write(v: number) {
        yield* phase({ type: 'put', ts: (yield* vars()).op + 1, v });
      },
      *read() {
        const { ts, v } = (yield* phase({ type: 'get' })).reduce((a, b) =>
          (b.ts as number) > (a.ts as number) ? b : a,
        );
        if (!bug) yield* phase({ type: 'put', ts, v });
        return v;
      },
    };
  });
  const { r } = shared({ r: observed(abd, { linearizable }) });
  return {
    processes: n,
    *process({ id }) {
      yield* r.serve();
      if (id === 0) yield* r.write(1);
      else if (id <= readers) yield* runScript(r, [['read']], { times: reads });
    },
  };
});
