/** The automata of a System: the processes, with the faults that they may have, and the environment. */

import type { FailureReader } from '../model/assertions.js';
import {
  blindToCrashes,
  blindToStabilizing,
  exactMemories,
  PICKS_LATE,
  signsSeen,
  traitsOf,
  UNUSED_AT,
} from '../model/assumptions.js';
import { callingForEver, environmentCalls, ownFields } from '../model/environment.js';
import { protocolError } from '../model/errors.js';
import { startAutomaton } from '../model/explicit-automaton.js';
import { guarded } from '../model/guard.js';
import type { LocalState } from '../model/local-state.js';
import type { OperationContext } from '../model/object-type.js';
import { ALMOST_SURE, DEADLOCK_FREE, isStateProperty, type Property } from '../model/property.js';
import { type Group, nameOf, namesOf } from '../model/roles.js';
import { deciding, type Rule } from '../model/rule.js';
import type { SharedMemory, SharedObject } from '../model/shared.js';
import { isRedundant } from '../model/starts.js';
import { hidesCrashes, type Inputs, type ProcessFaults, type System, valuesFor } from '../model/system.js';
import { Caller, decode, type Encoded } from '../model/value.js';
import { chargeFor } from '../objects/faults/fault-mode.js';
import { byzantine, crashable, crashCalls, perhapsByzantine } from '../objects/faults/processes.js';
import { restartable, restartCall } from '../objects/faults/restarts.js';
import { openHeaps } from '../objects/heap/heap.js';
import { holding } from '../objects/heap/holding.js';
import { logging } from '../objects/history/step-log.js';
import { addProbe, probed } from '../objects/solo-probe.js';
import { addStoreBuffers, buffering } from '../objects/store-buffers.js';
import { type Ambient, MERGING_OFF } from './ambient.js';
import type { Contexts } from './contexts.js';
import { startGenerator } from './generator-automaton.js';
import { serving } from './roles.js';
import type { AnySpec } from './spec.js';

interface Setting {
  readonly spec: AnySpec;
  readonly contexts: Contexts;
  readonly memory: SharedMemory;
  readonly ambient: Ambient;
  readonly inputs: Inputs;
  readonly checked: readonly Property[];
  /** Takes none of the shortcuts that the choice of properties allows, nor those that options of networks ask for. */
  readonly exact?: boolean;
  readonly measured?: boolean;
  readonly rule?: Rule;
  readonly withinCuts?: boolean;
  readonly fences?: readonly string[];
  /** Without it, a failed `assert` is a mistake like any other exception. */
  readonly failureOf?: FailureReader;
}

export function operationContexts({ processes: count, anonymous, ids, crashes = 0 }: AnySpec): OperationContext[] {
  const processes = Object.freeze(Array.from({ length: count }, (_, process) => Caller.of(process)));
  const known = Object.freeze(ids ? [...ids] : [...processes.keys()]);
  return Array.from({ length: count + 1 }, (_, process) => ({
    caller: Caller.of(process),
    processes,
    crashes,
    get ids() {
      if (anonymous) throw protocolError('This object answers with ids, and an anonymous process has none.');
      return known;
    },
  }));
}

/** Processes are interchangeable if neither their roles, their ids nor the fault assumptions tell them apart. */
function classesOf(spec: AnySpec, contexts: Contexts, isNameless: (role: Group | undefined) => unknown): number[] {
  const { processes, anonymous, ids, correctSets, byzantine } = spec;
  const kinds = Array.from({ length: processes }, (_, process) => {
    const role = contexts.roleOf(process);
    const id = anonymous || isNameless(role) ? '' : (ids?.[process] ?? process);
    return correctSets ? `${process}` : `${role?.name} ${id} ${byzantine?.processes?.includes(process)}`;
  });
  return kinds.map((kind) => kinds.indexOf(kind));
}

function hasTemporalProperties({ eventuallyAlways, leadsTo }: AnySpec): boolean {
  return Object.keys({ ...eventuallyAlways, ...leadsTo }).length > 0;
}

