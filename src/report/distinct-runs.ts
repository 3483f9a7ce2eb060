/** Several properties often share one run, which a report shows once. */

/** In the order of their first members. An item with no run is left out. */
export function groupByRun<Item>(items: readonly Item[], runOf: (item: Item) => object | undefined): Item[][] {
  const groups = new Map<string, Item[]>();
  for (const item of items) {
    const key = JSON.stringify(runOf(item));
    if (key !== undefined) groups.set(key, [...(groups.get(key) ?? []), item]);
  }
  return [...groups.values()];
}

/** As in "a, b and c". */
export function listNames(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(', ')} and ${names.at(-1)}` : names.join('');
}
