import { objectType } from 'bivalent';

/**
 * Fetch-and-increment as the correct processes see it: up to `hidden` increments of Byzantine processes, which are in
 * no history, may take effect anywhere.
 */
export function counterWithHiddenCalls(hidden: number) {
  return objectType({
    initial: { value: 0, hidden },
    operations: {
      fetchAndIncrement: (state) =>
        Array.from({ length: state.hidden + 1 }, (_, skipped) => ({
          state: { value: state.value + skipped + 1, hidden: state.hidden - skipped },
          response: state.value + skipped,
        })),
    },
  });
}
