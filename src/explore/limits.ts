/** When a computation must stop before it is complete. */

import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';
import { BivalentError, limitError } from '../model/errors.js';
import { patrolled } from '../model/guard.js';
import { BEATS, INTERRUPT, PHASE, pulse } from '../model/pulse.js';
import type { Source } from '../model/run.js';
import { showCount } from '../model/show.js';

export interface Limits {
  /** Stop rather than hold more configurations than this. */
  readonly maxStates?: number;
  /** Stop before the process holds more bytes than this. By default, 80% of the machine's or container's. */
  readonly maxMemory?: number;
  /** Stop after this many seconds. */
  readonly timeout?: number;
  /** Stop when this aborts. The call still returns what was found. */
  readonly signal?: AbortSignal;
  /** @internal When the time began, by `performance.now()`, if that was in an earlier phase. */
  readonly started?: number;
}

export const PHASES = [
  'loading',
  'search',
  'analysis',
  'counterexample',
  'valence',
  'simulation',
  'classification',
  'synthesis',
  'verification',
  'probability',
  'solvability',
] as const;

export type Phase = (typeof PHASES)[number];

/** Why a result is incomplete. */
export interface Stop {
  reason: 'max-states' | 'max-memory' | 'timeout' | 'interrupted' | 'capacity';
  message: string;
  /** What was left unfinished. Results of 0.1.0 lack it. */
  phase?: Phase;
  /** Where the protocol's code was, if a step had to be broken off. */
  source?: Source;
}

/** A limit that was reached before there was any result. */
export class Stopped extends BivalentError {
  constructor(readonly stopped: Stop) {
    super('limit', `Stopped before there was a result: ${stopped.message}.`, { source: stopped.source });
  }
}

/** How far a search has got, for `onProgress`. */
export interface SearchProgress {
  readonly states: number;
  /** The length of the longest shortest run so far. */
  readonly depth: number;
  /** How many of the states are yet to be expanded. */
  readonly frontier: number;
}

/** A pass yields this once it has its answer, and only the run that shows it is left to rebuild. */
export const FOUND = 'found';

/** A long computation, which yields now and then so that limits can be checked. */
// biome-ignore lint/suspicious/noConfusingVoidType: a bare `yield` needs it
export type Pass<T = void> = Generator<void | typeof FOUND, T, void>;

/** A pass yields whenever its counter has none of these bits. */
export const YIELD_MASK = 1023;

export function defaultMaxMemory(): number {
  return 0.8 * Math.min(totalmem(), process.constrainedMemory() || totalmem());
}

const MB = 2 ** 20;

export const INTERRUPTED: Stop = { reason: 'interrupted', message: 'it was interrupted' };
export const FULL_HEAP: Stop = { reason: 'capacity', message: "it filled Node's heap (see --max-old-space-size)" };

export function outOfTime(seconds: number): Stop {
  return { reason: 'timeout', message: `it reached the limit of ${seconds} s` };
}

export function outOfMemory(bytes: number): Stop {
  return { reason: 'max-memory', message: `it reached the limit of ${showCount(bytes / MB)} MB` };
}

/** The part of the heap's limit that is only for new objects. */
const YOUNG_BYTES = 48 * MB;

/** Running out of heap would end the thread, and lose what it has found. */
export function fullHeap(): Stop | undefined {
  const { used_heap_size: used, heap_size_limit: limit } = getHeapStatistics();
  return used > 0.8 * (limit - YOUNG_BYTES) ? FULL_HEAP : undefined;
}

const SLICE_MS = 60;
/** How often code that does not pause is looked at. */
export const PATROL_MS = 10;
/** How far past a limit such code may go on, so that an ordinary slice ends by itself. */
const [OVERRUN_MS, OVERRUN_BYTES] = [200, 24 * MB];
/** The same for work that is worth finishing. It grows with the time and the memory spent before. */
const [GRACE_MS, GRACE_BYTES, GRACE_SHARE] = [1500, 64 * MB, 0.1];
/** A scheduler kills soon after its SIGTERM. */
const GRACE_AFTER_SIGNAL_MS = 10_000;

/** The milliseconds that work which is worth finishing gets past a limit, if that was reached after `elapsed`. */
export function graceAfter({ reason }: Stop, elapsed: number): number {
  const grace = GRACE_MS + GRACE_SHARE * elapsed;
  return reason === 'interrupted' ? Math.min(grace, GRACE_AFTER_SIGNAL_MS) : grace;
}

/** The same in bytes. */
export function graceAbove(bytes: number): number {
  return Math.max(GRACE_BYTES, GRACE_SHARE * bytes);
}

/** Watches the limits, lets the event loop run now and then, and breaks off protocol code that would not let it. */
export class Watchdog {
  stop: Stop | undefined;
  /** When the current slice of work should end. */
  sliceEnd = performance.now() + SLICE_MS;
  private readonly started: number;
  readonly maxMemory: number;
  private graceful = false;
  /** When a limit was first seen to be passed, in a grace and outside one. */
  private graceFrom: number | undefined;
  private overrunFrom: number | undefined;
  /** What the process held when it was first seen to hold too much. */
  private excess: number | undefined;
  private nextPatrol = 0;
  private halt: BivalentError | undefined;

  constructor(
    readonly limits: Limits,
    public phase: Phase = 'search',
    /** Gives an error the line of the protocol that is in its stack. */
    private readonly locate: (error: unknown) => unknown = () => {},
  ) {
    this.started = limits.started ?? performance.now();
    this.maxMemory = limits.maxMemory ?? defaultMaxMemory();
    this.enter(phase);
  }

