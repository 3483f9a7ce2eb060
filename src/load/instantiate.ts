/** From a program and its params to a System. */

import { failureReader, NO_ASSERT_FAILS } from '../model/assertions.js';
import { BivalentError, protocolError } from '../model/errors.js';
import { guarded, unwatched, type Watch } from '../model/guard.js';
import { resolveParams } from '../model/params.js';
import { isAboutSteps, mayReadInputs, type Predicate, type StateProperty, taskPredicates } from '../model/property.js';
import { Protocol } from '../model/protocol.js';
import { kindsByResolver } from '../model/record-kinds.js';
import { type Rule, underRule } from '../model/rule.js';
import { SharedMemory } from '../model/shared.js';
import type { System } from '../model/system.js';
import { encode, negativeZeros } from '../model/value.js';
import { type FaultySet, placeFaults } from '../objects/faults/placement.js';
import { Ambient, type Keying } from './ambient.js';
import { automataOf, operationContexts } from './automata.js';
import { Contexts } from './contexts.js';
import { evaluate, locate, SETUP_LOOP_PASSES, sourceOf } from './evaluate.js';
import { isCopiesMatter } from './identity.js';
import { lineCoverage } from './line-coverage.js';
import { newSetup, type Setup } from './modules.js';
import type { Program } from './program.js';
import { inputless } from './roles.js';
import { closures } from './runtime.js';
import { inputsOf, propertiesOf, validateSpec } from './spec.js';

/** All that a thread needs to build the same System as another. */
export interface Instance extends Keying {
  readonly program: Program;
  readonly params?: Readonly<Record<string, unknown>>;
  /** One input vector, in place of the protocol's. */
  readonly inputs?: readonly unknown[];
  /** The properties that will be checked, if not all. What only the others need, such as a monitor, is left out. */
  readonly properties?: readonly string[];
  /** One of `faultySets`, to which the faults of objects are confined. */
  readonly faulty?: FaultySet;
  /** Does without the shortcuts of built-in types. */
  readonly exact?: boolean;
  /** Turns what the processes return into their outputs. */
  readonly rule?: Rule;
  /** Is for `probability`, which sees every state of the objects and every crash. */
  readonly measured?: boolean;
  /** Leaves out the solo runs past a cut. Every step asks whether one has begun, which defeats partial-order reduction. */
  readonly withinCuts?: boolean;
  /** The branching property that it is for. Each has a search of its own. */
  readonly playing?: string;
  /** The `file:line` of each call that a fence is put after. */
  readonly fences?: readonly string[];
  /** Runs the text as it is written, with nothing instrumented or frozen. */
  readonly plain?: boolean;
}

export async function loadProtocol(program: Program, reached?: Uint8Array, setup?: Setup): Promise<Protocol> {
  const exported = (await evaluate(program, reached, setup)).default;
  if (exported instanceof Protocol) return exported;
  throw protocolError(`${program.name} must end with: export default protocol(defaults, (params, shared) => spec)`);
}

function stabilityOf(memory: SharedMemory): StateProperty | undefined {
  const objects = memory.objects.filter(({ type }) => type.isStable);
  const predicate: Predicate = ({ state }) =>
    objects.every(({ name, type }) => type.isStable?.(state(memory.resolve(name) as never)));
  return objects.length > 0 ? { kind: 'sometimes', name: 'stability', symmetric: true, predicate } : undefined;
}

