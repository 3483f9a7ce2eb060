/** Where the calls of identified channels have ids, so that symmetry can exchange the members of a role. */
import type { IdPlaces } from '../../model/assumptions.js';
import { sorted } from './multiset.js';
import { type Selection, sortedIds } from './selection.js';
import type { Lie } from './traitors.js';

type Rename = (id: number) => number;

function receivers(to: unknown, rename: Rename): unknown {
  return Array.isArray(to) ? sortedIds(to.map(rename)) : rename(to as number);
}

/** The caller's id comes first, and any options last. */
function ofWait([id, ...rest]: readonly unknown[], rename: Rename): unknown[] {
  const options = rest.at(-1) as Selection | undefined;
  const given = options?.from ? rest.with(-1, { ...options, from: receivers(options.from, rename) }) : rest;
  return [rename(id as number), ...given];
}

export const CHANNEL_IDS: IdPlaces = {
  args(operation, args, rename) {
    const [first, second, third] = args;
    if (operation === 'send') return [receivers(first, rename), second, rename(third as number)];
    if (operation === 'broadcast') return [first, rename(second as number)];
    if (operation === 'betray')
      return [sorted((first as Lie[]).map((lie) => (lie.to === undefined ? lie : { ...lie, to: rename(lie.to) })))];
    return ['next', 'quorum', 'ignore'].includes(operation) ? ofWait(args, rename) : [...args];
  },
  response(operation, response, rename) {
    const renamed = (envelope: unknown) => {
      const { from, message } = envelope as { from: number; message: unknown };
      return { from: rename(from), message };
    };
    if (operation === 'quorum') return (response as unknown[]).map(renamed).sort((a, b) => a.from - b.from);
    return operation === 'next' ? renamed(response) : response;
  },
};
