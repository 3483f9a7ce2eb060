/**
 * The networks of a random system, each as `{ type, sends, receives, ... }`: texts in which `$` is its handle and `_`
 * a message. `source` can have a handler, `ends` says that a process is done with it, and `more` are further calls.
 * A traitor may send its `lies`, and a predicate may read what it `shows`.
 */
import { randomCells } from './random-cells.js';

const record = (fields) => `{ ${fields.filter(Boolean).join(', ')} }`;

const QUIET = '+$.quiescent({ state })';

function links({ pick, chance }, has) {
  const delivery = pick(['unordered', 'fifo', 'repeating', 'lossy', 'lossy-once']);
  const capped = chance(35);
  const identified = !has('anonymous') && !has('ids') && chance(60);
  const options = record([`delivery: '${delivery}'`, capped && `capacity: ${pick([1, 1, 2])}`]);
  return {
    type: `${identified ? 'identifiedChannels' : 'channels'}(${options})`,
    sends: ['$.broadcast(_)', ...(identified ? ['$.send(0, _)', '$.send(LAST, _)', '$.send(LAST - id, _)'] : [])],
    receives: ['$.next()'],
    source: '$',
    ends: '$.close()',
    endless: capped || !['unordered', 'fifo'].includes(delivery),
    shows: [QUIET],
    lies: ['$.broadcast(_)', ...(identified ? ['$.send(0, _)', '$.send([LAST, id], _)'] : [])],
  };
}

const bagOptions = (has) =>
  record([
    has('distinct') && 'distinct: true',
    has('eager') && 'eager: true',
    has('groupBy') && 'groupBy: (m) => m % 2',
  ]);

function waits({ pick }, has, bag, options) {
  const holds = () =>
    pick(['true', 'got.length > 0', 'got.length > 1', 'got.length > LAST', 'got.includes(1)', 'got.length === 1']);
  const reading = has('detector') ? 'D.query()' : 'r.read()';
  return [
    `${bag}.receive((got) => ${holds()}, ${options})`,
    `${bag}.receive((got) => ${holds()}, ${options})`,
    `${bag}.receiveWith(() => ${reading}, (got, seen) => ${holds()} ${pick(['&&', '||'])} seen == 1, ${options})`,
  ];
}

function bag(random, has) {
  const staying = () => waits(random, has, '$', `{ ${random.pick(['again', 'again', 'afresh'])}: true }`);
  return {
    type: `messageBag(${bagOptions(has)})`,
    sends: ['$.broadcast(_)'],
    receives: ['$.next()', ...staying()],
    lastWaits: waits(random, has, '$', '{}'),
    source: '$',
    ends: '$.leave()',
    mustEnd: true,
    lies: ['$.broadcast(_)'],
    endless: has('distinct'),
  };
}

function rounds(random, has) {
  const phases = random.pick([['x'], ['x'], ['x', 'y']]);
  return {
    type: `messageRounds(${random.pick([1, 2])}, ${JSON.stringify(phases)}, ${bagOptions(has)})`,
    phases: phases.map((phase) => [
      `bags.${phase}.broadcast(_)`,
      random.pick(waits(random, has, `bags.${phase}`, '{}')),
    ]),
    ends: '$.close()',
    lies: phases.map((phase) => `$.round(1).${phase}.broadcast(_)`),
  };
}

const lockStep = ({ pick }) => ({
  type: `lockStep(${pick(['', '', '{ late: true }', '{ late: 1 }'])})`,
  exchanges: ['$.exchange(_)'],
  lies: ['$.exchange(_)'],
  ends: '$.close()',
});

function timed({ pick, chance }, has) {
  const concerns = !has('anonymous') && chance(25);
  const options = [
    `delta: ${pick([1, 1, 2])}`,
    chance(25) && 'loss: 1',
    chance(25) && 'late: 1',
    chance(30) && !has('byzantine') && 'turns: true',
    concerns && 'concerns: (m, id) => m === 0 || id === 0',
    !has('byzantine') && 'rewrite: (m, k) => (m === k ? undefined : 0)',
  ];
  return {
    type: `timedChannels(${record(options)})`,
    sends: ['$.broadcast(_)'],
    receives: ['$.next()', '$.sleep(1)', `$.sleep(${pick([0, 1, 2])}${pick(['', ", 'other'"])})`],
    more: ['$.stopTimer()', ...(has('byzantine') ? [] : [`$.rewrite(1${pick(['', ", 'all'"])})`])],
    source: '$',
    ends: '$.close()',
    paces: '$.sleep(1)',
    shows: concerns ? [] : [QUIET],
    lies: ['$.broadcast(_)'],
  };
}

export const ENDPOINTS = { channels: links, bag, rounds, lockStep, timed, cells: randomCells };
