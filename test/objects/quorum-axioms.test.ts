/** Each quorum oracle produces exactly the histories that its axioms allow, which are restated here. */
import { describe, expect, test } from 'vitest';
import { detectors } from '../../src/authoring.js';
import {
  AA,
  AAB,
  AB,
  ABC,
  always,
  endsOn,
  expectSameHistories,
  growing,
  intersecting,
  pairLists,
  reads,
  records,
  survivors,
  teams,
  within,
} from '../support/detector-axioms.js';
import { driver, setsOf, tuples, upTo } from '../support/detector-histories.js';

/** HΣ, with `view` to put an output in its shape. */
function labelled(ids, range, view) {
  const holders = (history, x) =>
    [...ids.keys()].filter((p) => reads(history).some((read) => read.p === p && view(read.out).labels.includes(x)));
  const quorums = (history, [x, m], among = holders(history, x)) =>
    setsOf(among).filter((set) => set.map((p) => ids[p]).join() === m.join());
  const smaller = (a, b) => setsOf(b).some((part) => part.join() === a.join());
  const monotone = growing((a, b) => {
    const [before, after] = [view(a), view(b)];
    const kept = ([x, m]) => after.quora.some(([y, fewer]) => x === y && smaller(fewer, m));
    return within(before.labels, after.labels) && before.quora.every(kept);
  });
  const legal = (history) => {
    if (!monotone(history)) return false;
    const all = reads(history).flatMap(({ out }) => view(out).quora.flatMap((pair) => quorums(history, pair)));
    return intersecting(all, survivors(history, ids.length));
  };
  const live = (last) => last.every(({ out }) => view(out).quora.some((pair) => quorums(last, pair).length > 0));
  return { ids, range, legal, final: endsOn(range, legal, live) };
}

const sized = (pairs) => ({ labels: pairs.map(([x]) => x), quora: pairs.map(([x, y]) => [x, Array(y).fill(0)]) });

/** AΣ' with one atom, at two processes. */
function ranked() {
  const labels = [[], [0]];
  const bags = [[[]], [[0]], [[], []], [[], [0]], [[0], [0]]];
  const range = records({ label: labels, quorums: [[], ...bags.map((bag) => [bag])] });
  const instances = (history, bag) => {
    const reaches = (p, label) =>
      label.length === 0 || reads(history).some((read) => read.p === p && read.out.label.length > 0);
    const orders = bag.length === 1 ? [[0], [1]] : [AB, [1, 0]];
    return orders.filter((order) => order.every((p, k) => reaches(p, bag[k])));
  };
  const legal = (history) =>
    growing((a, b) => within(a.label, b.label))(history) &&
    intersecting(
      reads(history).flatMap(({ out }) => out.quorums.flatMap((bag) => instances(history, bag))),
      survivors(history, 2),
    );
  const final = (history, tail, correct) =>
    tuples(...correct.map((p) => labels.map((label) => ({ p, out: { label, quorums: [] } })))).some((last) => {
      const run = [...history, ...last, ...tail, ...last];
      const isLive = (bag) => instances(run, bag).some((instance) => within(instance, correct));
      const goesOn = (bag) => isLive(bag) && legal([...run, { ...last[0], out: { ...last[0].out, quorums: [bag] } }]);
      return tail.every(({ out }) => out.quorums.some(isLive)) && bags.some(goesOn);
    });
  return { ids: AA, range, legal, final };
}

const CASES = {
  Σ: {
    type: detectors.sigma({ polled: true }),
    ids: ABC,
    range: setsOf(ABC),
    legal: (history) =>
      intersecting(
        reads(history).map(({ out }) => out),
        survivors(history, 3),
      ),
    final: always(within),
    length: 1,
  },
  'Σ, with waits': {
    type: detectors.sigma(),
    ids: AB,
    range: setsOf(AB),
    legal: (history) =>
      intersecting(
        reads(history).map(({ out }) => out),
        survivors(history, 2),
      ),
    final: always(within),
    length: 3,
  },
  'AΣ, one label': {
    type: detectors.aSigma({ labels: 1 }),
    ...labelled([0, 0, 0], pairLists(upTo(4, 1)), sized),
    length: 1,
  },
  'AΣ, two labels': { type: detectors.aSigma(), ...labelled(AA, pairLists(upTo(3, 1), upTo(3, 1)), sized), length: 1 },
  HΣ: {
    type: detectors.hSigma({ labels: 1 }),
    ...labelled(AB, records({ labels: [[], [0]], quora: pairLists(teams(AB)) }), (out) => out),
  },
  "AΣ'": { type: detectors.aSigmaPrime(), ...ranked(), length: 1 },
};

test.each(Object.keys(CASES))('%s and its axioms allow the same histories', (name) => expectSameHistories(CASES[name]));

describe('the cheap kinds', () => {
  const hSigma = (ids) => labelled(ids, [], (out) => out);
  /** The histories that a kind produces before it stabilizes, and its axioms forbid. */
  const illegal = (type, { ids, legal }) => {
    const oracle = driver(type, ids, 1);
    const longer = (history, states) =>
      history.length === 2
        ? [history]
        : [...ids.keys()].flatMap((p) =>
            [...oracle.reads(states, p)].flatMap(([out, next]) =>
              longer([...history, { p, out: JSON.parse(out) }], next),
            ),
          );
    const histories = longer([], oracle.start);
    expect(histories.length).toBeGreaterThan(0);
    return histories.filter((history) => !legal(history));
  };

  test.each([
    ['majority', AAB],
    ['two-full', AA],
    ['anchor', AB],
  ])('HΣ %s is part of the class', (kind, ids) => {
    expect(illegal(detectors.hSigma({ kind }), hSigma(ids))).toEqual([]);
  });

  test.each(['majority', 'two-full'])('AΣ %s is part of the class', (kind) => {
    expect(illegal(detectors.aSigma({ kind }), labelled([0, 0, 0], [], sized))).toEqual([]);
  });

  test('split and unsafe are not', () => {
    expect(illegal(detectors.hSigma({ kind: 'split' }), hSigma(AB))).not.toEqual([]);
    expect(illegal(detectors.aSigma({ kind: 'unsafe', labels: 1 }), labelled(AA, [], sized))).not.toEqual([]);
  });
});