  get elapsed(): number {
    return performance.now() - this.started;
  }

  get due(): boolean {
    return performance.now() > this.sliceEnd;
  }

  enter(phase: Phase): void {
    this.phase = phase;
    pulse[PHASE] = 1 + PHASES.indexOf(phase);
  }

  /** Stops the computation, unless it is stopped. Either way, the first line that is given is kept. */
  end({ reason, message }: Stop, source?: Source): void {
    this.stop ??= { reason, message, phase: this.phase };
    if (source && !this.stop.source && this.stop.phase === this.phase) this.stop = { ...this.stop, source };
  }

  /** Ends a slice. Afterwards `stop` says whether to go on. */
  async pause(): Promise<void> {
    await new Promise(setImmediate);
    const limit = this.graceful ? this.overdue() : this.passed(process.memoryUsage.rss());
    if (limit) this.end(limit);
    this.sliceEnd = performance.now() + SLICE_MS;
  }

  /** While this is on, work goes on for a while past the limits. */
  allowGrace(on: boolean): void {
    this.graceful = on;
    this.overrunFrom = undefined;
  }

  /** Lets the next grace begin anew. */
  renewGrace(): void {
    this.graceFrom = undefined;
  }

  /** The limit for which code that is still running must be broken off, if there is one. */
  overdue(): Stop | undefined {
    const rss = process.memoryUsage.rss();
    const limit = this.passed(rss);
    if (!limit) return fullHeap();
    const room = this.graceful ? graceAbove(this.maxMemory) : OVERRUN_BYTES;
    if (this.excess !== undefined && rss > this.excess + room) return outOfMemory(this.maxMemory);
    if (this.graceful && limit.reason === 'max-memory') return fullHeap();
    const now = performance.now();
    this.overrunFrom ??= now;
    if (this.graceful) this.graceFrom ??= now;
    const from = this.graceFrom ?? now;
    const hasGrace = this.graceful && now < from + graceAfter(limit, from - this.started);
    return hasGrace || now < this.overrunFrom + OVERRUN_MS ? fullHeap() : limit;
  }

  /** Runs `code`. Protocol code in it that is overdue throws a `limit` error, and the computation is stopped. */
  watch<T>(code: () => T): T {
    this.halt = undefined;
    return patrolled(this.patrol, code);
  }

  /** The same, but with no value in place of that error, even if `code` has caught it. */
  attempt<T>(code: () => T): T | undefined {
    try {
      const value = this.watch(code);
      if (!this.halt) return value;
    } catch (error) {
      if (!this.halt) throw error;
    }
    this.locate(this.halt);
    this.end(this.stop as Stop, this.halt.source);
    return undefined;
  }

  /** Runs a pass to its end, unless a limit stops it first. After `FOUND`, it has a grace. */
  async drive<T>(pass: Pass<T>, onFound?: () => void): Promise<T | undefined> {
    const { stop: earlier, phase, graceful } = this;
    this.stop = undefined;
    this.allowGrace(graceful);
    const slice = () => {
      for (;;) {
        const result = pass.next();
        if (result.value === FOUND && !result.done && onFound) {
          this.enter('counterexample');
          this.allowGrace(true);
          onFound();
        } else if (result.done || this.due) return result;
      }
    };
    try {
      while (!this.stop) {
        const result = this.attempt(slice);
        if (result?.done) return result.value;
        if (result) await this.pause();
      }
      return undefined;
    } finally {
      this.stop ??= earlier;
      this.enter(phase);
      this.allowGrace(graceful);
    }
  }

  /** Runs a pass that is worth a grace. An earlier stop stays the reason why the result is incomplete. */
  async finish<T>(pass: Pass<T>): Promise<T | undefined> {
    const earlier = this.stop;
    this.allowGrace(true);
    try {
      return await this.drive(pass);
    } finally {
      this.allowGrace(false);
      this.stop = earlier ?? this.stop;
    }
  }

  /** Runs `code`, which a result can do without, for as long as a grace lasts. */
  ifAffordable<T>(code: () => T): T | undefined {
    const { stop } = this;
    this.allowGrace(true);
    try {
      return this.attempt(code);
    } finally {
      this.allowGrace(false);
      this.stop = stop;
    }
  }

  hasRoomFor(bytes: number): boolean {
    return process.memoryUsage.rss() + bytes <= this.maxMemory;
  }

  /** Whether the process may take `bytes` more. If not, the search is stopped. */
  affords(bytes: number): boolean {
    const fits = this.hasRoomFor(bytes);
    if (!fits) this.end(outOfMemory(this.maxMemory));
    return fits;
  }

  private passed(rss: number): Stop | undefined {
    const { timeout, signal } = this.limits;
    pulse[BEATS]++;
    if (rss > this.maxMemory) this.excess ??= rss;
    if (signal?.aborted || Atomics.load(pulse, INTERRUPT) === 1) return INTERRUPTED;
    if (timeout !== undefined && this.elapsed > 1000 * timeout) return outOfTime(timeout);
    return rss > this.maxMemory ? outOfMemory(this.maxMemory) : undefined;
  }

  private readonly patrol = (): BivalentError | undefined => {
    const now = performance.now();
    if (this.halt || now < this.nextPatrol) return this.halt;
    this.nextPatrol = now + PATROL_MS;
    const limit = this.overdue();
    if (!limit) return undefined;
    this.end(limit);
    this.halt = limitError(limit.message);
    return this.halt;
  };
}
