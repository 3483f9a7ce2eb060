/**
 * A generator as an automaton. A running generator cannot be copied, so a local state remembers the responses that
 * led to it, and is reached again by replaying them. Its key lets the explorer merge states with different pasts.
 */
import { type Action, describeRequest, observeActions } from '../model/action.js';
import { BivalentError, protocolError } from '../model/errors.js';
import { guarded } from '../model/guard.js';
import {
  type Arrival,
  type LocalState,
  type Pending,
  trust,
  type Unmerged,
  type Waiting,
} from '../model/local-state.js';
import type { ProcessContext } from '../model/protocol.js';
import type { Failure, Json, Source } from '../model/run.js';
import { type Encoded, encode } from '../model/value.js';
import { joinLabels } from '../model/views.js';
import type { Ambient } from './ambient.js';
import { capture, Hidden } from './capture.js';
import { Execution, type Setting } from './execution.js';
import { comparing } from './identity.js';
import { isUnstarted, observeGenerators, spares, UNSTARTED } from './runtime.js';
import { NOT_A_GENERATOR } from './spec.js';
import { jsonIfValue } from './task.js';

/** How many local steps of a process are run twice, although no way is known in which they could differ. */
const REPEATED_STEPS = 300;
/** A history longer than this continues in a generator that is still running, so that long runs take linear time. */
const SHORT_HISTORY = 24;
/** A loop that spins on a call without `yield*` must not fill the heap before it is found to be endless. */
const WATCHED_ACTIONS = 100_000;
const KEPT_EXECUTIONS = 20_000;
/** A trace looks at the states of each process in turn, and several processes may share this code. */
const KEPT_VIEWS = 256;

export interface GeneratorCode extends Setting {
  readonly input: Encoded;
  /** A fresh context for the process. */
  context(): ProcessContext<unknown>;
  process(context: ProcessContext<unknown>): unknown;
  /** Whether processes may crash, but never as a step. */
  readonly crashesUnseen: boolean;
  readonly ambient: Ambient;
  /** Hears of a generator that was never run, where that may be meant. */
  noteUnused(source: Source | undefined): void;
}

function notDeterministic(source: Source | undefined): Error {
  return protocolError(
    'The process acted differently on the same responses. It must be deterministic: it may not use the clock, ' +
      'random numbers or a variable that others change. Use coin() for a random pick.',
    source,
  );
}

/** All that is left of an execution, apart from its generators and the variables that they share. */
function outline({ tasks, stepping, resting, output, exposed, finalLabel, arrival }: Execution): string {
  const standing = tasks.map(({ name, at, atomic, idle, hung, request, timing }) => {
    const call = request?.kind === 'call' ? `${request.object.name}.${request.operation}${encode(request.args)}` : '';
    const rest =
      request?.kind === 'cut'
        ? `!${JSON.stringify(request.reason)}`
        : `${hung ? '?' : ''}${atomic || ''}${timing?.[0] ?? ''}${call}`;
    return `${name && JSON.stringify(name)}:${at === undefined ? '' : JSON.stringify(at)}${idle > 0 ? '~' : ''}${rest};`;
  });
  const shown = `${exposed ?? ''}${finalLabel === undefined ? '' : JSON.stringify(finalLabel)}`;
  const inStep = resting ? '' : `>${JSON.stringify([stepping?.name, arrival?.crashes])}`;
  return `${inStep}${output === undefined ? '' : `=${output}`}${shown}${standing.join('')}`;
}

/** What the capture starts from: the generators that can still run, and the variables kept between operations. */
function rootOf({ tasks, kept }: Execution): object | undefined {
  const generators = tasks.filter((task) => !task.isStopped).map((task) => task.generator);
  if (generators.length === 0) return undefined;
  if (generators.length === 1 && kept.size === 0) return generators[0];
  return [generators, [...kept].sort(([a], [b]) => (a < b ? -1 : 1))];
}

/** What does nothing until a `yield*` takes it. */
type Deed = Action<unknown> | Generator;

const isUndone = (deed: Deed) => ('performed' in deed ? !deed.performed : isUnstarted(deed));

function observeDeeds(observer: (deed: Deed) => void, code: () => void): void {
  observeActions(observer, () => observeGenerators(observer, code));
}

