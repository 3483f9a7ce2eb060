/** Judges properties on the reference's graph, straight from their definitions in docs/properties.md. */
import { closure, hasFairViolation } from './fair-verdicts.js';
import { configurationKey, isBlocked, isCut, isDone, viewOf } from './graph.js';
import { FAILED_ASSERT } from './processes.js';
import { distinct, mapValues, permutations, VIOLATED } from './values.js';

export const someBlocked = (node) => node.locals.some((_, process) => isBlocked(node, process));

/** A process that was cut might have gone on to free the others. */
const isDeadlock = (node) => someBlocked(node) && node.claims.length === 0 && !node.locals.some(isCut);

/** The nodes by the number of steps to them. Of the safety properties, only a deadlock takes `stabilize`. */
export function levelsOf({ starts }, takesStabilize = false) {
  const seen = new Set();
  const levels = [];
  const after = (node, keeps) => node.edges.filter((edge) => keeps(edge) && !seen.has(edge.to)).map(({ to }) => to);
  for (let next = starts; next.length > 0; ) {
    const level = [...closure(next, (node) => after(node, ({ silent }) => silent))];
    for (const node of level) seen.add(node);
    levels.push(level);
    next = level.flatMap((node) => after(node, ({ stabilizes }) => takesStabilize || !stabilizes));
  }
  return levels;
}

/** The most steps that a process takes to make progress, if there is a most. */
function worstCaseSteps({ spec, nodes }) {
  const ofProcess = (process) => {
    const most = nodes.map(() => 0);
    const own = ({ to, completes, task }) => Number(task !== undefined) + (completes ? 0 : most[to.id]);
    for (let changed = true; changed; ) {
      changed = false;
      for (const { id, edges, locals } of nodes.toReversed()) {
        if (locals[process].done || locals[process].idle) continue;
        const value = Math.max(0, ...edges.map((edge) => (edge.process === process ? own(edge) : most[edge.to.id])));
        if (value > 100) return Number.POSITIVE_INFINITY;
        changed ||= value > most[id];
        most[id] = value;
      }
    }
    return Math.max(...most);
  };
  const worst = Math.max(...Array.from({ length: spec.processes }, (_, process) => ofProcess(process)));
  return Number.isFinite(worst) ? worst : undefined;
}

/** For each property that one configuration can settle: whether a node does. */
export function settlers(graph) {
  const { spec, objects } = graph;
  const tests = (predicates, wanted) =>
    Object.entries(predicates ?? {})
      .filter(([, test]) => test.length < 2)
      .map(([name, test]) => [name, (node) => test(viewOf(graph, node)) === wanted]);
  const monitors = objects
    .having('property')
    .map(([name, { property }]) => [property, ({ memory }) => memory[name]?.state === VIOLATED]);
  const all = [
    ...tests(spec.task?.properties, false),
    ...tests(spec.invariants, false),
    ...tests(spec.sometimes, true),
  ];
  const builtIn = [
    spec.asserts && ['assertions', ({ locals }) => locals.some(({ cuts }) => cuts.includes(FAILED_ASSERT))],
    !spec.progress?.includes('deadlock-free') && [
      'deadlock-free',
      (node) => isDeadlock(node) && objects.isStable(node.memory),
    ],
  ];
  return Object.fromEntries([...all, ...monitors, ...builtIn.filter(Boolean)]);
}

/** For each invariant of two configurations: whether an edge from a node breaks it. */
export function breakers(graph) {
  const ofSteps = Object.entries(graph.spec.invariants ?? {}).filter(([, test]) => test.length === 2);
  const breaks = (test) => (node, edge) => !edge.stabilizes && !test(viewOf(graph, node), viewOf(graph, edge.to));
  return mapValues(Object.fromEntries(ofSteps), breaks);
}

/** `{ verdict, length?, worstCaseSteps? }` by name. `length` is that of a shortest counterexample or witness. */
export function judge(graph) {
  const { spec, nodes, startsBounded } = graph;
  const bounded =
    startsBounded || nodes.some(({ locals, edges }) => locals.some(isCut) || edges.some(({ bound }) => bound));
  const levels = levelsOf(graph);
  const results = {};
  const twiceLabelled = graph.nodes.filter(({ locals }) => locals.some(({ labels }) => labels.length > 1));
  for (const [name, settles] of Object.entries(settlers(graph))) {
    // To read `at` there is a mistake, also where an earlier configuration has settled the property.
    for (const node of twiceLabelled) settles(node);
    const [seen, unseen] = name in (spec.sometimes ?? {}) ? ['holds', 'violated'] : ['violated', 'holds'];
    const length = (name === 'deadlock-free' ? levelsOf(graph, true) : levels).findIndex((level) =>
      level.some(settles),
    );
    results[name] = length >= 0 ? { verdict: seen, length } : { verdict: bounded ? 'bounded' : unseen };
  }
  for (const [name, breaks] of Object.entries(breakers(graph))) {
    const length = 1 + levels.findIndex((level) => level.some((node) => node.edges.some((edge) => breaks(node, edge))));
    results[name] = length > 0 ? { verdict: 'violated', length } : { verdict: bounded ? 'bounded' : 'holds' };
  }
  for (const name of [...(spec.progress ?? []), ...Object.keys({ ...spec.eventuallyAlways, ...spec.leadsTo })]) {
    const verdict = hasFairViolation(graph, name) ? 'violated' : bounded ? 'bounded' : 'holds';
    results[name] = { verdict };
    if (name === 'wait-free' && verdict === 'holds') results[name].worstCaseSteps = worstCaseSteps(graph);
  }
  return results;
}

/** The permutations that keep each process's role, its id if that matters, and whether it must be Byzantine. */
export function symmetriesOf({ processes, anonymous, ids, members, byzantine }) {
  const idOf = (process) => {
    const { role, interchangeable } = members?.[process] ?? {};
    return String([
      role,
      anonymous || interchangeable ? 0 : (ids?.[process] ?? process),
      byzantine?.processes?.includes(process),
    ]);
  };
  return permutations([...Array(processes).keys()]).filter((row) => row.every((q, p) => idOf(p) === idOf(q)));
}

/** The number of configurations up to symmetry. */
export function countOrbits({ spec, objects, nodes }) {
  const symmetries = symmetriesOf(spec);
  return new Set(nodes.map((node) => symmetries.map((one) => configurationKey(objects, node, one)).sort()[0])).size;
}

/** Every value that some process can return. */
export function outputsOf({ nodes }) {
  return distinct(nodes.flatMap(({ locals }) => locals.filter(isDone).map(({ output }) => output)));
}