function build(instance: Instance, protocol: Protocol, reached: Uint8Array, setup: Setup): System {
  const params = resolveParams(protocol.defaults, instance.params ?? {});
  const values = Object.fromEntries(params.map(({ name, value }) => [name, structuredClone(value)]));
  const isChecked = (name: string) => instance.properties?.includes(name) ?? true;
  const memory = new SharedMemory(isChecked, instance.playing);
  kindsByResolver.set(memory.resolve, setup.recordKinds);
  const declared = validateSpec(
    guarded('The protocol', () => protocol.build(values as never, memory.shared), SETUP_LOOP_PASSES),
  );
  const rule = instance.rule ?? protocol.rule;
  const spec = rule ? underRule(declared) : declared;
  const later: Ambient[] = [];
  const ambientOf = (roots: unknown[]) =>
    instance.plain ? new Ambient([], {}, { byHistory: true }) : new Ambient(roots, instance.program.habits, instance);
  setup.over = true;
  memory.seal((definition) => later.push(ambientOf([definition])));
  const contexts = operationContexts(spec);
  memory.contextOf = (process) => contexts[process];
  const ofSteps = Object.entries(spec.invariants ?? {}).flatMap(([name, test]) => (isAboutSteps(test) ? name : []));
  const timed = [...ofSteps, ...Object.keys({ ...spec.leadsTo, ...spec.eventuallyAlways })].some(isChecked);
  const faults = placeFaults(
    spec.faults ?? [],
    memory,
    spec.processes,
    instance.faulty,
    timed || instance.measured === true,
  );
  const properties = propertiesOf(spec, memory.monitored, instance.program.habits.asserts === true);
  const failureOf = properties.includes(NO_ASSERT_FAILS)
    ? failureReader((error) => sourceOf(instance.program, error))
    : undefined;
  const inputs = inputsOf(spec, instance.inputs);
  const processContexts = new Contexts(spec);
  const ambient = ambientOf([
    spec,
    ...processContexts.constants,
    ...memory.definitions,
    ...setup.closures.toReversed(),
  ]);
  const checked = properties.filter(({ name, kind }) =>
    kind === 'branching' ? name === instance.playing : isChecked(name),
  );
  const without = inputless(spec.roles);
  const given = (vector: readonly string[]) => vector.filter((_, process) => !without.includes(process));

  return {
    ...automataOf({
      spec,
      contexts: processContexts,
      memory,
      ambient,
      inputs,
      failureOf,
      checked,
      exact: instance.exact,
      measured: instance.measured,
      rule,
      withinCuts: instance.withinCuts,
      fences: instance.fences,
    }),
    params,
    memory,
    faults,
    inputs,
    properties,
    task: spec.task && {
      properties: Object.keys(spec.task.properties),
      outputs: [...new Set((spec.task.outputs ?? spec.task.values).map((output) => encode(output)))],
    },
    chances: Object.entries(spec.chances ?? {}).map(([name, predicate]) => ({ kind: 'sometimes', name, predicate })),
    // An analysis that checks no property, such as valence, asks about each input vector.
    keepsInputs: instance.properties?.length === 0 || checked.some(mayReadInputs),
    fairness: spec.fairness ?? 'weak',
    memoryModel: spec.memory ?? 'sc',
    soloSetSize: spec.obstruction?.x ?? 1,
    decidable:
      !spec.returnsViews && taskPredicates.has(spec.task?.properties.validity as Predicate)
        ? [...new Set('values' in inputs ? inputs.values : inputs.vectors.flatMap(given))]
        : [],
    soughtLabels: instance.program.soughtLabels,
    ...lineCoverage(instance.program, reached),
    stability: stabilityOf(memory),
    assertUnchanged() {
      for (const one of [ambient, ...later]) one.assertUnchanged();
      if (instance.program.habits.seesSignOfZero && negativeZeros.encoded > setup.negativeZeros) {
        throw protocolError(
          'A -0 is shared and comes back as 0, which this code could tell, as by a division, Object.is or an assert. ' +
            'Write 0 - x in place of -x, or add 0 to the number.',
        );
      }
    },
    sourceOf: (fn) => closures.get(fn)?.site.source,
    locate(error) {
      locate(instance.program, error);
      if (error instanceof BivalentError && error.code === 'protocol') {
        error.source ??= closures.get(spec.process ?? {})?.site.source;
      }
      return error;
    },
  };
}

export async function instantiate(instance: Instance, watch: Watch = unwatched): Promise<System> {
  const reached = new Uint8Array(instance.program.sites.length);
  const { program, plain } = instance;
  const setup = newSetup();
  const protocol = await watch(() =>
    loadProtocol(plain ? { ...program, code: program.plainCode } : program, reached, setup),
  );
  try {
    return watch(() => build(instance, protocol, reached, setup));
  } catch (error) {
    locate(instance.program, error);
    if (error instanceof BivalentError && error.code === 'protocol') {
      error.source ??= sourceOf(instance.program, protocol.definedAt);
    }
    throw error;
  }
}

/** Runs an analysis whose result rests on the keys of local states. */
export async function withSystem<T>(
  given: Instance,
  analyse: (instance: Instance, system: System) => Promise<T>,
  load: (instance: Instance) => Promise<System> = instantiate,
): Promise<T> {
  const instance: Instance = { ...given, copies: given.copies ?? 'watched' };
  const system = await load(instance);
  try {
    return await analyse(instance, system);
  } catch (error) {
    if (isCopiesMatter(error) && instance.copies === 'watched')
      return withSystem({ ...given, copies: 'marked' }, analyse, load);
    throw system.locate(error);
  }
}
