/** HΣ for a protocol that reads its labels and its pairs apart, and only asks whether some pair has a quorum. */
import {
  type Caller,
  type Detector,
  type DetectorView,
  detectors,
  equals,
  failureDetector,
  type LabelledQuorums,
  objectType,
} from 'bivalent';
import { ascending, type Ids, subsetsOf } from '../../parts/homonyms.js';

/** The labels that a process holds, and those whose pair it has used. */
type Row = { labels: Ids; pairs: Ids };
type Rows = ReadonlyMap<Caller, Row>;
type View = DetectorView<Rows>;

/**
 * The kinds `two-full` and `anchor`, showing one pair at most in each answer. A pair need not arrive before it is used,
 * so this has the runs of the built-in kinds in far fewer states.
 */
function twoLabels(anchored: boolean): Detector<LabelledQuorums> {
  const idsOf = (view: View, processes: readonly Caller[]) => ascending(processes.map(view.idOf));
  const rowOf = (view: View, process: Caller) => view.history.get(process) ?? { labels: [], pairs: [] };
  const holds = (view: View, process: Caller, label: number) => rowOf(view, process).labels.includes(label);
  const pairsOf = (view: View): LabelledQuorums['quora'] => {
    const ids = idsOf(view, view.processes);
    return [
      [0, ids],
      [1, anchored ? [ids[0]] : ids],
    ];
  };
  /** With an anchor, label 1 goes to one process with the least id, which is a quorum alone and so never crashes. */
  const mayHoldSecond = (view: View, process: Caller) =>
    !anchored ||
    (view.idOf(process) === idsOf(view, view.processes)[0] &&
      view.processes.every((other) => other === process || !holds(view, other, 1)));
  const growths = (view: View, process: Caller) =>
    subsetsOf(mayHoldSecond(view, process) ? [0, 1] : [0]).filter((labels) =>
      rowOf(view, process).labels.every((label) => labels.includes(label)),
    );
  function after(view: View, process: Caller, { labels, quora }: LabelledQuorums): Rows {
    const row = { labels, pairs: ascending(new Set([...rowOf(view, process).pairs, ...quora.map(([x]) => x)])) };
    return equals(row, rowOf(view, process)) ? view.history : new Map([...view.history, [process, row]]);
  }

  return failureDetector<LabelledQuorums, ReadonlyMap<Caller, number>, Rows>({
    history: new Map(),
    outputs: (query) =>
      growths(query, query.reader).flatMap((labels) => [
        { labels, quora: [] },
        ...pairsOf(query).map((pair) => ({ labels, quora: [pair] })),
      ]),
    remember: (output, query) => after(query, query.reader, output),
    afterCrash: (view) =>
      anchored && view.processes.some((one) => holds(view, one, 1) && !view.alive.includes(one))
        ? undefined
        : view.history,
    drift: (view) =>
      view.alive
        .flatMap((process) => growths(view, process).map((labels) => after(view, process, { labels, quora: [] })))
        .filter((history) => history !== view.history),
    /** For each correct process that has no live pair yet, the one that it gets. */
    limits(view) {
      const holders = (label: number) => view.correct.filter((process) => holds(view, process, label));
      const live = pairsOf(view).flatMap(([label, ids]) => (equals(idsOf(view, holders(label)), ids) ? [label] : []));
      return view.correct
        .filter((process) => !rowOf(view, process).pairs.some((label) => live.includes(label)))
        .reduce<Map<Caller, number>[]>(
          (picks, process) => picks.flatMap((pick) => live.map((label) => new Map(pick).set(process, label))),
          [new Map()],
        );
    },
    allows({ labels, quora }, gained, query) {
      const row = rowOf(query, query.reader);
      return (
        equals(labels, row.labels) && quora.every(([x]) => row.pairs.includes(x) || x === gained.get(query.reader))
      );
    },
  });
}

/** It has the operation `labels()` beside `query()`. */
export function consensusHSigma(kind: 'majority' | 'any' | 'two-full' | 'anchor' | 'split', labels: number) {
  const piecemeal = kind === 'two-full' || kind === 'anchor';
  const type = piecemeal ? twoLabels(kind === 'anchor') : detectors.hSigma({ kind, labels });
  return objectType({
    ...type,
    operations: {
      ...type.operations,
      /** The answers after stabilization are all parts of one output, so a wait that one of them ends must end. */
      query(state) {
        const outcomes = type.operations.query.call(this, state);
        return piecemeal && state.stable ? outcomes.map((one) => ({ ...one, duty: one.response.quora })) : outcomes;
      },
      labels(state) {
        const outcomes = type.operations.query.call(this, state);
        return outcomes
          .filter(({ response }) => !piecemeal || response.quora.length === 0)
          .map((outcome) => ({ ...outcome, response: outcome.response.labels }));
      },
    },
  });
}
