/** Detectors that name the processes which they suspect or trust, and the choice between classes. */
import { protocolError } from '../../model/errors.js';
import { type Caller, equals } from '../../model/value.js';
import {
  builtInDetector,
  COUNTS_UP_TO,
  DETECTOR_OPTIONS,
  type Detector,
  type DetectorOptions,
  type DetectorView,
  KNOWN_IDS,
} from './detector.js';
import { between, checkOptions, distinct, idsOf, isSubBag, powerSet, product, sorted } from './sets.js';

type Ids = readonly number[];

function idsOutside(some: readonly Caller[], view: DetectorView<unknown>): Ids {
  const others = view.processes.filter((process) => !some.includes(process));
  return idsOf(others, view);
}

function suspecting(accurate: boolean, options?: DetectorOptions): Detector<Ids> {
  return builtInDetector<Ids>(
    {
      outputs: (query) => distinct(powerSet(idsOutside(accurate ? query.alive : [], query))),
      allows: (suspects, _, query) => equals(suspects, idsOutside(query.correct, query)),
      hidesCrashes: !accurate,
    },
    options,
    { assumes: [!accurate && KNOWN_IDS] },
  );
}

/** P: the sorted ids of some crashed processes, and eventually of all of them. */
export function perfect(options?: DetectorOptions): Detector<Ids> {
  return suspecting(true, options);
}

/** ◇P: sorted ids, and eventually those of the crashed processes. */
export function eventuallyPerfect(options?: DetectorOptions): Detector<Ids> {
  return suspecting(false, options);
}

/**
 * ◇HP, which with unique ids is the complement of ◇P: a sorted multiset of ids, and eventually that of the correct
 * processes. Before that, it has up to `copies` of each id: by default, one more than there are.
 */
export function diamondHP(options: DetectorOptions & { readonly copies?: number } = {}): Detector<Ids> {
  checkOptions(options, { copies: 1 }, DETECTOR_OPTIONS);
  const { copies, ...rest } = options;
  return builtInDetector<Ids>(
    {
      outputs(query) {
        const ids = idsOf(query.processes, query);
        const runs = distinct(ids).map((id) => {
          const holders = ids.filter((other) => other === id).length;
          return between(0, Math.max(holders, copies ?? holders + 1)).map((length) => Array<number>(length).fill(id));
        });
        return product(runs).map((picks) => picks.flat());
      },
      allows: (trusted, _, query) => equals(trusted, idsOf(query.correct, query)),
      hidesCrashes: true,
    },
    rest,
    {
      assumes: [
        KNOWN_IDS,
        copies === undefined
          ? 'gives at most one more copy of an id than there are'
          : `gives at most ${copies} copies of an id, or as many as there are`,
      ],
    },
  );
}

/** An output of AP*: pairs of a label and a number, sorted by label. */
export type LabelCounts = readonly (readonly [label: number, number: number])[];

/** The options of AP*. */
export interface LabelOptions extends DetectorOptions {
  /**
   * With `eventual`, the default and the class itself, early outputs are arbitrary. The others are stronger: a label is
   * dropped only after its process has crashed, and each number is always that of the correct processes
   * (`exact-count`) or of the labels (`perfect`).
   */
  readonly accuracy?: 'eventual' | 'exact-count' | 'perfect';
}

/** AP*: eventually the labels of the correct processes, each with their number. A label is its process's id. */
export function apStar(options: LabelOptions = {}): Detector<LabelCounts> {
  checkOptions(options, {}, ['accuracy', ...DETECTOR_OPTIONS]);
  const { accuracy = 'eventual', ...rest } = options;
  if (!['eventual', 'exact-count', 'perfect'].includes(accuracy)) {
    throw protocolError(`The "accuracy" of AP* must be eventual, exact-count or perfect, not ${accuracy}.`);
  }
  const counted = (labels: Ids, number: number): LabelCounts => labels.map((label) => [label, number]);
  const allows = (output: LabelCounts, _: null, query: DetectorView<unknown>) =>
    equals(output, counted(idsOf(query.correct, query), query.correct.length));
  const labelsOf = (view: DetectorView<unknown>) => {
    const labels = idsOf(view.processes, view);
    if (distinct(labels).length < labels.length)
      throw protocolError('AP* takes its labels from ids, which must differ.');
    return labels;
  };
  if (accuracy === 'eventual') {
    const outputs = (view: DetectorView) => {
      const numbers = between(0, view.processes.length + 1);
      return powerSet(labelsOf(view)).flatMap((labels) =>
        product(labels.map((label) => numbers.map((number) => [label, number] as const))),
      );
    };
    return builtInDetector<LabelCounts>({ outputs, allows, hidesCrashes: true }, rest, {
      assumes: [COUNTS_UP_TO, KNOWN_IDS],
    });
  }
  return builtInDetector<LabelCounts, null, ReadonlyMap<Caller, Ids>>(
    {
      history: new Map(),
      outputs: (query) =>
        powerSet(query.history.get(query.reader) ?? labelsOf(query))
          .filter((labels) => isSubBag(idsOf(query.alive, query), labels))
          .map((labels) => counted(labels, accuracy === 'perfect' ? labels.length : query.correct.length)),
      remember: (output, { history, reader, processes }) =>
        output.length === processes.length
          ? history
          : new Map([...history, [reader, sorted(output.map(([label]) => label))]]),
      allows,
      foresees: accuracy === 'exact-count',
    },
    rest,
    { assumes: [`has the accuracy "${accuracy}", which is stronger than its class`] },
  );
}

/**
 * The choice in D1 ⊕ D2: `null` for a while, and then one of `names`, the same everywhere. Declare a detector of each
 * class beside it, and query the one that it names.
 */
export function oplus<const Name extends string>(
  names: readonly Name[],
  options?: DetectorOptions,
): Detector<Name | null> {
  if (!Array.isArray(names) || names.length === 0) throw protocolError('oplus() takes a list of names.');
  return builtInDetector<Name | null, Name, { choice: Name | null; told: ReadonlySet<Caller> }>(
    {
      history: { choice: null, told: new Set() },
      outputs: ({ history: { choice, told }, reader }) =>
        told.has(reader) ? [choice] : choice === null ? [null, ...names] : [null, choice],
      remember: (choice, { history, reader }) =>
        choice === null ? history : { choice, told: new Set([...history.told, reader]) },
      limits: ({ history: { choice } }) => (choice === null ? names : [choice]),
      allows: (output, choice) => output === choice,
      countsOnly: true,
      hidesCrashes: true,
    },
    options,
  );
}
