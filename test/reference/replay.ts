/** Follows the runs that the checker reports through the reference's graph, with their real process ids. */
import { closure, hasFairViolation } from './fair-verdicts.js';
import { isBlocked } from './graph.js';
import { FAILED_ASSERT } from './processes.js';
import { breakers, settlers } from './verdicts.js';

function shows(json, value) {
  if (typeof value === 'symbol') return JSON.stringify(json).toLowerCase().includes(value.description);
  if (typeof value !== 'object' || value === null) return (json ?? null) === (value ?? null);
  if (Array.isArray(value) && json?.length !== value.length) return false;
  return Object.keys(value).every((field) => shows(json?.[field], value[field]));
}

function standsAt(local, { at, output, failure, cut = failure && FAILED_ASSERT, exposed, faulty }) {
  return (
    local.faulty === faulty &&
    (at === undefined ? local.labels.length !== 1 : local.labels.includes(at)) &&
    (cut === undefined ? local.cuts.length === 0 : local.cuts.includes(cut)) &&
    (local.done ? shows(output, local.output) : output === undefined) &&
    shows(exposed, local.exposed)
  );
}

/** Networks, detectors and monitors are `hidden`: the manual does not say how a trace shows their calls. */
function makesCalls({ objects }, edge, step) {
  const isPlain = ({ object, operation }) => {
    const { hidden, operations = {}, events = {} } = objects.types.get(object) ?? {};
    return !hidden && (operation in operations || operation in events);
  };
  const reported = [step, ...(step.also ?? [])].filter(isPlain);
  const own = edge.accesses.filter(isPlain);
  const fits = (one, { object, operation, args, response, before, after }) => {
    const [old, state] = [before, after].map((memory) => objects.cellOf(memory, object).state);
    return (
      one.object === object &&
      one.operation === operation &&
      shows(one.args, args) &&
      shows(one.response, response) &&
      (objects.faults.length > 0 || typeof state !== 'number' || (one.state ?? old) === state)
    );
  };
  return own.length === reported.length && own.every((access) => reported.some((one) => fits(one, access)));
}

function matches(graph, edge, step) {
  if (edge.silent || edge.process !== step.process || !makesCalls(graph, edge, step)) return false;
  if (edge.process === null)
    return ['object', 'operation'].every((field) => step[field].includes(edge.accesses[0][field]));
  const lastName = (task = 'main') => task.split(/\W/).at(-1);
  return (
    (edge.crashes || (lastName(edge.task) === lastName(step.task) && shows(step.choices ?? [], edge.choices))) &&
    standsAt(edge.to.locals[edge.process], step)
  );
}

/** The edges that show as `step`. A fault is a step of the checker, and a silent edge or nothing here. */
function edgesFor(graph, node, step) {
  const drifts = step.process === null && step.fault !== undefined;
  return drifts
    ? [{ to: node, meets: [], offers: [], process: null }]
    : node.edges.filter((edge) => matches(graph, edge, step));
}

const silentEdges = ({ edges }) => edges.filter(({ silent }) => silent);
const drifted = (nodes) => [...closure(nodes, (node) => silentEdges(node).map(({ to }) => to))];

/** The nodes that `steps` can lead to. A trace does not show all of a configuration, so there may be several. */
export function follow(graph, nodes, steps) {
  const after = (from, step) => drifted(from.flatMap((node) => edgesFor(graph, node, step).map(({ to }) => to)));
  return steps.reduce(after, drifted(nodes));
}

function startsOf({ starts }, run) {
  const begins = ({ inputs, locals }) =>
    locals.every((local, p) => (local.faulty || shows(run.inputs[p], inputs[p])) && standsAt(local, run.start[p]));
  return starts.filter(begins);
}

/** The nodes in which a run can be before its cycle. None if it is not a run of the protocol. */
export const endsOf = (graph, run) => follow(graph, startsOf(graph, run), run.steps);

export function repeatsForEver(graph, nodes, cycle) {
  const seen = new Set();
  for (let from = nodes; from.length > 0; from = follow(graph, from, cycle)) {
    const key = String(from.map(({ id }) => id).sort());
    if (seen.has(key)) return true;
    seen.add(key);
  }
  return false;
}

/** The part of the graph that a lasso passes through, with a copy of each node for each position in the lasso. */
function unroll(graph, run) {
  const all = [...run.steps, ...run.cycle];
  const copies = new Map();
  const copyAt = (node, position) => {
    const key = `${node.id} ${position}`;
    if (!copies.has(key)) copies.set(key, { ...node, node, position });
    return copies.get(key);
  };
  for (const start of startsOf(graph, run)) copyAt(start, 0);
  for (const copy of copies.values()) {
    const { node, position } = copy;
    const next = position + 1 === all.length && run.cycle.length > 0 ? run.steps.length : position + 1;
    const steps = position < all.length ? edgesFor(graph, node, all[position]) : [];
    copy.edges = [
      ...steps.map((edge) => ({ ...edge, to: copyAt(edge.to, next) })),
      ...silentEdges(node).map((edge) => ({ ...edge, to: copyAt(edge.to, position) })),
    ];
  }
  return [...copies.values()];
}

/** Whether `run` is a run of the protocol, and is a counterexample or witness for the property `name`. */
export function demonstrates(graph, name, run) {
  const settles = settlers(graph)[name];
  const isEnd = (node) =>
    (run.blocked ?? []).every(({ process }) => node.locals[process].done || isBlocked(node, process));
  if (settles) return endsOf(graph, run).some((node) => isEnd(node) && settles(node));
  const breaks = breakers(graph)[name];
  if (breaks) {
    const lastEdges = (node) => [...edgesFor(graph, node, run.steps.at(-1)), ...silentEdges(node)];
    const before = endsOf(graph, { ...run, steps: run.steps.slice(0, -1) });
    return before.some((node) => lastEdges(node).some((edge) => breaks(node, edge)));
  }
  const counts = ({ nodes, edges }) =>
    run.cycle.length > 0 ? edges.some(({ silent }) => !silent) : nodes[0].position === run.steps.length;
  return hasFairViolation(graph, name, unroll(graph, run), counts);
}
