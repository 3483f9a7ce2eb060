/** JavaScript keeps a Set or Map in the order of insertion, so local states that hold one may be more than they seem. */
import type { Exploration } from '../explore/search.js';
import { withoutInsertionOrder } from '../load/insertion-order.js';
import type { Json } from '../model/run.js';
import { showCount } from '../model/show.js';
import { compact } from './describe.js';
import type { Warning } from './result.js';

/** How many of each class are read once time or memory has run out. */
const LAST_EFFORT = 10_000;

function holdsOrder(json: Json): boolean {
  if (typeof json !== 'object' || json === null) return false;
  const { $: tag, value } = json as { $?: Json; value?: Json };
  const isOrdered = typeof tag === 'string' && /^(immutable\.)?(Set|Map)$/.test(tag);
  return (isOrdered && Array.isArray(value) && value.length > 1) || Object.values(json).some(holdsOrder);
}

export function setOrderWarnings({ space: { dictionary, system }, watchdog: { stop } }: Exploration): Warning[] {
  const most = stop && stop.reason !== 'max-states' ? LAST_EFFORT : Number.POSITIVE_INFINITY;
  let [total, surplus] = [0, 0];
  let least: { key: string; process: number; id: number } | undefined;
  for (const process of new Set(system.classOf)) {
    const keys = new Set<string>();
    const count = Math.min(dictionary.sizeOf(process), most);
    total += count;
    for (let id = 0; id < count; id++) {
      const key = withoutInsertionOrder(dictionary.textOf(process, id));
      if (key === undefined || keys.size < keys.add(key).size) continue;
      surplus++;
      // Ids depend on which thread came first, and keys do not.
      if (!least || key < least.key) least = { key, process, id };
    }
  }
  if (!least) return [];
  const { state } = dictionary.localOf(least.process, least.id);
  const names = Object.entries(state.locals()).flatMap(([name, value]) => (holdsOrder(value) ? `"${name}"` : []));
  const message =
    `${showCount(surplus)} of ${showCount(total)} local states differ from another only in the order of insertion into ` +
    `a Set or Map${names.length > 0 ? `: ${names.join(' or ')}` : ''}. If that order does not matter, a sorted array, ` +
    'an array of flags or a bit mask makes fewer states.';
  return [compact({ code: 'insertion-order', message, source: state.source })];
}
