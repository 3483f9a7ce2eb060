/**
 * Seeded random protocols over networks. The one variable `a` is always exposed, so no variable is dead, and the
 * checker must count just the configurations of the reference.
 */
import { ENDPOINTS } from './random-endpoints.js';
import { preamble, processReadings, randomProperties } from './random-properties.js';

const FEATURES = {
  ...{ channels: 45, bag: 25, rounds: 12, lockStep: 12, timed: 25, cells: 15, twice: 15 },
  ...{ byzantine: 25, roles: 25, servers: 30, interchangeable: 50, unequal: 30 },
  ...{ distinct: 20, eager: 15, groupBy: 15, detector: 10, register: 20 },
  ...{ handler: 35, fork: 15, loops: 45, endless: 30, idle: 15, completed: 20, labels: 15 },
  ...{ crashes: 50, anonymous: 45, ids: 15, inputs: 40, strong: 30, temporal: 40, comparing: 20 },
};

/** It keeps one network, which `--with` can name, or with `twice` up to two. */
function reconcile(features, wanted) {
  const kinds = Object.keys(ENDPOINTS)
    .filter((kind) => features.has(kind))
    .sort((a, b) => wanted.includes(a) - wanted.includes(b));
  for (const kind of kinds.slice(0, features.has('twice') ? -2 : -1)) features.delete(kind);
  if (kinds.length === 0) features.add('channels');
  if (features.has('anonymous')) features.delete('ids');
  if (features.has('byzantine')) features.delete('distinct');
  if (features.has('roles')) features.delete('ids');
  else features.delete('servers');
  if (!features.has('roles') || features.has('anonymous')) features.delete('interchangeable');
  if (!features.has('interchangeable')) features.delete('unequal');
  if (!features.has('bag') && !features.has('rounds')) {
    for (const option of ['distinct', 'eager', 'groupBy', 'detector']) features.delete(option);
  }
}

function randomCode({ pick, chance, some, below }, has, nets, isServer = false) {
  let places = 0;
  const atoms = [
    '0',
    '1',
    'a % 2',
    ...(has('inputs') && !isServer ? ['input', 'input'] : []),
    ...(has('anonymous') ? [] : ['id % 2']),
  ];
  const set = (value) => `{ const got = ${value}; a = ${pick(['got', '(a + got) % 3'])}; yield* expose({ v: a }); }`;

  /** `round` is what else tells two visits of the place apart. */
  function perform(template, { name } = {}, round = 0) {
    const message = pick(atoms);
    const text = template.replaceAll('$', name).replace(/\b_\b/, message);
    const isWait = /next|receive/.test(text);
    const call = `yield* ${isWait && has('idle') && chance(50) ? `idle(${text})` : text}`;
    const place = `/*: yield* note.place(${places++}, ${round}, ${/\b_\b/.test(template) ? message : 0}); */`;
    return `${place} ${isWait || /exchange|read/.test(text) ? set(`small(${call})`) : `${call};`}`;
  }
  const labelled = (text) => (has('labels') && chance(40) ? `yield* label('here'); ${text}` : text);
  const send = (net) => perform(pick(net.sends ?? net.exchanges), net);
  const receive = (net) => perform(pick(net.receives ?? net.exchanges), net);
  const test = () => `a ${pick(['===', '!=='])} ${below(2)}`;
  const plain = nets.filter(({ phases }) => !phases);

  function loop(net) {
    const body = [
      labelled(receive(net)),
      (net.endless || net.paces) && chance(60) && send(net) + (net.paces ? perform(net.paces, net) : ''),
      has('completed') && `if (${test()}) yield* completed();`,
    ];
    return `do {\n${body.filter(Boolean).join('\n')}\n} while (${has('endless') && chance(60) ? 'LAST > 0' : test()});`;
  }

  function fork() {
    const task = (net) => `function* () { ${chance(25) && !net.mustEnd ? send(net) : perform(net.receives[0], net)} }`;
    const able = plain.filter(({ receives }) => receives);
    if (able.length === 0) return '';
    const tasks = `{ left: ${task(pick(able))},\nright: ${task(pick(able))} }`;
    return `/*: yield* note.place(${places++}); */ yield* ${pick(['race', 'parallel'])}(${tasks});`;
  }

  function statement() {
    const net = pick(plain);
    const options = [
      () => labelled(receive(net)),
      () => labelled(receive(net)),
      () => `if (${test()}) { ${send(net)} }`,
      net.more && (() => perform(pick(net.more), net)),
      ...Array(2).fill(has('loops') && (() => loop(net))),
      has('register') && (() => perform(pick(['r.read()', 'r.write(_)']))),
    ];
    return pick(options.filter(Boolean))();
  }

  const inRounds = (net) => `for (let round = 1; ; round++) {
const bags = yield* ${net.name}.enter(round);
${net.phases.flatMap((calls) => calls.map((call) => perform(call, net, 'round'))).join('\n')}
if (${test()}) break;
}`;

  function handler(net) {
    const other = pick(plain.filter(({ source }) => source));
    const reaction = chance(40) ? `if (${test()} && small(m) === 1) yield* ${other.name}.broadcast(0);` : '';
    return `yield* onMessage(${net.name}, function* (m) { ${set('small(m)')} ${reaction} }, 'handler');`;
  }

  const handled = has('handler') && nets.find(({ source }) => source);
  const end = (net) =>
    net.lastWaits && chance(50) ? perform(pick(net.lastWaits), net) : `yield* ${net.ends.replace('$', net.name)};`;
  const parts = [
    'let a = 0; yield* expose({ v: a }); /*: yield* note.variables(() => a); */',
    handled && handler(handled),
    ...plain.map((net) => (has('anonymous') || chance(70) ? send(net) : `if (id === 0) { ${send(net)} }`)),
    ...nets.filter(({ phases }) => phases).map(inRounds),
    has('fork') && fork(),
    ...(plain.length > 0 ? some(handled || has('fork') ? 0 : 1, 2, statement) : []),
    ...nets.filter((net) => net !== handled && net.ends && (net.mustEnd || chance(70))).map(end),
    !isServer && 'return a;',
  ];
  return parts.filter(Boolean).join('\n');
}

