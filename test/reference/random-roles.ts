/**
 * Seeded random protocols of two roles on identified channels, with patterns, quorums and traitors. With `unequal`,
 * one place tells the members of an interchangeable role apart.
 */
import { preamble, processReadings, randomProperties } from './random-properties.js';

const FEATURES = {
  ...{ interchangeable: 75, unequal: 35, servers: 50, inputs: 25, remembers: 40, quorums: 65, ignore: 25 },
  ...{ handler: 55, loops: 25, idle: 35, fork: 10, capacity: 20, lossy: 12, completed: 10, labels: 10 },
  ...{ crashes: 35, byzantine: 35, strong: 25, temporal: 35, comparing: 10, stepwise: 8 },
};

function reconcile(features, wanted) {
  if (features.has('unequal')) features.add('interchangeable');
  if (features.has('quorums') && features.has('lossy')) features.delete(wanted.includes('lossy') ? 'quorums' : 'lossy');
}

/** The texts that the two roles share. `fairly(equal, ...unequal)` gives one of the latter, at one place at most. */
function vocabularyOf({ pick, chance }, has, roles) {
  let cheats = has('unequal');
  const fairly = (equal, ...unequal) => {
    if (!cheats || unequal.length === 0 || !chance(18)) return equal;
    cheats = false;
    return pick(unequal);
  };
  const group = (role) =>
    fairly(
      pick([
        ...Array(4).fill(`roles.${role.name}`),
        `roles.${role.name}.filter((q) => q !== id)`,
        ...(role.alike ? [] : [`roles.${role.name}[0]`]),
      ]),
      `roles.${role.name}[0]`,
      `roles.${role.name}.slice(1)`,
      `roles.${role.name}.filter((q) => q >= id)`,
      '(id + 1) % (LAST + 1)',
    );
  const pattern = (t) =>
    pick([...Array(4).fill(`{ t: ${t} }`), `{ t: ${t}, v: ${pick([0, 1])} }`, `[{ t: ${t}, v: 0 }, { v: 1 }]`, '{}']);
  const member = () => `roles.${pick(roles).name}`;
  return { fairly, group, pattern, member };
}

