/**
 * The reference explorer: every configuration and every step of a protocol, as an explicit graph. It shares no code
 * with src, and has no step tables, no analysis of variables and no reduction.
 *
 * - graph: `{ spec, objects, nodes, starts }`, with the nodes in breadth-first order.
 * - node: `{ id, depth, inputs, locals, memory, edges, claims }`. `claims` names what fairness is owed there.
 * - edge: `{ process, task, to, accesses, choices, meets, ... }`. It `meets` claims. A `silent` one is no step.
 */
import { Mistake, Skipped } from './errors.js';
import { Objects } from './memory.js';
import { firstPoint } from './processes.js';
import { byRole, contextOf, withMembers } from './roles.js';
import { treasonOf } from './traitors.js';
import { handleNames, keyOf, permutations, product, subsets } from './values.js';

export const isRunning = (local) => local.request?.kind === 'call';
export const isDone = (local) => local.done;
export const isCut = (local) => local.cuts.length > 0;

const STOPPED = { done: false, output: undefined, exposed: {}, labels: [], cuts: [], tasks: [] };
const BYZANTINE = { ...STOPPED, key: 'byzantine', faulty: 'byzantine' };

function crashed({ done, output, exposed }) {
  return { ...STOPPED, done, output, exposed, key: keyOf(['crashed', done, output, exposed]), faulty: 'crashed' };
}

export function instanceOf(protocol, params = {}) {
  const objects = new Objects();
  const spec = withMembers(protocol.build({ ...protocol.defaults, ...params }, objects.shared));
  objects.configure(spec);
  const temporal = Object.keys({ ...spec.eventuallyAlways, ...spec.leadsTo }).length > 0;
  return { spec, objects, crashesAreSteps: spec.explicitCrashes || temporal || objects.having('onCrash').length > 0 };
}

const NOTHING = { ways: [], claims: [] };
const anyOf = (parts) => ({ ways: parts.flatMap(({ ways }) => ways), claims: parts.flatMap(({ claims }) => claims) });

function crashing({ spec, objects }, { locals }, process, way, shown) {
  const spent = locals.filter(({ faulty }) => faulty === 'crashed').length >= (spec.crashes ?? 0);
  const memories = spent ? [] : objects.afterCrash(way.memory, process);
  return { ways: memories.map((memory) => ({ ...way, memory, local: crashed(shown), crashes: true })), fatal: true };
}

/** The adversary picks among the parts, other than those that end in a crash. */
function picked(parts) {
  const left = parts.filter(({ fatal }) => !fatal);
  return {
    ways: parts.flatMap(({ ways }) => ways),
    fatal: parts.length > 0 && left.length === 0,
    sure: left.length > 0 && left.every(({ sure }) => sure),
    duties: (left[0]?.duties ?? []).filter((duty) => left.every(({ duties }) => duties?.includes(duty))),
  };
}

/** The options of a choice or the outcomes of a call. Those of a `patient` object cannot hold a step up. */
function weighed(parts, claim, patient = false) {
  const { ways, fatal } = picked(parts);
  const { sure, duties } = picked(parts.filter(({ optional }) => !(patient && optional)));
  const owed = parts.filter((part) => !part.optional && part.sure);
  const offers = owed.filter(({ duty }) => duty !== undefined).map(({ duty }) => claim(duty));
  for (const one of ways) one.offers = [...one.offers, ...offers];
  // Some duties are owed only to the steps that are offered them.
  const enabled = offers.filter((one) => !one.includes('["offered"'));
  const isSure = ((sure || patient) && owed.length > 0) || offers.length > 0;
  return { ways, fatal, sure: isSure, duties: [...duties, ...enabled] };
}

/**
 * The `ways` from a point of a process to the end of its step, whether that rest is `sure`, and the `duties` that
 * every way is offered. See "What is enabled" in docs/properties.md.
 */
