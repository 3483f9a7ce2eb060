/**
 * Concurrent timestamps whose labels are kept in a weak snapshot.
 *
 * Dwork, Herlihy, Plotkin and Waarts, "Time-Lapse Snapshots", Section 5.1 and Theorem 5. A Label scans, chooses and
 * updates. A Scan scans and sorts, with ties broken by id. The paper takes its labels from Dolev and Shavit and does
 * not give them, so `bounded` is a reconstruction: n - 1 digits from 1 to 5. Beside each label is the number of the
 * Label that chose it, which only the monitor uses.
 */
import { implementation, observed, param, protocol } from 'bivalent';
import { upTo } from '../parts/range.js';
import { weakSnapshot } from './parts/weak-snapshot.js';
import { labelName, scripted, scriptParams, timestampOrder } from './parts/weak-snapshot-checks.js';

type Label = readonly number[];

interface Labelling {
  readonly initial: Label;
  /** Orders labels at the first digit in which they differ. */
  below(a: number, b: number): boolean;
  /** The next label of process b, where process `top` has the greatest. */
  next(labels: readonly Label[], b: number, top: number): Label;
}

const INTEGERS: Labelling = { initial: [0], below: (a, b) => a < b, next: (labels, _, top) => [labels[top][0] + 1] };

/** 1 < 2 < each of 3, 4 and 5, which form a cycle. */
function boundedLabels(n: number): Labelling {
  const successor = (digit: number) => (digit === 5 ? 3 : digit + 1);
  return {
    initial: Array(n - 1).fill(1),
    below: (a, b) => (a < 3 || b < 3 ? a < b : successor(a) === b),
    next(labels, b, top) {
      const max = labels[top];
      if (b === top) return max;
      const sharing = (h: number) => labels.filter((one, c) => c !== b && upTo(h).every((i) => one[i] === max[i]));
      const full = max.findIndex((_, i) => sharing(i + 1).length >= n - (i + 1));
      return max.map((digit, i) => (i < full ? digit : i === full ? successor(digit) : 1));
    },
  };
}

function timestamps(n: number, { initial, below, next }: Labelling) {
  /** For each process, how many labels precede its own. */
  const ranks = (labels: readonly Label[]) =>
    labels.map(
      (mine, b) =>
        labels.filter((other, c) => {
          const i = other.findIndex((digit, place) => digit !== mine[place]);
          return i < 0 ? c < b : below(other[i], mine[i]);
        }).length,
    );
  return implementation(null, { W: weakSnapshot(n, { label: initial, k: 0 }) }, ({ W }) => ({
    *label(b: number, k: number) {
      const labels = (yield* W.scan()).map(({ label }) => label);
      const rank = ranks(labels);
      yield* W.update(b, { label: next(labels, b, rank.indexOf(Math.max(...rank))), k });
    },
    *scan() {
      const seen = yield* W.scan();
      const rank = ranks(seen.map(({ label }) => label));
      const sorted = upTo(n).map((place) => rank.indexOf(place));
      return sorted.includes(-1) ? null : sorted.map((b) => labelName(b, seen[b].k));
    },
  }));
}

export default protocol(
  {
    ...scriptParams('LS,L,L', 'L labels, S scans'),
    labels: param.oneOf(['integer', 'bounded'], { description: 'one more than the greatest, or n - 1 digits' }),
  },
  ({ script, n, labels }, shared) => {
    const system = timestamps(n, labels === 'integer' ? INTEGERS : boundedLabels(n));
    const { TS } = shared({ TS: observed(system, { 'timestamp-order': timestampOrder(n) }) });
    return { processes: n, progress: ['wait-free'], process: scripted(TS, script, n, 'L', 'label') };
  },
);
