/**
 * Mutual exclusion by tickets, from registers that each have one writer.
 *
 * Lamport, "A New Solution of Dijkstra's Concurrent Programming Problem". It gives mutual exclusion, and each process
 * gets in. Store buffers break it, and `bivalent fences` says where its two fences go.
 *
 * Tickets grow for ever, so each process enters `rounds` times. Without `choosing`, nobody waits for a process that is
 * still taking its ticket, and two get in.
 */
import { array, label, param, protocol, register } from 'bivalent';

export default protocol(
  {
    n: param.integer(2, { min: 1, description: 'processes' }),
    rounds: param.integer(1, { min: 1 }),
    memory: param.oneOf(['sc', 'tso', 'pso']),
    choosing: true,
  },
  (params, shared) => {
    const { n, rounds, memory } = params;
    const { choosing, number } = shared({ choosing: array(n, register(0)), number: array(n, register(0)) });
    return {
      processes: n,
      memory,
      invariants: { exclusion: ({ processes }) => processes.filter(({ at }) => at === 'critical').length <= 1 },
      progress: ['termination'],
      *process({ id: i }) {
        for (let round = 0; round < rounds; round++) {
          yield* choosing[i].write(1);
          let ticket = 1;
          for (let j = 0; j < n; j++) ticket = Math.max(ticket, 1 + (yield* number[j].read()));
          yield* number[i].write(ticket);
          yield* choosing[i].write(0);
          for (let j = 0; j < n; j++) {
            while (params.choosing && (yield* choosing[j].read()) !== 0);
            const isAhead = (other: number) => other !== 0 && (other < ticket || (other === ticket && j < i));
            while (isAhead(yield* number[j].read()));
          }
          yield* label('critical');
          yield* number[i].write(0);
        }
      },
    };
  },
);