function finish(instance, node, process, { request, next }, way) {
  const onward = (answer, change) => finish(instance, node, process, next(answer), { ...way, ...change });
  const claim = (duty) => `${process} duty ${keyOf(duty)}`;
  if (request.kind === 'impossible') return { ways: [] };
  if (request.kind === 'crash') return crashing(instance, node, process, way, request.shown);
  if (request.kind === 'choose') {
    const parts = request.options.map((option, index) => {
      const duty = request.owed?.includes(option) ? ['offered', request.name, option] : undefined;
      const meets = duty ? [...way.meets, claim(duty)] : way.meets;
      return { ...onward(index, { choices: [...way.choices, option], meets }), duty };
    });
    return weighed(parts, claim);
  }
  if (request.kind === 'rest') {
    const { local, completes, abandoned } = request;
    const meets = [...way.meets, ...abandoned.map((task) => `${process} task ${task}`)];
    return { ways: [{ ...way, local, completes, meets }], sure: true };
  }
  const parts = instance.objects.call(way.memory, request, process).map((outcome) => {
    const { memory, response, duty, optional, waives = [] } = outcome;
    const change = {
      memory,
      accesses: [...way.accesses, { ...request, response, before: way.memory, after: memory }],
      bound: way.bound ?? outcome.bound,
      overflows: way.overflows || outcome.overflows,
      meets: [...way.meets, ...(duty === undefined ? waives : [duty]).map(claim)],
    };
    const rest = outcome.crashes
      ? crashing(instance, node, process, { ...way, ...change }, request.shown)
      : onward(response, change);
    return { ...rest, duty, optional };
  });
  return weighed(parts, claim, instance.objects.types.get(request.object).patient);
}

const begin = (memory, meets = []) => ({ memory, meets, accesses: [], choices: [], offers: [] });

function processSteps(instance, node, process) {
  const { crashesAreSteps } = instance;
  const { memory, locals } = node;
  const local = locals[process];
  if (local.faulty === 'crashed') return NOTHING;
  if (local.faulty === 'byzantine') {
    const next = () => ({ request: { kind: 'rest', local, abandoned: [] } });
    const make = (request) =>
      finish(instance, node, process, { request: { ...request, shown: local }, next }, begin(memory)).ways;
    const ways = treasonOf(instance, process).calls.flatMap(make);
    return { ways: ways.map((way) => ({ ...way, offers: [] })), claims: [] };
  }
  const step = (task) => {
    const claim = `${process} task ${task}`;
    const {
      ways,
      sure,
      duties = [],
    } = finish(instance, node, process, local.next(task), { ...begin(memory, [claim]), task });
    return { ways, claims: sure ? [claim, ...duties] : [] };
  };
  const crashes = crashesAreSteps ? crashing(instance, node, process, begin(memory), local).ways : [];
  return anyOf([...local.tasks.map(step), { ways: crashes, claims: [] }]);
}

function objectSteps({ objects }, { memory }) {
  const steps = (object, operation, code, claimsOf) =>
    objects.apply(memory, object, code).map((outcome) => {
      const meets = claimsOf(outcome);
      const accesses = [
        { object, operation, args: [], response: outcome.response, before: memory, after: outcome.memory },
      ];
      const way = { ...begin(outcome.memory, meets), accesses, bound: outcome.bound, stabilizes: meets.length === 0 };
      return { ways: [way], claims: outcome.optional ? [] : meets };
    });
  const events = objects
    .having('events')
    .flatMap(([object, type]) =>
      Object.entries(type.events).flatMap(([name, code]) =>
        steps(object, name, code, ({ duty }) => [
          `null task ${object}.${name}`,
          ...(duty ? [`null duty ${duty}`] : []),
        ]),
      ),
    );
  const stabilizing = objects
    .having('stabilize')
    .filter(([object, type]) => !type.isStable(objects.cellOf(memory, object).state))
    .flatMap(([object, type]) => steps(object, 'stabilize', type.stabilize, () => []));
  const drift = [...objects.drift(memory)].map((one) => ({ ...begin(one.memory), bound: one.bound, silent: true }));
  return anyOf([...events, ...stabilizing, { ways: drift, claims: [] }]);
}

