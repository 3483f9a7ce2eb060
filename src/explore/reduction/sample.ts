/** A part of each level, for a pass that only scouts. It goes by texts, so it does not depend on the numbering. */
import type { Layout } from '../store/layout.js';
import type { Dictionary } from '../tables/dictionary.js';
import { mix } from './colours.js';

export interface Sample {
  /** From 0 to 1. */
  readonly share: number;
  readonly seed: number;
}

export function isSampled({ share, seed }: Sample, dictionary: Dictionary, layout: Layout) {
  return (packed: Int32Array, base: number): boolean => {
    let sum = 0;
    for (let process = 0; process < dictionary.emptySlot; process++)
      sum = (sum + dictionary.hashOf(process, layout.read(packed, base, process))) | 0;
    return mix(mix(sum, seed), 0) >>> 0 <= share * 2 ** 32;
  };
}