/** Crashes are steps as in a check of every property, unless no checked property can tell that they are not. */
function needsCrashSteps({ spec, memory, checked, exact, measured }: Setting): boolean {
  const { safetyOnly, objects } = memory;
  if (
    spec.explicitCrashes ||
    measured ||
    checked.some(({ kind }) => kind === 'eventually-always' || kind === 'leads-to')
  )
    return true;
  if (objects.some(({ type, declaredType }) => type.onCrash && !(safetyOnly && blindToCrashes.has(declaredType))))
    return true;
  const seesDeadlock = exact || checked.some(({ name, kind }) => name === DEADLOCK_FREE || kind === 'step');
  return seesDeadlock && hasTemporalProperties(spec) && !spec.correctSets;
}

function processFaultsOf(setting: Setting): ProcessFaults {
  const { crashes = 0, correctSets, byzantine, restarts } = setting.spec;
  const explicitCrashes = needsCrashSteps(setting);
  if (explicitCrashes && correctSets) {
    throw protocolError('Crashes are observed here, so they need a budget: give "crashes" in place of "correctSets".');
  }
  const faults: ProcessFaults = { crashes, explicitCrashes: explicitCrashes && crashes > 0 };
  if (correctSets) faults.correctSets = correctSets.map((set) => [...set]);
  if (restarts) faults.restarts = restarts;
  if (byzantine) faults.byzantine = byzantine.budget ?? [...(byzantine.processes ?? [])];
  return faults;
}

export function automataOf(
  setting: Setting,
): Pick<
  System,
  | 'processes'
  | 'environment'
  | 'classOf'
  | 'codeOf'
  | 'roles'
  | 'names'
  | 'identities'
  | 'processFaults'
  | 'omissions'
  | 'start'
