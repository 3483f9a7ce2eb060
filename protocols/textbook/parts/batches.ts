/** Universal constructions that agree on batches: Guerraoui and Kuznetsov, "Algorithms for Concurrent Systems". */
import {
  array,
  consensusObject,
  type Handles,
  param,
  processId,
  register,
  runScript,
  type Spec,
  type Steps,
  unboundedArray,
} from 'bivalent';
import { collect } from '../../parts/collect.js';

/** The `seq`-th call of process `i`. The types here have one operation, so a request need not name it. */
export interface Request {
  readonly i: number;
  readonly seq: number;
}

export const workloadParams = {
  n: param.integer(2, { min: 1, description: 'processes' }),
  ops: param.integer(2, { min: 1, description: 'operations of each process' }),
};

/** Each process makes the same call `ops` times. */
export function repeating(object: object, call: readonly [string, ...unknown[]], n: number, ops: number): Spec {
  return { processes: n, progress: ['wait-free'], process: () => runScript(object, [call], { times: ops }) };
}

/** Where a request first stands in `linearized`, or -1. It is also the result of a fetch-and-increment. */
export function positionOf({ i, seq }: Request, linearized: readonly Request[]): number {
  return linearized.findIndex((one) => one.i === i && one.seq === seq);
}

/** V - linearized, in the order of the processes. */
export function notYetIn(linearized: readonly Request[], V: readonly (Request | null)[]): Request[] {
  return V.filter((request) => request !== null).filter((request) => positionOf(request, linearized) < 0);
}

/** The shared objects of Figure 11.3. An entry of a batch is a request, with whatever its proposer has added. */
export function boundedObjects<Entry extends Request>(n: number) {
  return {
    REQ: array(n, register<Request | null>(null)),
    C: unboundedArray(consensusObject<Entry[]>()),
    S: array(n, register({ k: 1, linearized: [] as Entry[] })),
  };
}

interface BoundedOptions<Entry> {
  /** What to propose. By default the requests alone. */
  batchOf?(requests: Request[], linearized: readonly Entry[]): Steps<Entry[]>;
  readonly variant?: 'repaired' | 'printed';
}

/** Lines 12 to 21 of Figure 11.3. Gives a sequence that holds the caller's request, and its position there. */
export function* linearizeBounded<Entry extends Request>(
  { REQ, C, S }: Handles<ReturnType<typeof boundedObjects<Entry>>>,
  seq: number,
  { batchOf, variant }: BoundedOptions<Entry>,
): Steps<{ linearized: Entry[]; position: number }> {
  const i = yield* processId();
  yield* REQ[i].write({ i, seq }); // 12
  let { k, linearized } = (yield* collect(S)).reduce((best, one) => (one.k > best.k ? one : best)); // 13
  do {
    const requests = notYetIn(linearized, yield* collect(REQ)); // 15, 16
    const batch = batchOf ? yield* batchOf(requests, linearized) : (requests as Entry[]);
    const decided = yield* C[k].propose(batch); // 17
    linearized = [...linearized, ...decided]; // 18
    k++; // 19
  } while (positionOf({ i, seq }, linearized) < 0); // 20
  yield* S[i].write({ k: variant === 'printed' ? k + 1 : k, linearized }); // 21
  return { linearized, position: positionOf({ i, seq }, linearized) };
}
