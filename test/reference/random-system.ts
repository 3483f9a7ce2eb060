/** Seeded random protocols that mix what the manual offers. Each feature is drawn by itself, so every pair meets. */
import { buildGraph, instanceOf, Mistake, Skipped, viewOf } from './graph.js';
import { loadText, withImports } from './load.js';
import { randomSource } from './random.js';
import { randomObjects } from './random-objects.js';
import { randomCode } from './random-tasks.js';
import { levelsOf } from './verdicts.js';

/** The chance of each, in percent. */
export const FEATURES = {
  ...{ loops: 55, labels: 35, choices: 25, atomically: 20, withNextStep: 15, withLastStep: 12, early: 10, until: 20 },
  ...{ spawn: 15, fork: 15, ghost: 12, expose: 15, decide: 10, completed: 12, cut: 8, 'crash()': 6 },
  ...{
    blocking: 15,
    duties: 20,
    optional: 10,
    bound: 6,
    'no-answer': 6,
    events: 8,
    onCrash: 8,
    callers: 15,
    initialStates: 6,
  },
  ...{ stabilize: 8, detector: 12, channels: 12, bag: 10, monitor: 10, faults: 25, stacked: 12 },
  ...{ crashes: 30, explicitCrashes: 12, correctSets: 6, byzantine: 8 },
  ...{ arrays: 12, quorum: 5, lockStep: 5, obstruction: 15 },
  ...{ anonymous: 40, ids: 10, inputs: 25, strong: 30, temporal: 40, comparing: 40 },
};

/** These observe crashes, or need them to be steps, which `correctSets` does not allow. */
const CRASH_STEPS = ['explicitCrashes', 'temporal', 'onCrash', 'detector', 'channels', 'bag', 'lockStep'];

function randomFeatures({ chance }, { wanted = [], without = [] }) {
  const features = new Set(
    Object.keys(FEATURES).filter(
      (name) => (chance(FEATURES[name]) || wanted.includes(name)) && !without.includes(name),
    ),
  );
  if (features.has('anonymous')) features.delete('ids');
  if (features.has('quorum')) features.add('arrays');
  if (features.has('stacked')) features.add('faults');
  if (features.has('crash()')) features.add('explicitCrashes');
  if (features.has('explicitCrashes') || features.has('onCrash')) features.add('crashes');
  if (['crashes', ...CRASH_STEPS].some((name) => features.has(name))) features.delete('correctSets');
  return features;
}

function randomFaults({ pick, chance }, has, objects) {
  const victims = objects.filter(({ modes }) => modes);
  const target = pick(victims);
  const fault = (isFirst) => {
    // Only one of the faults on an object may need a domain.
    const mode = pick(target.modes.filter((one) => isFirst || /crash|omission/.test(one)));
    const names = victims
      .filter((one) => one === target || (one.modes.includes(mode) && chance(50)))
      .map(({ name }) => name);
    const limits = pick(['', ', perObject: 1', ', total: 1', ', total: 2']) + pick(['', ', explicit: true']);
    return {
      mode,
      names,
      text: `{ mode: '${mode}', objects: [${names}], budget: ${pick([1, 1, "'all'"])}${mode === 'corruption' ? limits : ''} }`,
    };
  };
  const faults = [has('faults') && fault(true), has('stacked') && fault(false)].filter(Boolean);
  return chance(50) ? faults : faults.reverse();
}

/** The texts of what properties may read: of a process `p`, and of the objects. */
function readings(has, objects, faults) {
  const keepsState = (name) =>
    faults.every(
      ({ mode, names, text }) => !names.includes(name) || mode.endsWith('omission') || text.includes('explicit'),
    );
  return {
    ofProcess: [
      'p.done',
      'p.output',
      ...(has('labels') ? ['p.at', 'p.at'] : []),
      has('expose') && 'p.exposed.v',
      has('inputs') && 'p.input',
      has('explicitCrashes') && 'p.crashed',
      has('byzantine') && 'p.byzantine',
    ].filter(Boolean),
    ofObjects: [...objects, ...(has('ghost') ? [{ name: 'seen', number: 's' }] : [])]
      .filter(({ name, number }) => number && keepsState(name))
      .map(({ name, number, indexed }) => number.replace(/\bs\b/, `state(${name}${indexed ? '[1]' : ''})`)),
  };
}

function randomPredicate({ pick, chance, below }, has, { ofProcess, ofObjects }) {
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
      ...(has('anonymous') || has('ids') ? [] : [one.replace('p.', pick(['processes[0].', 'processes[LAST].']))]),
      ...ofObjects.flatMap((read) => [`${read} === ${below(3)}`, `${read} !== ${below(3)}`]),
    ]);
  };
  return `({ processes, state }) => ${chance(40) ? '!' : ''}(${chance(30) ? `${fact()} ${pick(['&&', '||'])} ${fact()}` : fact()})`;
}

