/** One run of a process, fed one response at a time. It schedules the process's tasks, and says where steps end. */
import { chancesIn, type Request, type Spawning } from '../model/action.js';
import { FAILED_ASSERT, type FailureReader } from '../model/assertions.js';
import { protocolError, unknownName } from '../model/errors.js';
import { guarded, tick } from '../model/guard.js';
import {
  type Arrival,
  ENCODED_NO_ANSWER,
  MAIN_TASK,
  type Pending,
  STOP_AT_CUT,
  type Waiting,
} from '../model/local-state.js';
import type { ProcessContext, RoleContext } from '../model/protocol.js';
import type { Failure } from '../model/run.js';
import type { Server, SharedObject } from '../model/shared.js';
import { decode, type Encoded, encode } from '../model/value.js';
import { jsonIfValue, Task } from './task.js';

type Directive = Exclude<Request, { kind: 'call' | 'choose' | 'until' | 'join' | 'cut' }>;
type CallRequest = Extract<Request, { kind: 'call' }>;

export interface Setting {
  readonly resolve: (name: string) => unknown;
  /** Whether a cut is a choice between stopping and going on. */
  readonly passesCuts: boolean;
  readonly safetyOnly: boolean;
  /** Whether a task may decide after the process has returned nothing. No property may rest on its being done. */
  readonly decidesLate: boolean;
  /** Whether a choice between two observed calls is made only as the second begins. */
  readonly choosesLate: boolean;
  /** The store buffers, and the `file:line` of each call that a fence is put after. */
  readonly fences?: { readonly buffers: SharedObject; readonly after: ReadonlySet<string> };
  readonly servers: readonly Server[];
  readonly failureOf?: FailureReader;
}

const DECIDES_LATE =
  'The process has returned nothing, which "task" and "progress" take for its output, and now decides a value. ' +
  'Let it wait for the decision before it returns, as in yield* until(() => decided).';

/** What shows in the configuration after a step, and so must not vanish into the middle of one. */
const SEEN: readonly Request['kind'][] = ['label', 'expose', 'decide'];

export class Execution {
  /** In order of their names. One that has returned is gone. */
  tasks: Task[];
  /** The task whose request is answered next. With none, the next response says which of `runnable` that is. */
  current: Task | undefined;
  runnable: Task[] = [];
  resting = true;
  output: Encoded | undefined;
  exposed: Encoded | undefined;
  /** The label of the main task, once that has returned. */
  finalLabel: string | undefined;
  /** The variables that implementations keep between operations, by object. */
  readonly kept = new Map<string, object>();
  /** The task that has begun a step and not yet made its main access. */
  stepping: Task | undefined;
  arrival: { -readonly [Field in keyof Arrival]: Arrival[Field] } | undefined;
  failure: Failure | undefined;
  private started = false;
  /** Whether only loose calls have opened the step under way. */
  private loose = false;
  /** Whether its task has been picked, and has done nothing yet. */
  private scheduled = false;

  constructor(
    generator: Generator,
    private readonly context: ProcessContext<unknown>,
    private readonly setting: Setting,
  ) {
    this.tasks = [new Task(MAIN_TASK, generator)];
  }

  /** Runs until the process needs another response. The first call takes none. */
  advance(response: Encoded | undefined): void {
    this.arrival = undefined;
    guarded('The process', () => {
      try {
        if (!this.started) this.start();
        else if (this.current) this.answer(this.current, response as Encoded);
        else this.schedule(this.runnable[Number(response)]);
        this.started = true;
        [this.current, this.resting] = this.settle();
      } catch (error) {
        this.failure = this.setting.failureOf?.(error);
        if (!this.failure) throw error;
        for (const task of this.tasks) task.request = { kind: 'cut', reason: FAILED_ASSERT };
        [this.current, this.resting, this.runnable] = [undefined, true, []];
      }
    });
  }

  get pending(): Pending {
    const request = this.current?.request;
    if (request?.kind === 'call') {
      const { object, operation, args } = request;
      return { kind: 'call', object, operation, args: encode(args), atomic: this.current?.atomic !== 0 };
    }
    if (request?.kind === 'choose' && request.cut !== undefined)
      return { kind: 'choice', options: [{}, {}], atCut: true };
    if (request?.kind === 'choose') {
      const chances = chancesIn(request);
      const describe = (option: unknown, index: number) => {
        tick();
        const shown = option === null ? null : (jsonIfValue(option) ?? index);
        return { shown, duty: request.duties?.[index], chance: chances?.[index] };
      };
      return { kind: 'choice', options: request.options.map(describe) };
    }
    if (this.resting && this.tasks.every((task) => task.request?.kind === 'cut')) return { kind: 'end' };
    return { kind: 'choice', options: this.runnable.map(({ name }) => ({ task: name })) };
  }