/** The preludes of the processes run in any order in which none blocks. */
function* startsOf(instance, given) {
  const { spec, objects } = instance;
  const everyone = [...Array(spec.processes).keys()];
  const { budget = 0, processes } = spec.byzantine ?? {};
  const traitorSets = processes ? [processes] : subsets(everyone).filter(({ length }) => length <= budget);
  const points = new Map();
  const pointOf = (process, input) => {
    const key = keyOf([spec.members?.[process].role, contextOf(spec, process), input]);
    if (!points.has(key)) points.set(key, firstPoint(spec, process, input, objects.autostarts));
    return points.get(key);
  };
  const valuesOf = (process) => (spec.members?.[process].input !== false && spec.task?.values) || [undefined];
  const vectors = given ? [given] : (spec.inputs ?? product(everyone.map(valuesOf)));
  for (const [vector, traitors] of product([vectors, traitorSets])) {
    const inputs = vector.map((input, process) => (traitors.includes(process) ? undefined : input));
    const locals = everyone.map((process) => (traitors.includes(process) ? BYZANTINE : STOPPED));
    const enter = (nodes, process) =>
      nodes.flatMap((node) =>
        finish(instance, node, process, pointOf(process, inputs[process]), begin(node.memory)).ways.map(
          ({ memory, local, bound }) => ({
            inputs,
            memory,
            locals: node.locals.with(process, local),
            bound: node.bound ?? bound,
          }),
        ),
      );
    const orders = permutations(everyone.filter((process) => !traitors.includes(process)));
    const betray = (memories, process) =>
      memories.flatMap((one) => objects.afterCrash(one, process, 'onTreason', treasonOf(instance, process).lies));
    for (const memory of traitors.reduce(betray, objects.initialMemories())) {
      const starts = orders.flatMap((order) => order.reduce(enter, [{ inputs, memory, locals }]));
      if (starts.length === 0) throw new Mistake('an input vector has no run');
      yield* starts;
    }
  }
}

/** `protocol` comes from ./load.ts. Give every param whose default is not a plain value. */
export function buildGraph(protocol, { params = {}, inputs = undefined, limit = 200_000, plainTraitors = false } = {}) {
  const instance = { ...instanceOf(protocol, params), plainTraitors };
  const known = new Map();
  const nodes = [];
  const nodeOf = ({ inputs, locals, memory }, depth) => {
    const key = configurationKey(instance.objects, { inputs, locals, memory });
    if (!known.has(key)) {
      if (nodes.length === limit) throw new Skipped('too large for the reference');
      known.set(key, { inputs, locals, memory, id: nodes.length, depth, edges: [], claims: [] });
      nodes.push(known.get(key));
    }
    return known.get(key);
  };
  const firsts = [...startsOf(instance, inputs)];
  const starts = [...new Set(firsts.map((start) => nodeOf(start, 0)))];
  for (const node of nodes) {
    for (const process of [...node.locals.keys(), null]) {
      const { ways, claims } = process === null ? objectSteps(instance, node) : processSteps(instance, node, process);
      node.claims.push(...new Set(claims));
      for (const way of ways) {
        const locals = process === null ? node.locals : node.locals.with(process, way.local);
        const to = nodeOf({ inputs: node.inputs, locals, memory: way.memory }, node.depth + 1);
        node.edges.push(Object.assign(way, { process, to }));
      }
    }
  }
  return { ...instance, nodes, starts, startsBounded: firsts.some(({ bound }) => bound) };
}

/** With `permutation`, the key of the configuration in which process p has become `permutation[p]`. */
export function configurationKey(objects, { inputs, locals, memory }, permutation?) {
  const processes = [];
  for (const [p, { key }] of locals.entries()) processes[permutation?.[p] ?? p] = `${keyOf(inputs[p])} ${key}`;
  return `${processes.join('\n')}\n${objects.keyOf(memory, permutation)}`;
}

/** Whether some run parks more calls than the manual promises to keep. */
export const overflows = ({ nodes }) => nodes.some(({ edges }) => edges.some((edge) => edge.overflows));

export function isBlocked({ locals, claims }, process) {
  const local = locals[process];
  return (
    !local.done &&
    !local.idle &&
    !local.faulty &&
    !isCut(local) &&
    !claims.some((claim) => claim.startsWith(`${process} task`))
  );
}

/** What a predicate is given. Each process gets a view of its own. */
export function viewOf({ spec, objects, declaredLater }, { inputs, locals, memory }) {
  const processes = locals.map(({ done, output, exposed, labels, faulty }, p) => ({
    done,
    input: inputs[p],
    output,
    exposed,
    crashed: faulty === 'crashed',
    byzantine: faulty === 'byzantine',
    get at() {
      if (labels.length > 1) throw new Mistake('a process is at two labels');
      return labels[0];
    },
  }));
  return {
    processes,
    roles: byRole(spec, (process) => processes[process]),
    state(handle) {
      const name = handleNames.get(handle);
      // A predicate may be the first to touch an element of an unbounded array.
      return (objects.cellOf(memory, name) ?? declaredLater.cellOf(memory, name)).state;
    },
  };
}
