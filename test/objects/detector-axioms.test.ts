/** Each oracle produces exactly the histories that its axioms allow. The axioms are restated here, over histories. */
import { test } from 'vitest';
import { detectors } from '../../src/authoring.js';
import {
  AA,
  AAB,
  AB,
  ABC,
  always,
  anything,
  BOOLEANS,
  crashedIn,
  eachRead,
  endsOn,
  expectSameHistories,
  forSome,
  growing,
  meet,
  pairLists,
  reads,
  records,
  survivors,
  teams,
  within,
} from '../support/detector-axioms.js';
import { same, setsOf, tuples, upTo } from '../support/detector-histories.js';

/** C and C_k, with outputs 1 to 3. */
function signals(n, k, agree) {
  const range = upTo(3, 1);
  const legal = growing((a, b) => a <= b);
  const live = (last, history) => {
    const exceeded = eachRead(
      ({ out }, before) => crashedIn(history.slice(before.length)).length < k || last.every((one) => one.out > out),
    );
    const shared = () => [...reads(history), ...last].every(({ out }) => last.every((one) => one.out >= out));
    return exceeded(history) && (!agree(last.length) || shared());
  };
  return { ids: upTo(n - 1), range, legal, final: endsOn(range, legal, live), length: 3 };
}

/** Some set of at most `crashes` processes, with those that have crashed, makes every read right. */
const foreseen = (n, crashes, test) => (history) =>
  setsOf(upTo(n - 1))
    .filter((correct) => correct.length >= n - crashes && !meet(correct, crashedIn(history)))
    .some((correct) => reads(history).every((read) => test(read, correct)));

const labelsOf = (out) => out.map(([label]) => label);
const starRange = pairLists(upTo(3), upTo(3));
const starFinal = always((out, correct) =>
  same(
    out,
    correct.map((p) => [p, correct.length]),
  ),
);
const dropsOnlyCrashed = (history) =>
  growing((a, b) => within(labelsOf(b), labelsOf(a)))(history) &&
  eachRead(({ out }, before) => within(survivors(before, 2), labelsOf(out)))(history);

const exactCount = always((out, correct) => out === correct.length);
const suspectsFaulty = always((out, correct) =>
  same(
    out,
    ABC.filter((p) => !correct.includes(p)),
  ),
);
const oneLeader = forSome(
  (correct) => correct,
  (out, leader, p) => out === (p === leader),
);