function traitors({ pick, some, chance }, nets) {
  const [{ source, exchanges }, second] = nets;
  const lie = (net) =>
    pick(net.lies)
      .replace('$', net.name)
      .replace('_', pick([0, 1, 2]));
  const lies = some(1, 3, () => (!second && (source || exchanges) && chance(30) ? pick([0, 1]) : lie(pick(nets))));
  return `byzantine: { ${pick(['budget: 1', 'budget: 2', 'processes: [0]'])}, may: (${lies.join().includes('id') ? '{ id }' : ''}) => [${lies.join(', ')}] }`;
}

/** The fields that give the processes their code. */
function cast(random, has, nets, processes) {
  const code = (isServer?) =>
    `*process({ ${has('anonymous') ? '' : 'id, '}${isServer ? '' : 'input'} }) {\n${randomCode(random, has, nets, isServer)}\n    }`;
  if (!has('roles')) return [`processes: ${processes}`, code()];
  const lone = random.pick(processes === 2 && !has('servers') ? [0, 0, 1] : [1]);
  const role = (count, isServer) =>
    `{ count: ${count}, server: ${isServer}, interchangeable: ${has('interchangeable')}, ${code(isServer)} }`;
  const serving = has('servers') && random.pick(['one', 'rest']);
  return [`roles: { one: ${role(lone, serving === 'one')},\n    rest: ${role(processes - lone, serving === 'rest')} }`];
}

function randomText(random, features) {
  const { pick, chance, some, below } = random;
  const has = (name) => features.has(name);
  const processes = pick([2, 2, has('roles') || has('byzantine') ? 3 : 2, 3]);
  const hidesIds = has('interchangeable') && !has('unequal');
  const codeHas = (name) => has(name) || (name === 'anonymous' && hidesIds);
  const kinds = Object.keys(ENDPOINTS).filter(has);
  if (has('twice') && kinds.length === 1) kinds.push(kinds[0]);
  const nets = kinds.map((kind, index) => ({ ...ENDPOINTS[kind](random, codeHas), name: `n${index}` }));
  const objects = [
    ...nets,
    { name: 'r', type: 'register(0)' },
    has('detector') && { name: 'D', type: `detectors.${pick(['aOmega', 'ap'])}()` },
  ].filter(Boolean);
  const ofProcess = processReadings(has);
  const shown = nets.flatMap(({ shows = [], name }) => shows.map((text) => text.replace('$', name)));
  const readable = {
    ofProcess,
    ofObjects: has('register') ? ['state(r)', ...shown] : shown,
  };
  const seen = [...readable.ofProcess.filter(() => chance(70)), has('inputs') && 'p.input'].filter(Boolean);
  const fields = [
    ...cast(random, codeHas, nets, processes),
    has('byzantine') && traitors(random, nets),
    has('anonymous') && 'anonymous: true',
    has('ids') && `ids: [${some(processes, processes, () => below(2))}]`,
    has('inputs') && 'task: consensus([0, 1])',
    has('crashes') && `crashes: ${pick([1, 1, processes - 1, 2])}`,
    has('crashes') && has('cells') && 'explicitCrashes: true',
    has('strong') && "fairness: 'strong'",
    ...randomProperties(random, has, readable),
    '/*: look */',
  ];
  return `${preamble(processes)}
export default protocol({}, (_, shared) => {
  const { ${objects.map(({ name }) => name).join(', ')} } = shared({
    ${objects.map(({ name, type }) => `${name}: ${type}`).join(',\n    ')},
  });
  const look = ({ processes, state }) => [...processes.map((p) => [${seen.join(', ')}].join()).sort(), ${readable.ofObjects.filter(() => chance(50))}].join(' ');
  return {
    ${fields.filter(Boolean).join(',\n    ')}
  };
});`;
}

/** The two keep different records of which copies in a bag are lies. */
const counts = (has) => !has('unequal') && !(has('byzantine') && (has('bag') || has('rounds')));

export const NETWORKS = { features: FEATURES, reconcile, randomText, limit: 300, counts };
