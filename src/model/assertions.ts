/** An `assert` that fails in a process. The process stops there as at a cut, so no other property is claimed past it. */
import { AssertionError } from 'node:assert';
import { inspect } from 'node:util';
import type { ProcessView, StateProperty } from './property.js';
import type { Failure, Source } from './run.js';

export const ASSERTIONS = 'assertions';

/** The reason of the cut. */
export const FAILED_ASSERT = 'a process stops where an assert fails';

/** Says how an exception breaks `assertions`, if it does. */
export type FailureReader = (error: unknown) => Failure | undefined;

/** Node's own text has several lines, and depends on the terminal. */
function messageOf({ generatedMessage, message, operator, actual, expected }: AssertionError): string | undefined {
  if (!generatedMessage) return message;
  if (operator === 'fail' || (operator === '==' && expected === true)) return undefined;
  const show = (value: unknown) => inspect(value, { breakLength: Number.POSITIVE_INFINITY, compact: true, depth: 4 });
  return /^\w/.test(operator)
    ? `${operator}(${show(actual)}, ${show(expected)})`
    : `${show(actual)} ${operator} ${show(expected)}`;
}

export function failureReader(sourceOf: (error: Error) => Source | undefined): FailureReader {
  return (error) => {
    if (!(error instanceof AssertionError)) return undefined;
    const [message, source] = [messageOf(error), sourceOf(error)];
    return { ...(message && { message }), ...(source && { source }) };
  };
}

/** The views of processes that have failed. It is no field, so that no other property can depend on it. */
export const failedViews = new WeakSet<ProcessView>();

/** A crash ends the failure. It is `lasting` all the same, since partial-order reduction loses no local state. */
export const NO_ASSERT_FAILS: StateProperty = {
  kind: 'invariant',
  name: ASSERTIONS,
  symmetric: true,
  lasting: true,
  inputBlind: true,
  predicate: ({ processes }) => !processes.some((view) => failedViews.has(view)),
};