class GeneratorState implements LocalState {
  readonly key: string;
  readonly pending: Pending;
  readonly resting: boolean;
  readonly output?: Encoded;
  readonly cut?: string;
  readonly failure?: Failure;
  readonly at?: string;
  readonly idle: boolean;
  readonly exposed?: Encoded;
  readonly source?: Source;
  readonly arrival?: Arrival;
  readonly unmerged?: Unmerged;
  readonly depth: number;
  private readonly unmergedFor: number;
  /** An action or a generator that was made on the way here and can no longer be performed. */
  readonly forgotten: number;

  constructor(
    private readonly process: GeneratorProcess,
    readonly parent: GeneratorState | undefined,
    readonly response: Encoded | undefined,
    execution: Execution,
    deeds: readonly Deed[],
  ) {
    const { tasks, current, exposed } = execution;
    this.depth = parent ? parent.depth + 1 : 0;
    this.resting = execution.resting;
    this.output = execution.output;
    this.arrival = execution.arrival;
    this.cut = tasks.flatMap(({ request }) => (request?.kind === 'cut' ? request.reason : []))[0];
    this.failure = execution.failure;
    this.at = joinLabels([execution.finalLabel, ...tasks.map(({ at }) => at)]);
    this.source = (current ?? tasks.find((task) => task.request?.kind !== 'join'))?.source;
    this.idle =
      tasks.every(({ idle, request }) => idle > 0 || request?.kind === 'join') && tasks.some(({ idle }) => idle > 0);
    this.exposed = exposed;
    try {
      [this.pending, this.key] = guarded('The process', () => [execution.pending, outline(execution)] as const);
    } catch (error) {
      if (error instanceof BivalentError) error.source ??= this.source;
      throw error;
    }
    // No configuration holds a state in the middle of a step, so there is nothing to merge it with.
    const passing = !this.resting && parent !== undefined && !deeds.some(isUndone);
    const root = passing ? undefined : rootOf(execution);
    const captured = root && capture(root, process.code.ambient);
    this.unmergedFor = passing ? parent.unmergedFor : 0;
    // The state before and the response determine this one, so together they are a sound key.
    if (passing || captured instanceof Hidden)
      this.key = `${parent?.key ?? process.code.input}\n${response ?? ''}${passing ? this.key : ''}`;
    else if (captured) this.key += captured.key;
    if (captured instanceof Hidden) {
      this.unmergedFor = (parent?.unmergedFor ?? 0) + 1;
      this.unmerged = { reason: captured.reason, source: captured.source ?? this.source, steps: this.unmergedFor };
    }
    const lost = (deed: Deed) => isUndone(deed) && !(captured instanceof Hidden || captured?.reaches(deed));
    const dropped = this.failure ? [] : deeds.filter(lost);
    const forgotten = dropped.find((deed) => !spares.has(deed));
    this.forgotten = forgotten ? deeds.indexOf(forgotten) : -1;
    for (const deed of dropped) if (spares.has(deed)) process.code.noteUnused(spares.get(deed)?.source);
  }

  resume(response: Encoded): LocalState {
    return this.process.step(this, response);
  }

  waiting(): Waiting[] {
    const { process } = this;
    // Only a task that opens an atomic block has to be run to tell, which uses an execution up.
    return process
      .view(this)
      .tasks.flatMap((task, index) =>
        task.request?.kind === 'until' && task.atomic > 0 ? process.replay(this).lookAhead(index) : task.waiting,
      );
  }

  locals(): Record<string, Json> {
    const { tasks, kept } = this.process.view(this);
    const lasting = tasks.length === 0 ? [] : [...kept].map(([owner, locals]) => [owner, jsonIfValue(locals) ?? null]);
    return Object.fromEntries([...lasting, ...tasks.flatMap((task) => (task.isStopped ? [] : [...task.locals()]))]);
  }
}

function placeOf(state: GeneratorState): GeneratorState | string {
  return state.resting && !state.unmerged ? state.key : state;
}

function keep<Place>(executions: Map<Place, Execution>, place: Place, execution: Execution): void {
  if (executions.size === KEPT_EXECUTIONS) executions.clear();
  executions.set(place, execution);
}

function takeOut<Place>(executions: Map<Place, Execution>, place: Place): Execution | undefined {
  const execution = executions.get(place);
  if (execution) executions.delete(place);
  return execution;
}

class GeneratorProcess {
  private steps = 0;
  private readonly running = new Map<GeneratorState, Execution>();
  /** The same where keys are trusted. One that rests serves every state with its key. */
  private readonly spare = new Map<GeneratorState | string, Execution>();
  private readonly viewed = new Map<GeneratorState, Execution>();

  constructor(readonly code: GeneratorCode) {}

