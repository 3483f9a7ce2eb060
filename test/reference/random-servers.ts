/** Seeded random registers over messages, well or badly built, whose implementations have a `serve`. */
import { preamble, randomProperties } from './random-properties.js';

const FEATURES = {
  ...{ autostart: 35, interchangeable: 60, handler: 45, spinning: 20, completed: 25, twice: 15, observed: 70 },
  ...{ crashes: 35, strong: 25, temporal: 30 },
};

function reconcile(features) {
  if (features.has('autostart')) features.delete('interchangeable');
  if (features.has('twice')) features.delete('observed');
}

function randomRegister({ pick, chance }, has, replicas) {
  const answer = `own.value = got.message.put ?? own.value;
/*: yield* note.place(got, own.value); */ yield* net.send(got.from, { asks: false, k: got.message.k, value: own.value });
${has('completed') ? 'yield* completed();' : ''}`;
  const waiting = '/*: yield* note.place(); */ const got = yield* net.next({ asks: true });';
  const serving = has('handler')
    ? `yield* onMessage(net, { asks: true }, function* (got) { ${answer} });`
    : pick([`for (;;) { ${waiting} ${answer} }`, `for (;;) { ${waiting} ${answer} }`, `${waiting} ${answer}`]);
  const spin = `function* () { for (;;) { /*: yield* note.place(); */ yield* flag.read(); ${has('completed') ? 'yield* completed();' : ''} } }`;
  const spinning = pick([
    `yield* spawn('spin', ${spin}); ${serving}`,
    `yield* parallel([${spin}, function* () { ${serving} }]);`,
  ]);
  const sending = has('autostart') ? 'net.broadcast(' : "net.send(yield* self.members('replica'), ";
  const ask = (put) => `const own = yield* self.locals({ value: 0, k: 0 }), k = ++own.k;
yield* ${sending}{ asks: true, k, put: ${put} });
const got = yield* net.quorum(${pick([1, replicas, replicas])}, { asks: false, k });`;
  const reading =
    has('autostart') && chance(50)
      ? 'yield* flag.read(); const { value } = yield* self.locals({ value: 0, k: 0 }); return value;'
      : `${ask('null')} return Math.${pick(['max', 'min'])}(...got.map(({ message }) => message.value));`;
  const base = `{ net: identifiedChannels({ delivery: '${pick(['unordered', 'fifo'])}' }), flag: register(0) }`;
  const type = `implementation(register(0), ${base}, ({ net, flag }, self) => ({
*serve() { const own = yield* self.locals({ value: 0, k: 0 });\n${has('spinning') ? spinning : serving} },
*write(put) { ${ask('put')} return null; },
*read() { ${reading} },
})${has('autostart') ? ', { autostart: true }' : ''})`;
  return has('observed') ? `observed(${type}, { linearizable })` : type;
}

function randomText(random, features) {
  const { pick, some } = random;
  const has = (name) => features.has(name);
  const [replicas, clients] = has('autostart')
    ? [2, 0]
    : pick([
        [2, 1],
        [2, 1],
        [1, 2],
      ]);
  const names = has('twice') ? ['r', 's'] : ['r'];
  const call = () =>
    pick([`yield* ${pick(names)}.write(1);`, `a = yield* ${pick(names)}.read(); yield* expose({ v: a });`]);
  const code = (body) => `*process({ id }) { let a = 0; /*: yield* note.variables(() => a); */\n${body} }`;
  const work = () => some(1, clients === 1 ? 2 : 1, call).join('\n');
  const alike = `interchangeable: ${has('interchangeable')}`;
  const serves = names.map((name) => `yield* ${name}.serve();`).join(' ');
  const ofProcess = ['p.done', 'p.output', 'p.exposed.v', ...(has('crashes') ? ['p.crashed'] : [])];
  const fields = [
    has('autostart')
      ? `processes: 2, ${code(`if (id === 0) { ${work()} } else { ${pick([work(), ''])} } return a;`)}`
      : `roles: { replica: { count: ${replicas}, server: ${pick([true, true, false])}, ${alike}, ${code(serves)} },
client: { count: ${clients}, ${alike}, ${code(`${has('interchangeable') ? work() : `if (id === LAST) { ${work()} } else { ${work()} }`} return a;`)} } }`,
    has('crashes') && 'crashes: 1',
    has('strong') && "fairness: 'strong'",
    ...randomProperties(random, has, { ofProcess, ofObjects: [] }),
    '/*: look */',
  ];
  return `${preamble(replicas + clients)}
export default protocol({}, (_, shared) => {
  const { ${names} } = shared({ ${names.map((name) => `${name}: ${randomRegister(random, has, replicas)}`).join(',\n')} });
  const look = ({ processes }) => processes.map((p) => [${ofProcess}].join()).sort().join(' ');
  return {
    ${fields.filter(Boolean).join(',\n    ')}
  };
});`;
}

export const SERVERS = { features: FEATURES, reconcile, randomText, limit: 600 };
