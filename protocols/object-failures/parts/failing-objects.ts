/**
 * The setting of Jayanti, Chandra and Toueg, "Fault-tolerant Wait-free Shared Objects": processes use one derived
 * object, up to `f` of whose base objects fail in one mode.
 */
import {
  type Action,
  type Condition,
  type Derived,
  degradesToCrash,
  degradesToOmission,
  type FaultMode,
  type Invocation,
  linearizable,
  type Monitors,
  monitor,
  observed,
  param,
  runAny,
  type Shared,
  type Spec,
  type Steps,
  safeReset,
  VIOLATED,
} from 'bivalent';

export const BITS = { values: [0, 1] };

export type Answer<T> = Steps<T> | Action<T>;

export interface Proposing {
  propose(value: number): Answer<number>;
}

const MODES = ['crash', 'omission', 'arbitrary', 'nr-crash', 'nr-omission', 'nr-arbitrary'] as const;

/** The params `f` and `mode`. The default mode is `usual`. */
export function faultParams(usual: FaultMode, modes: readonly FaultMode[] = MODES) {
  return {
    f: param.integer(1, { min: 0, description: 'base objects that may fail' }),
    mode: param.oneOf([usual, ...modes.filter((mode) => mode !== usual)], { description: 'how they fail' }),
  };
}

export const processCount = param.integer(2, { min: 1, description: 'processes' });
export const tolerance = param.integer(1, { min: 0, description: 'faults that the construction is sized for' });
export const operationCount = param.integer(2, { min: 1, description: 'operations of each process' });

export const registerParams = {
  n: param.integer(2, { min: 2, max: 2, description: 'processes: the writer and the reader' }),
  writes: param.integer(1, { min: 0, description: 'writes, each of any bit' }),
  reads: param.integer(1, { min: 0, description: 'reads' }),
};

interface Setting {
  readonly n: number;
  readonly f: number;
  readonly mode: FaultMode;
  /** Where faults can fall, if not on the base objects of the derived one. */
  readonly objects?: object;
}

/** Tolerance, under the name given, and graceful degradation for the two modes in which it restricts answers. */
function conditions(name: string, correct: Condition): Monitors {
  return {
    [name]: correct,
    'degrades-to-omission': degradesToOmission(correct),
    'degrades-to-crash': degradesToCrash(correct),
  };
}

function underFaults(derived: object, { n, f, mode, objects = derived }: Setting) {
  return { processes: n, faults: [{ mode, objects, budget: f }], progress: ['wait-free', 'termination'] } as const;
}

const isBit = (answer: unknown) => answer === 0 || answer === 1;

/** No two calls return different bits. Other answers are left to `linearizable`. */
const agreement = monitor<number | null>({
  initial: null,
  invoke: (decided) => decided,
  respond: (decided, _, answer) => (!isBit(answer) ? decided : (decided ?? answer) === answer ? answer : VIOLATED),
});

/** A bit is returned only after some call has proposed it. */
const validity = monitor<ReadonlySet<number>>({
  initial: new Set(),
  invoke: (proposed, { args }) => new Set(proposed).add(args[0]),
  respond: (proposed, _, answer) => (isBit(answer) && !proposed.has(answer) ? VIOLATED : proposed),
});

/** Each process proposes its input once. */
export function proposingOnce(shared: Shared, derived: Derived<Proposing>, setting: Setting): Spec<number> {
  const { C } = shared({ C: observed(derived, { agreement, validity, ...conditions('linearizable', linearizable) }) });
  return {
    ...underFaults(C, setting),
    anonymous: true,
    task: { ...BITS, properties: {} },
    *process({ input }) {
      return yield* C.propose(input);
    },
  };
}

/** Each process makes `ops` calls, each a proposal or a reset, and stops at one that fails. */
export function proposingAndResetting(
  shared: Shared,
  derived: Derived<object>,
  setting: Setting & { ops: number },
): Spec {
  const { C } = shared({ C: observed(derived, conditions('well-behaved', safeReset)) });
  const calls: Invocation[] = [['propose', 0], ['propose', 1], ['reset']];
  return {
    ...underFaults(C, setting),
    anonymous: true,
    process: () => runAny(C, calls, { times: setting.ops, stopOnFailed: true }),
  };
}

/** Process 0 writes and process 1 reads. Each stops at a call that fails. */
export function writingAndReading(
  shared: Shared,
  derived: Derived<object>,
  [name, correct]: readonly [string, Condition],
  setting: Setting & { writes: number; reads: number },
): Spec {
  const { X } = shared({ X: observed(derived, conditions(name, correct)) });
  const writes = BITS.values.map((bit): Invocation => ['write', bit]);
  const reads: Invocation[] = [['read']];
  return {
    ...underFaults(X, setting),
    process: ({ id }) =>
      runAny(X, id === 0 ? writes : reads, { times: id === 0 ? setting.writes : setting.reads, stopOnFailed: true }),
  };
}