  /** What a task waits for. This runs an `atomically` block up to its first call, so the execution cannot go on. */
  lookAhead(index: number): Waiting[] {
    const task = this.tasks[index];
    const { waiting } = task;
    if (task.request?.kind !== 'until' || task.atomic === 0 || !task.isReady()) return waiting;
    try {
      guarded('The process', () => this.schedule(task));
    } catch {
      // It is for the step itself to report that.
      return waiting;
    }
    return this.stepping === task && task.waiting.length > 0 ? task.waiting : waiting;
  }

  private schedule(task: Task): void {
    this.scheduled = task.request?.kind !== 'until';
    if (this.scheduled) this.stepping = task;
    else {
      task.at = undefined;
      this.stepping = task.atomic > 0 ? task : undefined;
      this.run(task, undefined);
    }
  }

  private answer(task: Task, response: Encoded): void {
    const request = task.request as Extract<Request, { kind: 'call' | 'choose' }>;
    const timing = task.timing;
    const isFirst = this.stepping !== task || this.loose || this.scheduled;
    this.loose = isFirst && request.kind === 'call' && request.loose === true;
    this.scheduled = false;
    if (timing === 'opening') this.stepping = task;
    else if (timing === 'step' || (request.kind === 'call' && request.object.isHistory)) this.endStep(task);
    if (timing !== 'closing' && task.atomic === 0) task.at = undefined;
    if (response === ENCODED_NO_ANSWER && request.kind === 'call') task.hung = true;
    else if (request.kind === 'choose' && request.cut !== undefined && response === STOP_AT_CUT)
      task.request = { kind: 'cut', reason: request.cut };
    else if (request.kind === 'choose') this.run(task, request.options[Number(response)]);
    else {
      const value = decode(response, { resolve: this.setting.resolve });
      // The fence keeps the response, and gives it back.
      if (this.isFenced(task, request)) task.request = this.fence(value);
      else this.run(task, value, request.object.isHistory && request.operation === 'respond');
    }
  }

  private isFenced(task: Task, { object }: CallRequest): boolean {
    const lines = this.setting.fences?.after;
    if (!lines?.size || object.hidden || task.timing !== 'step') return false;
    return lines.has(`${task.source?.file}:${task.source?.line}`);
  }

  private fence(answer?: unknown): Request | undefined {
    const object = this.setting.fences?.buffers;
    return object && { kind: 'call', object, operation: 'fence', args: [answer], timing: 'step' };
  }

  private endStep(task: Task): void {
    if (this.stepping !== task || task.atomic > 0) return;
    this.stepping = undefined;
    this.loose = false;
  }

  /** Runs a task up to a request that it cannot get past by itself. */
  private run(task: Task, first: unknown, betweenCalls = !this.started): void {
    for (let answer = first; this.tasks.includes(task) && !this.arrival?.crashes; ) {
      const request = task.proceed(answer);
      answer = undefined;
      if (!request) {
        this.finish(task);
        return;
      }
      if (this.loose && (SEEN.includes(request.kind) || task.timing === 'closing')) this.endStep(task);
      switch (request.kind) {
        case 'fence':
          task.request = this.fence();
          if (task.request) return;
          break;
        case 'choose':
          if (betweenCalls && this.setting.choosesLate) task.request = { ...request, timing: 'opening' };
          return;
        case 'until':
          if (this.stepping !== task || !task.isReady()) return;
          break;
        case 'cut':
          if (this.setting.passesCuts)
            task.request = { kind: 'choose', options: [], timing: 'closing', cut: request.reason };
          return;
        case 'call':
        case 'join':
          return;
        default:
          answer = this.obey(task, request);
      }
    }
  }

  private finish(task: Task): void {
    this.tasks = this.tasks.filter((other) => other !== task);
    if (task.name !== MAIN_TASK) return;
    this.finalLabel = task.at;
    if (this.output === undefined || task.result !== undefined) this.decide(task.result);
  }

  private decide(value: unknown): void {
    const output = encode(value);
    if (this.output === encode(undefined) && output !== this.output) {
      if (!this.setting.decidesLate) throw protocolError(DECIDES_LATE);
    } else if ((this.output ?? output) !== output)
      throw protocolError('The process has decided one value, and now gives another.');
    this.output = output;
  }

