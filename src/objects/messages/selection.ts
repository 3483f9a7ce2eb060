/** The arguments of calls on identified channels, checked and in one form, so that their order tells nothing. */
import { protocolError } from '../../model/errors.js';
import { checkOptions } from './broadcast.js';

/** The options of a wait. */
export interface Selection {
  readonly from?: readonly number[];
  readonly again?: boolean;
  readonly peek?: boolean;
}

const isSeveral = (ids: unknown): ids is Iterable<number> => typeof ids === 'object' && Symbol.iterator in Object(ids);

export function sortedIds(ids: readonly number[]): number[] {
  return [...new Set(ids)].sort((a, b) => a - b);
}

/** One id as it is, or several as a sorted list. */
export function receiversOf(to: number | Iterable<number>): number | number[] {
  return isSeveral(to) ? sortedIds([...to]) : to;
}

export function selectionOf(pattern: unknown, options: object, owner: 'next' | 'quorum' | 'ignore'): Selection {
  if (pattern === undefined || [pattern].flat().some((one) => typeof one === 'function')) {
    throw protocolError(`${owner}() takes a pattern, such as { type: 'ack', round }, or {} for any message.`);
  }
  checkOptions(options, owner === 'quorum' ? ['from', 'again', 'peek'] : ['from'], owner);
  const { from, again, peek } = options as Selection;
  if (again && peek) throw protocolError('A quorum with "peek" takes no message, so it has no use for "again".');
  return {
    ...('from' in options && { from: sortedIds(isSeveral(from) ? [...from] : [from as never]) }),
    ...(again && { again: true }),
    ...(peek && { peek: true }),
  };
}
