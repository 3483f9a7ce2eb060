/**
 * Anonymous consensus with ◇N and a correct majority, in rounds that propose and then lock a value.
 *
 * Li, "A Formal Model of Anonymous Systems", Algorithm 2 and Theorem 2.9. It needs the `floor` of a remark in
 * Section 2.2: nobody waits for fewer than n - t messages. The axioms of ◇N alone do not give that.
 */
import { type Bag, decide, detectors, messageRounds, param, protocol } from 'bivalent';
import { crashParams, roundCap } from '../parts/crash-params.js';
import { correctConsensus } from './parts/correct-consensus.js';

type Messages = { propose: number; lock: [lock: number | null, v: number] };

export default protocol(
  {
    ...crashParams(3, 1),
    rounds: roundCap(2),
    floor: param.boolean(true, { description: 'counts are at least n - t' }),
  },
  ({ n, t, rounds, floor }, shared) => {
    const { net, count } = shared({
      net: messageRounds<Messages>(rounds, ['propose', 'lock'], { eager: true }),
      count: detectors.eventualCount({ min: floor ? n - t : 1 }),
    });
    function* enough<Message>(bag: Bag<Message>) {
      return (yield* bag.receiveWith(count.query, (got, alive) => got.length >= alive))[0];
    }
    return {
      processes: n,
      anonymous: true,
      crashes: t,
      task: correctConsensus(),
      progress: ['termination'],
      *process({ input: v }) {
        let decided = false;
        for (let r = 1; ; r++) {
          const { propose, lock } = yield* net.enter(r);
          yield* propose.broadcast(v);
          const proposed = yield* enough(propose);
          v = Math.min(...proposed);
          yield* lock.broadcast([Math.max(...proposed) === v ? v : null, v]);
          if (decided) return yield* net.close();
          const locks = yield* enough(lock);
          const locked = locks.flatMap(([w]) => w ?? []);
          v = Math.min(...(locked.length > 0 ? locked : locks.map(([, w]) => w)));
          decided = locked.length === locks.length && Math.max(...locked) === v;
          if (decided) yield* decide(v);
        }
      },
    };
  },
);
