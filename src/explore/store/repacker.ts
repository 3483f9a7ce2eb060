/** Rewrites packed configurations from one plan to another. */
import { withConstants } from '../generated.js';
import type { Plan } from './layout.js';

const NOWHERE = [0, 0, 0] as const;

type Rewrite = (source: Int32Array, base: number, target: Int32Array, at: number) => boolean;

function rewriterFor(from: Plan, to: Plan): Rewrite {
  const parts = Array.from({ length: to.words }, () => ['0']);
  const excess = ['0'];
  for (const [slot, [word, shift, width]] of from.places.entries()) {
    if (width === 0) continue;
    const [toWord, toShift, toWidth] = to.places[slot] ?? NOWHERE;
    const id = `((w${word} >>> ${shift}) & ${2 ** width - 1})`;
    parts[toWord].push(`(${id} << ${toShift})`);
    if (toWidth < width) excess.push(`(${id} >>> ${toWidth})`);
  }
  const source = `return (source, base, target, at) => {
    ${Array.from({ length: from.words }, (_, w) => `const w${w} = source[base + ${w}];`).join('')}
    ${parts.map((fields, w) => `target[at + ${w}] = ${fields.join(' | ')};`).join('')}
    return (${excess.join(' | ')}) === 0;
  };`;
  return withConstants<Rewrite>([], source, []);
}

export class Repacker {
  /** Rewrites the configuration at `base` into `target` at `at`, which may be the same place. Tells whether it fits. */
  readonly rewrite: Rewrite;

  constructor(
    private readonly from: Plan,
    private readonly to: Plan,
  ) {
    this.rewrite = rewriterFor(from, to);
  }

  /** Where each bit goes, counted through the words. One that the new plan lacks is 0 in every configuration. */
  destinations(): Int32Array {
    const bits = new Int32Array(32 * this.from.words);
    for (const [slot, [word, shift, width]] of this.from.places.entries()) {
      const [toWord, toShift] = this.to.places[slot];
      for (let bit = 0; bit < width; bit++) bits[32 * word + shift + bit] = 32 * toWord + toShift + bit;
    }
    return bits;
  }
}
