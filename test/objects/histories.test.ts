import { expect, test } from 'vitest';
import * as api from '../../src/authoring.js';
import { Caller, decode, encode } from '../../src/model/value.js';
import * as reference from '../reference/histories.js';
import { randomSource, seeds } from '../reference/random.js';

const { FAILED, PAUSED, VIOLATED, linearizable, regular, safe, safeReset, objectType } = api;
const processes = [0, 1, 2].map((index) => Caller.of(index));

const bit = api.register(0, { values: [0, 1, 2] });
const REGISTER = { type: bit, calls: [['read'], ['read'], ['write', 0], ['write', 1], ['write', 2]] };
const ONE_WRITER = { ...REGISTER, oneWriter: true };
const RESETTABLE = {
  type: api.resettableConsensus(),
  calls: [['propose', 0], ['propose', 1], ['propose', 1], ['reset']],
};
const CONSENSUS = {
  type: api.consensusObject(),
  calls: [
    ['propose', 0],
    ['propose', 1],
    ['propose', 2],
  ],
};
const LINKED = { type: api.loadLinked(0), calls: [['loadLinked'], ['storeConditional', 1], ['storeConditional', 2]] };
/** Its take is nondeterministic, and blocks while it is empty. */
const BAG = {
  type: objectType({
    initial: [],
    operations: {
      put: (items, item) => ({ state: [...items, item].sort() }),
      take: (items) => items.map((response, k) => ({ state: items.toSpliced(k, 1), response })),
    },
  }),
  calls: [['put', 0], ['put', 1], ['take'], ['take']],
};

/** Mostly right answers, from an object on which a call takes effect at either end, or not at all if it fails. */
function randomHistory(random, { type, calls: menu, oneWriter }, failures) {
  const calls = [];
  const open = new Map();
  let state = type.initial;
  const apply = (call) => {
    const outcomes = [type.operations[call.operation].call(call, state, ...call.args)].flat();
    const outcome = outcomes.length > 0 ? random.pick(outcomes) : { state, response: 0 };
    state = outcome.state;
    call.response = outcome.response ?? null;
  };
  for (let time = 0; time < 14; time++) {
    // The last is a second task of the first process.
    const client = random.chance(40) && open.size > 0 ? random.pick([...open.keys()]) : random.below(4);
    const call = open.get(client);
    open.delete(client);
    if (call && (oneWriter || random.chance(95))) {
      const fails = random.chance(failures);
      if (!('response' in call) && !(fails && random.chance(50))) apply(call);
      call.response = fails ? FAILED : random.chance(12) && call.response !== null ? random.below(4) : call.response;
      call.to = time;
    } else {
      const [operation, ...args] = oneWriter && client !== 0 ? ['read'] : random.pick(menu);
      const who = { caller: processes[client % 3], task: client === 3 ? 'second' : '', processes };
      calls.push({ ...who, operation, args, from: time, to: Number.POSITIVE_INFINITY });
      open.set(client, calls.at(-1));
      if (random.chance(50)) apply(calls.at(-1));
    }
  }
  return reference.before(calls, 14);
}

/** The monitor's state after the event at `time`, stored and read back as in a search. */
function follow(monitor, state, calls, time) {
  const call = calls.find(({ from, to }) => from === time || to === time);
  const after = call.from === time ? monitor.invoke(state, call) : monitor.respond(state, call, call.response);
  return decode(encode(after), { frozen: true, reversed: time % 2 === 0 });
}

const { isLinearizable, isRegular, isSafe, resetsSafely, byOmission, byCrash, byDeletion } = reference;
const CONDITIONS = [
  ['linearizable register', REGISTER, linearizable, isLinearizable],
  ['linearizable consensus', CONSENSUS, linearizable, isLinearizable],
  ['linearizable LL/SC', LINKED, linearizable, isLinearizable],
  ['linearizable bag', BAG, linearizable, isLinearizable],
  ['regular', ONE_WRITER, regular, isRegular],
  ['safe', ONE_WRITER, safe, isSafe],
  ['safe reset', RESETTABLE, safeReset, resetsSafely],
];
const FAILURES = [
  ['forbidden', (condition) => condition, (holds) => holds, 2],
  ['by omission', api.degradesToOmission, byOmission, 25],
  ['by crash', api.degradesToCrash, byCrash, 15],
  ['deleted', api.mayPauseOrFail, byDeletion, 25],
];

