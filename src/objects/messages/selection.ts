/** The arguments of calls on identified channels, checked and in one form, so that their order tells nothing. */
import { protocolError } from '../../model/errors.js';
import { checkOptions } from './broadcast.js';

/** The options of a wait. */
export interface Selection {
  readonly from?: readonly number[];
  readonly again?: boolean;
  readonly peek?: boolean;
}

export function sortedIds(ids: readonly number[]): number[] {
  return [...new Set(ids)].sort((a, b) => a - b);
}

export function selectionOf(pattern: unknown, options: object, owner: 'next' | 'quorum' | 'ignore'): Selection {
  if (pattern === undefined || [pattern].flat().some((one) => typeof one === 'function')) {
    throw protocolError(`${owner}() takes a pattern, such as { type: 'ack', round }, or {} for any message.`);
  }
  checkOptions(options, owner === 'quorum' ? ['from', 'again', 'peek'] : ['from'], owner);
  const { from, again, peek } = options as Selection;
  if (again && peek) throw protocolError('A quorum with "peek" takes no message, so it has no use for "again".');
  return {
    ...('from' in options && { from: sortedIds([from as readonly number[]].flat()) }),
    ...(again && { again: true }),
    ...(peek && { peek: true }),
  };
}
