/** Seeded random looping systems, in which code and objects are small tables. */

import { Skipped } from './errors.js';
import { hasFairViolation } from './fair-verdicts.js';
import { buildGraph } from './graph.js';
import { loadText, withImports } from './load.js';
import { randomSource } from './random.js';

function randomObject({ pick, chance, some, below }) {
  // Outcomes differ in state or response, so that a trace tells which was taken.
  const outcomes = (count, responses) => {
    const all = some(count, count, () => ({
      state: below(3),
      response: pick(responses),
      ...(chance(10) ? { optional: true } : count > 1 && chance(50) ? { duty: pick(['x', 'y']) } : {}),
    }));
    return [...new Map(all.map((one) => [`${one.state} ${one.response}`, one])).values()];
  };
  const blocks = chance(50);
  const operation = () => some(3, 3, () => outcomes(pick([blocks ? 0 : 1, 1, 1, 1, 1, 2]), [0, 1]));
  const event = () => some(3, 3, () => outcomes(pick([0, 1, 1, 2]), [null]));
  return { operations: { f: operation(), g: operation() }, events: chance(35) ? { e: event() } : {} };
}

/** A place is a call or a wait for `flag`. Each response leads `to` a place, or to 'return' or 'cut'. */
function randomTask({ pick, chance, some, below }, call, { cuts, completes, hasHelper, isMain }) {
  const size = 1 + below(3);
  const arrow = () => ({
    to: chance(completes ? 10 : 40) ? 'return' : cuts && chance(15) ? 'cut' : below(size),
    completes: completes && chance(60),
    flag: hasHelper && chance(40) ? pick([true, false]) : undefined,
    restarts: hasHelper && isMain && chance(15),
  });
  return some(size, size, () => ({
    ...(hasHelper && chance(20) ? { object: '', operation: 'continue' } : call()),
    arrows: [arrow(), arrow()],
  }));
}

function randomTables(random) {
  const { pick, chance, some, below } = random;
  const hasHelper = chance(35);
  const processes = hasHelper ? pick([1, 2, 2]) : pick([2, 2, 3]);
  const objects = Object.fromEntries(some(1, hasHelper ? 1 : 2, (index) => [`o${index}`, randomObject(random)]));
  const call = () => ({ object: pick(Object.keys(objects)), operation: pick(['f', 'g']) });
  const style = { cuts: chance(15), completes: chance(50), hasHelper };
  const code = () => ({
    main: randomTask(random, call, { ...style, isMain: true }),
    ...(hasHelper && { helper: randomTask(random, call, style) }),
  });
  const anonymous = chance(65);
  const common = code();
  const fact = () =>
    pick([
      `state(${call().object}) ${pick(['===', '!=='])} ${below(3)}`,
      `state(${call().object}) ${pick(['===', '!=='])} ${below(3)}`,
      `processes.${pick(['some', 'every'])}((p) => p.done || p.byzantine)`,
    ]);
  const subset = () => [...new Set(some(1, processes, () => below(processes)))];
  const faults = pick([
    {},
    {},
    { crashes: 1 + below(2) },
    { crashes: 1, explicitCrashes: true },
    { correctSets: some(1, 2, subset) },
    { byzantine: { ...pick([{ budget: 1 }, { processes: [below(processes)] }]), calls: some(1, 2, call) } },
  ]);
  const temporal = !faults.correctSets && chance(60) ? { settles: fact(), trigger: fact(), goal: fact() } : undefined;
  const codes = some(processes, processes, () => (anonymous ? common : code()));
  return { objects, codes, anonymous, fairness: pick(['weak', 'strong']), temporal, ...faults };
}

function objectText({ operations, events }) {
  const functions = (tables, result) =>
    Object.entries(tables).map(([name, table]) => `${name}(s) { return ${JSON.stringify(table)}[s]${result}; }`);
  // A duty is owed to each process apart, so naming the caller in it changes nothing but the work for symmetry.
  const named = ".map((one) => (one.duty === 'y' ? { ...one, duty: this.caller } : one))";
  return `objectType({ initial: 0, seesCaller: true, operations: { ${functions(operations, named)} },
    events: { ${functions(events, '')} } })`;
}

function taskText(places) {
  const arrowText = ({ to, completes, flag, restarts }) =>
    [
      flag !== undefined && `flag = ${flag};`,
      completes && 'yield* completed();',
      restarts && "yield* abandon(running); running = yield* spawn('helper', helper);",
      { return: 'return 0;', cut: "yield* cut('enough');" }[to] ?? `place = ${to};`,
    ]
      .filter(Boolean)
      .join(' ');
  const cases = places.map(({ object, operation, arrows }, place) => {
    const step = object ? `yield* ${object}.${operation}()` : 'yield* until(() => flag)';
    return `case ${place}: /*: yield* note.place(${place}); */ if (${step}) { ${arrowText(arrows[1])} } else { ${arrowText(arrows[0])} } break;`;
  });
  return `for (let place = 0; ; ) switch (place) {\n${cases.join('\n')}\n}`;
}

function sourceOf({ objects, codes, anonymous, temporal, byzantine, ...fields }) {
  const codeText = ({ main, helper }) => `function* () { let flag = false; /*: yield* note.variables(() => flag); */
    ${helper ? `function* helper() { ${taskText(helper)} }\nlet running = yield* spawn('helper', helper);` : ''}
    ${taskText(main)} }`;
  const predicate = (fact) => `({ processes, state }) => ${fact}`;
  const { calls, ...who } = byzantine ?? {};
  return `export default protocol({}, (_, shared) => {
  const { ${Object.keys(objects)} } = shared({ ${Object.entries(objects).map(([name, one]) => `${name}: ${objectText(one)}`)} });
  const codes = [${codes.slice(0, anonymous ? 1 : undefined).map(codeText)}];
  return {
    ...${JSON.stringify({ ...fields, anonymous, processes: codes.length })},
    progress: ['wait-free', 'lock-free', 'obstruction-free', 'termination'],
    ${temporal ? `eventuallyAlways: { settles: ${predicate(temporal.settles)} },` : ''}
    ${temporal ? `leadsTo: { answers: [${predicate(temporal.trigger)}, ${predicate(temporal.goal)}] },` : ''}
    ${byzantine ? `byzantine: { ...${JSON.stringify(who)}, may: () => [${calls.map((one) => `${one.object}.${one.operation}()`)}] },` : ''}
    *process(context) { return yield* codes[${anonymous ? 0 : 'context.id'}](); },
  };
});`;
}

const termination = (graph, fairness) =>
  hasFairViolation({ ...graph, spec: { ...graph.spec, fairness } }, 'termination');

/** `{ source, graph }`. Most systems meet every condition or none, so two seeds in three tell definitions apart. */
export function randomLoops(seed) {
  const tells = [
    () => true,
    (graph) => new Set(graph.spec.progress.map((name) => hasFairViolation(graph, name))).size > 1,
    (graph) => termination(graph, 'weak') !== termination(graph, 'strong'),
  ][seed % 3];
  for (const random = randomSource(seed); ; ) {
    const source = sourceOf(randomTables(random));
    try {
      const graph = buildGraph(loadText(withImports(source)), { limit: 300 });
      if (tells(graph)) return { source, graph };
    } catch (error) {
      if (!(error instanceof Skipped)) throw error;
    }
  }
}
