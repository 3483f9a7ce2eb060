import { type Steps, until } from 'bivalent';

/** Ends the work of a task that must not win its `race`. */
export function* idle(): Steps<never> {
  for (;;) yield* until(() => false);
}
