/**
 * Detectors whose quorums intersect. Every quorum must also keep a live member, for otherwise the history could not go
 * on legally. That is why they forbid some crashes.
 */
import { protocolError } from '../../model/errors.js';
import { subsets } from '../../model/subsets.js';
import { type Caller, equals } from '../../model/value.js';
import { builtInDetector, type Detector, type DetectorOptions, type DetectorView, KNOWN_IDS } from './detector.js';
import {
  continues,
  type Holder,
  haveLiveQuorums,
  instancesOf,
  isCovered,
  type LabelledQuorums,
  type QuorumSizes,
  quorumsOf,
  type RankedQuorums,
  withEqualIds,
} from './instances.js';
import {
  allMeet,
  between,
  canonical,
  checkOptions,
  distinct,
  idsOf,
  isSubBag,
  meet,
  minimal,
  powerSet,
  product,
} from './sets.js';

type Ids = readonly number[];

/** Σ: sorted ids. Any two outputs meet, and eventually they name only correct processes. */
export function sigma(options?: DetectorOptions): Detector<Ids> {
  return builtInDetector<Ids, null, readonly Ids[]>(
    {
      history: [],
      outputs(query) {
        const others = [...query.history, idsOf(query.alive, query)];
        return distinct(powerSet(idsOf(query.processes, query))).filter((ids) => others.every((one) => meet(ids, one)));
      },
      remember: (ids, { history }) => minimal([...history, ids]),
      afterCrash: (view) =>
        view.history.every((ids) => meet(ids, idsOf(view.alive, view))) ? view.history : undefined,
      allows: (ids, _, query) => isSubBag(ids, idsOf(query.correct, query)),
      hidesCrashes: true,
    },
    options,
    { assumes: [KNOWN_IDS], binds: true },
  );
}

function usedUp(size: number, option: string): string {
  return `a detector has used up its "${option}", which are ${size}`;
}

/** A class in which each process's output only grows. */
interface Growing<Output> {
  /** Everything that `process` can ever read. */
  range(view: DetectorView<unknown>, process: Caller): readonly Output[];
  holder(output: Output, view: DetectorView<unknown>, process: Caller): Holder;
  labelsIn(output: Output): readonly number[];
  readonly blank: Output;
  readonly guarded: boolean;
  readonly kind: string;
  /** How many labels the kinds `any` and `unsafe` draw on. */
  readonly labels?: number;
}

function growing<Output>({
  range,
  holder,
  labelsIn,
  blank,
  guarded,
  kind,
  labels = 2,
}: Growing<Output>): Detector<Output> {
  const pooled = kind === 'any' || kind === 'unsafe';
  type View = DetectorView<ReadonlyMap<Caller, Output>>;
  const current = (view: View, process: Caller) => {
    if (view.history.has(process)) return view.history.get(process) as Output;
    const outputs = range(view, process);
    return outputs.length === 1 ? outputs[0] : blank;
  };
  const holders = (view: View, processes: readonly Caller[]) =>
    processes.map((process) => ({ ...holder(current(view, process), view, process), process }));
  const isLegal = (view: View) => {
    const quorums = quorumsOf(holders(view, view.processes)).map((quorum) => quorum.map(({ process }) => process));
    return !guarded || (allMeet(quorums) && quorums.every((quorum) => meet(quorum, view.alive)));
  };
  const historyWith = (view: View, process: Caller, output: Output) =>
    equals(output, current(view, process)) ? view.history : new Map([...view.history, [process, output]]);
  const outputsOf = (view: View, process: Caller) => {
    const last = holder(current(view, process), view, process);
    return range(view, process).filter(
      (output) =>
        continues(last, holder(output, view, process)) &&
        isLegal({ ...view, history: historyWith(view, process, output) }),
    );
  };
  return builtInDetector<Output, null, ReadonlyMap<Caller, Output>>(
    {
      history: new Map(),
      outputs: (query) => outputsOf(query, query.reader),
      remember: (output, query) => historyWith(query, query.reader, output),
      afterCrash: (view) => (isLegal(view) ? view.history : undefined),
      drift: (view) =>
        view.alive
          .flatMap((process) => outputsOf(view, process).map((output) => historyWith(view, process, output)))
          .filter((history) => history !== view.history),
      limits: (view) => (haveLiveQuorums(holders(view, view.correct)) ? [null] : []),
      // Outputs from a finite range grow only finitely often, so the detector may as well stabilize after that.
      allows: (output, _, query) => equals(output, current(query, query.reader)),
      bound: (output) => (pooled && labelsIn(output).includes(labels - 1) ? usedUp(labels, 'labels') : undefined),
      hidesCrashes: true,
    },
    {},
    { assumes: [!pooled && `is of the kind "${kind}", which leaves out histories of its class`] },
  );
}