/** `look` sums up a configuration. The checker must reach the `LOOKS` that the reference does, and no other. */
function randomText(random, features) {
  const { pick, chance, some, below } = random;
  const has = (name) => features.has(name);
  const processes = pick(features.size > 8 ? [1, 2, 2] : [1, 2, 2, 2, 2, 3]);
  const objects = randomObjects(random, has);
  const faults = randomFaults(random, has, objects);
  const readable = readings(has, objects, faults);
  const predicate = () => randomPredicate(random, has, readable);
  const most = (list) => [...new Set(list.filter(() => chance(70)))].join(', ');
  const subset = () => `[${[...new Set(some(1, processes, () => below(processes)))]}]`;
  const misdeeds = objects
    .filter(({ modes, composite }) => modes && !composite)
    .map(({ name, calls, indexed }) => `${name}${indexed ? '[0]' : ''}.${pick(calls).replaceAll('_', '1')}`);
  const fields = [
    `processes: ${processes}`,
    has('anonymous') && 'anonymous: true',
    has('ids') && `ids: [${some(processes, processes, () => below(2))}]`,
    has('inputs') &&
      `task: ${pick(['consensus([0, 1])', '{ values: [0, 1], properties: { valid: consensus([0, 1]).properties.validity } }'])}`,
    has('faults') && `faults: [${faults.map(({ text }) => text).join(', ')}]`,
    has('crashes') && `crashes: ${Math.min(processes, pick([1, 1, 2]))}`,
    has('explicitCrashes') && 'explicitCrashes: true',
    has('correctSets') && `correctSets: [${some(1, 2, subset)}]`,
    has('byzantine') &&
      `byzantine: { ${pick(['budget: 1', 'processes: [LAST]'])}, may: () => [${misdeeds.join(', ')}] }`,
    has('strong') && "fairness: 'strong'",
    `invariants: { known: (view) => LOOKS.includes(look(view)), always: ${predicate()} }`,
    `sometimes: { met: ${predicate()},\n      ...Object.fromEntries(SOUGHT.map((one, i) => [\`look-\${i}\`, (view) => look(view) === one])) }`,
    "progress: ['wait-free', 'lock-free', 'obstruction-free', 'termination']",
    has('temporal') && `eventuallyAlways: { settles: ${predicate()} }`,
    has('temporal') && `leadsTo: { answers: [${predicate()},\n      ${predicate()}] }`,
    has('obstruction') && processes > 1 && 'obstruction: { x: 2 }',
    `/*: look, hasOwnSteps: ${has('quorum')} */`,
  ];
  const declared = [...objects, ...(has('ghost') ? [{ name: 'seen', type: 'ghost(swap(0))' }] : [])];
  return `const LOOKS = [], SOUGHT = [], LAST = ${processes - 1};
function small(value) {
  if (typeof value === 'symbol') return value === FAILED ? 2 : 1;
  if (Array.isArray(value)) return value.reduce((sum, one) => sum + one, value.length) % 3;
  return (Number(value?.from === undefined ? value : value.from + value.message) || 0) % 3;
}
export default protocol({}, (_, shared) => {
  const { ${declared.map(({ name }) => name).join(', ')} } = shared({
    ${declared.map(({ name, type }) => `${name}: ${type}`).join(',\n    ')},
  });
  const look = ({ processes, state }) => [...processes.map((p) => [${most(readable.ofProcess)}].join()).sort(), ${most(readable.ofObjects)}].join(' ');
  return {
    *process({ ${has('anonymous') ? '' : 'id, '}input }) {
${randomCode(random, has, objects)}
    },
    ${fields.filter(Boolean).join(',\n    ')}
  };
});`;
}

/** `{ source, features, graph }`, or a `mistake` in place of the graph. `onSkip` hears why a draw was not used. */
export function randomSystem(seed, { onSkip, ...choice }) {
  const random = randomSource(seed);
  // Most faults show in a small system, and many small ones cost as much as a large one.
  const limit = seed % 10 === 0 ? 1500 : 250;
  for (let features, attempt = 0; ; attempt++) {
    // The features are kept for a few tries, or the costly ones would seldom meet.
    if (attempt % 4 === 0) features = randomFeatures(random, choice);
    const text = randomText(random, features);
    try {
      const graph = buildGraph(loadText(withImports(text)), { limit });
      const looks = [
        ...new Set(levelsOf(graph).flatMap((level) => level.map((node) => graph.spec.look(viewOf(graph, node))))),
      ];
      const sought = [...new Set([looks.at(-1), ...random.some(5, 5, () => random.pick(looks))])];
      const source = text.replace('[], SOUGHT = []', `${JSON.stringify(looks)},\n  SOUGHT = ${JSON.stringify(sought)}`);
      return { source, features, graph: { ...graph, spec: instanceOf(loadText(withImports(source))).spec } };
    } catch (error) {
      if (error instanceof Mistake) {
        return {
          source: text.replace('LOOKS.includes(look(view))', 'look(view) !== null'),
          features,
          mistake: error.message,
        };
      }
      if (!(error instanceof Skipped)) throw Object.assign(error, { source: text });
      onSkip(error.message);
    }
  }
}
