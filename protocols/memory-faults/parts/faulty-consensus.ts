/** Consensus that survives faulty registers: Afek, Greenberg, Merritt and Taubenfeld, Section 6. */
import {
  type Action,
  array,
  consensus,
  consensusObject,
  type Declaration,
  type Derived,
  implementation,
  objectType,
  processId,
  register,
  reliable,
  type Shared,
  type Spec,
  type Steps,
} from 'bivalent';
import { upTo } from '../../parts/range.js';
import { type Budgets, memoryFaults } from './memory-faults.js';

export interface Proposable<T = number> {
  propose(value: T): Steps<T> | Action<T>;
}

/** What the stages of Figure 7 do to shared memory. Stages and copies count from 0. */
interface StageMemory {
  markValid(stage: number, copy: number, value: number): Action<unknown>;
  vote(stage: number, value: number): Action<number>;
  isMarked(stage: number, copy: number, value: number): Action<number>;
}

interface Design {
  readonly f: number;
  readonly stages: number;
  readonly copies: number;
}

/** Figure 7, with 0 and 1 for its -1 and +1. */
export function* voteInStages(memory: StageMemory, { f, stages, copies }: Design, input: number): Steps<number> {
  let x = input;
  for (let i = 0; i < stages; i++) {
    for (let j = 0; j < copies; j++) yield* memory.markValid(i, j, x);
    const vote = yield* memory.vote(i, x);
    // Only reads are left out here, and only those that cannot change x.
    let count = 0;
    for (let j = 0; x !== vote && count + copies - j > f; j++) {
      count += yield* memory.isMarked(i, j, vote);
      if (count > f) x = vote;
    }
  }
  return x;
}

/** `valid` holds, for each value, the number of stages in which it is valid: the paper's vminus and vplus. */
interface Packed {
  readonly decide: number | null;
  readonly valid: readonly number[];
}

function packedRegister(stages: number) {
  const levels = upTo(stages + 1);
  const pairs = levels.flatMap((minus) => levels.map((plus) => [minus, plus]));
  return objectType({
    initial: { decide: null, valid: [0, 0] } as Packed,
    states: [null, 0, 1].flatMap((decide) => pairs.map((valid) => ({ decide, valid }))),
    operations: {
      raise: ({ decide, valid }, value: number, level: number) => ({
        state: { decide, valid: valid.with(value, Math.max(valid[value], level)) },
      }),
      vote: ({ decide, valid }, value: number) => ({
        state: { decide: decide ?? value, valid },
        response: decide ?? value,
      }),
      reaches: (state, value: number, level: number) => ({ state, response: state.valid[value] >= level ? 1 : 0 }),
    },
    readOnly: ['reaches'],
  });
}

/** Theorem 6.1.5: binary consensus from 2f + 1 read-modify-write registers, for one call by each process. */
export function packedConsensus(f: number, copies = 2 * f + 1) {
  return implementation(consensusObject(), { r: array(copies, packedRegister(f + 1)) }, ({ r }) => {
    const memory: StageMemory = {
      markValid: (stage, copy, value) => r[copy].raise(value, stage + 1),
      vote: (stage, value) => r[stage].vote(value),
      isMarked: (stage, copy, value) => r[copy].reaches(value, stage + 1),
    };
    return { propose: (value: number) => voteInStages(memory, { f, stages: f + 1, copies }, value) };
  });
}

/**
 * Consensus on any values but `null`, for one call by each of `n` processes. They publish their values in reliable
 * registers, and agree bit by bit on whose to take. Every call returns, whatever the `binary` objects answer.
 */
export function multivaluedConsensus<T = number>(n: number, binary: Declaration) {
  const base = {
    published: array(n, reliable(register<T | null>(null))),
    bit: array(Math.ceil(Math.log2(n)), binary as Derived<Proposable>),
  };
  return implementation(consensusObject<T>(), base, ({ published, bit }) => ({
    *propose(input: T) {
      let owner = yield* processId();
      let value = input;
      yield* published[owner].write(value);
      for (let k = 0; k < bit.length; k++) {
        const agreed = yield* bit[k].propose((owner >> k) & 1);
        if (agreed === ((owner >> k) & 1)) continue;
        // Whoever proposed the winning bit stood for a process that has published and fits the bits so far.
        for (let other = (owner % 2 ** k) + (agreed << k); other < n; other += 2 ** (k + 1)) {
          const found = yield* published[other].read();
          if (found === null) continue;
          owner = other;
          value = found;
          break;
        }
      }
      return value;
    },
  }));
}

/** Each of `n` processes proposes one of `values`. */
export function proposeOnce(
  construction: Derived<Proposable>,
  params: Budgets & { readonly n: number },
  shared: Shared,
  values = [0, 1],
): Spec {
  const { x } = shared({ x: construction });
  return {
    processes: params.n,
    task: consensus(values),
    progress: ['wait-free'],
    faults: memoryFaults(x, params),
    *process({ input }) {
      return yield* x.propose(input);
    },
  };
}