/** The options of AΣ and HΣ. */
export interface QuorumOptions<Kind> {
  /** `any`, the default, is the class. `unsafe` drops intersection. The others are cheap parts of the class. */
  readonly kind?: Kind;
  /** With `any` and `unsafe`, the labels are the numbers below this. By default 2. */
  readonly labels?: number;
}

function kindOf<Kind extends string>(options: QuorumOptions<Kind>, kinds: readonly Kind[]): Kind {
  checkOptions(options, { labels: 1 }, ['kind']);
  const { kind = kinds[0] } = options;
  if (kinds.includes(kind)) return kind;
  throw protocolError(`The "kind" of this detector must be one of ${kinds.join(', ')}, not ${kind}.`);
}

/** Every list that has, for each label, no pair or one with one of its values. */
function pairings<Value>(values: readonly (readonly Value[])[]): (readonly [number, Value])[][] {
  const picks = values.map((some, label) => [[], ...some.map((value) => [[label, value] as const])]);
  return product(picks).map((pairs) => pairs.flat());
}

const A_SIGMA_KINDS = ['any', 'unsafe', 'majority', 'two-full'] as const;

/**
 * AΣ: pairs of a label and a size up to n + 1. Any that many holders of the label are a quorum. `majority` is one fixed
 * pair, and `two-full` has two labels of size n.
 */
export function aSigma(options: QuorumOptions<(typeof A_SIGMA_KINDS)[number]> = {}): Detector<QuorumSizes> {
  const kind = kindOf(options, A_SIGMA_KINDS);
  return growing<QuorumSizes>({
    range({ processes: { length: n } }) {
      if (kind === 'majority') return [[[0, Math.floor(n / 2) + 1]]];
      return pairings(kind === 'two-full' ? [[n], [n]] : between(1, options.labels ?? 2).map(() => between(1, n + 1)));
    },
    holder: withEqualIds,
    labelsIn: (pairs) => pairs.map(([label]) => label),
    kind,
    labels: options.labels,
    blank: [],
    guarded: kind !== 'unsafe',
  });
}

const H_SIGMA_KINDS = ['any', 'unsafe', 'majority', 'two-full', 'anchor', 'split'] as const;

/**
 * HΣ: labels, and pairs of a label and a multiset of ids. Any holders of the label with those ids are a quorum.
 * `majority` has a fixed label for each majority. `two-full` has two labels for all the ids. `anchor` has one of those,
 * and one for the least id alone. With `split`, which is no part of the class, each process is a quorum.
 */
export function hSigma(options: QuorumOptions<(typeof H_SIGMA_KINDS)[number]> = {}): Detector<LabelledQuorums> {
  const kind = kindOf(options, H_SIGMA_KINDS);
  return growing<LabelledQuorums>({
    range(view, process) {
      const [id, ids] = [view.idOf(process), idsOf(view.processes, view)];
      if (kind === 'split') return [{ labels: [id], quora: [[id, [id]]] }];
      if (kind === 'majority') {
        const majorities = distinct(subsets(ids, Math.floor(ids.length / 2) + 1));
        return [{ labels: [...majorities.keys()], quora: [...majorities.entries()] }];
      }
      const any = () => distinct(powerSet(ids).slice(1));
      const fixed = kind === 'two-full' ? [[ids], [ids]] : kind === 'anchor' ? [[ids], [[ids[0]]]] : undefined;
      const multisets = fixed ?? between(1, options.labels ?? 2).map(any);
      const own = kind === 'anchor' && id !== ids[0] ? [0] : [...multisets.keys()];
      return powerSet(own).flatMap((labels) => pairings(multisets).map((quora) => ({ labels, quora })));
    },
    holder: (output, view, process) => ({ ...output, id: view.idOf(process) }),
    labelsIn: ({ labels, quora }) => [...labels, ...quora.map(([label]) => label)],
    kind,
    labels: options.labels,
    blank: { labels: [], quora: [] },
    guarded: kind !== 'unsafe' && kind !== 'split',
  });
}