/** A role sends messages of the type `sends`, and mostly waits for those of the `other`. */
function randomCode(random, has, { fairly, group, pattern, member }, role, other) {
  const { pick, chance, below } = random;
  let places = 0;
  const place = (...values) => `/*: yield* note.place(${[places++, ...values]}); */`;
  const test = () => `a ${pick(['===', '!=='])} ${below(2)}`;
  const anyRole = () => (chance(80) ? other : role);
  const value = () =>
    fairly(
      pick(['0', '1', 'a % 2', 'a % 2', ...(role.hasInput ? ['input', 'input'] : [])]),
      'index % 2',
      '+(id === LAST)',
      `+(id === ${member()}[0])`,
    );
  const set = (got) =>
    `a = ${pick([`(${got}) % 3`, `(a + ${got}) % 3`, `(1 + ${got}) % 3`])}; yield* expose({ v: a });`;
  const remembering = has('remembers')
    ? [
        '+(got.from === peer)',
        '(heard.add(got.from), heard.size)',
        '(votes[got.from] = 1, votes.filter(Boolean).length)',
      ]
    : [];
  const taking = () =>
    set(
      fairly(
        pick([
          'got.message.v',
          'got.message.v',
          'got.message.v',
          '+(got.from === id)',
          `+${member()}.includes(got.from)`,
          ...remembering,
        ]),
        'got.from',
        '+(got.from < id)',
        '+(got.from > peer)',
        '[0, 1, 1, 0][got.from]',
        `${member()}.indexOf(got.from) + 1`,
        '(heard.add(got.from), +(Math.min(...heard) === got.from))',
        '(votes[got.from] = got.message.v, votes.find((v) => v !== null))',
      ),
    ) + (has('remembers') && chance(60) ? ' peer = got.from;' : '');
  const counting = () =>
    set(
      fairly(
        pick([
          'got.reduce((sum, one) => sum + one.message.v, 0)',
          '+got.some((one) => one.from === id || one.message.v === 1)',
        ]),
        '(got[0]?.message.v ?? 0)',
        '(got.at(-1)?.message.v ?? 0)',
        '+(got[0]?.from === id)',
        'got.findIndex((one) => one.message.v === 1) + 1',
      ),
    ) +
    fairly(has('remembers') && chance(40) ? ' peer = got.map((one) => one.from);' : '', ' peer = got[0]?.from ?? id;');

  function send(
    to = pick([
      group(anyRole()),
      group(anyRole()),
      group(anyRole()),
      ...(has('remembers') ? ['peer', 'peer', '[...heard]'] : ['']),
    ]),
  ) {
    const v = value();
    const message = `{ t: ${role.sends}, v: ${v} }`;
    const whole = to === '' ? `net.broadcast(${message})` : `net.send(${to}, ${message})`;
    return fairly(
      `${place(v, /peer|heard/.test(to) ? to : 0)} yield* ${whole};`,
      `for (const q of ${member()}) { ${place('q', v)} yield* net.send(q, ${message}); }`,
      `{ const q = yield* choose(${member()}); ${place('q', v)} yield* net.send(q, ${message}); }`,
    );
  }

  function wait(name, first, more, then) {
    const sender = anyRole();
    const from = chance(30) && (has('remembers') && chance(40) ? 'peer' : group(sender));
    const options = `{ ${[from && `from: ${from}`, more].filter(Boolean)} }`;
    const call =
      name === 'next' && chance(25) ? 'net.next()' : `net.${name}(${[...first, pattern(sender.sends), options]})`;
    const steps = has('idle') && name !== 'ignore' && chance(50) ? `idle(${call})` : call;
    return `${place(call.includes('peer') ? 'peer' : 0)} { const got = yield* ${steps}; ${then} }`;
  }
  const next = () => wait('next', [], '', taking());
  const quorum = (modes) => wait('quorum', [pick([1, other.count, other.count, 2, below(3)])], pick(modes), counting());
  const staying = ['again: true', 'again: true', 'peek: true'];
  const receive = (isLast?) =>
    has('quorums') && chance(65) ? quorum(isLast || chance(15) ? ['', '', ...staying] : staying) : next();
  const labelled = (text) => (has('labels') && chance(40) ? `yield* label('here'); ${text}` : text);
  const loop = () =>
    `do {\n${receive()}\n${has('capacity') || has('lossy') ? send() : ''}${has('completed') ? ` if (${test()}) yield* completed();` : ''}\n} while (${pick([test(), 'LAST > 0'])});`;
  const statement = () =>
    pick([send, receive, () => `if (${test()}) { ${send()} }`, ...(has('loops') ? [loop, loop] : [])])();
  const fork = () =>
    `${place()} yield* ${pick(['race', 'parallel'])}({ left: function* () { ${receive()} },\nright: function* () { ${next()} } });`;
  const reply = () =>
    `yield* net.send(${pick(['got.from', 'got.from', '[got.from, id]', group(other)])}, { t: ${role.sends}, v: ${value()} });`;
  const handler = () =>
    role.answers
      ? `yield* onMessage(net, ${pattern(other.sends).replace(/^(\[.*|\{\})$/, `{ t: ${other.sends} }`)}, function* (got) { ${taking()} ${chance(30) ? `if (${test()})` : ''} ${reply()} });`
      : `yield* onMessage(net, ${chance(80) ? `${pattern(role.sends)}, ` : ''}function* (got) { ${taking()} });`;
  const handles = has('handler') && chance(role.answers ? 85 : 15);
  const ignore = () => has('ignore') && chance(40) && wait('ignore', [], '', '');
  const parts = role.answers
    ? handles
      ? [handler(), ignore(), chance(25) && statement()]
      : [chance(40) && send(), labelled(receive()), ignore(), chance(75) && send()]
    : [
        handles && handler(),
        ignore(),
        send(),
        has('fork') ? fork() : chance(35) && statement(),
        ignore(),
        labelled(receive(true)),
      ];
  return [
    'let a = 0, peer = id; const heard = new Set(), votes = Array(LAST + 1).fill(null); yield* expose({ v: a });',
    '/*: yield* note.variables(() => [a, peer === id ? null : peer, [...heard], votes]); */',
    ...parts,
    !handles && chance(40) && 'yield* net.close();',
    !role.server && 'return a;',
  ]
    .filter(Boolean)
    .join('\n');
}

