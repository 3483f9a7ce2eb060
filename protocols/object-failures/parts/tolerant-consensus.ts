/**
 * Consensus objects from consensus objects that may fail: Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared
 * Objects". The base objects of each can be another of these.
 */
import {
  array,
  consensusObject,
  type Derived,
  FAILED,
  implementation,
  JUNK,
  type ObjectType,
  resettableConsensus,
  type Steps,
  safeResetConsensus,
} from 'bivalent';
import { type Answer, BITS, type Proposing } from './failing-objects.js';

export const CONSENSUS = consensusObject(BITS);

/** A base object. Figures 8 and 16 do not filter, so under arbitrary faults they may propose junk, which it keeps. */
export const BARE = consensusObject({ values: [0, 1, JUNK] });

type Base = typeof BARE | Derived<Proposing>;

/** Figure 8: tolerates t faults by crash or omission. */
export function consensusChain(t: number, base: Base = BARE): Derived<Proposing> {
  return implementation(CONSENSUS, { O: array(t + 1, base) }, ({ O }) => ({
    *propose(v: number) {
      let estimate = v;
      for (const object of O) {
        const w = yield* object.propose(estimate);
        if (w !== FAILED) estimate = w;
      }
      return estimate;
    },
  }));
}

/** The procedure of Figure 16. */
export function* proposeGracefully(O: readonly Proposing[], t: number, v: number): Steps<number> {
  const V: number[] = [];
  let estimate = v;
  for (let k = 0; k < O.length; k++) {
    const w = yield* O[k].propose(estimate);
    V[k] = w;
    if (w !== FAILED && w !== estimate) {
      estimate = w;
      V.fill(FAILED, 0, k);
    }
  }
  return V.filter((w) => w === FAILED).length > t ? FAILED : estimate;
}

/** Figure 16: tolerates t faults by omission, and degrades gracefully. */
export function gracefulConsensus(t: number, base: Base = BARE, m = 2 * t + 1): Derived<Proposing> {
  return implementation(CONSENSUS, { O: array(m, base) }, ({ O }) => ({
    propose: (v: number) => proposeGracefully(O, t, v),
  }));
}

/** The paper's f-propose: any answer but 1 is read as 0. */
function* filtered(object: Proposing, v: number): Steps<number> {
  return (yield* object.propose(v)) === 1 ? 1 : 0;
}

/** Proposes v to each object in turn, and counts the filtered answers that equal `bit`. */
function* countAnswers(objects: readonly Proposing[], v: number, bit: number): Steps<number> {
  let count = 0;
  for (const object of objects) if ((yield* filtered(object, v)) === bit) count++;
  return count;
}

function* majority(objects: readonly Proposing[], v: number): Steps<number> {
  return 2 * (yield* countAnswers(objects, v, 0)) > objects.length ? 0 : 1;
}

/** Figure 22: with up to t arbitrary faults, it fails at worst by omission. */
export function translatedConsensus(t: number, base: Base = BARE, b = t): Derived<Proposing> {
  return implementation(CONSENSUS, { A: array(2 * t + 1, base), B: array(b, base) }, ({ A, B }) => ({
    *propose(v: number) {
      const belief = yield* majority(A, v);
      for (const object of B) if ((yield* filtered(object, belief)) !== belief) return FAILED;
      return belief;
    },
  }));
}

/** Figures 9 and 10 build either plain consensus or, with Figure 12, consensus with safe reset. */
export interface ConsensusKind {
  readonly type: ObjectType;
  readonly bare: Base;
  /** The operations beside `propose`, given the base objects in the order in which they are reset. */
  more(objects: readonly object[]): object;
}

const PLAIN: ConsensusKind = { type: CONSENSUS, bare: BARE, more: () => ({}) };

export const WITH_SAFE_RESET: ConsensusKind = {
  type: resettableConsensus(BITS),
  bare: safeResetConsensus(BITS),
  more: (objects) => ({
    *reset() {
      for (const object of objects) yield* (object as { reset(): Answer<unknown> }).reset();
      return null;
    },
  }),
};

/** Figure 9: tolerates one arbitrary fault. */
export function sixObjectConsensus({ type, bare, more } = PLAIN): Derived<Proposing> {
  return implementation(type, { O: array(6, bare) }, ({ O }) => {
    const [first, second] = [O.slice(0, 3), O.slice(3)];
    return {
      *propose(v: number) {
        return yield* majority(second, yield* majority(first, v));
      },
      ...more(O),
    };
  });
}

/** Figure 10: tolerates t arbitrary faults, for t from 1. */
export function recursiveConsensus(t: number, kind = PLAIN): Derived<Proposing> {
  const tolerating = (inner: number): Base =>
    inner === 0 ? kind.bare : inner === 1 ? sixObjectConsensus(kind) : recursiveConsensus(inner, kind);
  const base = {
    A: array(2, array(3 * t + 1, kind.bare)),
    B: array(4 * t + 1, kind.bare),
    O1: tolerating(Math.ceil((t - 1) / 2)),
    O2: tolerating(Math.floor((t - 1) / 2)),
  };
  return implementation(kind.type, base, ({ A, B, O1, O2 }) => ({
    *propose(v: number) {
      const own = yield* countAnswers(A[v], v, v);
      const ones = yield* countAnswers(B, yield* filtered(O1, v), 1);
      // Phase 5 depends on no later answer for these two, so they are worked out ahead of phase 4.
      const belief = 2 * ones > B.length ? 1 : 0;
      const witnesses = belief === 1 ? ones : B.length - ones;
      const other = yield* countAnswers(A[1 - v], v, 1 - v);
      const count = belief === v ? own : other;
      if (witnesses >= 3 * t + 1 && count >= 2 * t + 1) return belief;
      return yield* O2.propose(witnesses >= 2 * t + 1 && count >= t + 1 ? belief : v);
    },
    ...kind.more([O1, O2, ...A[0].flatMap((object, i) => [object, A[1][i]]), ...B]),
  }));
}
