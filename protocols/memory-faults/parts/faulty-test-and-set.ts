/** Test-and-set that survives one faulty register: Afek, Greenberg, Merritt and Taubenfeld, Section 5. 0 is a win. */
import {
  type Action,
  array,
  type Declaration,
  type Derived,
  implementation,
  linearizable,
  observed,
  type Shared,
  type Spec,
  type Steps,
  testAndSet,
} from 'bivalent';
import { type Budgets, memoryFaults } from './memory-faults.js';

export interface TestAndSet {
  testAndSet(): Steps<number> | Action<number>;
}

type Several = readonly TestAndSet[];

/** Tries all three registers, and wins with two. */
export function* bestOfThree(registers: Several): Steps<number> {
  let sum = 0;
  for (const one of registers) sum += yield* one.testAndSet();
  return sum >= 2 ? 1 : 0;
}

/** Figure 2. A process that loses A and then wins B has lost. */
export function* raceOfTwo({ A, B, C }: { A: Several; B: TestAndSet; C: Several }): Steps<number> {
  if ((yield* bestOfThree(A)) === 1 && (yield* B.testAndSet()) === 0) return 1;
  return yield* bestOfThree(C);
}

/** The doorway of Figure 4, which one or two processes pass. With `eager`, both sides of each OR are evaluated. */
export function* passesDoorway(F: readonly Several[], eager: boolean): Steps<boolean> {
  for (const [first, second] of F) {
    let won = (yield* first.testAndSet()) === 0;
    if (eager || !won) won = (yield* second.testAndSet()) === 0 || won;
    if (!won) return false;
  }
  return true;
}

/** Figure 2 as an object, for one call by each of two processes. */
export function twoProcessTestAndSet(base: Declaration = testAndSet()) {
  const one = base as Derived<TestAndSet>;
  return implementation(testAndSet(), { A: array(3, one), B: one, C: array(3, one) }, (registers) => ({
    testAndSet: () => raceOfTwo(registers),
  }));
}

/** Each of `n` processes calls `testAndSet` once. */
export function singleUse(construction: Derived<TestAndSet>, params: Budgets & { n: number }, shared: Shared): Spec {
  const { x } = shared({ x: observed(construction, { linearizable }) });
  return {
    processes: params.n,
    anonymous: true,
    progress: ['wait-free'],
    faults: memoryFaults(x, params),
    *process() {
      return yield* x.testAndSet();
    },
  };
}
