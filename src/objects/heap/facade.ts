/** How traces and properties see the heaps. A run numbers its nodes in the order of allocation, and keeps to that. */
import type { Accessed, Aliases, Facade } from '../../model/facade.js';
import type { HeapContents } from '../../model/run.js';
import { type Configuration, stateOf } from '../../model/semantics.js';
import { encode } from '../../model/value.js';
import { pathOf } from './pool.js';
import { type Effect, type HeapStore, parseGraph } from './store.js';

export function heapFacade(store: HeapStore): Facade {
  const { object, changes, memory, pools } = store;
  const { names } = changes;
  const graphIn = (configuration: Configuration) => parseGraph(JSON.parse(stateOf(configuration, object)));

  function aliasesIn(configuration: Configuration): Aliases {
    if (configuration.aliases) return configuration.aliases;
    const { nodes } = graphIn(configuration).contents;
    return { numbers: [...nodes.keys()], used: nodes.length };
  }

  function show({ call, before, transition }: Accessed, configuration: Configuration) {
    const isTaken = ({ outcome }: Effect) =>
      encode(outcome.state) === transition.state && encode(outcome.response) === transition.response;
    const { numbers, used } = aliasesIn(configuration);
    const effects = store.effectsOf(JSON.parse(before), call.operation, JSON.parse(call.args));
    const { order = [...numbers.keys()], access } = effects.find(isTaken) as Effect;
    const toAlias = (node: number) => numbers[node] ?? used;
    const aliases = { numbers: order.map(toAlias), used: order.includes(numbers.length) ? used + 1 : used };
    if (!access) return { shown: [], aliases };
    const named = (value: string) => names.renumber(value, toAlias);
    const { state, response } = access.transition;
    const shown = {
      call: {
        ...access.call,
        object: memory.objectNamed(named(access.call.object.name)),
        args: named(access.call.args),
      },
      before: named(access.before),
      transition: { ...access.transition, state: named(state), response: named(response) },
    };
    return { shown: [shown], aliases };
  }

  function contents(configuration: Configuration) {
    const { nodes, objects } = graphIn(configuration).contents;
    const { numbers } = aliasesIn(configuration);
    const named = (state: string) => names.renumber(names.unpack(state, nodes), (node) => numbers[node]);
    const heap: HeapContents = { nodes: {}, freed: [] };
    for (const node of [...nodes.keys()].sort((a, b) => numbers[a] - numbers[b])) {
      const { kind, freed, fields } = nodes[node];
      const name = `${pools[kind].front.name}[#${numbers[node]}]`;
      const entries = pools[kind].fields.map((field, k) => [pathOf(field).slice(1), JSON.parse(named(fields[k]))]);
      heap.nodes[name] = Object.fromEntries(entries);
      if (freed) heap.freed.push(name);
    }
    return { objects: new Map(Array.from(objects, ([name, state]) => [memory.objectNamed(name), named(state)])), heap };
  }

  return {
    object,
    show,
    keeper: {
      holds: (other) => store.holds(other),
      stateIn: (own, other) => changes.stateIn(parseGraph(JSON.parse(own)).contents, other),
      named(shown, configuration, process) {
        const [held, { numbers }] = [graphIn(configuration).held[process], aliasesIn(configuration)];
        return names.renumberIn(shown, (place) => numbers[held[place]]);
      },
      contents,
    },
  };
}