  /** The state that follows `parent` on `response`, or the first one. */
  step(parent?: GeneratorState, response?: Encoded): GeneratorState {
    try {
      return this.take(parent, response);
    } catch (error) {
      if (error instanceof BivalentError) error.near ??= parent?.source;
      throw error;
    }
  }

  private take(parent: GeneratorState | undefined, response: Encoded | undefined): GeneratorState {
    const repeats = this.steps++ < REPEATED_STEPS || this.code.ambient.hasHiddenState;
    const borrows = trust.inKeys && !repeats;
    const execution = borrows ? this.borrow(parent) : this.reclaim(parent);
    const state = this.advance(execution, parent, response);
    this.code.ambient.assertUnchanged();
    if (state.arrival?.crashes && this.code.crashesUnseen) {
      throw protocolError('crash() needs crashes to be steps. Set explicitCrashes: true in the spec.', state.source);
    }
    if (state.forgotten >= 0) throw this.forgottenAction(state);
    if (repeats) {
      const again = this.advance(this.replay(parent), parent, response);
      if (again.key !== state.key) throw notDeterministic(parent?.source ?? state.source);
    }
    if (state.pending.kind === 'end') return state;
    if (borrows) keep(this.spare, placeOf(state), execution);
    else if (state.depth > SHORT_HISTORY || !state.resting) keep(this.running, state, execution);
    return state;
  }

  private reclaim(state: GeneratorState | undefined): Execution {
    return (state && takeOut(this.running, state)) ?? this.replay(state);
  }

  /** An execution that stands at `state`, from the nearest one on the way to it. */
  private borrow(state: GeneratorState | undefined): Execution {
    for (let from = state; from; from = from.parent) {
      const execution = takeOut(this.spare, placeOf(from));
      if (execution) return this.follow(execution, from, state);
    }
    return this.replay(state);
  }

  /** An execution that stands at `state`, to look at until the next call. It goes on from one that was looked at. */
  view(state: GeneratorState): Execution {
    const { viewed } = this;
    let from: GeneratorState | undefined = state;
    while (from && !viewed.has(from)) from = from.parent;
    const kept = from && viewed.get(from);
    if (from) viewed.delete(from);
    const execution = kept ? this.follow(kept, from, state) : this.replay(state);
    if (viewed.size === KEPT_VIEWS) viewed.delete(viewed.keys().next().value as GeneratorState);
    viewed.set(state, execution);
    return execution;
  }

  /** A fresh execution that stands at `state`, or has not begun. */
  replay(state: GeneratorState | undefined): Execution {
    const context = this.code.context();
    const generator = guarded('The process', () => this.code.process(context));
    if (Object.prototype.toString.call(generator) !== '[object Generator]') {
      throw protocolError(NOT_A_GENERATOR);
    }
    return this.follow(new Execution(generator as Generator, context, this.code), undefined, state);
  }

  /** Takes an execution that stands at `from` on to `to`. */
  private follow(execution: Execution, from: GeneratorState | undefined, to: GeneratorState | undefined): Execution {
    const history: GeneratorState[] = [];
    for (let earlier = to; earlier && earlier !== from; earlier = earlier.parent) history.push(earlier);
    for (const { response, pending, source } of history.reverse()) {
      execution.advance(response);
      const request = execution.current?.request;
      const same = request?.kind === 'call' && pending.kind === 'call' && request.object === pending.object;
      if (pending.kind === 'call' && !same) throw notDeterministic(source);
    }
    return execution;
  }

  private advance(execution: Execution, parent: GeneratorState | undefined, response: Encoded | undefined) {
    const deeds: Deed[] = [];
    observeDeeds(
      (deed) => deeds.length < WATCHED_ACTIONS && deeds.push(deed),
      () => comparing(this.code.ambient.copies === 'watched', () => execution.advance(response)),
    );
    return new GeneratorState(this, parent, response, execution, deeds);
  }

  /** Runs the step again, to throw from the line that makes the action. */
  private forgottenAction({ parent, response, forgotten }: GeneratorState): Error {
    const execution = this.replay(parent);
    const errors: Error[] = [];
    const describe = (deed: Deed) =>
      'request' in deed ? `${describeRequest(deed.request)} does nothing without yield* before it.` : UNSTARTED;
    observeDeeds(
      (deed) => errors.push(protocolError(describe(deed))),
      () => execution.advance(response),
    );
    return errors[forgotten];
  }
}

export function startGenerator(code: GeneratorCode): LocalState {
  return new GeneratorProcess(code).step();
}
