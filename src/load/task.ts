/** One generator of a running process. */
import { Action, type Request, type Timing } from '../model/action.js';
import { protocolError } from '../model/errors.js';
import { countLoopPass } from '../model/guard.js';
import type { Waiting } from '../model/local-state.js';
import type { Json, Source } from '../model/run.js';
import { encode } from '../model/value.js';
import { isInitialized, readSlot } from './anatomy.js';
import { type Frame, frameOf, isTracked } from './runtime.js';

/** A value for a trace, or `undefined` if it is not one that can be shown. */
export function jsonIfValue(value: unknown): Json | undefined {
  try {
    return JSON.parse(encode(value));
  } catch {
    return undefined;
  }
}

/** What a frame delegates to. Library code that drives a generator by hand holds it in a variable. */
function innerOf(frame: Frame): unknown {
  return (
    frame.inner ?? (frame.site.source ? undefined : frame.site.slots.map((_, k) => readSlot(frame, k)).find(isTracked))
  );
}

export class Task {
  /** What it waits for. None once it has returned. */
  request: Request | undefined;
  result: unknown;
  at: string | undefined;
  /** How many `atomically` blocks it is in. */
  atomic = 0;
  /** How many `idle` blocks it is in. */
  idle = 0;
  /** The server task that it is, or descends from. */
  server: string | undefined;
  /** Whether its call will never be answered. */
  hung = false;

  constructor(
    readonly name: string,
    readonly generator: Generator,
    /** The line that spawned it, for when it waits in the library's code, as a handler does. */
    private readonly origin?: Source,
  ) {}

  proceed(answer: unknown): Request | undefined {
    countLoopPass();
    this.request = undefined;
    const { done, value } = this.generator.next(answer);
    if (done) this.result = value;
    else if (typeof (value as Request)?.kind === 'string') this.request = value as Request;
    else {
      const starless = value instanceof Action || isTracked(value);
      const message = starless
        ? 'Write yield*, with the star.'
        : 'A process can only yield* a call, a helper or a label.';
      throw protocolError(message, this.source);
    }
    return this.request;
  }

  /** How its call or choice relates to steps. Inside `atomically`, each opens the step or keeps it open. */
  get timing(): Timing | undefined {
    const { request } = this;
    if (this.hung || (request?.kind !== 'call' && request?.kind !== 'choose')) return undefined;
    return this.atomic > 0 ? 'opening' : request.timing;
  }

  /** Whether it could go on, if it were scheduled. */
  isReady(): boolean {
    const { request } = this;
    if (request?.kind === 'until' || request?.kind === 'join') return Boolean(request.condition());
    return this.timing !== undefined;
  }

  /** Whether it will never run again. Its variables then no longer matter. */
  get isStopped(): boolean {
    return this.hung || this.request?.kind === 'cut';
  }

  /** The line at which it waits. */
  get source(): Source | undefined {
    return this.frames().findLast((frame) => frame.site.source)?.site.source ?? this.origin;
  }

  get waiting(): Waiting[] {
    const { request, name: task, source } = this;
    if (request?.kind === 'call') return [{ task, source, call: { ...request, args: encode(request.args) } }];
    return request?.kind === 'until' || request?.kind === 'choose' ? [{ task, source }] : [];
  }

  /** The live variables of the protocol's own frames. */
  *locals(): Generator<[string, Json]> {
    for (const frame of this.frames()) {
      if (!frame.site.source) continue;
      for (const [k, { name, outer }] of frame.site.slots.entries()) {
        const value = readSlot(frame, k);
        const shared = outer && (this.name === '' || !frame.site.slots[k].aliasable);
        const json = name === '' || shared || !isInitialized(value) ? undefined : jsonIfValue(value);
        if (json !== undefined) yield [name, json];
      }
    }
  }

  /** From the outermost in. */
  private frames(): Frame[] {
    const frames: Frame[] = [];
    for (
      let generator: unknown = this.generator;
      isTracked(generator);
      generator = innerOf(frames[frames.length - 1])
    ) {
      const frame = frameOf(generator);
      if (!frame) break;
      frames.push(frame);
    }
    return frames;
  }
}