test.each(
  CONDITIONS.flatMap((condition) => FAILURES.map((failures) => [condition[0], failures[0], condition, failures])),
)(
  '%s, failures %s: the monitor agrees with the definition on random histories',
  (_, __, [, workload, condition, holds], [, treat, treated, failures]) => {
    const monitor = treat(condition)(workload.type);
    const verdicts = new Set();
    for (const seed of seeds(40)) {
      const calls = randomHistory(randomSource(seed), workload, failures);
      let state = monitor.initial;
      for (let time = 0; time < 14 && state !== VIOLATED; time++) {
        state = follow(monitor, state, calls, time);
        const expected = treated(holds)(workload.type, reference.before(calls, time + 1));
        if (expected === (state === VIOLATED)) expect.fail(`Seed ${seed}, event ${time}: expected ${expected}.`);
      }
      verdicts.add(state === VIOLATED);
    }
    expect(verdicts.size).toBe(2);
  },
);

/** Events are [process, operation, ...args] for an invocation, and [process, '=', response]. */
function after(monitor, events) {
  const open = [];
  return events.reduce((state, [process, operation, ...args]) => {
    if (state === VIOLATED) return state;
    if (operation === '=') return monitor.respond(state, open[process], args[0]);
    open[process] = { caller: processes[process], task: '', processes, operation, args };
    return monitor.invoke(state, open[process]);
  }, monitor.initial);
}

const reads = (...values) =>
  values.flatMap((value) => [
    [1, 'read'],
    [1, '=', value],
  ]);
const writeOne = (response) => [
  [0, 'write', 1],
  [0, '=', response],
];

// Jayanti, Chandra and Toueg, Figures 3 to 6.
test.each([
  [[0, 0], api.degradesToOmission, linearizable, true],
  [[0, 1], api.degradesToOmission, linearizable, true],
  [[0, 1, 0], api.degradesToOmission, linearizable, false],
  [[0, 1, 0], api.degradesToOmission, safe, true],
  [[0, 1], api.degradesToCrash, linearizable, false],
  [[FAILED, FAILED], api.degradesToCrash, linearizable, true],
])('reads of %o after a failed write: %o of %o is %s', (values, degrades, condition, holds) => {
  expect(after(degrades(condition)(bit), [...writeOne(FAILED), ...reads(...values)]) !== VIOLATED).toBe(holds);
});

test('a paused call and its repetition are one operation', () => {
  const monitor = api.mayPauseOrFail(linearizable(bit));
  expect(after(monitor, [...writeOne(PAUSED), ...reads(0, 1), ...writeOne(null)])).not.toBe(VIOLATED);
  expect(after(monitor, [...writeOne(PAUSED), ...reads(0, 1), ...writeOne(FAILED)])).toBe(VIOLATED);
  expect(after(monitor, [...writeOne(PAUSED), ...reads(1, 0)])).toBe(VIOLATED);
  expect(() => after(monitor, [...writeOne(PAUSED), [0, 'read']])).toThrow('must repeat it');
});

test('histories that allow the same futures leave the same state', () => {
  const monitor = linearizable(bit);
  const [early, late] = [
    [[2, 'read'], ...reads(0), [0, 'write', 1]],
    [
      [0, 'write', 1],
      [2, 'read'],
    ],
  ];
  expect(encode(after(monitor, early))).toBe(encode(after(monitor, late)));
  expect(encode(after(monitor, [...writeOne(null), ...reads(1), [0, 'write', 0], [0, '=']]))).toBe(
    encode(monitor.initial),
  );
});

test('a specification may take steps by itself', () => {
  const leaking = objectType({
    ...{ initial: 2, operations: bit.operations },
    events: { leak: (level) => (level > 0 ? { state: level - 1 } : []) },
  });
  expect(after(linearizable(leaking), reads(2, 0, 0))).not.toBe(VIOLATED);
  expect(after(linearizable(leaking), reads(1, 2))).toBe(VIOLATED);
});