/** The options of AΣ'. */
export interface RankedOptions extends Pick<DetectorOptions, 'polled'> {
  /** `any`, the default, is the class. `unsafe` drops intersection. */
  readonly kind?: 'any' | 'unsafe';
  /** Labels are sorted sets of the numbers below this. By default 1. */
  readonly atoms?: number;
  /** The most quorums in one output. By default 1, which is enough for code that asks whether some quorum fits. */
  readonly quorums?: number;
}

interface Ranks {
  readonly labels: ReadonlyMap<Caller, Ids>;
  /** The quorums so far, without those whose instances hold another's. */
  readonly issued: readonly (readonly Ids[])[];
}

function bagsOf<T>(items: readonly T[], size: number): T[][] {
  if (size === 0) return [[]];
  return items.flatMap((item, k) => bagsOf(items.slice(k), size - 1).map((rest) => [item, ...rest]));
}

/** AΣ': a label that only grows, and multisets of labels. Processes whose labels cover one of those are a quorum. */
export function aSigmaPrime(options: RankedOptions = {}): Detector<RankedQuorums> {
  checkOptions(options, { atoms: 0, quorums: 1 }, ['kind', 'polled']);
  const guarded = kindOf({ kind: options.kind }, ['any', 'unsafe']) === 'any';
  const { atoms = 1, quorums: most = 1 } = options;
  const pool = powerSet(between(0, atoms - 1));
  type View = DetectorView<Ranks>;
  const labelOf = ({ labels }: Ranks, process: Caller) => labels.get(process) ?? [];
  const after = ({ labels, issued }: Ranks, process: Caller, { label, quorums }: RankedQuorums): Ranks => {
    const all = guarded ? canonical([...issued, ...quorums]) : [];
    return {
      labels: label.length === 0 ? labels : new Map([...labels, [process, label]]),
      issued: all.filter((quorum) => !all.some((other) => other !== quorum && isCovered(other, quorum, isSubBag))),
    };
  };
  const isLegal = ({ processes, alive }: View, history: Ranks) => {
    const instances = instancesOf(history.issued, processes, (process) => labelOf(history, process), isSubBag);
    return allMeet(instances) && instances.every((instance) => meet(instance, alive));
  };
  const outputsOf = (view: View, process: Caller, limit: number) => {
    const bags = between(1, view.processes.length).flatMap((size) => bagsOf(pool, size));
    const lists = between(0, limit).flatMap((count) => subsets(bags, count));
    return pool
      .filter((label) => isSubBag(labelOf(view.history, process), label))
      .flatMap((label) => lists.map((quorums) => ({ label, quorums })))
      .filter((output) => isLegal(view, after(view.history, process, output)));
  };
  const allows = ({ label, quorums }: RankedQuorums, { history, correct }: View, process: Caller) => {
    const labels = correct.map((one) => labelOf(history, one));
    return equals(label, labelOf(history, process)) && quorums.some((quorum) => isCovered(quorum, labels, isSubBag));
  };
  return builtInDetector<RankedQuorums, null, Ranks>(
    {
      history: { labels: new Map(), issued: [] },
      outputs: (query) => outputsOf(query, query.reader, most),
      remember: (output, { history, reader }) => after(history, reader, output),
      afterCrash: (view) => (isLegal(view, view.history) ? view.history : undefined),
      drift: (view) =>
        view.alive
          .flatMap((process) => outputsOf(view, process, 0).map((output) => after(view.history, process, output)))
          .filter((history) => !equals(history, view.history)),
      limits: (view) =>
        view.correct.every((one) => outputsOf(view, one, 1).some((output) => allows(output, view, one))) ? [null] : [],
      allows: (output, _, query) => allows(output, query, query.reader),
      bound: ({ label, quorums }) =>
        atoms === 0 || [label, ...quorums.flat()].some((one) => one.includes(atoms - 1))
          ? usedUp(atoms, 'atoms')
          : undefined,
      hidesCrashes: true,
    },
    { polled: options.polled },
    { assumes: [`gives at most ${most} ${most === 1 ? 'quorum' : 'quorums'} in one output`], binds: true },
  );
}
