/**
 * The properties of a random system. Its `look` sums up a configuration, and the checker must reach the `LOOKS` that
 * the reference does, and no other.
 */

export const preamble = (processes) => `const LOOKS = [], SOUGHT = [], LAST = ${processes - 1};
function small(value) {
  if (typeof value === 'symbol') return value === FAILED ? 2 : 1;
  if (Array.isArray(value)) return value.reduce((sum, one) => sum + small(one), value.length) % 3;
  return (Number(value?.from === undefined ? value : value.from + value.message) || 0) % 3;
}`;

function randomPredicate({ pick, chance, below }, has, { ofProcess, ofObjects, roles = [] }) {
  const mayIndex = !has('anonymous') && !has('ids') && (!has('interchangeable') || (has('unequal') && chance(15)));
  const condition = () => {
    const read = pick(ofProcess);
    if (read === 'p.at') return `p.at === '${pick(['here', 'here', 'there'])}'`;
    return ['p.done', 'p.crashed', 'p.byzantine'].includes(read) ? pick([read, `!${read}`]) : `${read} === ${below(2)}`;
  };
  const fact = () => {
    const one = condition();
    const both = `${one} && ${one.replace('p.', 'q.')}`;
    const pairs = [
      `processes.some((p) => processes.some((q) => ${pick(['p !== q', 'p != q', '!Object.is(p, q)'])} && ${both}))`,
      `new Set(processes.filter((p) => ${one})).size > 1`,
      `processes.every((p, i) => processes.indexOf(p) === i) && processes.some((p) => ${one})`,
    ];
    return pick([
      `processes.${pick(['some', 'every'])}((p) => ${one})`,
      ...(has('comparing') ? [pick(pairs), pick(pairs)] : [`processes.filter((p) => ${one}).length === 1`]),
      ...(mayIndex
        ? [one.replace('p.', pick(['processes[0].', 'processes[LAST].', ...roles.map((role) => `roles.${role}[0].`)]))]
        : []),
      ...roles.map((role) => `roles.${role}.${pick(['some', 'every'])}((p) => ${one})`),
      ...ofObjects.flatMap((read) => [`${read} === ${below(3)}`, `${read} !== ${below(3)}`]),
    ]);
  };
  return `({ processes, state${roles.length > 0 ? ', roles' : ''} }) => ${chance(40) ? '!' : ''}(${chance(30) ? `${fact()} ${pick(['&&', '||'])} ${fact()}` : fact()})`;
}

/** The texts of what the properties of a protocol over messages may read of a process `p`. */
export function processReadings(has) {
  return [
    'p.done',
    'p.output',
    'p.exposed.v',
    has('labels') && 'p.at',
    has('crashes') && 'p.crashed',
    has('byzantine') && 'p.byzantine',
  ].filter(Boolean);
}

/** Fields of a spec. `readable` has the texts of what they may read: `ofProcess` of a process `p`, and `ofObjects`. */
export function randomProperties(random, has, readable) {
  const predicate = () => randomPredicate(random, has, readable);
  return [
    `invariants: { known: (view) => LOOKS.includes(look(view)), always: ${predicate()}${has('stepwise') ? `,\n      stays: (before, after) => [before, after].map(${predicate()}).join() !== 'true,false'` : ''} }`,
    `sometimes: { met: ${predicate()},\n      ...Object.fromEntries(SOUGHT.map((one, i) => [\`look-\${i}\`, (view) => look(view) === one])) }`,
    `progress: ['wait-free', 'lock-free', 'obstruction-free', ${has('locks') ? "'starvation-free', 'deadlock-free'" : "'termination'"}]`,
    has('temporal') && `eventuallyAlways: { settles: ${predicate()} }`,
    has('temporal') && `leadsTo: { answers: [${predicate()},\n      ${predicate()}] }`,
  ];
}
