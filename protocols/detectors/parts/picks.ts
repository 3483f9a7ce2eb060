/** Every way to pick `size` of `items`. */
export function picks<T>(items: readonly T[], size: number): T[][] {
  return size === 0
    ? [[]]
    : items.flatMap((item, k) => picks(items.slice(k + 1), size - 1).map((rest) => [item, ...rest]));
}

/** Plain values without repeats and in a fixed order, so that equal sets make equal states. */
export function setOf<T>(items: readonly T[]): T[] {
  const texts = items.map((item) => JSON.stringify(item));
  return [...new Set(texts)].sort().map((text) => items[texts.indexOf(text)]);
}
