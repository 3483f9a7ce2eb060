/**
 * The shared objects of a random system. Each is `{ name, type, calls, ... }`. In a call, `_` is an argument.
 * `number` reads a state `s` for properties, and `modes` lists the faults that the object can have.
 */

const ANY_TYPE = ['crash', 'omission', 'nr-crash', 'nr-omission'];
const WITH_STATES = [...ANY_TYPE, 'arbitrary', 'nr-arbitrary', 'corruption'];
const VALUES = '{ values: [0, 1, 2] }';

const BUILT_IN = [
  { type: `register(0, ${VALUES})`, calls: ['read()', 'write(_)'], number: 's', modes: WITH_STATES },
  { type: `register(0, ${VALUES})`, calls: ['read()', 'write(_)'], number: 's', modes: WITH_STATES },
  { type: `swap(0, ${VALUES})`, calls: ['read()', 'swap(_)'], number: 's', modes: WITH_STATES },
  { type: `compareAndSwap(0, ${VALUES})`, calls: ['read()', 'compareAndSet(_, _)'], number: 's', modes: WITH_STATES },
  { type: 'testAndSet()', calls: ['testAndSet()', 'reset()'], number: 's', modes: [...ANY_TYPE, 'corruption'] },
  { type: 'consensusObject()', calls: ['propose(_)'], modes: ANY_TYPE },
  { type: 'queue([1])', calls: ['dequeue()'], sends: ['enqueue(_)'], number: 's.length', modes: ANY_TYPE },
];

const SEEING_CALLERS = [
  { type: 'loadLinked(0)', calls: ['loadLinked()', 'storeConditional(_)'] },
  {
    type: `objectType({ initial: null, seesCaller: true, operations: {
      lock(s) { return s === null || s === this.caller ? [{ state: this.caller, response: +(s === null) }] : []; },
      unlock(s) { return { state: s === this.caller ? null : s, response: +(s === this.caller) }; } }, CRASH })`,
    onCrash: 'onCrash(s) { return { state: s === this.caller ? null : s }; }',
    calls: ['lock()', 'unlock()'],
    number: '+(s === null)',
  },
  {
    type: `objectType({ initial: new Map(), seesCaller: true, operations: {
      put(s, v) { return { state: new Map(s).set(this.caller, v % 2), response: s.get(this.caller) ?? 2 }; },
      other(s) { return [...s].filter(([c]) => c !== this.caller).map(([, response]) => ({ state: s, response })); } }, CRASH })`,
    onCrash: 'onCrash(s) { return s.has(this.caller) ? { state: new Map(s).set(this.caller, 2) } : []; }',
    calls: ['put(_)', 'put(_)', 'other()'],
    number: 's.size',
  },
];

/** A type with three states, given by tables of outcomes. */
function tabulated({ pick, chance, some, below }, has) {
  const outcome = (responses) => {
    const fields = [
      `state: ${below(3)}`,
      responses && `response: ${has('no-answer') && chance(15) ? 'NO_ANSWER' : below(2)}`,
      has('optional') && chance(25) ? 'optional: true' : has('duties') && chance(45) && `duty: '${pick(['x', 'y'])}'`,
      has('bound') && chance(12) && "bound: 'coarse'",
    ];
    return `{ ${fields.filter(Boolean).join(', ')} }`;
  };
  const table = (counts, responses?) => {
    const row = () => `[${Array.from({ length: pick(counts) }, () => outcome(responses)).join(', ')}]`;
    return `(s) => [${some(3, 3, row).join(', ')}][s]`;
  };
  const operation = () => table([has('blocking') ? 0 : 1, 1, 1, has('duties') ? 2 : 1, 2], true);
  const events = has('events') && `events: { e: ${table([0, 1, 1, 2])} }`;
  const onCrash =
    has('onCrash') && `onCrash: (s) => [${some(3, 3, () => (chance(15) ? '[]' : `{ state: ${below(3)} }`))}][s]`;
  const fields = [
    `operations: {\n      f: ${operation()},\n      g: ${operation()} }`,
    events,
    onCrash,
    has('initialStates') && 'initialStates: [0, 2]',
  ];
  return {
    type: `objectType({ initial: 0, states: [0, 1, 2], responses: [0, 1], ${fields.filter(Boolean).join(',\n      ')} })`,
    calls: ['f()', 'g()'],
    number: 's',
    modes: events || onCrash ? undefined : WITH_STATES,
  };
}