const CASES = {
  Ω: {
    type: detectors.omega(),
    ids: ABC,
    range: ABC,
    final: forSome(
      (correct) => correct,
      (out, leader) => out === leader,
    ),
  },
  AΩ: { type: detectors.aOmega(), ids: [0, 0, 0], range: BOOLEANS, final: oneLeader },
  'AΩ, settled': {
    type: detectors.aOmega({ settled: true }),
    ids: [0, 0, 0],
    range: BOOLEANS,
    legal: (history) => oneLeader([], reads(history), survivors(history, 3)),
    // The first read fixes who will crash, in each possible way.
    final: (history, tail, correct) => oneLeader([], [...reads(history), ...tail], correct),
    length: 3,
  },
  "AΩ'": {
    type: detectors.aOmegaPrime(),
    ids: AA,
    range: records({ leader: BOOLEANS, quantity: upTo(3) }),
    final: forSome(
      teams,
      ({ leader, quantity }, L, p) => leader === L.includes(p) && (!leader || quantity === L.length),
    ),
    length: 1,
  },
  HΩ: {
    type: detectors.hOmega(),
    ids: AAB,
    range: records({ leader: upTo(2), multiplicity: upTo(4) }),
    final: forSome(
      (correct) => correct.map((p) => [AAB[p], correct.filter((q) => AAB[q] === AAB[p]).length]),
      (out, [id, count]) => out.leader === id && out.multiplicity === count,
    ),
    length: 1,
  },
  'AL^2': {
    type: detectors.aL({ k: 2 }),
    ids: AA,
    range: records({ rank: upTo(3, 1), multiplicity: upTo(2) }),
    final: forSome(
      (correct) => tuples([1, 2], teams(correct)),
      (out, [r, S], p) => (S.includes(p) ? out.rank === r && out.multiplicity === S.length : out.rank !== r),
    ),
    length: 1,
  },
  Ξ: {
    type: detectors.xi(),
    ids: AB,
    range: [[], [0], [1], [0, 1], [1, 0]],
    final: always((out, correct) => within(correct, out.slice(0, correct.length))),
  },
  ψ: {
    type: detectors.psi(),
    ids: [0, 0, 0],
    range: upTo(4),
    legal: eachRead(({ out }, before) => out >= survivors(before, 3).length && out <= 3),
    final: exactCount,
    length: 3,
  },
  ψ_2: {
    type: detectors.psi({ l: 2 }),
    ids: [0, 0, 0],
    range: upTo(4),
    legal: eachRead(({ out }, before) => out >= Math.max(1, survivors(before, 3).length - 1) && out <= 3),
    final: always((out, correct) => out <= correct.length),
  },
  AP: {
    type: detectors.ap(),
    ids: [0, 0, 0],
    range: upTo(4),
    legal: eachRead(({ out }, before) => out >= survivors(before, 3).length),
    final: exactCount,
  },
  N: {
    type: detectors.count(),
    ids: [0, 0, 0],
    crashes: 1,
    range: upTo(3),
    legal: foreseen(3, 1, ({ p, out }, correct) => !correct.includes(p) || out >= correct.length),
    final: (history, tail, correct) =>
      exactCount(history, tail, correct) &&
      reads(history).every(({ p, out }) => !correct.includes(p) || out >= correct.length),
  },
  '◇N': { type: detectors.eventualCount(), ids: [0, 0, 0], range: upTo(3), final: exactCount },
  C: { type: detectors.c({ min: 1, max: 3 }), ...signals(2, 1, () => false) },
  C_1: { type: detectors.ck({ k: 1, min: 1, max: 3 }), ...signals(2, 1, (correct) => correct > 1) },
  C_2: { type: detectors.ck({ k: 2, min: 1, max: 3 }), ...signals(3, 2, (correct) => correct > 2) },
  'C_2, common': { type: detectors.ck({ k: 2, min: 1, max: 3, common: true }), ...signals(2, 2, anything) },
  P: {
    type: detectors.perfect(),
    ids: ABC,
    range: setsOf(ABC),
    legal: eachRead(({ out }, before) => within(out, crashedIn(before))),
    final: suspectsFaulty,
    length: 3,
  },
  '◇P': { type: detectors.eventuallyPerfect(), ids: ABC, range: setsOf(ABC), final: suspectsFaulty, length: 1 },
  '◇HP': {
    type: detectors.diamondHP(),
    ids: AAB,
    range: tuples(upTo(3), upTo(2)).map(([a, b]) => [...Array(a).fill(0), ...Array(b).fill(1)]),
    final: always((out, correct) =>
      same(
        out,
        correct.map((p) => AAB[p]),
      ),
    ),
    length: 1,
  },
  'AP*': { type: detectors.apStar(), ids: AB, range: starRange, final: starFinal, length: 1 },
  'AP*, perfect': {
    type: detectors.apStar({ accuracy: 'perfect' }),
    ids: AB,
    range: starRange,
    legal: (history) =>
      dropsOnlyCrashed(history) && reads(history).every(({ out }) => out.every(([, y]) => y === out.length)),
    final: starFinal,
    length: 3,
  },
  'AP*, exact-count': {
    type: detectors.apStar({ accuracy: 'exact-count' }),
    ids: AB,
    range: starRange,
    legal: (history) =>
      dropsOnlyCrashed(history) &&
      foreseen(2, 1, ({ out }, correct) => out.every(([, y]) => y === correct.length))(history),
    final: starFinal,
    length: 3,
  },
  '⊕': {
    type: detectors.oplus(['a', 'b']),
    ids: AA,
    range: [null, 'a', 'b'],
    legal: (history) =>
      growing((a, b) => a === null || a === b)(history) &&
      new Set(reads(history).flatMap(({ out }) => out ?? [])).size < 2,
    final: always((out) => out !== null),
    length: 3,
  },
};

test.each(Object.keys(CASES))('%s and its axioms allow the same histories', (name) => expectSameHistories(CASES[name]));
