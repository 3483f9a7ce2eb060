/** Turns the axioms of a class of failure detectors into an object type. */
import { type Assumption, blindToCrashes, blindToStabilizing, withTraits } from '../../model/assumptions.js';
import { protocolError, rejectUnknownFields } from '../../model/errors.js';
import { type ObjectType, type OperationContext, type Outcome, objectType } from '../../model/object-type.js';
import { type Caller, encode, equals } from '../../model/value.js';
import { powerSet } from './sets.js';

/** What an oracle knows, and the processes do not. It must treat processes with equal ids alike. */
export interface DetectorView<History = undefined> {
  readonly processes: readonly Caller[];
  /** Those that have not crashed yet. */
  readonly alive: readonly Caller[];
  /** Those that never crash. Known to `limits` and `allows`, and everywhere if the class `foresees`. */
  readonly correct: readonly Caller[];
  readonly history: History;
  idOf(process: Caller): number;
}

/** The view of one query. */
export interface DetectorQuery<History = undefined> extends DetectorView<History> {
  readonly reader: Caller;
}

/**
 * A class of failure detectors, by its axioms. Outputs, limits and histories are values, and the functions are pure.
 */
export interface DetectorClass<Output, Limit = null, History = undefined> {
  /** The perpetual axioms: everything that a query may answer. */
  outputs(query: DetectorQuery<History>): readonly Output[];
  /** What the eventual axioms say exists, such as the leader: every candidate. By default nothing is picked. */
  limits?(view: DetectorView<History>): readonly Limit[];
  /** The eventual axioms: whether one of `outputs` is still possible once they hold. */
  allows(output: Output, limit: Limit, query: DetectorQuery<History>): boolean;
  /** What the perpetual axioms need to know of the past, at the start. */
  readonly history?: History;
  /** The history after an answer. */
  remember?(output: Output, query: DetectorQuery<History>): History;
  /** The history after a crash, which `alive` already shows. `undefined` if the axioms rule that crash out. */
  afterCrash?(view: DetectorView<History>): History | undefined;
  /** Changes of the history that no process has read yet, but that the eventual axioms may need. */
  drift?(view: DetectorView<History>): readonly History[];
  /** Says why an output stands for others that are left out. If a run reads it, `holds` becomes `bounded`. */
  bound?(output: Output): string | undefined;
  /** `outputs` depends on crashes that are yet to come. */
  readonly foresees?: boolean;
  /** A crash never adds to `outputs`. Safety checks then take no crash steps, if the class is a built-in one. */
  readonly hidesCrashes?: boolean;
  /** Only the lengths of `alive` and `correct` are read, so the state of a built-in class names no process. */
  readonly countsOnly?: boolean;
}

/** Ways to use a detector of any class. */
export interface DetectorOptions {
  /** The eventual axioms hold from the start. This is stronger than the class. */
  readonly settled?: boolean;
  /** Safety checks take the stabilization step too, and `hasStabilized()` tells properties whether it has come. */
  readonly watched?: boolean;
  /** Every wait queries in a loop. It saves states for Σ and AΣ', and loses no run. */
  readonly polled?: boolean;
}

/** What is known of a built-in class, beside its axioms. */
export interface Knowledge {
  /** What its range of outputs and its options assume, each to follow "The detector NAME". */
  readonly assumes?: readonly (string | false | undefined)[];
  /** Its outputs keep varying, each binds later ones, and its history only grows, within a finite range. */
  readonly binds?: boolean;
}

export const COUNTS_UP_TO =
  'gives no count above n + 1, which leaves nothing out if all counts above n are treated alike';
export const KNOWN_IDS = 'never names an id that no process has';

export const DETECTOR_OPTIONS = ['settled', 'watched', 'polled'];

/** The state of a failure detector. */
export interface DetectorState {
  readonly crashed: ReadonlySet<Caller> | number;
  readonly history?: unknown;
  /** The processes that crash in this run, once an answer has depended on that. */
  readonly faulty?: ReadonlySet<Caller>;
  readonly limit?: unknown;
  readonly stable?: true;
}

/** The type of a failure detector. */
export type Detector<Output> = ObjectType<
  DetectorState,
  {
    query(state: DetectorState): { state: DetectorState; response: Output }[];
    hasStabilized(state: DetectorState): { state: DetectorState; response: boolean };
  }
>;

const FIELDS = [
  ...['outputs', 'limits', 'allows', 'history', 'remember', 'afterCrash', 'drift', 'bound'],
  ...['foresees', 'hidesCrashes', 'countsOnly'],
];

