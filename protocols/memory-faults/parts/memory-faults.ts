/** The fault model of Afek, Greenberg, Merritt and Taubenfeld, "Computing with Faulty Shared Objects". */
import { param, type Spec } from 'bivalent';

const INF = Number.POSITIVE_INFINITY;

type Default = (earlier: Record<string, number>) => number;

export const perObject = param.integer(INF, { min: 0, description: 'faults on each faulty object' });

export function faultyParam(fallback: Default) {
  return param.integer(fallback, { min: 0, max: INF, description: 'objects that may be faulty' });
}

export function totalParam(fallback: Default) {
  return param.integer(fallback, { min: 0, max: INF, description: 'faults in the whole run' });
}

/** The adversary's budgets. Unless a `total` is given, `faulty` defaults to what the design tolerates. */
export function faultParams(tolerated: Default) {
  return {
    total: totalParam(() => INF),
    faulty: faultyParam((earlier) => (earlier.total < INF ? INF : tolerated(earlier))),
    perObject,
  };
}

/** For a construction whose design has a param `f`. */
export const toleranceParams = {
  f: param.integer(1, { min: 0, description: 'faulty objects that the design tolerates' }),
  ...faultParams(({ f }) => f),
};

export interface Budgets {
  readonly faulty: number;
  readonly perObject: number;
  readonly total: number;
}

/** The `faults` field of a spec: a fault moves one of `objects` to any state. */
export function memoryFaults(objects: object, budgets: Budgets): Spec['faults'] {
  return [{ mode: 'corruption', objects, budget: budgets.faulty, perObject: budgets.perObject, total: budgets.total }];
}
