/**
 * When a growing search lets its first levels be looked at, for the violations that only a pass over edges can show.
 * It goes by the sizes of levels alone, so no result depends on the workers or the time.
 */

/** The first look is at the levels within this many configurations, as soon as there are more. */
export const FIRST_LOOK = 5000;
/** Each later one is at this many times as many as the last, or more. */
const GROWTH = 4;
/**
 * The share of the search that a look may cover. While levels widen, much of the search is still to come. So all looks
 * together cost about a tenth of the last pass over a space that has no violation.
 */
const [WIDENING_SHARE, SHARE] = [1 / 4, 1 / 16];

/**
 * The levels to look at now, if any. `levels` says where each begins and where the last ends, which is yet to be
 * expanded. The last look was at `looked` configurations.
 */
export function levelsToLookAt(levels: readonly number[], looked: number, first: number): number[] | undefined {
  const [before = 0, expanded = 0, size] = [levels.at(-3), levels.at(-2), levels[levels.length - 1]];
  const share = size - expanded > expanded - before ? WIDENING_SHARE : SHARE;
  const most = Math.min(expanded, Math.max(first, share * size));
  const least = Math.max(1, GROWTH * looked);
  if (size <= first || most < least) return undefined;
  const last = levels.findLastIndex((end) => end <= most);
  return levels[last] >= least ? levels.slice(0, last + 1) : undefined;
}