export function idIn({ ids, processes }: OperationContext, process: Caller): number {
  return ids?.[processes.indexOf(process)] ?? processes.indexOf(process);
}

/** A detector in one state. */
class Oracle<Output, Limit, History> {
  constructor(
    private readonly axioms: DetectorClass<Output, Limit, History>,
    private readonly options: DetectorOptions & Pick<Knowledge, 'binds'>,
    private readonly context: OperationContext,
    readonly state: DetectorState,
  ) {}

  query(): Outcome<DetectorState, Output>[] {
    const reader = this.context.caller;
    return this.committed().flatMap((oracle) => {
      const answers = oracle.outputsFor(reader).map((response) => ({
        state: oracle.after(response, reader).state,
        response,
        bound: this.axioms.bound?.(response),
      }));
      if (!this.options.binds || !this.state.stable) return answers;
      const binding = answers.map(({ state }) => !equals(state.history, this.state.history));
      return answers.map((answer, k) => ({ ...answer, optional: binding[k] && binding.includes(false) }));
    });
  }

  crash(): Outcome<DetectorState>[] {
    const { crashed, faulty, stable } = this.state;
    const { caller } = this.context;
    if (stable || faulty?.has(caller) === false) return [];
    const next = this.with({ crashed: typeof crashed === 'number' ? crashed + 1 : new Set([...crashed, caller]) });
    if (!this.axioms.afterCrash) return [{ state: next.state }];
    const history = this.axioms.afterCrash(next.view());
    return history === undefined ? [] : [{ state: next.with({ history }).state }];
  }

  stabilize(): Outcome<DetectorState>[] {
    const { crashed, faulty, stable } = this.state;
    if (stable || (faulty && !equals(faulty, crashed))) return [];
    const drifts = this.axioms.drift?.(this.view()) ?? [];
    const limited = this.with({ stable: true }).withLimit();
    return [
      ...drifts.map((history) => ({ state: this.with({ history }).state, optional: true })),
      ...limited.flatMap((oracle) => oracle.withUnreadAnswers()).map(({ state }) => ({ state })),
    ];
  }

  private with(changes: Partial<DetectorState>): Oracle<Output, Limit, History> {
    return new Oracle(this.axioms, this.options, this.context, { ...this.state, ...changes });
  }

  private view(): DetectorView<History> {
    const { context } = this;
    const { processes } = context;
    const { crashed, faulty, stable, history } = this.state;
    const without = (gone: ReadonlySet<Caller>) => processes.filter((process) => !gone.has(process));
    const alive = typeof crashed === 'number' ? processes.slice(crashed) : without(crashed);
    const view = { processes, alive, history: history as History };
    const idOf = (process: Caller) => idIn(context, process);
    if (faulty || stable) return { ...view, idOf, correct: faulty ? without(faulty) : alive };
    return Object.defineProperty({ ...view, idOf, correct: alive }, 'correct', {
      get: needsForesight,
      enumerable: false,
    });
  }

  private queryBy(reader: Caller): DetectorQuery<History> {
    return Object.assign(this.view(), { reader });
  }

  private outputsFor(reader: Caller): readonly Output[] {
    const query = this.queryBy(reader);
    const outputs = this.axioms.outputs(query);
    if (!('limit' in this.state)) return outputs;
    return outputs.filter((output) => this.axioms.allows(output, this.state.limit as Limit, query));
  }

  private after(output: Output, reader: Caller): Oracle<Output, Limit, History> {
    return this.axioms.remember ? this.with({ history: this.axioms.remember(output, this.queryBy(reader)) }) : this;
  }

  /** What is chosen at the start can as well be chosen at the first query. */
  private committed(): Oracle<Output, Limit, History>[] {
    const { crashed, faulty, stable } = this.state;
    if (faulty || stable || !(this.axioms.foresees || this.options.settled)) return [this];
    const gone = [...(crashed as ReadonlySet<Caller>)];
    const most = Math.min(this.context.crashes ?? 0, this.context.processes.length - 1);
    return powerSet(this.view().alive)
      .filter((more) => more.length === 0 || gone.length + more.length <= most)
      .map((more) => this.with({ faulty: new Set([...gone, ...more]) }))
      .flatMap((oracle) => (this.options.settled ? oracle.withLimit() : [oracle]));
  }

