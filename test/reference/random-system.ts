/** Seeded random protocols that mix what the manual offers. Each feature is drawn by itself, so every pair meets. */
import { randomObjects } from './random-objects.js';
import { preamble, randomProperties } from './random-properties.js';
import { randomCode } from './random-tasks.js';

const FEATURES = {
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
  ...{ idle: 12, chooseFairly: 12, assert: 8, locks: 15, stepwise: 15 },
  ...{ arrays: 12, quorum: 5, lockStep: 5, obstruction: 15 },
  ...{ anonymous: 40, ids: 10, inputs: 25, strong: 30, temporal: 40, comparing: 40 },
};

/** These observe crashes, or need them to be steps, which `correctSets` does not allow. */
const CRASH_STEPS = ['explicitCrashes', 'temporal', 'onCrash', 'detector', 'channels', 'bag', 'lockStep'];

function reconcile(features) {
  if (features.has('anonymous')) features.delete('ids');
  if (features.has('chooseFairly')) features.add('choices');
  if (features.has('quorum')) features.add('arrays');
  if (features.has('stacked')) features.add('faults');
  if (features.has('crash()')) features.add('explicitCrashes');
  if (features.has('explicitCrashes') || features.has('onCrash')) features.add('crashes');
  if (['crashes', ...CRASH_STEPS].some((name) => features.has(name))) features.delete('correctSets');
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

function randomText(random, features) {
  const { pick, chance, some, below } = random;
  const has = (name) => features.has(name);
  const processes = pick(features.size > 8 ? [1, 2, 2] : [1, 2, 2, 2, 2, 3]);
  const objects = randomObjects(random, has);
  const faults = randomFaults(random, has, objects);
  const readable = readings(has, objects, faults);
  const most = (list) => [...new Set(list.filter(() => chance(70)))].join(', ');
  const subset = () => `[${[...new Set(some(1, processes, () => below(processes)))]}]`;
  const misdeeds = objects
    .filter(({ modes, composite }) => modes && !composite)
    .map(({ name, calls, indexed }) => `${name}${indexed ? '[0]' : ''}.${pick(calls).replaceAll('_', '1')}`);
  const code = randomCode(random, has, objects);
  const asserts = code.includes('assert(');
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
    ...randomProperties(random, has, readable),
    has('obstruction') && processes > 1 && 'obstruction: { x: 2 }',
    `/*: look, asserts: ${asserts}, hasOwnSteps: ${has('quorum')} */`,
  ];
  const declared = [...objects, ...(has('ghost') ? [{ name: 'seen', type: 'ghost(swap(0))' }] : [])];
  return `${asserts ? "import assert from 'node:assert';\n" : ''}${preamble(processes)}
export default protocol({}, (_, shared) => {
  const { ${declared.map(({ name }) => name).join(', ')} } = shared({
    ${declared.map(({ name, type }) => `${name}: ${type}`).join(',\n    ')},
  });
  const look = ({ processes, state }) => [...processes.map((p) => [${most(readable.ofProcess)}].join()).sort(), ${most(readable.ofObjects)}].join(' ');
  return {
    *process({ ${has('anonymous') ? '' : 'id, '}input }) {
${code}
    },
    ${fields.filter(Boolean).join(',\n    ')}
  };
});`;
}

export const SYSTEMS = { features: FEATURES, reconcile, randomText, limit: 250 };