  private obey(task: Task, directive: Directive): unknown {
    switch (directive.kind) {
      case 'label':
        task.at = directive.name;
        return;
      case 'expose':
        this.exposed = encode({
          ...(decode(this.exposed ?? '{}', { resolve: this.setting.resolve }) as object),
          ...directive.fields,
        });
        return;
      case 'decide':
        return this.decide(directive.value);
      case 'completed':
        // What a server completes is no progress of its process.
        if (!task.server) this.arrival = { ...this.arrival, completes: true };
        return;
      case 'crash':
        this.arrival = { ...this.arrival, crashes: true };
        return;
      case 'atomic':
        task.atomic += directive.depth;
        if (task.atomic === 0) this.endStep(task);
        return;
      case 'idle':
        task.idle += directive.depth;
        return;
      case 'spawn':
        return this.spawn(directive, task);
      case 'members':
        return this.members(directive.name);
      case 'abandon':
        return this.abandon(directive.name);
      case 'task-name':
        return task.name;
      case 'safety-only':
        return this.setting.safetyOnly;
      case 'process-id':
        return this.context.id;
      case 'locals':
        if (!this.kept.has(directive.owner)) {
          this.kept.set(
            directive.owner,
            decode(encode(directive.initial), { resolve: this.setting.resolve }) as object,
          );
        }
        return this.kept.get(directive.owner);
    }
  }

  private spawn({ name: given, generator, server }: Spawning, parent: Task): string {
    // The tasks of a `race` or `parallel` are part of their parent's code.
    const isPart = given.startsWith(`${parent.name}/`);
    const name = server || isPart || !parent.server ? given : `${parent.server}/${given}`;
    if (this.tasks.some((task) => task.name === name)) {
      const again = server || parent.server ? ' Does a process start that server twice?' : '';
      throw protocolError(`Two running tasks are named "${name}".${again}`);
    }
    const task = new Task(name, generator as Generator, parent.source);
    task.server = server ? name : parent.server;
    task.idle = isPart ? parent.idle : task.server ? 1 : 0;
    this.tasks = [...this.tasks, task].sort((a, b) => (a.name < b.name ? -1 : 1));
    this.run(task, undefined);
    return name;
  }

  private start(): void {
    const [main] = this.tasks;
    for (const { autostart } of this.setting.servers) if (autostart) this.spawn(autostart(), main);
    this.run(main, undefined);
  }

  private members(role: string): readonly number[] {
    if (!('roles' in this.context)) throw protocolError(`self.members("${role}") needs a spec with roles.`);
    const { roles } = this.context as RoleContext<unknown>;
    if (!Object.hasOwn(roles, role)) throw protocolError(unknownName('role', String(role), Object.keys(roles)));
    return roles[role];
  }

  private abandon(name: string): void {
    const gone = this.tasks.filter((task) => task.name === name || task.name.startsWith(`${name}/`));
    this.tasks = this.tasks.filter((task) => !gone.includes(task));
    this.arrival = {
      ...this.arrival,
      abandoned: [...(this.arrival?.abandoned ?? []), ...gone.map((task) => task.name)],
    };
  }

  /** Finds what is asked next: the rest of the step under way, or else which task takes the next one. */
  private settle(): readonly [current: Task | undefined, resting: boolean] {
    this.runnable = [];
    while (!this.arrival?.crashes) {
      const { stepping } = this;
      if (stepping && this.tasks.includes(stepping) && !stepping.hung) {
        const kind = stepping.request?.kind;
        if (kind === 'join' && stepping.atomic > 0)
          throw protocolError('atomically() cannot wait for tasks.', stepping.source);
        if (kind === 'call' || kind === 'choose') return [stepping, false];
        // A condition that fails inside a step leaves no way on.
        if (kind === 'until' && stepping.atomic > 0) return [undefined, false];
      }
      this.stepping = undefined;
      this.loose = false;
      const finishing = this.tasks.find((task) => task.timing === 'closing');
      if (finishing) return [finishing, false];
      const joined = this.tasks.find((task) => task.request?.kind === 'join' && task.isReady());
      if (!joined) break;
      this.run(joined, undefined);
    }
    if (this.arrival?.crashes) return [undefined, false];
    this.runnable = this.tasks.filter((task) => task.request?.kind !== 'join' && task.isReady());
    const [only] = this.tasks;
    const alone = this.tasks.length === 1 && only.name === MAIN_TASK && this.runnable.length === 1;
    return [alone && only.request?.kind !== 'until' ? only : undefined, true];
  }
}