> {
  const { spec, contexts, memory, ambient, inputs, checked, measured, rule, withinCuts, failureOf } = setting;
  const { resolve } = memory;
  memory.weighs = measured || checked.some(({ name, kind }) => kind === 'progress' && name === ALMOST_SURE);
  // A shortcut may have the adversary act early, before a flip that it would have liked to see.
  const exact = setting.exact || memory.weighs;
  if (exact) exactMemories.add(memory);
  memory.safetyOnly = !exact && checked.every(isStateProperty);
  const processFaults = processFaultsOf(setting);
  const onCrash = processFaults.explicitCrashes ? crashCalls(memory, processFaults.crashes) : undefined;
  const traitors = spec.byzantine?.budget ? chargeFor(memory, 'Byzantine processes', spec.byzantine.budget) : undefined;
  const { x = 1, pastCut = 0 } = spec.obstruction ?? {};
  const probes = pastCut > 0 && checked.length > 0 && spec.progress?.includes('obstruction-free');
  const probe = probes && !withinCuts ? addProbe(memory, x, pastCut) : undefined;
  const skipped = memory.safetyOnly
    ? memory.objects.filter(({ declaredType }) => blindToStabilizing.has(declaredType))
    : [];
  const heap = openHeaps(memory, spec.processes, ambient.unmergeable === MERGING_OFF);
  const buffers = addStoreBuffers(memory, spec);
  const fences = buffers && { buffers, after: new Set(setting.fences) };
  const log = checked.find((property) => property.kind === 'branching')?.log;
  const events = environmentCalls([...memory.objects, ...(buffers ? [buffers] : [])], (one) => !skipped.includes(one));
  const skipsCrashes = processFaults.crashes > 0 && !onCrash && (skipped.length > 0 || hasTemporalProperties(spec));
  const skipsTries = (object: SharedObject) => memory.safetyOnly && traitsOf(object).insists === 'none';
  const environment = events.length > 0 ? spec.processes : undefined;
  // A property of steps follows each process across a step, and nothing tests that it treats them alike.
  // A game follows them too, and a heap numbers its nodes in the order of the processes.
  const apart = heap || log || checked.some(({ kind }) => kind === 'step');
  const partition = (isNameless: (role: Group | undefined) => unknown) => {
    const classes = classesOf(spec, contexts, isNameless);
    return [...(apart ? classes.keys() : classes), ...(environment === undefined ? [] : [environment])];
  };
  const classOf = partition((role) => role?.interchangeable && !rule && !buffers);
  const codeOf = partition(() => false);

  const names = namesOf(contexts.roles);
  const identities = Array.from({ length: spec.processes }, (_, process) => {
    const role = contexts.roleOf(process)?.name;
    if (spec.anonymous) return role ?? 'any';
    return spec.ids ? `${role ?? 'id'} ${spec.ids[process]}` : nameOf(process, names);
  });
  const restart = spec.restarts ? restartCall(memory, spec.restarts) : undefined;

  function correct(process: number, input: Encoded): LocalState {
    const context = () => contexts.of(process, decode(input, { resolve }));
    const role = contexts.roleOf(process);
    const code = ((role && spec.roles?.[role.name]) ?? spec) as Pick<AnySpec, 'process' | 'automaton'>;
    const unserved = code.automaton && memory.servers.find(({ autostart }) => autostart);
    if (unserved)
      throw protocolError(`An automaton has no tasks, so the server of ${unserved.object} cannot start in it.`);
    const started = code.automaton
      ? startAutomaton(code.automaton, context(), resolve, failureOf)
      : startGenerator({
          context,
          input,
          process: (given) => code.process?.(given),
          // Only a workload asks, to pick its next call within that call's first step.
          get safetyOnly() {
            if (memory.safetyOnly) signsSeen(memory).add(PICKS_LATE);
            return memory.safetyOnly;
          },
          noteUnused: (source) => signsSeen(memory).add(UNUSED_AT + JSON.stringify(source ?? null)),
          passesCuts: probe !== undefined,
          decidesLate: !spec.task && !spec.progress?.length && checked.length > 0,
          crashesUnseen: hidesCrashes(processFaults),
          choosesLate: log !== undefined,
          fences,
          failureOf,
          servers: memory.servers,
          ambient,
          resolve,
        });
    const buffered = buffers ? buffering(started, buffers) : started;
    const ruled = rule && !role?.server ? deciding(buffered, rule, identities[process]) : buffered;
    const first = role?.server ? serving(buffered, role.name) : ruled;
    const state = restart ? restartable(first, input, restart) : first;
    const running = probe ? probed(state, probe) : state;
    return onCrash ? crashable(running, onCrash) : running;
  }

  function begin(process: number, input: Encoded): LocalState {
    if (process === environment) return callingForEver('environment', events);
    const state = perhapsFaulty(process, input);
    if (isRedundant(state)) return state;
    const logged = log ? logging(state, log) : state;
    return heap ? holding(logged, heap, process) : logged;
  }

  function perhapsFaulty(process: number, input: Encoded): LocalState {
    const context = contexts.of(process, undefined);
    const faulty = () => guarded('byzantine.may()', () => byzantine(spec.byzantine?.may(context), memory, context));
    // The input of a Byzantine process is never seen, so one value will do for all.
    const counts = 'vectors' in inputs || input === valuesFor(inputs, process)[0];
    if (spec.byzantine?.processes?.includes(process)) {
      return counts ? faulty() : { ...ownFields(faulty()), resting: false, pending: { kind: 'choice', options: [] } };
    }
    return traitors && counts ? perhapsByzantine(correct(process, input), faulty(), traitors) : correct(process, input);
  }

  const starts = new Map<string, LocalState>();
  return {
    processes: classOf.length,
    environment,
    classOf,
    codeOf,
    roles: contexts.roles,
    names,
    identities,
    processFaults,
    omissions: {
      labels: skipsCrashes || memory.objects.some(skipsTries),
      objects: skipped.map(({ name }) => name),
      pastCuts: Boolean(probes && withinCuts),
    },
    start(process, input) {
      const key = `${codeOf[process]} ${input}`;
      if (!starts.has(key)) starts.set(key, begin(process, input));
      return starts.get(key) as LocalState;
    },
  };
}
