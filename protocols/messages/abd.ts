/**
 * ABD: an atomic register with one writer, replicated on servers of which a minority may crash.
 *
 * Attiya, Bar-Noy and Dolev, "Sharing Memory Robustly in Message-Passing Systems", Journal of the ACM 42(1), 1995, in
 * its version with unbounded timestamps. It is linearizable, and each call ends. Clients and servers are separate
 * processes here. With `bug`, a reader does not write back, so a later read can give an older value.
 */
import {
  identifiedChannels,
  implementation,
  linearizable,
  observed,
  onMessage,
  param,
  protocol,
  register,
} from 'bivalent';

type Copy = { time: number; value: number };
type Request = { type: 'get' } | { type: 'put'; copy: Copy };
/** `phase` numbers the requests of a client, and a reply repeats it. */
type Message = (Request | { type: 'reply'; copy?: Copy }) & { phase: number };

export default protocol(
  {
    servers: param.integer(3, { min: 1 }),
    readers: param.integer(2, { min: 1 }),
    writes: param.integer(1, { min: 1 }),
    reads: param.integer(1, { min: 1, description: 'By each reader' }),
    crashes: param.integer(0, { min: 0 }),
    bug: param.boolean(false, { description: 'A reader does not write back what it has read' }),
  },
  ({ servers, readers, writes, reads, crashes, bug }, shared) => {
    const abd = implementation(register(0), { net: identifiedChannels<Message>() }, ({ net }, self) => {
      const variables = () => self.locals({ phase: 0, time: 0 });
      function* communicate(request: Request) {
        const phase = ++(yield* variables()).phase;
        yield* net.send(yield* self.members('server'), { ...request, phase });
        return yield* net.quorum(Math.floor(servers / 2) + 1, { type: 'reply', phase });
      }
      return {
        *serve() {
          let copy: Copy = { time: 0, value: 0 };
          yield* onMessage(net, function* ({ from, message }) {
            const { phase } = message;
            if (message.type !== 'put') return yield* net.send(from, { type: 'reply', phase, copy });
            if (message.copy.time > copy.time) copy = message.copy;
            yield* net.send(from, { type: 'reply', phase });
          });
        },
        *write(value: number) {
          yield* communicate({ type: 'put', copy: { time: ++(yield* variables()).time, value } });
        },
        *read() {
          const copies = (yield* communicate({ type: 'get' })).flatMap(({ message }) => message.copy ?? []);
          const copy = copies.reduce((a, b) => (b.time > a.time ? b : a));
          if (!bug) yield* communicate({ type: 'put', copy });
          return copy.value;
        },
      };
    });
    const { r } = shared({ r: observed(abd, { linearizable }) });
    return {
      crashes,
      progress: ['termination'],
      roles: {
        server: {
          count: servers,
          server: true,
          interchangeable: true,
          *process() {
            yield* r.serve();
          },
        },
        writer: {
          count: 1,
          *process() {
            for (let value = 1; value <= writes; value++) yield* r.write(value);
          },
        },
        reader: {
          count: readers,
          interchangeable: true,
          *process() {
            for (let k = 0; k < reads; k++) yield* r.read();
          },
        },
      },
    };
  },
);
