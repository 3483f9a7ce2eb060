/**
 * The key of a suspended process: its frames, and all that their live variables reach, with every alias. Two
 * processes with equal keys behave alike from there on. Where that cannot be promised, there is no key.
 */
import { BivalentError } from '../model/errors.js';
import { tick } from '../model/guard.js';
import type { Source } from '../model/run.js';
import { declaredNames, isCopy } from '../model/value.js';
import type { Ambient } from './ambient.js';
import { anatomyOf, isInitialized, readSlot } from './anatomy.js';
import type { Scope } from './runtime.js';

/** Why a state has no key. */
export class Hidden {
  constructor(
    readonly reason: string,
    readonly source: Source | undefined,
  ) {}
}

/** Put into a variable while the key is made, so that everyone else who holds that variable finds it. */
class Visited {
  constructor(readonly number: number) {}
}

const MAX_DEPTH = 1000;

class KeyWriter {
  text = '';
  readonly seen = new Map<unknown, number>();
  private readonly undo: (() => void)[] = [];
  source: Source | undefined;

  constructor(private readonly ambient: Ambient) {}

  write(value: unknown, depth: number): void {
    tick();
    switch (typeof value) {
      case 'number':
        this.text += Object.is(value, -0) ? '-0,' : `${value},`;
        return;
      case 'string':
        this.text += JSON.stringify(value);
        return;
      case 'bigint':
        this.text += `${value}n,`;
        return;
      case 'boolean':
        this.text += value ? 't,' : 'f,';
        return;
      case 'undefined':
        this.text += 'u,';
        return;
      default:
        if (value === null) this.text += 'n,';
        else if (!this.writeReference(value as object | symbol)) this.writeContents(value as object | symbol, depth);
    }
  }

  restoreVariables(): void {
    for (const restore of this.undo) restore();
  }

  private writeReference(value: object | symbol): boolean {
    const name = typeof value === 'symbol' ? Symbol.keyFor(value) : declaredNames.get(value);
    const number = this.ambient.numberOf(value);
    const earlier = this.seen.get(value);
    if (name !== undefined) this.text += `${typeof value === 'symbol' ? '%' : '@'}${JSON.stringify(name)}`;
    else if (number !== undefined) this.text += `@${number},`;
    else if (earlier !== undefined) this.text += `^${earlier},`;
    else return false;
    return true;
  }

  private writeContents(value: object | symbol, depth: number): void {
    this.seen.set(value, this.seen.size);
    if (typeof value === 'symbol') {
      const wellKnown = Reflect.get(Symbol, value.description?.replace('Symbol.', '') ?? '') === value;
      this.text += `${wellKnown ? '%%' : '%?'}${JSON.stringify(value.description)}`;
      return;
    }
    if (depth > MAX_DEPTH) throw new Hidden('its data is nested too deep', this.source);
    const { tag, parts, scope, opaque } = anatomyOf(value);
    if (opaque) throw new Hidden(opaque, this.source);
    const outer = this.source;
    this.text += this.ambient.copies === 'marked' && isCopy(value) ? `copy ${tag}(` : `${tag}(`;
    if (scope) this.writeScope(scope, depth);
    for (const part of parts) this.write(part, depth + 1);
    this.text += ')';
    this.source = outer;
  }

  private writeScope(scope: Scope, depth: number): void {
    const { slots, source, opaque } = scope.site;
    this.source = source ?? this.source;
    if (opaque) throw new Hidden(opaque, this.source);
    this.text += `${scope.id}:`;
    for (let k = 0; k < slots.length; k++) {
      if (slots[k].topLevel) continue;
      const value = readSlot(scope, k);
      if (slots[k].aliasable && isInitialized(value)) {
        if (value instanceof Visited) {
          this.text += `~${value.number},`;
          continue;
        }
        scope.access(-1 - k, new Visited(this.undo.length));
        this.undo.push(() => scope.access(-1 - k, value));
      }
      this.write(value, depth + 1);
    }
  }
}

export interface Capture {
  readonly key: string;
  /** Whether the process can still reach `value`. */
  reaches(value: object): boolean;
}

export function capture(root: object, ambient: Ambient): Capture | Hidden {
  if (ambient.unmergeable) return new Hidden(ambient.unmergeable, undefined);
  const writer = new KeyWriter(ambient);
  try {
    writer.write(root, 0);
    return { key: writer.text, reaches: (value) => writer.seen.has(value) };
  } catch (error) {
    if (error instanceof Hidden) return error;
    if (error instanceof BivalentError) error.near ??= writer.source;
    throw error;
  } finally {
    writer.restoreVariables();
  }
}
