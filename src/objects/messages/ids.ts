/** Where the calls of identified channels have ids, so that symmetry can exchange the members of a role. */
import type { IdPlaces } from '../../model/assumptions.js';

type Rename = (id: number) => number;

function receivers(to: unknown, rename: Rename): unknown {
  return Array.isArray(to) ? to.map(rename).sort((a, b) => a - b) : rename(to as number);
}

export const CHANNEL_IDS: IdPlaces = {
  args(operation, args, rename) {
    const [first, second, third] = args;
    if (operation === 'send') return [receivers(first, rename), second, rename(third as number)];
    if (operation === 'broadcast') return [first, rename(second as number)];
    return operation === 'next' ? [rename(first as number)] : [...args];
  },
  response(operation, response, rename) {
    if (operation !== 'next') return response;
    const { from, message } = response as { from: number; message: unknown };
    return { from: rename(from), message };
  },
};