  private withLimit(): Oracle<Output, Limit, History>[] {
    if ('limit' in this.state) return [this];
    return (this.axioms.limits?.(this.view()) ?? [null]).map((limit) => this.with({ limit }));
  }

  /**
   * An answer that keeps a step blocked leaves no trace, and yet it binds the answers to others. So it is put into the
   * history beforehand, in every way, and only answers that add nothing to the history can hold a step up.
   */
  private withUnreadAnswers(): Oracle<Output, Limit, History>[] {
    if (!this.options.binds) return [this];
    const found = new Map<string, Oracle<Output, Limit, History>>([[encode(this.state), this]]);
    const ready: Oracle<Output, Limit, History>[] = [];
    for (const [key, oracle] of found) {
      const answered = oracle.view().alive.map((reader) => {
        const keys = oracle.outputsFor(reader).map((output) => {
          const next = oracle.after(output, reader);
          const text = encode(next.state);
          if (!found.has(text)) found.set(text, next);
          return text;
        });
        return keys.includes(key);
      });
      if (!answered.includes(false)) ready.push(oracle);
    }
    return ready;
  }
}

function needsForesight(): never {
  throw protocolError('The perpetual axioms of a detector read "correct", so its class must set foresees: true.');
}

/**
 * Defines a failure detector, which processes ask with `query()`. The perpetual axioms guard each answer. The eventual
 * ones hold from a step that ends all crashes, which every fair run takes.
 */
export function failureDetector<Output, Limit = null, History = undefined>(
  axioms: DetectorClass<Output, Limit, History>,
  options: DetectorOptions = {},
): Detector<Output> {
  return detectorOf(axioms, options, undefined);
}

/** The same for a class whose `hidesCrashes`, `countsOnly` and `drift` are known to change no answer. */
export function builtInDetector<Output, Limit = null, History = undefined>(
  axioms: DetectorClass<Output, Limit, History>,
  options: DetectorOptions = {},
  knowledge: Knowledge = {},
): Detector<Output> {
  return detectorOf(axioms, options, knowledge);
}

function detectorOf<Output, Limit, History>(
  axioms: DetectorClass<Output, Limit, History>,
  options: DetectorOptions,
  known: Knowledge | undefined,
): Detector<Output> {
  if (typeof axioms?.outputs !== 'function' || typeof axioms.allows !== 'function') {
    throw protocolError('failureDetector() takes { outputs, allows }, two functions.');
  }
  rejectUnknownFields(axioms, FIELDS, 'field of a failure detector');
  rejectUnknownFields(options, DETECTOR_OPTIONS, 'option of a failure detector');
  if (options.settled && axioms.drift) throw protocolError('A detector whose outputs grow cannot start settled.');
  const commits = axioms.foresees || options.settled;
  const setting = { ...options, binds: known?.binds && !options.polled };
  const at = (context: OperationContext, state: DetectorState) => new Oracle(axioms, setting, context, state);
  function stabilize(this: OperationContext, state: DetectorState) {
    return at(this, state).stabilize();
  }
  const plain = objectType({
    initial: {
      crashed: known && axioms.countsOnly && !commits ? 0 : new Set(),
      ...('history' in axioms && { history: axioms.history }),
    } as DetectorState,
    seesCaller: true,
    reliable: true,
    readOnly: commits || axioms.remember ? ['hasStabilized'] : ['hasStabilized', 'query'],
    operations: {
      query(state) {
        return at(this, state).query();
      },
      hasStabilized(state) {
        if (!options.watched) throw protocolError('hasStabilized() needs a detector with the option watched: true.');
        return { state, response: Boolean(options.settled || state.stable) };
      },
    },
    onCrash(state) {
      return at(this, state).crash();
    },
    stabilize,
    isStable: (state) => state.stable === true,
    ...(options.watched && !options.settled && { events: { settle: stabilize } }),
  });
  const assumptions = [
    options.settled && 'is right from the start, which is stronger than its class',
    ...(known?.assumes ?? []),
  ]
    .filter((text) => typeof text === 'string')
    .map((text): Assumption => ({ says: (name) => `The detector ${name} ${text}.` }));
  const type = withTraits(plain, { assumptions, foresees: commits, insists: setting.binds ? 'firm' : undefined });
  // Stabilizing only narrows `outputs`, unless the history drifts. A watched detector takes that step as an event.
  if (known || !axioms.drift) blindToStabilizing.add(type);
  if (known && axioms.hidesCrashes && !options.watched) blindToCrashes.add(type);
  return type as unknown as Detector<Output>;
}