function traitors({ pick, some, chance }, { fairly, group }, roles) {
  const lie = () => {
    const [from, to] = chance(70) ? roles : roles.toReversed();
    const message = `{ t: ${from.sends}, v: ${fairly(pick(['0', '1']), 'index % 2')} }`;
    return pick([message, `net.broadcast(${message})`, `net.send(${group(to)}, ${message})`]);
  };
  const who = pick([
    'budget: 1',
    'budget: 1',
    `processes: ['${pick(roles).name}0']`,
    `processes: ['${roles[0].name}']`,
  ]);
  return `byzantine: { ${who}, may: ({ id, index, roles }) => [${some(1, 3, lie).join(', ')}] }`;
}

function randomText(random, features) {
  const { pick, chance } = random;
  const has = (name) => features.has(name);
  const counts = pick([
    [2, 1],
    [2, 1],
    [2, 1],
    [1, 2],
    [1, 2],
    [2, 2],
    [3, 1],
    ...(has('interchangeable')
      ? []
      : [
          [1, 1],
          [1, 1],
        ]),
  ]);
  const roles = ['keeper', 'client'].map((name, k) => {
    const server = k === 0 && has('servers');
    const alike = has('interchangeable') && counts[k] > 1 && (counts[1 - k] === 1 || chance(75));
    return {
      name,
      count: counts[k],
      sends: 1 - k,
      answers: k === 0,
      server,
      alike,
      hasInput: has('inputs') && !server && (k === 1 || chance(30)),
    };
  });
  const words = vocabularyOf(random, has, roles);
  const byzantine = has('byzantine') && traitors(random, words, roles);
  const declarations = roles.map((role, k) => {
    const flags = [
      role.server ? 'server: true' : !role.hasInput && 'input: false',
      role.alike && 'interchangeable: true',
    ];
    return `${role.name}: { ${[`count: ${role.count}`, ...flags.filter(Boolean)].join(', ')}, *process({ id, index, roles${role.hasInput ? ', input' : ''} }) {
${randomCode(random, has, words, role, roles[1 - k])}
    } }`;
  });
  const delivery = pick(
    has('lossy') ? ['lossy', 'lossy-once'] : ['unordered', 'unordered', 'fifo', 'fifo', 'repeating'],
  );
  const ofProcess = processReadings(has);
  const seen = [...ofProcess.filter(() => chance(80)), ...(has('inputs') ? ['p.input'] : [])];
  const fields = [
    has('inputs') && 'task: consensus([0, 1])',
    has('crashes') && `crashes: ${pick([1, 1, 2])}`,
    has('strong') && "fairness: 'strong'",
    byzantine,
    ...randomProperties(random, has, { ofProcess, ofObjects: [], roles: roles.map(({ name }) => name) }),
    '/*: look */',
  ];
  return `${preamble(counts[0] + counts[1])}
export default protocol({}, (_, shared) => {
  const { net } = shared({ net: identifiedChannels({ delivery: '${delivery}'${has('capacity') ? `, capacity: ${pick([1, 2])}` : ''} }) });
  const look = ({ roles }) => Object.values(roles).map((members) => members.map((p) => [${seen.join(', ')}].join()).sort().join(' ')).join(' / ');
  return {
    roles: { ${(chance(70) ? declarations : declarations.toReversed()).join(',\n    ')} },
    ${fields.filter(Boolean).join(',\n    ')}
  };
});`;
}

/** The checker drops a variable that is dead, and the reference cannot rename an id in one. */
const counts = (has) => !has('remembers') && !has('unequal');

export const ROLES = { features: FEATURES, reconcile, randomText, limit: 400, counts };
