/** Protocols from the literature for built-in types, where no race finds them. `check` verifies each as any witness. */

export interface KnownProtocol {
  /** The most that it serves on the type's domain. */
  readonly processes: number;
  readonly theorem: string;
  readonly idea: string;
  /** The declarations beside `prefer`, given `type` and `n`. */
  readonly objects: Readonly<Record<string, string>>;
  /** What a process does once it has written its input to `prefer[id]`. */
  readonly code: readonly string[];
}

const HERLIHY = 'Herlihy, "Wait-Free Synchronization"';

export const KNOWN_PROTOCOLS: Readonly<Record<string, KnownProtocol>> = {
  'memory-move': {
    processes: Number.POSITIVE_INFINITY,
    theorem: `${HERLIHY}, the protocol for move`,
    idea: 'Each moves its own 1 along, and then clears those of all after it. The last whose 1 has arrived wins.',
    objects: { pairs: 'array(n, objectType({ ...type, initial: [1, 0] }))' },
    code: [
      'yield* pairs[id].move(0, 1);',
      'for (let other = id + 1; other < n; other++) yield* pairs[other].write(0, 0);',
      'let winner = n - 1;',
      'while ((yield* pairs[winner].read(1)) === 0) winner--;',
      'return yield* prefer[winner].read();',
    ],
  },
  'memory-swap': {
    processes: 5,
    theorem: `${HERLIHY}, the protocol for swap`,
    idea: 'One register holds the only 1, and the first to swap with it keeps that in a register of its own.',
    objects: { memory: 'objectType({ ...type, initial: [0, 0, 0, 0, 0, 1] })' },
    code: [
      'yield* memory.swap(id, 5);',
      'let winner = 0;',
      'while ((yield* memory.read(winner)) === 0) winner++;',
      'return yield* prefer[winner].read();',
    ],
  },
  'assignment-3': {
    processes: 3,
    theorem: `${HERLIHY}, the protocol for assignment to m registers`,
    idea: 'Each writes a register of its own and one that it shares with each other process, which shows who of the two came later.',
    objects: { memory: 'type' },
    code: [
      'const between = (p = 0, q = 0) => 2 + p + q;',
      'const others = [0, 1, 2].filter((other) => other !== id);',
      'yield* memory.assign([[id, 1], ...others.map((other) => [between(id, other), Number(id > other)])]);',
      'const begun = [id];',
      'for (const other of others) if ((yield* memory.read(other)) === 1) begun.push(other);',
      'let winner = id;',
      'for (const other of begun.slice(1)) {',
      '  if ((yield* memory.read(between(winner, other))) === Number(winner > other)) winner = other;',
      '}',
      'return yield* prefer[winner].read();',
    ],
  },
};