/** Once stable, it gives only some of the answers that it gave before. */
function stabilizing({ pick }) {
  const limits = pick(['[1]', '[0, 1]', '[1, 2]']);
  const type = `objectType({ initial: -1, isStable: (s) => s >= 0,
      stabilize: (s) => (s < 0 ? ${limits}.map((state) => ({ state })) : []),
      operations: { ask: (s) => (s < 0 ? [0, 1, 2] : [s]).map((response) => ({ state: s, response })) } })`;
  return { type, calls: ['ask()'] };
}

function detector({ pick }, has) {
  const classes = [
    'aOmega',
    'ap',
    ...(has('anonymous') || has('ids') ? [] : ['omega', 'perfect', 'eventuallyPerfect']),
  ];
  const varying = 'failureDetector({ outputs: () => [0, 1], allows: () => true })';
  return { type: pick([...classes.map((name) => `detectors.${name}()`), varying]), calls: ['query()'] };
}

function links({ pick, chance }, has) {
  const options = `{ delivery: '${pick(['unordered', 'unordered', 'fifo', 'fifo', 'lossy', 'lossy-once'])}' }`;
  if (has('anonymous') || has('ids') || chance(50)) {
    return { type: `channels(${options})`, calls: ['next()'], sends: ['broadcast(_)'], network: true };
  }
  const sends = ['broadcast(_)', 'send(0, _)', 'send(LAST, _)'];
  return { type: `identifiedChannels(${options})`, calls: ['next()'], sends, network: true };
}

function bag({ pick }) {
  const wait = () =>
    `receive((got) => ${pick(['got.length > 0', 'got.length > 1', 'got.includes(1)'])}, { again: true })`;
  return { type: 'messageBag()', calls: ['next()', wait(), wait()], sends: ['broadcast(_)'], network: true };
}

/** A swap register made from others, well or badly, under a monitor. */
function watched({ pick }) {
  const swapping = pick([
    '(v) => cell.swap(v)',
    'function* (v) { const old = yield* cell.read(); yield* cell.write(v); return old; }',
    'function* (v) { yield* cell.read(); return yield* cell.swap(v); }',
  ]);
  const reading = pick([
    '() => cell.read()',
    'function* () { const seen = yield* cell.read(); yield* cell.read(); return seen; }',
  ]);
  const object = pick([
    `implementation(swap(0), { cell: swap(0, ${VALUES}) }, ({ cell }) => ({\n      swap: ${swapping},\n      read: ${reading} }))`,
    `implementation(swap(0), { cell: swap(0, ${VALUES}) }, ({ cell }) => ({\n      swap: ${swapping},\n      read: ${reading} }))`,
    `swap(0, ${VALUES})`,
  ]);
  const apart = `apart: monitor({ initial: 0,
      invoke: (open, { operation }) => (operation !== 'swap' ? open : open ? VIOLATED : 1),
      respond: (open, { operation }) => (operation === 'swap' ? 0 : open) })`;
  const conditions = pick(['linearizable', apart, `linearizable, ${apart}`]);
  return {
    type: `observed(${object}, { ${conditions} })`,
    calls: ['read()', 'swap(_)', 'swap(_)'],
    modes: ANY_TYPE,
    composite: true,
  };
}

function twoOf({ type, modes, ...rest }, unbounded) {
  const declared = unbounded
    ? { type: `unboundedArray(${type})`, modes: ANY_TYPE }
    : { type: `array(2, ${type})`, modes };
  return { ...rest, ...declared, indexed: true };
}

export function randomObjects(random, has) {
  const { pick, chance } = random;
  const seeingCallers = () => {
    const { type, onCrash, ...rest } = pick(SEEING_CALLERS);
    const observes = onCrash && has('onCrash');
    return { ...rest, type: type.replace('CRASH', observes ? onCrash : ''), modes: observes ? undefined : ANY_TYPE };
  };
  const objects = [
    ['blocking', 'duties', 'optional', 'bound', 'no-answer', 'events', 'onCrash', 'initialStates'].some(has) &&
      tabulated(random, has),
    has('callers') && seeingCallers(),
    has('stabilize') && stabilizing(random),
    has('detector') && detector(random, has),
    has('channels') && links(random, has),
    has('bag') && bag(random),
    has('monitor') && watched(random),
  ].filter(Boolean);
  if (!objects.some(({ modes }) => modes) || (objects.length < 2 && chance(50))) objects.push(pick(BUILT_IN));
  const first = objects.findIndex(({ modes, composite }) => modes && !composite);
  if (has('arrays') && first >= 0)
    objects[first] = twoOf(objects[first], !has('quorum') && !has('initialStates') && chance(40));
  if (has('lockStep')) objects.push({ type: 'lockStep()', calls: ['exchange(_)'], composite: true, rounds: true });
  return objects.map((object, index) => ({ ...object, name: `o${index}` }));
}
